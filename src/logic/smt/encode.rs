//! From formulas to literals.
//!
//! A formula becomes a graph of shared `and` gates. The clauses of a gate are made for one
//! direction at a time, when a clause or an assumption first needs it.

use super::{Lit, Solver};
use crate::arith::linear::{Constraint, Expr, Form, Relation, Var};
use crate::arith::number::Int;
use crate::base::budget::charge;
use crate::base::stack::deep;
use crate::logic::{Formula, Node, Sort};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// An atom over at most this many variables, all Boolean, is split into cases.
const CASE_LIMIT: usize = 3;

#[derive(Default)]
pub(super) struct Gates {
    by_inputs: FxHashMap<Rc<[Lit]>, Lit>,
    /// For each literal of a gate whose clauses are still to be made: the gate's inputs.
    undefined: Vec<Option<Rc<[Lit]>>>,
    /// The remainder of a sum by a divisor.
    remainders: FxHashMap<(Int, Form), Form>,
    /// That a remainder is some number, by the literals that it is less and at most that.
    divisions: FxHashMap<[Lit; 2], Lit>,
}

/// A reading of formulas in one solver, which remembers the subformulas that it has read.
#[derive(Default)]
pub(crate) struct Instance {
    /// What each variable stands for. One past the end stands for itself.
    values: Vec<Expr>,
    /// The formula is kept so that its id is not used again.
    known: FxHashMap<usize, (Lit, Formula)>,
}

impl Instance {
    /// Integer variables must get integer values.
    pub(crate) fn new(values: Vec<Expr>) -> Instance {
        Instance { values, known: FxHashMap::default() }
    }

    pub(crate) fn renaming(vars: &[Var]) -> Instance {
        Instance::new(vars.iter().copied().map(Expr::var).collect())
    }

    fn value(&self, var: Var) -> Expr {
        self.values.get(var as usize).cloned().unwrap_or_else(|| Expr::var(var))
    }
}

impl Solver {
    pub(crate) fn assert(&mut self, formula: &Formula) {
        self.assert_if(Lit::TRUE, formula, &mut Instance::default());
    }

    /// Asserts that `formula` holds if `guard`, a selector or [`Lit::TRUE`], does.
    pub(crate) fn assert_if(&mut self, guard: Lit, formula: &Formula, instance: &mut Instance) {
        for (conjunct, truth) in formula.conjuncts(true) {
            let clause = self.disjuncts(conjunct, truth, instance);
            self.add_clause(guard, &clause);
        }
    }

    /// Literals whose disjunction says that `formula` has this `truth`.
    pub(crate) fn disjuncts(
        &mut self,
        formula: &Formula,
        truth: bool,
        at: &mut Instance,
    ) -> Vec<Lit> {
        match (formula.node(), truth) {
            (Node::Or(parts), true) | (Node::And(parts), false) => {
                parts.iter().map(|part| self.literal_in(part, at).when(truth)).collect()
            }
            _ => vec![self.literal_in(formula, at).when(truth)],
        }
    }

    /// A literal that stands for `formula` in clauses and assumptions, as its negation does for
    /// the negation.
    pub(crate) fn literal(&mut self, formula: &Formula) -> Lit {
        self.literal_in(formula, &mut Instance::default())
    }

    pub(crate) fn literal_in(&mut self, formula: &Formula, instance: &mut Instance) -> Lit {
        charge(2);
        if let Some((lit, _)) = instance.known.get(&formula.id()) {
            return *lit;
        }
        let lit = deep(|| match formula.node() {
            Node::Atom(atom) if instance.values.is_empty() => self.constraint(atom),
            Node::Atom(atom) => self.constraint(&atom.substituted(|var| instance.value(var))),
            Node::Divides(divisor, form) => {
                let value = Expr::substitute(form, |var| instance.value(var));
                self.divides(&(divisor * value.denominator()), value.numerator())
            }
            Node::Not(inner) => !self.literal_in(inner, instance),
            Node::And(parts) | Node::Or(parts) => {
                let is_and = matches!(formula.node(), Node::And(_));
                let inputs = parts.iter().map(|part| self.literal_in(part, instance).when(is_and));
                let inputs = inputs.collect();
                self.and(inputs).when(is_and)
            }
        });
        instance.known.insert(formula.id(), (lit, formula.clone()));
        lit
    }

    pub(crate) fn and(&mut self, mut inputs: Vec<Lit>) -> Lit {
        charge(10 + 2 * inputs.len() as u64);
        inputs.retain(|lit| *lit != Lit::TRUE);
        inputs.sort_unstable();
        inputs.dedup();
        match inputs[..] {
            [] => return Lit::TRUE,
            [only] | [only @ Lit::FALSE, ..] => return only,
            _ if inputs.windows(2).any(|pair| pair[0] == !pair[1]) => return Lit::FALSE,
            _ => {}
        }
        *self.gates.by_inputs.entry(inputs.into()).or_insert_with_key(|inputs| {
            let gate = self.clauses.fresh();
            self.gates.undefined.resize(gate.index(), None);
            self.gates.undefined.extend([Some(inputs.clone()), Some(inputs.clone())]);
            gate
        })
    }

