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

use super::net::Net;
use super::proof::interpretation;
use super::reached::Reached;
use super::region::{Bound, Index, Region, UNBOUNDED};
use super::separator::{Separator, StateEquation};
use crate::budget::{Budget, Stop, charge, work_done};
use crate::horn::{Answer, Horn};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Decides a counter system, or gives up at once if `horn` is none.
pub(crate) fn cover(horn: &Horn, budget: &Budget) -> Result<Answer, Stop> {
    let net = Net::read(horn, budget)?;
    let mut cover = Cover::new(&net, budget);
    cover.decide()?;
    if let Some(id) = cover.error {
        return net.derivation(horn, cover.reached.run_to(id), budget).map(Answer::Unsafe);
    }
    let claims: Vec<&Claim> = cover.needed().into_iter().map(|id| &cover.claims[id]).collect();
    let mut used: Vec<usize> = claims.iter().flat_map(|claim| &claim.separators).copied().collect();
    used.sort_unstable();
    used.dedup();
    let separators: Vec<&Separator> = used.iter().map(|id| &cover.separators[*id]).collect();
    let regions: Vec<&Region> = claims.iter().map(|claim| &claim.region).collect();
    Ok(Answer::Safe(interpretation(horn, &net, &regions, &separators)))
}

/// The work that each sideline may spend before it is held to its share.
const HEAD_START: u64 = 100_000;

/// The claim that `false` is unreachable.
const GOAL: usize = 0;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Status {
    Open,
    Supported,
    Refuted,
}

struct Claim {
    region: Region,
    status: Status,
    depth: u64,
    /// The claims and separators that support it.
    premises: Vec<usize>,
    separators: Vec<usize>,
    /// The claims that it supports, or once did.
    dependents: Vec<usize>,
}

struct Cover<'a> {
    net: &'a Net,
    budget: &'a Budget,
    /// For each place, the rules that can raise it and those that can lower it.
    raising: Vec<Vec<usize>>,
    lowering: Vec<Vec<usize>>,
    claims: Vec<Claim>,
    /// The claims that are not refuted.
    index: Index,
    /// Open claims, the most urgent first.
    agenda: BinaryHeap<Reverse<(u64, usize)>>,
    reached: Reached<'a>,
    /// The marking that refutes the goal.
    error: Option<usize>,
    separators: Vec<Separator>,
    equation: StateEquation<'a>,
    /// The thread's work at the start, and how much of it since went on each sideline.
    started: u64,
    solving: u64,
    exploring: u64,
}

