//! The check of a derivation of `false`, which trusts nothing of the engine that found it.

use super::{Application, Horn, HornClause, Inference, Refutation, Turn};
use crate::arith::linear::{Point, Var, coordinate};
use crate::arith::number::{Int, Rat};
use crate::logic::{Formula, Node, Sort};

/// A loop is rejected if its divisibility tests take more turns than this to repeat.
const MAX_PERIOD: i64 = 1 << 16;

/// A ground atom, or `None` for `false`.
pub(super) type Fact = Option<(usize, Point)>;

impl Horn {
    /// Whether every inference is right and the last derives `false`.
    pub(crate) fn replay(&self, derivation: &Refutation) -> bool {
        let mut facts: Vec<Fact> = Vec::with_capacity(derivation.len());
        for inference in derivation {
            let derived = match inference {
                Inference::Step { clause, values, premises } => {
                    self.replay_step(*clause, values, premises, &facts)
                }
                Inference::Loop { premise, cycle, count } => {
                    facts.get(*premise).and_then(|start| self.replay_loop(start, cycle, count))
                }
            };
            let Some(fact) = derived else { return false };
            facts.push(fact);
        }
        facts.last() == Some(&None)
    }

    fn replay_step(
        &self,
        clause: usize,
        values: &[Rat],
        premises: &[usize],
        facts: &[Fact],
    ) -> Option<Fact> {
        let clause = self.clauses.get(clause)?;
        let is_derived =
            |(atom, premise): (_, &usize)| facts.get(*premise) == Some(&ground(Some(atom), values));
        let is_right = clause.admits(values)
            && premises.len() == clause.body.len()
            && clause.body.iter().zip(premises).all(is_derived);
        is_right.then(|| ground(clause.head.as_ref(), values))
    }

    /// What an inference derives, if it is right.
    pub(super) fn conclusion(&self, inference: &Inference) -> Fact {
        let head = |clause: usize| self.clauses[clause].head.as_ref();
        match inference {
            Inference::Step { clause, values, .. } => ground(head(*clause), values),
            Inference::Loop { cycle, count, .. } => cycle
                .last()
                .and_then(|turn| ground(head(turn.clause), &turn.at(&(count - &Int::ONE)))),
        }
    }

    pub(super) fn replay_loop(&self, start: &Fact, cycle: &[Turn], count: &Int) -> Option<Fact> {
        if cycle.is_empty() || !count.is_positive() {
            return None;
        }
        let last = count - &Int::ONE;
        for turn in cycle {
            let clause = self.clauses.get(turn.clause)?;
            let mut turns = telling_turns(&clause.constraint, turn, &last)?;
            if !turns.all(|k| clause.admits(&turn.at(&k))) {
                return None;
            }
        }
        // That atoms match is an affine equation in `k`: true at two values, it is true at all.
        let mut fact = start.clone();
        let mut k = Int::ZERO;
        while k <= last && k <= Int::from(2) {
            fact = self.go_round(fact, cycle, &k)?;
            k += &Int::ONE;
        }
        let turn = cycle.last()?;
        Some(ground(self.clauses.get(turn.clause)?.head.as_ref(), &turn.at(&last)))
    }

    /// What turn `k` derives, if it starts from `fact` and its clauses follow each other.
    fn go_round(&self, fact: Fact, cycle: &[Turn], k: &Int) -> Option<Fact> {
        cycle.iter().try_fold(fact, |fact, turn| {
            let (clause, values) = (self.clauses.get(turn.clause)?, turn.at(k));
            let [atom] = &clause.body[..] else { return None };
            (ground(Some(atom), &values) == fact).then(|| ground(clause.head.as_ref(), &values))
        })
    }
}

impl HornClause {
    fn admits(&self, values: &[Rat]) -> bool {
        let fits = |(sort, value): (&Sort, &Rat)| match sort {
            Sort::Real => true,
            Sort::Int => value.is_integer(),
            Sort::Bool => value.is_zero() || *value == Rat::from(1),
        };
        self.sorts.iter().zip(values).all(fits) && self.constraint.holds_at(values)
    }
}

impl Turn {
    /// The clause's variables in turn `k`.
    pub(crate) fn at(&self, k: &Int) -> Point {
        let (k, width) = (Rat::from(k), self.values.len().max(self.stride.len()) as Var);
        let value = |var| coordinate(&self.values, var) + coordinate(&self.stride, var) * &k;
        (0..width).map(value).collect()
    }
}

fn ground(atom: Option<&Application>, values: &[Rat]) -> Fact {
    atom.map(|atom| (atom.predicate, atom.args.iter().map(|v| coordinate(values, *v)).collect()))
}

/// Turns among `0..=last` such that the sorts and `formula` hold in all if they hold in these.
///
/// An atom keeps its truth on each side of the point where its form is zero, so between two such
/// points the formula repeats with the period of its divisibility tests. The first two turns
/// settle whether a variable stays an integer, and the last whether it stays within 0 and 1.
fn telling_turns(formula: &Formula, turn: &Turn, last: &Int) -> Option<impl Iterator<Item = Int>> {
    let mut starts = vec![Int::ZERO, Int::ONE, last.clone()];
    let mut period = Int::ONE;
    for part in formula.subformulas() {
        let Some(form) = part.form() else { continue };
        let slope = form.slope(&turn.stride);
        if let Node::Divides(divisor, _) = part.node() {
            period = period.lcm(&(slope / Rat::from(divisor)).denominator());
        } else if !slope.is_zero() {
            let crossing = (-form.value(&turn.values) / slope).floor();
            starts.extend([&crossing + &Int::ONE, crossing]);
        }
    }
    let end = last + &Int::ONE;
    let period = period.min(end.clone()).to_i64().filter(|period| *period <= MAX_PERIOD)?;
    starts.retain(|start| !start.is_negative());
    starts.sort_unstable();
    starts.dedup();
    let run = move |start: Int| (0..period).map(move |offset| &start + &Int::from(offset));
    Some(starts.into_iter().flat_map(run).filter(move |k| *k < end))
}
