//! LTL as a transformation: the product with a tableau turns it into CTL with fairness.

mod back;
mod clauses;
mod product;
mod tableau;

use super::question::Temporal;
use crate::pipeline::{Transformation, Transformed};
use product::Product;

pub(crate) use back::unwatched;

pub(crate) static PRODUCT: Transformation<Temporal> = Transformation {
    name: "product",
    apply: |question, budget| {
        if !question.ctl.has_ltl() {
            return Ok(None);
        }
        let (product, source) = (Product::new(question, budget)?, question.clone());
        Ok(Some(Transformed::new(product.question.clone(), move |solution, budget| {
            product.back(solution, &source, budget)
        })))
    },
};
