//! What a subformula says of the registers of one state.

use crate::base::budget::charge;
use crate::temporal::compiled::{Counters, Sum};
use crate::temporal::kripke::{Ctl, Id, Op};

/// The most subformulas that one question looks at.
const MAX_PARTS: usize = 150;

/// That a subformula has a truth.
pub(super) type Claim = (Id, bool);

pub(super) enum Condition {
    /// It is not negative.
    Sum(Sum),
    All(Vec<Condition>),
    Any(Vec<Condition>),
}

/// What follows from a claim in the same state: all of these claims, or else one of them.
fn consequences(ctl: &Ctl, (id, truth): Claim) -> (bool, Vec<Claim>) {
    match (ctl.op(id), truth) {
        (Op::True, _) => (truth, Vec::new()),
        (&Op::Not(f), _) => (true, vec![(f, !truth)]),
        (&Op::And(f, g), _) => (truth, vec![(f, truth), (g, truth)]),
        (&Op::Eu(f, g), true) => (false, vec![(f, true), (g, true)]),
        (&Op::Eu(_, f) | &Op::Af(f), false) => (true, vec![(f, false)]),
        _ => (true, Vec::new()),
    }
}

/// Whether the two cannot both be right, by their form alone.
pub(super) fn clash(ctl: &Ctl, a: Claim, b: Claim) -> bool {
    fn within(ctl: &Ctl, a: Claim, b: Claim, room: &mut usize) -> bool {
        charge(2);
        *room = room.saturating_sub(1);
        // Parts have smaller numbers, so only the larger can have the other among its parts.
        let (a, b) = (a.max(b), a.min(b));
        if a.0 == b.0 || *room == 0 {
            return a == (b.0, !b.1);
        }
        match consequences(ctl, a) {
            (true, parts) => parts.into_iter().any(|part| within(ctl, part, b, room)),
            (false, parts) => parts.into_iter().all(|part| within(ctl, part, b, room)),
        }
    }
    within(ctl, a, b, &mut { MAX_PARTS })
}

impl Condition {
    /// One that holds wherever all the claims do.
    pub(super) fn of(claims: &[Claim], ctl: &Ctl, counters: &Counters) -> Condition {
        let one = |claim: &Claim| Condition::within(*claim, ctl, counters, &mut { MAX_PARTS });
        Condition::All(claims.iter().map(one).collect())
    }

    fn within(claim: Claim, ctl: &Ctl, counters: &Counters, room: &mut usize) -> Condition {
        charge(4);
        *room = room.saturating_sub(1);
        match ctl.op(claim.0) {
            _ if *room == 0 => Condition::All(Vec::new()),
            Op::Elem(name) => {
                Condition::cases(counters.labels[name].iter().map(|it| it.conjuncts()), claim.1)
            }
            Op::Ex(f) if *ctl.op(*f) == Op::True => {
                let guards = counters
                    .transitions
                    .iter()
                    .map(|it| it.bounds.iter().flat_map(|bound| bound.sums()));
                Condition::cases(guards, claim.1)
            }
            _ => {
                let (are_all, parts) = consequences(ctl, claim);
                let parts =
                    parts.into_iter().map(|part| Condition::within(part, ctl, counters, room));
                Condition::joined(are_all, parts)
            }
        }
    }

    /// That a disjunction of conjunctions has this truth.
    fn cases(cases: impl Iterator<Item = impl Iterator<Item = Sum>>, truth: bool) -> Condition {
        let signed = |sum: Sum| Condition::Sum(if truth { sum } else { sum.complement() });
        Condition::joined(!truth, cases.map(|sums| Condition::joined(truth, sums.map(signed))))
    }

    fn joined(are_all: bool, parts: impl Iterator<Item = Condition>) -> Condition {
        let mut parts: Vec<Condition> = parts.inspect(|_| charge(2)).collect();
        match parts.len() {
            1 => parts.remove(0),
            _ if are_all => Condition::All(parts),
            _ => Condition::Any(parts),
        }
    }

    pub(super) fn holds(&self, is_met: &impl Fn(&Sum) -> bool) -> bool {
        match self {
            Condition::Sum(sum) => is_met(sum),
            Condition::All(parts) => parts.iter().all(|part| part.holds(is_met)),
            Condition::Any(parts) => parts.iter().any(|part| part.holds(is_met)),
        }
    }
}
