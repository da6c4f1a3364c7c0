//! Formulas in kripq's own syntax.

use super::print::{self, Namer};
use crate::arith::linear::{Constraint, Form, Relation};
use crate::arith::number::Int;
use crate::base::stack::deep;
use crate::logic::{Formula, Node};

/// Written out, shared subformulas can be exponentially long. Past this many bytes, `...`.
const MAX_LENGTH: usize = 1 << 16;

impl Formula {
    /// `X >= 0, (Y = 0 ; Y > X)`, with negations moved into the atoms. Divisibility, which the
    /// language lacks, is written as in Prolog: `X mod 2 =:= 1`.
    pub(crate) fn display(&self, name: Namer) -> String {
        let mut printer = Printer { text: String::new(), name };
        printer.formula(self, true, false);
        printer.text
    }
}

struct Printer<'a> {
    text: String,
    name: Namer<'a>,
}

impl Printer<'_> {
    /// Writes that `formula` has the given truth.
    fn formula(&mut self, formula: &Formula, truth: bool, is_conjunct: bool) {
        if let Some(constant) = formula.truth() {
            return self.text += if constant == truth { "true" } else { "false" };
        }
        let is_and = match formula.node() {
            Node::Atom(atom) => return self.text += &literal(atom, truth, self.name),
            Node::Divides(by, form) => return self.text += &congruence(by, form, truth, self.name),
            Node::Not(inner) => return self.formula(inner, !truth, is_conjunct),
            Node::And(_) => truth,
            Node::Or(_) => !truth,
        };
        let is_bracketed = is_conjunct && !is_and;
        self.text.extend(is_bracketed.then_some('('));
        for (index, part) in formula.parts().iter().enumerate() {
            if index > 0 {
                self.text += if is_and { ", " } else { " ; " };
            }
            if self.text.len() > MAX_LENGTH {
                self.text += "...";
                break;
            }
            deep(|| self.formula(part, truth, is_and));
        }
        self.text.extend(is_bracketed.then_some(')'));
    }
}

/// That the atom has the given truth.
pub(crate) fn literal(atom: &Constraint, truth: bool, name: Namer) -> String {
    match (atom.relation(), truth) {
        (_, true) => print::constraint(atom, name),
        (Relation::Eq, false) => print::constraint(atom, name).replacen(" = ", " =\\= ", 1),
        (_, false) => print::constraint(&atom.complement(), name),
    }
}

fn congruence(divisor: &Int, form: &Form, truth: bool, name: Namer) -> String {
    let sum = print::sum(form.terms(), &Int::ZERO, name);
    let is_variable = matches!(form.terms(), [(_, factor)] if factor.is_one());
    let dividend = if is_variable { sum } else { format!("({sum})") };
    let remainder = (-form.constant()).mod_floor(divisor);
    format!("{dividend} mod {divisor} {} {remainder}", if truth { "=:=" } else { "=\\=" })
}
