//! Invariants mined from the text of the clauses: Houdini (Flanagan and Leino, FME 2001).
//!
//! A predicate has a *location* for each value of its control arguments that the clauses reach.
//! A location claims the `seeds`, and that arguments are constant or move together. A point that a
//! clause leads to refutes the claims that fail there, until what is left is inductive. Whatever
//! one round of a protocol establishes is among the seeds, so this proves most of what k-induction
//! does, with an invariant that needs no k.

mod location;
mod prover;
mod seeds;

use super::rule::{Call, Rule, UNDECIDED};
use crate::arith::linear::Point;
use crate::base::budget::{Budget, Stop};
use crate::horn::{Horn, Interpretation};
use crate::logic::smt::Lit;
use crate::logic::{Formula, Sharing};
use location::{Claim, Location};
use prover::{Prover, Search};
use rustc_hash::FxHashSet;
use seeds::Seeds;
use std::collections::BTreeMap;

/// A predicate with more locations has no control worth the name.
const LOCATION_LIMIT: usize = 64;
/// A claim is *hard* if so many conflicts neither prove nor refute it.
const QUICK: u64 = 50;

/// What becomes of a hard claim.
#[derive(Clone, Copy, PartialEq)]
enum Policy {
    /// It waits, since the claims that it would rest on may still fall.
    Postpone,
    Drop,
    /// The claims exclude `false`, and not without the hard ones, so those are worth any work.
    Settle,
}

/// To show that a rule leads to points where the claims hold.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Task {
    /// A location, and the atom of the body that is in it. Earlier locations settle first.
    source: Option<(usize, usize)>,
    rule: usize,
}

/// The claims that a task has shown, each with its location.
type Shown = FxHashSet<(usize, Claim)>;

/// The claims, and what is still to be shown of them.
#[derive(Clone)]
struct State<'a> {
    locations: Vec<Location<'a>>,
    of_predicate: Vec<Vec<usize>>,
    pending: BTreeMap<Task, Shown>,
}

pub(super) struct Miner<'a> {
    horn: &'a Horn,
    rules: &'a [Rule],
    /// For each predicate, once the first run has read them.
    seeds: Vec<Seeds>,
    sharing: Sharing,
    /// For each predicate, the rules with a head and the atoms in them that use it.
    uses: Vec<Vec<(usize, usize)>>,
    provers: Vec<Option<Prover<'a>>>,
    state: State<'a>,
    postponed: BTreeMap<Task, Shown>,
    /// The claims, each after its location, that some rule made hard.
    hard: FxHashSet<(usize, Claim)>,
    policy: Policy,
    /// The state before hard claims were dropped, if it excluded `false`.
    reserve: Option<State<'a>>,
    is_insisting: bool,
}

impl<'a> Miner<'a> {
    pub(super) fn new(horn: &'a Horn, rules: &'a [Rule]) -> Self {
        let count = horn.predicates.len();
        let (mut uses, mut pending) = (vec![Vec::new(); count], BTreeMap::new());
        for (index, rule) in rules.iter().enumerate().filter(|r| r.1.head.predicate < count) {
            if rule.body.is_empty() {
                pending.insert(Task { source: None, rule: index }, Shown::default());
            }
            for (atom, call) in rule.body.iter().enumerate() {
                uses[call.predicate].push((index, atom));
            }
        }
        Miner {
            horn,
            rules,
            seeds: Vec::new(),
            sharing: Sharing::default(),
            uses,
            provers: rules.iter().map(|_| None).collect(),
            state: State { locations: Vec::new(), of_predicate: vec![Vec::new(); count], pending },
            postponed: BTreeMap::new(),
            hard: FxHashSet::default(),
            policy: Policy::Postpone,
            reserve: None,
            is_insisting: false,
        }
    }

    /// An interpretation under which each clause with a head is valid, and whether the others are.
    /// If the budget ends, the next run goes on from there.
    pub(super) fn run(&mut self, budget: &Budget) -> Result<(Interpretation, bool), Stop> {
        if self.seeds.is_empty() {
            self.seeds = seeds::gather(self.horn, &mut self.sharing, budget)?;
        }
        loop {
            while let Some((task, mut shown)) = self.state.pending.pop_first() {
                let result = self.perform(task, &mut shown, budget);
                // If it is pending again its source has grown, and what it has shown is void.
                if result != Ok(true) && !self.state.pending.contains_key(&task) {
                    let queue =
                        if result.is_ok() { &mut self.postponed } else { &mut self.state.pending };
                    queue.insert(task, shown);
                }
                result?;
            }
            let is_proof = self.excludes_falsity(budget)?;
            if self.postponed.is_empty() {
                return Ok(((0..self.seeds.len()).map(|p| self.meaning(p)).collect(), is_proof));
            }
            self.state.pending = std::mem::take(&mut self.postponed);
            self.policy = if is_proof && self.is_insisting { Policy::Settle } else { Policy::Drop };
            self.reserve = (is_proof && !self.is_insisting).then(|| self.state.clone());
        }
    }

    /// After a run without a proof: takes up the hard claims again, if they would give one.
    pub(super) fn insist(&mut self) -> bool {
        let Some(state) = self.reserve.take() else { return false };
        (self.state, self.policy, self.is_insisting) = (state, Policy::Settle, true);
        true
    }

