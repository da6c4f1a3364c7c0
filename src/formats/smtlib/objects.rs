//! Terms over arrays and data types. Each becomes a variable that stands for a call.

use super::assertion::{Assertion, Claim, Value};
use super::error::{Cause, Result};
use super::names::check_arity;
use super::names::{identifier, unknown};
use super::operators::Operand;
use super::sexp::{Items, Sexp};
use super::sorts::Member;
use crate::arith::linear::{Expr, Relation};
use crate::logic::Formula;
use crate::theories::{Call, Case, Function, Type, Variable};
use std::sync::Arc;

impl<'a> Assertion<'a, '_> {
    /// The function on these operands, each with the sort that it must have.
    pub(super) fn called<'o>(
        &mut self,
        function: Function,
        operands: impl IntoIterator<Item = (Operand<'o>, Type)>,
    ) -> Result<Value> {
        let operand = |((value, place), sort)| match self.coerced(value, sort, place)? {
            Value::Number(expr, _) if sort == Type::Real || self.is_integral(expr.numerator()) => {
                Ok(expr)
            }
            value => self.argument(value, sort, place).map(Expr::var),
        };
        let call =
            Call { function, args: operands.into_iter().map(operand).collect::<Result<_>>()? };
        let kind = call.kind(&self.script.sorts.borrow().types, &self.vars);
        let var = self.fresh(kind);
        self.vars[var as usize] = Variable { kind, call: Some(Arc::new(call)), name: None };
        Ok(Value::of(var, kind))
    }

    pub(super) fn same(&mut self, a: Operand, b: Operand) -> Result<Formula> {
        let (sort, place) = (a.0.sort(), b.1);
        self.called(Function::Equal, [(a, sort), (b, sort)])?.claim(place)?.constraint("", place)
    }

    pub(super) fn either(
        &mut self,
        condition: &Formula,
        [a, b]: [Operand; 2],
        sort: Type,
    ) -> Result<Value> {
        let var = self.fresh(sort);
        let own = (Value::Object(var, sort), a.1);
        let (a, b) = (self.same(own.clone(), a)?, self.same(own, b)?);
        self.definitions.insert(var, self.split(condition, a, b));
        Ok(Value::Object(var, sort))
    }

    /// `select` or `store`, as the number of operands says.
    pub(super) fn access(&mut self, operands: Vec<Operand>) -> Result<Value> {
        let (array, place) = &operands[0];
        let parts = self.script.sorts.borrow().types.parts(array.sort());
        let [index, element] = parts.ok_or_else(|| array.misplaced("Array", *place))?;
        let function = if operands.len() == 2 { Function::Select } else { Function::Store };
        let sorts = [array.sort(), index, element];
        self.called(function, operands.into_iter().zip(sorts))
    }

    /// `((as const SORT) TERM)`.
    pub(super) fn constant(&mut self, sort: Type, word: Sexp<'a>, term: Sexp<'a>) -> Result<Value> {
        const SHAPE: &str = "`((as const (Array SORT SORT)) TERM)`";
        let parts = self.script.sorts.borrow().types.parts(sort);
        let [_, element] = parts.ok_or_else(|| word.error(Cause::Expected(SHAPE)))?;
        let [_, arg] = term.fields(SHAPE)?;
        let operand = (self.term(arg)?, arg);
        self.called(Function::Constant(sort), [(operand, element)])
    }

    /// `((_ is NAME) TERM)`. Z3 lets a signature follow the name.
    pub(super) fn tested(&mut self, word: Sexp<'a>, term: Sexp<'a>) -> Result<Value> {
        let [_, _, name] = word.fields("`((_ is CONSTRUCTOR) TERM)`")?;
        let name = identifier(name);
        let mut args = term.items();
        args.next();
        match self.script.members(&format!("is-{}", name.name()?)) {
            none if none.is_empty() => {
                Err(unknown("constructor", name, self.script.sorts.borrow().member_names()))
            }
            testers => self.member(testers, None, name, args),
        }
    }

    /// The one of the constructors, selectors or testers that fits the arguments and the `result`.
    pub(super) fn member(
        &mut self,
        mut members: Vec<Member>,
        result: Option<Type>,
        word: Sexp<'a>,
        args: Items<'a>,
    ) -> Result<Value> {
        let operands: Vec<Operand> =
            args.map(|arg| Ok((self.term(arg)?, arg))).collect::<Result<_>>()?;
        let signature = |member: &Member| member.signature(&self.script.sorts.borrow().types);
        let fits = |member: &Member, is_strict: bool| {
            let (sorts, own) = signature(member);
            let fits = |((value, _), sort): (&Operand, &Type)| {
                value.sort() == *sort
                    || !is_strict && (value.sort(), *sort) == (Type::Int, Type::Real)
            };
            sorts.len() == operands.len()
                && operands.iter().zip(&sorts).all(fits)
                && result.is_none_or(|result| result == own)
        };
        match [true, false].into_iter().find(|strict| members.iter().any(|m| fits(m, *strict))) {
            Some(is_strict) => members.retain(|member| fits(member, is_strict)),
            // The first will say what is wrong.
            None => members.truncate(1),
        }
        let [member] = members[..] else {
            return Err(word.error(Cause::Ambiguous(word.excerpt())));
        };
        let (sorts, _) = signature(&member);
        check_arity(word, operands.len(), sorts.len()..=sorts.len())?;
        match member {
            Member::Call(function) => self.called(function, operands.into_iter().zip(sorts)),
            Member::Tester(case) => self.has_case(operands[0].clone(), case),
        }
    }

    fn has_case(&mut self, operand: Operand, case: Case) -> Result<Value> {
        let place = operand.1;
        let tag = self.called(Function::Tag, [(operand, Type::Data(case.data))])?.number(place)?;
        let test = self.compare(&tag, Relation::Eq, &i64::from(case.tag).into());
        Ok(Value::Truth(Claim::Constraint(test)))
    }

    /// `(match TERM ((PATTERN TERM) ...))`, as an `ite` for each case but the last.
    pub(super) fn matched(&mut self, term: Sexp<'a>) -> Result<Value> {
        const SHAPE: &str = "`(match TERM ((PATTERN TERM) ...))`";
        let [_, place, arms] = term.fields(SHAPE)?;
        let subject = (self.term(place)?, place);
        let mut open = Vec::from_iter(self.script.sorts.borrow().types.cases(subject.0.sort()));
        if open.is_empty() {
            return Err(subject.0.misplaced("a data type", place));
        }
        let mut branches = Vec::new();
        for arm in arms.list(SHAPE)? {
            let [pattern, body] = arm.fields("`(PATTERN TERM)`")?;
            let (case, bound) = self.pattern(pattern, &subject)?;
            let value = (self.within(bound, body)?, body);
            open.retain(|other| case.is_some_and(|case| case != *other));
            let Some(case) = case.filter(|_| !open.is_empty()) else {
                let join = |rest, (test, then)| Ok((self.ite(&[test, then, rest])?, term));
                return branches.into_iter().try_rfold(value, join).map(|(value, _)| value);
            };
            branches.push(((self.has_case(subject.clone(), case)?, pattern), value));
        }
        let name = self.script.sorts.borrow().types.constructor(open[0]).name.clone();
        Err(term.error(Cause::Unmatched(name)))
    }

    /// Its constructor, unless it is a variable, and the names that it binds.
    fn pattern(
        &mut self,
        pattern: Sexp<'a>,
        subject: &Operand,
    ) -> Result<(Option<Case>, Bound<'a>)> {
        let (word, sort) = (pattern.items().next().unwrap_or(pattern), subject.0.sort());
        let case = self.script.members(word.name()?).into_iter().find_map(|member| match member {
            Member::Call(Function::Construct(case)) if Type::Data(case.data) == sort => Some(case),
            _ => None,
        });
        let Some(case) = case else {
            let name = pattern.symbol().ok_or_else(|| unknown("constructor", word, []))?;
            return Ok((None, vec![(name, subject.0.clone())]));
        };
        let count = self.script.sorts.borrow().types.fields(case).count();
        check_arity(word, pattern.items().skip(1).count(), count..=count)?;
        let field = |(at, name): (u32, Sexp<'a>)| {
            Ok((name.name()?, self.called(Function::Field(case, at), [(subject.clone(), sort)])?))
        };
        Ok((Some(case), (0..).zip(pattern.items().skip(1)).map(field).collect::<Result<_>>()?))
    }
}

type Bound<'a> = Vec<(&'a str, Value)>;
