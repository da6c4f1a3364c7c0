//! Sorts and their declarations. A data type with parameters gets an instance for each list of
//! sorts that it is used with.

use super::error::{Cause, Error, Result};
use super::limits::MAX_SORT_NESTING;
use super::names::{check_arity, identifier, unknown};
use super::sexp::{Kind, Sexp};
use super::symbols::quoted;
use crate::theories::{Case, Constructor, DataType, Flaw, Function, MAX_WIDTH, Type, Types};
use rustc_hash::FxHashMap;
use std::rc::Rc;

const BUILT_IN: [&str; 4] = ["Int", "Real", "Bool", "Array"];

/// A function that a data type brings.
#[derive(Clone, Copy)]
pub(super) enum Member {
    Call(Function),
    Tester(Case),
}

enum Body<'a> {
    Alias(Sexp<'a>),
    Constructors(Vec<Sexp<'a>>),
    Refused,
}

struct Declaration<'a> {
    parameters: Vec<&'a str>,
    body: Body<'a>,
}

/// The sort that each parameter stands for.
type Arguments<'a, 'b> = &'b [(&'a str, Type)];

#[derive(Default)]
pub(super) struct Sorts<'a> {
    pub(super) types: Types,
    declarations: FxHashMap<&'a str, Rc<Declaration<'a>>>,
    instances: FxHashMap<(&'a str, Vec<Type>), Type>,
    /// By their text, since files spell out the same few thousands of times.
    known: FxHashMap<&'a str, Type>,
    members: FxHashMap<&'a str, Vec<Member>>,
    /// How many of the data types are whole.
    closed: usize,
    depth: usize,
}

impl Member {
    /// The sorts of its arguments and of its value.
    pub(super) fn signature(&self, types: &Types) -> (Vec<Type>, Type) {
        match *self {
            Member::Call(Function::Construct(case)) => {
                (types.fields(case).map(|field| field.1).collect(), Type::Data(case.data))
            }
            Member::Call(Function::Field(case, at)) => {
                (vec![Type::Data(case.data)], types.constructor(case).fields[at as usize].1)
            }
            Member::Tester(case) => (vec![Type::Data(case.data)], Type::Bool),
            Member::Call(_) => (Vec::new(), Type::Bool),
        }
    }
}

impl<'a> Sorts<'a> {
    /// After an error within a data type, nothing more can be read.
    pub(super) fn is_broken(&self) -> bool {
        self.closed < self.types.data.len()
    }

    /// Z3 calls the tester of `cons` also `is-cons`.
    pub(super) fn members(&self, name: &str) -> Vec<Member> {
        let tester = |member: &Member| match member {
            Member::Call(Function::Construct(case)) => Some(Member::Tester(*case)),
            _ => None,
        };
        let tested = name.strip_prefix("is-").and_then(|name| self.members.get(name));
        let own = self.members.get(name).into_iter().flatten().copied();
        own.chain(tested.into_iter().flatten().filter_map(tester)).collect()
    }

