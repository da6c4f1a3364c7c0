//! Horn clauses in SMT-LIB: in and out.
