//! What is asked of a model, and how a user names it.

use super::model::Model;
use crate::base::budget::Budget;
use crate::base::diagnostic::{Diagnostic, nearest};
use crate::base::source::{Source, Span};
use crate::language::program::{Functor, Halt, Origin, Program, Symbol, Term};
use crate::language::syntax::{self, Property};
use crate::method::specialize::Task;
use crate::temporal::Temporal;
use crate::temporal::kripke::Ctl;
use std::sync::Arc;

#[derive(Clone)]
pub(crate) struct Goal {
    /// As the user wrote it.
    pub(crate) name: String,
    kind: Kind,
    /// Whether it is a `query` of Z3, to which Z3 says `sat` if it can be derived.
    is_query: bool,
    /// Where its text implies clauses, as `state/2` does: the program that it was read for, and the
    /// model that has them too.
    own: Option<(Arc<Program>, Model)>,
}

impl PartialEq for Goal {
    fn eq(&self, other: &Goal) -> bool {
        (&self.name, &self.kind) == (&other.name, &other.kind)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Kind {
    Formula(Term),
    Predicate(Symbol),
    /// No clause with the head `false` has a solution.
    Safe,
    /// The same, for the clauses that one command of a script asks about.
    Request(usize),
}

#[derive(Debug, thiserror::Error)]
enum GoalError {
    #[error("unknown goal `{0}`")]
    Unknown(String),
    #[error("`{0}` has arguments, so it is a query and not a goal")]
    HasArguments(Functor),
}

impl Model {
    /// What is checked when no goal is given: the properties, then `prop` and `safe`.
    pub(crate) fn goals(&self) -> Vec<Goal> {
        if let Some(script) = self.script().filter(|script| script.requests.len() > 1) {
            return (0..script.requests.len()).map(|at| self.goal_of_request(at)).collect();
        }
        let is_free = |name: &&str| self.properties().iter().all(|p| p.name.name() != *name);
        let usual =
            ["prop", "safe"].into_iter().filter(is_free).filter_map(|name| self.named(name));
        self.properties().iter().map(Goal::of_property).chain(usual).collect()
    }

    pub(crate) fn goal_of_request(&self, at: usize) -> Goal {
        let request = self.script().and_then(|script| script.requests.get(at));
        request.map_or_else(Goal::safe, |request| Goal {
            name: request.name.clone(),
            kind: Kind::Request(at),
            own: None,
            is_query: request.is_query,
        })
    }

    fn named(&self, name: &str) -> Option<Goal> {
        let requests = self.script().map_or(&[][..], |script| &script.requests);
        if let Some(at) = requests.iter().position(|request| request.name == name) {
            return Some(self.goal_of_request(at));
        }
        if let Some(property) = self.properties().iter().find(|p| p.name.name() == name) {
            return Some(Goal::of_property(property));
        }
        let kind = match self.written() {
            None if name == "safe" => Kind::Safe,
            Some(program) if name == "safe" && program.defines("false", 0) => Kind::Safe,
            Some(program) if name != "false" && program.defines(name, 0) => {
                Kind::Predicate(Symbol::new(name))
            }
            _ => return None,
        };
        Some(Goal {
            name: name.into(),
            kind,
            own: None,
            is_query: requests.iter().any(|request| request.is_query),
        })
    }

    /// Reads a property's name, a predicate without arguments, or a formula.
    pub(crate) fn goal(&self, source: &Arc<Source>) -> Result<Goal, Vec<Diagnostic>> {
        let name = source.text.trim().trim_end_matches('.').trim_end().to_string();
        // A property's name need not be a term: it may have spaces, or come from another format.
        let mut properties = self.properties().iter();
        if let Some(named) =
            properties.find(|p| [source.text.as_str(), &name].contains(&p.name.name()))
        {
            return Ok(Goal::of_property(named));
        }
        let (term, _) = syntax::term(source)?;
        if let Some(goal) = self.named(term.parts().0).filter(|_| term.args().is_empty()) {
            return Ok(Goal { name, ..goal });
        }
        let is_model = |program: &&Arc<Program>| {
            [("initial", 1), ("t", 2), ("elem", 2)].iter().any(|p| program.defines(p.0, p.1))
        };
        match self.written().filter(is_model).map(|program| syntax::goal(program, source)) {
            Some(Ok((program, formula))) => {
                let given = self.written().filter(|given| !Arc::ptr_eq(given, &program));
                let own = given.map(|given| (given.clone(), self.with_program(program)));
                Ok(Goal { name, kind: Kind::Formula(formula), own, is_query: false })
            }
            Some(Err(errors)) if !term.args().is_empty() && self.defined(&term).is_none() => {
                Err(errors)
            }
            _ => Err(vec![self.no_goal(&term, &name, source)]),
        }
    }

    /// The user's predicate that a term would call, or one with the same name.
    fn defined(&self, term: &Term) -> Option<Functor> {
        let own = self.written()?.clauses().iter().filter(|clause| clause.origin == Origin::User);
        own.filter_map(|clause| clause.head.functor()).find(|f| f.symbol.name() == term.parts().0)
    }

    fn no_goal(&self, term: &Term, name: &str, source: &Arc<Source>) -> Diagnostic {
        let span = Span::new(source, 0..source.text.trim_end().len());
        if let Some(functor) = self.defined(term) {
            return Diagnostic::error(GoalError::HasArguments(functor))
                .at(&span, "a goal is a property, a formula, or a predicate without arguments");
        }
        let goals = self.goals();
        let heads =
            self.written().into_iter().flat_map(|program| program.clauses()).map(|c| &c.head);
        let others = heads.filter_map(|head| match head.parts() {
            ("elem", [_, Term::Atom(name)]) => Some(name.name()),
            (name, []) if !name.starts_with('$') => Some(name),
            _ => None,
        });
        let names = || goals.iter().map(|goal| goal.name.as_str());
        let help = match nearest(name, names().chain(others)) {
            Some(near) => format!("did you mean `{near}`?"),
            None if goals.is_empty() => "the file defines no property/2, `prop` or `safe`".into(),
            None => format!("the goals are {}", names().take(12).collect::<Vec<_>>().join(", ")),
        };
        Diagnostic::error(GoalError::Unknown(name.chars().take(60).collect()))
            .at(&span, "no property, predicate or elementary property has this name")
            .help(help)
    }

    /// Refuses a goal that the two phases would decide by another meaning than it has.
    pub(crate) fn require_derivable(&self, goal: &Goal, budget: &Budget) -> Result<(), Diagnostic> {
        let Some(task) = self.written().and_then(|_| self.task(goal, budget).ok()) else {
            return Ok(());
        };
        let Some(formula) = task.ctl_formula() else { return Ok(()) };
        let ctl = Ctl::of(&task.program, &formula);
        Temporal::of(task.program, ctl).require_prelude().map_err(|stop| {
            Diagnostic::error(format!("the paper's method declines `{}`: {stop}", goal.name)).help(
                "`check` decides it by other ways, and `:clauses` then shows what they worked on",
            )
        })
    }

    /// What Phase 1 starts from.
    pub(crate) fn task(&self, goal: &Goal, budget: &Budget) -> Result<Task, Halt> {
        Ok(goal.task(self.resolve(goal).0.program(budget)?.clone()))
    }

    /// The model that the goal is checked on, and the goal as one of that model.
    pub(super) fn resolve(&self, goal: &Goal) -> (Model, Goal) {
        if let Kind::Request(at) = goal.kind {
            return (self.of_request(at), Goal { kind: Kind::Safe, ..goal.clone() });
        }
        let is_given = |program| self.written().is_some_and(|own| Arc::ptr_eq(own, program));
        let own = goal.own.as_ref().filter(|(given, _)| is_given(given));
        (own.map_or(self, |(_, model)| model).clone(), Goal { own: None, ..goal.clone() })
    }
}

impl Goal {
    pub(super) fn safe() -> Goal {
        Goal { name: "safe".into(), kind: Kind::Safe, own: None, is_query: false }
    }

    fn of_property(property: &Property) -> Goal {
        Goal {
            name: property.name.name().into(),
            kind: Kind::Formula(property.formula.clone()),
            own: None,
            is_query: false,
        }
    }

    pub(super) fn task(&self, program: Arc<Program>) -> Task {
        match &self.kind {
            Kind::Formula(formula) => Task::formula(program, formula),
            Kind::Predicate(symbol) => Task::predicate(program, *symbol),
            Kind::Safe | Kind::Request(_) => Task::safe(program),
        }
    }

    /// For a goal on Horn clauses: what Z3 would say, if the goal has this truth.
    pub(crate) fn solver_word(&self, truth: bool) -> Option<&'static str> {
        let word = if truth == self.is_query { "unsat" } else { "sat" };
        matches!(self.kind, Kind::Safe | Kind::Request(_)).then_some(word)
    }
}
