//! What a way of proving found out about the subformulas, to steer a path by.

use crate::arith::linear::{Domain, Point, Polyhedron, Var};
use crate::base::budget::{Budget, Stop};
use crate::language::program::Shape;
use crate::temporal::kripke::Id;
use rustc_hash::FxHashMap;

/// States where a subformula is surely true.
#[derive(Clone, Debug)]
pub(crate) struct Truth {
    pub(crate) set: Polyhedron,
    /// For `eu`: a state here is a goal, or leads to a set of smaller rank.
    pub(super) rank: usize,
    pub(super) shortcut: Option<Shortcut>,
}

/// Turns of a cycle that lead from a set to one of smaller rank.
#[derive(Clone, Debug)]
pub(crate) struct Shortcut {
    /// One turn. The state at its start is the first variables.
    pub(crate) turn: Polyhedron,
    /// The state after each step, as a shape and the variable in each hole.
    pub(crate) steps: Vec<(Shape, Vec<Var>)>,
    /// What one turn adds.
    pub(crate) stride: Point,
    pub(crate) target: Polyhedron,
}

/// States where a subformula is surely false: those `within` one set and outside some others.
#[derive(Clone, Debug)]
pub(crate) struct Falsehood {
    pub(crate) within: Polyhedron,
    pub(crate) except: Vec<Polyhedron>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Known {
    pub(crate) truths: Vec<Truth>,
    pub(crate) falsehoods: Vec<Falsehood>,
    /// The single states among those sets, each with its position if it is in `truths`.
    pub(super) states: FxHashMap<Point, Option<usize>>,
}

impl Known {
    /// The falsehoods as few convex sets.
    pub(crate) fn where_false(
        &self,
        domain: Domain,
        budget: &Budget,
    ) -> Result<Vec<Polyhedron>, Stop> {
        let mut sets = Vec::new();
        for no in &self.falsehoods {
            for set in no.within.subtract(&no.except, domain, budget)? {
                if !sets.iter().any(|old| set.is_subset_of(old)) {
                    set.merge_into(&mut sets, domain, budget)?;
                }
            }
        }
        Ok(sets)
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Knowledge(FxHashMap<(Id, Shape), Known>);

impl Knowledge {
    pub(crate) fn of(&self, id: Id, shape: &Shape) -> Option<&Known> {
        self.0.get(&(id, shape.clone()))
    }

    fn entry(&mut self, id: Id, shape: &Shape) -> &mut Known {
        self.0.entry((id, shape.clone())).or_default()
    }

    pub(crate) fn add_truth(
        &mut self,
        (id, shape): (Id, &Shape),
        set: Polyhedron,
        rank: usize,
        shortcut: Option<Shortcut>,
    ) {
        self.entry(id, shape).truths.push(Truth { set, rank, shortcut });
    }

    pub(crate) fn add_falsehood(
        &mut self,
        (id, shape): (Id, &Shape),
        within: Polyhedron,
        except: Vec<Polyhedron>,
    ) {
        self.entry(id, shape).falsehoods.push(Falsehood { within, except });
    }

    /// One state, with its rank if the subformula is true in it.
    pub(crate) fn add_state(&mut self, key: (Id, &Shape), point: &Point, rank: Option<usize>) {
        let known = self.entry(key.0, key.1);
        known.states.insert(point.clone(), rank.map(|_| known.truths.len()));
        match rank {
            Some(rank) => self.add_truth(key, Polyhedron::at(point), rank, None),
            None => self.add_falsehood(key, Polyhedron::at(point), Vec::new()),
        }
    }
}