    /// Makes `lit` imply what it stands for.
    pub(super) fn define(&mut self, lit: Lit) {
        let Some(inputs) = self.gates.undefined.get_mut(lit.index()).and_then(Option::take) else {
            return;
        };
        deep(|| {
            if lit.is_positive() {
                inputs.iter().for_each(|input| self.add_clause(lit, &[*input]));
            } else {
                self.add_clause(lit, &inputs.iter().map(|input| !*input).collect::<Vec<_>>());
            }
        });
    }

    pub(crate) fn constraint(&mut self, atom: &Constraint) -> Lit {
        if let Some(truth) = atom.truth() {
            return Lit::TRUE.when(truth);
        }
        let is_boolean = |var| self.sorts[var as usize] == Sort::Bool;
        if atom.terms().len() <= CASE_LIMIT && atom.vars().all(is_boolean) {
            return self.cases(atom);
        }
        atom.vars().for_each(|var| self.declare(var));
        if !atom.is_equation() {
            return self.arith.literal(atom, &mut self.clauses);
        }
        let halves = atom.halves().into_iter();
        let halves = halves.map(|half| self.arith.literal(&half, &mut self.clauses)).collect();
        self.and(halves)
    }

    fn boolean(&mut self, var: Var) -> Lit {
        *self.booleans[var as usize].get_or_insert_with(|| self.clauses.fresh())
    }

    /// An atom over Boolean variables, by cases on the first.
    fn cases(&mut self, atom: &Constraint) -> Lit {
        let ((var, factor), rest) = (&atom.terms()[0], &atom.terms()[1..]);
        let constant = atom.form().constant();
        let [off, on] = [constant.clone(), constant + factor].map(|constant| {
            self.constraint(&Constraint::new(Form::new(rest.to_vec(), constant), atom.relation()))
        });
        let test = self.boolean(*var);
        match (on, off) {
            _ if on == off => on,
            (Lit::TRUE, Lit::FALSE) => test,
            (Lit::FALSE, Lit::TRUE) => !test,
            _ => {
                let failures = vec![!self.and(vec![test, !on]), !self.and(vec![!test, !off])];
                self.and(failures)
            }
        }
    }

    /// Gives `var` a column. That of a Boolean is tied to its literal.
    fn declare(&mut self, var: Var) {
        if self.arith.column_of(var).is_some() {
            return;
        }
        let sort = self.sorts[var as usize];
        self.arith.declare(var, sort != Sort::Real);
        if sort == Sort::Bool {
            let [negative, off, in_range] =
                [-1, 0, 1].map(|bound| self.at_most(&Form::var(var), bound.into()));
            let on = self.boolean(var);
            for clause in [&[!negative][..], &[in_range], &[on, off], &[!on, !off]] {
                self.add_clause(Lit::TRUE, clause);
            }
        }
    }

    fn at_most(&mut self, form: &Form, bound: Int) -> Lit {
        let form = form.clone().with_constant(form.constant() - &bound);
        self.arith.literal(&Constraint::new(form, Relation::Le), &mut self.clauses)
    }

    /// A test of the remainder, whose quotient is a new variable. Tests of one sum share it, and
    /// it is constrained only while one of them has a value.
    fn divides(&mut self, divisor: &Int, form: &Form) -> Lit {
        let half = (divisor - &Int::ONE).div_floor(&2.into());
        let nearest = |c: &Int| (c + &half).mod_floor(divisor) - &half;
        let sum = Form::new(form.terms().iter().map(|(var, c)| (*var, nearest(c))), Int::ZERO);
        let (sum, wanted) = match sum.terms().last() {
            None => return Lit::TRUE.when(form.constant().mod_floor(divisor).is_zero()),
            Some((_, last)) if last.is_negative() => (sum.negated(), form.constant().clone()),
            Some(_) => (sum, -form.constant()),
        };
        let key = (divisor.clone(), sum);
        let rest = self.gates.remainders.get(&key).cloned().unwrap_or_else(|| {
            let rest = key.1.combine(&Int::ONE, &Form::var(self.new_var(Sort::Int)), &-divisor);
            rest.vars().for_each(|var| self.declare(var));
            self.gates.remainders.insert(key, rest.clone());
            rest
        });
        let wanted = wanted.mod_floor(divisor);
        let [negative, less, at_most, in_range] =
            [Int::from(-1), &wanted - &Int::ONE, wanted, divisor - &Int::ONE]
                .map(|bound| self.at_most(&rest, bound));
        if let Some(lit) = self.gates.divisions.get(&[less, at_most]) {
            return *lit;
        }
        let lit = self.selector();
        for (guard, clause) in [
            (lit, &[!less][..]),
            (lit, &[at_most]),
            (!lit, &[!negative]),
            (!lit, &[in_range]),
            (!lit, &[less, !at_most]),
        ] {
            self.add_clause(guard, clause);
        }
        self.gates.divisions.insert([less, at_most], lit);
        lit
    }
}
