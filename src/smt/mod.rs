//! Satisfiability of formulas over linear arithmetic, and the checks of Horn answers that rest on it.
