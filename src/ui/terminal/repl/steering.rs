//! `:choose`, `:define`, `:unfold`, `:fold` and `:hint`.
