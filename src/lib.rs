//! A CLP(Q) language that proves CTL properties of infinite-state systems by specialization.

mod budget;
mod diagnostic;
mod horn;
mod invariant;
mod linear;
mod lint;
mod nets;
mod number;
mod pdr;
mod program;
mod query;
mod samples;
mod smt;
mod smtlib;
mod source;
mod stack;
mod syntax;
