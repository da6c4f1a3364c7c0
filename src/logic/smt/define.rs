//! From gates to clauses. Those of a gate are made for one direction at a time, when a clause or an
//! assumption first needs it.

use super::gates::Gate;
use super::lit::Lit;
use super::solver::Solver;
use crate::base::budget::charge;
use crate::base::stack::deep;

/// A disjunction of at most so many is written out under each guard that implies it, which spares
/// the search its literal.
const INLINE_LIMIT: usize = 4;

impl Solver {
    pub(crate) fn and(&mut self, mut inputs: Vec<Lit>) -> Lit {
        charge(8 + inputs.len() as u64);
        inputs.retain(|lit| *lit != Lit::TRUE);
        inputs.sort_unstable();
        inputs.dedup();
        match inputs[..] {
            [] => return Lit::TRUE,
            [only] | [only @ Lit::FALSE, ..] => return only,
            _ if inputs.windows(2).any(|pair| pair[0] == !pair[1]) => return Lit::FALSE,
            _ => {}
        }
        self.gates.by_inputs.get(&inputs[..]).copied().unwrap_or_else(|| {
            let inputs = inputs.into();
            let lit = self.gates.add(self.gates.conjunction(&inputs), &mut self.clauses);
            self.gates.by_inputs.insert(inputs, lit);
            lit
        })
    }

    /// Asserts that one of `lits` holds if `guard`, a selector or [`Lit::TRUE`], does.
    pub(crate) fn add_clause(&mut self, guard: Lit, lits: &[Lit]) {
        if let &[lit] = lits
            && self.clauses.fixed(guard).is_none()
        {
            match self.gates.get(lit) {
                Some(Gate::And(inputs)) if lit.is_positive() || inputs.len() > INLINE_LIMIT => {}
                Some(Gate::Equation(_)) | None => {}
                Some(gate) => return self.add_gate(guard, &gate.clone(), lit.is_positive()),
            }
        }
        if self.add_duty(guard, lits, false) {
            lits.iter().for_each(|lit| self.define(*lit));
        }
    }

    /// Makes `lit` imply what it stands for.
    pub(super) fn define(&mut self, lit: Lit) {
        if let Some(Some((gate, is_defined))) = self.gates.by_var.get_mut(lit.var())
            && !std::mem::replace(&mut is_defined[usize::from(lit.is_positive())], true)
        {
            let gate = gate.clone();
            self.add_gate(lit, &gate, lit.is_positive());
        }
    }

    /// Asserts that `gate` has this `truth` if `guard` holds.
    fn add_gate(&mut self, guard: Lit, gate: &Gate, truth: bool) {
        deep(|| match (gate, truth) {
            (Gate::And(inputs), true) => inputs.iter().for_each(|i| self.add_clause(guard, &[*i])),
            (Gate::And(inputs), false) => {
                self.add_clause(guard, &inputs.iter().map(|input| !*input).collect::<Vec<_>>());
            }
            (&Gate::Choice([test, then, otherwise]), _) => {
                self.add_clause(guard, &[!test, then.when(truth)]);
                self.add_clause(guard, &[test, otherwise.when(truth)]);
            }
            // The theory reads a true equation by itself.
            (Gate::Equation(_), true) => {}
            (Gate::Equation(halves), false) => _ = self.add_duty(guard, &halves.map(|h| !h), true),
        });
    }

    /// Adds a clause, and keeps as much of the trail as it can. False if it held already.
    fn add_duty(&mut self, guard: Lit, lits: &[Lit], is_late: bool) -> bool {
        let Some(mut clause) = self.clauses.simplified(guard, lits) else { return false };
        if clause.len() < 2 {
            self.backtrack(0);
        } else if self.clauses.value(guard) == Some(true) {
            self.backtrack(self.clauses.level_of(guard).saturating_sub(1));
        }
        self.clauses.add(guard, &mut clause, is_late);
        true
    }
}
