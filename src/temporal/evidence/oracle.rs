//! The truth of subformulas in ground states, as far as it is known for sure.

use super::knowledge::{Knowledge, Truth};
use super::trace::Leg;
use crate::arith::linear::{Point, Polyhedron};
use crate::base::budget::Budget;
use crate::base::stack::deep;
use crate::language::program::{Halt, Program, Shape, Term};
use crate::language::query::solve_all;
use crate::temporal::kripke::{Ctl, Id, Op, States};

pub(super) struct Oracle<'a> {
    pub(super) program: &'a std::sync::Arc<Program>,
    pub(super) ctl: &'a Ctl,
    pub(super) knowledge: &'a Knowledge,
    pub(super) budget: &'a Budget,
}

/// A ground state as its shape and its numbers.
pub(super) fn split(state: &Term) -> (Shape, Point) {
    let (shape, holes) = Shape::of(state, &|_| false);
    let number = |hole| if let Term::Number(value) = hole { Some(value) } else { None };
    (shape, holes.into_iter().filter_map(number).collect())
}

impl Oracle<'_> {
    /// The set of least rank that holds the state.
    pub(super) fn nearest(&self, id: Id, state: &Term) -> Option<&Truth> {
        let (shape, point) = split(state);
        let known = self.knowledge.of(id, &shape)?;
        if let Some(position) = known.states.get(&point) {
            return known.truths.get((*position)?);
        }
        let truths = known.truths.iter();
        truths.filter(|truth| truth.set.contains_point(&point)).min_by_key(|truth| truth.rank)
    }

    fn recorded(&self, id: Id, state: &Term) -> Option<bool> {
        let (shape, point) = split(state);
        let (known, holds) =
            (self.knowledge.of(id, &shape)?, |set: &Polyhedron| set.contains_point(&point));
        if let Some(position) = known.states.get(&point) {
            return Some(position.is_some());
        }
        if known.falsehoods.iter().any(|no| holds(&no.within) && !no.except.iter().any(holds)) {
            return Some(false);
        }
        known.truths.iter().any(|truth| holds(&truth.set)).then_some(true)
    }

    pub(super) fn truth(&self, id: Id, state: &Term) -> Result<Option<bool>, Halt> {
        self.budget.poll()?;
        if let Some(truth) = self.recorded(id, state) {
            return Ok(Some(truth));
        }
        let of = |id: &Id| deep(|| self.truth(*id, state));
        Ok(match self.ctl.op(id) {
            Op::True => Some(true),
            Op::Elem(_) if !self.ctl.is_propositional(id) => None,
            Op::Elem(name) => {
                let atom = Term::call("elem", [state.clone(), name.clone()]);
                Some(!solve_all(self.program, &atom, &[], self.budget)?.is_empty())
            }
            Op::Not(f) => of(f)?.map(|truth| !truth),
            Op::And(f, g) => match of(f)? {
                Some(false) => Some(false),
                first => of(g)?.filter(|second| !second || first.is_some()),
            },
            Op::Ex(f) => self.successor(*f, state)?.map(|_| true),
            Op::Eu(_, f) | Op::Af(f) => of(f)?.filter(|truth| *truth),
        })
    }

    /// A step to a state where the subformula is surely true.
    pub(super) fn successor(&self, id: Id, state: &Term) -> Result<Option<Leg>, Halt> {
        for leg in self.candidates(id, true, state)? {
            if deep(|| self.truth(id, &leg.state))? == Some(true) {
                return Ok(Some(leg));
            }
        }
        Ok(None)
    }

    /// The step from one ground state to another, if there is one.
    pub(super) fn step_to(&self, state: &Term, next: &Term) -> Result<Option<Leg>, Halt> {
        let (shape, point) = split(next);
        for states in States::after(state, self.program, self.budget)? {
            let at = Polyhedron::at(&point);
            if states.shape == shape
                && states.sample_in(&at, self.program.domain(), self.budget)?.is_some()
            {
                return Ok(Some(Leg::step(states.clause, next.clone())));
            }
        }
        Ok(None)
    }

    /// Steps from a state. Where a transition leaves a choice, they aim at the given truth.
    pub(super) fn candidates(&self, id: Id, truth: bool, state: &Term) -> Result<Vec<Leg>, Halt> {
        let mut legs = Vec::new();
        for states in States::after(state, self.program, self.budget)? {
            let aims =
                if states.is_single() { anywhere() } else { self.aims(id, truth, &states.shape)? };
            for aim in aims {
                let next = states.sample_in(&aim, self.program.domain(), self.budget)?;
                legs.extend(next.map(|next| Leg::step(states.clause.clone(), next)));
            }
        }
        Ok(legs)
    }

    /// Sets in which the subformula is likely to have the given truth.
    pub(super) fn aims(&self, id: Id, truth: bool, shape: &Shape) -> Result<Vec<Polyhedron>, Halt> {
        self.budget.poll()?;
        let known = self.surely(id, truth, shape)?;
        if !known.is_empty() {
            return Ok(known);
        }
        let of = |id: &Id, truth| deep(|| self.aims(*id, truth, shape));
        Ok(match (self.ctl.op(id), truth) {
            (Op::Elem(name), true) => States::labelled(shape, name, self.program, self.budget)?,
            (Op::Elem(_), false) => Polyhedron::universe().subtract(
                &of(&id, true)?,
                self.program.domain(),
                self.budget,
            )?,
            (Op::Not(f), _) => of(f, !truth)?,
            (Op::And(f, g), true) => {
                let (left, right) = (of(f, true)?, of(g, true)?);
                let pairs = left.iter().flat_map(|a| right.iter().map(|b| a.meet(b)));
                pairs.take(1000).filter(Polyhedron::is_satisfiable).collect()
            }
            (Op::And(f, g), false) => [of(f, false)?, of(g, false)?].concat(),
            (Op::Eu(_, f) | Op::Af(f), _) => [of(f, truth)?, anywhere()].concat(),
            _ => anywhere(),
        })
    }

    /// The recorded sets in which the subformula has the given truth.
    pub(super) fn surely(
        &self,
        id: Id,
        truth: bool,
        shape: &Shape,
    ) -> Result<Vec<Polyhedron>, Halt> {
        let Some(known) = self.knowledge.of(id, shape) else { return Ok(Vec::new()) };
        if truth {
            return Ok(known.truths.iter().map(|truth| truth.set.clone()).collect());
        }
        Ok(known.where_false(self.program.domain(), self.budget)?)
    }
}

fn anywhere() -> Vec<Polyhedron> {
    vec![Polyhedron::universe()]
}
