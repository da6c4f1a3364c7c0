//! An incremental simplex over bounded variables, with infinitesimals for strict bounds.
//!
//! This is the general simplex of Dutertre and de Moura (CAV 2006). Bounds may be tightened and
//! relaxed between checks; each check starts from the last basis.

mod rows;

use super::{Constraint, Point, Relation, Var};
use crate::arith::number::{Int, Rat};
use crate::base::budget::{Budget, Stop, charge};
use rows::RowSet;

/// The pivots of one check that may go for sparsity before Bland's rule takes over.
const FREE_PIVOTS: usize = 200;
/// A check that takes more pivots than this turns greedy.
const FEW_PIVOTS: usize = 24;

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

/// How a pivot is chosen.
#[derive(Clone, Copy, PartialEq)]
enum Pivoting {
    /// The first variables. This alone cannot cycle, so every search ends with it.
    Bland,
    /// The one that changes the fewest rows.
    Sparse,
    /// The largest coefficient in the row that is furthest out of bounds.
    Greedy,
}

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

    /// The row of the first variable that is out of bounds.
    fn first_violated(&mut self) -> Option<usize> {
        let suspects = std::mem::take(&mut self.suspects);
        charge(1 + 2 * u64::from(suspects.len()));
        for index in suspects.iter() {
            if self.violation(self.rows[index].basic).is_some() {
                self.suspects.insert(index);
            }
        }
        self.suspects.iter().min_by_key(|index| self.rows[*index].basic)
    }

    /// After [`Simplex::first_violated`]: the row whose variable is furthest out of bounds.
    fn most_violated(&self) -> Option<usize> {
        let distance = |index: &usize| {
            let basic = self.rows[*index].basic;
            self.violation(basic).map(|(_, bound)| (&bound.real - &self.value(basic).real).abs())
        };
        self.suspects.iter().max_by_key(distance)
    }

    /// One step towards feasibility. `None` asks for more.
    fn repair(&mut self, rule: Pivoting) -> Option<Result<(), Conflict>> {
        let Some(first) = self.first_violated() else { return Some(Ok(())) };
        let index = if rule == Pivoting::Greedy { self.most_violated()? } else { first };
        let row = &self.rows[index];
        let (side, bound) = self.violation(row.basic)?;
        let way = |factor| side.opposite().through(factor);
        let mut movable = row.terms.iter().filter(|(var, factor)| self.can_move(*var, way(factor)));
        charge(row.terms.len() as u64);
        let entering = match rule {
            Pivoting::Bland => movable.next(),
            Pivoting::Sparse => movable.min_by_key(|term| self.column(term.0).uses.len()),
            Pivoting::Greedy => movable.max_by_key(|term| term.1.abs()),
        };
        let Some((var, factor)) = entering else {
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
        // Bland's rule is the cheapest on a small tableau, and wanders on a large dense one.
        let (greedy, mut pivots) = (FEW_PIVOTS..FEW_PIVOTS + 10 * self.rows.len(), 0);
        loop {
            let rule = if greedy.contains(&pivots) { Pivoting::Greedy } else { Pivoting::Bland };
            if let Some(result) = self.repair(rule) {
                return result;
            }
            pivots += 1;
        }
    }

    /// [`Simplex::check`] for a system so large that one check may outlast a deadline.
    pub(crate) fn check_within(&mut self, budget: &Budget) -> Result<Result<(), Conflict>, Stop> {
        let mut pivots = 0;
        loop {
            budget.poll()?;
            let is_early = pivots < FREE_PIVOTS + self.rows.len();
            if let Some(result) =
                self.repair(if is_early { Pivoting::Sparse } else { Pivoting::Bland })
            {
                return Ok(result);
            }
            pivots += 1;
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
