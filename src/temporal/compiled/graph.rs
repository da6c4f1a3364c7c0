//! The states of a model and the steps between them, made on demand.
//!
//! Rules do the work where the clauses compile and the numbers fit. The query machine does the rest.

use super::code::Code;
use super::compile::Subject;
use super::rule::{Change, Effect, Guard, MAX_VALUE, Register};
use super::store::{State, Store};
use crate::arith::linear::Domain;
use crate::base::budget::{Budget, Stop, charge};
use crate::base::source::Span;
use crate::language::program::{Halt, Program, Term};
use crate::temporal::kripke::{Id, States};
use rustc_hash::FxHashMap;
use std::ops::Range;
use std::sync::Arc;

/// The most states that one solution of `initial/1` or `t/2` may stand for, over Z.
const MAX_CHOICES: usize = 2_000;
/// How many are taken from each, once one has stood for too many.
const SAMPLES: usize = 4;
/// By how many symbols a state may outgrow the first.
const MAX_GROWTH: u32 = 2_000;

const GROWING: Stop = Stop::GaveUp("the states grow to ever larger terms");

/// A step from a known state: a plain rule that is enabled there, or else the successor.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Edge(pub(super) u32);

const IS_RULE: u32 = 1 << 31;

impl Edge {
    /// The same for all the steps by one plain rule.
    pub(crate) fn key(self) -> u32 {
        self.0
    }

    #[inline]
    pub(super) fn rule(self) -> Option<usize> {
        (self.0 & IS_RULE != 0).then_some((self.0 ^ IS_RULE) as usize)
    }
}

/// Some states, each with the clause that gave it, and whether they are all.
type Listed = (Vec<(Span, State)>, bool);

pub(crate) struct Graph {
    pub(super) code: Code,
    pub(super) store: Store,
    /// The registers of one state.
    loaded: Option<State>,
    pub(super) values: Vec<i64>,
    /// Those of a successor that may not be in the store.
    pub(super) peeked: Vec<i64>,
    /// What the query machine has said.
    successors: FxHashMap<State, Listed>,
    pub(super) labels: FxHashMap<(Id, State), bool>,
    choices: usize,
    first_size: Option<u32>,
}

impl Graph {
    pub(crate) fn new(program: &Arc<Program>) -> Graph {
        Graph {
            code: Code::new(program),
            store: Store::new(),
            loaded: None,
            values: Vec::new(),
            peeked: Vec::new(),
            successors: FxHashMap::default(),
            labels: FxHashMap::default(),
            // A convex set over Q that has two points has infinitely many.
            choices: if program.domain() == Domain::Integer { MAX_CHOICES } else { SAMPLES },
            first_size: None,
        }
    }

    /// The number of states so far.
    pub(crate) fn len(&self) -> usize {
        self.store.len()
    }

    /// Some initial states, and whether they are all.
    pub(crate) fn initial(&mut self, budget: &Budget) -> Result<(Vec<State>, bool), Halt> {
        let (states, are_all) = self.list(States::initial(&self.code.program, budget)?, budget)?;
        Ok((states.into_iter().map(|pair| pair.1).collect(), are_all))
    }

    pub(crate) fn number(&mut self, state: &Term) -> Result<State, Stop> {
        if state.size() > *self.first_size.get_or_insert(state.size()) + MAX_GROWTH {
            return Err(GROWING);
        }
        let values = self.code.encoding.encode(state);
        self.store.number(&values)
    }

    pub(crate) fn term(&mut self, state: State) -> Term {
        self.values(state);
        self.code.encoding.decode(&self.values)
    }

    #[inline]
    pub(crate) fn values(&mut self, state: State) -> &[i64] {
        if self.loaded.replace(state) != Some(state) {
            self.store.unpack(state, &mut self.values);
        }
        &self.values
    }

    /// The rules for a state, which is then loaded.
    #[inline]
    pub(super) fn rules(
        &mut self,
        of: Subject,
        state: State,
        budget: &Budget,
    ) -> Result<Option<Range<usize>>, Stop> {
        self.values(state);
        let is_large = |value: &i64| value.unsigned_abs() > MAX_VALUE as u64;
        if self.store.has_long_values() && self.values.iter().any(is_large) {
            return Ok(None);
        }
        self.code.rules(of, &self.values, budget)
    }

    /// Appends the steps from a state, and says whether they are all.
    #[inline]
    pub(crate) fn edges(
        &mut self,
        state: State,
        edges: &mut Vec<Edge>,
        budget: &Budget,
    ) -> Result<bool, Halt> {
        self.expand(state, edges, |edge, _| edge, budget)
    }

    /// The successors, each with its clause, and whether they are all.
    pub(crate) fn steps(&mut self, state: State, budget: &Budget) -> Result<Listed, Halt> {
        let mut edges = Vec::new();
        let are_all =
            self.expand(state, &mut edges, |edge, clause| (clause.clone(), edge), budget)?;
        let steps = edges.into_iter().map(|(clause, edge)| Ok((clause, self.follow(state, edge)?)));
        Ok((steps.collect::<Result<_, Stop>>()?, are_all))
    }

