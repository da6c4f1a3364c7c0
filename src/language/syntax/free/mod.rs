//! Free positions: what `_` ranges over in `initial(s(_, 0))`.
//!
//! A clause that may leave a part of its state unbound gets one more goal, which lists what the
//! model puts in that position. Every engine then sees the same, closed, states.

mod positions;
mod skeletons;
mod survey;

use super::lower::Context;
use crate::arith::linear::Var;
use crate::base::source::Span;
use crate::base::stack::deep;
use crate::language::program::{Arith, Clause, Comparison, Literal, LiteralKind, Origin, Program};
use crate::language::program::{Symbol, Term};
use positions::{Id, Positions};
use rustc_hash::FxHashMap;
use std::sync::Arc;
use survey::Survey;

/// The program with its free positions closed, if it has any.
pub(super) fn close(program: &Program, context: &mut Context) -> Option<Program> {
    let is_model = program.defines("initial", 1) || program.defines("elem", 2);
    if !is_model || program.clauses().iter().all(|clause| survey::is_plainly_bound(clause)) {
        return None;
    }
    let mut survey = Survey::new(program);
    let free: Vec<Vec<(Var, Id)>> = program.clauses().iter().map(|c| survey.add(c)).collect();
    let mut positions = survey.positions;
    if free.iter().all(Vec::is_empty) || !positions.settle() {
        return None;
    }
    positions.default_to_numbers(free.iter().flatten().map(|(_, id)| *id).collect());
    if !positions.settle() {
        return None;
    }
    let mut ranges = Ranges { positions: &positions, context, names: FxHashMap::default() };
    let closed = program.clauses().iter().zip(&free).map(|(clause, free)| match free.is_empty() {
        true => clause.clone(),
        false => Arc::new(ranges.close(clause, free)),
    });
    let mut clauses: Vec<Arc<Clause>> = closed.collect();
    clauses.append(&mut context.auxiliary);
    Some(program.with_clauses(clauses))
}

/// Makes the predicates that list the values of positions.
struct Ranges<'a, 'c> {
    positions: &'a Positions,
    context: &'a mut Context<'c>,
    names: FxHashMap<Id, Symbol>,
}

impl Ranges<'_, '_> {
    /// The new goals come last, where they only filter what is bound; but before a negation.
    fn close(&mut self, clause: &Clause, free: &[(Var, Id)]) -> Clause {
        let mut waiting: FxHashMap<Var, Id> = free.iter().copied().collect();
        let mut body = Vec::with_capacity(clause.body.len() + free.len());
        let mut goal = |var| self.goal(var, waiting.remove(&var)?, &clause.span);
        for literal in &clause.body {
            if literal.calls().any(|(_, is_negative)| is_negative) {
                body.extend(
                    literal.calls().flat_map(|(atom, _)| atom.vars()).filter_map(&mut goal),
                );
            }
            body.push(literal.clone());
        }
        body.extend(free.iter().filter_map(|(var, _)| goal(*var)));
        let (head, names, span) = (clause.head.clone(), clause.names.clone(), clause.span.clone());
        Clause { head, body, names, origin: clause.origin, span }
    }

    /// The goal that lets `var` range over a position, if its values can be listed.
    fn goal(&mut self, var: Var, id: Id, span: &Span) -> Option<Literal> {
        let position = &self.positions[id];
        if position.is_open {
            return None;
        } else if position.forms.is_empty() {
            return Some(is_number(var, span));
        }
        let name = self.names.get(&id).copied().unwrap_or_else(|| deep(|| self.define(id, span)));
        let kind = LiteralKind::Call(Term::apply(name, vec![Term::Var(var)]));
        Some(Literal { kind, span: span.clone() })
    }

    fn define(&mut self, id: Id, span: &Span) -> Symbol {
        let name = self.context.fresh_name("state", "part", 1);
        self.names.insert(id, name);
        let clause = |value: Term, body: Vec<Literal>, vars: usize| {
            let (head, names) = (Term::apply(name, vec![value]), vec![None; vars]);
            Arc::new(Clause { head, body, names, origin: Origin::Auxiliary, span: span.clone() })
        };
        let position = &self.positions[id];
        for form in &position.forms {
            let arity = form.functor.arity;
            let value =
                Term::apply(form.functor.symbol, (0..arity as Var).map(Term::Var).collect());
            let args = (0..).zip(form.args.clone());
            let body = args.filter_map(|(var, id)| self.goal(var, id, span)).collect();
            self.context.auxiliary.push(clause(value, body, arity));
        }
        if position.has_numbers {
            self.context.auxiliary.push(clause(Term::Var(0), vec![is_number(0, span)], 1));
        }
        name
    }
}

fn is_number(var: Var, span: &Span) -> Literal {
    let side = || Arith::Leaf(Term::Var(var));
    Literal { kind: LiteralKind::Compare(side(), Comparison::Eq, side()), span: span.clone() }
}
