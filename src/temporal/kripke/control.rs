//! Numbers that take a few values only, such as flags and turns, made part of the location.
//!
//! A convex set cannot say that a bit is 1 just when another is 0 and a counter is positive.

use super::graph::{Kripke, Location};
use crate::arith::linear::{Constraint, Polyhedron, Var};
use crate::arith::number::Rat;
use crate::base::budget::{Budget, Stop};
use rustc_hash::{FxHashMap, FxHashSet};

/// A number with more values than this at one location is a counter there.
const MAX_VALUES: usize = 4;
/// How many locations each may become, on average.
const MAX_COPIES: usize = 32;

/// A location of the whole graph, and the value of each hole that is known.
type Part = (usize, Vec<Option<Rat>>);

struct Splitter<'a> {
    whole: &'a Kripke,
    counters: FxHashSet<(usize, Var)>,
    seen: FxHashMap<(usize, Var), Vec<Rat>>,
    parts: Vec<Part>,
    numbers: FxHashMap<Part, usize>,
}

impl Kripke {
    /// `None` if no location splits, or too many do.
    pub(crate) fn split_on_control(&self, budget: &Budget) -> Result<Option<Kripke>, Stop> {
        let mut counters = FxHashSet::default();
        loop {
            let (known, (seen, parts, numbers)) = (counters.len(), Default::default());
            let mut splitter = Splitter { whole: self, counters, seen, parts, numbers };
            let split = splitter.explore(budget)?;
            if splitter.counters.len() == known {
                let origins = FxHashSet::from_iter(splitter.parts.iter().map(|part| part.0));
                return Ok(split.filter(|split| split.locations.len() > origins.len()));
            }
            counters = splitter.counters;
        }
    }
}

impl Splitter<'_> {
    fn explore(&mut self, budget: &Budget) -> Result<Option<Kripke>, Stop> {
        let (whole, mut locations) = (self.whole, Vec::new());
        let initial = whole.initial.iter();
        let initial =
            initial.map(|(at, s)| (self.number(*at, &s.constraint, &s.args), s.clone())).collect();
        while let Some((at, known)) = self.parts.get(locations.len()) {
            if locations.len() > MAX_COPIES * whole.locations.len() {
                return Ok(None);
            }
            let fixed = (0..)
                .zip(known)
                .filter_map(|(hole, value)| Some(Constraint::assign(hole, value.as_ref()?)));
            let (values, origin) = (Polyhedron::from_iter(fixed), &whole.locations[*at]);
            let mut exits = Vec::new();
            for &(index, to) in &origin.exits {
                budget.poll()?;
                let step = &origin.moves[index];
                let both = step.constraint.meet(&values);
                exits.extend(
                    both.is_satisfiable().then(|| (index, self.number(to, &both, &step.args))),
                );
            }
            locations.push(Location {
                shape: origin.shape.clone(),
                values,
                moves: origin.moves.clone(),
                exits,
            });
        }
        Ok(Some(Kripke { program: whole.program.clone(), locations, initial }))
    }

    /// The part of a location that holds the values of `args` in a set.
    fn number(&mut self, at: usize, set: &Polyhedron, args: &[Var]) -> usize {
        let value = |(hole, arg): (Var, &Var)| {
            let value =
                set.solved(*arg).as_number().filter(|_| !self.counters.contains(&(at, hole)))?;
            let seen = self.seen.entry((at, hole)).or_default();
            seen.extend((!seen.contains(&value)).then(|| value.clone()));
            self.counters.extend((seen.len() > MAX_VALUES).then_some((at, hole)));
            Some(value)
        };
        let part = (at, (0..).zip(args).map(value).collect());
        *self.numbers.entry(part).or_insert_with_key(|part| {
            self.parts.push(part.clone());
            self.parts.len() - 1
        })
    }
}
