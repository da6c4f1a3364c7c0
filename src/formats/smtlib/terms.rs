//! Names and binders in terms: variables, `let`, quantifiers, predicates and `define-fun`.

use super::arithmetic::numeral;
use super::assertion::{Assertion, Binding, Claim, Key, Scope, Structure, Value};
use super::error::{Cause, Result};
use super::limits::MAX_NESTING;
use super::names::{check_arity, identifier, unknown, unsupported};
use super::reader::{Function, Global};
use super::sexp::{Items, Kind, Sexp};
use super::vocabulary::Operator;
use crate::arith::linear::{Expr, Var};
use crate::base::stack::deep;
use crate::horn::Application;
use crate::theories::Type;

impl From<&Value> for Key {
    fn from(value: &Value) -> Key {
        match value {
            Value::Number(expr, _) => Key::Number(expr.clone()),
            Value::Object(var, _) => Key::Number(Expr::var(*var)),
            Value::Truth(Claim::Constraint(formula)) => Key::Constraint(formula.id()),
            Value::Truth(Claim::Structure(index)) => Key::Structure(*index),
        }
    }
}

impl Scope<'_> {
    fn get(&self, name: &str) -> Option<&Value> {
        let first = self.function.map_or(0, |(first, _)| first);
        self.innermost.get(name).filter(|at| **at >= first).map(|at| &self.bindings[*at].value)
    }
}

impl<'a, 's> Assertion<'a, 's> {
    pub(super) fn claim(&mut self, term: Sexp<'a>) -> Result<Claim> {
        self.term(term)?.claim(term)
    }

    /// A query is a term, or the bare name of a relation, which asks for any of its tuples.
    pub(super) fn query(&mut self, term: Sexp<'a>) -> Result<Claim> {
        let Some((_, &Global::Predicate(predicate))) = term.symbol().and_then(|n| self.global(n))
        else {
            return self.claim(term);
        };
        let sorts = &self.script.predicates[predicate].kinds;
        let args = sorts.iter().map(|sort| self.fresh(*sort)).collect();
        Ok(self.structure(Structure::Call(Application { predicate, args }, term)))
    }

    pub(super) fn term(&mut self, term: Sexp<'a>) -> Result<Value> {
        let value = match term.kind() {
            Kind::List => {
                if self.scope.depth == MAX_NESTING {
                    return Err(term.error(Cause::TooDeep));
                }
                self.scope.depth += 1;
                let value = deep(|| self.compound(term));
                self.scope.depth -= 1;
                value?
            }
            Kind::Symbol | Kind::Quoted | Kind::Sign => self.apply(term, term.items(), term)?,
            Kind::Number => numeral(term)?,
            Kind::Bits => return Err(unsupported("bit vectors", term)),
            Kind::Text => return Err(unsupported("strings", term)),
            Kind::Keyword => return Err(term.error(Cause::Expected("a term"))),
        };
        self.account(&value, term)?;
        Ok(value)
    }

    fn compound(&mut self, term: Sexp<'a>) -> Result<Value> {
        let mut items = term.items();
        let word = items.next().ok_or_else(|| term.error(Cause::Expected("a term")))?;
        match word.symbol().filter(|_| word.kind() != Kind::Quoted) {
            Some("let") => self.let_in(term),
            Some(binder @ ("forall" | "exists")) => self.quantified(term, binder == "forall"),
            Some("!") => match (items.next(), items.next().map(Sexp::kind)) {
                (Some(inner), None | Some(Kind::Keyword)) => self.annotated(inner, term),
                _ => Err(term.error(Cause::Expected("`(! TERM :ATTRIBUTE ...)`"))),
            },
            Some("match") if self.global("match").is_none() => self.matched(term),
            Some("as") => self.qualified(term, word.items(), term),
            Some("_") => Err(unknown("symbol", identifier(term), [])),
            _ if word.kind() != Kind::List => self.apply(word, items, term),
            _ => match (word.items().next().and_then(Sexp::symbol), identifier(word).symbol()) {
                (Some("as"), _) => self.qualified(word, items, term),
                (Some("_"), Some("is")) => self.tested(word, term),
                (Some("_"), Some("divisible")) => self.divisible(word, term),
                _ => Err(unknown("function", identifier(word), [])),
            },
        }
    }

