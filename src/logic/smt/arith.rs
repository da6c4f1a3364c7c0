//! The bounds of the trail in a simplex, which catches up only when it is checked.

use super::atoms::{Atoms, Place};
use super::clauses::{Clauses, Conflict};
use super::deduce::{Deduction, Progress};
use super::lit::Lit;
use crate::arith::linear::simplex::{Side, Simplex, Value, bound_of};
use crate::arith::linear::{Constraint, Form, Point, Var};
use crate::arith::number::Rat;
use crate::base::budget::{Budget, Stop, charge};

/// The checks between two sweeps for idle rows.
const SWEEP_INTERVAL: usize = 64;

/// A column in the simplex.
struct Slot {
    /// The literal behind each of its present bounds.
    reasons: [Lit; 2],
    /// Whether the simplex knows its value. A sum has a row only while it is in use.
    is_defined: bool,
    /// Whether it got a bound since the last sweep.
    is_recent: bool,
}

/// A bound to put back when [`Progress::bounds`] gets shorter than `position`.
struct Undo {
    position: usize,
    column: Var,
    side: Side,
    bound: Option<Value>,
    reason: Lit,
}

#[derive(Default)]
pub(super) struct Arith {
    pub(super) atoms: Atoms,
    progress: Progress,
    pub(super) simplex: Simplex,
    slots: Vec<Slot>,
    undo: Vec<Undo>,
    /// How many of the trail's bounds are set, and how many the simplex's point is known to satisfy.
    asserted: usize,
    satisfied: Option<usize>,
    /// The sums that have a row.
    defined: Vec<Var>,
    checks: usize,
}

impl Arith {
    fn add_slots(&mut self) {
        for column in &self.atoms.columns[self.slots.len()..] {
            let is_defined = column.form.terms().len() == 1;
            self.slots.push(Slot { reasons: [Lit::TRUE; 2], is_defined, is_recent: false });
            self.simplex.add_var();
        }
    }

    /// Sets a bound, and returns the old one.
    fn tighten(&mut self, column: Var, side: Side, bound: Value) -> Option<Value> {
        let Slot { is_defined, is_recent, .. } = &mut self.slots[column as usize];
        *is_recent = true;
        if !std::mem::replace(is_defined, true) {
            let terms = self.atoms.columns[column as usize].form.terms().iter();
            let terms = terms.filter_map(|(v, c)| Some((self.atoms.column_of(*v)?, Rat::from(c))));
            self.simplex.define(column, terms);
            self.defined.push(column);
        }
        self.simplex.set_bound(column, side, Some(bound))
    }

    /// Drops the rows that have been idle, which every pivot would have to keep up.
    fn sweep(&mut self) {
        charge(2 * self.defined.len() as u64);
        self.defined.retain(|column| {
            let Slot { is_defined, is_recent, .. } = &mut self.slots[*column as usize];
            *is_defined = std::mem::take(is_recent) || !self.simplex.undefine(*column);
            *is_defined
        });
    }

    /// Whether the simplex's present point satisfies `lit`, if that is a bound.
    pub(super) fn suggests(&self, lit: Lit) -> Option<bool> {
        let place =
            self.atoms.place(lit).filter(|at| self.atoms.atom(*at).lit.var() == lit.var())?;
        let (column, side) = (place.0, if lit.is_positive() { Side::Upper } else { Side::Lower });
        let bound = self.atoms.bound(place, side);
        Some(!match self.slots.get(column as usize)?.is_defined {
            true => side.exceeds(self.simplex.value(column), &bound),
            false => {
                side.exceeds(&self.value_of(&self.atoms.columns[column as usize].form), &bound)
            }
        })
    }

    /// Assigns the atoms that follow from the trail's new literals without the simplex.
    pub(super) fn propagate(&mut self, clauses: &mut Clauses) -> Result<(), Conflict> {
        Deduction { atoms: &mut self.atoms, progress: &mut self.progress, clauses }.run()
    }

    fn assert(&mut self, lit: Lit, (place, side): (Place, Side)) -> Result<(), Conflict> {
        let (column, bound) = (place.0, self.atoms.bound(place, side));
        charge(2);
        if self.simplex.bound(column, side).is_some_and(|old| !side.exceeds(old, &bound)) {
            return Ok(());
        }
        if self.simplex.crosses(column, side, &bound) {
            return Err(vec![!lit, !self.reason(column, side.opposite())]);
        }
        charge(4);
        let bound = self.tighten(column, side, bound);
        let reason =
            std::mem::replace(&mut self.slots[column as usize].reasons[side as usize], lit);
        self.undo.push(Undo { position: self.asserted, column, side, bound, reason });
        Ok(())
    }

    fn reason(&self, column: Var, side: Side) -> Lit {
        self.slots[column as usize].reasons[side as usize]
    }

