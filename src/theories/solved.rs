//! The truths and equations that a clause asserts outright, as bindings of its free variables.

use super::copy::Binding;
use super::evaluate::junction;
use super::system::Clause;
use super::terms::{Function, Variable, as_test, is_integral};
use super::types::{Case, Types};
use crate::arith::linear::{Constraint, Expr, Var};
use crate::arith::number::Rat;
use crate::base::budget::charge;
use crate::base::stack::deep;
use crate::logic::{Formula, Node};
use smallvec::SmallVec;

/// How far into a disjunct the truths found so far are looked for.
const DEPTH: usize = 3;

pub(super) struct Solved<'a> {
    types: &'a Types,
    clause: &'a Clause,
    vars: &'a [Variable],
    truths: Vec<Option<bool>>,
    pub(super) bindings: Vec<Option<Binding>>,
    /// How many there are.
    pub(super) count: usize,
    /// Whether an atom or a call takes the variable.
    pub(super) is_operand: Vec<bool>,
    is_in_body: Vec<bool>,
    /// The conjuncts that the bindings do not stand for.
    pub(super) rest: Vec<Formula>,
    /// For each binding, the conjunct that it stands for.
    sources: Vec<Option<Formula>>,
}

fn signed(formula: &Formula, truth: bool) -> Formula {
    if truth { formula.clone() } else { formula.negated() }
}

