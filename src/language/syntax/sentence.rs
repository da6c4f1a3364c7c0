//! A clause, a directive or a query, as it was written.

use super::mistake::{Fault, Mistake};
use super::tree::{Kind, Node, Variable};
use crate::base::source::{Source, Span};
use crate::language::program::{Origin, Symbol};
use std::sync::Arc;

pub(super) struct Sentence {
    pub(super) root: Node,
    pub(super) variables: Vec<Variable>,
    /// With the full stop.
    pub(super) span: Span,
    pub(super) role: Role,
    pub(super) origin: Origin,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Clause,
    /// Of fairness. The others are obeyed at once.
    Directive,
    Goal,
    Formula,
}

impl Sentence {
    /// A clause of the user's.
    pub(super) fn new(root: Node, variables: Vec<Variable>, span: Span) -> Sentence {
        Sentence { root, variables, span, role: Role::Clause, origin: Origin::User }
    }

    pub(super) fn source(&self) -> &Arc<Source> {
        self.span.source()
    }

    pub(super) fn span_of(&self, node: &Node) -> Span {
        Span::new(self.source(), node.start as usize..node.end as usize)
    }

    pub(super) fn fault(&self, node: &Node, mistake: impl Into<Mistake>) -> Fault {
        mistake.into().at(self.span_of(node))
    }

    /// The head and the body of a clause.
    pub(super) fn sides(&self) -> (&Node, Option<&Node>) {
        match self.root.parts() {
            (":-", [head, body]) => (head, Some(body)),
            _ => (&self.root, None),
        }
    }

    pub(super) fn body(&self) -> Option<&Node> {
        match self.role {
            Role::Clause => self.sides().1,
            Role::Goal => Some(&self.root),
            Role::Directive | Role::Formula => None,
        }
    }

    pub(super) fn directives(&self) -> impl Iterator<Item = &Node> {
        let all = self.root.children().first().filter(|_| self.role == Role::Directive);
        all.into_iter().flat_map(|all| all.operands(","))
    }

    /// The formulas that stand outside any clause.
    pub(super) fn stated_formulas(&self) -> impl Iterator<Item = &Node> {
        let fair = self.directives().filter(|directive| directive.parts().0 == "fair");
        fair.flat_map(Node::children).chain((self.role == Role::Formula).then_some(&self.root))
    }

    /// Those, that of a property, and those on which the body calls `sat/2`.
    pub(super) fn formulas(&self) -> impl Iterator<Item = &Node> {
        let fact = (self.role == Role::Clause).then_some((&self.root, "property"));
        let goals = self.body().into_iter().flat_map(Node::goals).map(|goal| (goal.0, "sat"));
        let asked = fact.into_iter().chain(goals).filter_map(|(node, wanted)| match node.parts() {
            (name, [_, formula]) if name == wanted => Some(formula),
            _ => None,
        });
        self.stated_formulas().chain(asked)
    }

    /// Finds again where each variable occurs, after the tree has been rewritten.
    pub(super) fn recount(&mut self) {
        let mut variables: Vec<Option<Variable>> = vec![None; self.variables.len()];
        for node in self.root.descendants() {
            if let Kind::Var(var) = node.kind {
                let (first, last) = (node.start, node.start);
                let old = Variable { first, last, ..self.variables[var as usize] };
                let variable = variables[var as usize].get_or_insert(old);
                (variable.first, variable.last) =
                    (variable.first.min(first), variable.last.max(last));
            }
        }
        self.variables = variables.into_iter().map(Option::unwrap_or_default).collect();
    }

    pub(super) fn names(&self) -> Vec<Option<Symbol>> {
        self.variables.iter().map(|variable| variable.name).collect()
    }
}
