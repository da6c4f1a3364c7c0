//! What every other part needs: limits, turns, places in texts, and errors.

pub(crate) mod activity;
pub(crate) mod budget;
pub(crate) mod diagnostic;
pub(crate) mod memory;
pub(crate) mod source;
pub(crate) mod stack;
pub(crate) mod turns;
