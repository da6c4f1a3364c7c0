//! Terms as they were written, each with its place.

use crate::arith::linear::Var;
use crate::arith::number::Rat;
use crate::base::stack::deep;
use crate::language::program::{Comparison, Functor, Symbol};
use smallvec::{SmallVec, smallvec};

#[derive(Clone, Copy, Default)]
pub(super) struct Variable {
    /// `None` for `_`.
    pub(super) name: Option<Symbol>,
    /// Where its first and its last occurrence start.
    pub(super) first: u32,
    pub(super) last: u32,
    /// It may be bound to a term such as `1+2`, which arithmetic must then evaluate.
    pub(super) may_be_expression: bool,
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
    /// `+`, `-`, `*` or `/` on nothing but numbers, variables and more of the same. In an
    /// argument it may yet become a term.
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

pub(super) fn is_operation(functor: Functor) -> bool {
    matches!(functor.key(), ("+" | "-", 1 | 2) | ("*" | "/", 2))
}

/// The comparison that an operator other than `=` makes.
pub(super) fn comparison(name: &str) -> Option<Comparison> {
    Some(match name {
        "=:=" | "is" | ".=." => Comparison::Eq,
        "=\\=" | ".<>." => Comparison::Ne,
        "<" | ".<." => Comparison::Lt,
        "=<" | ".=<." => Comparison::Le,
        ">" | ".>." => Comparison::Gt,
        ">=" | ".>=." => Comparison::Ge,
        _ => return None,
    })
}

impl Kind {
    pub(super) fn apply(symbol: Symbol, args: Vec<Node>) -> Kind {
        if is_operation(Functor { symbol, arity: args.len() })
            && args.iter().all(Node::is_arithmetic)
        {
            Kind::Arithmetic(symbol, Children(args.into()))
        } else {
            Kind::Apply(symbol, Children(args.into()))
        }
    }
}

impl Node {
    pub(super) fn call(name: &str, args: Vec<Node>, (start, end): (u32, u32)) -> Node {
        Node { kind: Kind::Apply(Symbol::new(name), Children(args.into())), start, end }
    }

    /// Reads an operator as building a term.
    pub(super) fn make_term(&mut self) {
        if let Kind::Arithmetic(symbol, _) = self.kind {
            self.kind = Kind::Apply(symbol, Children(self.take_children().into()));
        }
    }

    fn children_mut(&mut self) -> Option<&mut Box<[Node]>> {
        match &mut self.kind {
            Kind::Apply(_, nodes) | Kind::Arithmetic(_, nodes) | Kind::List(nodes) => {
                Some(&mut nodes.0)
            }
            Kind::Var(_) | Kind::Number(_) | Kind::String => None,
        }
    }

    pub(super) fn take_children(&mut self) -> Vec<Node> {
        self.children_mut().map(std::mem::take).unwrap_or_default().into()
    }

    /// Lets `change` see the node, and then the nodes that are within it.
    pub(super) fn visit_mut(&mut self, mut change: impl FnMut(&mut Node)) {
        let mut pending = vec![self];
        while let Some(node) = pending.pop() {
            change(node);
            pending.extend(node.children_mut().into_iter().flat_map(|it| it.iter_mut().rev()));
        }
    }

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

    /// The goals of a body, out of all control constructs, each with whether it is in braces.
    pub(super) fn goals(&self) -> impl Iterator<Item = (&Node, bool)> {
        let mut pending: SmallVec<[(&Node, bool); 8]> = smallvec![(self, false)];
        std::iter::from_fn(move || {
            loop {
                let (node, in_braces) = pending.pop()?;
                match node.parts() {
                    ("{}", [inside]) => pending.push((inside, true)),
                    ("call", [Node { kind: Kind::Var(_), .. }]) => return Some((node, in_braces)),
                    ("," | ";" | "->" | "*->" | "forall", goals @ [_, _])
                    | ("\\+" | "not" | "call" | "?-", goals @ [_]) => {
                        pending.extend(goals.iter().rev().map(|goal| (goal, in_braces)));
                    }
                    _ => return Some((node, in_braces)),
                }
            }
        })
    }

    /// Whether the goal evaluates its arguments.
    pub(super) fn is_constraint(&self, in_braces: bool) -> bool {
        match self.parts() {
            ("=", [a, b]) => in_braces && a.is_arithmetic() && b.is_arithmetic(),
            ("entailed" | "maximize" | "minimize", [_])
            | ("sup" | "inf" | "bb_inf", [_, _, ..]) => true,
            (name, args) => args.len() == 2 && comparison(name).is_some(),
        }
    }

    /// The predicate that a directive of fairness names.
    pub(super) fn action(&self) -> Option<Symbol> {
        let ("weakly_fair" | "strongly_fair", [action]) = self.parts() else { return None };
        let name = match action.parts() {
            ("/", [name, Node { kind: Kind::Number(arity), .. }]) if *arity == Rat::from(2) => name,
            _ => action,
        };
        name.functor().filter(|functor| functor.arity == 0).map(|functor| functor.symbol)
    }

    /// Whether every occurrence of the variable is within this node.
    pub(super) fn confines(&self, variable: Variable) -> bool {
        self.start <= variable.first && variable.last < self.end
    }
}
