//! Forward search through single markings.
//!
//! One half is greedy: it follows the shortest plan that the state equation offers, and plans anew
//! when it must leave it (after Blondin, Haase and Offtermatt's directed reachability). The other
//! goes breadth first through ever greater inputs, which makes the search fair.

use super::cuboid::UNBOUNDED;
use super::net::{Firing, Net};
use super::plan::{Plan, Planner};
use crate::base::budget::{Budget, Stop, charge, work_done};
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::collections::{BTreeMap, VecDeque};
use std::rc::Rc;

/// The most words that the visits may take, and what one takes besides its marking.
const MAX_WORDS: usize = 8 << 20;
const VISIT_WORDS: usize = 32;

struct Visit {
    marking: Rc<[i64]>,
    origin: Option<(usize, Firing)>,
    /// Whether the greedy half has met it.
    is_planned: bool,
}

pub(super) struct Forward<'a> {
    net: &'a Net,
    planner: Planner<'a>,
    visits: Vec<Visit>,
    seen: FxHashMap<Rc<[i64]>, usize>,
    /// The greedy half's visits, by the length of their plans or a guess at it, the latest first.
    closest: BTreeMap<(i64, Reverse<usize>), Option<Plan>>,
    /// The fair half's visits, each with its next choice of inputs.
    oldest: VecDeque<(usize, u32)>,
    /// The visit that reaches `false`.
    error: Option<usize>,
    /// The work of each half.
    greedy_work: u64,
    fair_work: u64,
}

impl<'a> Forward<'a> {
    pub(super) fn new(net: &'a Net) -> Forward<'a> {
        let mut search = Forward {
            net,
            planner: Planner::new(net),
            visits: Vec::new(),
            seen: FxHashMap::default(),
            closest: BTreeMap::new(),
            oldest: VecDeque::new(),
            error: None,
            greedy_work: 0,
            fair_work: 0,
        };
        let first = search.visit(&net.initial(), None);
        search.nominate(first, 0, None);
        search
    }

    /// Goes on until it has a run to `false`, or has done this much `work` since it began.
    pub(super) fn search(
        &mut self,
        work: u64,
        budget: &Budget,
    ) -> Result<Option<Vec<Firing>>, Stop> {
        while self.error.is_none() && self.greedy_work + self.fair_work < work && self.can_go_on() {
            let before = work_done();
            budget.poll()?;
            if self.closest.is_empty() || 3 * self.fair_work < self.greedy_work {
                self.step_fairly();
                self.fair_work += work_done() - before;
            } else {
                self.step_greedily(budget)?;
                self.greedy_work += work_done() - before;
            }
        }
        Ok(self.error.map(|id| self.run_to(id)))
    }

    fn can_go_on(&self) -> bool {
        !self.oldest.is_empty() && self.visits.len() * (self.net.places + VISIT_WORDS) <= MAX_WORDS
    }

    fn step_fairly(&mut self) {
        let Some((id, choice)) = self.oldest.pop_front() else { return };
        let mut has_more = false;
        for rule in self.candidates(id) {
            if choice == 0 || self.net.rules[rule].inputs > 0 {
                let (firing, is_last) = self.choose(rule, choice);
                has_more |= !is_last;
                // The first plan may have asked for too little: try again from other inputs.
                let is_retry = choice > 0 && id == 0;
                if let Some(next) = self.fire(id, firing).filter(|_| is_retry) {
                    self.nominate(next, 0, None);
                }
            }
        }
        if has_more {
            self.oldest.push_back((id, choice + 1));
        }
    }

    fn step_greedily(&mut self, budget: &Budget) -> Result<(), Stop> {
        let Some(((_, Reverse(id)), plan)) = self.closest.pop_first() else { return Ok(()) };
        let Some(plan) = plan else {
            if let Some(plan) = self.planner.plan(&self.visits[id].marking, budget)? {
                self.closest.insert((plan.length, Reverse(id)), Some(plan));
            }
            return Ok(());
        };
        for rule in self.candidates(id) {
            let mut firing = self.net.firing(rule, &self.net.rules[rule].guard);
            self.planner.supply(&plan, &mut firing);
            if let Some(next) = self.fire(id, firing) {
                self.nominate(next, plan.length, self.planner.rest(&plan, rule));
            }
        }
        Ok(())
    }

    fn nominate(&mut self, id: usize, guess: i64, plan: Option<Plan>) {
        charge(20);
        if !std::mem::replace(&mut self.visits[id].is_planned, true) {
            self.closest.insert((plan.as_ref().map_or(guess, |it| it.length), Reverse(id)), plan);
        }
    }

    /// The rules that are enabled at a visit, or may be for some inputs.
    fn candidates(&self, id: usize) -> Vec<usize> {
        charge(8 + self.net.rules.len() as u64);
        let marking = &self.visits[id].marking;
        let is_candidate = |number: &usize| match &self.net.rules[*number] {
            rule if rule.inputs == 0 => rule.is_enabled(marking, &[]),
            rule => rule.guard.before(marking.len()).contains(marking),
        };
        (0..self.net.rules.len()).filter(is_candidate).collect()
    }

    fn fire(&mut self, id: usize, firing: Firing) -> Option<usize> {
        let next = self.net.rules[firing.rule].fire(&self.visits[id].marking, &firing.inputs);
        Some(self.visit(&next?, Some((id, firing))))
    }

    /// Deals the bits of `choice` out to the inputs whose values matter, so that all of them grow.
    /// Also says whether this is the last choice.
    fn choose(&self, number: usize, choice: u32) -> (Firing, bool) {
        let (net, guard) = (self.net, &self.net.rules[number].guard);
        let mut firing = net.firing(number, guard);
        let is_open = |input: &usize| net.tested[net.places + input];
        let open: Vec<usize> = (0..firing.inputs.len()).filter(is_open).collect();
        let mut is_last = true;
        for (turn, input) in open.iter().enumerate() {
            let bits = (turn..32).step_by(open.len()).rev();
            let offset = bits.fold(0, |offset, bit| 2 * offset + i64::from(choice >> bit & 1));
            let (bound, value) = (guard.bound(net.places + input), &mut firing.inputs[*input]);
            let is_signed = net.signed[bound.place] && bound.low == 0;
            *value += match offset {
                _ if !is_signed => offset,
                _ if offset % 2 == 0 => -offset / 2,
                _ => offset / 2 + 1,
            };
            is_last &= !is_signed && bound.high != UNBOUNDED && *value >= bound.high;
        }
        (firing, is_last || choice == u32::MAX)
    }

    fn visit(&mut self, marking: &[i64], origin: Option<(usize, Firing)>) -> usize {
        charge(10 + marking.len() as u64 / 8);
        if let Some(id) = self.seen.get(marking) {
            return *id;
        }
        charge(20 + marking.len() as u64 / 4);
        let (id, marking) = (self.visits.len(), Rc::<[i64]>::from(marking));
        if marking[self.net.error()] > 0 {
            self.error.get_or_insert(id);
        }
        self.oldest.push_back((id, 0));
        self.seen.insert(marking.clone(), id);
        self.visits.push(Visit { marking, origin, is_planned: false });
        id
    }

    fn run_to(&self, id: usize) -> Vec<Firing> {
        let origin = |id: usize| self.visits[id].origin.as_ref();
        let origins = std::iter::successors(origin(id), |(before, _)| origin(*before));
        let mut run: Vec<Firing> = origins.map(|origin| origin.1.clone()).collect();
        run.reverse();
        run
    }
}
