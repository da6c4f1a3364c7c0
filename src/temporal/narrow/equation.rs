//! The state equation: a reachable state is the initial one, plus the change of each transition
//! as often as that has fired. It has every linear invariant of the model as a consequence.

use super::condition::Condition;
use crate::arith::linear::Var;
use crate::arith::linear::simplex::{Side, Simplex, Value};
use crate::arith::number::Rat;
use crate::base::budget::{Budget, Stop, charge};
use crate::base::stack::deep;
use crate::temporal::compiled::{Change, Counters, Register, Sum};
use rustc_hash::{FxHashMap, FxHashSet};

pub(super) struct Equation<'a> {
    initial: &'a [i64],
    simplex: Simplex,
    /// For each register, the variable for its change.
    changes: Vec<Var>,
    /// The same for weighted sums.
    rows: FxHashMap<Vec<(Register, i64)>, Var>,
    /// The bounds to put back.
    trail: Vec<(Var, Side, Option<Value>)>,
}

impl<'a> Equation<'a> {
    pub(super) fn new(counters: &'a Counters) -> Equation<'a> {
        let (mut simplex, mut seen) = (Simplex::default(), FxHashSet::default());
        let mut rows = vec![Vec::new(); counters.initial.len()];
        for transition in counters.transitions.iter().filter(|it| seen.insert(&it.changes)) {
            let count = simplex.add_var();
            simplex.set_bound(count, Side::Lower, Some(Value::default()));
            for &(register, change) in &transition.changes {
                // A register that is set may change by anything.
                rows[register].push(match change {
                    Change::Add(amount) => (count, Rat::from(amount)),
                    Change::Set(_) => (simplex.add_var(), Rat::ONE),
                });
            }
        }
        let changes = rows.into_iter().map(|row| simplex.add_row(row)).collect();
        let (rows, trail) = Default::default();
        let mut equation = Equation { initial: &counters.initial, simplex, changes, rows, trail };
        counters
            .ranges()
            .into_iter()
            .flat_map(|range| range.sums())
            .for_each(|sum| _ = equation.require(&sum));
        equation.trail.clear();
        equation
    }

    /// False if it plainly contradicts another bound.
    fn require(&mut self, sum: &Sum) -> bool {
        let (var, side, sign) = match sum.terms[..] {
            [(register, 1)] => (self.changes[register], Side::Lower, -1),
            [(register, -1)] => (self.changes[register], Side::Upper, 1),
            _ => {
                let terms = sum.terms.iter().map(|term| (self.changes[term.0], Rat::from(term.1)));
                let row = self
                    .rows
                    .entry(sum.terms.clone())
                    .or_insert_with(|| self.simplex.add_row(terms));
                (*row, Side::Lower, -1)
            }
        };
        let bound = Value::from(self.value(sum, false) * Rat::from(sign));
        if self.simplex.crosses(var, side, &bound) {
            return false;
        }
        if self.simplex.bound(var, side).is_none_or(|old| side.exceeds(old, &bound)) {
            self.trail.push((var, side, self.simplex.set_bound(var, side, Some(bound))));
        }
        true
    }

    /// In the initial state, or in the solution at hand.
    fn value(&self, sum: &Sum, has_moved: bool) -> Rat {
        charge(2 * sum.terms.len() as u64);
        sum.terms.iter().fold(Rat::from(sum.constant), |total, &(register, weight)| {
            let change = if has_moved {
                &self.simplex.value(self.changes[register]).real
            } else {
                &Rat::ZERO
            };
            total + (Rat::from(self.initial[register]) + change) * Rat::from(weight)
        })
    }

    /// Whether some solution meets the condition.
    pub(super) fn allows(&mut self, condition: &Condition, budget: &Budget) -> Result<bool, Stop> {
        self.allows_with(condition, Vec::new(), budget)
    }

    fn allows_with<'c>(
        &mut self,
        new: &'c Condition,
        choices: Vec<&'c [Condition]>,
        budget: &Budget,
    ) -> Result<bool, Stop> {
        let mark = self.trail.len();
        let result = deep(|| self.search(new, choices, budget));
        for (var, side, old) in self.trail.drain(mark..).rev() {
            self.simplex.set_bound(var, side, old);
        }
        result
    }

    /// It splits only on a disjunction that the solution at hand does not meet.
    fn search<'c>(
        &mut self,
        new: &'c Condition,
        mut choices: Vec<&'c [Condition]>,
        budget: &Budget,
    ) -> Result<bool, Stop> {
        let mut pending = vec![new];
        while let Some(condition) = pending.pop() {
            match condition {
                Condition::Sum(sum) if !self.require(sum) => return Ok(false),
                Condition::Sum(_) => {}
                Condition::All(parts) => pending.extend(parts),
                Condition::Any(parts) => choices.push(parts),
            }
        }
        if self.simplex.check_within(budget)?.is_err() {
            return Ok(false);
        }
        let is_met = |part: &Condition| part.holds(&|sum| !self.value(sum, true).is_negative());
        let unmet = (0..choices.len()).filter(|at| !choices[*at].iter().any(is_met));
        let Some(shortest) = unmet.min_by_key(|at| choices[*at].len()) else { return Ok(true) };
        for part in choices.swap_remove(shortest) {
            if self.allows_with(part, choices.clone(), budget)? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
