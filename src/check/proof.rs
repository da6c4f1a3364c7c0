//! The proof of a safety goal that holds: an inductive invariant, checked before it is shown.

use super::export::ExportError;
use super::facts::knowledge;
use super::model::Clauses;
use super::options::Options;
use super::outcome::Outcome;
use super::path::Place;
use super::problem::{Asked, Problem};
use super::prune::pruned;
use super::solve::solve_horn;
use super::verdict::Verdict;
use crate::arith::linear::Var;
use crate::base::budget::{Budget, Stop};
use crate::formats::smtlib;
use crate::horn::{Answer, Horn, Interpretation, Predicate, validate};
use crate::language::program::{Functor, Halt, Term};
use crate::logic::Formula;
use crate::method::bottomup::Bound;
use crate::method::derivation::Derivation;
use crate::temporal::evidence::Knowledge;
use crate::temporal::kripke::StateSet;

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
        Ok(pruned(&self.problem.sets(interpretation, budget)?, budget))
    }

    /// The invariant as a `define-fun` for each predicate of the goal's Horn clauses.
    pub(crate) fn certificate(&self, budget: &Budget) -> Result<String, ExportError> {
        if let (Asked::Sorted(system), Some(model)) = (&self.problem.asked, &self.sorted) {
            return smtlib::sorted_certificate(system, model, budget).map_err(ExportError::Stopped);
        }
        let (horn, interpretation) = self.proof(budget)?;
        Ok(smtlib::certificate(horn, &interpretation))
    }

    /// The model of clauses over other sorts than numbers, which no set of states can say.
    pub(crate) fn sorted_model(&self, budget: &Budget) -> Result<Option<String>, Halt> {
        match (&self.problem.asked, &self.sorted) {
            (Asked::Sorted(system), Some(model)) => Ok(Some(model.text(system, budget)?)),
            _ => Ok(None),
        }
    }

    /// For `:model`, where the way has no derivation: the invariant that it found, or where each subformula is true.
    pub(crate) fn facts(&self, budget: &Budget) -> Result<Vec<StateSet>, ExportError> {
        if self.found.is_some() && self.is_safe() {
            self.invariant(budget)
        } else {
            Ok(pruned(&self.sets, budget))
        }
    }

    pub(super) fn proof(&self, budget: &Budget) -> Result<(&Horn, Interpretation), ExportError> {
        if !self.is_safe() {
            return Err(ExportError::NotProved);
        }
        let (problem, horn) = (&self.problem, self.problem.horn(budget)?);
        let own = match (&self.found, &self.derivation, &self.knowledge) {
            (Some(found), ..) => return Ok((horn, found.clone())),
            (_, Some(derivation), _) => Some(problem.interpretation(derivation, budget)?),
            (.., Some(knowledge)) => Some(problem.harmless_states(knowledge, budget)?),
            _ => None,
        };
        match own {
            Some(own) if validate(horn, &own, budget).map_err(Halt::from)? => Ok((horn, own)),
            _ => Ok((horn, problem.search_invariant(budget)?)),
        }
    }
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
        self.harmless_states(&knowledge(derivation, &mut ctl.clone()), budget)
    }

    /// For each Horn predicate, the states in which its claim is known to be false.
    fn harmless_states(
        &self,
        knowledge: &Knowledge,
        budget: &Budget,
    ) -> Result<Interpretation, Halt> {
        let domain = self.temporal()?.program.domain();
        let mut ctl = self.temporal()?.ctl.clone();
        let harmless = |Place { formula, shape }: &Place| {
            let Some(known) = knowledge.of(ctl.intern(formula), shape) else {
                return Ok(Formula::constant(false));
            };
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
        self.numeric(budget)?.places.iter().flatten().map(harmless).collect()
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
        let Clauses { functors: renamed, split, .. } = self.model.clauses(budget)?;
        let functor = |(index, predicate): (usize, &Predicate)| {
            renamed
                .get(index)
                .copied()
                .unwrap_or_else(|| Functor::new(&predicate.name, predicate.sorts.len()))
        };
        let horn = split.as_ref().map_or_else(|| self.horn(budget), |split| Ok(&split.question))?;
        let functors = horn.predicates.iter().enumerate().map(functor);
        let model =
            functors.map(|functor| Formula::and(parts.remove(&functor).unwrap_or_default()));
        match split
            .iter()
            .try_fold(Answer::Safe(model.collect()), |answer, split| split.back(answer, budget))?
        {
            Answer::Safe(model) => Ok(model),
            Answer::Unsafe(_) => Err(NO_INVARIANT.into()),
        }
    }

    /// For a verdict whose own evidence does not speak of every Horn predicate.
    fn search_invariant(&self, budget: &Budget) -> Result<Interpretation, Halt> {
        let options =
            Options { way: None, limits: budget.limits().clone(), ..self.options.clone() };
        match solve_horn(self.horn(budget)?.clone(), &options).map(|solved| solved.answer) {
            Ok(Answer::Safe(model)) => Ok(model),
            _ => Err(budget.limits().check().err().unwrap_or(NO_INVARIANT).into()),
        }
    }

    fn sets(&self, interpretation: Interpretation, budget: &Budget) -> Result<Vec<StateSet>, Halt> {
        let terms: Vec<Term> = match &self.numeric(budget)?.places {
            Some(places) => {
                let mut ctl = self.temporal()?.ctl.clone();
                let ids: Vec<_> = places.iter().map(|place| ctl.intern(&place.formula)).collect();
                let has_stages = ids.iter().any(|id| *id != ids[0]);
                let term = |(place, id): (&Place, &_)| match has_stages {
                    true => Term::call("sat", [place.shape.general(), ctl.term(*id, false)]),
                    false => Term::call("invariant", [place.shape.general()]),
                };
                places.iter().zip(&ids).map(term).collect()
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