impl<'a> Solved<'a> {
    pub(super) fn new(types: &'a Types, clause: &'a Clause) -> Solved<'a> {
        let vars = &clause.vars[..];
        let mut is_in_body = vec![false; vars.len()];
        clause.body.iter().flat_map(|atom| atom.vars()).for_each(|v| is_in_body[v as usize] = true);
        let mut is_operand = is_in_body.clone();
        let others = clause.head.iter().flat_map(|head| head.vars());
        let others = others.chain(vars.iter().flat_map(Variable::operands));
        others.for_each(|var| is_operand[var as usize] = true);
        let (truths, bindings) = (vec![None; vars.len()], vec![None; vars.len()]);
        let (count, rest, sources) = (0, Vec::new(), vec![None; vars.len()]);
        Solved {
            types,
            clause,
            vars,
            truths,
            bindings,
            count,
            is_operand,
            is_in_body,
            rest,
            sources,
        }
    }

    /// `None` at a contradiction.
    pub(super) fn solve(&mut self, solves_equations: bool) -> Option<()> {
        let mut conjuncts = self.propagate()?.into_iter().peekable();
        while let Some((conjunct, truth)) = conjuncts.next() {
            charge(4);
            let mut whole = signed(conjunct, truth);
            let found = match conjunct.node() {
                Node::Atom(atom) if let Some((var, [_, on])) = as_test(self.vars, atom) => {
                    self.flag(var, on == truth)
                }
                Node::Atom(atom) if truth && atom.is_equation() => self.equation(atom),
                Node::Or(cases) if cases.len() == 2 => self.equivalence(&cases[0], &cases[1], true),
                // A negated equivalence has come apart into its two halves.
                Node::And(_) if let Some(&(next, false)) = conjuncts.peek() => {
                    self.equivalence(conjunct, next, false).inspect(|_| {
                        whole = Formula::and([conjunct.negated(), next.negated()]);
                        conjuncts.next();
                    })
                }
                _ => None,
            };
            match found.filter(|_| solves_equations) {
                Some((var, binding)) => {
                    self.bindings[var as usize] = Some(binding);
                    self.sources[var as usize] = Some(whole);
                    self.count += 1;
                }
                None => self.rest.push(whole),
            }
        }
        let mut visits = vec![None; self.vars.len()];
        (0..self.vars.len()).for_each(|var| _ = self.break_cycles(var, &mut visits));
        Some(())
    }

    /// Gives up the bindings that lead back to their own variable. False if a call of this one
    /// leads to a variable that is being visited.
    fn break_cycles(&mut self, var: usize, visits: &mut [Option<bool>]) -> bool {
        if let Some(is_done) = visits[var] {
            return is_done;
        }
        visits[var] = Some(false);
        let parts: SmallVec<[Var; 4]> = match &self.bindings[var] {
            Some(Binding::Term(term)) => term.numerator().vars().collect(),
            Some(Binding::Truth(formula)) => formula.vars().collect(),
            _ => self.vars[var].operands().collect(),
        };
        let mut is_done = parts.iter().all(|v| deep(|| self.break_cycles(*v as usize, visits)));
        if !is_done && self.bindings[var].take().is_some() {
            self.rest.extend(self.sources[var].take());
            (self.count, is_done) = (self.count - 1, true);
        }
        visits[var] = is_done.then_some(true);
        is_done
    }

    /// The conjuncts, once each disjunction with one case left has been replaced by that case.
    fn propagate(&mut self) -> Option<Vec<(&'a Formula, bool)>> {
        let (mut pending, mut done) = (self.clause.constraint.conjuncts(true), Vec::new());
        let mut has_news = true;
        while std::mem::take(&mut has_news) {
            for (conjunct, truth) in std::mem::take(&mut pending) {
                match conjunct.node() {
                    Node::Atom(atom) if let Some((var, [_, on])) = as_test(self.vars, atom) => {
                        match self.truths[var as usize].replace(on == truth) {
                            None => done.push((conjunct, truth)),
                            Some(old) if old != (on == truth) => return None,
                            Some(_) => continue,
                        }
                        has_news = true;
                    }
                    Node::And(cases) | Node::Or(cases) => {
                        let truths: Vec<_> = cases.iter().map(|c| self.truth(c, DEPTH)).collect();
                        let mut open = cases.iter().zip(&truths).filter(|case| case.1.is_none());
                        match (open.next(), open.next()) {
                            _ if truths.contains(&Some(truth)) => {}
                            (None, _) => return None,
                            (Some((only, _)), None) => {
                                pending.extend(only.conjuncts(truth));
                                has_news = true;
                            }
                            _ => pending.push((conjunct, truth)),
                        }
                    }
                    _ => done.push((conjunct, truth)),
                }
            }
        }
        done.extend(pending);
        Some(done)
    }

    fn truth(&self, formula: &Formula, depth: usize) -> Option<bool> {
        charge(1);
        match formula.node() {
            Node::Atom(atom) => {
                let known = self.truths[atom.vars().next()? as usize]?;
                as_test(self.vars, atom).map(|(_, truths)| truths[usize::from(known)])
            }
            Node::Not(inner) => self.truth(inner, depth).map(|truth| !truth),
            Node::And(parts) | Node::Or(parts) if depth > 0 => {
                let truths = parts.iter().map(|part| self.truth(part, depth - 1));
                junction(matches!(formula.node(), Node::And(_)), truths)
            }
            _ => None,
        }
    }

    fn is_unbound(&self, var: Var) -> bool {
        let at = var as usize;
        self.vars[at].call.is_none() && self.bindings[at].is_none() && self.truths[at].is_none()
    }

    /// The end of a chain of variables that are bound to each other. It is followed only so far:
    /// the next round finds what this one misses.
    fn find(&self, var: Var) -> Var {
        let next = |var: &Var| match &self.bindings[*var as usize] {
            Some(Binding::Term(term)) => term.as_var(),
            _ => None,
        };
        std::iter::successors(Some(var), next).take(16).last().unwrap_or(var)
    }

    /// The body's arguments are the last to be solved for, so that they stay variables.
    fn preferred(&self, candidates: impl Iterator<Item = Var>) -> Option<Var> {
        let unbound = candidates.filter(|var| self.is_unbound(*var));
        unbound.max_by_key(|var| (!self.is_in_body[*var as usize], *var))
    }

    fn flag(&self, var: Var, truth: bool) -> Option<(Var, Binding)> {
        if self.vars[var as usize].call.is_none() {
            return Some((var, Binding::Term(i64::from(truth).into())));
        }
        let sides = self.vars[var as usize].args_of(Function::Equal).filter(|_| truth)?;
        let [a, b] = [self.find(sides[0].as_var()?), self.find(sides[1].as_var()?)];
        let var = self.preferred([a, b].into_iter()).filter(|_| a != b)?;
        Some((var, Binding::Term(Expr::var(a + b - var))))
    }

    fn equation(&self, atom: &Constraint) -> Option<(Var, Binding)> {
        let atom = atom.renamed(|var| self.find(var));
        let kind = |var: Var| self.vars[var as usize].kind;
        let var = match *atom.terms() {
            [(a, _), (b, _)] if atom == Constraint::equate(a, b) && kind(a) == kind(b) => {
                self.preferred(atom.vars())
            }
            _ => self.preferred(atom.definable(|var| kind(var).sort()?.domain())),
        };
        let Some(var) = var else { return self.tag(&atom) };
        Some((var, Binding::Term(atom.form().root(var)?)))
    }

    /// Solves an equation that gives a variable its constructor.
    fn tag(&self, atom: &Constraint) -> Option<(Var, Binding)> {
        let var = self.vars[atom.vars().next()? as usize].args_of(Function::Tag)?[0].as_var()?;
        let var = Some(self.find(var)).filter(|var| self.is_unbound(*var))?;
        let is_meant = |case: &Case| {
            let tag = Rat::from(i64::from(case.tag));
            atom.terms().len() == 1 && atom.renamed(|_| 0).holds_at(&[tag])
        };
        let case = self.types.cases(self.vars[var as usize].kind).find(is_meant)?;
        Some((var, Binding::Case(case)))
    }

    /// Solves that `(a and b) or (not a and not b)` has this truth, for a variable `a` or `b`.
    fn equivalence(&self, on: &Formula, off: &Formula, truth: bool) -> Option<(Var, Binding)> {
        let (Node::And(on), Node::And(off)) = (on.node(), off.node()) else { return None };
        let ([a, b], [not_a, not_b]) = (&on[..], &off[..]) else { return None };
        if !are_opposite(self.vars, a, not_a) || !are_opposite(self.vars, b, not_b) {
            return None;
        }
        [(a, b), (b, a)].into_iter().find_map(|(flag, other)| {
            let (var, sign) = self.as_flag(flag).filter(|flag| self.is_unbound(flag.0))?;
            let is_alias = self.as_flag(other).is_some_and(|other| other.1 == (sign == truth));
            (is_alias || !self.is_operand[var as usize])
                .then(|| (var, Binding::Truth(signed(other, sign == truth))))
        })
    }

    fn as_flag(&self, formula: &Formula) -> Option<(Var, bool)> {
        match formula.node() {
            Node::Atom(atom) => as_test(self.vars, atom).map(|(var, [_, on])| (var, on)),
            Node::Not(inner) => self.as_flag(inner).map(|(var, sign)| (var, !sign)),
            _ => None,
        }
    }
}

fn are_opposite(vars: &[Variable], a: &Formula, b: &Formula) -> bool {
    let is_same = |a: &Formula, b: &Formula| match (a.node(), b.node()) {
        (Node::Atom(a), Node::Atom(b)) => a == b,
        _ => a.id() == b.id(),
    };
    match (a.node(), b.node()) {
        (Node::Not(inner), _) => is_same(inner, b),
        (_, Node::Not(inner)) => is_same(a, inner),
        (Node::Atom(a), Node::Atom(b)) if !a.is_equation() => {
            let other = a.complement();
            other == *b || is_integral(vars, a.form()) && other.tightened() == *b
        }
        _ => false,
    }
}
