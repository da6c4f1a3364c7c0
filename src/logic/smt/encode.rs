//! From formulas to literals.

use super::atoms::Purpose;
use super::gates::Gate;
use super::{Lit, Solver};
use crate::arith::linear::{Constraint, Expr, Form, Relation, Var};
use crate::arith::number::{Int, Rat};
use crate::base::budget::charge;
use crate::base::stack::deep;
use crate::logic::{Formula, Node, Sort};
use rustc_hash::FxHashMap;

/// An atom over at most this many variables, all Boolean, is split into cases.
const CASE_LIMIT: usize = 3;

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
            let lit = self.literal_in(conjunct, instance).when(truth);
            self.add_clause(guard, &[lit]);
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
        let is_kept = formula.is_shared();
        if is_kept && let Some((lit, _)) = instance.known.get(&formula.id()) {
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
        if is_kept {
            instance.known.insert(formula.id(), (lit, formula.clone()));
        }
        lit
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
        self.comparison(
            atom,
            if atom.is_equation() { Purpose::Equation } else { Purpose::Inequation },
        )
    }

    /// The literal of an atom over declared variables, of which it has at least one.
    pub(super) fn comparison(&mut self, atom: &Constraint, purpose: Purpose) -> Lit {
        let (column, scale) = self.arith.atoms.locate(atom.form());
        let limit = -Rat::from(atom.form().constant()) / Rat::from(&scale);
        let mut below = |is_strict: bool| {
            self.arith.atoms.literal(column, (&limit, is_strict), purpose, &mut self.clauses)
        };
        if !atom.is_equation() {
            return below(atom.is_strict() != scale.is_negative()).when(scale.is_positive());
        }
        let (less, at_most) = (below(true), below(false));
        if less == at_most {
            return Lit::FALSE;
        }
        let gate = || self.gates.add(Gate::Equation([at_most, !less]), &mut self.clauses);
        self.arith.atoms.equation(at_most, gate)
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
        if self.arith.atoms.column_of(var).is_some() {
            return;
        }
        let sort = self.sorts[var as usize];
        self.arith.atoms.declare(var, sort != Sort::Real);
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
        self.comparison(&Constraint::new(form, Relation::Le), Purpose::Inequation)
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
        let rest = self.divisions.remainders.get(&key).cloned().unwrap_or_else(|| {
            let rest = key.1.combine(&Int::ONE, &Form::var(self.new_var(Sort::Int)), &-divisor);
            rest.vars().for_each(|var| self.declare(var));
            self.divisions.remainders.insert(key, rest.clone());
            rest
        });
        let wanted = wanted.mod_floor(divisor);
        let [negative, less, at_most, in_range] =
            [Int::from(-1), &wanted - &Int::ONE, wanted, divisor - &Int::ONE]
                .map(|bound| self.at_most(&rest, bound));
        if let Some(lit) = self.divisions.tests.get(&[less, at_most]) {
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
        self.divisions.tests.insert([less, at_most], lit);
        lit
    }
}
