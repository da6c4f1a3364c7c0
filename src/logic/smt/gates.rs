//! A formula as a graph of shared gates.

use super::clauses::Clauses;
use super::lit::Lit;
use crate::arith::linear::Form;
use crate::arith::number::Int;
use rustc_hash::FxHashMap;
use std::rc::Rc;

#[derive(Clone)]
pub(super) enum Gate {
    And(Rc<[Lit]>),
    /// The second if the first is true, and else the third.
    Choice([Lit; 3]),
    /// The two bounds of an equation. Which of them fails is the last thing that a search decides.
    Equation([Lit; 2]),
}

#[derive(Default)]
pub(super) struct Gates {
    pub(super) by_inputs: FxHashMap<Rc<[Lit]>, Lit>,
    /// For each variable that is a gate: the gate, and whether each direction has its clauses.
    pub(super) by_var: Vec<Option<(Gate, [bool; 2])>>,
}

impl Gates {
    pub(super) fn add(&mut self, gate: Gate, clauses: &mut Clauses) -> Lit {
        let lit = clauses.fresh();
        self.by_var.resize(lit.var(), None);
        self.by_var.push(Some((gate, [false; 2])));
        lit
    }

    pub(super) fn get(&self, lit: Lit) -> Option<&Gate> {
        self.by_var.get(lit.var())?.as_ref().map(|entry| &entry.0)
    }

    /// The gate for a conjunction. `(not C or A) and (C or B)` is a choice.
    pub(super) fn conjunction(&self, inputs: &Rc<[Lit]>) -> Gate {
        let pair = |lit: Lit| match self.get(lit) {
            Some(Gate::And(pair)) if !lit.is_positive() && pair.len() == 2 => Some(pair),
            _ => None,
        };
        if let [first, second] = inputs[..]
            && let Some((a, b)) = pair(first).zip(pair(second))
            && let Some((i, j)) =
                [(0, 0), (0, 1), (1, 0), (1, 1)].into_iter().find(|&(i, j)| a[i] == !b[j])
        {
            return Gate::Choice([a[i], !a[1 - i], !b[1 - j]]);
        }
        Gate::And(inputs.clone())
    }
}

#[derive(Default)]
pub(super) struct Divisions {
    /// The remainder of a sum by a divisor.
    pub(super) remainders: FxHashMap<(Int, Form), Form>,
    /// That a remainder is some number, by the literals that it is less and at most that.
    pub(super) tests: FxHashMap<[Lit; 2], Lit>,
}
