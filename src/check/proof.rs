//! The proof of a safety goal that holds: an inductive invariant, checked before it is shown.

use super::confirm::is_valid;
use super::problem::Problem;
use super::race::race;
use super::ways::{Entry, Finding, Invariant, OTHERS};
use super::{ExportError, Options, Outcome, Verdict};
use crate::arith::linear::Var;
use crate::base::budget::{Budget, Stop};
use crate::formats::smtlib;
use crate::horn::{Horn, Interpretation, Predicate, Split, to_program};
use crate::language::program::{Functor, Halt, Term};
use crate::logic::{Formula, Sort};
use crate::method::bottomup::Bound;
use crate::method::derivation::Derivation;
use crate::temporal::evidence::Knowledge;
use crate::temporal::kripke::StateSet;
use std::sync::Arc;

const NO_INVARIANT: Stop = Stop::GaveUp("no inductive invariant was found");

/// The work allowed for writing the states of one shape as convex sets.
const TIDY_WORK: u64 = 500_000;

impl Outcome {
    /// Whether [`Outcome::invariant`] and [`Outcome::certificate`] are worth asking for.
    pub(crate) fn is_safe(&self) -> bool {
        self.verdict == Verdict::Holds && self.problem.is_safety()
    }

    /// For a formula, the states of each shape, in a set that has the initial ones, that no
    /// transition leaves and that has no bad state. Else a model of each Horn predicate.
    pub(crate) fn invariant(&self, budget: &Budget) -> Result<Vec<StateSet>, ExportError> {
        let (_, interpretation) = self.proof(budget)?;
        Ok(self.problem.sets(interpretation, budget)?)
    }

    /// The invariant as a `define-fun` for each predicate of the goal's Horn clauses.
    pub(crate) fn certificate(&self, budget: &Budget) -> Result<String, ExportError> {
        let (horn, interpretation) = self.proof(budget)?;
        Ok(smtlib::certificate(horn, &interpretation))
    }

    /// For `:clauses`, where the way that answered has no derivation: the clauses it worked on.
    pub(crate) fn clauses(&self, budget: &Budget) -> Result<String, ExportError> {
        let horn = match self.problem.formula() {
            Some(_) if !self.problem.is_horn() => {
                &crate::temporal::kripke::Safety::reachability(
                    self.problem.kripke(budget)?.0,
                    budget,
                )?
                .horn
            }
            _ => self.problem.horn(budget)?,
        };
        Ok(to_program(horn, "", budget).map_err(Halt::from)?.source.text.clone())
    }

    /// For `:model`, likewise: the invariant that it found, or where each subformula is true.
    pub(crate) fn facts(&self, budget: &Budget) -> Result<Vec<StateSet>, ExportError> {
        if self.found.is_some() && self.is_safe() {
            self.invariant(budget)
        } else {
            Ok(self.sets.clone())
        }
    }

    pub(super) fn proof(&self, budget: &Budget) -> Result<(&Horn, Interpretation), ExportError> {
        if !self.is_safe() {
            return Err(ExportError::NotProved);
        }
        let (problem, horn) = (&self.problem, self.problem.horn(budget)?);
        let own = match (&self.derivation, &self.knowledge) {
            (Some(derivation), _) => Some(problem.interpretation(derivation, budget)?.into()),
            (_, Some(knowledge)) => Some(problem.harmless_states(knowledge, budget)?.into()),
            _ => self.found.clone(),
        };
        if let Some(own) = own
            && is_valid(problem, &own, budget)?
        {
            return Ok((horn, spelled_out(own, horn)));
        }
        let other = problem.search_invariant(budget)?;
        if is_valid(problem, &other, budget)? {
            Ok((horn, spelled_out(other, horn)))
        } else {
            Err(Halt::from(NO_INVARIANT).into())
        }
    }
}

/// Each case of an invariant over Z also says that its real arguments are integers.
fn spelled_out(invariant: Invariant, horn: &Horn) -> Interpretation {
    if !invariant.is_integral {
        return invariant.formulas;
    }
    let with_sorts = |(formula, predicate): (&Formula, &Predicate)| {
        let reals = (0..).zip(&predicate.sorts).filter(|(_, sort)| **sort == Sort::Real);
        let whole = Formula::and(reals.map(|(var, _)| Formula::whole(var)));
        Formula::or(
            formula.operands(false).into_iter().map(|case| Formula::and([whole.clone(), case])),
        )
    };
    invariant.formulas.iter().zip(&horn.predicates).map(with_sorts).collect()
}

impl Problem {
    /// What a finished derivation says of each Horn predicate.
    fn interpretation(
        &self,
        derivation: &Derivation,
        budget: &Budget,
    ) -> Result<Interpretation, Halt> {
        let Some((_, ctl)) = self.formula() else { return self.model_of(derivation, budget) };
        // A reachable state lies in some definition, and in none of its facts.
        self.harmless_states(&Knowledge::of_derivation(derivation, &mut ctl.clone()), budget)
    }

