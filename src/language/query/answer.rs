//! One answer to a query, and its text.

use crate::arith::linear::{Constraint, Polyhedron, Var};
use crate::language::program::{Arith, Comparison, Symbol, Term, listing, print};
use std::fmt;

/// The highest priority of an operand of `=`.
const OPERAND: u32 = 699;

/// Values for which a query holds. It prints as a goal with just those solutions.
#[derive(Clone, Debug)]
pub(crate) struct Answer {
    /// The query's variables that stay unbound: they are the variables `0..` of the other fields.
    /// Any later variable is existential.
    pub(crate) names: Vec<Symbol>,
    /// The query's other variables, with their values.
    pub(crate) bindings: Vec<(Symbol, Term)>,
    /// Minimized.
    pub(crate) constraint: Polyhedron,
    /// Equations that must not hold.
    pub(crate) denied: Vec<Constraint>,
    /// Comparisons that are not linear. The answer holds only where they do, which may be nowhere.
    pub(crate) waiting: Vec<(Arith, Comparison, Arith)>,
}

impl Answer {
    /// An existential variable is `_A`, ..., `_Z`, `_A1`, ...
    pub(crate) fn name(&self, var: Var) -> String {
        let Some(index) = (var as usize).checked_sub(self.names.len()) else {
            return self.names[var as usize].name().into();
        };
        let letter = char::from(b'A' + (index % 26) as u8);
        if index < 26 { format!("_{letter}") } else { format!("_{letter}{}", index / 26) }
    }

    pub(crate) fn waiting_texts(&self) -> impl Iterator<Item = String> {
        let name = |var| self.name(var);
        self.waiting.iter().map(move |(a, how, b)| listing::comparison((a, *how, b), true, &name))
    }

    /// The text of each binding and each constraint.
    pub(crate) fn conjuncts(&self) -> Vec<String> {
        let name = &|var| self.name(var);
        let bindings = self.bindings.iter().map(|(bound, value)| match value {
            Term::Var(var) => format!("{} = {}", name(*var), bound.name()),
            _ => format!("{} = {}", bound.name(), print::plain(value, OPERAND, name)),
        });
        let denied = self.denied.iter().map(|equation| print::constraint(equation, name));
        bindings
            .chain(print::conjunction(self.constraint.constraints(), name))
            .chain(denied.map(|equation| equation.replace(" = ", " =\\= ")))
            .chain(self.waiting_texts())
            .collect()
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let conjuncts = self.conjuncts();
        f.write_str(&if conjuncts.is_empty() { "true".into() } else { conjuncts.join(", ") })
    }
}
