//! A goal as numeric Horn clauses, and the way back from a derivation of `false`.

use super::lower::lower;
use super::model::Clauses;
use super::path::Place;
use super::safety::Claim;
use super::specialized::{Specialized, name, specialize};
use super::stages::{Chains, Stage};
use crate::base::budget::{Budget, Stop};
use crate::horn::{Answer, Horn, HornClause, REVERSED, Refutation, from_program};
use crate::language::program::{Functor, Halt};
use crate::method::residual;
use crate::method::specialize::Task;
use crate::pipeline::Transformed;
use crate::temporal::evidence::Derived;
use std::sync::Arc;

/// Specialization by shape takes far less for any model, unless its terms grow.
const BY_SHAPE: u64 = 20_000_000;
const TERMS_GROW: Stop = Stop::GaveUp("specialization does not get rid of its terms");

pub(super) struct Numeric {
    pub(super) chains: Chains<Horn>,
    /// How the goal became these clauses.
    pub(super) stages: Vec<Stage>,
    /// What each predicate says of the states, if a derivation of `false` is a path.
    pub(super) places: Option<Vec<Place>>,
    /// If not, terms were dropped, and `false` may be derivable here alone.
    pub(super) is_exact: bool,
    specialized: Option<Transformed<Task, Horn>>,
    reversed: Option<Transformed<Horn>>,
}

impl Numeric {
    pub(super) fn of_horn(horn: Arc<Horn>) -> Numeric {
        let (stages, places, specialized, reversed) = Default::default();
        Numeric { chains: Chains::new(horn), stages, places, is_exact: true, specialized, reversed }
    }

    /// `false` is derivable when the claim is true in some initial state.
    pub(super) fn of_claim(
        clauses: &Clauses,
        claim: &Claim,
        budget: &Budget,
    ) -> Result<Numeric, Halt> {
        let mut numeric = Numeric::of_task(clauses, claim.task(&clauses.program), budget)?;
        for place in numeric.places.iter_mut().flatten() {
            place.formula = claim.spelled_out(&place.formula);
        }
        Ok(numeric)
    }

    /// `false` is derivable when the atom is. Clauses that are numeric as they stand stay so.
    pub(super) fn of_atom(
        clauses: &Clauses,
        atom: Functor,
        task: Task,
        budget: &Budget,
    ) -> Result<Numeric, Halt> {
        if let Some(horn) = from_program(&clauses.program, atom) {
            return Ok(Numeric::of_horn(Arc::new(horn)));
        }
        match Numeric::of_task(clauses, task.clone(), &budget.share(BY_SHAPE)) {
            Err(Halt::Stop(Stop::Work)) => Numeric::of_conjunctions(task, TERMS_GROW, budget),
            Err(Halt::Stop(stop @ Stop::GaveUp(_))) => Numeric::of_conjunctions(task, stop, budget),
            result => result,
        }
    }

    /// Where terms are left, definitions of whole conjunctions may still do without them.
    fn of_conjunctions(task: Task, obstacle: Stop, budget: &Budget) -> Result<Numeric, Halt> {
        budget.poll()?;
        let residual::Numeric { rules, is_exact } =
            residual::numeric(task, budget)?.ok_or(obstacle)?;
        let horn = Arc::new(lower(&rules, 1, budget)?.0);
        Ok(Numeric {
            stages: vec![Stage::new("specialized", &horn)],
            is_exact,
            ..Numeric::of_horn(horn)
        })
    }

    /// `false` is derivable when the task's root is.
    pub(super) fn of_task(clauses: &Clauses, task: Task, budget: &Budget) -> Result<Numeric, Halt> {
        let is_formula = task.ctl_formula().is_some();
        let Specialized { transformed, atoms } =
            specialize(task, clauses.successors.clone(), budget)?;
        let backward = &transformed.question;
        let mut stages = vec![Stage::new("specialized", backward)];
        if backward.require_linear().is_err() || !is_formula && !runs_backwards(backward) {
            let numeric = Numeric::of_horn(backward.clone());
            return Ok(Numeric { stages, specialized: Some(transformed), ..numeric });
        }
        let reversed = (REVERSED.apply)(backward, budget)?;
        let places: Option<Vec<Place>> =
            is_formula.then(|| atoms.iter().map(Place::of).collect()).flatten();
        let mut forward = Horn::clone(reversed.as_ref().map_or(backward, |step| &step.question));
        for (predicate, place) in forward.predicates.iter_mut().zip(places.iter().flatten()) {
            predicate.name = name("reach", place.shape.pattern());
        }
        let forward = Arc::new(forward);
        stages.push(Stage::new(REVERSED.name, &forward));
        Ok(Numeric {
            chains: Chains::new(forward),
            stages,
            places,
            is_exact: true,
            specialized: Some(transformed),
            reversed,
        })
    }

    /// A derivation of `false` that has been replayed, in the user's own predicates.
    pub(super) fn lines(
        &self,
        refutation: &Refutation,
        budget: &Budget,
    ) -> Result<Vec<Derived>, Halt> {
        let Some(specialized) = &self.specialized else {
            return Ok(Derived::of_horn(&self.chains.question, refutation));
        };
        let answer = Answer::Unsafe(refutation.clone());
        let answer =
            self.reversed.iter().try_fold(answer, |answer, step| step.back(answer, budget))?;
        Ok(specialized.back(answer, budget)?.unwrap_or_default())
    }
}

/// An interpreter of CTL derives the initial states from the bad ones, while the engines do best
/// when they start from the side that is known more closely. That side fixes more values.
fn runs_backwards(horn: &Horn) -> bool {
    let equations = |clause: &HornClause| {
        let atoms = clause.constraint.as_conjunction().unwrap_or_default();
        atoms.iter().filter(|atom| atom.is_equation() && atom.terms().len() == 1).count()
    };
    let fewest =
        |is_end: fn(&&HornClause) -> bool| horn.clauses.iter().filter(is_end).map(equations).min();
    fewest(|clause| clause.head.is_none()) > fewest(|clause| clause.body.is_empty())
}
