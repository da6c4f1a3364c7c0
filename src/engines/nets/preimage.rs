//! The markings from which a rule leads into a box, as a union of boxes.
//!
//! The union is exact over the natural numbers, unless the rule compares counters with each
//! other. Otherwise it may be too large, never too small.

use super::cuboid::{Bound, Cuboid, Place, UNBOUNDED};
use super::net::{MAX_VALUE, Net, NetRule, Range, TOO_LARGE};
use crate::arith::linear::Domain;
use crate::base::budget::{Budget, Stop, charge};
use crate::base::stack;

/// The most boxes in one preimage.
const MAX_BOXES: usize = 20_000;

fn div_ceil(dividend: i64, divisor: i64) -> i64 {
    -(-dividend).div_euclid(divisor)
}

impl Net {
    /// The boxes also bound the rule's inputs.
    pub(super) fn preimage(
        &self,
        rule: &NetRule,
        target: &Cuboid,
        budget: &Budget,
    ) -> Result<Vec<Cuboid>, Stop> {
        charge(16 + 3 * target.bounds().len() as u64);
        let (mut cuboid, mut ranges) = (rule.guard.clone(), rule.ranges.clone());
        for &bound in target.bounds() {
            let is_possible = match rule.update(bound.place) {
                None => cuboid.restrict(bound),
                Some(sum) if sum.terms.is_empty() => bound.admits(sum.constant),
                Some(sum) => {
                    let low = if bound.low > 0 { bound.low - sum.constant } else { 0 };
                    let is_open = bound.high == UNBOUNDED;
                    let high = if is_open { UNBOUNDED } else { bound.high - sum.constant };
                    let range = Range { terms: sum.terms.clone(), low, high };
                    self.impose(range, &mut cuboid, &mut ranges)
                }
            };
            if !is_possible {
                return Ok(Vec::new());
            }
        }
        let mut boxes = vec![cuboid];
        for range in &ranges {
            for cuboid in std::mem::take(&mut boxes) {
                split(cuboid, &range.terms, range.low, range.high, &mut boxes, budget)?;
            }
        }
        let is_large = |b: &Bound| b.low > MAX_VALUE || (MAX_VALUE..UNBOUNDED).contains(&b.high);
        if boxes.iter().flat_map(Cuboid::bounds).any(is_large) { Err(TOO_LARGE) } else { Ok(boxes) }
    }

    /// Adds what a range of values implies about the counts: to `cuboid` if that is a box, and
    /// to `ranges` if not. False if it cannot hold.
    pub(super) fn impose(
        &self,
        mut range: Range,
        cuboid: &mut Cuboid,
        ranges: &mut Vec<Range>,
    ) -> bool {
        let is_signed = range.terms.iter().any(|term| self.signed[term.0]);
        if range.high != UNBOUNDED && (is_signed || self.domain == Domain::Rational) {
            // A sum of counts can exceed the count of the sum, so bound each term on its own.
            let high = std::mem::replace(&mut range.high, UNBOUNDED);
            let cap = |&(place, weight): &(Place, i64)| {
                cuboid.restrict(Bound::at_most(place, div_ceil(high, weight).max(0)))
            };
            let is_bounded = !is_signed || range.terms.len() == 1;
            if !is_signed && high < 0 || is_bounded && !range.terms.iter().all(cap) {
                return false;
            }
        }
        match range.terms[..] {
            [(place, weight)] => cuboid.restrict(quotient(place, weight, range.low, range.high)),
            _ => {
                ranges.push(range);
                true
            }
        }
    }
}

/// `low =< weight*place =< high`.
fn quotient(place: Place, weight: i64, low: i64, high: i64) -> Bound {
    let high = if high == UNBOUNDED { high } else { high.div_euclid(weight) };
    Bound { place, low: div_ceil(low, weight), high }
}

/// Appends boxes that make up the part of `cuboid` where `low =< Σ terms =< high`.
fn split(
    mut cuboid: Cuboid,
    terms: &[(Place, i64)],
    low: i64,
    high: i64,
    boxes: &mut Vec<Cuboid>,
    budget: &Budget,
) -> Result<(), Stop> {
    budget.poll()?;
    charge(2 * terms.len() as u64);
    if boxes.len() > MAX_BOXES {
        return Err(Stop::GaveUp("a transfer can be shared out in too many ways"));
    }
    let Some((&(place, weight), rest)) = terms.split_first() else { return Ok(()) };
    if rest.is_empty() {
        if cuboid.restrict(quotient(place, weight, low, high)) {
            boxes.push(cuboid);
        }
        return Ok(());
    }
    let own = cuboid.bound(place);
    let term = |&(place, weight): &(Place, i64)| weight.saturating_mul(cuboid.bound(place).low);
    let others = rest.iter().map(term).fold(0, i64::saturating_add).min(4 * MAX_VALUE);
    let is_open = high == UNBOUNDED;
    let most = if is_open {
        div_ceil(low - others, weight).max(own.low)
    } else {
        (high - others).div_euclid(weight)
    };
    if most - own.low > MAX_BOXES as i64 || most > MAX_VALUE {
        return Err(TOO_LARGE);
    }
    for count in own.low..=most.min(own.high) {
        let (mut part, share) = (cuboid.clone(), weight * count);
        if part.restrict(Bound { place, low: count, high: if is_open { high } else { count } }) {
            let high = if is_open { high } else { high - share };
            stack::deep(|| split(part, rest, low - share, high, boxes, budget))?;
        }
    }
    Ok(())
}
