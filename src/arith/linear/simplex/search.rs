//! Pivoting towards a point within all bounds, and from there towards an optimum.

use super::value::{Side, Value};
use super::{Simplex, coefficient};
use crate::arith::linear::Var;
use crate::arith::number::Rat;
use crate::base::budget::{Budget, Stop, charge};
use std::convert::Infallible;

/// The pivots of one check that may go for sparsity before Bland's rule takes over.
const FREE_PIVOTS: usize = 200;
/// A check that takes more pivots than this turns greedy.
const FEW_PIVOTS: usize = 24;

/// Bounds that cannot hold together, each with its positive Farkas multiplier.
pub(crate) type Conflict = Vec<(Var, Side, Rat)>;

/// What may end a linear program between two pivots: a [`Budget`], or `()` for nothing. A set that
/// a user can make large is asked with a budget.
pub(crate) trait Patience {
    type Stop;

    fn go_on(&self) -> Result<(), Self::Stop>;
}

impl Patience for Budget {
    type Stop = Stop;

    fn go_on(&self) -> Result<(), Stop> {
        self.poll()
    }
}

impl Patience for () {
    type Stop = Infallible;

    fn go_on(&self) -> Result<(), Infallible> {
        Ok(())
    }
}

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

impl Simplex {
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
    pub(crate) fn check<P: Patience>(
        &mut self,
        patience: &P,
    ) -> Result<Result<(), Conflict>, P::Stop> {
        // Bland's rule is the cheapest on a small tableau, and wanders on a large dense one.
        let (greedy, mut pivots) = (FEW_PIVOTS..FEW_PIVOTS + 10 * self.rows.len(), 0);
        loop {
            let rule = if greedy.contains(&pivots) { Pivoting::Greedy } else { Pivoting::Bland };
            if let Some(result) = self.repair(rule) {
                return Ok(result);
            }
            patience.go_on()?;
            pivots += 1;
        }
    }

    /// [`Simplex::check`] for a large sparse system, which should stay sparse.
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
    pub(crate) fn maximize_within<P: Patience>(
        &mut self,
        objective: Var,
        patience: &P,
    ) -> Result<Option<Value>, P::Stop> {
        while let Some(row) = self.column(objective).row {
            let terms = &self.rows[row].terms;
            let mut moves = terms.iter().map(|(var, factor)| (*var, Side::Upper.through(factor)));
            let Some((var, side)) = moves.find(|(var, side)| self.can_move(*var, *side)) else {
                return Ok(Some(self.value(objective).clone()));
            };
            let Some((amount, blocker)) = self.ratio_test(var, side) else { break };
            self.shift(var, &amount);
            if let Some(index) = self.column(blocker).row {
                self.pivot(index, var);
            }
            patience.go_on()?;
        }
        Ok(None)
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
}
