//! Clauses over Q whose numbers stay whole, read over Z, where there are congruences to find.

use crate::base::budget::Stop;
use crate::horn::{Answer, Horn, Predicate, integral};
use crate::logic::{Formula, Sort};
use crate::pipeline::{Transformation, Transformed};

const NOT_INTEGRAL: Stop = Stop::GaveUp("it is for models over Q whose numbers stay whole");

/// It goes first in a row, since only the given clauses' check knows what a whole real is.
pub(crate) static INTEGERS: Transformation<Horn> = Transformation {
    name: "integers",
    apply: |given, budget| {
        let (whole, given) = (integral(given, budget)?.ok_or(NOT_INTEGRAL)?, given.clone());
        Ok(Some(Transformed::new(whole, move |answer, _| {
            let Answer::Safe(model) = answer else { return Ok(answer) };
            Ok(Answer::Safe(model.iter().zip(&given.predicates).map(spelled_out).collect()))
        })))
    },
};

/// Each case of an invariant over Z also says that its real arguments are integers.
fn spelled_out((formula, predicate): (&Formula, &Predicate)) -> Formula {
    let reals = (0..).zip(&predicate.sorts).filter(|(_, sort)| **sort == Sort::Real);
    let whole = Formula::and(reals.map(|(var, _)| Formula::whole(var)));
    Formula::or(formula.operands(false).into_iter().map(|case| Formula::and([whole.clone(), case])))
}
