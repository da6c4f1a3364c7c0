//! Top-down resolution.
