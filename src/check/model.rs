//! What is checked: a program or a system of Horn clauses.

use crate::base::budget::{Budget, Stop};
use crate::formats::smtlib::{self, Script};
use crate::horn::{CONTROL, Horn, to_program};
use crate::language::program::{Functor, Halt, Program};
use crate::language::query::Successors;
use crate::language::syntax::{Loaded, Property};
use crate::pipeline::{Question, Transformed};
use crate::theories::System;
use std::sync::{Arc, OnceLock};

pub(super) const NO_PROGRAM: Stop = Stop::GaveUp(
    "clauses with arrays, data types or products can be checked and listed, but not run or specialized",
);

/// Clones share everything, the transitions that have been solved too.
#[derive(Clone)]
pub(crate) struct Model(Arc<Parts>);

struct Parts {
    input: Input,
    properties: Vec<Property>,
    /// If the input was in SMT-LIB: what it asks.
    script: Option<Script>,
    /// Horn input as a program.
    translation: OnceLock<Clauses>,
}

pub(super) enum Input {
    Program(Clauses),
    /// With the name that its translation has in messages.
    Horn(Arc<Horn>, String),
    /// Horn clauses over other sorts than numbers.
    Sorted(Arc<System>),
}

pub(super) struct Clauses {
    pub(super) program: Arc<Program>,
    pub(super) successors: Arc<Successors>,
    /// For Horn input: its split by control arguments, if it has any.
    pub(super) split: Option<Transformed<Horn>>,
    /// For Horn input: the name of each predicate after that.
    pub(super) functors: Vec<Functor>,
}

impl Input {
    fn of(clauses: smtlib::Clauses, name: &str) -> Input {
        match clauses {
            smtlib::Clauses::Numeric(horn) => Input::Horn(horn, name.into()),
            smtlib::Clauses::Sorted(system) => Input::Sorted(system),
        }
    }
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

    pub(crate) fn of_script(script: Script, name: &str) -> Model {
        let (input, translation) = (Input::of(script.clauses(None), name), OnceLock::new());
        Model(Arc::new(Parts { input, properties: Vec::new(), script: Some(script), translation }))
    }

    /// The clauses that one `check-sat` or `query` of its script asks about.
    pub(super) fn of_request(&self, request: usize) -> Model {
        let name = if let Input::Horn(_, name) = self.input() { name.as_str() } else { "" };
        let input = self.script().map(|script| Input::of(script.clauses(Some(request)), name));
        input.map_or_else(|| self.clone(), |input| Model::new(input, Vec::new()))
    }

    fn new(input: Input, properties: Vec<Property>) -> Model {
        Model(Arc::new(Parts { input, properties, script: None, translation: OnceLock::new() }))
    }

    /// The same goals on another program.
    pub(super) fn with_program(&self, program: Arc<Program>) -> Model {
        Model::new(Input::Program(Clauses::new(program)), self.0.properties.clone())
    }

    pub(crate) fn script(&self) -> Option<&Script> {
        self.0.script.as_ref()
    }

    /// How many clauses the input has, if it was in SMT-LIB.
    pub(crate) fn horn_size(&self) -> Option<usize> {
        match self.input() {
            Input::Program(_) => None,
            Input::Horn(horn, _) => Some(horn.clauses.len()),
            Input::Sorted(system) => Some(system.clauses.len()),
        }
    }

    /// The input as a person reads it, if it has no form as a program.
    pub(crate) fn sorted_text(&self, budget: &Budget) -> Result<Option<String>, Halt> {
        let Input::Sorted(system) = self.input() else { return Ok(None) };
        system.text(budget).map(Some)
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
            (Input::Sorted(_), None) => return Err(NO_PROGRAM.into()),
        };
        let split = (CONTROL.apply)(horn, budget)?;
        let made = to_program(split.as_ref().map_or(horn, |split| &split.question), name, budget)?;
        let clauses =
            Clauses { functors: made.functors, split, ..Clauses::new(Arc::new(made.program)) };
        Ok(self.0.translation.get_or_init(|| clauses))
    }

    pub(super) fn properties(&self) -> &[Property] {
        &self.0.properties
    }
}
