//! Horn clauses over other sorts than numbers.
