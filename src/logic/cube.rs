//! Conjunctions of literals over a predicate's arguments.

use crate::arith::linear::Constraint;
use crate::arith::number::Rat;
use crate::base::budget::charge;
use crate::logic::{Formula, Literal, Sort};

/// Sorted, without equations, tight over Z, and with no literal that another implies.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Cube(Vec<Literal>);

impl Cube {
    pub(crate) fn new(literals: impl IntoIterator<Item = Literal>, sorts: &[Sort]) -> Cube {
        let mut all = Vec::new();
        for literal in literals {
            charge(30);
            match literal {
                _ if literal.form().terms().is_empty() && literal.holds_at(&[]) => {}
                Literal::Linear(constraint) => {
                    let halves = constraint.halves().into_iter();
                    all.extend(halves.map(|half| Literal::Linear(tighten(half, sorts))));
                }
                Literal::Divides(divisor, form) => all.push(Literal::divides(&divisor, &form)),
            }
        }
        // Of literals that differ only in their constants, the strongest sorts last.
        all.sort_unstable_by(|a, b| b.cmp(a));
        all.dedup_by(|weak, strong| implies(strong, weak));
        all.reverse();
        Cube(all)
    }

    pub(crate) fn literals(&self) -> &[Literal] {
        &self.0
    }

    pub(crate) fn filtered(&self, mut keep: impl FnMut(usize, &Literal) -> bool) -> Cube {
        charge(4 + 3 * self.0.len() as u64);
        let kept = self.0.iter().enumerate().filter(|(index, literal)| keep(*index, literal));
        Cube(kept.map(|(_, literal)| literal.clone()).collect())
    }

    pub(crate) fn holds_at(&self, point: &[Rat]) -> bool {
        self.0.iter().all(|literal| literal.holds_at(point))
    }

    /// Whether each literal is implied by one of `other`.
    pub(crate) fn contains(&self, other: &Cube) -> bool {
        self.0.iter().all(|weak| {
            charge(8);
            let next = other.0.get(other.0.partition_point(|literal| literal < weak));
            next.is_some_and(|strong| implies(strong, weak))
        })
    }

    /// A bit for each variable and sign. A cube has all the bits of one that contains it.
    pub(crate) fn signature(&self) -> u64 {
        let terms = self.0.iter().flat_map(|literal| literal.form().terms());
        terms.fold(0, |bits, (var, c)| bits | 1 << ((2 * var + u32::from(c.is_negative())) % 64))
    }

    pub(crate) fn formula(&self) -> Formula {
        Formula::and(self.0.iter().map(Literal::formula))
    }
}

pub(crate) fn tighten(constraint: Constraint, sorts: &[Sort]) -> Constraint {
    let is_integral = constraint.vars().all(|var| sorts[var as usize] != Sort::Real);
    if is_integral && !constraint.is_tight() { constraint.tightened() } else { constraint }
}

/// The inequation that a literal is, unless it speaks of a Boolean.
pub(crate) fn numeric<'a>(literal: &'a Literal, sorts: &[Sort]) -> Option<&'a Constraint> {
    let Literal::Linear(constraint) = literal else { return None };
    constraint.vars().all(|var| sorts[var as usize] != Sort::Bool).then_some(constraint)
}

fn implies(strong: &Literal, weak: &Literal) -> bool {
    let (Literal::Linear(a), Literal::Linear(b)) = (strong, weak) else { return strong == weak };
    a.terms() == b.terms()
        && (a.form().constant(), a.is_strict()) >= (b.form().constant(), b.is_strict())
}