    fn excludes_falsity(&mut self, budget: &Budget) -> Result<bool, Stop> {
        for (rule, _) in self.horn.clauses.iter().enumerate().filter(|(_, c)| c.head.is_none()) {
            let premise = self.premise(Task { source: None, rule });
            if !matches!(self.prover(rule).find(&[premise], u64::MAX, budget)?, Search::Empty) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn prover(&mut self, rule: usize) -> &mut Prover<'a> {
        self.provers[rule].get_or_insert_with(|| Prover::new(&self.rules[rule]))
    }

    /// The literal that each atom of the body is in some location, and the source in its own.
    fn premise(&mut self, Task { source, rule }: Task) -> Lit {
        let inside = |(atom, call): (usize, &Call)| {
            let is_meant = |at: &&usize| source.is_none_or(|s| s.1 != atom || s.0 == **at);
            let locations = self.state.of_predicate[call.predicate].iter().filter(is_meant);
            Formula::or(locations.map(|at| {
                let Location { guard, claims, .. } = &self.state.locations[*at];
                Formula::and([guard].into_iter().chain(claims.values()).cloned())
            }))
        };
        let formulas: Vec<Formula> = self.rules[rule].body.iter().enumerate().map(inside).collect();
        self.prover(rule).in_body(&formulas)
    }

    /// False if some claim was postponed.
    fn perform(&mut self, task: Task, shown: &mut Shown, budget: &Budget) -> Result<bool, Stop> {
        let (premise, mut is_complete) = (self.premise(task), true);
        let mut elsewhere = vec![premise];
        loop {
            let target = match self.prover(task.rule).find(&elsewhere, u64::MAX, budget)? {
                Search::Found(point) => self.locate(self.rules[task.rule].head.predicate, point)?,
                Search::Empty => return Ok(is_complete),
                Search::Open => return Err(UNDECIDED),
            };
            let guard = self.state.locations[target].guard.clone();
            let guard = self.prover(task.rule).in_head(&guard);
            is_complete &= self.weed(task.rule, [premise, guard], target, shown, budget)?;
            elsewhere.push(!guard);
        }
    }

    /// The location of a point, which is made if there is none.
    fn locate(&mut self, predicate: usize, point: Point) -> Result<usize, Stop> {
        let known = &mut self.state.of_predicate[predicate];
        if let Some(at) = known.iter().find(|at| self.state.locations[**at].guard.holds_at(&point))
        {
            return Ok(*at);
        }
        if known.len() == LOCATION_LIMIT {
            return Err(Stop::GaveUp("the clauses have too many locations"));
        }
        let (at, sorts) = (self.state.locations.len(), &self.horn.predicates[predicate].sorts);
        known.push(at);
        self.state.locations.push(Location::new(point, sorts, &self.seeds[predicate]));
        self.reopen(predicate, at);
        Ok(at)
    }

    /// After a location has grown.
    fn reopen(&mut self, predicate: usize, location: usize) {
        for &(rule, atom) in &self.uses[predicate] {
            let task = Task { source: Some((location, atom)), rule };
            self.postponed.remove(&task);
            self.state.pending.insert(task, Shown::default());
        }
    }

    /// Drops the claims of `target` that do not follow from what is `given`. False if some were
    /// postponed.
    fn weed(
        &mut self,
        rule: usize,
        given: [Lit; 2],
        target: usize,
        shown: &mut Shown,
        budget: &Budget,
    ) -> Result<bool, Stop> {
        let mut postponed = FxHashSet::default();
        loop {
            let claims = self.state.locations[target].claims.keys().map(|claim| (target, *claim));
            let open: Vec<_> =
                claims.filter(|c| !shown.contains(c) && !postponed.contains(c)).collect();
            if open.is_empty() {
                return Ok(postponed.is_empty());
            }
            for key @ (_, claim) in open {
                let Some(formula) = self.state.locations[target].claims.get(&claim).cloned() else {
                    continue;
                };
                let conflicts = match self.policy {
                    Policy::Settle => u64::MAX,
                    _ if self.hard.contains(&key) => 0,
                    _ => QUICK,
                };
                let prover = self.prover(rule);
                let lits = [given[0], given[1], !prover.in_head(&formula)];
                match prover.find(&lits, conflicts, budget)? {
                    Search::Empty => _ = shown.insert(key),
                    Search::Open if self.policy == Policy::Postpone => {
                        self.hard.insert(key);
                        postponed.insert(key);
                    }
                    Search::Open => {
                        self.state.locations[target].claims.remove(&claim);
                        self.reopen(self.rules[rule].head.predicate, target);
                    }
                    Search::Found(point) => {
                        self.state.locations[target].admit(&point);
                        self.reopen(self.rules[rule].head.predicate, target);
                        // The proof may have gone with the claim.
                        if self.policy == Policy::Settle {
                            self.policy = Policy::Postpone;
                        }
                    }
                }
            }
        }
    }

    fn meaning(&mut self, predicate: usize) -> Formula {
        let State { locations, of_predicate, .. } = &self.state;
        let own: Vec<_> = of_predicate[predicate].iter().map(|at| &locations[*at]).collect();
        location::union(&own, &mut self.sharing)
    }
}
