//! Clauses of `initial/1` and `t/2` whose bodies have no solution.

use super::Lint;
use crate::base::budget::Budget;
use crate::language::program::{
    Arith, Clause, Functor, Literal, LiteralKind, Origin, Program, Symbol, Term,
};
use crate::language::query::solve_all;
use smallvec::{SmallVec, smallvec};
use std::sync::Arc;

/// An empty initial set makes every verdict vacuous, so it is worth the most work.
const INITIAL_WORK: u64 = 2_000_000;
const CLAUSE_WORK: u64 = 20_000;
const TRANSITIONS_WORK: u64 = 100_000;

/// The lack of an initial state comes first.
pub(super) fn clauses(program: &Program, budget: &Budget) -> Vec<Lint> {
    let initial = program.clauses_of(Functor::new("initial", 1));
    let transitions = program.clauses_of(Functor::new("t", 2));
    let suspects = transitions.iter().filter(|clause| !looks_satisfiable(clause)).take(1000);
    let suspects: Vec<&Arc<Clause>> = suspects.collect();
    let has_fact = initial.iter().any(|clause| clause.body.is_empty());
    if has_fact && suspects.is_empty() {
        return Vec::new();
    }

    // `dead(N) :- \+ live(N).` stops at the first solution, and needs no projection.
    let [live, dead] = ["\0live", "\0dead"].map(Symbol::new);
    let numbered = |symbol, number: i64| Term::apply(symbol, vec![Term::Number(number.into())]);
    let mut clauses = program.clauses().to_vec();
    let bodies = initial.iter().filter(|_| !has_fact).map(|clause| (0, clause));
    for (number, clause) in bodies.chain((1..).zip(suspects.iter().copied())) {
        clauses.push(Arc::new(Clause { head: numbered(live, number), ..Clause::clone(clause) }));
    }
    if let Some(span) = clauses.last().map(|clause| clause.span.clone()) {
        let [head, negated] = [dead, live].map(|symbol| Term::apply(symbol, vec![Term::Var(0)]));
        let body = vec![Literal { kind: LiteralKind::Not(negated), span: span.clone() }];
        clauses.push(Arc::new(Clause {
            head,
            body,
            names: vec![None],
            origin: Origin::Auxiliary,
            span,
        }));
    }
    let probes = program.with_clauses(clauses);
    let is_dead = |number, budget: &Budget| {
        solve_all(&probes, &numbered(dead, number), &[], budget).is_ok_and(|all| !all.is_empty())
    };

    let mut lints = Vec::new();
    if !has_fact && is_dead(0, &budget.share(INITIAL_WORK)) {
        lints.push(Lint::NoInitialState(initial.first().map(|clause| clause.span.clone())));
    }
    let budget = budget.share(TRANSITIONS_WORK);
    for (number, clause) in (1..).zip(suspects).take_while(|_| budget.poll().is_ok()) {
        if is_dead(number, &budget.share(CLAUSE_WORK)) {
            lints.push(Lint::Unsatisfiable(clause.span.clone()));
        }
    }
    lints
}

/// Whether each goal is a constraint with a variable of its own, which can be chosen to suit it.
/// Most transitions are such, and are not worth solving.
fn looks_satisfiable(clause: &Clause) -> bool {
    let mut uses: SmallVec<[u32; 128]> = smallvec![0; clause.names.len()];
    clause.body.iter().all(|literal| {
        let vars: SmallVec<[_; 8]> = match &literal.kind {
            LiteralKind::Unify(a, b) => a.vars().chain(b.vars()).collect(),
            LiteralKind::Compare(Arith::Leaf(a), _, Arith::Leaf(b)) if a == b && !a.is_ground() => {
                return matches!(
                    literal.kind,
                    LiteralKind::Compare(_, crate::language::program::Comparison::Eq, _)
                );
            }
            LiteralKind::Compare(a, _, b) => {
                a.leaves().chain(b.leaves()).filter_map(Term::as_var).collect()
            }
            _ => return false,
        };
        vars.iter().for_each(|var| uses[*var as usize] += 1);
        vars.iter().any(|var| uses[*var as usize] == 1)
    })
}
