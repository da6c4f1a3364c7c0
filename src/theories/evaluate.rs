//! The meaning of clauses at concrete values, and with it the check of a refutation. It trusts
//! nothing of what found the values.
//!
//! SMT-LIB leaves open what a division by zero is, and a field of another constructor. Such a term
//! has no value here, and a constraint is true only if it is so whatever that value may be.

use super::system::{Atom, System};
use super::terms::{Call, Function, Variable, calculate};
use super::types::Types;
use super::value::Value;
use crate::arith::linear::{Expr, Point, Var};
use crate::base::budget::{Budget, Stop, charge};
use crate::base::source::Span;
use crate::base::stack::deep;
use crate::language::program::Term;
use crate::logic::{Formula, Node};
use rustc_hash::FxHashMap;

/// The parts of one value that are shown.
const SHOWN: usize = 200;

/// A ground instance of a clause.
pub(super) struct Instance {
    pub(super) clause: usize,
    /// The values of its free variables. One that is left out has its type's simplest.
    pub(super) values: FxHashMap<Var, Value>,
    /// For each atom of its body, an earlier instance.
    pub(super) premises: Vec<usize>,
}

/// One line of a refutation that has been checked.
pub(crate) struct Fact {
    pub(crate) atom: Term,
    pub(crate) premises: Vec<usize>,
    pub(crate) clause: Option<Span>,
}

/// A value for each variable of a clause, where it has one.
pub(super) struct Valuation {
    values: Vec<Option<Value>>,
    /// The numbers among them.
    point: Point,
    truths: FxHashMap<usize, Option<bool>>,
}

impl Valuation {
    pub(super) fn new(
        types: &Types,
        vars: &[Variable],
        mut free: impl FnMut(Var) -> Value,
        budget: &Budget,
    ) -> Result<Valuation, Stop> {
        let (values, point) = (Vec::with_capacity(vars.len()), Vec::with_capacity(vars.len()));
        let mut this = Valuation { values, point, truths: FxHashMap::default() };
        for (var, variable) in (0..).zip(vars) {
            budget.poll()?;
            let value = match &variable.call {
                Some(call) => this.call(types, variable, call),
                None => Some(free(var)),
            };
            this.point.push(value.as_ref().and_then(Value::number).cloned().unwrap_or_default());
            this.values.push(value);
        }
        Ok(this)
    }

    pub(super) fn term(&self, term: &Expr) -> Option<Value> {
        if let Some(var) = term.as_var() {
            return self.values[var as usize].clone();
        }
        self.are_known(term.numerator().vars()).then(|| Value::Number(term.value(&self.point)))
    }

    fn are_known(&self, mut vars: impl Iterator<Item = Var>) -> bool {
        vars.all(|var| self.values[var as usize].is_some())
    }

    fn call(&self, types: &Types, variable: &Variable, call: &Call) -> Option<Value> {
        let args: Vec<Value> = call.args.iter().map(|arg| self.term(arg)).collect::<Option<_>>()?;
        match (call.function, &args[..]) {
            (Function::Equal, [a, b]) => Some(i64::from(a == b).into()),
            (Function::Select, [array, index]) => array.select(index),
            (Function::Store, [array, index, element]) => {
                let [kind, _] = types.parts(variable.kind)?;
                array.stored([(index.clone(), element.clone())], (types, kind))
            }
            (Function::Constant(_), [element]) => Some(Value::constant(element.clone())),
            (Function::Construct(case), _) => Some(Value::construct(case, args)),
            (Function::Field(case, at), [value]) => {
                value.node().filter(|node| node.case == case)?.fields.get(at as usize).cloned()
            }
            (Function::Tag, [value]) => Some(i64::from(value.node()?.case.tag).into()),
            (function, [Value::Number(a), Value::Number(b)]) => {
                calculate(function, a, b).map(Value::Number)
            }
            _ => None,
        }
    }

    pub(super) fn truth(&mut self, formula: &Formula) -> Option<bool> {
        charge(2);
        if let Some(form) = formula.form() {
            return self.are_known(form.vars()).then(|| formula.holds_at(&self.point));
        }
        if let Some(truth) = self.truths.get(&formula.id()) {
            return *truth;
        }
        let mut parts = formula.parts().iter().map(|part| deep(|| self.truth(part)));
        let truth = match formula.node() {
            Node::Not(_) => parts.next().flatten().map(|truth| !truth),
            node => junction(matches!(node, Node::And(_)), parts),
        };
        self.truths.insert(formula.id(), truth);
        truth
    }

    fn ground(&self, atom: &Atom) -> Option<(usize, Vec<Value>)> {
        Some((atom.predicate, atom.args.iter().map(|arg| self.term(arg)).collect::<Option<_>>()?))
    }
}

/// Kleene's conjunction or disjunction.
pub(super) fn junction(is_and: bool, parts: impl Iterator<Item = Option<bool>>) -> Option<bool> {
    let mut whole = Some(is_and);
    for part in parts {
        match part {
            Some(truth) if truth != is_and => return part,
            _ => whole = whole.and(part),
        }
    }
    whole
}

impl System {
    /// What each instance derives, if all are right and the last derives `false`.
    pub(super) fn confirm(
        &self,
        refutation: &[Instance],
        budget: &Budget,
    ) -> Result<Option<Vec<Fact>>, Stop> {
        let (mut heads, mut facts) = (Vec::new(), Vec::new());
        for instance in refutation {
            let Some(head) = self.derive(instance, &heads, budget)? else { return Ok(None) };
            let (premises, clause) = (instance.premises.clone(), &self.clauses[instance.clause]);
            facts.push(Fact { atom: self.shown(&head), premises, clause: clause.span.clone() });
            heads.push(head);
        }
        Ok((heads.last() == Some(&None)).then_some(facts))
    }

    fn derive(
        &self,
        Instance { clause, values, premises }: &Instance,
        heads: &[Head],
        budget: &Budget,
    ) -> Result<Option<Head>, Stop> {
        let (types, clause) = (&*self.types, &self.clauses[*clause]);
        let kind = |var: Var| clause.vars[var as usize].kind;
        let free = |var| values.get(&var).cloned().unwrap_or(Value::simplest(types, kind(var)));
        let mut valuation = Valuation::new(types, &clause.vars, free, budget)?;
        let is_derived = |(atom, premise): (&Atom, &usize)| {
            valuation.ground(atom).is_some_and(|atom| heads.get(*premise) == Some(&Some(atom)))
        };
        let is_right = values.iter().all(|(var, value)| value.is_of(types, kind(*var)))
            && premises.len() == clause.body.len()
            && clause.body.iter().zip(premises).all(is_derived)
            && valuation.truth(&clause.constraint) == Some(true);
        let head = clause.head.as_ref().map_or(Some(None), |head| valuation.ground(head).map(Some));
        Ok(head.filter(|_| is_right))
    }

    fn shown(&self, head: &Head) -> Term {
        let Some((predicate, args)) = head else { return Term::atom("false") };
        let args = args.iter().map(|arg| arg.term(&self.types, &mut { SHOWN }));
        Term::call(&self.predicates[*predicate].name, args.collect::<Vec<_>>())
    }
}

/// A ground atom, or `None` for `false`.
type Head = Option<(usize, Vec<Value>)>;
