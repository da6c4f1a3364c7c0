//! The models built into the binary.
