mod fuzz;
mod reading;
mod refusals;
mod writing;

use super::{Clauses, read_script};
use crate::arith::linear::{Constraint, Var};
use crate::arith::number::Rat;
use crate::base::budget::Budget;
use crate::base::diagnostic::Diagnostic;
use crate::base::source::{Source, Span};
use crate::horn::{Horn, HornClause};
use crate::logic::smt::{Outcome, Solver};
use crate::logic::{Formula, Sort};
use std::sync::Arc;

/// All the clauses of a script over numbers.
pub(crate) fn numeric(source: &Arc<Source>) -> Result<Horn, Vec<Diagnostic>> {
    match read_script(source)?.clauses(None) {
        Clauses::Numeric(horn) => Ok(Arc::unwrap_or_clone(horn)),
        Clauses::Sorted(_) => {
            let error = Diagnostic::error("the clauses are not over numbers alone");
            Err(vec![error.at(&Span::new(source, 0..0), "in this script")])
        }
    }
}

fn read(text: &str) -> Result<Horn, Vec<Diagnostic>> {
    numeric(&Source::new("test.smt2", text))
}

pub(crate) fn horn(text: &str) -> Horn {
    read(text).unwrap_or_else(|errors| panic!("{}\n{text}", errors[0]))
}

/// How many clauses deep [`derives`] and [`is_refuted`] look.
const DEPTH: usize = 12;

/// Whether the predicate holds at the point, by a shallow derivation.
pub(crate) fn derives(horn: &Horn, predicate: usize, point: &[Rat]) -> bool {
    let mut sorts = horn.predicates[predicate].sorts.clone();
    let args: Vec<Var> = (0..point.len() as Var).collect();
    let atom = unrolled(horn, Some(predicate), &args, DEPTH, &mut sorts);
    let values = (0..).zip(point).map(|(var, value)| Formula::atom(Constraint::assign(var, value)));
    is_satisfiable(&sorts, &Formula::and(values.chain([atom])))
}

/// Whether `false` has a shallow derivation.
fn is_refuted(horn: &Horn) -> bool {
    let mut sorts = Vec::new();
    let formula = unrolled(horn, None, &[], DEPTH, &mut sorts);
    is_satisfiable(&sorts, &formula)
}

fn is_satisfiable(sorts: &[Sort], formula: &Formula) -> bool {
    let mut solver = Solver::new(sorts);
    solver.assert(formula);
    let outcome = solver.check(&[], &Budget::unlimited()).unwrap();
    assert!(matches!(outcome, Outcome::Sat | Outcome::Unsat));
    outcome == Outcome::Sat
}

/// That the predicate holds at `args`, over more variables, which are added to `sorts`.
fn unrolled(
    horn: &Horn,
    predicate: Option<usize>,
    args: &[Var],
    depth: usize,
    sorts: &mut Vec<Sort>,
) -> Formula {
    let defines = |clause: &&HornClause| clause.head.as_ref().map(|h| h.predicate) == predicate;
    Formula::or(horn.clauses.iter().filter(defines).filter(|_| depth > 0).map(|clause| {
        let base = sorts.len() as Var;
        sorts.extend(&clause.sorts);
        let mut parts = vec![clause.constraint.renamed(|var| base + var)];
        for (own, given) in clause.head.iter().flat_map(|head| &head.args).zip(args) {
            parts.push(Formula::atom(Constraint::equate(base + own, *given)));
        }
        for atom in &clause.body {
            let args: Vec<Var> = atom.args.iter().map(|var| base + var).collect();
            parts.push(unrolled(horn, Some(atom.predicate), &args, depth - 1, sorts));
        }
        Formula::and(parts)
    }))
}
