//! What a front end shows of a session, or picks where the user names nothing.

use super::Session;
use crate::base::diagnostic::Diagnostic;
use crate::check::{Goal, is_safety};
use crate::language::program::{Clause, Functor, Origin, Term};
use crate::language::rules::Names;
use std::path::Path;

/// `prop` comes before the other goals, which keep their order.
fn by_precedence(goals: &[Goal]) -> impl Iterator<Item = &Goal> {
    goals.iter().filter(|goal| goal.name == "prop").chain(goals)
}

impl Session {
    /// The goals to check when none is named.
    pub(crate) fn all_goals(&self) -> Result<Vec<Goal>, Diagnostic> {
        let goals = self.model.goals();
        match self.files().next() {
            _ if !goals.is_empty() => Ok(goals),
            None => Err(Diagnostic::error("no program is loaded")
                .help("try `:load bakery.clp`, or see `:samples`")),
            Some(file) => Err(Diagnostic::error(format!("`{}` has no goal", file.display()))
                .help("name one, or define `property/2`, `prop` or `false :- Body`")),
        }
    }

    /// The goal to specialize when none is named.
    pub(crate) fn main_goal(&self) -> Result<String, Diagnostic> {
        Ok(by_precedence(&self.all_goals()?)
            .map(|goal| goal.name.clone())
            .next()
            .unwrap_or_default())
    }

    /// The one of `goals` that exported Horn clauses, and a certificate, speak of.
    pub(crate) fn safety_goal<'a>(&self, goals: &'a [Goal]) -> Option<&'a Goal> {
        by_precedence(goals).find(|goal| goals.len() == 1 || is_safety(&self.model, goal))
    }

    /// The clauses that the user wrote, or that stand for the user's Horn clauses.
    pub(crate) fn own_clauses(&self) -> impl Iterator<Item = &Clause> {
        // To the engines, the library's clauses are the user's too.
        let is_loaded = |file: &str| self.files().any(|own| own == Path::new(file));
        let is_own = move |clause: &&Clause| {
            self.model.script().is_some()
                || clause.origin == Origin::User && is_loaded(clause.span.file())
        };
        self.program()
            .into_iter()
            .flat_map(|program| program.clauses())
            .map(|c| &**c)
            .filter(is_own)
    }

    pub(crate) fn clause_count(&self) -> usize {
        self.model.horn_size().unwrap_or_else(|| self.own_clauses().count())
    }

    /// Those of [`Session::own_clauses`], in the order of their first clauses.
    pub(crate) fn predicates(&self) -> Vec<Functor> {
        let mut seen = rustc_hash::FxHashSet::default();
        let heads = self.own_clauses().filter_map(|clause| clause.head.functor());
        heads.filter(|functor| seen.insert(*functor)).collect()
    }

    /// The names that `elem/2` defines.
    pub(crate) fn elementary_names(&self) -> impl Iterator<Item = &str> {
        self.own_clauses().filter_map(|clause| match clause.head.parts() {
            ("elem", [_, name @ (Term::Atom(_) | Term::Compound(_))]) => Some(name.parts().0),
            _ => None,
        })
    }

    /// The user's names for variables.
    pub(crate) fn names(&self) -> Names {
        self.program().map(|program| Names::new(program)).unwrap_or_default()
    }
}
