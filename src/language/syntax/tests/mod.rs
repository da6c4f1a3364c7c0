mod broken;
mod files;
mod formulas;
mod free;
mod fuzz;
mod interpreters;
mod language;
mod limits;
mod operators;

use super::*;
use crate::base::budget::Budget;
use crate::base::source::Source;
use crate::language::program::{Arith, Clause, LiteralKind, Origin, Term, print};
use crate::language::query::solve_all;
use std::sync::Arc;

const PRELUDE: &str = concat!(
    include_str!("../../../../prelude/sat.clp"),
    include_str!("../../../../prelude/derived.clp")
);

fn source(text: &str) -> Arc<Source> {
    Source::new("m.clp", text)
}

fn loaded(text: &str) -> Loaded {
    load(&[source(text)]).unwrap_or_else(|errors| panic!("{errors:?}"))
}

fn errors(text: &str) -> Vec<String> {
    load(&[source(text)]).err().into_iter().flatten().map(|error| error.message).collect()
}

fn warnings(text: &str) -> Vec<String> {
    loaded(text).warnings.into_iter().map(|warning| warning.message).collect()
}

fn listing(text: &str) -> String {
    listed(&loaded(text))
}

/// The lowered clauses, without the prelude.
fn listed(loaded: &Loaded) -> String {
    let own = loaded.program.clauses().iter().filter(|clause| clause.origin != Origin::Prelude);
    own.map(|clause| shown(clause)).collect::<Vec<_>>().join(" ")
}

fn shown(clause: &Clause) -> String {
    let name =
        |var| clause.names[var as usize].map_or(format!("_{var}"), |name| name.name().into());
    let term = |term: &Term| print::term(term, &name);
    let goals = clause.body.iter().map(|literal| match &literal.kind {
        LiteralKind::Call(atom) => term(atom),
        LiteralKind::Not(atom) => format!("\\+ {}", term(atom)),
        LiteralKind::ForAll { locals, condition, conclusion } => {
            let locals: String = locals.iter().map(|var| name(*var)).collect();
            format!("forall {locals} ({}, {})", term(condition), term(conclusion))
        }
        LiteralKind::Unify(a, b) => format!("{} = {}", term(a), term(b)),
        LiteralKind::Compare(a, how, b) => {
            format!("{} {how:?} {}", arith(a, &term), arith(b, &term))
        }
        LiteralKind::Builtin(builtin) => format!("{builtin:?}"),
    });
    match goals.collect::<Vec<_>>().join(", ") {
        body if body.is_empty() => format!("{}.", term(&clause.head)),
        body => format!("{} :- {body}.", term(&clause.head)),
    }
}

fn arith(value: &Arith, term: &dyn Fn(&Term) -> String) -> String {
    match value {
        Arith::Leaf(leaf) => term(leaf),
        Arith::Sum(summands) => {
            let summands = summands.iter().map(|(c, part)| format!("{c}*{}", arith(part, term)));
            format!("({})", summands.collect::<Vec<_>>().join(" + ").replace("1*", ""))
        }
        Arith::Product(pair, _) => format!("{}*{}", arith(&pair[0], term), arith(&pair[1], term)),
        Arith::Quotient(pair, _) => format!("{}/{}", arith(&pair[0], term), arith(&pair[1], term)),
    }
}

/// The distinct solutions of an atom, sorted. A number that is not fixed is `N`; what is unbound, `_`.
fn solutions(loaded: &Loaded, atom: &str) -> Vec<String> {
    let (atom, names) = term(&source(atom)).unwrap();
    let all = solve_all(&loaded.program, &atom, &vec![false; names.len()], &Budget::unlimited());
    let shown = all.unwrap().into_iter().map(|solution| {
        print::term(&solution.atom, &|var| match solution.constraint.solved(var).as_number() {
            Some(value) => value.to_string(),
            None => if solution.numeric[var as usize] { "N" } else { "_" }.into(),
        })
    });
    shown.collect::<std::collections::BTreeSet<_>>().into_iter().collect()
}
