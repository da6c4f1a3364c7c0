//! Writes unreachable boxes and separators as an inductive interpretation.

use super::flow::upstream;
use super::net::Net;
use super::region::{Bound, Place, Region, UNBOUNDED};
use super::separator::Separator;
use crate::horn::{Formula, Horn, Interpretation};
use crate::linear::{Constraint, Domain, Form, Relation, Var};
use crate::number::Int;

/// `Σ terms =< limit`.
fn at_most(terms: impl IntoIterator<Item = (Place, i64)>, limit: i64) -> Formula {
    let terms = terms.into_iter().filter(|term| term.1 != 0);
    let terms = terms.map(|(place, weight)| (place as Var, Int::from(weight)));
    Formula::atom(Constraint::new(Form::new(terms, Int::from(-limit)), Relation::Le))
}

/// What holds at one predicate.
struct Location<'a> {
    net: &'a Net,
    place: Place,
    arity: usize,
}

impl Location<'_> {
    fn outside(&self, region: &Region) -> Formula {
        let escapes = region.bounds().iter().flat_map(|bound| {
            let Bound { place, low, high } = *bound;
            if place >= self.arity {
                return [
                    Some(Formula::constant(!bound.admits(i64::from(place == self.place)))),
                    None,
                ];
            }
            let above = || match self.net.domain {
                Domain::Integer => at_most([(place, -1)], -high - 1),
                Domain::Rational => at_most([(place, 1)], high).negated(),
            };
            [(low > 0).then(|| at_most([(place, 1)], low - 1)), (high != UNBOUNDED).then(above)]
        });
        Formula::or(escapes.flatten())
    }

    fn within(&self, separator: &Separator) -> Formula {
        let terms = separator.weights[..self.arity].iter().copied().enumerate();
        at_most(terms, separator.limit - separator.weights[self.place])
    }

    /// The values that a counter can take. A separator speaks of counts, so over Q it needs its
    /// places to be whole. They are, as whatever flows into them has weight too.
    fn values(&self, place: Place, separators: &[&Separator]) -> Formula {
        let weighing = separators.iter().filter(|separator| separator.weights[place] > 0);
        match weighing.map(|separator| separator.limit / separator.weights[place]).min() {
            Some(most) if self.net.domain == Domain::Rational => Formula::or(
                (0..=most).map(|n| Formula::atom(Constraint::assign(place as Var, &n.into()))),
            ),
            _ if self.net.signed[place] => Formula::constant(true),
            _ => at_most([(place, -1)], 0),
        }
    }
}

/// The places whose signs matter. Lower bounds on counts hold whatever the signs are.
fn relied_on(net: &Net, unreachable: &[&Region], separators: &[&Separator]) -> Vec<bool> {
    let is_weighed = |place: Place| separators.iter().any(|it| it.weights[place] != 0);
    let places = (0..net.counters).filter(|place| net.tested[*place] || is_weighed(*place));
    let capped = unreachable.iter().flat_map(|it| it.bounds()).filter(|it| it.high != UNBOUNDED);
    upstream(net.rules.iter(), net.signed.len(), places.chain(capped.map(|it| it.place)).collect())
}

pub(super) fn interpretation(
    horn: &Horn,
    net: &Net,
    unreachable: &[&Region],
    separators: &[&Separator],
) -> Interpretation {
    let relied_on = relied_on(net, unreachable, separators);
    let at = |location: Location| {
        let values = (0..location.arity).filter(|place| relied_on[*place]);
        let values = values.map(|place| location.values(place, separators));
        let sums = separators.iter().map(|separator| location.within(separator));
        let boxes = unreachable.iter().map(|region| location.outside(region));
        Formula::and(values.chain(sums).chain(boxes))
    };
    let locations = (net.counters..).zip(&horn.predicates);
    locations.map(|(place, it)| at(Location { net, place, arity: it.sorts.len() })).collect()
}
