//! Transformations that make a wide question narrow.
