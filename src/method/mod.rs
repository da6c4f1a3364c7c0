//! The paper's method: unfolding, generalization, specialization, bottom-up evaluation, and the
//! derivation that steps through them. `residual` tidies what specialization leaves.

pub(crate) mod bottomup;
pub(crate) mod derivation;
pub(crate) mod generalize;
pub(crate) mod residual;
pub(crate) mod specialize;
mod unfold;
