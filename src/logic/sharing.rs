//! Makes subformulas that read the same one node, so that an id tells them apart.

use super::{Formula, Node};
use crate::arith::linear::{Constraint, Form};
use crate::arith::number::Int;
use crate::base::budget::charge;
use crate::base::stack::deep;
use rustc_hash::FxHashMap;

/// A node, with its parts by their ids.
#[derive(PartialEq, Eq, Hash)]
enum Shape {
    Atom(Constraint),
    Divides(Int, Form),
    Not(usize),
    And(Vec<usize>),
    Or(Vec<usize>),
}

#[derive(Default)]
pub(crate) struct Sharing {
    nodes: FxHashMap<Shape, Formula>,
    /// Each formula that has been read, kept so that its id is not used again, and its copy.
    copies: FxHashMap<usize, [Formula; 2]>,
}

impl Sharing {
    /// The one copy of all formulas that read as this one does.
    pub(crate) fn share(&mut self, formula: &Formula) -> Formula {
        charge(10);
        if let Some([_, copy]) = self.copies.get(&formula.id()) {
            return copy.clone();
        }
        let parts: Vec<Formula> = formula.parts().iter().map(|p| deep(|| self.share(p))).collect();
        let ids = parts.iter().map(Formula::id).collect();
        let shape = match formula.node() {
            Node::Atom(atom) => Shape::Atom(atom.clone()),
            Node::Divides(divisor, form) => Shape::Divides(divisor.clone(), form.clone()),
            Node::Not(_) => Shape::Not(parts[0].id()),
            Node::And(_) => Shape::And(ids),
            Node::Or(_) => Shape::Or(ids),
        };
        let copy = self.nodes.entry(shape).or_insert_with(|| match formula.node() {
            Node::Atom(_) | Node::Divides(..) => formula.clone(),
            Node::Not(_) => parts[0].negated(),
            Node::And(_) => Formula::and(parts),
            Node::Or(_) => Formula::or(parts),
        });
        self.copies.insert(formula.id(), [formula.clone(), copy.clone()]);
        copy.clone()
    }
}
