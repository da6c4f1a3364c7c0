//! Lets a predicate negate itself on a smaller formula, as the paper's interpreter does.
//!
//! Each functor gets a weight, and the *rank* of a call is the heaviest path in its formula. The
//! negation is stratified, call by call, if no call raises the rank and each negation lowers it.
//! A formula that is looked up, as a meta-interpreter looks up the body of a clause, cannot be
//! ranked. It may be called but not negated; should it lead to a cycle, the engines give up.

use crate::arith::linear::Var;
use crate::language::program::{Clause, Functor, LiteralKind, Program, Term};
use rustc_hash::{FxHashMap, FxHashSet};

/// The arguments that are tried as the formula, and the rounds in which weights may grow.
const CANDIDATES: usize = 16;
const ROUNDS: usize = 64;

/// A call among the predicates at hand.
struct Call {
    head: Term,
    atom: Term,
    is_negative: bool,
    /// A number weighs nothing.
    numbers: FxHashSet<Var>,
}

/// The arguments that hold formulas.
type Measured = FxHashSet<(Functor, usize)>;

/// Whether predicates that call each other negate only what is smaller.
pub(super) fn descends(program: &Program, members: &[Functor]) -> bool {
    let is_member: FxHashSet<Functor> = members.iter().copied().collect();
    let clauses = members.iter().flat_map(|member| program.clauses_of(*member));
    let calls: Vec<Call> = clauses.flat_map(|clause| calls(clause, &is_member)).collect();
    let mut seen = FxHashSet::default();
    let nested = calls.iter().flat_map(|call| {
        let args = call.head.args().iter().enumerate().filter(|(_, arg)| arg.functor().is_some());
        args.filter_map(|(at, _)| Some((call.head.functor()?, at)))
    });
    let mut candidates = nested.filter(|candidate| seen.insert(*candidate)).take(CANDIDATES);
    candidates.any(|formula| has_weights(&calls, &measured(&calls, formula)))
}

fn calls(clause: &Clause, members: &FxHashSet<Functor>) -> Vec<Call> {
    let (mut values, mut numbers) = (FxHashMap::default(), FxHashSet::default());
    for literal in &clause.body {
        match &literal.kind {
            LiteralKind::Unify(Term::Var(var), term) | LiteralKind::Unify(term, Term::Var(var)) => {
                values.insert(*var, term);
            }
            LiteralKind::Compare(a, _, b) => {
                numbers.extend(a.leaves().chain(b.leaves()).filter_map(Term::as_var));
            }
            _ => {}
        }
    }
    let unified = |term: &Term| {
        term.substituted(&mut |var| values.get(&var).map_or(Term::Var(var), |it| (*it).clone()))
    };
    let calls = clause.body.iter().flat_map(|literal| literal.calls());
    let calls = calls.filter(|(atom, _)| atom.functor().is_some_and(|it| members.contains(&it)));
    let call = |(atom, is_negative)| Call {
        head: unified(&clause.head),
        atom: unified(atom),
        is_negative,
        numbers: numbers.clone(),
    };
    calls.map(call).collect()
}

fn formulas<'a>(atom: &'a Term, measured: &'a Measured) -> impl Iterator<Item = &'a Term> {
    let is_measured =
        move |at: usize| atom.functor().is_some_and(|it| measured.contains(&(it, at)));
    atom.args().iter().enumerate().filter(move |(at, _)| is_measured(*at)).map(|arg| arg.1)
}

/// One argument of one predicate, and those of the others to which its parts are passed.
fn measured(calls: &[Call], formula: (Functor, usize)) -> Measured {
    let mut measured = Measured::from_iter([formula]);
    for _ in 0..ROUNDS {
        let before = measured.len();
        for call in calls {
            let Some(callee) = call.atom.functor().filter(|it| *it != formula.0) else { continue };
            let parts: FxHashSet<Var> =
                formulas(&call.head, &measured).flat_map(Term::vars).collect();
            let args = call.atom.args().iter().enumerate();
            let passed = args.filter(|(_, arg)| arg.vars().any(|var| parts.contains(&var)));
            measured.extend(passed.map(|(at, _)| (callee, at)));
        }
        if measured.len() == before {
            break;
        }
    }
    measured
}

/// Predicates, which are marked `true`, and functors.
type Weights = FxHashMap<(Functor, bool), usize>;

/// For each variable of an atom's formulas its heaviest path, and for `None` that of all. With
/// each, what to make heavier.
fn paths(
    atom: &Term,
    measured: &Measured,
    weights: &Weights,
) -> FxHashMap<Option<Var>, (usize, (Functor, bool))> {
    let weight = |key| weights.get(&key).copied().unwrap_or(0);
    let Some(predicate) = atom.functor().map(|it| (it, true)) else { return FxHashMap::default() };
    let mut paths = FxHashMap::default();
    for formula in formulas(atom, measured) {
        let top = formula.functor().map_or(predicate, |it| (it, false));
        let mut pending = vec![(formula, weight(predicate))];
        while let Some((term, above)) = pending.pop() {
            let total = above.saturating_add(term.functor().map_or(0, |it| weight((it, false))));
            for leaf in [None, term.as_var()] {
                let path = paths.entry(leaf).or_insert((total, top));
                path.0 = path.0.max(total);
            }
            pending.extend(term.args().iter().map(|arg| (arg, total)));
        }
    }
    paths.entry(None).or_insert((weight(predicate), predicate));
    paths
}

fn has_weights(calls: &[Call], measured: &Measured) -> bool {
    let mut weights = Weights::default();
    for _ in 0..ROUNDS {
        let mut is_settled = true;
        for call in calls {
            let head = paths(&call.head, measured, &weights);
            let mut raised = Weights::default();
            for (leaf, (weight, _)) in paths(&call.atom, measured, &weights) {
                if leaf.is_some_and(|var| call.numbers.contains(&var)) {
                    continue;
                }
                let Some(&(given, top)) = head.get(&leaf) else {
                    if call.is_negative {
                        return false;
                    }
                    continue;
                };
                let lack =
                    weight.saturating_add(usize::from(call.is_negative)).saturating_sub(given);
                let most = raised.entry(top).or_default();
                *most = lack.max(*most);
            }
            for (top, lack) in raised {
                let weight = weights.entry(top).or_default();
                *weight = weight.saturating_add(lack);
                is_settled &= lack == 0;
                if *weight > u32::MAX as usize {
                    return false;
                }
            }
        }
        if is_settled {
            return true;
        }
    }
    false
}
