//! The answers of a solver of Horn clauses.
