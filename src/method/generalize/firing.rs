//! The firing relations F1 to F4.

use super::measure::{Measure, magnitudes};
use crate::arith::linear::Constraint;
use crate::arith::number::Int;
use crate::base::budget::charge;
use petgraph::algo::maximum_matching;
use petgraph::graph::UnGraph;

/// Decides whether a constraint has grown enough, against an ancestor's, to be generalized.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Firing {
    /// Any two constraints are related.
    #[default]
    Always,
    /// Compares the largest coefficients.
    Maxcoeff,
    /// Compares the sums of the coefficients.
    Sumcoeff,
    /// Compares atoms and coefficients one to one, in any order.
    Homeocoeff,
}

impl Firing {
    /// Every firing relation, in the paper's order.
    pub const ALL: &[Firing] =
        &[Firing::Always, Firing::Maxcoeff, Firing::Sumcoeff, Firing::Homeocoeff];

    /// The name in flags and commands.
    pub fn name(self) -> &'static str {
        match self {
            Firing::Always => "always",
            Firing::Maxcoeff => Measure::Maxcoeff.name(),
            Firing::Sumcoeff => Measure::Sumcoeff.name(),
            Firing::Homeocoeff => "homeocoeff",
        }
    }

    /// The paper's `c ◁ d`.
    pub(crate) fn fires(self, c: &[Constraint], d: &[Constraint]) -> bool {
        match self {
            Firing::Always => true,
            Firing::Maxcoeff => Measure::Maxcoeff.precedes(c, d),
            Firing::Sumcoeff => Measure::Sumcoeff.precedes(c, d),
            Firing::Homeocoeff => c.len() <= d.len() && has_matching(c, d),
        }
    }
}

fn descending(atom: &Constraint) -> Vec<Int> {
    let mut values: Vec<Int> = magnitudes(atom).filter(|value| !value.is_zero()).collect();
    values.sort_unstable_by(|a, b| b.cmp(a));
    values
}

/// Whether each atom of `c` embeds in an atom of its own in `d`. Some permutation of the
/// coefficients makes one atom embed in another just when sorting them does.
fn has_matching(c: &[Constraint], d: &[Constraint]) -> bool {
    charge(20 * (c.len() * d.len()) as u64);
    let larger: Vec<Vec<Int>> = d.iter().map(descending).collect();
    let mut edges = Vec::new();
    for (i, atom) in c.iter().enumerate() {
        let own = descending(atom);
        let embeds = |j: &usize| {
            let other = &larger[*j];
            atom.is_strict() == d[*j].is_strict()
                && own.len() <= other.len()
                && own.iter().zip(other).all(|(q, r)| q <= r)
        };
        let before = edges.len();
        edges.extend((0..d.len()).filter(embeds).map(|j| (i as u32, (c.len() + j) as u32)));
        if edges.len() == before {
            return false;
        }
    }
    maximum_matching(&UnGraph::<(), ()>::from_edges(edges)).len() == c.len()
}
