//! A clause's constraint in negation normal form, without divisibility, and each shared part once.

use super::HornClause;
use crate::arith::linear::{Constraint, Form, Relation, Var};
use crate::arith::number::{Int, Rat};
use crate::base::budget::{Budget, Stop, charge};
use crate::base::stack::deep;
use crate::logic::cube::tighten;
use crate::logic::{Formula, Node, Sort};
use rustc_hash::FxHashMap;

pub(super) enum Goal {
    Test(Constraint),
    /// An equation that must not hold, and the two tests that this comes to.
    Differs(Constraint, [usize; 2]),
    All(Vec<usize>),
    Any(Vec<usize>),
}

/// Goals refer to earlier ones by position.
#[derive(Default)]
pub(super) struct Goals {
    pub(super) goals: Vec<Goal>,
    /// The clause's variables, and after them a quotient for each test of divisibility.
    pub(super) sorts: Vec<Sort>,
    known: FxHashMap<(usize, bool), usize>,
}

impl Goals {
    /// With the goal for the whole constraint. A `Bool` is kept to 0 and 1 by bounds, or
    /// `by_cases`.
    pub(super) fn of(
        clause: &HornClause,
        by_cases: bool,
        budget: &Budget,
    ) -> Result<(Goals, usize), Stop> {
        let mut goals = Goals { sorts: clause.sorts.clone(), ..Goals::default() };
        let mut parts = vec![goals.formula(&clause.constraint, true, budget)?];
        for (var, _) in (0..).zip(&clause.sorts).filter(|(_, sort)| **sort == Sort::Bool) {
            parts.push(if by_cases {
                let cases = [0, 1].map(|bit| goals.test(Constraint::assign(var, &bit.into())));
                goals.add(Goal::Any(cases.into()))
            } else {
                goals.between(Form::var(var), Int::ZERO, Int::ONE)
            });
        }
        let whole = goals.add(Goal::All(parts));
        Ok((goals, whole))
    }

    /// For each goal, how many others have it as a part, and its variables below `own` in order.
    pub(super) fn scopes(&self, own: Var, budget: &Budget) -> Result<Vec<(usize, Vec<Var>)>, Stop> {
        let mut scopes: Vec<(usize, Vec<Var>)> = Vec::new();
        for goal in &self.goals {
            budget.poll()?;
            let mut vars: Vec<Var> = match goal {
                Goal::Test(atom) | Goal::Differs(atom, _) => {
                    atom.vars().filter(|v| *v < own).collect()
                }
                Goal::All(parts) | Goal::Any(parts) => {
                    parts.iter().for_each(|part| scopes[*part].0 += 1);
                    parts.iter().flat_map(|part| &scopes[*part].1).copied().collect()
                }
            };
            charge(vars.len() as u64);
            vars.sort();
            vars.dedup();
            scopes.push((0, vars));
        }
        Ok(scopes)
    }

    fn add(&mut self, goal: Goal) -> usize {
        charge(6);
        self.goals.push(goal);
        self.goals.len() - 1
    }

    fn test(&mut self, constraint: Constraint) -> usize {
        self.add(Goal::Test(tighten(constraint, &self.sorts)))
    }

    fn between(&mut self, form: Form, low: Int, high: Int) -> usize {
        let less = |bound: Int| form.clone().with_constant(form.constant() - &bound);
        let bounds = [less(low).negated(), less(high)];
        let bounds = bounds.map(|form| self.test(Constraint::new(form, Relation::Le)));
        self.add(Goal::All(bounds.into()))
    }

    /// The goal that `formula` has the given truth.
    fn formula(&mut self, formula: &Formula, truth: bool, budget: &Budget) -> Result<usize, Stop> {
        if let (Node::Atom(atom), false) = (formula.node(), formula.is_shared()) {
            return Ok(self.atom(atom, truth));
        }
        if let Some(goal) = self.known.get(&(formula.id(), truth)) {
            return Ok(*goal);
        }
        budget.poll()?;
        let goal = match formula.node() {
            Node::Atom(atom) => self.atom(atom, truth),
            Node::Divides(divisor, form) => self.divides(divisor, form, truth),
            Node::Not(inner) => self.formula(inner, !truth, budget)?,
            Node::And(parts) | Node::Or(parts) => {
                let parts = parts.iter().map(|part| deep(|| self.formula(part, truth, budget)));
                let parts = parts.collect::<Result<_, _>>()?;
                let is_all = matches!(formula.node(), Node::And(_)) == truth;
                self.add(if is_all { Goal::All(parts) } else { Goal::Any(parts) })
            }
        };
        self.known.insert((formula.id(), truth), goal);
        Ok(goal)
    }

    fn atom(&mut self, atom: &Constraint, truth: bool) -> usize {
        let sort = |var: Var| self.sorts[var as usize];
        if let [(var, factor)] = atom.terms()
            && sort(*var) == Sort::Bool
        {
            let alone = Constraint::new(
                Form::new([(0, factor.clone())], atom.form().constant().clone()),
                atom.relation(),
            );
            if let [low, high] = [0, 1].map(|bit| alone.holds_at(&[Rat::from(bit)]))
                && low != high
            {
                return self.test(Constraint::assign(*var, &i64::from(high == truth).into()));
            }
        }
        if !truth && atom.is_equation() {
            let sides = [0, 1].map(|side| self.test(atom.halves()[side].complement()));
            return self.add(Goal::Differs(atom.clone(), sides));
        }
        self.test(if truth { atom.clone() } else { atom.complement() })
    }

    fn divides(&mut self, divisor: &Int, form: &Form, truth: bool) -> usize {
        let quotient = Form::var(self.sorts.len() as Var);
        self.sorts.push(Sort::Int);
        let remainder = form.combine(&Int::ONE, &quotient, &-divisor);
        if truth {
            return self.test(Constraint::new(remainder, Relation::Eq));
        }
        self.between(remainder, Int::ONE, divisor - &Int::ONE)
    }
}
