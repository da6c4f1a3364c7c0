//! CTL on the graph of locations, with accelerated loops, ranking functions and recurrent sets.

use crate::linear::Form;
use crate::program::{Term, print};
use crate::rules::Names;

/// Why no path can go round some cycles for ever while it avoids a formula.
#[derive(Clone, Debug)]
pub(crate) struct Ranking {
    /// The `af` formula that it proves.
    pub(crate) formula: Term,
    /// The most general state of a location.
    pub(crate) state: Term,
    /// Compared from left to right, they fall on each turn.
    pub(crate) components: Vec<Form>,
}

impl Ranking {
    /// The state, and each component.
    pub(crate) fn text(&self, names: &Names) -> (String, Vec<String>) {
        let naming = names.naming([&self.state]);
        let name = |var| naming.name(var);
        let component = |form: &Form| print::sum(form.terms(), form.constant(), &name);
        (print::term(&self.state, &name), self.components.iter().map(component).collect())
    }
}
