//! The public API: a program is loaded, and goals, queries and derivations come out as data.

mod answers;
mod clauses;
mod derivation;
mod error;
mod load;
mod outline;
mod report;
pub(crate) mod samples;
mod settings;
pub(crate) mod solve;
pub(crate) mod steering;
mod values;
pub(crate) mod when;

pub use answers::{Answer, Answers};
pub use clauses::{Clause, Definition, Literal};
pub use derivation::{Derivation, Step};
pub use error::Error;
pub(crate) use load::{read_file, read_stream};
pub use report::{Report, Trace};
pub use settings::Settings;
pub use values::{Constraint, Number, Relation, Term};
pub use when::InitialStates;

use crate::base::budget::Stop;
use crate::base::diagnostic::{Diagnostic, Severity};
use crate::base::source::Source;
use crate::check::{self, Goal, Model};
use crate::formats::smtlib;
use crate::language::program::{Halt, Program};
use crate::language::syntax;
use crate::method::specialize::Task;
use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;

/// A loaded program, with the settings for working on it. It prints nothing, and threads can
/// share it. The default session has no clauses.
#[derive(Clone)]
pub struct Session {
    /// They apply to the calls that follow.
    pub settings: Settings,
    pub(crate) model: Model,
    pub(crate) sources: Vec<Arc<Source>>,
    /// The files that `include` directives brought in.
    included: Vec<PathBuf>,
    /// Every file that was read. Unlike the name of a source, a path need not be UTF-8.
    pub(crate) paths: Vec<PathBuf>,
    warnings: Vec<Diagnostic>,
    /// Whether the program was read over Z without saying so itself.
    integers: bool,
}

/// What messages call a goal or a query that was given as a string.
fn argument(text: &str) -> Arc<Source> {
    Source::new("<goal>", text)
}

impl Session {
    /// What looks like a slip in the program.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// The program's properties, then `prop` and `safe` where it defines them.
    pub fn goals(&self) -> Vec<String> {
        self.model.goals().into_iter().map(|goal| goal.name).collect()
    }

    /// Decides a goal: a property's name, a predicate without arguments, or a CTL formula.
    /// A limit or an interruption is no error: the verdict is then unknown.
    ///
    /// ```
    /// # use kripq::{Session, Verdict};
    /// let session = Session::from_text(
    ///     "initial(s(0)).
    ///      t(s(X), s(X + 2)).
    ///      elem(s(X), big) :- X > 5.",
    /// )?;
    /// let report = session.check("ag(not(big))")?;
    /// assert_eq!(report.verdict(), Verdict::Fails);
    /// assert_eq!(report.trace().unwrap().states.last().unwrap().to_string(), "s(6)");
    /// # Ok::<(), kripq::Error>(())
    /// ```
    pub fn check(&self, goal: &str) -> Result<Report, Error> {
        self.decide(&self.goal(goal)?, None)
    }

    /// Begins to answer a query top-down.
    ///
    /// ```
    /// let session = kripq::Session::from_text("double(X, Y) :- Y = 2 * X.")?;
    /// let answer = session.query("double(X, 7)")?.next().unwrap()?;
    /// assert_eq!(answer.to_string(), "X = 7/2");
    /// assert_eq!(answer.get("X").unwrap().number().unwrap().to_fraction(), Some((7, 2)));
    /// # Ok::<(), kripq::Error>(())
    /// ```
    pub fn query(&self, query: &str) -> Result<Answers, Error> {
        self.query_source(&argument(query))
    }

    /// Begins the derivation of a goal, or of any query with its arguments partly known.
    ///
    /// ```
    /// # use kripq::{Phase, Session};
    /// let session = Session::from_text(
    ///     "append([], Ys, Ys).
    ///      append([X|Xs], Ys, [X|Zs]) :- append(Xs, Ys, Zs).",
    /// )?;
    /// let mut derivation = session.derive("append([a, b], Ys, Zs)")?;
    /// derivation.run(Phase::Specialize)?;
    /// assert_eq!(derivation.clauses()[0].to_string(), "append([a, b], Ys, [a, b|Ys]).");
    /// # Ok::<(), kripq::Error>(())
    /// ```
    pub fn derive(&self, goal: &str) -> Result<Derivation, Error> {
        self.derive_source(&argument(goal))
    }

