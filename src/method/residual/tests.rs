//! Residual programs against their originals.
