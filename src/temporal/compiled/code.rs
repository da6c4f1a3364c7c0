//! The rules of a model, compiled when a state first needs them.

use super::compile::{Atoms, Subject, compile};
use super::layout::{Encoding, Kind};
use super::rule::{Bound, WordRule};
use crate::base::budget::{Budget, Stop, charge};
use crate::language::program::Program;
use rustc_hash::FxHashMap;
use std::ops::Range;
use std::sync::Arc;

/// After this many failures in a row, a predicate is left to the query machine.
const PATIENCE: u8 = 6;

/// The numbers of some rules. `None` where the clauses do not compile.
type Rules = Option<Range<usize>>;

#[derive(Clone, Default)]
enum Slot {
    #[default]
    Unseen,
    General(Rules),
    ByAtoms(FxHashMap<Vec<i64>, Rules>),
}

#[derive(Clone, Default)]
struct Predicate {
    by_layout: Vec<Slot>,
    /// In a row, for any atoms and for given ones.
    failures: [u8; 2],
}

pub(super) struct Code {
    pub(super) program: Arc<Program>,
    pub(super) encoding: Encoding,
    pub(super) rules: Vec<WordRule>,
    /// One bound of each rule. Most rules fail on it, and a scan of these stays in the cache.
    pub(super) first_bounds: Vec<Bound>,
    predicates: Vec<Predicate>,
}

impl Code {
    pub(super) fn new(program: &Arc<Program>) -> Code {
        let (rules, first_bounds, predicates) = Default::default();
        Code {
            program: program.clone(),
            encoding: Encoding::new(),
            rules,
            first_bounds,
            predicates,
        }
    }

    #[inline]
    pub(super) fn rules(
        &mut self,
        of: Subject,
        at: &[i64],
        budget: &Budget,
    ) -> Result<Rules, Stop> {
        let number = match of {
            Subject::Step => 0,
            Subject::Label(id, _) => 2 * id + 1,
            Subject::Action(number, _) => 2 * number + 2,
        };
        match self.predicates.get(number).and_then(|it| it.by_layout.get(at[0] as usize)) {
            Some(Slot::General(rules)) => Ok(rules.clone()),
            _ => self.look_up(number, of, at, budget),
        }
    }

    fn slot(&mut self, number: usize, values: &[i64]) -> &mut Slot {
        self.predicates.resize(self.predicates.len().max(number + 1), Predicate::default());
        let slots = &mut self.predicates[number].by_layout;
        slots.resize(slots.len().max(values[0] as usize + 1), Slot::Unseen);
        &mut slots[values[0] as usize]
    }

    fn look_up(
        &mut self,
        number: usize,
        subject: Subject,
        values: &[i64],
        budget: &Budget,
    ) -> Result<Rules, Stop> {
        charge(3);
        let registers = self.encoding.layout(values).registers(Kind::Atom);
        let atoms: Vec<i64> = registers.map(|register| values[register]).collect();
        if matches!(self.slot(number, values), Slot::Unseen) {
            let rules = self.add(number, subject, (values, Atoms::Any), budget)?;
            if rules.is_some() || atoms.is_empty() {
                *self.slot(number, values) = Slot::General(rules.clone());
                return Ok(rules);
            }
            *self.slot(number, values) = Slot::ByAtoms(FxHashMap::default());
        }
        if let Slot::ByAtoms(known) = self.slot(number, values)
            && let Some(rules) = known.get(&atoms)
        {
            return Ok(rules.clone());
        }
        let rules = self.add(number, subject, (values, Atoms::Same), budget)?;
        if let Slot::ByAtoms(known) = self.slot(number, values) {
            known.insert(atoms, rules.clone());
        }
        Ok(rules)
    }

    fn add(
        &mut self,
        number: usize,
        subject: Subject,
        states: (&[i64], Atoms),
        budget: &Budget,
    ) -> Result<Rules, Stop> {
        let failures = &mut self.predicates[number].failures[states.1 as usize];
        if *failures == PATIENCE || self.encoding.layout(states.0).kinds.contains(&Kind::Number) {
            return Ok(None);
        }
        let rules = compile((&self.program, subject), states, &mut self.encoding, budget)?;
        *failures = if rules.is_some() { 0 } else { *failures + 1 };
        Ok(rules.map(|rules| {
            let first =
                |rule: &WordRule| rule.guard.bounds.first().copied().unwrap_or(Bound::free(0));
            let start = self.rules.len();
            self.first_bounds.extend(rules.iter().map(first));
            self.rules.extend(rules);
            start..self.rules.len()
        }))
    }
}
