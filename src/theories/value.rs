//! Concrete values of every type.

use super::types::{Case, Type, Types};
use crate::arith::number::Rat;
use crate::base::budget::charge;
use crate::base::stack::deep;
use crate::language::program::Term;
use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::sync::Arc;

/// Each value has one form, so two are the same just if they compare equal.
#[derive(Clone, Debug)]
pub(super) enum Value {
    /// A `Bool` is 0 or 1.
    Number(Rat),
    Array(Arc<Table>),
    Data(Arc<Node>),
}

/// No entry equals the default. With finitely many indices, that is the element at the first.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Table {
    default: Value,
    entries: BTreeMap<Value, Value>,
}

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Node {
    pub(super) case: Case,
    pub(super) fields: Vec<Value>,
}

impl Drop for Node {
    fn drop(&mut self) {
        deep(|| self.fields.clear());
    }
}

impl Ord for Value {
    fn cmp(&self, other: &Value) -> Ordering {
        charge(1);
        match (self, other) {
            (Value::Number(a), Value::Number(b)) => a.cmp(b),
            (Value::Array(a), Value::Array(b)) if !Arc::ptr_eq(a, b) => a.cmp(b),
            (Value::Data(a), Value::Data(b)) if !Arc::ptr_eq(a, b) => deep(|| a.cmp(b)),
            _ => self.rank().cmp(&other.rank()),
        }
    }
}

impl PartialOrd for Value {
    fn partial_cmp(&self, other: &Value) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Value {
    fn eq(&self, other: &Value) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Value {}

impl From<i64> for Value {
    fn from(number: i64) -> Value {
        Value::Number(number.into())
    }
}

impl Value {
    fn rank(&self) -> u8 {
        match self {
            Value::Number(_) => 0,
            Value::Array(_) => 1,
            Value::Data(_) => 2,
        }
    }

    pub(super) fn number(&self) -> Option<&Rat> {
        if let Value::Number(number) = self { Some(number) } else { None }
    }

    pub(super) fn node(&self) -> Option<&Node> {
        if let Value::Data(node) = self { Some(node) } else { None }
    }

    pub(super) fn constant(default: Value) -> Value {
        Value::Array(Arc::new(Table { default, entries: BTreeMap::new() }))
    }

    pub(super) fn construct(case: Case, fields: Vec<Value>) -> Value {
        Value::Data(Arc::new(Node { case, fields }))
    }

    pub(super) fn select(&self, index: &Value) -> Option<Value> {
        let Value::Array(table) = self else { return None };
        Some(table.entries.get(index).unwrap_or(&table.default).clone())
    }

    /// The array with these elements changed. `None` where indices of that type may be finitely
    /// many, and are not simple to list.
    pub(super) fn stored(
        &self,
        changes: impl IntoIterator<Item = (Value, Value)>,
        (types, index): (&Types, Type),
    ) -> Option<Value> {
        let Value::Array(table) = self else { return None };
        let (mut default, mut entries) = (table.default.clone(), table.entries.clone());
        charge(4 * entries.len() as u64);
        entries.extend(changes);
        if !types.is_infinite(index) {
            let all = Value::all(types, index)?;
            let first = entries.get(all.first()?).unwrap_or(&default).clone();
            all.into_iter().for_each(|index| _ = entries.entry(index).or_insert(default.clone()));
            default = first;
        }
        entries.retain(|_, element| *element != default);
        Some(Value::Array(Arc::new(Table { default, entries })))
    }

    /// The values of `Bool` or of an enumeration.
    fn all(types: &Types, kind: Type) -> Option<Vec<Value>> {
        let plain =
            |case| (types.fields(case).count() == 0).then(|| Value::construct(case, vec![]));
        match kind {
            Type::Bool => Some(vec![0.into(), 1.into()]),
            _ => types.cases(kind).map(plain).collect(),
        }
    }

    /// Zero, or what is nearest to that.
    pub(super) fn simplest(types: &Types, kind: Type) -> Value {
        Value::sample(types, kind, 0)
    }

    /// A value that is most often another for another number.
    pub(super) fn sample(types: &Types, kind: Type, number: usize) -> Value {
        let Type::Data(at) = kind else {
            return match types.parts(kind) {
                Some([_, element]) => Value::constant(Value::sample(types, element, number)),
                None => Value::from(if kind == Type::Bool { number % 2 } else { number } as i64),
            };
        };
        let data = &types.data[at as usize];
        let infinite = |case| Some((case, types.fields(case).find(|f| types.is_infinite(f.1))?.0));
        let place = types.cases(kind).find_map(infinite).filter(|_| number > 0);
        let tag = (data.base + number as u32) % data.constructors.len() as u32;
        let case = place.map_or(Case { data: at, tag }, |place| place.0);
        let fields = types.fields(case).map(|(at, kind)| {
            let rest = number.saturating_sub(usize::from(data.is_recursive));
            deep(|| Value::sample(types, kind, if place == Some((case, at)) { rest } else { 0 }))
        });
        Value::construct(case, fields.collect())
    }

    pub(super) fn is_of(&self, types: &Types, kind: Type) -> bool {
        charge(1);
        match (self, kind) {
            (Value::Number(_), Type::Real) => true,
            (Value::Number(number), Type::Int) => number.is_integer(),
            (Value::Number(number), Type::Bool) => number.is_zero() || *number == Rat::ONE,
            (Value::Array(table), _) if let Some([index, element]) = types.parts(kind) => {
                let fits =
                    |(i, e): (&Value, &Value)| i.is_of(types, index) && e.is_of(types, element);
                table.default.is_of(types, element) && table.entries.iter().all(fits)
            }
            (Value::Data(node), Type::Data(data)) if node.case.data == data => {
                let mut fields = node.fields.iter().zip(types.fields(node.case));
                node.fields.len() == types.fields(node.case).count()
                    && fields.all(|(field, (_, kind))| deep(|| field.is_of(types, kind)))
            }
            _ => false,
        }
    }

    /// To show it: an array is `array(Default, [Index = Element, ...])`. What is past the `room`
    /// that is left becomes `...`.
    pub(super) fn term(&self, types: &Types, room: &mut usize) -> Term {
        let Some(left) = room.checked_sub(1) else { return Term::atom("...") };
        *room = left;
        let mut term = |value: &Value| value.term(types, room);
        match self {
            Value::Number(number) => Term::Number(number.clone()),
            Value::Array(table) => {
                let default = term(&table.default);
                let entries = table.entries.iter().take(left / 2 + 1);
                let entries: Vec<Term> =
                    entries.map(|(i, e)| Term::call("=", [term(i), term(e)])).collect();
                Term::call("array", [default, Term::list(entries.into_iter(), Term::nil())])
            }
            Value::Data(node) => {
                let fields: Vec<Term> = node.fields.iter().map(term).collect();
                Term::call(&types.constructor(node.case).name, fields)
            }
        }
    }
}
