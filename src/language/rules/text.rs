//! Clauses in printable parts, for a front end to lay out and colour.

use super::{Mode, Naming, Waiting};
use crate::arith::linear::{Constraint, Var};
use crate::arith::number::Rat;
use crate::base::stack::deep;
use crate::language::program::{Arith, Comparison, Term, print};
use std::fmt;

/// The highest priority of an operand of a comparison.
const OPERAND: u32 = 699;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct ClauseText {
    pub(crate) head: String,
    pub(crate) constraints: Vec<String>,
    pub(crate) body: Vec<LiteralText>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum LiteralText {
    Positive(String),
    Negative(String),
    /// A comparison that is not among the constraints.
    Arithmetic(String),
    Differ(String, String),
    /// `forall((guard), atom)`; each part of the guard is a constraint.
    ForAll {
        guard: Vec<String>,
        atom: String,
    },
    /// The bodies of these as `(condition -> then ; otherwise)`.
    Conditional(Box<[ClauseText; 3]>),
}

impl LiteralText {
    pub(crate) fn new(mode: &Mode, atom: &Term, naming: &Naming) -> LiteralText {
        let name = |var| naming.name(var);
        let atom = print::term(atom, &name);
        match mode {
            Mode::Positive => LiteralText::Positive(atom),
            Mode::Negative => LiteralText::Negative(atom),
            Mode::ForAll { locals, guard } => {
                // A local that the guard did not mention would be read as local to the atom.
                let is_free =
                    |var: &&Var| guard.constraints().all(|c| c.form().coefficient(**var).is_none());
                let free =
                    locals.iter().filter(is_free).map(|var| format!("{0} =:= {0}", name(*var)));
                LiteralText::ForAll {
                    guard: print::conjunction(guard.constraints(), &name)
                        .into_iter()
                        .chain(free)
                        .collect(),
                    atom,
                }
            }
        }
    }

    /// `numeric` says which variables are numbers.
    pub(crate) fn waiting(goal: &Waiting, numeric: &[bool], naming: &Naming) -> LiteralText {
        let name = |var| naming.name(var);
        let operand = |term: &Term| print::term_within(term, OPERAND, &name);
        let is_number =
            |term: &Term| term.functor().is_none() && term.vars().all(|v| numeric[v as usize]);
        match goal {
            Waiting::Compare(left, comparison, right) => {
                LiteralText::comparison(left, *comparison, right, naming)
            }
            Waiting::Differ([a, b]) if is_number(a) && is_number(b) => {
                LiteralText::Arithmetic(format!("{} =\\= {}", operand(a), operand(b)))
            }
            Waiting::Differ([a, b]) => LiteralText::Differ(operand(a), operand(b)),
            Waiting::Prolog(goal, _) => match goal.parts() {
                ("\\+", [denied]) => LiteralText::Negative(print::plain(denied, 900, &name)),
                ("is", _) => LiteralText::Positive(print::plain(goal, 999, &name)),
                _ => LiteralText::Positive(print::term(goal, &name)),
            },
            Waiting::First([atom, own, uses]) => {
                let [own, uses] = [own, uses].map(|list| list.items().unwrap_or_default());
                let equation = |(own, used)| format!("{} = {}", operand(used), operand(own));
                let equations = Vec::from_iter(own.iter().zip(&uses).map(equation)).join(", ");
                LiteralText::Positive(format!(
                    "({} -> {equations} ; fail)",
                    print::term(atom, &name)
                ))
            }
        }
    }

    fn comparison(
        left: &Arith,
        comparison: Comparison,
        right: &Arith,
        naming: &Naming,
    ) -> LiteralText {
        let is_equation = comparison == Comparison::Eq && !matches!(right, Arith::Leaf(_));
        let symbol = if is_equation { "=" } else { symbol(comparison) };
        let [left, right] = [left, right]
            .map(|side| print::plain(&arithmetic(side), OPERAND, &|var| naming.name(var)));
        LiteralText::Arithmetic(format!("{left} {symbol} {right}"))
    }

    fn text(&self, braces: bool) -> String {
        match self {
            LiteralText::Positive(atom) => atom.clone(),
            LiteralText::Negative(atom) => format!("\\+ {atom}"),
            LiteralText::Arithmetic(text) if braces => format!("{{{text}}}"),
            LiteralText::Arithmetic(text) => text.clone(),
            // Unlike Prolog's `\=`, it waits until the terms are known.
            LiteralText::Differ(a, b) if braces => format!("dif({a}, {b})"),
            LiteralText::Differ(a, b) => format!("{a} \\= {b}"),
            LiteralText::Conditional(parts) => {
                let [condition, then, otherwise] = parts.each_ref().map(|part| {
                    Some(part.goals(braces).join(", "))
                        .filter(|body| !body.is_empty())
                        .unwrap_or("true".into())
                });
                format!("({condition} -> {then} ; {otherwise})")
            }
            LiteralText::ForAll { guard, atom } => match guard.join(", ") {
                guard if guard.is_empty() => atom.clone(),
                guard if braces => format!("forall({{{guard}}}, {atom})"),
                guard => format!("forall(({guard}), {atom})"),
            },
        }
    }
}

pub(crate) fn symbol(comparison: Comparison) -> &'static str {
    match comparison {
        Comparison::Eq => "=:=",
        Comparison::Ne => "=\\=",
        Comparison::Lt => "<",
        Comparison::Le => "=<",
        Comparison::Gt => ">",
        Comparison::Ge => ">=",
    }
}

