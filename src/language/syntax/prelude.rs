//! The interpreter that comes with every program, and how a program's own `sat/2` joins it.

use super::lower::Context;
use super::reader::Reader;
use crate::base::source::Source;
use crate::language::program::ctl::is_operator;
use crate::language::program::{Clause, Functor, Literal, LiteralKind, Numbers, Origin, Term};
use rustc_hash::FxHashSet;
use std::sync::{Arc, LazyLock};

/// The texts have no mistakes and need no auxiliary clauses; a test sees to that.
static INTERPRETER: LazyLock<Vec<Arc<Clause>>> = LazyLock::new(|| {
    let mut reader = Reader::default();
    reader.read(&Source::new("prelude/sat.clp", include_str!("../../../prelude/sat.clp")));
    reader.read(&Source::new("prelude/derived.clp", include_str!("../../../prelude/derived.clp")));
    let mut context =
        Context::new(&mut reader.words, &mut reader.report, &|_| false, Numbers::Rationals);
    let lowered = reader.sentences.iter().filter_map(|sentence| context.clause(sentence).ok());
    lowered.map(|clause| Arc::new(Clause { origin: Origin::Prelude, ..clause })).collect()
});

/// What a program's own clauses of `sat/2` are.
#[derive(PartialEq)]
enum Own {
    /// They add to the prelude. So does a program that has none.
    Extension,
    /// They take its place.
    Interpreter,
    /// They only share its name.
    Unrelated,
}

/// The formula in the head of a clause of `sat/2`.
fn formula(clause: &Clause) -> Option<&Term> {
    if let ("sat", [_, formula]) = clause.head.parts() { Some(formula) } else { None }
}

fn is_for_lists(clause: &Clause) -> bool {
    matches!(clause.head.parts(), ("sat_all", [_, _]))
}

/// Adds as much of the prelude as the program has use for. A name that it `claims` with a mere
/// copy of the prelude's clause is not its own after all.
pub(super) fn join(clauses: &mut Vec<Arc<Clause>>, claims: &mut Vec<Functor>) {
    let own: Vec<Arc<Clause>> =
        clauses.iter().filter(|it| formula(it).is_some()).cloned().collect();
    let kind = if own.is_empty() { Own::Extension } else { classify(&own, clauses) };
    let is_for = |clause: &Clause, name| formula(clause).and_then(Term::functor) == Some(name);
    let not = Functor::new("not", 1);
    if kind == Own::Extension {
        claims.retain(|name| !own.iter().any(|it| is_for(it, *name) && is_copy(it)));
    }
    let negations: Vec<_> = own.iter().filter(|clause| is_for(clause, not)).collect();
    let is_wanted = |clause: &Clause| match kind {
        Own::Extension => !claims.iter().any(|name| is_for(clause, *name)),
        // Every goal is put as the negation of its formula.
        Own::Interpreter => is_for(clause, not) && negations.iter().all(|it| is_copy(it)),
        Own::Unrelated => false,
    };
    let lists: Vec<_> = clauses.iter().filter(|clause| is_for_lists(clause)).collect();
    let keeps_lists = lists.is_empty() || lists.len() == 2 && lists.iter().all(|it| is_copy(it));
    let is_added = |it: &Clause| if is_for_lists(it) { keeps_lists } else { is_wanted(it) };
    let added: Vec<Arc<Clause>> = INTERPRETER.iter().filter(|it| is_added(it)).cloned().collect();
    // The first clause of a predicate says where it comes from.
    let is_late = |clause: &Clause| kind == Own::Extension && formula(clause).is_some();
    clauses.retain(|clause| !added.iter().any(|added| are_same(added, clause)));
    let late: Vec<Arc<Clause>> = clauses.extract_if(.., |clause| is_late(clause)).collect();
    clauses.extend(added.into_iter().chain(late));
}

fn classify(own: &[Arc<Clause>], all: &[Arc<Clause>]) -> Own {
    let defines = |key| all.iter().any(|it| it.head.functor().is_some_and(|it| it.key() == key));
    let calls = |clause: &Clause, names: &[&str]| {
        let mut calls = clause.body.iter().flat_map(Literal::calls);
        calls.any(|(atom, _)| names.contains(&atom.parts().0))
    };
    if !defines(("initial", 1)) && !defines(("elem", 2)) {
        return Own::Unrelated;
    }
    let formulas = || own.iter().filter_map(|clause| Some((clause, formula(clause)?)));
    let has_elem = defines(("elem", 2));
    let is_elementary = |(clause, formula): (&Arc<Clause>, &Term)| {
        let is_base = !is_operator(formula) && !calls(clause, &["sat", "sat_all"]);
        is_base && (formula.as_var().is_some() || !has_elem || calls(clause, &["elem"]))
    };
    // A pasted prelude has all the clauses of each operator that it has.
    let is_whole = |operator: &Term| {
        let same =
            |it: &&Arc<Clause>| formula(it).is_some_and(|f| f.functor() == operator.functor());
        INTERPRETER.iter().filter(same).all(|it| own.iter().any(|copy| are_same(it, copy)))
    };
    let mut operators = formulas().map(|it| it.1).filter(|it| is_operator(it)).peekable();
    if operators.peek().is_some() {
        let is_pasted =
            own.iter().any(|it| are_same(it, &INTERPRETER[0])) && operators.all(is_whole);
        let replaces = !is_pasted && formulas().any(is_elementary);
        return if replaces { Own::Interpreter } else { Own::Extension };
    }
    let is_unrelated = !defines(("property", 2)) && !asks_formula(all) && !takes_states(own, all);
    if is_unrelated { Own::Unrelated } else { Own::Extension }
}

/// Whether a clause calls `sat/2` on an operator of CTL.
fn asks_formula(clauses: &[Arc<Clause>]) -> bool {
    let mut calls = clauses.iter().flat_map(|clause| &clause.body).flat_map(Literal::calls);
    calls.any(|(atom, _)| matches!(atom.parts(), ("sat", [_, formula]) if is_operator(formula)))
}

/// False if the heads of `own` name their first arguments, and none as the model names a state.
fn takes_states(own: &[Arc<Clause>], all: &[Arc<Clause>]) -> bool {
    let first = |clause: &Arc<Clause>| clause.head.args().first()?.functor();
    let is_model = |it: &&Arc<Clause>| matches!(it.head.parts().0, "initial" | "t" | "elem");
    let states: FxHashSet<Functor> = all.iter().filter(is_model).filter_map(first).collect();
    let mut taken = own.iter().filter_map(first).peekable();
    taken.peek().is_none() || taken.any(|functor| states.contains(&functor))
}

fn is_copy(clause: &Clause) -> bool {
    INTERPRETER.iter().any(|original| are_same(original, clause))
}

/// Variables are numbered in order, so their names do not matter.
fn are_same(original: &Clause, clause: &Clause) -> bool {
    let is_same = |(a, b): (&Literal, &Literal)| {
        a.calls().eq(b.calls()) && !matches!(b.kind, LiteralKind::Builtin(_))
    };
    original.head == clause.head
        && original.body.len() == clause.body.len()
        && original.body.iter().zip(&clause.body).all(is_same)
}
