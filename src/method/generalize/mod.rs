//! When and how to generalize: the firing relations and operators of the paper's section 4.2,
//! and their counterparts on terms.
//!
//! Here a constraint is a list of the paper's atoms: inequations with coprime integer coefficients.

pub(crate) mod classes;
mod firing;
mod measure;
mod operator;
mod pattern;
mod statics;
pub(crate) mod terms;
#[cfg(test)]
mod tests;

pub use firing::Firing;
pub(crate) use measure::Measure;
pub use operator::Operator;
pub(crate) use operator::{Ground, Judgement};
pub(crate) use pattern::Pattern;
pub(crate) use statics::Statics;

use std::fmt;

/// A firing relation with a generalization operator. It prints as `always/widenmax`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Strategy {
    /// When to generalize.
    pub firing: Firing,
    /// How to generalize.
    pub operator: Operator,
}

impl Strategy {
    /// The strategy that generalizes by `operator` whenever `firing` says so.
    pub fn new(firing: Firing, operator: Operator) -> Strategy {
        Strategy { firing, operator }
    }
}

impl fmt::Display for Strategy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.firing.name(), self.operator.name())
    }
}
