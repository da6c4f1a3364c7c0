//! Counter systems in machine words.
//!
//! The places are, in order: the *counters*, one for each argument position and shared by all
//! predicates; one place for each predicate, one for the start and one for `false`, among which
//! a single token moves; and the *inputs*, values that a rule chooses afresh when it fires.
//! A marking has no inputs.

use super::cuboid::{Bound, Cuboid, Place, UNBOUNDED};
use crate::arith::linear::Domain;
use crate::base::budget::{Stop, charge};
use smallvec::SmallVec;

/// Within these three limits no sum overflows.
pub(super) const MAX_PLACES: usize = 1 << 10;
pub(super) const MAX_WEIGHT: i64 = 1 << 10;
pub(super) const MAX_VALUE: i64 = 1 << 40;

pub(super) const TOO_LARGE: Stop = Stop::GaveUp("a number is too large for a counter");

/// The value of an input when more can do no harm. It stands in for Karp and Miller's ω.
const PLENTY: i64 = 1 << 24;

pub(super) type Terms = SmallVec<[(Place, i64); 2]>;
pub(super) type Inputs = SmallVec<[i64; 2]>;

/// An affine function of the places.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Sum {
    pub(super) terms: Terms,
    pub(super) constant: i64,
}

impl Sum {
    pub(super) fn shifted(place: Place, constant: i64) -> Sum {
        Sum { terms: [(place, 1)].into_iter().collect(), constant }
    }

    /// `Some(c)` if this is `place + c`.
    pub(super) fn shift_of(&self, place: Place) -> Option<i64> {
        (self.terms[..] == [(place, 1)]).then_some(self.constant)
    }

    #[inline]
    pub(super) fn value(&self, marking: &[i64], inputs: &[i64]) -> i64 {
        let at =
            |place: Place| marking.get(place).unwrap_or_else(|| &inputs[place - marking.len()]);
        self.terms.iter().fold(self.constant, |sum, (place, weight)| sum + weight * at(*place))
    }
}

/// `sum >= 0`, or `sum > 0` if it is strict.
#[derive(Clone, Debug)]
pub(super) struct Test {
    pub(super) sum: Sum,
    pub(super) strict: bool,
}

impl Test {
    /// Whether it weighs some places against others.
    pub(super) fn compares(&self) -> bool {
        self.sum.terms.windows(2).any(|pair| (pair[0].1 > 0) != (pair[1].1 > 0))
    }

    /// On whole numbers the test is met exactly where this is not negative.
    #[inline]
    pub(super) fn slack(&self, marking: &[i64], inputs: &[i64]) -> i64 {
        self.sum.value(marking, inputs) - i64::from(self.strict)
    }
}

/// `low =< Σ terms =< high`, with positive weights.
#[derive(Clone, Debug)]
pub(super) struct Range {
    pub(super) terms: Terms,
    pub(super) low: i64,
    pub(super) high: i64,
}

/// A clause as a guarded assignment.
#[derive(Clone, Debug)]
pub(super) struct NetRule {
    pub(super) clause: usize,
    /// The counters from this one on are zero before the rule: its body has no such argument.
    pub(super) arity: usize,
    pub(super) inputs: usize,
    /// Only a rule that derives `false` may compare places.
    pub(super) tests: Vec<Test>,
    /// With `ranges`, what the tests imply about the counts.
    pub(super) guard: Cuboid,
    pub(super) ranges: Vec<Range>,
    /// Sorted by place, with positive weights. Other places keep their values.
    pub(super) updates: Vec<(Place, Sum)>,
}

impl NetRule {
    /// A lower bound on the value of `place` when the rule fires, where only the `signed` places
    /// can be negative.
    pub(super) fn floor(&self, place: Place, signed: &[bool]) -> Option<i64> {
        let stated = self.tests.iter().filter_map(|Test { sum, .. }| match sum.terms[..] {
            [(only, weight)] if only == place && weight > 0 => {
                Some((-sum.constant).div_euclid(weight))
            }
            _ => None,
        });
        stated.max().max((!signed[place]).then_some(0))
    }

    pub(super) fn update(&self, place: Place) -> Option<&Sum> {
        let index = self.updates.binary_search_by_key(&place, |update| update.0).ok()?;
        Some(&self.updates[index].1)
    }

    #[inline]
    pub(super) fn is_enabled(&self, marking: &[i64], inputs: &[i64]) -> bool {
        self.tests.iter().all(|test| test.slack(marking, inputs) >= 0)
    }

    /// The next marking, if the rule is enabled and the values stay within [`MAX_VALUE`].
    pub(super) fn fire(&self, marking: &[i64], inputs: &[i64]) -> Option<Vec<i64>> {
        charge(4 + (self.updates.len() + marking.len() / 16) as u64);
        let mut next = self.is_enabled(marking, inputs).then(|| marking.to_vec())?;
        for (place, sum) in &self.updates {
            next[*place] = Some(sum.value(marking, inputs)).filter(|v| v.abs() <= MAX_VALUE)?;
        }
        Some(next)
    }
}

/// A rule, by number, and the values of its inputs.
#[derive(Clone, Debug)]
pub(super) struct Firing {
    pub(super) rule: usize,
    pub(super) inputs: Inputs,
}

pub(super) struct Net {
    pub(super) domain: Domain,
    pub(super) counters: usize,
    /// The length of a marking.
    pub(super) places: usize,
    pub(super) rules: Vec<NetRule>,
    /// For each place and input, whether it may be negative.
    pub(super) signed: Vec<bool>,
    /// For each place and input, whether a greater value can ever disable a rule.
    pub(super) tested: Vec<bool>,
}

impl Net {
    pub(super) fn start(&self) -> Place {
        self.places - 2
    }

    pub(super) fn error(&self) -> Place {
        self.places - 1
    }

    /// Whether the rule's clause has no body.
    pub(super) fn is_initial(&self, rule: &NetRule) -> bool {
        rule.update(self.start()).is_some()
    }

    /// The rules that derive `false`.
    pub(super) fn goals(&self) -> impl Iterator<Item = &NetRule> {
        self.rules.iter().filter(|rule| rule.update(self.error()).is_some())
    }

    /// Whether more tokens can take a marking out of some goal.
    pub(super) fn has_capped_goal(&self) -> bool {
        let tests = self.goals().flat_map(|it| &it.tests);
        tests.flat_map(|test| &test.sum.terms).any(|term| term.1 < 0)
    }

    pub(super) fn initial(&self) -> Vec<i64> {
        (0..self.places).map(|place| i64::from(place == self.start())).collect()
    }

    /// A firing of `rule` with its inputs in `cuboid`, and as generous as is harmless.
    pub(super) fn firing(&self, rule: usize, cuboid: &Cuboid) -> Firing {
        let choose = |place| match cuboid.bound(place) {
            Bound { low, high: UNBOUNDED, .. } if !self.tested[place] => low.max(PLENTY),
            Bound { low, .. } => low,
        };
        Firing { rule, inputs: (self.places..).take(self.rules[rule].inputs).map(choose).collect() }
    }
}
