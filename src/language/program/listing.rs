//! Clauses and their arithmetic as text that reads back the same.

use super::print::{self, Namer};
use super::{Arith, Builtin, Clause, Comparison, LiteralKind, Term};
use crate::arith::linear::Var;
use crate::arith::number::Rat;
use crate::base::stack::deep;

/// The highest priority of an operand of `=`.
const OPERAND: u32 = 699;

pub(crate) fn arith(value: &Arith, name: Namer) -> String {
    let factor = |value: &Arith| match value {
        Arith::Leaf(term) => print::plain(term, 399, name),
        _ => format!("({})", deep(|| arith(value, name))),
    };
    let left_factor = |value: &Arith| match value {
        Arith::Product(..) | Arith::Quotient(..) => deep(|| arith(value, name)),
        _ => factor(value),
    };
    match value {
        Arith::Leaf(term) => print::plain(term, OPERAND, name),
        Arith::Product(pair, _) => format!("{}*{}", left_factor(&pair[0]), factor(&pair[1])),
        Arith::Quotient(pair, _) => format!("{}/{}", left_factor(&pair[0]), factor(&pair[1])),
        Arith::Sum(summands) if summands.is_empty() => "0".into(),
        Arith::Sum(summands) => {
            let summand = |(index, (scale, part)): (usize, &(Rat, Arith))| {
                let (scale, text) = match part {
                    Arith::Leaf(Term::Number(n)) => (scale * n, (scale * n).abs().to_string()),
                    _ if scale.abs() == Rat::ONE => (scale.clone(), left_factor(part)),
                    _ => (scale.clone(), format!("{}*{}", scale.abs(), left_factor(part))),
                };
                let signs = if index == 0 { ["", "-"] } else { [" + ", " - "] };
                format!("{}{text}", signs[usize::from(scale.is_negative())])
            };
            summands.iter().enumerate().map(summand).collect()
        }
    }
}

/// An equation is written with `=:=`, unless it is in braces.
pub(crate) fn comparison(
    (left, comparison, right): (&Arith, Comparison, &Arith),
    in_braces: bool,
    name: Namer,
) -> String {
    let symbol = match comparison {
        Comparison::Eq if in_braces => "=",
        Comparison::Eq => "=:=",
        Comparison::Ne => "=\\=",
        Comparison::Lt => "<",
        Comparison::Le => "=<",
        Comparison::Gt => ">",
        Comparison::Ge => ">=",
    };
    format!("{} {symbol} {}", arith(left, name), arith(right, name))
}

/// On one line, with the user's names for its variables.
pub(crate) fn clause(clause: &Clause) -> String {
    let goals = |name: Namer| clause.body.iter().map(|goal| literal(&goal.kind, name)).collect();
    let write = |name: Namer| {
        let (head, goals): (_, Vec<String>) = (print::term(&clause.head, name), goals(name));
        if goals.is_empty() {
            format!("{head}.")
        } else {
            format!("{head} :- {}.", goals.join(", "))
        }
    };
    let uses = vec![std::cell::Cell::new(0u32); clause.names.len()];
    write(&|var| {
        uses[var as usize].update(|count| count + 1);
        String::new()
    });
    let mut taken: rustc_hash::FxHashSet<String> = Default::default();
    let given = clause.names.iter().zip(&uses).map(|(name, uses)| match name {
        _ if uses.get() < 2 => Some("_".to_string()),
        Some(name) if taken.insert(name.name().into()) => Some(name.name().into()),
        _ => None,
    });
    let given: Vec<Option<String>> = given.collect();
    let mut spare = (1..).map(|number| format!("V{number}")).filter(|name| !taken.contains(name));
    let names: Vec<String> =
        given.into_iter().filter_map(|name| name.or_else(|| spare.next())).collect();
    write(&|var: Var| names[var as usize].clone())
}

fn literal(kind: &LiteralKind, name: Namer) -> String {
    let term = |term: &Term| print::term(term, name);
    let operand = |term: &Term| print::term_within(term, OPERAND, name);
    match kind {
        LiteralKind::Call(atom) => term(atom),
        LiteralKind::Not(atom) => format!("\\+ {}", operand(atom)),
        LiteralKind::ForAll { condition, conclusion, .. } => {
            format!("forall({}, {})", term(condition), term(conclusion))
        }
        LiteralKind::Unify(a, b) => format!("{} = {}", operand(a), operand(b)),
        LiteralKind::Compare(left, how, right) => comparison((left, *how, right), false, name),
        LiteralKind::Builtin(builtin) => match builtin {
            Builtin::Prolog(goal) if goal.parts().0 == "is" => print::plain(goal, 999, name),
            Builtin::Prolog(goal) => term(goal),
            Builtin::First { goal, .. } => format!("({} -> true)", term(goal)),
            Builtin::Entailed(tests) => {
                let tests = tests.iter().map(|(a, how, b)| comparison((a, *how, b), true, name));
                format!("entailed(({}))", tests.collect::<Vec<_>>().join(", "))
            }
            Builtin::Bound { value, is_upper, lists: [integers, shown], results } => {
                let (value, [bound, vertex]) = (arith(value, name), results.each_ref().map(term));
                let sense = if *is_upper { "sup" } else { "inf" };
                match *integers == Term::nil() {
                    true => format!("{sense}({value}, {bound}, {}, {vertex})", term(shown)),
                    false => format!("bb_inf({}, {value}, {bound}, {vertex})", term(integers)),
                }
            }
            Builtin::Dump(args) => term(&Term::call("dump", args.clone())),
            Builtin::Maximize(value) => format!("maximize({})", arith(value, name)),
            Builtin::Minimize(value) => format!("minimize({})", arith(value, name)),
        },
    }
}
