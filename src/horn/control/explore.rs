//! Finds the locations that may be derived, from the facts on, and the clauses between them.

use super::candidates::Candidates;
use super::partial::{Partial, Ranges};
use super::{Location, Split, has_value};
use crate::arith::linear::Var;
use crate::arith::number::Rat;
use crate::base::budget::{Budget, Stop, charge};
use crate::horn::{Application, Horn, HornClause, Predicate};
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

struct Explorer<'a, 'c> {
    split: Split<'a>,
    candidates: &'c Candidates,
    numbers: FxHashMap<Location, usize>,
    /// The locations of each given predicate.
    found: Vec<Vec<usize>>,
    budget: &'c Budget,
}

pub(super) fn explore<'a>(
    given: &'a Horn,
    candidates: &Candidates,
    budget: &Budget,
) -> Result<Split<'a>, Obstacle> {
    let split = Split { horn: Horn::default(), given, locations: vec![] };
    let found = vec![Vec::new(); given.predicates.len()];
    let mut explorer = Explorer { split, candidates, numbers: FxHashMap::default(), found, budget };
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
            charge(location.values.len() as u64);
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
    atom.args.iter().zip(&location.values).filter_map(|(var, value)| Some((*var, value.clone()?)))
}

impl<'a: 'c, 'c> Explorer<'a, 'c> {
    fn whole(&self, index: usize) -> Partial<'c> {
        let clause = &self.split.given.clauses[index];
        Partial::new(clause.constraint.clone(), &clause.sorts, &self.candidates.vars[index])
    }

    /// Applies a clause to each body in which `place` is the first to have the `newest` location.
    fn join(&mut self, clause: usize, place: usize, newest: usize) -> Result<(), Obstacle> {
        let mut bodies = vec![Vec::new()];
        for (at, atom) in self.split.given.clauses[clause].body.iter().enumerate() {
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
        let clause = &self.split.given.clauses[index];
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
        let given = self.split.given;
        let clause = &given.clauses[index];
        let target = clause.head.as_ref().map(|head| self.location(head, &partial));
        let mut head = clause.head.as_ref().zip(target).map(|(head, at)| self.atom(head, at));
        let mut body: Vec<_> =
            clause.body.iter().zip(body).map(|(a, at)| self.atom(a, *at)).collect();

        let args = body.iter().chain(&head).flat_map(|atom| atom.args.iter().copied());
        let mut vars: Vec<Var> = args.chain(partial.formula.vars()).collect();
        vars.sort_unstable();
        vars.dedup();
        // A variable with a value may still be an argument that is not control.
        let sort = |var: &Var| clause.sorts[*var as usize];
        let value =
            |var: &Var| Some(has_value(*var, sort(var), partial.values[*var as usize].as_ref()?));
        let constraint =
            Formula::and(vars.iter().filter_map(value).chain([partial.formula.clone()]));

        let rename = |var: Var| vars.partition_point(|other| *other < var) as Var;
        let args = body.iter_mut().chain(&mut head).flat_map(|atom| &mut atom.args);
        args.for_each(|var| *var = rename(*var));
        let (sorts, constraint) = (vars.iter().map(sort).collect(), constraint.renamed(rename));
        let horn = &mut self.split.horn;
        horn.clauses.push(HornClause {
            names: Vec::new(),
            sorts,
            head,
            body,
            constraint,
            span: clause.span.clone(),
        });
        let is_small = horn.predicates.len() <= given.predicates.len() + MORE_PREDICATES
            && horn.clauses.len() <= given.clauses.len() + MORE_CLAUSES;
        if is_small { Ok(()) } else { Err(Obstacle::TooMany) }
    }

    /// `atom` at a location, without its control arguments.
    fn atom(&self, atom: &Application, location: usize) -> Application {
        Application { predicate: location, args: self.data(atom.predicate, &atom.args) }
    }

    fn data<T: Copy>(&self, predicate: usize, args: &[T]) -> Vec<T> {
        let args = args.iter().zip(&self.candidates.args[predicate]);
        args.filter(|(_, is_control)| !**is_control).map(|(arg, _)| *arg).collect()
    }

    /// The number of the head's location. Its predicate is named like `reach_0_2`.
    fn location(&mut self, head: &Application, partial: &Partial) -> usize {
        let args = head.args.iter().zip(&self.candidates.args[head.predicate]);
        let values = args.map(|(var, is)| partial.values[*var as usize].clone().filter(|_| *is));
        let location = Location { predicate: head.predicate, values: values.collect() };
        if let Some(number) = self.numbers.get(&location) {
            return *number;
        }
        let Predicate { name, sorts } = &self.split.given.predicates[head.predicate];
        let name = location.values.iter().flatten().fold(name.clone(), |a, b| format!("{a}_{b}"));
        let (sorts, number) = (self.data(head.predicate, sorts), self.numbers.len());
        self.split.horn.predicates.push(Predicate { name, sorts });
        self.found[head.predicate].push(number);
        self.numbers.insert(location.clone(), number);
        self.split.locations.push(location);
        number
    }
}
