//! What is checked: a program or a system of Horn clauses, and its goals.

use crate::base::budget::Budget;
use crate::base::diagnostic::{Diagnostic, nearest};
use crate::base::source::{Source, Span};
use crate::horn::{CONTROL, Horn, to_program};
use crate::language::program::{Functor, Halt, Origin, Program, Symbol, Term};
use crate::language::query::Successors;
use crate::language::syntax::{self, Loaded, Property};
use crate::method::specialize::Task;
use crate::pipeline::Transformed;
use std::sync::{Arc, OnceLock};

/// Clones share everything, the transitions that have been solved too.
#[derive(Clone)]
pub(crate) struct Model(Arc<Parts>);

struct Parts {
    input: Input,
    properties: Vec<Property>,
    /// Horn input as a program.
    translation: OnceLock<Clauses>,
}

pub(super) enum Input {
    Program(Clauses),
    /// With the name that its translation has in messages.
    Horn(Arc<Horn>, String),
}

pub(super) struct Clauses {
    pub(super) program: Arc<Program>,
    pub(super) successors: Arc<Successors>,
    /// For Horn input: its split by control arguments, if it has any.
    pub(super) split: Option<Transformed<Horn>>,
    /// For Horn input: the name of each predicate after that.
    pub(super) functors: Vec<Functor>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Goal {
    /// As the user wrote it.
    pub(crate) name: String,
    kind: Kind,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Kind {
    Formula(Term),
    Predicate(Symbol),
    /// No clause with the head `false` has a solution.
    Safe,
}

#[derive(Debug, thiserror::Error)]
enum GoalError {
    #[error("unknown goal `{0}`")]
    Unknown(String),
    #[error("`{0}` has arguments, so it is a query and not a goal")]
    HasArguments(Functor),
}

impl Clauses {
    fn new(program: Arc<Program>) -> Clauses {
        Clauses {
            successors: Arc::new(Successors::new(program.clone())),
            program,
            functors: Vec::new(),
            split: None,
        }
    }
}

impl Model {
    pub(crate) fn of_program(loaded: &Loaded) -> Model {
        Model::new(Input::Program(Clauses::new(loaded.program.clone())), loaded.properties.clone())
    }

    /// Its clauses as a program are named `name` in messages.
    pub(crate) fn of_horn(horn: impl Into<Arc<Horn>>, name: &str) -> Model {
        Model::new(Input::Horn(horn.into(), name.into()), Vec::new())
    }

    fn new(input: Input, properties: Vec<Property>) -> Model {
        Model(Arc::new(Parts { input, properties, translation: OnceLock::new() }))
    }

    /// The same goals on another program.
    pub(super) fn with_program(&self, program: Arc<Program>) -> Model {
        Model::new(Input::Program(Clauses::new(program)), self.0.properties.clone())
    }

    /// The input, if it was in SMT-LIB.
    pub(crate) fn horn(&self) -> Option<&Horn> {
        if let Input::Horn(horn, _) = &self.0.input { Some(horn) } else { None }
    }

    /// The input, if it was a program.
    pub(super) fn written(&self) -> Option<&Arc<Program>> {
        if let Input::Program(clauses) = &self.0.input { Some(&clauses.program) } else { None }
    }

    pub(super) fn input(&self) -> &Input {
        &self.0.input
    }

    /// Horn input is translated when this is first asked for.
    pub(crate) fn program(&self, budget: &Budget) -> Result<&Arc<Program>, Halt> {
        Ok(&self.clauses(budget)?.program)
    }

    pub(super) fn clauses(&self, budget: &Budget) -> Result<&Clauses, Halt> {
        let (horn, name) = match (&self.0.input, self.0.translation.get()) {
            (Input::Program(clauses), _) | (_, Some(clauses)) => return Ok(clauses),
            (Input::Horn(horn, name), None) => (horn, name),
        };
        let split = (CONTROL.apply)(horn, budget)?;
        let made = to_program(split.as_ref().map_or(horn, |split| &split.question), name, budget)?;
        let clauses =
            Clauses { functors: made.functors, split, ..Clauses::new(Arc::new(made.program)) };
        Ok(self.0.translation.get_or_init(|| clauses))
    }

    /// What is checked when no goal is given: the properties, then `prop` and `safe`.
    pub(crate) fn goals(&self) -> Vec<Goal> {
        let is_free = |name: &&str| self.0.properties.iter().all(|p| p.name.name() != *name);
        let usual =
            ["prop", "safe"].into_iter().filter(is_free).filter_map(|name| self.named(name));
        self.0.properties.iter().map(Goal::of_property).chain(usual).collect()
    }

    fn named(&self, name: &str) -> Option<Goal> {
        if let Some(property) = self.0.properties.iter().find(|p| p.name.name() == name) {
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
        Some(Goal { name: name.into(), kind })
    }

    /// Reads a property's name, a predicate without arguments, or a formula.
    pub(crate) fn goal(&self, source: &Arc<Source>) -> Result<Goal, Vec<Diagnostic>> {
        let name = source.text.trim().trim_end_matches('.').trim_end().to_string();
        // A property's name need not be a term: it may have spaces, or come from another format.
        let mut properties = self.0.properties.iter();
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
        match self.written().filter(is_model).map(|program| syntax::formula(program, source)) {
            Some(Ok(formula)) => Ok(Goal { name, kind: Kind::Formula(formula) }),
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

    /// What Phase 1 starts from.
    pub(crate) fn task(&self, goal: &Goal, budget: &Budget) -> Result<Task, Halt> {
        Ok(goal.task(self.program(budget)?.clone()))
    }
}

impl Goal {
    pub(super) fn safe() -> Goal {
        Goal { name: "safe".into(), kind: Kind::Safe }
    }

    fn of_property(property: &Property) -> Goal {
        Goal { name: property.name.name().into(), kind: Kind::Formula(property.formula.clone()) }
    }

    pub(super) fn task(&self, program: Arc<Program>) -> Task {
        match &self.kind {
            Kind::Formula(formula) => Task::formula(program, formula),
            Kind::Predicate(symbol) => Task::predicate(program, *symbol),
            Kind::Safe => Task::safe(program),
        }
    }

    /// Whether other solvers would say `sat` where it holds.
    pub(crate) fn is_horn(&self) -> bool {
        self.kind == Kind::Safe
    }
}
