//! Everything that a person sees: text, pictures and the terminal.

mod explain;
mod markup;
mod render;
pub(crate) mod terminal;
