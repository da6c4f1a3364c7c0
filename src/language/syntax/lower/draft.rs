//! A clause in the making.

use crate::arith::linear::Var;
use crate::base::source::Span;
use crate::language::program::{Clause, Literal, Origin, Symbol, Term};
use crate::language::syntax::tree::Node;
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Default)]
pub(super) struct Draft {
    pub(super) body: Vec<Literal>,
    pub(super) names: Vec<Option<Symbol>>,
    /// The numbers that an auxiliary clause gives to the variables of the sentence.
    pub(super) renaming: Option<FxHashMap<Var, Var>>,
    /// The variables of the sentence that an auxiliary clause has in its head.
    pub(super) parameters: FxHashSet<Var>,
}

impl Draft {
    pub(super) fn fresh(&mut self, name: Option<Symbol>) -> Term {
        self.names.push(name);
        Term::Var(self.names.len() as Var - 1)
    }

    pub(super) fn finish(self, head: Term, origin: Origin, span: Span) -> Clause {
        Clause { head, body: self.body, names: self.names, origin, span }
    }
}

/// The variables that the head or an earlier goal of the current branch has.
#[derive(Default)]
pub(super) struct Met {
    /// Only an if-then-else asks.
    pub(super) is_kept: bool,
    pub(super) set: FxHashSet<Var>,
    pub(super) order: Vec<Var>,
}

impl Met {
    pub(super) fn contains(&self, var: Var) -> bool {
        self.set.contains(&var)
    }

    pub(super) fn extend(&mut self, node: &Node) {
        if self.is_kept {
            self.order.extend(node.vars().filter(|var| self.set.insert(*var)));
        }
    }

    pub(super) fn truncate(&mut self, count: usize) {
        self.order.drain(count..).for_each(|var| _ = self.set.remove(&var));
    }
}
