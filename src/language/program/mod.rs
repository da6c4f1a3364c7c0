//! Terms, clauses and programs: unification, indexing, strata and printing.

mod arith;
mod bindings;
mod clause;
pub(crate) mod ctl;
mod declarations;
mod error;
pub(crate) mod formula;
pub(crate) mod functions;
mod index;
pub(crate) mod listing;
mod meaning;
pub(crate) mod operators;
pub(crate) mod plan;
mod predicates;
pub(crate) mod print;
pub(crate) mod prolog;
mod shape;
pub(crate) mod strata;
mod symbol;
mod term;

pub(crate) use arith::{Arith, Comparison, Valuation};
pub(crate) use bindings::{Bindings, Frame, Fuel};
pub(crate) use clause::{Builtin, Clause, Literal, LiteralKind, Origin};
pub(crate) use declarations::{Assumption, Declarations, Fair, Numbers, Place, Reading, Texts};
pub(crate) use error::{EvalError, Halt};
pub(crate) use predicates::{Predicate, Program};
pub(crate) use shape::Shape;
pub(crate) use symbol::{Functor, Symbol};
pub(crate) use term::Term;
