//! Writes unreachable boxes and separators as an inductive interpretation.

use super::cuboid::{Bound, Cuboid, Place, UNBOUNDED};
use super::flow::upstream;
use super::net::Net;
use super::separator::Separator;
use crate::arith::linear::{Constraint, Domain, Form, Relation, Var};
use crate::arith::number::Int;
use crate::horn::{Horn, Interpretation};
use crate::logic::Formula;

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
    fn outside(&self, cuboid: &Cuboid) -> Formula {
        // Most boxes lie at other locations, and should cost nothing here.
        let is_elsewhere = |bound: &Bound| {
            bound.place >= self.arity && !bound.admits(i64::from(bound.place == self.place))
        };
        if cuboid.bounds().iter().any(is_elsewhere) {
            return Formula::constant(true);
        }
        let bounds = cuboid.bounds().iter().filter(|bound| bound.place < self.arity);
        let escapes = bounds.flat_map(|&Bound { place, low, high }| {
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

/// Why `false` is unreachable.
pub(super) struct Proof<'a> {
    pub(super) net: &'a Net,
    pub(super) unreachable: Vec<&'a Cuboid>,
    /// The invariants that exclude boxes, and those that disable goals.
    pub(super) separators: Vec<&'a Separator>,
    pub(super) laws: &'a [Separator],
}

impl Proof<'_> {
    fn invariants(&self) -> impl Iterator<Item = &Separator> {
        self.separators.iter().copied().chain(self.laws)
    }

    /// The places whose signs matter. Lower bounds on counts hold whatever the signs are.
    fn relied_on(&self) -> Vec<bool> {
        let net = self.net;
        let is_weighed = |place: Place| self.invariants().any(|it| it.weights[place] != 0);
        let places = (0..net.counters).filter(|place| net.tested[*place] || is_weighed(*place));
        let bounds = self.unreachable.iter().flat_map(|it| it.bounds());
        let capped = bounds.filter(|it| it.high != UNBOUNDED).map(|it| it.place);
        upstream(&net.rules, net.signed.len(), places.chain(capped).collect())
    }

    pub(super) fn interpretation(&self, horn: &Horn) -> Interpretation {
        let (net, relied_on) = (self.net, self.relied_on());
        let at = |location: Location| {
            let values = (0..location.arity).filter(|place| relied_on[*place]);
            let values = values.map(|place| location.values(place, &self.separators));
            let sums = self.invariants().map(|separator| location.within(separator));
            let boxes = self.unreachable.iter().map(|cuboid| location.outside(cuboid));
            Formula::and(values.chain(sums).chain(boxes))
        };
        let locations = (net.counters..).zip(&horn.predicates);
        locations.map(|(place, it)| at(Location { net, place, arity: it.sorts.len() })).collect()
    }
}
