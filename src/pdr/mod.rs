//! Safety by satisfiability: property-directed reachability and bounded search.
