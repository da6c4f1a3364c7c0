//! The initial states in which a goal holds.
