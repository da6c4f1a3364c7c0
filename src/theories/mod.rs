//! Horn clauses over records, arrays and products.
