//! Terms that are not linear, each named by a variable.
//!
//! A clause's constraint stays a [`Formula`] over numbers. `a[i] > 0` is `v > 0`, where the
//! variable `v` stands for the call `select(a, i)`. An array or a value of a data type is always a
//! variable alone, and never occurs in a formula.

use super::types::{Case, Measure, Type, Types};
use crate::arith::linear::{Constraint, Expr, Form, Var};
use crate::arith::number::{Int, Rat};
use crate::language::program::Symbol;
use crate::logic::{Formula, Node};
use rustc_hash::FxHashSet;
use std::sync::{Arc, LazyLock};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Function {
    /// Of two arrays, or two values of a data type.
    Equal,
    Select,
    Store,
    /// The array of this type whose elements are all the argument.
    Constant(Type),
    Construct(Case),
    /// Its value on another constructor is unspecified, as is that of a division by zero.
    Field(Case, u32),
    /// The number of the constructor.
    Tag,
    Measure(Measure),
    Product,
    /// Over the reals.
    Quotient,
    Div,
    Mod,
}

/// An argument of type `Bool` is a variable, 0 or 1.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Call {
    pub(crate) function: Function,
    pub(crate) args: Vec<Expr>,
}

#[derive(Clone, Debug)]
pub(crate) struct Variable {
    pub(crate) kind: Type,
    /// What it stands for, over earlier variables. Without a call it is *free*.
    pub(crate) call: Option<Arc<Call>>,
    pub(crate) name: Option<Symbol>,
}

impl Variable {
    pub(crate) fn free(kind: Type) -> Variable {
        Variable { kind, call: None, name: None }
    }

    /// The arguments, if it stands for a call of `function`.
    pub(super) fn args_of(&self, function: Function) -> Option<&[Expr]> {
        self.call.as_ref().filter(|call| call.function == function).map(|call| &call.args[..])
    }

    /// The variables of its call.
    pub(crate) fn operands(&self) -> impl Iterator<Item = Var> + '_ {
        self.call.iter().flat_map(|call| &call.args).flat_map(|arg| arg.numerator().vars())
    }
}

impl Call {
    /// The type of its value.
    pub(crate) fn kind(&self, types: &Types, vars: &[Variable]) -> Type {
        let first = || self.args[0].as_var().map_or(Type::Int, |var| vars[var as usize].kind);
        match self.function {
            Function::Equal => Type::Bool,
            Function::Select => types.parts(first()).map_or(Type::Int, |[_, element]| element),
            Function::Store => first(),
            Function::Constant(kind) => kind,
            Function::Construct(case) => Type::Data(case.data),
            Function::Field(case, at) => types.constructor(case).fields[at as usize].1,
            Function::Product if self.args.iter().all(|arg| is_whole(vars, arg)) => Type::Int,
            Function::Product | Function::Quotient => Type::Real,
            Function::Tag | Function::Measure(_) | Function::Div | Function::Mod => Type::Int,
        }
    }
}

/// A function of two numbers. `None` for a division by zero, and for a product that is so long
/// that a few more would fill the memory.
pub(super) fn calculate(function: Function, a: &Rat, b: &Rat) -> Option<Rat> {
    static LONG: LazyLock<Int> = LazyLock::new(|| Int::from(10).pow(20_000));
    let is_short = |n: &Int| n.to_i64().is_some() || n.abs() < *LONG;
    // The remainder is never negative, so only the quotient takes the divisor's sign.
    let quotient = || Rat::from((a / &b.abs()).floor());
    let value = match function {
        Function::Product => a * b,
        _ if b.is_zero() => return None,
        Function::Quotient => a / b,
        Function::Div if b.is_negative() => -quotient(),
        Function::Div => quotient(),
        Function::Mod => a - &(quotient() * b.abs()),
        _ => return None,
    };
    (is_short(&value.numerator()) && is_short(&value.denominator())).then_some(value)
}

pub(super) fn is_integral(vars: &[Variable], form: &Form) -> bool {
    form.vars().all(|var| vars[var as usize].kind == Type::Int)
}

pub(super) fn is_whole(vars: &[Variable], expr: &Expr) -> bool {
    expr.denominator().is_one() && is_integral(vars, expr.numerator())
}

/// The variable, if the expression is an array or a value of a data type.
pub(super) fn as_object(vars: &[Variable], expr: &Expr) -> Option<Var> {
    expr.as_var().filter(|var| !vars[*var as usize].kind.is_scalar())
}

/// For an atom about one variable of type `Bool`: that, and the atom's truth at 0 and at 1.
pub(super) fn as_test(vars: &[Variable], atom: &Constraint) -> Option<(Var, [bool; 2])> {
    let [(var, _)] = *atom.terms() else { return None };
    (vars[var as usize].kind == Type::Bool).then(|| {
        let alone = atom.renamed(|_| 0);
        (var, [0, 1].map(|bit| alone.holds_at(&[bit.into()])))
    })
}

/// For each variable, whether it is among the `roots` or a call of theirs needs it.
pub(crate) fn live(vars: &[Variable], roots: impl Iterator<Item = Var>) -> Vec<bool> {
    let mut is_live = vec![false; vars.len()];
    roots.for_each(|var| is_live[var as usize] = true);
    for (var, variable) in vars.iter().enumerate().rev() {
        if is_live[var] {
            variable.operands().for_each(|operand| is_live[operand as usize] = true);
        }
    }
    is_live
}

/// Each atom with a truth that may help to make the formula true.
pub(super) fn signed_atoms(formula: &Formula) -> Vec<(&Constraint, bool)> {
    let (mut pending, mut found) = (vec![(formula, true)], Vec::new());
    let mut seen = FxHashSet::default();
    while let Some((formula, truth)) = pending.pop() {
        match formula.node() {
            Node::Atom(atom) => found.push((atom, truth)),
            _ if formula.is_shared() && !seen.insert((formula.id(), truth)) => {}
            Node::Not(inner) => pending.push((inner, !truth)),
            _ => pending.extend(formula.parts().iter().map(|part| (part, truth))),
        }
    }
    found
}

/// Each variable for an `Equal`, with a truth on which the formula may rely.
pub(super) fn signed_equalities(vars: &[Variable], formula: &Formula) -> Vec<(Var, bool)> {
    let mut found = Vec::new();
    for (atom, truth) in signed_atoms(formula) {
        for var in atom.vars().filter(|var| vars[*var as usize].args_of(Function::Equal).is_some())
        {
            match as_test(vars, atom) {
                Some((_, [_, at_one])) => found.push((var, at_one == truth)),
                None => found.extend([(var, true), (var, false)]),
            }
        }
    }
    found
}