    /// After the clauses have backtracked.
    pub(super) fn backtrack(&mut self, clauses: &Clauses) {
        self.progress.backtrack(clauses);
        self.atoms.equalities.backtrack(clauses.trail.len());
        let length = self.progress.bounds.len();
        self.asserted = self.asserted.min(length);
        self.satisfied = self.satisfied.map(|count| count.min(length));
        while let Some(undo) = self.undo.pop_if(|undo| undo.position >= length) {
            charge(2);
            self.simplex.set_bound(undo.column, undo.side, undo.bound);
            self.slots[undo.column as usize].reasons[undo.side as usize] = undo.reason;
        }
    }

    /// Whether the simplex's point is one that the trail admits.
    pub(super) fn is_settled(&self) -> bool {
        self.satisfied == Some(self.progress.bounds.len())
            && self.slots.len() == self.atoms.columns.len()
    }

    /// Feasibility over Q.
    pub(super) fn check(&mut self, budget: &Budget) -> Result<Result<(), Conflict>, Stop> {
        self.add_slots();
        self.satisfied = None;
        while let Some(&(_, lit)) = self.progress.bounds.get(self.asserted) {
            if let Err(conflict) = self.atoms.sides(lit).try_for_each(|side| self.assert(lit, side))
            {
                return Ok(Err(conflict));
            }
            self.asserted += 1;
        }
        self.checks += 1;
        if self.checks.is_multiple_of(SWEEP_INTERVAL) {
            self.sweep();
        }
        let result = self.simplex.check_within(budget)?;
        self.satisfied = result.is_ok().then_some(self.asserted);
        Ok(result.map_err(|conflict| {
            conflict.iter().map(|(column, side, _)| !self.reason(*column, *side)).collect()
        }))
    }

    /// See [`Solver::separate`](super::Solver::separate).
    pub(super) fn separate(
        &mut self,
        inequations: &[Constraint],
        budget: &Budget,
    ) -> Result<Option<Vec<Rat>>, Stop> {
        let (mut tried, mut crossing) = (Vec::new(), None);
        self.satisfied = None;
        for (index, inequation) in inequations.iter().enumerate() {
            let is_unknown = |var| self.atoms.column_of(var).is_none();
            if inequation.terms().is_empty() || inequation.vars().any(is_unknown) {
                continue;
            }
            let (column, scale) = self.atoms.locate(inequation.form());
            self.add_slots();
            let (side, bound) = bound_of(inequation, &scale);
            if self.simplex.crosses(column, side, &bound) {
                crossing = Some(index);
                break;
            }
            if self.simplex.bound(column, side).is_none_or(|old| side.exceeds(old, &bound)) {
                let old = self.tighten(column, side, bound);
                tried.push((column, side, old, index, scale.abs()));
            }
        }
        let result = if crossing.is_some() {
            Ok(Err(Vec::new()))
        } else {
            self.simplex.check_within(budget)
        };
        for (column, side, old, ..) in tried.iter_mut().rev() {
            self.simplex.set_bound(*column, *side, old.take());
        }
        let Err(conflict) = result? else { return Ok(None) };
        let mut multipliers = vec![Rat::ZERO; inequations.len()];
        crossing.into_iter().for_each(|index| multipliers[index] = Rat::ONE);
        for (column, side, multiplier) in conflict {
            if let Some((.., index, content)) = tried.iter().rfind(|t| (t.0, t.1) == (column, side))
            {
                multipliers[*index] = multiplier / Rat::from(content);
            }
        }
        Ok(Some(multipliers))
    }

    pub(super) fn value_of(&self, form: &Form) -> Value {
        let mut sum = Value::default();
        charge(2 * form.terms().len() as u64);
        for (var, factor) in form.terms() {
            if let Some(column) = self.atoms.column_of(*var) {
                sum.add_times(&factor.into(), self.simplex.value(column));
            }
        }
        sum
    }

    /// The columns that have a bound, each at least once.
    pub(super) fn bounded(&self) -> impl Iterator<Item = Var> {
        charge(self.undo.len() as u64);
        self.undo.iter().filter(|undo| undo.bound.is_none()).map(|undo| undo.column)
    }

    /// After a check that needs no branch: writes the value of each variable that has a column.
    pub(super) fn write_model(&self, model: &mut Point) {
        let mut values = self.simplex.solution();
        for (var, place) in (0..).zip(model) {
            let column = self.atoms.column_of(var);
            let Some(value) = column.and_then(|at| values.get_mut(at as usize)) else { continue };
            *place = std::mem::take(value);
            // No bound constrains an integer that is still at a fraction.
            if self.atoms.is_integer(var) && !place.is_integer() {
                *place = place.floor().into();
            }
        }
    }
}
