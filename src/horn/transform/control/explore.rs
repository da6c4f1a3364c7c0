//! Finds the locations that may be derived, from the facts on, and the clauses between them.

use super::candidates::{Candidates, Role};
use super::partial::{Partial, Ranges};
use crate::arith::linear::Var;
use crate::arith::number::Rat;
use crate::base::budget::{Budget, Stop, charge};
use crate::horn::{Application, Horn};
use crate::logic::Formula;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// How many more predicates, and more clauses, the split system may have than the given one.
const MORE_PREDICATES: usize = 256;
const MORE_CLAUSES: usize = 2048;
/// A computed argument with more values than this is a counter.
const FEW_VALUES: usize = 4;

const TOO_MANY: Stop = Stop::GaveUp("the control locations are too many");

/// A location: a predicate, and the value of each argument that is control.
pub(crate) type Node = (usize, Vec<Option<Rat>>);

/// A clause between locations.
pub(crate) struct Edge {
    pub(crate) clause: usize,
    pub(crate) body: Vec<usize>,
    pub(crate) head: Option<usize>,
    /// Of the clause's variables, and what its constraint then still says.
    pub(super) values: Vec<Option<Rat>>,
    pub(super) rest: Formula,
}

#[derive(Default)]
pub(crate) struct Graph {
    pub(crate) nodes: Vec<Node>,
    pub(crate) edges: Vec<Edge>,
}

struct Explorer<'c> {
    given: &'c Horn,
    graph: Graph,
    roles: &'c mut [Vec<Role>],
    is_wanted: &'c [Vec<bool>],
    numbers: FxHashMap<Node, usize>,
    /// The locations of each given predicate.
    found: Vec<Vec<usize>>,
    /// The values of each computed argument so far.
    seen: FxHashMap<(usize, usize), Vec<Rat>>,
    budget: &'c Budget,
}

/// `None` if the locations are too many. It takes from the `candidates` each argument that turns
/// out to be data, and a graph that was begun with such a one has needless locations.
pub(super) fn explore(
    given: &Horn,
    Candidates { args: roles, vars: is_wanted }: &mut Candidates,
    budget: &Budget,
) -> Result<Option<Graph>, Stop> {
    let (found, (graph, numbers, seen)) = (vec![Vec::new(); roles.len()], Default::default());
    let mut explorer = Explorer { given, graph, roles, is_wanted, numbers, found, seen, budget };
    match explorer.run() {
        Err(TOO_MANY) => Ok(None),
        end => end.map(|()| Some(explorer.graph)),
    }
}

/// The values that being at a location gives the variables of an atom.
fn bindings(atom: &Application, (_, values): &Node) -> impl Iterator<Item = (Var, Rat)> {
    atom.args.iter().zip(values).filter_map(|(var, value)| Some((*var, value.clone()?)))
}

impl<'c> Explorer<'c> {
    fn run(&mut self) -> Result<(), Stop> {
        let given = self.given;
        let mut uses: Vec<Vec<(usize, usize, Rc<Ranges>)>> = vec![Vec::new(); self.found.len()];
        for (index, clause) in given.clauses.iter().enumerate() {
            self.budget.poll()?;
            if clause.body.is_empty() {
                self.apply(index, &[])?;
            }
            let ranges = self.whole(index).ranges();
            for (place, atom) in clause.body.iter().enumerate() {
                uses[atom.predicate].push((index, place, ranges.clone()));
            }
        }
        let mut newest = 0;
        while let Some(node) = self.graph.nodes.get(newest).cloned() {
            for (clause, place, ranges) in &uses[node.0] {
                charge(node.1.len() as u64);
                let fits = |(var, value)| ranges.get(&var).is_none_or(|all| all.contains(&value));
                if bindings(&given.clauses[*clause].body[*place], &node).all(fits) {
                    self.join(*clause, *place, newest)?;
                }
            }
            newest += 1;
        }
        Ok(())
    }

    fn whole(&self, index: usize) -> Partial<'c> {
        let clause = &self.given.clauses[index];
        Partial::new(clause.constraint.clone(), &clause.sorts, &self.is_wanted[index])
    }

    /// Applies a clause to each body in which `place` is the first to have the `newest` location.
    fn join(&mut self, clause: usize, place: usize, newest: usize) -> Result<(), Stop> {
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
            self.budget.poll()?;
            if bodies.len() > MORE_CLAUSES {
                return Err(TOO_MANY);
            }
        }
        bodies.iter().try_for_each(|body| self.apply(clause, body))
    }

    /// Adds an edge for each location that the clause's head can have after `body`.
    fn apply(&mut self, index: usize, body: &[usize]) -> Result<(), Stop> {
        let clause = &self.given.clauses[index];
        let atoms = clause.body.iter().zip(body);
        let known = atoms.flat_map(|(atom, at)| bindings(atom, &self.graph.nodes[*at]));
        let mut pending = Vec::from_iter(self.whole(index).with(known));
        while let Some(partial) = pending.pop() {
            self.budget.poll()?;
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
            match open.iter().find_map(|arg| ranges.get_key_value(&head.args[*arg])) {
                Some((_, range)) if range.len() > MORE_PREDICATES => return Err(TOO_MANY),
                Some((var, range)) => pending
                    .extend(range.iter().rev().filter_map(|c| partial.with([(*var, c.clone())]))),
                None => {
                    open.iter().for_each(|arg| self.roles[head.predicate][*arg] = Role::Data);
                    pending.push(partial);
                }
            }
        }
        Ok(())
    }

    /// The control arguments of `head` that have no value yet.
    fn open_args(&self, head: &Application, partial: &Partial) -> Vec<usize> {
        let is_control = |arg: usize| self.roles[head.predicate][arg] != Role::Data;
        let has_value = |arg: usize| partial.values[head.args[arg] as usize].is_some();
        (0..head.args.len()).filter(|arg| is_control(*arg) && !has_value(*arg)).collect()
    }

    fn add(&mut self, clause: usize, body: &[usize], partial: Partial) -> Result<(), Stop> {
        let (given, Partial { values, formula: rest, .. }) = (self.given, partial);
        let head = given.clauses[clause].head.as_ref().map(|head| self.node(head, &values));
        self.graph.edges.push(Edge { clause, body: body.to_vec(), head, values, rest });
        let is_small = self.graph.nodes.len() <= given.predicates.len() + MORE_PREDICATES
            && self.graph.edges.len() <= given.clauses.len() + MORE_CLAUSES;
        if is_small { Ok(()) } else { Err(TOO_MANY) }
    }

    /// The number of the head's location.
    fn node(&mut self, head: &Application, values: &[Option<Rat>]) -> usize {
        charge(8 + head.args.len() as u64);
        let roles = head.args.iter().zip(&mut self.roles[head.predicate]).enumerate();
        let control = roles.map(|(arg, (var, role))| {
            let value = values[*var as usize].clone()?;
            if *role == Role::Computed {
                let seen = self.seen.entry((head.predicate, arg)).or_default();
                seen.extend((!seen.contains(&value)).then(|| value.clone()));
                *role = if seen.len() > FEW_VALUES { Role::Data } else { *role };
            }
            (*role != Role::Data).then_some(value)
        });
        *self.numbers.entry((head.predicate, control.collect())).or_insert_with_key(|new| {
            self.found[head.predicate].push(self.graph.nodes.len());
            self.graph.nodes.push(new.clone());
            self.graph.nodes.len() - 1
        })
    }
}
