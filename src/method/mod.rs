//! The paper's method: specialization, generalization, bottom-up evaluation, and the derivation
//! that steps through them.

pub(crate) mod bottomup;
pub(crate) mod derivation;
pub(crate) mod generalize;
pub(crate) mod specialize;
