//! Phase 1 against runs of the original program.
