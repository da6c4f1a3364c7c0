//! Safety by invariants: polyhedral analysis and acceleration.
