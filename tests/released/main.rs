//! What was written against release 0.1.0, or stored with it, keeps working.
//!
//! Nothing in `stored/`, `promised.txt` or `program.rs` may change. A release adds its own.

#[cfg(all(feature = "terminal", unix))]
mod commands;
mod program;
