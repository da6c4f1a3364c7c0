//! Terms as they were written, each with its place.

use super::mistake::{Fault, Mistake};
use crate::arith::linear::Var;
use crate::arith::number::Rat;
use crate::base::source::{Source, Span};
use crate::base::stack::deep;
use crate::language::program::{Functor, Symbol};
use smallvec::{SmallVec, smallvec};
use std::sync::Arc;

/// A clause, a directive or a query.
pub(super) struct Sentence {
    pub(super) root: Node,
    pub(super) variables: Vec<Variable>,
    /// With the full stop.
    pub(super) span: Span,
}

#[derive(Clone, Copy)]
pub(super) struct Variable {
    /// `None` for `_`.
    pub(super) name: Option<Symbol>,
    /// Where its first and its last occurrence start.
    pub(super) first: u32,
    pub(super) last: u32,
}

pub(super) struct Node {
    pub(super) kind: Kind,
    pub(super) start: u32,
    pub(super) end: u32,
}

pub(super) enum Kind {
    Var(Var),
    Number(Rat),
    /// An atom if there are no arguments.
    Apply(Symbol, Children),
    /// `+`, `-`, `*` or `/` on nothing but numbers, variables and more of the same.
    Arithmetic(Symbol, Children),
    /// The items, and then the tail.
    List(Children),
    String,
}

pub(super) struct Children(pub(super) Box<[Node]>);

impl Drop for Children {
    fn drop(&mut self) {
        if !self.0.is_empty() {
            deep(|| self.0 = Box::default());
        }
    }
}

impl Kind {
    pub(super) fn apply(symbol: Symbol, args: Vec<Node>) -> Kind {
        let is_operation =
            matches!((symbol.name(), args.len()), ("+" | "-", 1 | 2) | ("*" | "/", 2));
        if is_operation && args.iter().all(Node::is_arithmetic) {
            Kind::Arithmetic(symbol, Children(args.into()))
        } else {
            Kind::Apply(symbol, Children(args.into()))
        }
    }
}

impl Node {
    pub(super) fn is_arithmetic(&self) -> bool {
        matches!(self.kind, Kind::Var(_) | Kind::Number(_) | Kind::Arithmetic(..))
    }

    pub(super) fn children(&self) -> &[Node] {
        match &self.kind {
            Kind::Apply(_, nodes) | Kind::Arithmetic(_, nodes) | Kind::List(nodes) => &nodes.0,
            Kind::Var(_) | Kind::Number(_) | Kind::String => &[],
        }
    }

    pub(super) fn functor(&self) -> Option<Functor> {
        match &self.kind {
            Kind::Apply(symbol, args) | Kind::Arithmetic(symbol, args) => {
                Some(Functor { symbol: *symbol, arity: args.0.len() })
            }
            _ => None,
        }
    }

    /// The name and the arguments, to match on. What has no functor has the empty name.
    pub(super) fn parts(&self) -> (&'static str, &[Node]) {
        (self.functor().map_or("", |functor| functor.symbol.name()), self.children())
    }

    /// The node and all nodes within it, from left to right.
    pub(super) fn descendants(&self) -> impl Iterator<Item = &Node> {
        let mut pending: SmallVec<[&Node; 16]> = smallvec![self];
        std::iter::from_fn(move || {
            let node = pending.pop()?;
            pending.extend(node.children().iter().rev());
            Some(node)
        })
    }

    /// Each occurrence of a variable, from left to right.
    pub(super) fn vars(&self) -> impl Iterator<Item = Var> {
        self.descendants().filter_map(|node| match node.kind {
            Kind::Var(var) => Some(var),
            _ => None,
        })
    }

    /// The operands of a chain of one operator, however it is bracketed.
    pub(super) fn operands(&self, operator: &'static str) -> impl Iterator<Item = &Node> {
        let mut pending: SmallVec<[&Node; 4]> = smallvec![self];
        std::iter::from_fn(move || {
            loop {
                let node = pending.pop()?;
                match node.parts() {
                    (name, [left, right]) if name == operator => pending.extend([right, left]),
                    _ => return Some(node),
                }
            }
        })
    }

    /// Whether every occurrence of the variable is within this node.
    pub(super) fn confines(&self, variable: Variable) -> bool {
        self.start <= variable.first && variable.last < self.end
    }
}

impl Sentence {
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

    pub(super) fn names(&self) -> Vec<Option<Symbol>> {
        self.variables.iter().map(|variable| variable.name).collect()
    }
}
