//! An incremental simplex over bounded variables, with infinitesimals for strict bounds.
//!
//! This is the general simplex of Dutertre and de Moura (CAV 2006). Bounds may be tightened and
//! relaxed between checks; each check starts from the last basis.

mod rows;
mod search;
mod value;

pub(crate) use search::{Conflict, Patience};
pub(crate) use value::{Side, Value, bound_of};

use super::{Point, Var};
use crate::arith::number::Rat;
use crate::base::budget::charge;
use rows::RowSet;

type Terms = Vec<(Var, Rat)>;

/// `basic = Σ terms`, over the variables that are not basic.
#[derive(Clone)]
struct Row {
    basic: Var,
    terms: Terms,
}

#[derive(Clone, Default)]
struct Column {
    value: Value,
    bounds: [Option<Value>; 2],
    row: Option<usize>,
    /// The rows whose terms mention it.
    uses: RowSet,
}

#[derive(Clone, Default)]
pub(crate) struct Simplex {
    columns: Vec<Column>,
    rows: Vec<Row>,
    /// Includes every row whose variable is out of bounds.
    suspects: RowSet,
    scratch: Terms,
}

fn coefficient(terms: &Terms, var: Var) -> Option<&Rat> {
    terms.binary_search_by_key(&var, |term| term.0).ok().map(|index| &terms[index].1)
}

impl Simplex {
    /// A new variable without bounds.
    pub(crate) fn add_var(&mut self) -> Var {
        charge(2);
        self.columns.push(Column::default());
        self.columns.len() as Var - 1
    }

    /// A new variable that equals the sum of `terms`.
    pub(crate) fn add_row(&mut self, terms: impl IntoIterator<Item = (Var, Rat)>) -> Var {
        let basic = self.add_var();
        self.define(basic, terms);
        basic
    }

    /// Makes `basic`, which has no bounds and is in no row, equal to the sum of `terms`.
    pub(crate) fn define(&mut self, basic: Var, terms: impl IntoIterator<Item = (Var, Rat)>) {
        let (mut row, mut value, mut basics) = (Terms::new(), Value::default(), Vec::new());
        let index = self.rows.len();
        for (var, factor) in terms {
            value.add_times(&factor, self.value(var));
            match self.column(var).row {
                Some(source) => basics.push((source, factor)),
                None => {
                    self.columns[var as usize].uses.insert(index);
                    row.push((var, factor));
                }
            }
        }
        row.sort_unstable_by_key(|term| term.0);
        charge(2 + 2 * row.len() as u64);
        self.rows.push(Row { basic, terms: row });
        for (source, factor) in basics {
            let terms = std::mem::take(&mut self.rows[source].terms);
            self.add_multiple(index, &factor, &terms);
            self.rows[source].terms = terms;
        }
        let column = &mut self.columns[basic as usize];
        (column.value, column.row) = (value, Some(index));
    }

    /// Takes back the definition of `var` if it is basic and has no bounds, and says whether so.
    pub(crate) fn undefine(&mut self, var: Var) -> bool {
        let Column { row: Some(index), bounds: [None, None], .. } = *self.column(var) else {
            return false;
        };
        self.remove_row(index);
        true
    }

    fn remove_row(&mut self, index: usize) {
        let (removed, last) = (self.rows.swap_remove(index), self.rows.len());
        self.columns[removed.basic as usize].row = None;
        removed.terms.iter().for_each(|term| self.columns[term.0 as usize].uses.remove(index));
        self.suspects.remove(last);
        let Some(moved) = self.rows.get(index) else { return };
        self.columns[moved.basic as usize].row = Some(index);
        self.suspects.insert(index);
        for (var, _) in &moved.terms {
            self.columns[*var as usize].uses.remove(last);
            self.columns[*var as usize].uses.insert(index);
        }
    }

    /// Adds `factor * source` to the terms of a row.
    fn add_multiple(&mut self, index: usize, factor: &Rat, source: &[(Var, Rat)]) {
        let (target, merged) = (&mut self.rows[index].terms, &mut self.scratch);
        charge(2 + (target.len() + 2 * source.len()) as u64);
        let mut old = target.drain(..);
        for (var, coefficient) in source {
            while old.as_slice().first().is_some_and(|term| term.0 < *var) {
                merged.extend(old.next());
            }
            let mut sum = factor * coefficient;
            if old.as_slice().first().is_some_and(|term| term.0 == *var) {
                sum += &old.next().unwrap_or_default().1;
            } else {
                self.columns[*var as usize].uses.insert(index);
            }
            if sum.is_zero() {
                self.columns[*var as usize].uses.remove(index);
            } else {
                merged.push((*var, sum));
            }
        }
        merged.extend(old);
        std::mem::swap(target, merged);
    }

