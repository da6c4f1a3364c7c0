//! Slips that show in the heads of a model's clauses.

use super::Lint;
use crate::base::diagnostic::nearest;
use crate::language::program::{Clause, Functor, Program, Symbol, Term};
use crate::language::syntax::limits::REPORTS;
use rustc_hash::{FxHashMap, FxHashSet};

/// The states in the head of a clause.
fn states(clause: &Clause) -> &[Term] {
    match clause.head.parts() {
        ("initial", states @ [_]) | ("t", states @ [_, _]) => states,
        ("elem" | "ts", args @ [_, _]) => &args[..1],
        _ => &[],
    }
}

/// The clauses in which a state has fewer or more arguments than in most.
pub(super) fn arities(program: &Program) -> Vec<Lint> {
    let uses = || {
        let clauses = program.clauses().iter();
        clauses.flat_map(|c| states(c).iter().filter_map(move |state| Some((state.functor()?, c))))
    };
    let mut counts: FxHashMap<Functor, usize> = FxHashMap::default();
    uses().for_each(|(functor, _)| *counts.entry(functor).or_default() += 1);
    let mut usual: FxHashMap<Symbol, (Functor, &Clause)> = FxHashMap::default();
    for (functor, clause) in uses() {
        let best = usual.entry(functor.symbol).or_insert((functor, clause));
        if counts[&functor] > counts[&best.0] {
            *best = (functor, clause);
        }
    }
    let mut odd: Vec<_> =
        uses().filter(|(functor, _)| usual[&functor.symbol].0 != *functor).collect();
    odd.dedup_by(|a, b| a.1.span == b.1.span);
    let lint = |(functor, clause): (Functor, &std::sync::Arc<Clause>)| {
        let (common, other) = usual[&functor.symbol];
        Lint::Arity { odd: (functor, clause.span.clone()), usual: (common, other.span.clone()) }
    };
    odd.into_iter().take(REPORTS).map(lint).collect()
}

/// The whole state, or one argument of the states with a functor.
type Position = Option<(Functor, usize)>;

/// The functors that initial states and successors have at each position.
#[derive(Default)]
struct Produced {
    values: FxHashSet<(Position, Functor)>,
    /// Where a variable stands that may be anything.
    unknown: FxHashSet<Position>,
}

impl Produced {
    /// What a transition leaves as it was is not produced by it.
    fn add(&mut self, source: Option<&Term>, target: &Term, wanted: &FxHashSet<Position>) {
        let source = source.filter(|source| source.functor() == target.functor());
        for (position, value) in parts(target) {
            let before = source.map(|source| position.map_or(source, |(_, at)| &source.args()[at]));
            match value.functor() {
                _ if before == Some(value) || !wanted.contains(&position) => {}
                Some(functor) => _ = self.values.insert((position, functor)),
                None if value.is_ground() => {}
                None => _ = self.unknown.insert(position),
            }
        }
    }
}

fn parts(state: &Term) -> impl Iterator<Item = (Position, &Term)> {
    let args = state.args().iter().enumerate();
    let args = args.map(|(at, arg)| (state.functor().map(|functor| (functor, at)), arg));
    std::iter::once((None, state)).chain(args)
}

/// The functors that a transition asks of its source.
fn needs(transition: &Clause) -> impl Iterator<Item = (Position, Functor)> {
    parts(&transition.head.args()[0]).filter_map(|(at, value)| Some((at, value.functor()?)))
}

/// The transitions that wait for a control value that no clause produces.
pub(super) fn unproduced(program: &Program) -> Vec<Lint> {
    let transitions = program.clauses_of(Functor::new("t", 2));
    let mut wanted: FxHashSet<Position> =
        transitions.iter().flat_map(|clause| needs(clause)).map(|need| need.0).collect();
    wanted.insert(None);
    let mut produced = Produced::default();
    for clause in program.clauses_of(Functor::new("initial", 1)).iter().chain(transitions) {
        if let Some((target, source)) = clause.head.args().split_last() {
            produced.add(source.first(), target, &wanted);
        }
    }
    if produced.unknown.contains(&None) {
        return Vec::new();
    }
    let lint = |clause: &Clause| {
        let (position, value) = needs(clause)
            .find(|need| !produced.unknown.contains(&need.0) && !produced.values.contains(need))?;
        let others = produced.values.iter().filter(|(at, _)| *at == position).take(1000);
        let name = value.symbol.name();
        let others = others.map(|(_, other)| other.symbol.name()).filter(|other| *other != name);
        Some(Lint::Unproduced { clause: clause.span.clone(), value, near: nearest(name, others) })
    };
    transitions.iter().filter_map(|clause| lint(clause)).take(REPORTS).collect()
}
