//! Boolean combinations of linear constraints.

use crate::arith::linear::{Constraint, Form, Polyhedron, Relation, Var};
use crate::arith::number::Int;
use crate::base::stack::deep;
use std::sync::Arc;

/// A quantifier-free formula. Subformulas are shared, so a traversal must remember the
/// [`Formula::id`]s that it has seen.
#[derive(Clone, Debug)]
pub(crate) struct Formula(Arc<Node>);

#[derive(Debug)]
pub(crate) enum Node {
    /// A Boolean variable `b` is the atom `b >= 1`.
    Atom(Constraint),
    /// The positive number divides the form, whose variables are integers, or are so wherever the
    /// formula is true.
    Divides(Int, Form),
    Not(Formula),
    /// True if empty.
    And(Vec<Formula>),
    /// False if empty.
    Or(Vec<Formula>),
}

impl Drop for Node {
    fn drop(&mut self) {
        // A `Not` never holds a `Not`, so every long chain passes through here.
        if let Node::And(parts) | Node::Or(parts) = self {
            deep(|| parts.clear());
        }
    }
}

impl Formula {
    pub(crate) fn node(&self) -> &Node {
        &self.0
    }

    pub(crate) fn id(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }

    /// If not, the formula has one parent at most, and a traversal need not remember it.
    pub(crate) fn is_shared(&self) -> bool {
        Arc::strong_count(&self.0) > 1
    }

    pub(crate) fn constant(truth: bool) -> Formula {
        Formula(Arc::new(if truth { Node::And(Vec::new()) } else { Node::Or(Vec::new()) }))
    }

    pub(crate) fn truth(&self) -> Option<bool> {
        match self.node() {
            Node::And(parts) if parts.is_empty() => Some(true),
            Node::Or(parts) if parts.is_empty() => Some(false),
            _ => None,
        }
    }

    pub(crate) fn atom(constraint: Constraint) -> Formula {
        constraint
            .truth()
            .map_or_else(|| Formula(Arc::new(Node::Atom(constraint))), Formula::constant)
    }

    /// That a variable of sort `Bool` is true.
    pub(crate) fn flag(var: Var) -> Formula {
        Formula::atom(Constraint::new(Form::new([(var, Int::from(-1))], Int::ONE), Relation::Le))
    }

    pub(crate) fn divides(divisor: Int, form: Form) -> Formula {
        if form.terms().is_empty() || divisor.is_one() {
            return Formula::constant(form.constant().mod_floor(&divisor).is_zero());
        }
        Formula(Arc::new(Node::Divides(divisor, form)))
    }

    /// That a real variable is an integer. It is only for showing: no solver reads it so.
    pub(crate) fn whole(var: Var) -> Formula {
        Formula(Arc::new(Node::Divides(Int::ONE, Form::var(var))))
    }

    pub(crate) fn negated(&self) -> Formula {
        match (self.node(), self.truth()) {
            (_, Some(truth)) => Formula::constant(!truth),
            (Node::Not(inner), _) => inner.clone(),
            _ => Formula(Arc::new(Node::Not(self.clone()))),
        }
    }

    pub(crate) fn and(parts: impl IntoIterator<Item = Formula>) -> Formula {
        Formula::junction(parts, true, Node::And)
    }

    pub(crate) fn or(parts: impl IntoIterator<Item = Formula>) -> Formula {
        Formula::junction(parts, false, Node::Or)
    }

    fn junction(
        parts: impl IntoIterator<Item = Formula>,
        unit: bool,
        node: fn(Vec<Formula>) -> Node,
    ) -> Formula {
        let mut parts: Vec<Formula> =
            parts.into_iter().filter(|part| part.truth() != Some(unit)).collect();
        if parts.iter().any(|part| part.truth().is_some()) {
            return Formula::constant(!unit);
        }
        if parts.len() == 1 { parts.remove(0) } else { Formula(Arc::new(node(parts))) }
    }
}

impl From<&Polyhedron> for Formula {
    fn from(set: &Polyhedron) -> Formula {
        Formula::and(set.constraints().cloned().map(Formula::atom))
    }
}
