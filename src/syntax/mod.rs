//! Text to program, with spans.
