//! Makes terms. Equal calls share their variable, and a call whose value is plain has none.

use super::system::{Atom, Clause};
use super::terms::{
    Call, Function, Variable, as_object, as_test, calculate, is_integral, is_whole,
};
use super::types::{Case, Measure, Type, Types};
use crate::arith::linear::{Constraint, Expr, Relation, Var};
use crate::arith::number::Rat;
use crate::base::budget::charge;
use crate::base::source::Span;
use crate::base::stack::deep;
use crate::logic::{Formula, Node};
use rustc_hash::FxHashMap;
use std::sync::Arc;

pub(super) struct Builder<'t> {
    pub(super) types: &'t Types,
    pub(super) vars: Vec<Variable>,
    known: FxHashMap<Arc<Call>, Expr>,
    /// What is asserted of the variables.
    pub(super) facts: Vec<Formula>,
}

impl<'t> Builder<'t> {
    pub(super) fn new(types: &'t Types) -> Builder<'t> {
        Builder { types, vars: Vec::new(), known: FxHashMap::default(), facts: Vec::new() }
    }

    /// Goes on from variables that a builder has made.
    pub(super) fn resume(types: &'t Types, vars: &[Variable]) -> Builder<'t> {
        let calls =
            (0..).zip(vars).filter_map(|(at, var)| Some((var.call.clone()?, Expr::var(at))));
        Builder { types, vars: vars.to_vec(), known: calls.collect(), facts: Vec::new() }
    }

    pub(super) fn finish(self, head: Option<Atom>, body: Vec<Atom>, span: Option<Span>) -> Clause {
        Clause { vars: Arc::new(self.vars), head, body, constraint: Formula::and(self.facts), span }
    }

    pub(super) fn push(&mut self, variable: Variable) -> Expr {
        self.vars.push(variable);
        Expr::var(self.vars.len() as Var - 1)
    }

    pub(super) fn variable(&mut self, kind: Type) -> Expr {
        self.push(Variable::free(kind))
    }

    /// Any value of the type. A record is made of a variable for each field.
    pub(super) fn any(&mut self, kind: Type) -> Expr {
        match self.types.record(kind) {
            Some(case) => self.any_of(case),
            None => self.variable(kind),
        }
    }

    pub(super) fn any_of(&mut self, case: Case) -> Expr {
        let fields = self.types.fields(case).map(|(_, kind)| self.any(kind)).collect();
        self.apply(Function::Construct(case), fields)
    }

    /// That of a number is `Int` or `Real`, whichever fits.
    pub(super) fn kind(&self, term: &Expr) -> Type {
        let number = if is_whole(&self.vars, term) { Type::Int } else { Type::Real };
        term.as_var().map_or(number, |var| self.vars[var as usize].kind)
    }

    /// Whether the term may stand where one of that type is wanted.
    pub(super) fn fits(&self, term: &Expr, kind: Type) -> bool {
        let own = self.kind(term);
        let is_bit = || term.as_number().is_some_and(|bit| bit.is_zero() || bit == Rat::ONE);
        own == kind || own == Type::Int && kind == Type::Real || kind == Type::Bool && is_bit()
    }

    pub(super) fn call(&self, term: &Expr) -> Option<Arc<Call>> {
        self.vars[term.as_var()? as usize].call.clone()
    }

    pub(super) fn apply(&mut self, function: Function, args: Vec<Expr>) -> Expr {
        charge(8);
        let mut call = Call { function, args };
        self.normalize(&mut call);
        if let Some(term) = self.known.get(&call) {
            return term.clone();
        }
        let call = Arc::new(call);
        let term = deep(|| self.fold(&call)).unwrap_or_else(|| {
            let kind = call.kind(self.types, &self.vars);
            self.push(Variable { kind, call: Some(call.clone()), name: None })
        });
        self.known.insert(call, term.clone());
        term
    }

    fn normalize(&self, Call { function, args }: &mut Call) {
        let stored = |array: &Expr| self.vars[array.as_var()? as usize].args_of(Function::Store);
        match function {
            Function::Equal | Function::Product if args[0].numerator() > args[1].numerator() => {
                args.swap(0, 1);
            }
            Function::Select => {
                while let Some([inner, index, _]) = stored(&args[0])
                    && (index - &args[1]).as_number().is_some_and(|gap| !gap.is_zero())
                {
                    args[0] = inner.clone();
                }
            }
            Function::Store => {
                if let Some([inner, _, _]) = stored(&args[0]).filter(|old| old[1] == args[1]) {
                    args[0] = inner.clone();
                }
            }
            _ => {}
        }
    }

    fn fold(&mut self, Call { function, args }: &Call) -> Option<Expr> {
        if let Some(term) = linear(*function, args) {
            return Some(term);
        }
        let subject = args.first()?;
        let inner = self.call(subject);
        match (*function, inner.as_ref().map(|inner| (inner.function, &inner.args[..]))) {
            (Function::Select, Some((Function::Store, [_, at, value]))) if *at == args[1] => {
                Some(value.clone())
            }
            (Function::Select, Some((Function::Constant(_), [value]))) => Some(value.clone()),
            (Function::Field(case, at), Some((Function::Construct(own), fields)))
                if case == own =>
            {
                Some(fields[at as usize].clone())
            }
            (Function::Tag, Some((Function::Construct(case), _))) => Some(tag(case)),
            (Function::Tag, _) => (self.types.cases(self.kind(subject)).count() == 1).then(zero),
            (Function::Measure(measure), Some((Function::Construct(case), _))) => {
                Some(self.unfolded(measure, case, subject))
            }
            _ => None,
        }
    }

    /// The measure of a value that has the constructor `case`, by those of its fields.
    pub(super) fn unfolded(&mut self, measure: Measure, case: Case, value: &Expr) -> Expr {
        let mut sum = Expr::from(i64::from(measure == Measure::Count(case)));
        for (at, kind) in self.types.fields(case) {
            if self.types.measures(kind).contains(&measure) {
                let field = self.field(case, at, value);
                sum = &sum + &self.apply(Function::Measure(measure), vec![field]);
            } else if measure == Measure::Sum && kind == Type::Int {
                sum = &sum + &self.field(case, at, value);
            }
        }
        sum
    }

    pub(super) fn field(&mut self, case: Case, at: u32, value: &Expr) -> Expr {
        self.apply(Function::Field(case, at), vec![value.clone()])
    }

    pub(super) fn select(&mut self, array: &Expr, index: &Expr) -> Expr {
        self.apply(Function::Select, vec![array.clone(), index.clone()])
    }

    pub(super) fn has_case(&mut self, value: &Expr, case: Case) -> Formula {
        let own = self.apply(Function::Tag, vec![value.clone()]);
        self.compare(&own, Relation::Eq, &tag(case))
    }

    /// That two terms of any one type are equal.
    pub(super) fn equal(&mut self, a: &Expr, b: &Expr) -> Formula {
        let Some(var) = as_object(&self.vars, a).filter(|_| a != b) else {
            return self.compare(a, Relation::Eq, b);
        };
        let built = |term| match self.call(term)?.function {
            Function::Construct(case) => Some(case),
            _ => None,
        };
        let case = match (built(a), built(b)) {
            (Some(one), Some(other)) if one != other => return Formula::constant(false),
            (Some(case), Some(_)) => Some(case),
            (Some(case), None) | (None, Some(case)) if self.types.fields(case).count() == 0 => {
                return Formula::and([self.has_case(a, case), self.has_case(b, case)]);
            }
            _ => self.types.record(self.vars[var as usize].kind),
        };
        match case {
            Some(case) => deep(|| self.equal_fields(case, a, b)),
            None => {
                let flag = self.apply(Function::Equal, vec![a.clone(), b.clone()]);
                self.truth(&flag)
            }
        }
    }

    pub(super) fn equal_fields(&mut self, case: Case, a: &Expr, b: &Expr) -> Formula {
        Formula::and(self.types.fields(case).map(|(at, _)| {
            let [a, b] = [a, b].map(|value| self.field(case, at, value));
            self.equal(&a, &b)
        }))
    }

    /// What follows if two arrays, or two values of a data type, are not equal.
    pub(super) fn differ(&mut self, a: &Expr, b: &Expr) -> Formula {
        let kind = self.kind(a);
        if let Some([index, _]) = self.types.parts(kind) {
            let witness = self.any(index);
            let [a, b] = [a, b].map(|array| self.select(array, &witness));
            return self.equal(&a, &b).negated();
        }
        Formula::and(self.types.cases(kind).map(|case| {
            let both = Formula::and([self.has_case(a, case), self.has_case(b, case)]);
            match both.truth() {
                Some(false) => both.negated(),
                _ => Formula::and([both, self.equal_fields(case, a, b)]).negated(),
            }
        }))
    }

    pub(super) fn compare(&self, left: &Expr, relation: Relation, right: &Expr) -> Formula {
        self.atom(Constraint::compare(left, relation, right))
    }

    /// Tight over the integers, and a test of a `Bool` in its usual form.
    pub(super) fn atom(&self, atom: Constraint) -> Formula {
        match as_test(&self.vars, &atom) {
            Some((var, truths)) => tested(Formula::flag(var), truths),
            None if !atom.is_tight() && is_integral(&self.vars, atom.form()) => {
                Formula::atom(atom.tightened())
            }
            None => Formula::atom(atom),
        }
    }

    /// A term of type `Bool` as a formula.
    pub(super) fn truth(&self, term: &Expr) -> Formula {
        self.compare(&Expr::from(1), Relation::Le, term)
    }

    /// A formula as a term of type `Bool`.
    pub(super) fn bit(&mut self, formula: &Formula) -> Expr {
        if let Some(truth) = formula.truth() {
            return Expr::from(i64::from(truth));
        }
        if let Node::Atom(atom) = formula.node()
            && let Some((var, [false, true])) = as_test(&self.vars, atom)
        {
            return Expr::var(var);
        }
        let flag = self.variable(Type::Bool);
        self.facts.push(equivalence(&self.truth(&flag), formula));
        flag
    }
}

/// A product or a quotient that is linear after all.
fn linear(function: Function, args: &[Expr]) -> Option<Expr> {
    let [a, b] = args else { return None };
    match (function, a.as_number(), b.as_number()) {
        (_, Some(a), Some(b)) => calculate(function, &a, &b).as_ref().map(Expr::number),
        (Function::Product, Some(factor), _) => Some(b.scaled(&factor)),
        (Function::Product, _, Some(factor)) => Some(a.scaled(&factor)),
        (Function::Quotient, _, Some(by)) if !by.is_zero() => Some(a.scaled(&(Rat::ONE / by))),
        _ => None,
    }
}

fn zero() -> Expr {
    Expr::from(0)
}

pub(super) fn tag(case: Case) -> Expr {
    Expr::from(i64::from(case.tag))
}

/// The formula that has the given truths where `flag` is false and where it is true.
pub(super) fn tested(flag: Formula, truths: [bool; 2]) -> Formula {
    match truths {
        [false, true] => flag,
        [true, false] => flag.negated(),
        [constant, _] => Formula::constant(constant),
    }
}

pub(super) fn implies(premise: &Formula, conclusion: Formula) -> Formula {
    Formula::or([premise.negated(), conclusion])
}

pub(super) fn choice(condition: &Formula, then: Formula, otherwise: Formula) -> Formula {
    let other = Formula::and([condition.negated(), otherwise]);
    Formula::or([Formula::and([condition.clone(), then]), other])
}

pub(super) fn equivalence(a: &Formula, b: &Formula) -> Formula {
    choice(a, b.clone(), b.negated())
}
