//! `kripq when`.
