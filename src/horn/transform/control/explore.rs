//! Finds the locations that may be derived, from the facts on, and the clauses between them.

use super::candidates::Candidates;
use super::partial::{Partial, Ranges};
use crate::arith::linear::{Expr, Var};
use crate::arith::number::Rat;
use crate::base::budget::{Budget, Stop, charge};
use crate::horn::transform::lineage::Lineage;
use crate::horn::transform::rewrite::{Argument, Location, Rewrite};
use crate::horn::transform::tidy::has_value;
use crate::horn::{Application, Horn, HornClause};
use crate::logic::Formula;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// How many more predicates, and more clauses, the split system may have than the given one.
const MORE_PREDICATES: usize = 256;
const MORE_CLAUSES: usize = 2048;

pub(super) enum Obstacle {
    /// These arguments of a predicate are not confined to constants.
    Data(usize, Vec<usize>),
    TooMany,
    Stop(Stop),
}

struct Explorer<'c> {
    given: &'c Horn,
    split: Rewrite,
    candidates: &'c Candidates,
    numbers: FxHashMap<Location, usize>,
    /// The locations of each given predicate.
    found: Vec<Vec<usize>>,
    budget: &'c Budget,
}

pub(super) fn explore(
    given: &Horn,
    candidates: &Candidates,
    budget: &Budget,
) -> Result<Rewrite, Obstacle> {
    let split = Rewrite::default();
    let found = vec![Vec::new(); given.predicates.len()];
    let mut explorer =
        Explorer { given, split, candidates, numbers: FxHashMap::default(), found, budget };
    let mut uses: Vec<Vec<(usize, usize, Rc<Ranges>)>> = vec![Vec::new(); given.predicates.len()];
    for (index, clause) in given.clauses.iter().enumerate() {
        budget.poll().map_err(Obstacle::Stop)?;
        if clause.body.is_empty() {
            explorer.apply(index, &[])?;
        }
        let ranges = explorer.whole(index).ranges();
        for (place, atom) in clause.body.iter().enumerate() {
            uses[atom.predicate].push((index, place, ranges.clone()));
        }
    }
    let mut newest = 0;
    while let Some(location) = explorer.split.locations.get(newest).cloned() {
        for (clause, place, ranges) in &uses[location.predicate] {
            charge(location.args.len() as u64);
            let fits = |(var, value)| ranges.get(&var).is_none_or(|range| range.contains(&value));
            if bindings(&given.clauses[*clause].body[*place], &location).all(fits) {
                explorer.join(*clause, *place, newest)?;
            }
        }
        newest += 1;
    }
    Ok(explorer.split)
}

/// The values that being at a location gives the variables of an atom.
fn bindings(atom: &Application, location: &Location) -> impl Iterator<Item = (Var, Rat)> {
    atom.args.iter().zip(&location.args).filter_map(|(var, arg)| match arg {
        Argument::Fixed(value) => Some((*var, value.clone())),
        _ => None,
    })
}

