//! `kripq solve`.