    fn annotated(&mut self, inner: Sexp<'a>, term: Sexp<'a>) -> Result<Value> {
        let value = self.term(inner)?;
        let name = term.items().skip_while(|item| item.text() != ":named").nth(1);
        self.labels.extend(name.map(|name| (name, inner, value.clone())));
        Ok(value)
    }

    /// `(as NAME SORT)`, which says what sort the name gives with these arguments.
    fn qualified(&mut self, word: Sexp<'a>, args: Items<'a>, term: Sexp<'a>) -> Result<Value> {
        let [_, name, sort] = word.fields("`(as NAME SORT)`")?;
        let sort = self.script.sort(sort)?;
        let is_global = self.global(name.name()?).is_some();
        let is_declared = is_global || self.scope.get(name.name()?).is_some();
        let value = match self.script.members(name.name()?) {
            _ if name.symbol() == Some("const") && !is_declared => {
                self.constant(sort, word, term)?
            }
            members if !members.is_empty() && !is_declared => {
                self.member(members, Some(sort), name, args)?
            }
            _ if args.clone().next().is_none() => self.term(name)?,
            _ => self.apply(name, args, term)?,
        };
        self.coerced(value, sort, term)
    }

    fn global(&self, name: &str) -> Option<(usize, &'s Global<'a>)> {
        let (rank, global) = self.script.globals.get(name)?;
        self.scope.function.is_none_or(|(_, own)| *rank < own).then_some((*rank, global))
    }

    fn apply(&mut self, word: Sexp<'a>, args: Items<'a>, term: Sexp<'a>) -> Result<Value> {
        let name = word.name()?;
        let local = self.scope.get(name);
        let is_bare = args.clone().next().is_none();
        if let Some(value) = local.filter(|_| is_bare) {
            return Ok(value.clone());
        }
        let is_local = local.is_some();
        match self.global(name).filter(|_| !is_local) {
            Some((_, Global::Predicate(predicate))) => self.call(*predicate, word, args, term),
            Some((rank, Global::Function(function))) => self.expand(rank, function, word, args),
            Some((rank, Global::Variable(sort))) if is_bare => Ok(self.declared(name, rank, *sort)),
            Some((_, Global::Refused)) => Err(word.error(Cause::Consequence)),
            _ if let members @ [_, ..] = &self.script.members(name)[..] => {
                self.member(members.to_vec(), None, word, args)
            }
            _ if let Some(operator) = Operator::named(name) => {
                self.operate(operator, word, args, term)
            }
            None if !is_local => self.undeclared(word, is_bare),
            _ => Err(word.error(Cause::Expected("a function or a predicate, not a variable"))),
        }
    }

    /// Z3 reads `-5` as a number, although the standard makes it a symbol.
    fn undeclared(&self, word: Sexp<'a>, is_bare: bool) -> Result<Value> {
        if is_bare && let Ok(number) = numeral(word) {
            return Ok(number);
        }
        if let Some((.., value)) =
            self.labels.iter().find(|l| is_bare && l.0.symbol() == word.symbol())
        {
            return Ok(value.clone());
        }
        let sorts = self.script.sorts.borrow();
        let names = self.scope.innermost.keys().chain(self.script.globals.keys());
        let names = names.copied().chain(sorts.member_names()).chain(Operator::names());
        Err(unknown("symbol", word, names))
    }

    fn declared(&mut self, name: &'a str, rank: usize, sort: Type) -> Value {
        if let Some(value) = self.scope.known.get(&(rank, Vec::new())) {
            return value.clone();
        }
        self.scope.declared.push(self.vars.len() as Var);
        let value = self.variable(name, sort);
        self.scope.known.insert((rank, Vec::new()), value.clone());
        value
    }

    fn call(
        &mut self,
        predicate: usize,
        word: Sexp<'a>,
        args: Items<'a>,
        term: Sexp<'a>,
    ) -> Result<Value> {
        let sorts = &self.script.predicates[predicate].kinds;
        check_arity(word, args.clone().count(), sorts.len()..=sorts.len())?;
        let mut vars = Vec::with_capacity(sorts.len());
        for (arg, sort) in args.zip(sorts) {
            if let Some(var) = self.plain_variable(arg, *sort) {
                self.script.spend(2, arg)?;
                vars.push(var);
                continue;
            }
            let value = self.term(arg)?;
            vars.push(self.argument(value, *sort, arg)?);
        }
        let call = Structure::Call(Application { predicate, args: vars }, term);
        Ok(Value::Truth(self.structure(call)))
    }

