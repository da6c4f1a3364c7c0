//! Terms and constraints as a person writes them. All that is printed reads back the same.

use super::term::{CONS, NIL};
use super::{Functor, Term, operators};
use crate::arith::linear::{Constraint, Relation, Var};
use crate::arith::number::{Int, Rat};
use crate::base::stack::deep;
use std::borrow::Cow;
use std::fmt;

/// Gives each variable its name.
pub(crate) type Namer<'a> = &'a dyn Fn(Var) -> String;

/// The name, in quotes if it needs them.
pub(crate) fn atom(name: &str) -> Cow<'_, str> {
    let is_word = name.starts_with(char::is_lowercase)
        && name.chars().all(|c| c.is_alphanumeric() || c == '_');
    if name == NIL || is_word && operators::prefix(name).is_none() {
        return name.into();
    }
    let mut quoted = String::from("'");
    for c in name.chars() {
        match c {
            '\'' | '\\' => quoted.extend(['\\', c]),
            '\n' => quoted.push_str("\\n"),
            '\t' => quoted.push_str("\\t"),
            c if c.is_control() => quoted.push_str(&format!("\\x{:x}\\", c as u32)),
            c => quoted.push(c),
        }
    }
    (quoted + "'").into()
}

pub(crate) fn term(term: &Term, name: Namer) -> String {
    term_within(term, operators::ARGUMENT, name)
}

/// In parentheses if its operator's priority is above `limit`.
pub(crate) fn term_within(term: &Term, limit: u32, name: Namer) -> String {
    Printer { text: String::new(), name, is_plain: false }.finish(term, limit)
}

/// As Prolog writes it. The pair `1-2` is then `1 - 2`, which may read back as a number.
pub(crate) fn plain(term: &Term, limit: u32, name: Namer) -> String {
    Printer { text: String::new(), name, is_plain: true }.finish(term, limit)
}

/// Variables print as `_0`, `_1`, ...
impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&term(self, &|var| format!("_{var}")))
    }
}

impl fmt::Debug for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl fmt::Display for Functor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", atom(self.symbol.name()), self.arity)
    }
}

struct Printer<'a> {
    text: String,
    name: Namer<'a>,
    is_plain: bool,
}

impl Printer<'_> {
    fn finish(mut self, term: &Term, limit: u32) -> String {
        self.term(term, limit);
        self.text
    }

    /// Whether the operator needs quotes to be read as building a term.
    fn looks_arithmetic(&self, name: &str, operands: [&Term; 2]) -> bool {
        !self.is_plain
            && matches!(name, "+" | "-" | "*" | "/")
            && operands.iter().all(|operand| operand.functor().is_none())
    }

    fn term(&mut self, term: &Term, limit: u32) {
        match (term, term.parts()) {
            (Term::Var(var), _) => self.text += &(self.name)(*var),
            (Term::Number(value), _) => {
                let is_operand = limit < 699 && (value.is_negative() || !value.is_integer());
                self.bracketed(is_operand, |printer| printer.text += &value.to_string());
            }
            (_, (CONS, [_, _])) => deep(|| self.list(term)),
            (_, (name, [left, right]))
                if let Some(operator) = operators::infix(name).filter(|_| name != "|")
                    && !self.looks_arithmetic(name, [left, right]) =>
            {
                self.bracketed(operator.priority > limit, |printer| {
                    deep(|| printer.term(left, operator.left));
                    printer.text += &if name == "," { ", ".into() } else { format!(" {name} ") };
                    deep(|| printer.term(right, operator.right));
                });
            }
            (_, (name, args)) => {
                self.text += &atom(name);
                self.bracketed(!args.is_empty(), |printer| deep(|| printer.sequence(args.iter())));
            }
        }
    }

    fn bracketed(&mut self, needed: bool, inside: impl FnOnce(&mut Self)) {
        self.text.extend(needed.then_some('('));
        inside(self);
        self.text.extend(needed.then_some(')'));
    }

    fn sequence<'t>(&mut self, terms: impl Iterator<Item = &'t Term>) {
        for (index, term) in terms.enumerate() {
            self.text += if index > 0 { ", " } else { "" };
            self.term(term, operators::ARGUMENT);
        }
    }

    fn list(&mut self, list: &Term) {
        let mut tail = list;
        self.text.push('[');
        self.sequence(std::iter::from_fn(|| {
            let (CONS, [item, rest]) = tail.parts() else { return None };
            tail = rest;
            Some(item)
        }));
        if tail.parts() != (NIL, &[]) {
            self.text.push('|');
            self.term(tail, operators::ARGUMENT);
        }
        self.text.push(']');
    }
}

