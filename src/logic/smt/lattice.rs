//! What to branch on over Z.
//!
//! Branching on a variable never refutes `2*X = 2*Y + 1`; branching on `X - Y` does at once. So
//! the variables are changed, by Euclid's algorithm, into coordinates of the same lattice in which
//! each tight constraint fixes one coordinate. This is "cuts from proofs" (Dillig, Dillig and
//! Aiken, CAV 2009). Any integer form is sound to branch on, so nothing here needs a reason.

use crate::arith::linear::simplex::Value;
use crate::arith::linear::{Form, Var};
use crate::arith::number::Int;
use crate::base::budget::{Budget, Stop, charge};
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;

/// A branch with larger coefficients slows the simplex more than it helps.
const COEFFICIENT_LIMIT: i64 = 1 << 24;

pub(super) fn is_integer(value: &Value) -> bool {
    value.real.is_integer() && value.delta.is_zero()
}

pub(super) fn floor(value: &Value) -> Int {
    let just_below = value.real.is_integer() && value.delta.is_negative();
    value.real.floor() - Int::from(i64::from(just_below))
}

/// An integer form whose `value` is a fraction, as that of the integer variable `start` is.
/// `rows` are the variable parts of the tight constraints, the most lasting first.
pub(super) fn fractional_coordinate(
    start: Var,
    rows: Vec<Form>,
    is_integer_var: impl Fn(Var) -> bool,
    value: impl Fn(&Form) -> Value,
    budget: &Budget,
) -> Result<Form, Stop> {
    let (mut rows, vars) = connected(&[start], rows, |row| row, budget)?;
    let mut basis: BTreeMap<Var, Form> =
        vars.into_iter().filter(|var| is_integer_var(*var)).map(|v| (v, Form::var(v))).collect();
    let limit = Int::from(COEFFICIENT_LIMIT);
    let is_fit = |form: &Form| {
        form.terms().iter().all(|term| term.1.abs() <= limit) && !is_integer(&value(form))
    };
    rows.reverse();
    while let Some(mut row) = rows.pop() {
        budget.poll()?;
        let real = row.vars().find(|var| !is_integer_var(*var));
        while real.is_none() && row.terms().len() > 1 {
            budget.poll()?;
            euclid_step(&mut row, &mut rows, &mut basis);
        }
        let Some(fixed) = real.or(row.vars().next()) else { continue };
        if let Some(coordinate) = basis.remove(&fixed).filter(is_fit) {
            return Ok(coordinate);
        }
        eliminate(fixed, &row, &mut rows);
    }
    let free = basis.into_values().filter(is_fit).min_by_key(|form| form.terms().len());
    Ok(free.unwrap_or_else(|| Form::var(start)))
}

/// The rows that a chain of shared variables links to `starts`, and their variables.
pub(super) fn connected<Row>(
    starts: &[Var],
    mut rows: Vec<Row>,
    form: impl Fn(&Row) -> &Form,
    budget: &Budget,
) -> Result<(Vec<Row>, FxHashSet<Var>), Stop> {
    let mut vars = FxHashSet::from_iter(starts.iter().copied());
    loop {
        budget.poll()?;
        charge(2 * rows.len() as u64);
        let before = vars.len();
        for row in rows.iter().map(&form) {
            if row.vars().any(|var| vars.contains(&var)) {
                vars.extend(row.vars());
            }
        }
        if vars.len() == before {
            rows.retain(|row| form(row).vars().any(|var| vars.contains(&var)));
            return Ok((rows, vars));
        }
    }
}

/// Changes one coordinate so that the other coefficients of `row` fall below its least one.
fn euclid_step(row: &mut Form, rows: &mut [Form], basis: &mut BTreeMap<Var, Form>) {
    let Some((var, old)) = row.euclid_step() else { return };
    let shift = Form::var(var).combine(&Int::ONE, &old, &Int::from(-1));
    let mut coordinate = basis.remove(&var).unwrap_or_default();
    for (other, factor) in shift.terms() {
        if let Some(other) = basis.get(other) {
            coordinate = coordinate.combine(&Int::ONE, other, factor);
        }
    }
    basis.insert(var, coordinate);
    charge(rows.len() as u64);
    for row in rows.iter_mut().chain([row]) {
        if let Some(factor) = row.coefficient(var) {
            *row = row.combine(&Int::ONE, &shift, &-factor);
        }
    }
}

fn eliminate(var: Var, pivot: &Form, rows: &mut [Form]) {
    charge(rows.len() as u64);
    for row in rows {
        if let (Some(a), Some(b)) = (row.coefficient(var), pivot.coefficient(var)) {
            let sum = row.combine(b, pivot, &-a);
            *row = sum.divided(&sum.content().max(Int::ONE));
        }
    }
}