pub(crate) fn arithmetic(arith: &Arith) -> Term {
    let operand = |arith| deep(|| arithmetic(arith));
    let times = |factor: Rat, arith| match factor == Rat::ONE {
        true => operand(arith),
        false => Term::call("*", [Term::Number(factor), operand(arith)]),
    };
    match arith {
        Arith::Leaf(term) => term.clone(),
        Arith::Product(pair, _) => Term::call("*", pair.each_ref().map(operand)),
        Arith::Quotient(pair, _) => Term::call("/", pair.each_ref().map(operand)),
        Arith::Sum(summands) => {
            let first = summands.first().map(|(factor, arith)| times(factor.clone(), arith));
            summands.iter().skip(1).fold(
                first.unwrap_or(Term::Number(Rat::ZERO)),
                |sum, (factor, arith)| {
                    Term::call(
                        if factor.is_negative() { "-" } else { "+" },
                        [sum, times(factor.abs(), arith)],
                    )
                },
            )
        }
    }
}

impl ClauseText {
    pub(crate) fn new<'a>(
        head: &Term,
        constraints: impl IntoIterator<Item = &'a Constraint>,
        body: Vec<LiteralText>,
        naming: &Naming,
    ) -> ClauseText {
        let name = |var| naming.name(var);
        ClauseText {
            head: print::term(head, &name),
            constraints: print::conjunction(constraints, &name),
            body,
        }
    }

    /// With `=:=` for each equation of numbers, which could else be read as one of terms.
    pub(crate) fn spell_out_equations(&mut self) {
        let spell_out = |text: &mut String| *text = text.replace(" = ", " =:= ");
        self.constraints.iter_mut().for_each(spell_out);
        for literal in &mut self.body {
            match literal {
                LiteralText::Arithmetic(text) => spell_out(text),
                LiteralText::Conditional(parts) => {
                    parts.iter_mut().for_each(Self::spell_out_equations)
                }
                _ => {}
            }
        }
    }

    /// The constraints, then the literals. With `braces`, as `library(clpq)` wants them.
    pub(crate) fn goals(&self, braces: bool) -> Vec<String> {
        let constraints =
            self.constraints.iter().map(|c| if braces { format!("{{{c}}}") } else { c.clone() });
        constraints.chain(self.body.iter().map(|literal| literal.text(braces))).collect()
    }
}

impl fmt::Display for LiteralText {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text(false))
    }
}

impl fmt::Display for ClauseText {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.goals(false).join(", ") {
            body if body.is_empty() => write!(f, "{}.", self.head),
            body => write!(f, "{} :- {body}.", self.head),
        }
    }
}