    /// Most of a generated file is arguments that name a variable of the very sort.
    fn plain_variable(&self, arg: Sexp<'a>, sort: Type) -> Option<Var> {
        let var = match self.scope.get(arg.symbol()?)? {
            Value::Object(var, _) => *var,
            Value::Number(expr, own) if *own == sort => expr.as_var()?,
            _ => return None,
        };
        (self.kind(var) == sort).then_some(var)
    }

    fn expand(
        &mut self,
        rank: usize,
        Function { parameters, result, body }: &Function<'a>,
        word: Sexp<'a>,
        args: Items<'a>,
    ) -> Result<Value> {
        check_arity(word, args.clone().count(), parameters.len()..=parameters.len())?;
        let mut bound = Vec::new();
        for (arg, (name, sort)) in args.zip(parameters) {
            let value = self.term(arg)?;
            bound.push((*name, self.coerced(value, *sort, arg)?));
        }
        let key = (rank, bound.iter().map(|(_, value)| Key::from(value)).collect());
        if let Some(value) = self.scope.known.get(&key) {
            return Ok(value.clone());
        }
        if self.scope.depth == MAX_NESTING {
            return Err(word.error(Cause::TooDeep));
        }
        // The entry that remembers the result weighs as much as several terms.
        self.script.spend(4, word)?;
        let truths = bound.iter().filter(|(_, value)| value.sort() == Type::Bool);
        self.scope.pinned.extend(truths.map(|(_, value)| value.clone()));
        let caller = self.scope.function.replace((self.scope.bindings.len(), rank));
        self.scope.depth += 1;
        let value = deep(|| self.within(bound, *body))?;
        let value = self.coerced(value, *result, *body)?;
        self.scope.depth -= 1;
        self.scope.function = caller;
        self.scope.known.insert(key, value.clone());
        Ok(value)
    }

    fn let_in(&mut self, term: Sexp<'a>) -> Result<Value> {
        let [_, pairs, body] = term.fields("`(let ((NAME TERM) ...) TERM)`")?;
        let mut bound = Vec::new();
        for pair in pairs.list("a list of `(NAME TERM)`")? {
            let [name, value] = pair.fields("`(NAME TERM)`")?;
            bound.push((name.name()?, self.term(value)?));
        }
        self.within(bound, body)
    }

    fn quantified(&mut self, term: Sexp<'a>, is_forall: bool) -> Result<Value> {
        let [word, names, body] = term.fields("a quantifier, `((NAME SORT) ...)` and one term")?;
        let names = self.script.sorted_names(names)?;
        self.script.spend(names.len(), term)?;
        let first = self.vars.len() as Var;
        self.vars.reserve(2 * names.len());
        self.names.reserve(names.len());
        let bound =
            names.into_iter().map(|(name, sort)| (name, self.variable(name, sort))).collect();
        let body = self.within(bound, body)?.claim(body)?;
        let made = first..self.vars.len() as Var;
        Ok(Value::Truth(self.structure(Structure::Quantified { made, is_forall, body, word })))
    }

    /// The value of `body` with all the names bound at once.
    pub(super) fn within(&mut self, bound: Vec<(&'a str, Value)>, body: Sexp<'a>) -> Result<Value> {
        let outer = self.scope.bindings.len();
        self.scope.innermost.reserve(bound.len());
        self.scope.bindings.reserve(bound.len());
        for (name, value) in bound {
            let shadowed = self.scope.innermost.insert(name, self.scope.bindings.len());
            if shadowed.is_some_and(|at| at >= outer) {
                return Err(body.error(Cause::Redeclared(name.into())));
            }
            self.scope.bindings.push(Binding { name, value, shadowed });
        }
        let value = self.term(body);
        if outer == 0 {
            self.scope.bindings.clear();
            self.scope.innermost.clear();
        }
        for Binding { name, shadowed, .. } in self.scope.bindings.drain(outer..) {
            match shadowed {
                Some(at) => self.scope.innermost.insert(name, at),
                None => self.scope.innermost.remove(name),
            };
        }
        value
    }
}
