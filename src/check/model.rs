//! What is checked: a program or a system of Horn clauses.

use crate::base::budget::Budget;
use crate::horn::{CONTROL, Horn, to_program};
use crate::language::program::{Functor, Halt, Program};
use crate::language::query::Successors;
use crate::language::syntax::{Loaded, Property};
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

    pub(super) fn properties(&self) -> &[Property] {
        &self.0.properties
    }
}