    /// Forgets the variable that the latest call made, which must be [`Simplex::add_row`].
    pub(crate) fn pop_row(&mut self) {
        let Some(var) = self.columns.len().checked_sub(1).map(|last| last as Var) else { return };
        let user = self.column(var).uses.iter().next();
        if let Some(index) = user {
            let leaving = self.rows[index].basic;
            self.pivot(index, var);
            self.respect_bounds(leaving);
        }
        if let Some(index) = self.column(var).row {
            self.remove_row(index);
        }
        self.columns.pop();
    }

    fn column(&self, var: Var) -> &Column {
        &self.columns[var as usize]
    }

    pub(crate) fn value(&self, var: Var) -> &Value {
        &self.column(var).value
    }

    pub(crate) fn bound(&self, var: Var, side: Side) -> Option<&Value> {
        self.column(var).bounds[side as usize].as_ref()
    }

    /// Sets or clears a bound, and returns the old one. It must not cross the other bound of
    /// `var`: see [`Simplex::crosses`].
    pub(crate) fn set_bound(
        &mut self,
        var: Var,
        side: Side,
        bound: Option<Value>,
    ) -> Option<Value> {
        let old = std::mem::replace(&mut self.columns[var as usize].bounds[side as usize], bound);
        match self.column(var).row {
            Some(index) => self.suspects.insert(index),
            None => self.respect_bounds(var),
        }
        old
    }

    /// Whether this bound would contradict the other bound of `var`.
    pub(crate) fn crosses(&self, var: Var, side: Side, bound: &Value) -> bool {
        self.bound(var, side.opposite()).is_some_and(|other| side.exceeds(other, bound))
    }

    fn violation(&self, var: Var) -> Option<(Side, &Value)> {
        [Side::Lower, Side::Upper].into_iter().find_map(|side| {
            let bound = self.bound(var, side)?;
            side.exceeds(self.value(var), bound).then_some((side, bound))
        })
    }

    /// A variable that is not basic always lies within its bounds.
    fn respect_bounds(&mut self, var: Var) {
        if let Some((_, bound)) = self.violation(var) {
            self.shift(var, &bound.gap(self.value(var), &Rat::ONE));
        }
    }

    fn can_move(&self, var: Var, side: Side) -> bool {
        self.bound(var, side).is_none_or(|bound| side.exceeds(bound, self.value(var)))
    }

    fn shift(&mut self, var: Var, amount: &Value) {
        let uses = std::mem::take(&mut self.columns[var as usize].uses);
        charge(2 + 3 * u64::from(uses.len()));
        self.columns[var as usize].value.add_times(&Rat::ONE, amount);
        for index in uses.iter() {
            let row = &self.rows[index];
            if let Some(factor) = coefficient(&row.terms, var) {
                self.columns[row.basic as usize].value.add_times(factor, amount);
                self.suspects.insert(index);
            }
        }
        self.columns[var as usize].uses = uses;
    }

    /// Makes `entering` the basic variable of a row that mentions it.
    fn pivot(&mut self, index: usize, entering: Var) {
        let leaving = std::mem::replace(&mut self.rows[index].basic, entering);
        let mut terms = std::mem::take(&mut self.rows[index].terms);
        let divisor = -coefficient(&terms, entering).cloned().unwrap_or(Rat::ONE);
        terms.insert(terms.partition_point(|term| term.0 < leaving), (leaving, Rat::from(-1)));
        terms.iter_mut().for_each(|term| term.1 /= &divisor);
        charge(4 + 2 * terms.len() as u64);
        // `terms` now sums to zero and has `-entering`, so adding it cancels `entering`.
        for user in std::mem::take(&mut self.columns[entering as usize].uses).iter() {
            if let Some(factor) = coefficient(&self.rows[user].terms, entering).cloned() {
                self.add_multiple(user, &factor, &terms);
            }
        }
        self.columns[leaving as usize].uses.insert(index);
        self.suspects.insert(index);
        terms.retain(|term| term.0 != entering);
        self.rows[index].terms = terms;
        self.columns[leaving as usize].row = None;
        self.columns[entering as usize].row = Some(index);
    }

    /// After a successful check: a rational value for each variable, with `δ` made concrete.
    pub(crate) fn solution(&self) -> Point {
        charge(2 * self.columns.len() as u64);
        let mut delta = Rat::ONE;
        for Column { value, bounds: [lower, upper], .. } in &self.columns {
            let pairs =
                [lower.as_ref().map(|low| (low, value)), upper.as_ref().map(|high| (value, high))];
            for (low, high) in
                pairs.into_iter().flatten().filter(|(low, high)| low.delta > high.delta)
            {
                delta = delta.min((&high.real - &low.real) / (&low.delta - &high.delta));
            }
        }
        self.columns
            .iter()
            .map(|column| &column.value.delta * &delta + &column.value.real)
            .collect()
    }
}
