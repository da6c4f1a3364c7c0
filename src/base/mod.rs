//! What every other part needs: limits, places in texts, errors, and the parts of the pipeline.

pub(crate) mod budget;
pub(crate) mod diagnostic;
pub(crate) mod source;
pub(crate) mod stack;
