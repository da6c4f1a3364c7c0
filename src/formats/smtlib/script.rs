//! The commands of a script, and the names that they declare.

use super::assertion::Assertion;
use super::draft::{Request, Script};
use super::error::{Cause, Error, Result};
use super::limits::{MAX_ERRORS, MAX_EXPANSION};
use super::names::{unknown, unsupported};
use super::reader::{Function, Global, Reader};
use super::sexp::{Kind, Sexp, Table};
use super::sorts::Member;
use super::vocabulary::Operator;
use crate::base::diagnostic::Diagnostic;
use crate::base::source::{Source, Span};
use crate::theories::{Predicate, Type};
use std::cell::Cell;
use std::sync::Arc;

const COMMAND: &str = "a command, such as `(assert ...)`";
const COMMANDS: &str = "assert check-sat declare-const declare-datatype declare-datatypes \
    declare-fun declare-rel declare-var define-const define-fun define-sort exit get-model query \
    rule set-info set-logic set-option";

/// Reads a script in the format of CHC-COMP, or with Z3's `rule` and `query`.
pub(crate) fn read_script(source: &Arc<Source>) -> std::result::Result<Script, Vec<Diagnostic>> {
    let table = Table::scan(source).map_err(|error| vec![Diagnostic::from(*error)])?;
    if table.commands().next().is_none() {
        let (cause, span) = (Cause::Expected(COMMAND), Span::new(source, 0..0));
        return Err(vec![Error { cause, span }.into()]);
    }
    let allowance = Cell::new(MAX_EXPANSION + 4 * table.size());
    let mut script = Reader { allowance, ..Reader::default() };
    let mut errors: Vec<Diagnostic> = Vec::new();
    for command in table.commands() {
        if command.items().next().and_then(Sexp::symbol) == Some("exit") {
            break;
        }
        let Err(error) = script.run(command) else { continue };
        script.refuse_name(command);
        let is_last = matches!(error.cause, Cause::TooLarge)
            || errors.len() + 1 == MAX_ERRORS
            || script.sorts.borrow().is_broken();
        if errors.is_empty() || !matches!(error.cause, Cause::Consequence) {
            errors.push((*error).into());
        }
        if is_last {
            break;
        }
    }
    if !errors.is_empty() {
        return Err(errors);
    }
    let Reader { sorts, predicates, clauses, requests, .. } = script;
    Ok(Script::new(sorts.into_inner().types, predicates, clauses, requests))
}

impl<'a> Reader<'a> {
    fn run(&mut self, command: Sexp<'a>) -> Result<()> {
        let expected = || command.error(Cause::Expected(COMMAND));
        let word = command.items().next().ok_or_else(expected)?;
        match word.symbol().ok_or_else(expected)? {
            "assert" => self.assert(command, command.fields::<2>("`(assert TERM)`")?[1], false),
            verb @ ("rule" | "query") => self.assert(command, subject(command)?, verb == "query"),
            "check-sat" | "check-sat-using" => {
                self.requests.push(Request::new(self.clauses.len()..self.clauses.len(), false));
                Ok(())
            }
            "get-model" => {
                self.requests.last_mut().into_iter().for_each(|last| last.wants_model = true);
                Ok(())
            }
            "set-logic" | "set-info" | "set-option" | "echo" => Ok(()),
            verb if verb.starts_with("get-") => Ok(()),
            verb => self.declaration(verb, word, command),
        }
    }

    fn declaration(&mut self, verb: &str, word: Sexp<'a>, command: Sexp<'a>) -> Result<()> {
        match verb {
            "declare-fun" => {
                let [_, name, sorts, result] =
                    command.fields("`(declare-fun NAME (SORTS) Bool)`")?;
                self.predicate(name, self.sorts(sorts)?, self.sort(result)?)
            }
            "declare-const" => {
                let [_, name, result] = command.fields("`(declare-const NAME Bool)`")?;
                self.predicate(name, Vec::new(), self.sort(result)?)
            }
            "declare-rel" => match command.items().collect::<Vec<_>>()[..] {
                // What follows the sorts only advises Z3 on how to store the relation.
                [_, name, sorts, ..] => self.predicate(name, self.sorts(sorts)?, Type::Bool),
                _ => Err(command.error(Cause::Expected("`(declare-rel NAME (SORTS))`"))),
            },
            "declare-var" => {
                let [_, name, sort] = command.fields("`(declare-var NAME SORT)`")?;
                self.declare(name, Global::Variable(self.sort(sort)?))
            }
            "define-fun" => {
                let [_, name, parameters, result, body] =
                    command.fields("`(define-fun NAME (PARAMETERS) SORT TERM)`")?;
                let (parameters, result) = (self.sorted_names(parameters)?, self.sort(result)?);
                self.declare(name, Global::Function(Function { parameters, result, body }))
            }
            "define-const" => {
                let [_, name, result, body] = command.fields("`(define-const NAME SORT TERM)`")?;
                let (parameters, result) = (Vec::new(), self.sort(result)?);
                self.declare(name, Global::Function(Function { parameters, result, body }))
            }
            "define-sort" => self.sorts.get_mut().alias(command),
            "declare-datatype" | "declare-datatypes" => self.sorts.get_mut().declare(command),
            _ => Err(unknown("command", word, COMMANDS.split(' '))),
        }
    }

