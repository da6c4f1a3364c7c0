//! One solution of a predicate, as tests and updates on registers.

use crate::base::budget::charge;
use crate::base::source::Span;

pub(crate) type Register = usize;

/// No constant of a rule is larger, and no rule is fired on a larger value. So no sum overflows
/// two words, and no plain update overflows one.
pub(super) const MAX_VALUE: i64 = 1 << 61;
pub(super) const MAX_WEIGHT: i64 = 1 << 32;
/// The most values that are tried for the variables of one rule in one state.
const MAX_CHOICES: i128 = 4_000;

/// An affine function of the registers.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Sum {
    pub(crate) terms: Vec<(Register, i64)>,
    pub(crate) constant: i64,
}

impl Sum {
    pub(super) fn constant(constant: i64) -> Sum {
        Sum { terms: Vec::new(), constant }
    }

    pub(super) fn of(register: Register) -> Sum {
        Sum { terms: vec![(register, 1)], constant: 0 }
    }

    pub(super) fn negated(&self) -> Sum {
        let terms = self.terms.iter().map(|(register, weight)| (*register, -weight)).collect();
        Sum { terms, constant: -self.constant }
    }

    /// The sum that is negative just where this one is not.
    pub(crate) fn complement(&self) -> Sum {
        Sum { constant: -self.constant - 1, ..self.negated() }
    }

    #[inline]
    pub(crate) fn value(&self, values: &[i64]) -> i128 {
        let term = |&(at, weight): &(Register, i64)| i128::from(weight) * i128::from(values[at]);
        self.terms.iter().map(term).sum::<i128>() + i128::from(self.constant)
    }
}

/// `low =< register =< high`. The ends of a word's range stand for no bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Bound {
    pub(crate) register: Register,
    pub(crate) low: i64,
    pub(crate) high: i64,
}

impl Bound {
    pub(crate) fn free(register: Register) -> Bound {
        Bound { register, low: i64::MIN, high: i64::MAX }
    }

    #[inline]
    pub(crate) fn admits(&self, value: i64) -> bool {
        (self.low <= value) & (value <= self.high)
    }

    /// The bound as sums that must not be negative.
    pub(crate) fn sums(self) -> impl Iterator<Item = Sum> {
        let sum = move |weight, constant| Sum { terms: vec![(self.register, weight)], constant };
        let low = (self.low != i64::MIN).then(|| sum(1, -self.low));
        low.into_iter().chain((self.high != i64::MAX).then(|| sum(-1, self.high)))
    }
}

/// A conjunction.
#[derive(Clone, Debug, Default)]
pub(crate) struct Guard {
    /// One for a register at most.
    pub(crate) bounds: Vec<Bound>,
    /// Of several registers each. None may be negative.
    pub(crate) sums: Vec<Sum>,
}

impl Guard {
    /// Requires that `sum` is not negative.
    pub(super) fn require(&mut self, sum: Sum) {
        let [(register, weight)] = sum.terms[..] else { return self.sums.push(sum) };
        let known = self.bounds.iter().position(|bound| bound.register == register);
        let at = known.unwrap_or_else(|| {
            self.bounds.push(Bound::free(register));
            self.bounds.len() - 1
        });
        let (bound, limit) = (&mut self.bounds[at], sum.constant.div_euclid(weight.abs()));
        if weight > 0 {
            bound.low = bound.low.max(-limit);
        } else {
            bound.high = bound.high.min(limit);
        }
    }

    #[inline]
    pub(crate) fn holds(&self, values: &[i64]) -> bool {
        self.bounds.iter().all(|bound| bound.admits(values[bound.register]))
            && self.sums.iter().all(|sum| sum.value(values) >= 0)
    }

    /// All of it as sums that must not be negative.
    pub(crate) fn conjuncts(&self) -> impl Iterator<Item = Sum> {
        self.bounds.iter().flat_map(|bound| bound.sums()).chain(self.sums.iter().cloned())
    }

    /// By how much the registers must change at least, for the guard to have the given truth.
    pub(super) fn distance(&self, values: &[i64], truth: bool) -> u64 {
        let bounds = self.bounds.iter().map(|bound| {
            let value = i128::from(values[bound.register]);
            (value - i128::from(bound.low)).min(i128::from(bound.high) - value)
        });
        let slacks = bounds.chain(self.sums.iter().map(|sum| sum.value(values)));
        let gap = match truth {
            true => slacks.map(|slack| (-slack).max(0)).sum(),
            false => slacks.map(|slack| (slack + 1).max(0)).min().unwrap_or(i128::MAX),
        };
        gap.min(u32::MAX.into()) as u64
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Change {
    Add(i64),
    Set(i64),
}

impl Change {
    #[inline]
    pub(crate) fn of(self, value: i64) -> i64 {
        match self {
            Change::Add(amount) => value + amount,
            Change::Set(value) => value,
        }
    }
}

pub(super) struct WordRule {
    pub(super) clause: Span,
    pub(super) guard: Guard,
    pub(super) effect: Effect,
}

/// What follows once the guard holds.
pub(super) enum Effect {
    /// One successor, of the same layout. Other registers keep their values.
    Plain(Vec<(Register, Change)>),
    Computed(Computation),
    /// Only the query machine can tell.
    Unknown,
}

/// Further integers, each between bounds that the earlier ones give. That covers sums, `div`
/// and `mod`, and a choice from a range.
pub(super) struct Computation {
    /// The registers of the source. The further integers come after them.
    pub(super) width: usize,
    /// For each of them, sums that have it as their last term and must not be negative.
    pub(super) limits: Vec<Vec<Sum>>,
    /// Every register of the successor.
    pub(super) target: Vec<Sum>,
}

impl Computation {
    /// Appends the successors, end to end. `None` if they are too many or too large.
    pub(super) fn run(&self, source: &[i64], targets: &mut Vec<i64>) -> Option<()> {
        let mut values = Vec::with_capacity(self.width + self.limits.len());
        values.extend_from_slice(&source[..self.width]);
        self.choose(&mut values, &mut { MAX_CHOICES }, targets)
    }

    fn choose(&self, values: &mut Vec<i64>, room: &mut i128, targets: &mut Vec<i64>) -> Option<()> {
        let Some(limits) = self.limits.get(values.len() - self.width) else {
            charge(2 + self.target.len() as u64 / 8);
            for sum in &self.target {
                targets.push(sum.value(values).try_into().ok()?);
            }
            return Some(());
        };
        charge(1);
        let (own, mut low, mut high) =
            (values.len(), i128::from(i64::MIN) * 2, i128::from(i64::MAX) * 2);
        values.push(0);
        for sum in limits {
            let weight = sum.terms.last()?.1;
            let limit = sum.value(values).div_euclid(weight.abs().into());
            (low, high) = if weight > 0 { (low.max(-limit), high) } else { (low, high.min(limit)) };
        }
        *room -= (high - low).max(0);
        for value in low..=high {
            values[own] = value.try_into().ok().filter(|_| *room >= 0)?;
            self.choose(values, room, targets)?;
        }
        values.pop();
        Some(())
    }
}
