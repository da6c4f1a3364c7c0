//! Warns of models that load, but probably do not say what was meant.
//!
//! Every run pays for this, so it looks at the text first and solves little.

mod dead;
mod patterns;
#[cfg(test)]
mod tests;

use crate::base::budget::Budget;
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;
use crate::language::program::Functor;
use crate::language::syntax::limits::ALIKE;
use crate::language::syntax::{Loaded, add_count};
use std::mem::discriminant;

#[derive(Clone)]
enum Lint {
    /// A state has one arity here, and another in most clauses.
    Arity { odd: (Functor, Span), usual: (Functor, Span) },
    /// A transition needs a value that no clause produces; with the nearest that one does.
    Unproduced { clause: Span, value: Functor, near: Option<&'static str> },
    /// The body of a transition has no solution.
    Unsatisfiable(Span),
    /// With the first clause of `initial/1`, if it has one.
    NoInitialState(Option<Span>),
}

/// The warnings about a model, besides those of reading it. What the budget does not allow to be
/// checked gets none.
pub(crate) fn warnings(loaded: &Loaded, budget: &Budget) -> Vec<Diagnostic> {
    let program = &loaded.program;
    let parts = [("initial", 1), ("t", 2), ("elem", 2)];
    let defined = parts.iter().filter(|(name, arity)| program.defines(name, *arity)).count();
    if defined < 2 && loaded.properties.is_empty() {
        return Vec::new();
    }
    let mut lints = dead::clauses(program, budget);
    let arities = patterns::arities(program);
    // Either of those would only be said again, in other words.
    if arities.is_empty() && !matches!(lints.first(), Some(Lint::NoInitialState(_))) {
        lints.extend(patterns::unproduced(program));
    }
    lints.extend(arities);
    let alike = lints.chunk_by(|a, b| discriminant(a) == discriminant(b));
    alike.flat_map(first_few).collect()
}

fn first_few(alike: &[Lint]) -> Vec<Diagnostic> {
    let mut shown: Vec<Diagnostic> =
        alike.iter().take(ALIKE).cloned().map(Diagnostic::from).collect();
    if let Some(last) = shown.last_mut().filter(|_| alike.len() > ALIKE) {
        add_count(last, alike.len() - ALIKE);
    }
    shown
}

impl From<Lint> for Diagnostic {
    fn from(lint: Lint) -> Diagnostic {
        let never = || Diagnostic::warning("this transition can never fire");
        match lint {
            Lint::Arity { odd: (odd, here), usual: (usual, there) } => {
                Diagnostic::warning(format!("a state is `{odd}` here, but `{usual}` elsewhere"))
                    .at(&here, format!("this clause has `{odd}`"))
                    .at(&there, format!("this one has `{usual}`"))
                    .help("terms with different numbers of arguments never match")
            }
            Lint::Unproduced { clause, value, near } => {
                let shown =
                    if value.arity == 0 { value.symbol.name().into() } else { value.to_string() };
                let remark = format!("no initial state and no successor has `{shown}` there");
                let help = near.map(|near| format!("did you mean `{near}`?"));
                Diagnostic { help, ..never().at(&clause, remark) }
            }
            Lint::Unsatisfiable(clause) => never().at(&clause, "its body has no solution"),
            Lint::NoInitialState(clause) => {
                let warning =
                    Diagnostic::warning("there is no initial state, so every property holds");
                match clause {
                    Some(clause) => warning.at(&clause, "this has no solution"),
                    None => warning.help("add a clause for `initial/1`"),
                }
            }
        }
    }
}
