//! What holds of one call, whatever other calls there are.

use super::builder::Builder;
use super::terms::{Call, Function};
use super::types::Measure;
use crate::arith::linear::{Expr, Relation};
use crate::logic::Formula;

impl Builder<'_> {
    /// What holds of `result`, if it is that call.
    pub(super) fn law(&mut self, result: &Expr, call: &Call) -> Formula {
        let is_natural = |this: &Self| this.compare(&Expr::from(0), Relation::Le, result);
        match call.function {
            Function::Tag => {
                let count = self.types.cases(self.kind(&call.args[0])).count() as i64;
                Formula::and([is_natural(self), self.compare(result, Relation::Lt, &count.into())])
            }
            Function::Measure(Measure::Count(_)) => is_natural(self),
            _ => self.arithmetic(result, call),
        }
    }

    /// That `size` is the measure of `value`, by cases on its constructor.
    pub(super) fn unfolding(&mut self, measure: Measure, value: &Expr, size: &Expr) -> Formula {
        Formula::or(self.types.cases(self.kind(value)).map(|case| {
            let sum = self.unfolded(measure, case, value);
            Formula::and([self.has_case(value, case), self.compare(size, Relation::Eq, &sum)])
        }))
    }
}