    fn predicate(&mut self, name: Sexp<'a>, sorts: Vec<Type>, result: Type) -> Result<()> {
        if result != Type::Bool {
            return Err(unsupported("uninterpreted functions and constants", name));
        }
        self.declare(name, Global::Predicate(self.predicates.len()))?;
        self.predicates.push(Predicate { name: name.name()?.into(), kinds: sorts });
        Ok(())
    }

    fn declare(&mut self, name: Sexp<'a>, global: Global<'a>) -> Result<()> {
        let symbol = name.name()?;
        if Operator::is_reserved(symbol) {
            return Err(name.error(Cause::Reserved(name.excerpt())));
        }
        if self.globals.contains_key(symbol) {
            return Err(name.error(Cause::Redeclared(name.excerpt())));
        }
        self.globals.insert(symbol, (self.globals.len(), global));
        Ok(())
    }

    /// Remembers the name of a declaration in error, so that its uses add no errors.
    fn refuse_name(&mut self, command: Sexp<'a>) {
        let mut words = command.items().map(Sexp::symbol);
        if let (Some(Some(verb)), Some(Some(name))) = (words.next(), words.next())
            && verb.starts_with("de")
            && Operator::named(name).is_none()
        {
            self.globals.entry(name).or_insert((0, Global::Refused));
            self.sorts.get_mut().refuse(name);
        }
    }

    fn assert(&mut self, command: Sexp<'a>, term: Sexp<'a>, is_query: bool) -> Result<()> {
        let mut assertion = Assertion::new(self);
        let claim = if is_query { assertion.query(term)? } else { assertion.claim(term)? };
        let clauses = assertion.clauses(&claim, is_query, command)?;
        let (labels, first) = (assertion.labels, self.clauses.len());
        self.clauses.extend(clauses);
        if is_query {
            self.requests.push(Request::new(first..self.clauses.len(), true));
        }
        for (name, body, value) in labels {
            let function = Function { parameters: Vec::new(), result: value.sort(), body };
            // A label that is taken stays a remark, as it does no harm unless it is used.
            let _ = self.declare(name, Global::Function(function));
        }
        Ok(())
    }

    pub(super) fn sort(&self, sort: Sexp<'a>) -> Result<Type> {
        self.sorts.borrow_mut().read(sort)
    }

    pub(super) fn members(&self, name: &str) -> Vec<Member> {
        self.sorts.borrow().members(name)
    }

    fn sorts(&self, list: Sexp<'a>) -> Result<Vec<Type>> {
        list.list("a list of sorts")?.map(|sort| self.sort(sort)).collect()
    }

    pub(super) fn sorted_names(&self, list: Sexp<'a>) -> Result<Vec<(&'a str, Type)>> {
        let pair = |pair: Sexp<'a>| {
            let [name, sort] = pair.fields("`(NAME SORT)`")?;
            Ok((name.name()?, self.sort(sort)?))
        };
        list.list("a list of `(NAME SORT)`")?.map(pair).collect()
    }

    /// Counts `terms` against the limit on expansion.
    pub(super) fn spend(&self, terms: usize, place: Sexp) -> Result<()> {
        let left = self.allowance.get().checked_sub(terms);
        self.allowance.set(left.ok_or_else(|| place.error(Cause::TooLarge))?);
        Ok(())
    }
}

/// The term of a `rule` or a `query`. A rule's name, or attributes, may follow it.
fn subject(command: Sexp<'_>) -> Result<Sexp<'_>> {
    let mut items = command.items().skip(1);
    let term = items.next().ok_or_else(|| command.error(Cause::Expected("a term in here")))?;
    let is_rule = command.items().next().and_then(Sexp::symbol) == Some("rule");
    match items.next() {
        Some(extra) if extra.kind() == Kind::List || !is_rule && extra.kind() != Kind::Keyword => {
            Err(extra.error(Cause::Expected("one term only")))
        }
        _ => Ok(term),
    }
}
