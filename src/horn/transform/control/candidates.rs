//! The arguments that may be control: their values are only copied, and compared with constants.

use crate::arith::linear::{Constraint, Var};
use crate::horn::Horn;
use crate::logic::{Node, Sort};
use petgraph::unionfind::UnionFind;

pub(super) struct Candidates {
    /// For each argument of each predicate.
    pub(super) args: Vec<Vec<bool>>,
    /// For each variable of each clause.
    pub(super) vars: Vec<Vec<bool>>,
}

impl Candidates {
    pub(super) fn of(horn: &Horn) -> Candidates {
        // Arguments and variables are numbered in one row, after the class of all that is data.
        const DATA: usize = 0;
        let mut count = DATA + 1;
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
                    _ => part.vars().for_each(|var| _ = classes.union(DATA, number(var))),
                }
            }
        }
        let [args, vars] = [args, vars].map(|rows| {
            let rows = rows.into_iter();
            rows.map(|row| row.map(|number| !classes.equiv(DATA, number)).collect()).collect()
        });
        Candidates { args, vars }
    }

    pub(super) fn is_empty(&self) -> bool {
        !self.args.iter().flatten().any(|is_control| *is_control)
    }

    pub(super) fn remove(&mut self, predicate: usize, args: &[usize]) {
        args.iter().for_each(|arg| self.args[predicate][*arg] = false);
    }

    /// Removes the arguments of sort `Bool`. `false` if there were none.
    pub(super) fn remove_flags(&mut self, horn: &Horn) -> bool {
        let sorts = horn.predicates.iter().flat_map(|predicate| &predicate.sorts);
        let flags = self.args.iter_mut().flatten().zip(sorts).filter(|arg| *arg.1 == Sort::Bool);
        flags.fold(false, |had_any, (is_control, _)| std::mem::take(is_control) || had_any)
    }
}
