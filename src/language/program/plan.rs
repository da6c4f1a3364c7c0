//! What can be settled about a clause before it is run: where each variable of its head is first met.

use super::{Clause, Functor, Literal, LiteralKind, Term};
use crate::arith::linear::Var;
use std::sync::Arc;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Occurrence {
    First(Var),
    Later(Var),
}

/// One argument of a head.
#[derive(Debug)]
pub(crate) enum Pattern {
    Var(Occurrence),
    /// A compound term of variables, as `[H|T]`.
    Flat(Functor, Box<[Occurrence]>),
    Other(Term),
}

#[derive(Debug)]
pub(crate) struct Plan {
    pub(crate) head: Box<[Pattern]>,
    /// The variables that are no [`Occurrence::First`].
    pub(crate) others: Box<[Var]>,
    /// If no other clause takes the functor of its first argument, and its body is one call of its
    /// own predicate: that functor, and that call.
    pub(crate) turn: Option<(Functor, Term)>,
}

impl Plan {
    /// `rivals` are all the clauses of its predicate, or none if they are too many to look through.
    pub(super) fn new(clause: &Clause, rivals: &[Arc<Clause>]) -> Plan {
        let (mut is_met, mut is_first) =
            (vec![false; clause.names.len()], vec![false; clause.names.len()]);
        let mut pattern = |arg: &Term| {
            let mut occurrence = |var: Var| {
                if std::mem::replace(&mut is_met[var as usize], true) {
                    return Occurrence::Later(var);
                }
                is_first[var as usize] = true;
                Occurrence::First(var)
            };
            let parts: Option<Vec<Var>> = arg.args().iter().map(Term::as_var).collect();
            match (arg, arg.functor().zip(parts)) {
                (Term::Var(var), _) => Pattern::Var(occurrence(*var)),
                (Term::Compound(_), Some((functor, parts))) => {
                    Pattern::Flat(functor, parts.into_iter().map(occurrence).collect())
                }
                _ => {
                    arg.vars().for_each(|var| is_met[var as usize] = true);
                    Pattern::Other(arg.clone())
                }
            }
        };
        let head = clause.head.args().iter().map(&mut pattern).collect();
        let others = (0..).zip(is_first).filter(|var| !var.1).map(|var| var.0).collect();
        Plan { head, others, turn: turn(clause, rivals) }
    }
}

fn turn(clause: &Clause, rivals: &[Arc<Clause>]) -> Option<(Functor, Term)> {
    let [Literal { kind: LiteralKind::Call(call), .. }] = &clause.body[..] else { return None };
    let first = clause.head.args().first()?.functor()?;
    let takes = |own: &&Term| own.as_var().is_some() || own.functor() == Some(first);
    let takers = rivals.iter().filter_map(|rival| rival.head.args().first()).filter(takes).count();
    (takers == 1 && call.functor() == clause.head.functor()).then(|| (first, call.clone()))
}