/// `X =< 0`, `Y = X + 1`, `A < B`. An equation is solved for its last variable, if that is tidy.
pub(crate) fn constraint(constraint: &Constraint, name: Namer) -> String {
    let (terms, constant) = (constraint.terms(), constraint.form().constant());
    let symbol = |flipped: bool| match (constraint.relation(), flipped) {
        (Relation::Eq, _) => "=",
        (Relation::Le, false) => "=<",
        (Relation::Le, true) => ">=",
        (Relation::Lt, false) => "<",
        (Relation::Lt, true) => ">",
    };
    if let Some(truth) = constraint.truth() {
        return truth.to_string();
    }
    if let [(var, factor)] = terms {
        return format!(
            "{} {} {}",
            name(*var),
            symbol(factor.is_negative()),
            -Rat::from(constant) / Rat::from(factor)
        );
    }
    let subject = terms
        .iter()
        .rfind(|term| term.1.is_unit())
        .or(terms.last())
        .filter(|_| constraint.is_equation());
    let flipped = subject.or(terms.first()).is_some_and(|term| term.1.is_negative());
    let sign = Int::from(if flipped { -1 } else { 1 });
    let signed = terms.iter().map(|(var, factor)| (*var, factor * &sign));
    let (left, right): (Vec<_>, Vec<_>) = signed.partition(|(var, factor)| {
        subject.map_or(factor.is_positive(), |subject| subject.0 == *var)
    });
    let right: Vec<(Var, Int)> = right.into_iter().map(|(var, factor)| (var, -factor)).collect();
    format!(
        "{} {} {}",
        sum(&left, &Int::ZERO, name),
        symbol(flipped),
        sum(&right, &-(constant * &sign), name)
    )
}

/// `2*X - Y + 1`, starting with a positive summand where there is one.
pub(crate) fn sum(terms: &[(Var, Int)], constant: &Int, name: Namer) -> String {
    let product = |(var, factor): &(Var, Int)| {
        (
            factor.is_negative(),
            if factor.is_unit() { name(*var) } else { format!("{}*{}", factor.abs(), name(*var)) },
        )
    };
    let mut summands: Vec<(bool, String)> = terms.iter().map(product).collect();
    if !constant.is_zero() || summands.is_empty() {
        summands.push((constant.is_negative(), constant.abs().to_string()));
    }
    if let Some(first) = summands.iter().position(|(negative, _)| !negative) {
        summands[..=first].rotate_right(1);
    }
    let signs = |index: usize| if index == 0 { ["", "-"] } else { [" + ", " - "] };
    summands
        .iter()
        .enumerate()
        .flat_map(|(i, (negative, text))| [signs(i)[usize::from(*negative)], text])
        .collect()
}

/// The constraints with opposite inequations merged into equations, ordered by their variables.
pub(crate) fn conjunction<'a>(
    constraints: impl IntoIterator<Item = &'a Constraint>,
    name: Namer,
) -> Vec<String> {
    let all: Vec<&Constraint> = constraints.into_iter().collect();
    let closed: rustc_hash::FxHashSet<_> =
        all.iter().filter(|c| c.relation() == Relation::Le).map(|c| c.form()).collect();
    let merge = |c: &&Constraint| match c.relation() == Relation::Le
        && closed.contains(&c.form().negated())
    {
        true => c.with_relation(Relation::Eq),
        false => (*c).clone(),
    };
    let mut merged: Vec<Constraint> = all.iter().map(merge).collect();
    merged.sort_by_cached_key(|c| (c.vars().last(), c.terms().len(), c.clone()));
    merged.dedup();
    merged.iter().map(|c| constraint(c, name)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::linear::testing::row;

    #[test]
    fn constraints_read_as_a_person_writes_them() {
        let name = |var: Var| ["X", "Y", "Z"][var as usize].to_string();
        for (row, text) in [
            (row(&[1], 0, Relation::Le), "X =< 0"),
            (row(&[-2], 7, Relation::Lt), "X > 7/2"),
            (row(&[1, -1], 1, Relation::Eq), "Y = X + 1"),
            (row(&[1, 1], -7, Relation::Eq), "Y = 7 - X"),
            (row(&[1, -1], 0, Relation::Lt), "X < Y"),
            (row(&[-1, -1, 2], 3, Relation::Le), "X + Y >= 2*Z + 3"),
        ] {
            assert_eq!(constraint(&row, &name), text);
        }
        let halves = [
            row(&[0, 1], 0, Relation::Le),
            row(&[1], 0, Relation::Le),
            row(&[0, -1], 0, Relation::Le),
        ];
        assert_eq!(conjunction(&halves, &name), ["X =< 0", "Y = 0"]);
    }

    #[test]
    fn a_long_list_prints_and_drops_on_a_small_stack() {
        let list = Term::list((0..300_000).map(|_| Term::atom("a b")), Term::Var(0));
        assert!(list.to_string().ends_with("'a b', 'a b'|_0]"));
    }
}
