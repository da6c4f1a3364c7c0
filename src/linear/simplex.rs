//! An incremental simplex over bounded variables, with infinitesimals for strict bounds.
//!
//! This is the general simplex of Dutertre and de Moura (CAV 2006). Bounds may be tightened and
//! relaxed between checks; each check starts from the last basis.

use super::{Constraint, Point, Relation, Var};
use crate::budget::{Budget, Stop, charge};
use crate::number::{Int, Rat};

/// `real + delta*δ` for an infinitesimal `δ > 0`.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Value {
    pub(crate) real: Rat,
    pub(crate) delta: Rat,
}

impl Value {
    pub(crate) fn add_times(&mut self, factor: &Rat, other: &Value) {
        if !other.real.is_zero() {
            self.real += &(factor * &other.real);
        }
        if !other.delta.is_zero() {
            self.delta += &(factor * &other.delta);
        }
    }

    /// `(self - other) / divisor`.
    fn gap(&self, other: &Value, divisor: &Rat) -> Value {
        Value {
            real: (&self.real - &other.real) / divisor,
            delta: (&self.delta - &other.delta) / divisor,
        }
    }
}

impl From<Rat> for Value {
    fn from(real: Rat) -> Value {
        Value { real, delta: Rat::ZERO }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Lower,
    Upper,
}

impl Side {
    pub(crate) fn opposite(self) -> Side {
        if self == Side::Lower { Side::Upper } else { Side::Lower }
    }

    /// The side that a variable moves to when its product with `factor` moves to this one.
    fn through(self, factor: &Rat) -> Side {
        if factor.is_negative() { self.opposite() } else { self }
    }

    /// Whether `a` lies further to this side than `b`.
    pub(crate) fn exceeds(self, a: &Value, b: &Value) -> bool {
        if self == Side::Upper { a > b } else { a < b }
    }
}

/// Bounds that cannot hold together, each with its positive Farkas multiplier.
pub(crate) type Conflict = Vec<(Var, Side, Rat)>;

/// The bound that an inequation puts on `v`, where its variable part is `factor * v`.
pub(crate) fn bound_of(inequation: &Constraint, factor: &Int) -> (Side, Value) {
    let factor = Rat::from(factor);
    let side = Side::Upper.through(&factor);
    let inward = if side == Side::Upper { -1 } else { 1 };
    let delta = Rat::from(if inequation.relation() == Relation::Lt { inward } else { 0 });
    (side, Value { real: -Rat::from(inequation.form().constant()) / factor, delta })
}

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
}

#[derive(Clone, Default)]
pub(crate) struct Simplex {
    columns: Vec<Column>,
    rows: Vec<Row>,
    scratch: Terms,
}

fn coefficient(terms: &Terms, var: Var) -> Option<&Rat> {
    terms.binary_search_by_key(&var, |term| term.0).ok().map(|index| &terms[index].1)
}

