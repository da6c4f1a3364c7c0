//! Linear ranking functions by Farkas' lemma, with one function for each place.

use super::transition::{Place, Transition};
use crate::arith::linear::simplex::{Side, Simplex, Value};
use crate::arith::linear::{Form, Var, coordinate};
use crate::arith::number::{Int, Rat};
use crate::base::budget::{Budget, Stop};
use std::collections::BTreeMap;

/// A function of the state at each place.
pub(super) type Measure = BTreeMap<Place, Form>;

/// The unknowns are the coefficients of the functions, and Farkas' multipliers.
struct Program {
    simplex: Simplex,
    /// For each place the unknown of each hole, then that of the constant.
    unknowns: BTreeMap<Place, Vec<Var>>,
}

/// A measure that no transition raises, and that `chosen` lowers by 1 or more from 0 or more.
pub(super) fn measure(
    knot: &[Transition],
    chosen: usize,
    budget: &Budget,
) -> Result<Option<Measure>, Stop> {
    let mut program = Program { simplex: Simplex::default(), unknowns: BTreeMap::new() };
    for place in knot.iter().flat_map(|transition| [transition.from, transition.to]) {
        let fresh = || (0..=place.holes).map(|_| program.simplex.add_var()).collect();
        program.unknowns.entry(place).or_insert_with(fresh);
    }
    for (index, transition) in knot.iter().enumerate() {
        budget.poll()?;
        program.require(transition, true, i64::from(index == chosen));
    }
    program.require(&knot[chosen], false, 0);
    if program.simplex.check_within(budget)?.is_err() {
        return Ok(None);
    }
    let point = program.simplex.solution();
    let values = program.unknowns.values().flatten().map(|var| coordinate(&point, *var));
    let scale =
        values.fold(Rat::ONE, |scale, value| Rat::from(&(value * &scale).denominator()) * &scale);
    let whole = |var: &Var| (coordinate(&point, *var) * &scale).numerator();
    let form = |vars: &[Var]| {
        let mut values: Vec<Int> = vars.iter().map(whole).collect();
        let constant = values.pop().unwrap_or_default();
        Form::new((0..).zip(values), constant)
    };
    Ok(Some(program.unknowns.iter().map(|(place, vars)| (*place, form(vars))).collect()))
}

impl Program {
    /// The relation entails `f'(X') - f(X) + margin =< 0`, or `-f(X) + margin =< 0` without the
    /// target: that form is at most a combination of its rows.
    fn require(&mut self, transition: &Transition, with_target: bool, margin: i64) {
        let width = transition.primed(transition.to.holes) as usize;
        let mut columns: Vec<Vec<(Var, Rat)>> = vec![Vec::new(); width + 1];
        let source = (transition.from, 0, -Rat::ONE);
        let target = with_target.then_some((transition.to, transition.from.holes, Rat::ONE));
        for (place, offset, sign) in [source].into_iter().chain(target) {
            for (hole, unknown) in (0..).zip(&self.unknowns[&place]) {
                let column = if hole == place.holes { width } else { (offset + hole) as usize };
                // The constant of a place cancels on a transition back to it.
                match columns[column].pop_if(|term| term.0 == *unknown) {
                    Some(_) => {}
                    None => columns[column].push((*unknown, sign.clone())),
                }
            }
        }
        for row in transition.relation.constraints() {
            let multiplier = self.simplex.add_var();
            if !row.is_equation() {
                self.bound(multiplier, Side::Lower, 0);
            }
            let terms = row.terms().iter().map(|(var, factor)| (*var as usize, factor));
            for (column, factor) in terms.chain([(width, row.form().constant())]) {
                columns[column]
                    .extend((!factor.is_zero()).then(|| (multiplier, -Rat::from(factor))));
            }
        }
        for (column, terms) in columns.into_iter().enumerate() {
            let sum = self.simplex.add_row(terms);
            self.bound(sum, Side::Upper, if column == width { -margin } else { 0 });
            if column < width {
                self.bound(sum, Side::Lower, 0);
            }
        }
    }

    fn bound(&mut self, var: Var, side: Side, value: i64) {
        self.simplex.set_bound(var, side, Some(Value::from(Rat::from(value))));
    }
}
