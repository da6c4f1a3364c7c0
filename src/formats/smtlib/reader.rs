//! What a script has declared and asserted so far.

use super::draft::{Draft, Request};
use super::sexp::Sexp;
use super::sorts::Sorts;
use crate::theories::{Predicate, Type};
use rustc_hash::FxHashMap;
use std::cell::{Cell, RefCell};

/// What a declared name stands for.
pub(super) enum Global<'a> {
    Predicate(usize),
    /// From `declare-var`: it is quantified anew in each rule.
    Variable(Type),
    Function(Function<'a>),
    Refused,
}

/// A `define-fun`. Its body is checked where it is expanded.
pub(super) struct Function<'a> {
    pub(super) parameters: Vec<(&'a str, Type)>,
    pub(super) result: Type,
    pub(super) body: Sexp<'a>,
}

#[derive(Default)]
pub(super) struct Reader<'a> {
    pub(super) predicates: Vec<Predicate>,
    pub(super) clauses: Vec<Draft<'a>>,
    pub(super) requests: Vec<Request>,
    /// Each with its rank in the order of declaration.
    pub(super) globals: FxHashMap<&'a str, (usize, Global<'a>)>,
    /// A term may bring a new array sort, or a new instance of a data type.
    pub(super) sorts: RefCell<Sorts<'a>>,
    /// The terms that may still be built.
    pub(super) allowance: Cell<usize>,
}
