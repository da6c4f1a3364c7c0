//! Disjunction, negation and `forall/2`: the goals that need auxiliary predicates.

use super::Lowering;
use super::draft::Draft;
use crate::arith::linear::Var;
use crate::language::program::{LiteralKind, Origin, Symbol, Term};
use crate::language::syntax::mistake::Fault;
use crate::language::syntax::tree::{Kind, Node};
use rustc_hash::FxHashSet;
use std::sync::Arc;

impl Lowering<'_, '_> {
    pub(super) fn disjunction(&mut self, node: &Node) -> Result<LiteralKind, Fault> {
        let shared = self.distinct_vars(node, |var| !self.is_local(var, node));
        let name = self.context.fresh_name(self.owner, "or", shared.len());
        self.branches(name, &shared, node)?;
        Ok(LiteralKind::Call(self.call(name, &shared)))
    }

    pub(super) fn negation(&mut self, goal: &Node) -> Result<LiteralKind, Fault> {
        self.note_negation(goal);
        Ok(LiteralKind::Not(self.as_atom(goal, "not", |this, var| this.is_local(var, goal))?))
    }

    /// `\=`, which is `\+` of `=`, or `dif/2` and `\==`, to which no variable is local.
    pub(super) fn difference(
        &mut self,
        node: &Node,
        left: &Node,
        right: &Node,
    ) -> Result<LiteralKind, Fault> {
        let is_dif = node.parts().0 != "\\=";
        let shared = self.distinct_vars(node, |var| is_dif || !self.is_local(var, node));
        let name = self.context.fresh_name(self.owner, "equal", shared.len());
        self.define(name, &shared, node, |this| {
            this.equation(left, right).map(|equation| this.push(node, equation))
        })?;
        Ok(LiteralKind::Not(self.call(name, &shared)))
    }

    /// As in Prolog, a variable that only the goal has is existential.
    pub(super) fn for_all(
        &mut self,
        node: &Node,
        condition: &Node,
        goal: &Node,
    ) -> Result<LiteralKind, Fault> {
        self.note_negation(node);
        let variables = &self.sentence.variables;
        let within = |node: &Node, var: Var| node.confines(variables[var as usize]);
        let is_atom = self.is_plain_call(condition);
        let is_hidden = |var| !is_atom && within(condition, var);
        let locals = self.distinct_vars(condition, |var| within(node, var) && !is_hidden(var));
        let condition_atom = self.as_atom(condition, "if", |_, var| is_hidden(var))?;
        self.met.extend(condition);
        Ok(LiteralKind::ForAll {
            condition: condition_atom,
            conclusion: self.as_atom(goal, "then", |_, var| within(goal, var))?,
            locals: locals.iter().filter_map(|var| self.var(*var).as_var()).collect(),
        })
    }

    /// One atom that means `goal`, and has none of its local variables.
    fn as_atom(
        &mut self,
        goal: &Node,
        role: &str,
        is_local: impl Fn(&Self, Var) -> bool,
    ) -> Result<Term, Fault> {
        if self.is_plain_call(goal) && !goal.vars().any(|var| is_local(self, var)) {
            return self.atom(goal);
        }
        let shared = self.distinct_vars(goal, |var| !is_local(self, var));
        let name = self.context.fresh_name(self.owner, role, shared.len());
        self.branches(name, &shared, goal)?;
        Ok(self.call(name, &shared))
    }

    /// Whether the goal is a call whose arguments need no equations.
    pub(super) fn is_plain_call(&self, goal: &Node) -> bool {
        let computes = |node: &Node| {
            matches!(node.kind, Kind::Arithmetic(..))
                && node.children().iter().any(|operand| matches!(operand.kind, Kind::Var(_)))
        };
        self.is_call(goal) && !goal.descendants().any(computes)
    }

    /// The named variables of a query are its answer, so they are local to no part of it.
    pub(super) fn is_local(&self, var: Var, node: &Node) -> bool {
        let variable = self.sentence.variables[var as usize];
        let is_named = variable.name.is_some_and(|name| !name.name().starts_with('_'));
        node.confines(variable)
            && !(self.is_query && self.draft.renaming.is_none() && is_named)
            && !self.draft.parameters.contains(&var)
    }

    pub(super) fn distinct_vars(&self, node: &Node, keep: impl Fn(Var) -> bool) -> Vec<Var> {
        let mut seen = FxHashSet::default();
        node.vars().filter(|var| keep(*var) && seen.insert(*var)).collect()
    }

    pub(super) fn call(&mut self, name: Symbol, vars: &[Var]) -> Term {
        Term::apply(name, vars.iter().map(|var| self.var(*var)).collect())
    }

    /// Adds an auxiliary clause that stands for `node`, with the body that `fill` makes.
    pub(super) fn define(
        &mut self,
        name: Symbol,
        shared: &[Var],
        node: &Node,
        fill: impl FnOnce(&mut Self) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        self.context.spend(shared.len()).map_err(|limit| self.sentence.fault(node, limit))?;
        let parameters = shared.iter().copied().collect();
        let inner = Draft { renaming: Some(Default::default()), parameters, ..Draft::default() };
        let outer = std::mem::replace(&mut self.draft, inner);
        let head = self.call(name, shared);
        let met = self.met.order.len();
        let result = self.nested(node, fill);
        self.met.truncate(met);
        let draft = std::mem::replace(&mut self.draft, outer);
        let clause = draft.finish(head, Origin::Auxiliary, self.sentence.span_of(node));
        self.context.auxiliary.push(Arc::new(clause));
        result
    }

    fn note_negation(&mut self, node: &Node) {
        if self.negations.last().is_none_or(|last| last.end <= node.start) {
            self.negations.push(node.start..node.end);
        }
    }

    /// The variables that occur in several negations and outside none. Prolog would make them
    /// local to each.
    pub(super) fn shared_by_negations(&self) -> FxHashSet<Var> {
        if self.negations.len() < 2 {
            return FxHashSet::default();
        }
        let around = |at: u32| {
            let index = self.negations.partition_point(|range| range.end <= at);
            self.negations.get(index).filter(|range| range.contains(&at))
        };
        let spread = (0..).zip(&self.sentence.variables);
        let spread = spread.filter(|(_, variable)| around(variable.first) != around(variable.last));
        let mut shared: FxHashSet<Var> = spread.map(|(var, _)| var).collect();
        for node in self.sentence.root.descendants() {
            if let (Kind::Var(var), None) = (&node.kind, around(node.start)) {
                shared.remove(var);
            }
        }
        shared
    }
}
