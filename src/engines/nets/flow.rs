//! What the rules say of each place: whether it can be negative, and whether more can do harm.

use super::cuboid::Place;
use super::net::{NetRule, Sum, Test};
use crate::base::budget::{Budget, Stop, charge};

/// Whether the rule's tests keep `sum` from being negative, where only the `signed` places can be.
fn keeps_natural(rule: &NetRule, sum: &Sum, signed: &[bool]) -> bool {
    let least = sum.terms.iter().try_fold(sum.constant, |least, &(place, weight)| {
        Some(least + weight * rule.floor(place, signed)?)
    });
    let exceeds = |Test { sum: smaller, .. }: &Test| {
        let is_matched = |&(place, weight): &(Place, i64)| {
            sum.terms.iter().any(|term| term.0 == place && term.1 >= weight)
        };
        smaller.constant <= sum.constant && smaller.terms.iter().all(is_matched)
    };
    least.is_some_and(|least| least >= 0)
        || sum.terms.iter().all(|term| !signed[term.0]) && rule.tests.iter().any(exceeds)
}

/// The least set of places outside which "no place is negative" is plainly inductive.
pub(super) fn signed(
    rules: &[NetRule],
    places: usize,
    width: usize,
    budget: &Budget,
) -> Result<Vec<bool>, Stop> {
    let (mut signed, unknown) = (vec![false; width], vec![true; width]);
    for rule in rules {
        for input in (places..).take(rule.inputs) {
            signed[input] |= rule.floor(input, &unknown) < Some(0);
        }
    }
    let mut grew = true;
    while std::mem::take(&mut grew) {
        for rule in rules {
            budget.poll()?;
            charge(2 * rule.updates.len() as u64);
            for (place, sum) in &rule.updates {
                if !signed[*place] && !keeps_natural(rule, sum, &signed) {
                    (signed[*place], grew) = (true, true);
                }
            }
        }
    }
    Ok(signed)
}

/// The places that are bounded from above, and those that flow into them.
pub(super) fn tested(rules: &[NetRule], width: usize) -> Vec<bool> {
    let terms = rules.iter().flat_map(|rule| &rule.tests).flat_map(|test| &test.sum.terms);
    upstream(rules, width, terms.filter(|term| term.1 < 0).map(|term| term.0).collect())
}

/// For each place, whether it is among `places` or its value can flow into one.
pub(super) fn upstream(rules: &[NetRule], width: usize, mut places: Vec<Place>) -> Vec<bool> {
    let mut sources = vec![Vec::new(); width];
    for (place, sum) in rules.iter().flat_map(|rule| &rule.updates) {
        charge(1);
        sources[*place].extend(sum.terms.iter().map(|term| term.0).filter(|it| it != place));
    }
    let mut found = vec![false; width];
    while let Some(place) = places.pop() {
        found[place] = true;
        places.append(&mut sources[place]);
    }
    found
}
