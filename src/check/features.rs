//! What kind of problem it is, by what its clauses are like and never by their format.

use super::problem::{Asked, Problem};
use crate::horn::{Horn, HornClause};
use crate::language::program::{Clause, Functor, Program, Term};
use crate::logic::{Node, Sort};

/// The numbers in a state from which a model is wide: polyhedra grow costly with their dimension.
const WIDE: usize = 8;
/// So many flags in one predicate make more cases than a union of polyhedra keeps apart cheaply.
const MANY_FLAGS: usize = 3;
/// Likewise for the atoms of a clause with a disjunction.
const MANY_ATOMS: usize = 40;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// Horn clauses that are mostly Boolean structure.
    Boolean,
    /// Other Horn clauses.
    Numeric,
    /// A safety goal of a program, or a goal that is no formula.
    Safety { transitions: usize },
    /// The same on a wide model, which may start from markings.
    WideSafety { is_marked: bool },
    /// A formula that no finite path refutes.
    Nested,
    /// The same, on a wide model that starts from markings.
    MarkedNet,
}

impl Kind {
    pub(super) fn of(problem: &Problem) -> Kind {
        let Some(program) = problem.model.written() else {
            let is_boolean = matches!(&problem.asked, Asked::Horn(horn) if is_boolean(horn));
            return if is_boolean { Kind::Boolean } else { Kind::Numeric };
        };
        match (problem.formula().is_some(), problem.is_safety()) {
            (true, true) if is_wide(program) => Kind::WideSafety { is_marked: is_marked(program) },
            (true, false) if is_wide(program) && is_marked(program) => Kind::MarkedNet,
            (true, false) => Kind::Nested,
            _ => Kind::Safety { transitions: program.clauses_of(Functor::new("t", 2)).len() },
        }
    }
}

fn is_boolean(horn: &Horn) -> bool {
    let flags = |sorts: &[Sort]| sorts.iter().filter(|sort| **sort == Sort::Bool).count();
    let is_tangled = |clause: &HornClause| {
        let parts = || clause.constraint.subformulas();
        parts().filter(|part| part.form().is_some()).nth(MANY_ATOMS).is_some()
            && parts().any(|part| matches!(part.node(), Node::Or(_)))
    };
    horn.predicates.iter().any(|predicate| flags(&predicate.sorts) >= MANY_FLAGS)
        || horn.clauses.iter().any(is_tangled)
}

fn starts(program: &Program) -> impl Iterator<Item = &Clause> {
    program.clauses_of(Functor::new("initial", 1)).iter().map(|clause| &**clause)
}

/// Whether each initial state is nothing but known numbers, as the marking of a net is.
fn is_marked(program: &Program) -> bool {
    let is_open = |term: &Term| matches!(term, Term::Var(_) | Term::Atom(_));
    !starts(program).any(|clause| clause.head.subterms().any(is_open))
}

fn is_wide(program: &Program) -> bool {
    let is_number = |term: &&Term| matches!(term, Term::Var(_) | Term::Number(_));
    starts(program).any(|clause| clause.head.subterms().filter(is_number).count() >= WIDE)
}
