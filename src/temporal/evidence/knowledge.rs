//! What a way of proving found out about the subformulas, to steer a path by.

use crate::arith::linear::{Domain, Point, Polyhedron, Var};
use crate::base::budget::{Budget, Stop};
use crate::language::program::{Shape, Term};
use crate::method::bottomup::Bound;
use crate::method::derivation::Derivation;
use crate::temporal::kripke::{Ctl, Id};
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

    /// The facts of each definition of a `sat/2` atom. The formulas are added to `ctl`.
    pub(crate) fn of_derivation(derivation: &Derivation, ctl: &mut Ctl) -> Knowledge {
        let mut knowledge = Knowledge::default();
        let Some(model) = derivation.bottom_up() else { return knowledge };
        let specializer = derivation.specializer();
        let mut subjects = vec![None; derivation.rules().predicates.len()];
        for (index, definition) in specializer.definitions().iter().enumerate() {
            let constraint = &definition.constraint;
            let Some((id, shape)) =
                specializer.shape(index).and_then(|s| subject(s, constraint, ctl))
            else {
                continue;
            };
            if model.is_complete(definition.predicate) {
                let facts = model.facts_of(definition.predicate, Bound::Over);
                let except = facts.map(|fact| on_state(&model.facts()[fact].constraint, &shape));
                knowledge.add_falsehood(
                    (id, &shape),
                    on_state(constraint, &shape),
                    except.collect(),
                );
            }
            subjects[definition.predicate] = Some((id, shape));
        }
        for fact in model.facts().iter().filter(|fact| fact.belongs_to(Bound::Under)) {
            if let Some((id, shape)) = &subjects[fact.predicate] {
                knowledge.add_truth(
                    (*id, shape),
                    on_state(&fact.constraint, shape),
                    fact.round,
                    None,
                );
            }
        }
        knowledge
    }
}

/// The formula and the shape of state that a definition speaks of, if it fixes the formula.
fn subject(shape: &Shape, constraint: &Polyhedron, ctl: &mut Ctl) -> Option<(Id, Shape)> {
    let atom = shape.general();
    let ("sat", [state, formula]) = atom.parts() else { return None };
    let value = |var: Var| constraint.solved(var).as_number();
    if !shape.is_closed() || formula.vars().any(|var| value(var).is_none()) {
        return None;
    }
    let formula = formula.substituted(&mut |var| Term::Number(value(var).unwrap_or_default()));
    Some((ctl.intern(&formula), Shape::of(state, &|_| true).0))
}

/// Without the equations that fix the numbers in the formula.
fn on_state(set: &Polyhedron, shape: &Shape) -> Polyhedron {
    if set.width() <= shape.holes() {
        return set.clone();
    }
    set.constraints().filter(|c| c.vars().all(|var| var < shape.holes())).cloned().collect()
}
