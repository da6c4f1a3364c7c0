//! The real binary, as a user and as a script would run it.
#![cfg(all(feature = "terminal", unix))]

mod cases;
mod cli;
mod docs;
mod files;
mod fuzz;
mod prolog;
mod pty;
mod repl;
mod support;
mod ways;
