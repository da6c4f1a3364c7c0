//! A CLP(Q) language that proves CTL properties of infinite-state systems by specialization.
//!
#![doc = include_str!("../docs/embedding.md")]
#![cfg_attr(
    not(feature = "terminal"),
    expect(dead_code, unused_imports, reason = "only the terminal reads what explanations need")
)]

mod bottomup;
mod budget;
mod check;
mod derivation;
mod diagnostic;
mod enumeration;
mod evidence;
mod generalize;
mod horn;
mod invariant;
mod kripke;
mod linear;
mod lint;
mod nets;
mod number;
mod pdr;
mod program;
mod query;
mod rules;
mod samples;
mod session;
mod smt;
mod smtlib;
mod source;
mod specialize;
mod stack;
mod syntax;
mod temporal;

#[cfg(feature = "terminal")]
mod explain;
#[cfg(feature = "terminal")]
mod markup;
#[cfg(feature = "terminal")]
mod render;
#[cfg(feature = "terminal")]
mod terminal;

pub use budget::{Interrupt, Stop};
pub use check::Verdict;
pub use derivation::{Phase, Progress};
pub use diagnostic::{Diagnostic, Severity};
pub use generalize::{Firing, Operator, Strategy};
pub use session::{
    Answer, Answers, Clause, Constraint, Definition, Derivation, Error, Literal, Number, Relation,
    Report, Session, Settings, Step, Term, Trace,
};
pub use source::Span;

#[cfg(feature = "terminal")]
#[doc(hidden)]
pub use terminal::main as terminal_main;