impl<'a> Cover<'a> {
    fn new(net: &'a Net, budget: &'a Budget) -> Cover<'a> {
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
        Cover {
            net,
            budget,
            raising,
            lowering,
            claims: Vec::new(),
            index: Index::new(net.places),
            agenda: BinaryHeap::new(),
            reached: Reached::new(net),
            error: None,
            separators: vec![Separator::of_control(net)],
            equation: StateEquation::new(net),
            started: work_done(),
            solving: 0,
            exploring: 0,
        }
    }

    fn decide(&mut self) -> Result<(), Stop> {
        self.claim([Bound::at_least(self.net.error(), 1)].into_iter().collect(), 0);
        while self.error.is_none() && self.replan() {
            // Refutations leave claims that nothing needs, so the agenda soon goes stale.
            for _ in 0..16 + self.claims.len() / 8 {
                let Some(Reverse((_, id))) = self.agenda.pop() else { break };
                if self.error.is_none() && self.claims[id].status == Status::Open {
                    self.examine(id)?;
                }
            }
        }
        Ok(())
    }

    /// The goal and the claims that it rests on, nearest first.
    fn needed(&self) -> Vec<usize> {
        let mut is_seen = vec![false; self.claims.len()];
        let (mut needed, mut next) = (vec![GOAL], 0);
        is_seen[GOAL] = true;
        while let Some(&id) = needed.get(next) {
            charge(1 + self.claims[id].premises.len() as u64 / 4);
            for &premise in &self.claims[id].premises {
                if self.claims[premise].status != Status::Refuted
                    && !std::mem::replace(&mut is_seen[premise], true)
                {
                    needed.push(premise);
                }
            }
            next += 1;
        }
        needed
    }

    /// Puts just the needed open claims on the agenda. False if there are none.
    fn replan(&mut self) -> bool {
        let open = self.needed().into_iter().filter(|id| self.claims[*id].status == Status::Open);
        self.agenda = open.map(|id| Reverse((self.rank(id), id))).collect();
        !self.agenda.is_empty()
    }

    fn rank(&self, id: usize) -> u64 {
        let claim = &self.claims[id];
        claim
            .region
            .bounds()
            .iter()
            .map(|b| b.low as u64 + u64::from(b.high != UNBOUNDED))
            .sum::<u64>()
    }

    fn claim(&mut self, region: Region, depth: u64) -> usize {
        let id = self.claims.len();
        self.index.insert(&region, id);
        let (premises, separators, dependents) = Default::default();
        self.claims.push(Claim {
            region,
            status: Status::Open,
            depth,
            premises,
            separators,
            dependents,
        });
        self.agenda.push(Reverse((self.rank(id), id)));
        id
    }

    /// The rules that can lead into `region` from outside.
    fn entries(&self, region: &Region) -> Vec<usize> {
        let mut rules = Vec::new();
        for bound in region.bounds() {
            if bound.low > 0 {
                rules.extend(&self.raising[bound.place]);
            }
            if bound.high != UNBOUNDED {
                rules.extend(&self.lowering[bound.place]);
            }
        }
        rules.sort_unstable();
        rules.dedup();
        rules
    }

    /// Supports or refutes a claim.
    fn examine(&mut self, id: usize) -> Result<(), Stop> {
        let target = self.claims[id].region.clone();
        self.claims[id].premises.clear();
        self.claims[id].separators.clear();
        let mut gaps = Vec::new();
        for rule in self.entries(&target) {
            self.budget.poll()?;
            for region in self.net.preimage(&self.net.rules[rule], &target, self.budget)? {
                let source = region.before(self.net.places);
                if target.includes(&source) || self.cite(id, &source) {
                    continue;
                }
                if let Some(from) = self.reached.find(source.bounds()) {
                    return self.refute(id, from, rule, &region);
                }
                gaps.push((source, rule, region));
            }
        }
        self.claims[id].status = Status::Supported;
        gaps.sort_by_key(|gap| gap.0.bounds().len());
        for (source, rule, region) in gaps {
            self.budget.poll()?;
            if self.cite(id, &source) || self.separate(&source)? && self.cite(id, &source) {
                continue;
            }
            self.explore()?;
            if self.claims[id].status != Status::Supported {
                break;
            }
            if let Some(from) = self.reached.find(source.bounds()) {
                return self.refute(id, from, rule, &region);
            }
            let guess = self.reached.widen(&source);
            let premise = self.claim(guess, self.claims[id].depth + 1);
            self.rest(id, premise);
        }
        Ok(())
    }

    /// Rests a claim on something that already excludes `source`, if there is any.
    fn cite(&mut self, id: usize, source: &Region) -> bool {
        charge(4 + (self.separators.len() * source.bounds().len()) as u64 / 4);
        if let Some(separator) = self.separators.iter().position(|it| it.excludes(source)) {
            if !self.claims[id].separators.contains(&separator) {
                self.claims[id].separators.push(separator);
            }
            return true;
        }
        let premise = self.index.around(source).find(|id| self.claims[*id].region.includes(source));
        premise.inspect(|premise| self.rest(id, *premise)).is_some()
    }

    fn rest(&mut self, id: usize, premise: usize) {
        if !self.claims[id].premises.contains(&premise) {
            self.claims[id].premises.push(premise);
            self.claims[premise].dependents.push(id);
        }
    }

    /// Looks for a new separator that excludes `source`, unless too many looks have failed.
    fn separate(&mut self, source: &Region) -> Result<bool, Stop> {
        let before = work_done();
        if self.solving >= HEAD_START + (before - self.started) / 4 {
            return Ok(false);
        }
        let Some(separator) = self.equation.separate(source, self.budget)? else {
            self.solving += work_done() - before;
            return Ok(false);
        };
        self.separators.push(separator);
        Ok(true)
    }

    /// Grows the sample forwards, within its share of the work.
    fn explore(&mut self) -> Result<(), Stop> {
        let (before, known) = (work_done(), self.reached.len());
        let share = HEAD_START + (before - self.started) / 2;
        let mut known = known;
        while self.error.is_none()
            && self.exploring + (work_done() - before) < share
            && self.reached.explore(self.budget)?
        {
            (known..self.reached.len()).for_each(|marking| self.confront(marking));
            known = self.reached.len();
        }
        self.exploring += work_done() - before;
        Ok(())
    }

    /// Fires `rule` at a marking of its preimage `region`, which should lead into the claim.
    fn refute(&mut self, id: usize, from: usize, rule: usize, region: &Region) -> Result<(), Stop> {
        let firing = self.net.firing(rule, region);
        let next = self.net.rules[rule].fire(self.reached.marking(from), &firing.inputs);
        let next = next.filter(|next| self.claims[id].region.contains(next));
        let next = next.ok_or(Stop::GaveUp("boxes are too coarse for these clauses"))?;
        self.reached.push(from, firing, &next)?;
        self.confront(self.reached.len() - 1);
        Ok(())
    }

    /// Withdraws the claims that a new marking refutes, and reopens those that rest on them.
    fn confront(&mut self, marking: usize) {
        let values = self.reached.marking(marking);
        let around = self.index.around_marking(values);
        let refuted: Vec<usize> =
            around.filter(|id| self.claims[*id].region.contains(values)).collect();
        for id in refuted {
            if id == GOAL {
                self.error = Some(marking);
            }
            let claim = &mut self.claims[id];
            claim.status = Status::Refuted;
            claim.premises = Vec::new();
            self.index.remove(&claim.region, id);
            for dependent in std::mem::take(&mut claim.dependents) {
                let claim = &mut self.claims[dependent];
                if claim.status == Status::Supported && claim.premises.contains(&id) {
                    claim.status = Status::Open;
                    self.agenda.push(Reverse((0, dependent)));
                }
            }
        }
    }
}
