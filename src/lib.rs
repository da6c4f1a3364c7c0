//! A CLP(Q) language that proves CTL properties of infinite-state systems by specialization.
//!
#![doc = include_str!("../docs/embedding.md")]
#![cfg_attr(
    not(feature = "terminal"),
    expect(dead_code, unused_imports, reason = "only the terminal reads what explanations need")
)]

mod arith;
mod base;
mod check;
mod engines;
mod formats;
mod horn;
mod language;
mod logic;
mod method;
mod pipeline;
mod session;
mod temporal;
mod theories;
#[cfg(feature = "terminal")]
mod ui;

pub use base::budget::{Interrupt, Stop};
pub use base::diagnostic::{Diagnostic, Severity};
pub use base::source::Span;
pub use check::{Verdict, Way};
pub use method::derivation::{Phase, Progress};
pub use method::generalize::{Firing, Operator, Strategy};
pub use session::{
    Answer, Answers, Clause, Constraint, Definition, Derivation, Error, InitialStates, Literal,
    Number, Relation, Report, Session, Settings, Step, Term, Trace,
};

#[cfg(feature = "terminal")]
#[doc(hidden)]
pub use ui::terminal::main as terminal_main;
