//! What the rules say of each place: whether it can be negative, and whether more can do harm.

use super::net::{Rule, Sum};
use super::region::Place;
use crate::budget::{Budget, Stop, charge};

/// `sum >= 0`, or `sum > 0` if it is strict.
pub(super) struct Condition {
    pub(super) sum: Sum,
    pub(super) strict: bool,
}

/// A rule whose guard is yet to be read as a condition on counts.
pub(super) struct Draft {
    pub(super) rule: Rule,
    pub(super) conditions: Vec<Condition>,
}

impl Draft {
    /// A lower bound that the guard states for `place`.
    fn floor(&self, place: Place) -> Option<i64> {
        let floors =
            self.conditions.iter().filter_map(|Condition { sum, .. }| match sum.terms[..] {
                [(only, weight)] if only == place && weight > 0 => {
                    Some((-sum.constant).div_euclid(weight))
                }
                _ => None,
            });
        floors.max()
    }

    /// Whether the guard keeps `sum` from being negative, where only the `signed` places can be.
    fn keeps_natural(&self, sum: &Sum, signed: &[bool]) -> bool {
        if sum.terms.iter().any(|term| term.1 < 0) {
            return false;
        }
        let least = sum.terms.iter().try_fold(sum.constant, |least, &(place, weight)| {
            Some(least + weight * self.floor(place).max((!signed[place]).then_some(0))?)
        });
        let exceeds = |Condition { sum: smaller, .. }: &Condition| {
            let is_matched = |&(place, weight): &(Place, i64)| {
                sum.terms.iter().any(|term| term.0 == place && term.1 >= weight)
            };
            smaller.constant <= sum.constant && smaller.terms.iter().all(is_matched)
        };
        least.is_some_and(|least| least >= 0)
            || sum.terms.iter().all(|term| !signed[term.0]) && self.conditions.iter().any(exceeds)
    }
}

/// The least set of places outside which "no place is negative" is plainly inductive.
pub(super) fn signed(
    drafts: &[Draft],
    places: usize,
    width: usize,
    budget: &Budget,
) -> Result<Vec<bool>, Stop> {
    let mut signed = vec![false; width];
    for draft in drafts {
        for input in (places..).take(draft.rule.inputs) {
            signed[input] |= draft.floor(input) < Some(0);
        }
    }
    let mut grew = true;
    while std::mem::take(&mut grew) {
        budget.poll()?;
        for draft in drafts {
            charge(4 * draft.rule.updates.len() as u64);
            for (place, sum) in &draft.rule.updates {
                if !signed[*place] && !draft.keeps_natural(sum, &signed) {
                    (signed[*place], grew) = (true, true);
                }
            }
        }
    }
    Ok(signed)
}

/// The places that are subtracted or bounded from above, and those that flow into them.
pub(super) fn tested(drafts: &[Draft], width: usize) -> Vec<bool> {
    let rules = drafts.iter().map(|draft| &draft.rule);
    let sums =
        rules.clone().flat_map(|rule| rule.updates.iter().map(|it| &it.1).chain(&rule.tests));
    let negatives = sums.flat_map(|sum| &sum.terms).filter(|term| term.1 < 0);
    upstream(rules, width, negatives.map(|term| term.0).collect())
}

/// For each place, whether it is among `places` or its value can flow into one.
pub(super) fn upstream<'a>(
    rules: impl ExactSizeIterator<Item = &'a Rule> + Clone,
    width: usize,
    mut places: Vec<Place>,
) -> Vec<bool> {
    let mut found = vec![false; width];
    while let Some(place) = places.pop() {
        if !std::mem::replace(&mut found[place], true) {
            charge(rules.len() as u64 / 2);
            let terms =
                rules.clone().filter_map(|rule| rule.update(place)).flat_map(|it| &it.terms);
            places.extend(terms.map(|term| term.0).filter(|source| !found[*source]));
        }
    }
    found
}
