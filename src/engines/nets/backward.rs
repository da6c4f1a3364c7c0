//! Backward reachability over boxes, with guesses that a forward sample keeps honest.
//!
//! A *claim* says that a box is unreachable. It is *supported* when each box of its preimage is
//! excluded by a linear invariant or lies within a claim. Where neither is so, a new claim is
//! made, as wide as the sample of reachable markings allows (the target widening of Kaiser,
//! Kroening and Wahl). A preimage that meets the sample instead yields a marking that refutes the
//! claim and joins the sample. The first claim is that `false` is unreachable: it ends refuted by
//! a run, or supported by claims that are all supported.
//!
//! Without tests for equality this ends. Claims are then closed upwards, so by Dickson's lemma
//! finitely many boxes are ever widened, each in finitely many ways, and none of those twice.

use super::claims::Claims;
use super::cuboid::{Bound, Cuboid, UNBOUNDED};
use super::net::{Firing, Net, Test};
use super::proof::Proof;
use super::reached::Reached;
use super::separator::{Farkas, Separator};
use crate::base::budget::{Budget, Stop, charge, work_done};

/// The work that each sideline may spend before it is held to its share.
const HEAD_START: u64 = 30_000;

/// Exploring forwards gets one part in this many of the work, and so do fruitless equations.
const EXPLORING_PARTS: u64 = 2;
const SOLVING_PARTS: u64 = 8;

/// A box of a preimage that nothing excludes yet.
struct Gap {
    rule: usize,
    source: Cuboid,
    /// The same box, with its bounds on the rule's inputs.
    with_inputs: Cuboid,
}

pub(super) struct Backward<'a> {
    net: &'a Net,
    budget: &'a Budget,
    /// For each place, the rules that can raise it and those that can lower it.
    raising: Vec<Vec<usize>>,
    lowering: Vec<Vec<usize>>,
    claims: Claims,
    reached: Reached<'a>,
    separators: Vec<Separator>,
    /// The invariants that disable goals.
    laws: Vec<Separator>,
    farkas: Farkas<'a>,
    /// The work of the finished steps, and how much of all work went on each sideline.
    spent: u64,
    solving: u64,
    exploring: u64,
}

