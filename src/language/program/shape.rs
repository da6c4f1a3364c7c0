//! The non-numeric skeleton of a term.

use super::Term;
use crate::arith::linear::Var;
use crate::arith::number::Rat;

/// A term with a hole for each number and each occurrence of a numeric variable, and with its
/// other variables numbered in order. Definitions, facts and states are grouped by it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Shape {
    /// A hole is the number 0.
    pattern: Term,
    holes: Var,
    vars: Var,
}

impl Shape {
    /// The shape of a resolved term, with the arguments that give the term back: first what
    /// fills each hole, then each of the other variables once.
    pub(crate) fn of(term: &Term, is_numeric: &impl Fn(Var) -> bool) -> (Shape, Vec<Term>) {
        let (mut args, mut vars) = (Vec::with_capacity(term.size().min(1024) as usize), Vec::new());
        let pattern = hollow(term, is_numeric, &mut args, &mut vars);
        let shape = Shape { pattern, holes: args.len() as Var, vars: vars.len() as Var };
        args.extend(vars.into_iter().map(Term::Var));
        (shape, args)
    }

    pub(crate) fn pattern(&self) -> &Term {
        &self.pattern
    }

    pub(crate) fn holes(&self) -> Var {
        self.holes
    }

    /// The number of holes and variables.
    pub(crate) fn arity(&self) -> Var {
        self.holes + self.vars
    }

    /// Whether only numbers are left open.
    pub(crate) fn is_closed(&self) -> bool {
        self.vars == 0
    }

    /// For each argument, whether it is a number.
    pub(crate) fn sorts(&self) -> impl Iterator<Item = bool> + '_ {
        (0..self.arity()).map(|index| index < self.holes)
    }

    /// The term with `arg(i)` for its `i`th argument.
    pub(crate) fn fill(&self, arg: impl Fn(Var) -> Term) -> Term {
        self.fill_in(&self.pattern, &arg, &mut 0)
    }

    /// The term with the variables `0..arity`.
    pub(crate) fn general(&self) -> Term {
        self.fill(Term::Var)
    }

    /// The term of a closed shape at a point.
    pub(crate) fn at(&self, point: &[Rat]) -> Term {
        self.fill(|index| Term::Number(crate::arith::linear::coordinate(point, index)))
    }

    fn fill_in(&self, pattern: &Term, arg: &impl Fn(Var) -> Term, next_hole: &mut Var) -> Term {
        match pattern {
            Term::Var(var) => arg(self.holes + var),
            Term::Number(_) => arg(std::mem::replace(next_hole, *next_hole + 1)),
            _ => pattern.map_args(|child| self.fill_in(child, arg, next_hole)),
        }
    }
}

fn hollow(
    term: &Term,
    is_numeric: &impl Fn(Var) -> bool,
    holes: &mut Vec<Term>,
    vars: &mut Vec<Var>,
) -> Term {
    match term {
        Term::Var(var) if !is_numeric(*var) => {
            let index = vars.iter().position(|seen| seen == var).unwrap_or_else(|| {
                vars.push(*var);
                vars.len() - 1
            });
            Term::Var(index as Var)
        }
        Term::Var(_) | Term::Number(_) => {
            holes.push(term.clone());
            Term::Number(Rat::ZERO)
        }
        _ => term.map_args(|arg| hollow(arg, is_numeric, holes, vars)),
    }
}