/// `target += factor * source`, built in `scratch`.
fn add_multiple(target: &mut Terms, factor: &Rat, source: &[(Var, Rat)], scratch: &mut Terms) {
    charge(2 + (target.len() + 2 * source.len()) as u64);
    let mut old = target.drain(..).peekable();
    for (var, coefficient) in source {
        scratch.extend(std::iter::from_fn(|| old.next_if(|term| term.0 < *var)));
        let product = factor * coefficient;
        let sum =
            old.next_if(|term| term.0 == *var).map_or(product.clone(), |term| term.1 + product);
        if !sum.is_zero() {
            scratch.push((*var, sum));
        }
    }
    scratch.extend(old);
    std::mem::swap(target, scratch);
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
        let (mut row, mut value, mut basics) = (Terms::new(), Value::default(), Vec::new());
        for (var, factor) in terms {
            value.add_times(&factor, self.value(var));
            match self.column(var).row {
                Some(index) => basics.push((index, factor)),
                None => row.push((var, factor)),
            }
        }
        row.sort_unstable_by_key(|term| term.0);
        charge(4 + 2 * row.len() as u64);
        for (index, factor) in basics {
            add_multiple(&mut row, &factor, &self.rows[index].terms, &mut self.scratch);
        }
        let basic = self.columns.len() as Var;
        self.columns.push(Column { value, bounds: [None, None], row: Some(self.rows.len()) });
        self.rows.push(Row { basic, terms: row });
        basic
    }

    /// Forgets the variable that the latest call made, which must be [`Simplex::add_row`].
    pub(crate) fn pop_row(&mut self) {
        let Some(var) = self.columns.len().checked_sub(1).map(|last| last as Var) else { return };
        let uses = |row: &Row| coefficient(&row.terms, var).is_some();
        if self.column(var).row.is_none()
            && let Some(index) = self.rows.iter().position(uses)
        {
            let leaving = self.rows[index].basic;
            self.pivot(index, var);
            self.respect_bounds(leaving);
        }
        if let Some(index) = self.columns.pop().and_then(|column| column.row) {
            self.rows.swap_remove(index);
            if let Some(moved) = self.rows.get(index) {
                self.columns[moved.basic as usize].row = Some(index);
            }
        }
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
        if self.column(var).row.is_none() {
            self.respect_bounds(var);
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
        charge(2 + self.rows.len() as u64);
        self.columns[var as usize].value.add_times(&Rat::ONE, amount);
        for row in &self.rows {
            if let Some(factor) = coefficient(&row.terms, var) {
                self.columns[row.basic as usize].value.add_times(factor, amount);
            }
        }
    }

    /// Makes `entering` the basic variable of a row that mentions it.
    fn pivot(&mut self, index: usize, entering: Var) {
        let leaving = std::mem::replace(&mut self.rows[index].basic, entering);
        let mut terms = std::mem::take(&mut self.rows[index].terms);
        let divisor = -coefficient(&terms, entering).cloned().unwrap_or(Rat::ONE);
        terms.insert(terms.partition_point(|term| term.0 < leaving), (leaving, Rat::from(-1)));
        terms.iter_mut().for_each(|term| term.1 /= &divisor);
        charge((terms.len() + self.rows.len()) as u64);
        // `terms` now sums to zero and has `-entering`, so adding it cancels `entering`.
        for row in &mut self.rows {
            if let Some(factor) = coefficient(&row.terms, entering).cloned() {
                add_multiple(&mut row.terms, &factor, &terms, &mut self.scratch);
            }
        }
        terms.retain(|term| term.0 != entering);
        self.rows[index].terms = terms;
        self.columns[leaving as usize].row = None;
        self.columns[entering as usize].row = Some(index);
    }

    /// One step towards feasibility, by Bland's rule, which cannot cycle. `None` asks for more.
    fn repair(&mut self) -> Option<Result<(), Conflict>> {
        charge(1 + self.rows.len() as u64);
        let violated =
            self.rows.iter().enumerate().filter(|(_, row)| self.violation(row.basic).is_some());
        let Some((index, row)) = violated.min_by_key(|(_, row)| row.basic) else {
            return Some(Ok(()));
        };
        let (side, bound) = self.violation(row.basic)?;
        let way = |factor| side.opposite().through(factor);
        let Some((var, factor)) =
            row.terms.iter().find(|(var, factor)| self.can_move(*var, way(factor)))
        else {
            let blocked = row.terms.iter().map(|(var, factor)| (*var, way(factor), factor.abs()));
            return Some(Err(blocked.chain([(row.basic, side, Rat::ONE)]).collect()));
        };
        let (var, amount) = (*var, bound.gap(self.value(row.basic), factor));
        self.shift(var, &amount);
        self.pivot(index, var);
        None
    }

    /// Moves to values within all bounds, or says why there are none.
    pub(crate) fn check(&mut self) -> Result<(), Conflict> {
        loop {
            if let Some(result) = self.repair() {
                return result;
            }
        }
    }

    /// [`Simplex::check`] for a system so large that one check may outlast a deadline.
    pub(crate) fn check_within(&mut self, budget: &Budget) -> Result<Result<(), Conflict>, Stop> {
        loop {
            budget.poll()?;
            if let Some(result) = self.repair() {
                return Ok(result);
            }
        }
    }

    /// After a successful check: moves `objective`, a basic variable without bounds, as far up
    /// as it goes. `None` if it is unbounded.
    pub(crate) fn maximize(&mut self, objective: Var) -> Option<Value> {
        loop {
            let terms = &self.rows[self.column(objective).row?].terms;
            let mut moves = terms.iter().map(|(var, factor)| (*var, Side::Upper.through(factor)));
            let Some((var, side)) = moves.find(|(var, side)| self.can_move(*var, *side)) else {
                return Some(self.value(objective).clone());
            };
            let (amount, blocker) = self.ratio_test(var, side)?;
            self.shift(var, &amount);
            if let Some(index) = self.column(blocker).row {
                self.pivot(index, var);
            }
        }
    }

    /// How far `var` can move to `side`, and the first variable that then meets a bound.
    fn ratio_test(&self, var: Var, side: Side) -> Option<(Value, Var)> {
        charge(2 * self.rows.len() as u64);
        let one = Rat::ONE;
        let moved =
            self.rows.iter().filter_map(|row| Some((row.basic, coefficient(&row.terms, var)?)));
        let limits = moved.chain([(var, &one)]).filter_map(|(other, factor)| {
            Some((self.bound(other, side.through(factor))?.gap(self.value(other), factor), other))
        });
        limits.min_by(|a, b| {
            if side == Side::Upper { a.0.cmp(&b.0) } else { b.0.cmp(&a.0) }.then(a.1.cmp(&b.1))
        })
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