    #[inline]
    pub(crate) fn follow(&mut self, state: State, edge: Edge) -> Result<State, Stop> {
        match edge.rule().map(|rule| &self.code.rules[rule].effect) {
            Some(Effect::Plain(changes)) => self.store.after(state, changes),
            _ => Ok(edge.0),
        }
    }

    /// The guard and the changes of a step by a plain rule.
    pub(crate) fn plain(&self, edge: Edge) -> Option<(&Guard, &[(Register, Change)])> {
        let rule = &self.code.rules[edge.rule()?];
        if let Effect::Plain(changes) = &rule.effect { Some((&rule.guard, changes)) } else { None }
    }

    /// An edge for each rule of a state, be it enabled or not, if all are plain.
    pub(crate) fn plain_edges(
        &mut self,
        state: State,
        budget: &Budget,
    ) -> Result<Option<Vec<Edge>>, Stop> {
        self.plain_rules(Subject::Step, state, budget)
    }

    /// Those of an elementary property, if all are plain.
    pub(crate) fn cases(
        &mut self,
        (id, name): (Id, &Term),
        state: State,
        budget: &Budget,
    ) -> Result<Option<Vec<&Guard>>, Stop> {
        let rules = self.plain_rules(Subject::Label(id, name), state, budget)?;
        Ok(rules.and_then(|rules| rules.into_iter().map(|it| Some(self.plain(it)?.0)).collect()))
    }

    fn plain_rules(
        &mut self,
        of: Subject,
        state: State,
        budget: &Budget,
    ) -> Result<Option<Vec<Edge>>, Stop> {
        let rules = self.rules(of, state, budget)?.inspect(|rules| charge(rules.len() as u64 / 4));
        let edges =
            rules.map(|rules| rules.map(|it| Edge(it as u32 | IS_RULE)).collect::<Vec<_>>());
        Ok(edges.filter(|edges| edges.iter().all(|edge| self.plain(*edge).is_some())))
    }

    /// Appends the successors.
    #[inline]
    pub(crate) fn follow_all(
        &mut self,
        state: State,
        edges: &[Edge],
        successors: &mut Vec<State>,
    ) -> Result<(), Stop> {
        successors.extend(edges.iter().filter(|edge| edge.rule().is_none()).map(|edge| edge.0));
        let changes = edges.iter().filter_map(|edge| match &self.code.rules[edge.rule()?].effect {
            Effect::Plain(changes) => Some(&changes[..]),
            _ => None,
        });
        self.store.after_each(state, changes, successors)
    }

    fn expand<T>(
        &mut self,
        state: State,
        steps: &mut Vec<T>,
        step: impl Fn(Edge, &Span) -> T,
        budget: &Budget,
    ) -> Result<bool, Halt> {
        budget.poll()?;
        let before = steps.len();
        if let Some(rules) = self.rules(Subject::Step, state, budget)?
            && self.fire(rules, steps, &step)?
        {
            return Ok(true);
        }
        steps.truncate(before);
        if !self.successors.contains_key(&state) {
            let sets = States::after(&self.term(state), &self.code.program, budget)?;
            let listed = self.list(sets, budget)?;
            self.successors.insert(state, listed);
        }
        let (successors, are_all) = &self.successors[&state];
        steps.extend(successors.iter().map(|(clause, next)| step(Edge(*next), clause)));
        Ok(*are_all)
    }

    /// The steps from the loaded state. False if the rules cannot tell them all.
    #[inline]
    pub(super) fn fire<T>(
        &mut self,
        rules: Range<usize>,
        steps: &mut Vec<T>,
        step: &impl Fn(Edge, &Span) -> T,
    ) -> Result<bool, Stop> {
        charge(rules.len() as u64 / 8);
        for (number, first) in rules.clone().zip(&self.code.first_bounds[rules]) {
            if !first.admits(self.values[first.register]) {
                continue;
            }
            let rule = &self.code.rules[number];
            match &rule.effect {
                _ if !rule.guard.holds(&self.values) => {}
                Effect::Plain(_) => steps.push(step(Edge(number as u32 | IS_RULE), &rule.clause)),
                Effect::Unknown => return Ok(false),
                Effect::Computed(computation) => {
                    self.peeked.clear();
                    if computation.run(&self.values, &mut self.peeked).is_none() {
                        return Ok(false);
                    }
                    for values in self.peeked.chunks(computation.target.len()) {
                        if values.len()
                            > self.first_size.unwrap_or(0) as usize + MAX_GROWTH as usize
                        {
                            return Err(GROWING);
                        }
                        steps.push(step(Edge(self.store.number(values)?), &rule.clause));
                    }
                }
            }
        }
        Ok(true)
    }

    fn list(&mut self, sets: Vec<States>, budget: &Budget) -> Result<Listed, Stop> {
        let (mut states, mut are_all) = (Vec::new(), true);
        for States { shape, args, constraint, clause, .. } in sets {
            let domain = self.code.program.domain();
            let (points, is_whole) = constraint.some_images(&args, self.choices, domain, budget)?;
            if !is_whole {
                (are_all, self.choices) = (false, SAMPLES);
            }
            for point in points {
                states.push((clause.clone(), self.number(&shape.at(&point))?));
            }
        }
        Ok((states, are_all))
    }
}
