//! Linear ranking functions by Farkas' lemma, with one function for each place.

use super::transition::{Place, Transition};
use crate::arith::linear::simplex::{Side, Simplex, Value};
use crate::arith::linear::{Form, Var, coordinate};
use crate::arith::number::{Int, Rat};
use crate::base::budget::{Budget, Stop};
use std::collections::BTreeMap;

/// A function of the state at each place.
pub(super) type Measure = BTreeMap<Place, Form>;

/// The measures that no transition of a knot raises. The unknowns are the coefficients of the
/// functions, and Farkas' multipliers.
#[derive(Clone, Default)]
pub(super) struct Measures {
    simplex: Simplex,
    /// For each place the unknown of each hole, then that of the constant.
    unknowns: BTreeMap<Place, Vec<Var>>,
    /// For each transition, the row that bounds how much it raises the measure.
    rises: Vec<Var>,
}

impl Measures {
    pub(super) fn of(knot: &[Transition], budget: &Budget) -> Result<Measures, Stop> {
        let mut all = Measures::default();
        for place in knot.iter().flat_map(|transition| [transition.from, transition.to]) {
            let fresh = || (0..=place.holes).map(|_| all.simplex.add_var()).collect();
            all.unknowns.entry(place).or_insert_with(fresh);
        }
        for transition in knot {
            budget.poll()?;
            let rise = all.require(transition, true);
            all.rises.push(rise);
        }
        Ok(all)
    }

    /// One that the transition at `index` lowers by 1 or more from 0 or more. Most transitions
    /// lower none, and the tableau that showed that for one soon shows it for the next.
    pub(super) fn lowered_by(
        &mut self,
        index: usize,
        transition: &Transition,
        budget: &Budget,
    ) -> Result<Option<Measure>, Stop> {
        self.bound(self.rises[index], Side::Upper, -1);
        let falling = self.simplex.check_within(budget)?.is_ok().then(|| self.clone());
        self.bound(self.rises[index], Side::Upper, 0);
        let Some(mut bounded) = falling else { return Ok(None) };
        bounded.require(transition, false);
        Ok(bounded.simplex.check_within(budget)?.is_ok().then(|| bounded.solution()))
    }

    /// With whole coefficients.
    fn solution(&self) -> Measure {
        let point = self.simplex.solution();
        let values = self.unknowns.values().flatten().map(|var| coordinate(&point, *var));
        let scale = values
            .fold(Rat::ONE, |scale, value| Rat::from(&(value * &scale).denominator()) * &scale);
        let whole = |var: &Var| (coordinate(&point, *var) * &scale).numerator();
        let form = |vars: &[Var]| {
            let mut values: Vec<Int> = vars.iter().map(whole).collect();
            let constant = values.pop().unwrap_or_default();
            Form::new((0..).zip(values), constant)
        };
        self.unknowns.iter().map(|(place, vars)| (*place, form(vars))).collect()
    }

    /// The relation entails `f'(X') - f(X) =< 0`, or `-f(X) =< 0` without the target: that form is
    /// at most a combination of its rows. It gives the row of their constants' difference.
    fn require(&mut self, transition: &Transition, with_target: bool) -> Var {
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
        let mut sum = 0;
        for (column, terms) in columns.into_iter().enumerate() {
            sum = self.simplex.add_row(terms);
            self.bound(sum, Side::Upper, 0);
            if column < width {
                self.bound(sum, Side::Lower, 0);
            }
        }
        sum
    }

    fn bound(&mut self, var: Var, side: Side, value: i64) {
        self.simplex.set_bound(var, side, Some(Value::from(Rat::from(value))));
    }
}