    /// A safety goal as Horn clauses in SMT-LIB, which are satisfiable if the goal holds.
    pub fn horn_clauses(&self, goal: &str) -> Result<String, Error> {
        Ok(check::horn_text(&self.model, &self.goal(goal)?, &self.settings.budget())?)
    }

    /// The same after Phase 1, which has ended.
    pub(crate) fn specialized_horn_clauses(
        &self,
        derivation: &Derivation,
    ) -> Result<String, Error> {
        Ok(smtlib::write(&check::horn_after(&derivation.machine, &self.settings.budget())?))
    }

    pub(crate) fn goal(&self, text: &str) -> Result<Goal, Error> {
        Ok(self.model.goal(&argument(text))?)
    }

    pub(crate) fn program(&self) -> Result<&Arc<Program>, Error> {
        self.model.program(&self.settings.budget()).map_err(|halt| match halt {
            Halt::Stop(Stop::GaveUp(reason)) => Diagnostic::error(reason).into(),
            halt => halt.into(),
        })
    }

    fn options(&self) -> check::Options {
        check::Options {
            way: self.settings.way.map(check::Way::name),
            strategy: self.settings.strategy,
            jobs: self.settings.jobs,
            work: None,
            limits: self.settings.limits(),
            progress: self.settings.progress.clone(),
        }
    }

    /// As [`Session::check`], going on with a derivation of that goal if one has `begun`.
    pub(crate) fn decide(
        &self,
        goal: &Goal,
        begun: Option<crate::method::derivation::Derivation>,
    ) -> Result<Report, Error> {
        let outcome =
            check::check(&self.model, goal, &self.options(), begun).map_err(Halt::from)?;
        Ok(Report { goal: goal.clone(), outcome, settings: self.settings.clone() })
    }

    pub(crate) fn query_source(&self, source: &Arc<Source>) -> Result<Answers, Error> {
        Ok(Answers::new(syntax::query(self.program()?, source)?, self.settings.clone()))
    }

    pub(crate) fn derive_source(&self, source: &Arc<Source>) -> Result<Derivation, Error> {
        self.program()?;
        let (goal, task) = match self.model.goal(source) {
            Ok(goal) => {
                let budget = self.settings.budget();
                self.model.require_derivable(&goal, &budget)?;
                (Some(goal.clone()), self.model.task(&goal, &budget)?)
            }
            Err(errors) => (None, self.query_task(source, errors)?),
        };
        Derivation::new(source.text.trim(), goal, task, self.settings.clone())
    }

    /// The task for a text that is no goal, for the reasons in `errors`.
    fn query_task(&self, source: &Arc<Source>, errors: Vec<Diagnostic>) -> Result<Task, Error> {
        let syntax::Query { program, clause, warnings } = syntax::query(self.program()?, source)?;
        let mut calls = clause.body.iter().flat_map(|literal| literal.calls());
        if calls.all(|(atom, _)| atom.functor().is_some_and(|f| program.origin(f).is_some())) {
            return Ok(Task::query(program, &clause));
        }
        // Without variables, it was more likely meant as a goal.
        let as_error = |warning| Diagnostic { severity: Severity::Error, ..warning };
        let is_goal = clause.names.is_empty() || warnings.is_empty();
        Err(Error::Input(if is_goal {
            errors
        } else {
            warnings.into_iter().map(as_error).collect()
        }))
    }
}

impl fmt::Debug for Session {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Session")
            .field("files", &self.files().collect::<Vec<_>>())
            .finish_non_exhaustive()
    }
}
