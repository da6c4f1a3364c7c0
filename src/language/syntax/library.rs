//! The predicates that a program gets if it calls them and does not define them.

use super::lower::Context;
use super::sentence::Sentence;
use super::sentences::Sentences;
use super::words::Words;
use crate::base::source::Source;
use crate::language::program::{Builtin, Clause, Functor, LiteralKind, Origin, Symbol, Term};
use crate::language::program::{Program, prolog};
use rustc_hash::FxHashSet;
use std::cell::OnceCell;
use std::sync::{Arc, LazyLock};

/// These count as the user's own: nothing about them is special to the engines.
static LISTS: LazyLock<Arc<Source>> =
    LazyLock::new(|| Source::new("library.clp", include_str!("library.clp")));
static GOALS: LazyLock<Arc<Source>> =
    LazyLock::new(|| Source::new("goals.clp", include_str!("goals.clp")));

static SENTENCES: LazyLock<Vec<Sentence>> = LazyLock::new(|| {
    let (mut words, mut all) = (Words::default(), Vec::new());
    for (source, origin) in [(&*LISTS, Origin::User), (&*GOALS, Origin::Auxiliary)] {
        let mut sentences = Sentences::new(source);
        while let Some(Ok(mut sentence)) = sentences.next(&mut words) {
            sentence.origin = origin;
            for variable in &mut sentence.variables {
                variable.may_be_expression = origin == Origin::Auxiliary;
            }
            all.push(sentence);
        }
    }
    all
});

pub(super) fn sentences(functor: Functor) -> impl Iterator<Item = &'static Sentence> {
    SENTENCES.iter().filter(move |sentence| sentence.sides().0.functor() == Some(functor))
}

pub(crate) fn is_library(clause: &Clause) -> bool {
    [&*LISTS, &*GOALS].iter().any(|source| Arc::ptr_eq(source, clause.span.source()))
}

/// Whether a predicate has clauses, other than those that let `call/1` run a built-in.
pub(super) fn is_defined(program: &Program, functor: Functor) -> bool {
    program.clauses_of(functor).first().is_some_and(|clause| {
        !Arc::ptr_eq(&GOALS, clause.span.source()) || sentences(functor).next().is_none()
    })
}

/// Adds the library's clauses for what `clauses` call and do not define.
pub(super) fn complete(clauses: &mut Vec<Arc<Clause>>, context: &mut Context) {
    let own = clauses.iter().filter(|clause| !is_library(clause));
    let mut seen: FxHashSet<Functor> = own.filter_map(|clause| clause.head.functor()).collect();
    // A model that calls only `sat/2` does not pay for reading the library.
    seen.insert(Functor::new("sat", 2));
    let (given, names) = (clauses.len(), OnceCell::new());
    for at in 0.. {
        let Some(clause) = clauses.get(at).cloned() else { return };
        if clause.origin == Origin::Prelude {
            continue;
        }
        let is_named = |name: Symbol| names.get_or_init(|| data(&clauses[..given])).contains(&name);
        let mut wanted = callees(&clause, is_named);
        wanted.retain(|functor| seen.insert(*functor));
        // With `between(_, inf, _)`, a program of numbers would have an atom.
        let fits = |sentence: &&Sentence| match sentence.sides().0.parts() {
            ("between", [_, high, _]) => high.functor().is_none_or(|it| is_named(it.symbol)),
            _ => true,
        };
        let is_new = |it: &&Sentence| clauses[..given].iter().all(|old| old.span != it.span);
        let added: Vec<_> =
            wanted.into_iter().flat_map(sentences).filter(fits).filter(is_new).collect();
        for sentence in added {
            let clause = context.clause(sentence);
            clauses.extend(context.report.accept(clause).map(Arc::new));
            clauses.append(&mut context.auxiliary);
        }
    }
}

/// What a clause may call. Through `call/N`, that is whatever the program names.
fn callees(clause: &Clause, is_named: impl Fn(Symbol) -> bool) -> Vec<Functor> {
    let mut callees = Vec::new();
    for literal in &clause.body {
        callees.extend(literal.calls().filter_map(|(atom, _)| atom.functor()));
        let LiteralKind::Builtin(Builtin::Prolog(goal)) = &literal.kind else { continue };
        let (name, args) = goal.parts();
        let is_wanted = |head: &Functor| match head.symbol.name() {
            "$arg" => name == "arg" || is_named(Symbol::new("arg")),
            _ if !prolog::is_meta_call((name, args.len())) => false,
            "$if" => is_named(Symbol::new("->")),
            "," | "=" | "$unmatched" if name == "phrase" || is_named(Symbol::new("phrase")) => true,
            _ => is_named(head.symbol),
        };
        callees.extend(SENTENCES.iter().filter_map(|it| it.sides().0.functor()).filter(is_wanted));
    }
    callees
}

/// The names that stand in the arguments of the program's own clauses.
fn data(clauses: &[Arc<Clause>]) -> FxHashSet<Symbol> {
    let mut terms: Vec<&Term> = Vec::new();
    for clause in clauses.iter().filter(|it| it.origin != Origin::Prelude && !is_library(it)) {
        terms.extend(clause.head.args());
        for literal in &clause.body {
            terms.extend(literal.calls().flat_map(|(atom, _)| atom.args()));
            match &literal.kind {
                LiteralKind::Unify(a, b) => terms.extend([a, b]),
                LiteralKind::Builtin(Builtin::Prolog(goal)) => terms.extend(goal.args()),
                _ => {}
            }
        }
    }
    terms.into_iter().flat_map(Term::subterms).filter_map(|it| Some(it.functor()?.symbol)).collect()
}