    pub(super) fn member_names(&self) -> impl Iterator<Item = &'a str> {
        self.members.keys().copied()
    }

    pub(super) fn refuse(&mut self, name: &'a str) {
        let refused = Declaration { parameters: Vec::new(), body: Body::Refused };
        self.declarations.entry(name).or_insert(Rc::new(refused));
    }

    pub(super) fn read(&mut self, sort: Sexp<'a>) -> Result<Type> {
        match sort.text() {
            "Int" => Ok(Type::Int),
            "Bool" => Ok(Type::Bool),
            "Real" => Ok(Type::Real),
            text if let Some(known) = self.known.get(text) => Ok(*known),
            text => {
                let found = self.resolve(sort, &[])?;
                self.close(sort)?;
                self.known.insert(text, found);
                Ok(found)
            }
        }
    }

    fn close(&mut self, place: Sexp) -> Result<()> {
        self.types.close(self.closed).map_err(|flaw| self.flaw(flaw, place))?;
        self.closed = self.types.data.len();
        Ok(())
    }

    fn flaw(&self, flaw: Flaw, place: Sexp) -> Box<Error> {
        place.error(match flaw {
            Flaw::Empty(data) => Cause::Empty(self.types.name(Type::Data(data))),
            Flaw::TooWide => Cause::TooWide,
        })
    }

    fn resolve(&mut self, sort: Sexp<'a>, arguments: Arguments<'a, '_>) -> Result<Type> {
        if self.depth == MAX_SORT_NESTING {
            return Err(sort.error(Cause::TooWide));
        }
        self.depth += 1;
        let found = self.applied(sort, arguments);
        self.depth -= 1;
        found
    }

    fn applied(&mut self, sort: Sexp<'a>, arguments: Arguments<'a, '_>) -> Result<Type> {
        let word = identifier(sort);
        let name = word.symbol().ok_or_else(|| word.error(Cause::Expected("a sort")))?;
        if let Some((_, argument)) = arguments.iter().find(|(own, _)| sort.symbol() == Some(own)) {
            return Ok(*argument);
        }
        let declaration = self.declarations.get(name).cloned();
        let arity = match (name, declaration.as_deref()) {
            ("Array", _) => 2,
            ("Int" | "Real" | "Bool", _) => 0,
            (_, Some(Declaration { body: Body::Refused, .. })) => {
                return Err(sort.error(Cause::Consequence));
            }
            (_, Some(declaration)) => declaration.parameters.len(),
            _ => {
                return Err(unknown(
                    "sort",
                    word,
                    self.declarations.keys().copied().chain(BUILT_IN),
                ));
            }
        };
        let parts = sort.items().skip(1).map(|part| self.resolve(part, arguments));
        let mut parts: Vec<Type> = parts.collect::<Result<_>>()?;
        if sort.kind() != Kind::List && arguments.len() == arity && name != "Array" {
            // In Z3's older form, a type within its own declaration goes without its parameters.
            parts.extend(arguments.iter().map(|argument| argument.1));
        }
        check_arity(word, parts.len(), arity..=arity)?;
        match (name, declaration) {
            ("Int", _) => Ok(Type::Int),
            ("Real", _) => Ok(Type::Real),
            ("Bool", _) => Ok(Type::Bool),
            (_, Some(declaration)) if name != "Array" => {
                self.instance(name, &declaration, parts, sort)
            }
            _ => self.types.array(parts[0], parts[1]).map_err(|flaw| self.flaw(flaw, sort)),
        }
    }

    fn instance(
        &mut self,
        name: &'a str,
        Declaration { parameters, body }: &Declaration<'a>,
        parts: Vec<Type>,
        place: Sexp,
    ) -> Result<Type> {
        let arguments: Vec<_> = parameters.iter().copied().zip(parts.iter().copied()).collect();
        let key = (name, parts);
        let constructors = match body {
            _ if let Some(known) = self.instances.get(&key) => return Ok(*known),
            Body::Alias(sort) => {
                let found = self.resolve(*sort, &arguments)?;
                return Ok(*self.instances.entry(key).or_insert(found));
            }
            Body::Constructors(constructors) => constructors,
            Body::Refused => return Err(place.error(Cause::Consequence)),
        };
        let names = key.1.iter().map(|part| format!(" {}", self.types.name(*part)));
        let text = match names.collect::<String>() {
            none if none.is_empty() => quoted(name),
            names => format!("({}{names})", quoted(name)),
        };
        let data = self.types.data.len();
        if data == MAX_WIDTH || text.len() > 100 * MAX_WIDTH {
            return Err(place.error(Cause::TooWide));
        }
        self.types.data.push(DataType::new(text, !parameters.is_empty()));
        self.instances.insert(key, Type::Data(data as u32));
        for (tag, constructor) in (0..).zip(constructors) {
            let made =
                self.constructor(Case { data: data as u32, tag }, *constructor, &arguments)?;
            self.types.data[data].constructors.push(made);
        }
        Ok(Type::Data(data as u32))
    }

    fn constructor(
        &mut self,
        case: Case,
        text: Sexp<'a>,
        arguments: Arguments<'a, '_>,
    ) -> Result<Constructor> {
        let name =
            self.member(text.items().next().unwrap_or(text), Function::Construct(case), case)?;
        let field = |(at, field): (u32, Sexp<'a>)| {
            let [name, sort] = field.fields("`(SELECTOR SORT)`")?;
            Ok((
                self.member(name, Function::Field(case, at), case)?,
                self.resolve(sort, arguments)?,
            ))
        };
        let fields = (0..).zip(text.items().skip(1)).map(field).collect::<Result<_>>()?;
        Ok(Constructor { name, fields })
    }

    /// Two data types may share a name, but one may not have it twice.
    fn member(&mut self, name: Sexp<'a>, function: Function, case: Case) -> Result<String> {
        let others = self.members.entry(name.name()?).or_default();
        let is_rival = |member: &Member| match member {
            Member::Call(Function::Construct(own) | Function::Field(own, _)) => {
                own.data == case.data
            }
            _ => false,
        };
        if others.iter().any(is_rival) {
            return Err(name.error(Cause::Redeclared(name.excerpt())));
        }
        others.push(Member::Call(function));
        Ok(name.name()?.into())
    }

    fn add(&mut self, name: Sexp<'a>, parameters: Option<Sexp<'a>>, body: Body<'a>) -> Result<()> {
        let parameters = parameters.map(|list| list.list("a list of parameters")).transpose()?;
        let parameters = parameters.into_iter().flatten().map(Sexp::name).collect::<Result<_>>()?;
        if BUILT_IN.contains(&name.name()?) || self.declarations.contains_key(name.name()?) {
            return Err(name.error(Cause::Redeclared(name.excerpt())));
        }
        self.declarations.insert(name.name()?, Rc::new(Declaration { parameters, body }));
        Ok(())
    }

    pub(super) fn alias(&mut self, command: Sexp<'a>) -> Result<()> {
        let [_, name, parameters, sort] =
            command.fields("`(define-sort NAME (PARAMETERS) SORT)`")?;
        if parameters.items().next().is_none() {
            self.read(sort)?;
        }
        self.types.declarations.push(command.on_one_line());
        self.add(name, Some(parameters), Body::Alias(sort))
    }

    /// `declare-datatype`, and `declare-datatypes` in the standard's form or in Z3's older one.
    pub(super) fn declare(&mut self, command: Sexp<'a>) -> Result<()> {
        const SHAPE: &str = "`(declare-datatypes ((NAME 0) ...) ((CONSTRUCTOR ...) ...))`";
        let [verb, heads, bodies] = command.fields(SHAPE)?;
        let mut names = Vec::new();
        if verb.symbol() == Some("declare-datatype") {
            names.push(self.standard(heads, bodies)?);
        } else if heads.list(SHAPE)?.all(|head| head.kind() != Kind::List) {
            for body in bodies.list(SHAPE)? {
                let name = body.items().next().ok_or_else(|| body.error(Cause::Expected(SHAPE)))?;
                self.add(name, Some(heads), Body::Constructors(body.items().skip(1).collect()))?;
                names.push(name);
            }
        } else if heads.items().count() == bodies.items().count() {
            for (head, body) in heads.items().zip(bodies.items()) {
                names.push(self.standard(head.fields::<2>("`(NAME ARITY)`")?[0], body)?);
            }
        } else {
            return Err(command.error(Cause::Expected(SHAPE)));
        }
        self.types.declarations.push(command.on_one_line());
        names.retain(|name| {
            name.symbol().is_some_and(|n| self.declarations[n].parameters.is_empty())
        });
        names.into_iter().try_for_each(|name| self.read(name).map(drop))
    }

    fn standard(&mut self, name: Sexp<'a>, body: Sexp<'a>) -> Result<Sexp<'a>> {
        let (parameters, constructors) = match body.items().next().and_then(Sexp::symbol) {
            Some("par") => {
                let [_, parameters, constructors] =
                    body.fields("`(par (PARAMETERS) (CONSTRUCTORS))`")?;
                (Some(parameters), constructors)
            }
            _ => (None, body),
        };
        let constructors = constructors.list("a list of constructors")?.collect();
        self.add(name, parameters, Body::Constructors(constructors)).map(|()| name)
    }
}
