//! Recursion on input of any depth, on any thread.

use std::cell::Cell;

/// Levels between two looks at the stack. Shallow input, the usual case, never looks.
const STRIDE: usize = 32;
const RED_ZONE: usize = 256 << 10;
const SEGMENT: usize = 4 << 20;

thread_local! {
    static DEPTH: Cell<usize> = const { Cell::new(0) };
}

/// Runs one level of a recursion, on a new stack segment if the current one is nearly full.
#[inline]
pub(crate) fn deep<T>(level: impl FnOnce() -> T) -> T {
    let depth = DEPTH.get() + 1;
    DEPTH.set(depth);
    let result = if depth.is_multiple_of(STRIDE) {
        stacker::maybe_grow(RED_ZONE, SEGMENT, level)
    } else {
        level()
    };
    DEPTH.set(depth - 1);
    result
}
