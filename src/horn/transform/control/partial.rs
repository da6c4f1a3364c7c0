//! A clause's constraint with values put in for some variables, and the values that it plainly
//! leaves the others.

use crate::arith::linear::{Constraint, Expr, Var};
use crate::arith::number::Rat;
use crate::base::budget::charge;
use crate::base::stack::deep;
use crate::logic::{Formula, Node, Sort};
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

/// For some variables, a set that has every value that the variable can take.
pub(super) type Ranges = BTreeMap<Var, BTreeSet<Rat>>;

#[derive(Clone)]
pub(super) struct Partial<'a> {
    pub(super) formula: Formula,
    pub(super) values: Vec<Option<Rat>>,
    sorts: &'a [Sort],
    /// The variables whose ranges are of interest.
    is_wanted: &'a [bool],
}

impl<'a> Partial<'a> {
    pub(super) fn new(formula: Formula, sorts: &'a [Sort], is_wanted: &'a [bool]) -> Partial<'a> {
        Partial { formula, values: vec![None; sorts.len()], sorts, is_wanted }
    }

    /// With more values. `None` if they plainly contradict it.
    pub(super) fn with(&self, more: impl IntoIterator<Item = (Var, Rat)>) -> Option<Partial<'a>> {
        charge(self.values.len() as u64);
        let mut values = self.values.clone();
        for (var, value) in more {
            let fits = self.sorts[var as usize] == Sort::Real || value.is_integer();
            if !fits || *values[var as usize].get_or_insert_with(|| value.clone()) != value {
                return None;
            }
        }
        let value = |var: Var| values[var as usize].as_ref().map_or(Expr::var(var), Expr::number);
        let formula = self.formula.substituted(value);
        (formula.truth() != Some(false)).then_some(Partial { formula, values, ..*self })
    }

    pub(super) fn ranges(&self) -> Rc<Ranges> {
        self.ranges_of(&self.formula, true, &mut FxHashMap::default())
    }

    fn ranges_of(
        &self,
        formula: &Formula,
        truth: bool,
        known: &mut FxHashMap<(usize, bool), Rc<Ranges>>,
    ) -> Rc<Ranges> {
        if let Some(ranges) = known.get(&(formula.id(), truth)) {
            return ranges.clone();
        }
        let ranges = match formula.node() {
            Node::Atom(atom) => Rc::new(self.range(atom, truth).into_iter().collect()),
            Node::Divides(..) => Rc::default(),
            Node::Not(inner) => self.ranges_of(inner, !truth, known),
            Node::And(parts) | Node::Or(parts) => {
                let is_all = matches!(formula.node(), Node::And(_)) == truth;
                let parts = parts.iter().map(|part| deep(|| self.ranges_of(part, truth, known)));
                parts.reduce(if is_all { both } else { either }).unwrap_or_default()
            }
        };
        charge(10 + 8 * ranges.len() as u64);
        known.insert((formula.id(), truth), ranges.clone());
        ranges
    }

    fn range(&self, atom: &Constraint, truth: bool) -> Option<(Var, BTreeSet<Rat>)> {
        let [(var, factor)] = atom.terms() else { return None };
        let values = match self.sorts[*var as usize] {
            _ if !self.is_wanted[*var as usize] => return None,
            Sort::Bool => {
                let alone = atom.renamed(|_| 0);
                let fits = |bit: &Rat| alone.holds_at(std::slice::from_ref(bit)) == truth;
                [Rat::ZERO, Rat::ONE].into_iter().filter(fits).collect()
            }
            _ if truth && atom.is_equation() => {
                [-Rat::from(atom.form().constant()) / Rat::from(factor)].into()
            }
            _ => return None,
        };
        Some((*var, values))
    }
}

fn both(mut first: Rc<Ranges>, second: Rc<Ranges>) -> Rc<Ranges> {
    for (var, values) in second.iter() {
        let range = Rc::make_mut(&mut first).entry(*var).or_insert_with(|| values.clone());
        range.retain(|value| values.contains(value));
    }
    first
}

fn either(mut first: Rc<Ranges>, second: Rc<Ranges>) -> Rc<Ranges> {
    Rc::make_mut(&mut first).retain(|var, range| {
        second.get(var).map(|values| range.extend(values.iter().cloned())).is_some()
    });
    first
}
