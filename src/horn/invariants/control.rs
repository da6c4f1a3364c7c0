//! Finding the arguments that take a few constant values, and so stand for control.
//!
//! The analysis tells their values apart as it goes, and only where they are known. Splitting the
//! clauses first, as `CONTROL` does, gives up on large protocols, and they take five times as long.

use crate::arith::linear::{Constraint, Polyhedron, Var};
use crate::arith::number::Rat;
use crate::base::budget::{Budget, Stop, charge};
use crate::horn::convex::ConvexClause;
use crate::horn::convex::System;
use crate::logic::Sort;
use std::collections::BTreeSet;

/// An argument with more values than this is data, if arithmetic makes them.
const COMPUTED_LIMIT: usize = 6;

/// The constants that an argument is given. `None` for data.
type Values = Option<BTreeSet<Rat>>;

pub(crate) struct Control {
    pub(crate) position: Var,
    values: BTreeSet<Rat>,
}

impl Control {
    pub(crate) fn value_in(&self, set: &Polyhedron) -> Option<Rat> {
        set.solved(self.position).as_number().filter(|value| self.values.contains(value))
    }
}

/// The control arguments of each predicate. It is a guess, on which only precision depends.
pub(crate) fn control(system: &System, budget: &Budget) -> Result<Vec<Vec<Control>>, Stop> {
    let mut values: Vec<Vec<Values>> =
        system.arities.iter().map(|arity| vec![Some(BTreeSet::new()); *arity]).collect();
    let uses = system.uses();
    let mut pending: BTreeSet<usize> = (0..system.rules.len()).collect();
    while let Some(index) = pending.pop_first() {
        budget.poll()?;
        let rule = &system.rules[index];
        let Some(head) = rule.target() else { continue };
        for (position, var) in rule.outputs().iter().enumerate() {
            let Some(old) = &values[head][position] else { continue };
            let inputs = rule.body.iter().flat_map(|atom| &values[atom.predicate]);
            let new = extended(old, rule, *var, inputs);
            if new.as_ref() != Some(old) {
                values[head][position] = new;
                pending.extend(&uses[head]);
            }
        }
    }
    let control = |(position, values): (Var, Values)| {
        values.filter(|values| !values.is_empty()).map(|values| Control { position, values })
    };
    Ok(values.into_iter().map(|args| (0..).zip(args).filter_map(control).collect()).collect())
}

/// `old` with the constants that `rule` gives to `var`.
fn extended<'a>(
    old: &BTreeSet<Rat>,
    rule: &ConvexClause,
    var: Var,
    mut inputs: impl Iterator<Item = &'a Values>,
) -> Values {
    charge(4 + 2 * old.len() as u64);
    let (mut new, value) = (old.clone(), rule.guard.solved(var));
    if rule.sorts[var as usize] == Sort::Bool {
        new.extend([0, 1].map(Rat::from));
    } else if var < rule.inputs() {
        new.extend(inputs.nth(var as usize)?.as_ref()?.iter().cloned());
    } else if let Some(number) = value.as_number() {
        new.insert(number);
    } else if let [(source, _)] = value.numerator().terms() {
        // An argument that is left open takes no constant from this rule.
        let Some(sources) = inputs.nth(*source as usize) else { return Some(new) };
        for number in sources.as_ref()? {
            let fixed = rule.guard.with([Constraint::assign(*source, number)]);
            new.extend(fixed.solved(var).as_number());
        }
        return (new.len() <= COMPUTED_LIMIT.max(old.len())).then_some(new);
    } else {
        return None;
    }
    Some(new)
}
