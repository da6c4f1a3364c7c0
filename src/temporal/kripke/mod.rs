//! Models and formulas in the form that the ways with no interpreter take.

mod control;
mod ctl;
mod deadlock;
mod graph;
mod states;
mod unfold;

pub(crate) use ctl::{Assumption, Ctl, Id, Op};
pub(crate) use deadlock::reachable_deadlock;
pub(crate) use graph::{Kripke, require_usual_operators};
pub(crate) use states::{StateSet, States};
