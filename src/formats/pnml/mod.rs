//! Petri nets in PNML.
