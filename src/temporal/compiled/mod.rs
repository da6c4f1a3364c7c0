//! A model compiled to tests and updates on packed states.
