//! Safety of counter systems: backward facts as boxes, and forward search.
