//! The arguments that may be control.

use crate::arith::linear::{Constraint, Var};
use crate::horn::Horn;
use crate::logic::{Node, Sort};
use petgraph::unionfind::UnionFind;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    /// Its values are only copied, and compared with constants.
    Copied,
    /// Arithmetic touches it, so it is control only if it takes very few values.
    Computed,
    Data,
}

pub(super) struct Candidates {
    /// For each argument of each predicate.
    pub(super) args: Vec<Vec<Role>>,
    /// For each variable of each clause, whether its value is of interest.
    pub(super) vars: Vec<Vec<bool>>,
}

impl Candidates {
    pub(super) fn of(horn: &Horn, is_computed: bool) -> Candidates {
        // Arguments and variables are numbered in one row, after the class of all that is computed.
        const COMPUTED: usize = 0;
        let mut count = COMPUTED + 1;
        let mut numbers = |sorts: &[Sort]| {
            count += sorts.len();
            count - sorts.len()..count
        };
        let args: Vec<_> = horn.predicates.iter().map(|p| numbers(&p.sorts)).collect();
        let vars: Vec<_> = horn.clauses.iter().map(|clause| numbers(&clause.sorts)).collect();
        let mut classes = UnionFind::<usize>::new(count);
        for (clause, own) in horn.clauses.iter().zip(&vars) {
            let number = |var: Var| own.start + var as usize;
            for atom in clause.body.iter().chain(&clause.head) {
                for (arg, var) in args[atom.predicate].clone().zip(&atom.args) {
                    classes.union(arg, number(*var));
                }
            }
            for part in clause.constraint.subformulas() {
                match (part.node(), part.form().map(|form| form.terms())) {
                    (_, None | Some([_])) => {}
                    (Node::Atom(atom), Some([(a, _), (b, _)]))
                        if *atom == Constraint::equate(*a, *b) =>
                    {
                        classes.union(number(*a), number(*b));
                    }
                    _ => part.vars().for_each(|var| _ = classes.union(COMPUTED, number(var))),
                }
            }
        }
        let computed = if is_computed { Role::Computed } else { Role::Data };
        let role = |number| if classes.equiv(COMPUTED, number) { computed } else { Role::Copied };
        Candidates {
            args: args.into_iter().map(|row| row.map(role).collect()).collect(),
            vars: vars
                .into_iter()
                .map(|row| row.map(|n| role(n) != Role::Data).collect())
                .collect(),
        }
    }

    pub(super) fn count(&self) -> usize {
        self.args.iter().flatten().filter(|role| **role != Role::Data).count()
    }

    /// Gives up the computed arguments, or else those of sort `Bool`. `false` if there were none.
    pub(super) fn reduce(&mut self, horn: &Horn) -> bool {
        let mut remove = |is_meant: fn(Role, Sort) -> bool| {
            let (before, sorts) = (self.count(), horn.predicates.iter().flat_map(|p| &p.sorts));
            let args = self.args.iter_mut().flatten().zip(sorts);
            args.filter(|arg| is_meant(*arg.0, *arg.1)).for_each(|arg| *arg.0 = Role::Data);
            self.count() < before
        };
        remove(|role, _| role == Role::Computed) || remove(|_, sort| sort == Sort::Bool)
    }
}
