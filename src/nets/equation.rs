//! The state equation: a run changes a marking by a non-negative combination of *effects*.
//!
//! A rule of a plain Petri net has one effect. One that transfers, resets or takes inputs has
//! another for each place that it reads: what a token beyond the guard's least adds.

use super::net::{Net, Rule};
use super::region::{Bound, Place};
use crate::budget::charge;
use crate::linear::simplex::{Side, Simplex, Value};
use crate::linear::{Domain, Var};
use crate::number::Rat;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::collections::BTreeMap;

type Effect = SmallVec<[(Place, i64); 4]>;

/// The effects of a rule, each with the place that it reads, if any.
fn effects(net: &Net, rule: &Rule) -> impl Iterator<Item = (Option<Place>, Effect)> {
    let mut least = Effect::new();
    let mut further = BTreeMap::<Place, Effect>::new();
    for (place, sum) in &rule.updates {
        let mut change = sum.constant;
        if sum.shift_of(*place).is_none() {
            let own = sum.terms.iter().find(|term| term.0 == *place).map_or(0, |term| term.1);
            let others = sum.terms.iter().copied().filter(|term| term.0 != *place);
            for (source, weight) in others.chain([(*place, own - 1)]).filter(|term| term.1 != 0) {
                let Bound { low, high, .. } = rule.guard.bound(source);
                change += weight * low;
                let is_fixed = low == high && net.domain == Domain::Integer && !net.signed[source];
                if !is_fixed && !(rule.arity..net.counters).contains(&source) {
                    further.entry(source).or_default().push((*place, weight));
                }
            }
        }
        if change != 0 {
            least.push((*place, change));
        }
    }
    further.into_iter().map(|(source, effect)| (Some(source), effect)).chain([(None, least)])
}

/// The variable for how often an effect of a rule occurs. Equal effects share one.
pub(super) struct Occurrence {
    pub(super) rule: usize,
    pub(super) source: Option<Place>,
    pub(super) var: Var,
}

pub(super) struct StateEquation {
    /// It leaves the changes of the places without bounds.
    pub(super) simplex: Simplex,
    pub(super) occurrences: Vec<Occurrence>,
    /// The number of distinct effects, whose variables come first.
    pub(super) effects: Var,
}

impl StateEquation {
    pub(super) fn new(net: &Net) -> StateEquation {
        let mut simplex = Simplex::default();
        let mut rows = vec![Vec::new(); net.places];
        let mut known = FxHashMap::default();
        let mut occurrences = Vec::new();
        for (number, rule) in net.rules.iter().enumerate() {
            for (source, effect) in effects(net, rule) {
                charge(20 + 4 * effect.len() as u64);
                let key = (net.is_initial(rule), effect);
                let var = *known.entry(key).or_insert_with_key(|(_, effect)| {
                    let var = simplex.add_var();
                    simplex.set_bound(var, Side::Lower, Some(Value::default()));
                    effect.iter().for_each(|(place, by)| rows[*place].push((var, Rat::from(*by))));
                    var
                });
                occurrences.push(Occurrence { rule: number, source, var });
            }
        }
        rows.into_iter().for_each(|row| _ = simplex.add_row(row));
        StateEquation { simplex, occurrences, effects: known.len() as Var }
    }

    /// The variable for the change of `place`.
    pub(super) fn change(&self, place: Place) -> Var {
        self.effects + place as Var
    }

    pub(super) fn limit(&mut self, var: Var, side: Side, bound: Option<i64>) {
        self.simplex.set_bound(var, side, bound.map(|bound| Rat::from(bound).into()));
    }
}