    /// For each Horn predicate, the states in which its claim is known to be false.
    fn harmless_states(
        &self,
        knowledge: &Knowledge,
        budget: &Budget,
    ) -> Result<Interpretation, Halt> {
        let domain = self.kripke(budget)?.0.domain();
        let harmless = |((id, _), shape): &(_, _)| {
            let Some(known) = knowledge.of(*id, shape) else { return Ok(Formula::constant(false)) };
            let tidy = budget.attempt(TIDY_WORK, |budget| known.where_false(domain, budget))?;
            let untidy = known.falsehoods.iter().map(|no| {
                let outside = no.except.iter().map(|set| Formula::from(set).negated());
                Formula::and([Formula::from(&no.within)].into_iter().chain(outside))
            });
            Ok(tidy.map_or_else(
                || Formula::or(untidy),
                |sets| Formula::or(sets.iter().map(Formula::from)),
            ))
        };
        self.safety(budget)?.places.iter().map(harmless).collect()
    }

    /// A derivable atom is, for each definition of it, outside the constraint or among the facts.
    fn model_of(&self, derivation: &Derivation, budget: &Budget) -> Result<Interpretation, Halt> {
        let (model, specializer) =
            (derivation.bottom_up().ok_or(NO_INVARIANT)?, derivation.specializer());
        let mut parts: rustc_hash::FxHashMap<Functor, Vec<Formula>> = Default::default();
        for (index, definition) in specializer.definitions().iter().enumerate() {
            let Some(functor) =
                specializer.shape(index).and_then(|shape| shape.pattern().functor())
            else {
                continue;
            };
            let facts = model.facts_of(definition.predicate, Bound::Over);
            let facts = facts.map(|fact| Formula::from(&model.facts()[fact].constraint));
            let outside = Formula::from(&definition.constraint).negated();
            parts.entry(functor).or_default().push(Formula::or(facts.chain([outside])));
        }
        let renamed = &self.model.clauses(budget)?.functors;
        let functor = |(index, predicate): (usize, &Predicate)| {
            renamed
                .get(index)
                .copied()
                .unwrap_or_else(|| Functor::new(&predicate.name, predicate.sorts.len()))
        };
        let given = self.horn(budget)?;
        let split = self.model.horn().map(|horn| Split::of(horn, budget)).transpose()?.flatten();
        let functors = split
            .as_ref()
            .map_or(given, |split| &split.horn)
            .predicates
            .iter()
            .enumerate()
            .map(functor);
        let model = functors
            .map(|functor| Formula::and(parts.remove(&functor).unwrap_or_default()))
            .collect();
        Ok(match split {
            Some(split) => split.interpretation(&model),
            None => model,
        })
    }

    /// For a verdict whose own evidence does not speak of every Horn predicate.
    fn search_invariant(&self, budget: &Budget) -> Result<Invariant, Halt> {
        let options = Options { limits: budget.limits().clone(), ..self.options.clone() };
        let problem = Arc::new(Problem::new(&self.model, &self.goal, &options));
        let entries =
            OTHERS.iter().filter(|way| way.finds_invariants).map(|way| Entry::new(way, None));
        match race(&problem, entries.collect()).pop().map(|entry| entry.result) {
            Some(Ok(Finding::Safe(invariant))) => Ok(invariant),
            _ => Err(budget.limits().check().err().unwrap_or(NO_INVARIANT).into()),
        }
    }

    fn sets(&self, interpretation: Interpretation, budget: &Budget) -> Result<Vec<StateSet>, Halt> {
        let terms: Vec<Term> = match self.formula() {
            Some((_, ctl)) => {
                let places = &self.safety(budget)?.places;
                let has_stages = places.iter().any(|place| place.0 != places[0].0);
                let term = |((id, truth), shape): &(_, crate::language::program::Shape)| {
                    match has_stages {
                        true => Term::call("sat", [shape.general(), ctl.term(*id, !truth)]),
                        false => Term::call("invariant", [shape.general()]),
                    }
                };
                places.iter().map(term).collect()
            }
            None => {
                let vars = |count: usize| (0..count as Var).map(Term::Var).collect::<Vec<_>>();
                self.horn(budget)?
                    .predicates
                    .iter()
                    .map(|p| Term::call(&p.name, vars(p.sorts.len())))
                    .collect()
            }
        };
        let mut sets = Vec::new();
        for (term, formula) in terms.into_iter().zip(interpretation) {
            let cases = formula.operands(false).into_iter();
            let cases = cases.filter(|case| case.truth() != Some(false));
            sets.extend(cases.map(|condition| StateSet { term: term.clone(), condition }));
        }
        Ok(sets)
    }
}
