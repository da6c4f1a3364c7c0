//! Terms, clauses and programs: unification, indexing, strata and printing.

mod arith;
mod bindings;
mod clause;
pub(crate) mod ctl;
mod error;
mod index;
pub(crate) mod operators;
mod predicates;
pub(crate) mod print;
mod shape;
pub(crate) mod strata;
mod symbol;
mod term;

pub(crate) use arith::{Arith, Comparison, Valuation};
pub(crate) use bindings::{Bindings, Frame, Mark};
pub(crate) use clause::{Builtin, Clause, Literal, LiteralKind, Origin};
pub(crate) use error::{EvalError, Halt};
pub(crate) use predicates::{Numbers, Program};
pub(crate) use shape::Shape;
pub(crate) use symbol::{Functor, Symbol};
pub(crate) use term::Term;