impl<'a> Backward<'a> {
    pub(super) fn new(net: &'a Net, budget: &'a Budget) -> Result<Backward<'a>, Stop> {
        let (mut raising, mut lowering) = (vec![vec![]; net.places], vec![vec![]; net.places]);
        for (number, rule) in net.rules.iter().enumerate() {
            for (place, sum) in &rule.updates {
                let shift = sum.shift_of(*place);
                if sum.constant > 0 || shift.is_none() && !sum.terms.is_empty() {
                    raising[*place].push(number);
                }
                if shift.is_none_or(|shift| shift < 0) {
                    lowering[*place].push(number);
                }
            }
        }
        let mut farkas = Farkas::new(net);
        let laws = disable_comparisons(net, &mut raising[net.error()], &mut farkas, budget)?;
        Ok(Backward {
            net,
            budget,
            raising,
            lowering,
            claims: Claims::new([goal(net)].into_iter().collect(), net.places),
            reached: Reached::new(net),
            separators: vec![Separator::of_control(net)],
            laws,
            farkas,
            spent: 0,
            solving: 0,
            exploring: 0,
        })
    }

    /// A run to `false`, or `None` if there is none. A turn ends between two claims.
    pub(super) fn search(&mut self, turn: &Budget) -> Result<Option<Vec<Firing>>, Stop> {
        loop {
            turn.poll()?;
            let before = work_done();
            let examined = self.claims.take().map(|claim| self.examine(claim)).transpose();
            self.spent += work_done() - before;
            if examined?.is_none() {
                return Ok(self.reached.find(&[goal(self.net)]).map(|it| self.reached.run_to(it)));
            }
        }
    }

    pub(super) fn spent(&self) -> u64 {
        self.spent
    }

    /// Valid once the goal is settled without a run.
    pub(super) fn proof(&self) -> Proof<'_> {
        let (unreachable, separators) = self.claims.support();
        let separators = separators.iter().map(|id| &self.separators[*id]).collect();
        Proof { net: self.net, unreachable, separators, laws: &self.laws }
    }

    /// The rules that can lead into `cuboid` from outside.
    fn entries(&self, cuboid: &Cuboid) -> Vec<usize> {
        let mut rules = Vec::new();
        for bound in cuboid.bounds() {
            if bound.low > 0 {
                rules.extend(&self.raising[bound.place]);
            }
            if bound.high != UNBOUNDED {
                rules.extend(&self.lowering[bound.place]);
            }
        }
        charge(10 + rules.len() as u64);
        rules.sort_unstable();
        rules.dedup();
        rules
    }

    /// Supports or refutes a claim. No new claim is made until refutation has been tried.
    fn examine(&mut self, claim: usize) -> Result<(), Stop> {
        let target = self.claims.cuboid(claim).clone();
        let mut gaps = Vec::new();
        for rule in self.entries(&target) {
            for with_inputs in self.net.preimage(&self.net.rules[rule], &target, self.budget)? {
                self.budget.poll()?;
                let source = with_inputs.before(self.net.places);
                if !target.includes(&source) && !self.cite(claim, &source) {
                    let gap = Gap { rule, source, with_inputs };
                    if self.refute(claim, &gap)? {
                        return Ok(());
                    }
                    gaps.push(gap);
                }
            }
        }
        gaps.sort_by_key(|gap| gap.source.bounds().len());
        for gap in gaps {
            self.budget.poll()?;
            if self.cite(claim, &gap.source) || self.separate(claim, &gap.source)? {
                continue;
            }
            self.explore()?;
            if !self.claims.stands(claim) || self.refute(claim, &gap)? {
                break;
            }
            let premise = self.claims.add(self.reached.widen(&gap.source));
            self.claims.rest_on_claim(claim, premise);
        }
        Ok(())
    }

    /// Rests a claim on something that already excludes `source`, if there is any.
    fn cite(&mut self, claim: usize, source: &Cuboid) -> bool {
        charge(8 + (self.separators.len() * source.bounds().len()) as u64 / 4);
        if let Some(separator) = self.separators.iter().position(|it| it.excludes(source)) {
            self.claims.rest_on_separator(claim, separator);
            return true;
        }
        let premise = self.claims.around(source);
        premise.inspect(|premise| self.claims.rest_on_claim(claim, *premise)).is_some()
    }

    fn share(&self, parts: u64) -> u64 {
        HEAD_START + self.spent / parts
    }

    /// Rests a claim on a new separator that excludes `source`, if one is found.
    fn separate(&mut self, claim: usize, source: &Cuboid) -> Result<bool, Stop> {
        if self.solving >= self.share(SOLVING_PARTS) {
            return Ok(false);
        }
        let before = work_done();
        let Some(separator) = self.farkas.separate(source, self.budget)? else {
            self.solving += work_done() - before;
            return Ok(false);
        };
        self.claims.rest_on_separator(claim, self.separators.len());
        self.separators.push(separator);
        Ok(true)
    }

    /// Grows the sample forwards, within its share of the work.
    fn explore(&mut self) -> Result<(), Stop> {
        let share = self.share(EXPLORING_PARTS);
        while self.exploring < share && !self.claims.is_lost() {
            let (before, known) = (work_done(), self.reached.len());
            if !self.reached.explore(self.budget)? {
                break;
            }
            (known..self.reached.len())
                .for_each(|id| self.claims.confront(self.reached.marking(id)));
            self.exploring += work_done() - before;
        }
        Ok(())
    }

    /// If the sample has a marking in the gap, takes it one step on, into the claim's box.
    fn refute(&mut self, claim: usize, gap: &Gap) -> Result<bool, Stop> {
        let Some(from) = self.reached.find(gap.source.bounds()) else { return Ok(false) };
        let firing = self.net.firing(gap.rule, &gap.with_inputs);
        let enter = |marking: &[i64]| {
            let next = self.net.rules[gap.rule].fire(marking, &firing.inputs);
            next.filter(|next| self.claims.cuboid(claim).contains(next))
        };
        // Boxes cannot tell a debt from zero, so a claim that holds only by a debt must go too.
        // Should the goal's run take such a step, it fails to replay.
        let marking = self.reached.marking(from);
        let forgiven = || marking.iter().map(|value| 0.max(*value)).collect::<Vec<_>>();
        let next = enter(marking).or_else(|| enter(&forgiven()));
        let next = next.ok_or(Stop::GaveUp("bounds on single counters are too coarse here"))?;
        self.reached.push(from, firing, &next)?;
        self.claims.confront(&next);
        Ok(true)
    }
}

fn goal(net: &Net) -> Bound {
    Bound::at_least(net.error(), 1)
}

/// Takes out of `goals` those that compare counters and that an invariant forbids.
fn disable_comparisons(
    net: &Net,
    goals: &mut Vec<usize>,
    farkas: &mut Farkas,
    budget: &Budget,
) -> Result<Vec<Separator>, Stop> {
    let mut laws = Vec::new();
    for goal in std::mem::take(goals) {
        let rule = &net.rules[goal];
        if rule.tests.iter().any(Test::compares)
            && let Some(law) = farkas.disable(rule, budget)?
        {
            laws.push(law);
        } else {
            goals.push(goal);
        }
    }
    Ok(laws)
}