impl<'c> Explorer<'c> {
    fn whole(&self, index: usize) -> Partial<'c> {
        let clause = &self.given.clauses[index];
        Partial::new(clause.constraint.clone(), &clause.sorts, &self.candidates.vars[index])
    }

    /// Applies a clause to each body in which `place` is the first to have the `newest` location.
    fn join(&mut self, clause: usize, place: usize, newest: usize) -> Result<(), Obstacle> {
        let mut bodies = vec![Vec::new()];
        for (at, atom) in self.given.clauses[clause].body.iter().enumerate() {
            let fits = |location: &&usize| match at.cmp(&place) {
                std::cmp::Ordering::Less => **location < newest,
                std::cmp::Ordering::Equal => **location == newest,
                std::cmp::Ordering::Greater => **location <= newest,
            };
            let choices = self.found[atom.predicate].iter().filter(fits);
            let longer = choices.flat_map(|l| bodies.iter().map(|body| [body, &[*l][..]].concat()));
            bodies = longer.take(MORE_CLAUSES + 1).collect();
            charge((bodies.len() * (4 + at)) as u64);
            self.budget.poll().map_err(Obstacle::Stop)?;
            if bodies.len() > MORE_CLAUSES {
                return Err(Obstacle::TooMany);
            }
        }
        bodies.iter().try_for_each(|body| self.apply(clause, body))
    }

    /// Adds an instance of a clause for each location that its head can have after `body`.
    fn apply(&mut self, index: usize, body: &[usize]) -> Result<(), Obstacle> {
        let clause = &self.given.clauses[index];
        let atoms = clause.body.iter().zip(body);
        let known = atoms.flat_map(|(atom, at)| bindings(atom, &self.split.locations[*at]));
        let mut pending = Vec::from_iter(self.whole(index).with(known));
        while let Some(partial) = pending.pop() {
            self.budget.poll().map_err(Obstacle::Stop)?;
            let open = clause.head.as_ref().map(|head| (head, self.open_args(head, &partial)));
            let Some((head, open)) = open.filter(|(_, open)| !open.is_empty()) else {
                self.add(index, body, partial)?;
                continue;
            };
            let ranges = partial.ranges();
            let forced = ranges.iter().filter(|(_, range)| range.len() == 1);
            let mut forced =
                forced.flat_map(|(v, r)| r.first().map(|c| (*v, c.clone()))).peekable();
            if forced.peek().is_some() {
                pending.extend(partial.with(forced));
                continue;
            }
            let listed = open.iter().find_map(|arg| ranges.get_key_value(&head.args[*arg]));
            let (var, range) = listed.ok_or(Obstacle::Data(head.predicate, open))?;
            if range.len() > MORE_PREDICATES {
                return Err(Obstacle::TooMany);
            }
            pending.extend(range.iter().rev().filter_map(|c| partial.with([(*var, c.clone())])));
        }
        Ok(())
    }

    /// The control arguments of `head` that have no value yet.
    fn open_args(&self, head: &Application, partial: &Partial) -> Vec<usize> {
        let is_control = &self.candidates.args[head.predicate];
        let has_value = |arg: usize| partial.values[head.args[arg] as usize].is_some();
        (0..head.args.len()).filter(|arg| is_control[*arg] && !has_value(*arg)).collect()
    }

    fn add(&mut self, index: usize, body: &[usize], partial: Partial) -> Result<(), Obstacle> {
        let (given, old) = (self.given, &self.given.clauses[index]);
        let target = old.head.as_ref().map(|head| self.location(head, &partial));
        let head = old.head.as_ref().zip(target).map(|(head, at)| self.split.atom(head, at));
        let body = old.body.iter().zip(body).map(|(atom, at)| self.split.atom(atom, *at)).collect();
        let values = (0..).zip(&old.sorts).zip(&partial.values);
        let values = values.filter_map(|((var, sort), value)| {
            Some(has_value(var, *sort, &Expr::number(value.as_ref()?)))
        });
        let constraint = Formula::and(values.chain([partial.formula.clone()]));
        let tidied = HornClause { head, body, constraint, ..old.clone() }.tidied(self.budget);
        if let Some((clause, values)) = tidied.map_err(Obstacle::Stop)? {
            self.split.add_clause(clause, Lineage::new(index, values));
        }
        let horn = &self.split.horn;
        let is_small = horn.predicates.len() <= given.predicates.len() + MORE_PREDICATES
            && horn.clauses.len() <= given.clauses.len() + MORE_CLAUSES;
        if is_small { Ok(()) } else { Err(Obstacle::TooMany) }
    }

    /// The number of the head's location.
    fn location(&mut self, head: &Application, partial: &Partial) -> usize {
        let args = head.args.iter().zip(&self.candidates.args[head.predicate]);
        let values = args.map(|(var, is)| partial.values[*var as usize].clone().filter(|_| *is));
        let args = values.map(|value| value.map_or(Argument::Kept, Argument::Fixed)).collect();
        *self.numbers.entry(Location { predicate: head.predicate, args }).or_insert_with_key(
            |new| {
                self.found[head.predicate].push(self.split.locations.len());
                self.split.add_location(new.clone(), self.given)
            },
        )
    }
}
