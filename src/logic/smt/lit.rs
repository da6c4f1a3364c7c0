//! Propositional literals.

/// A propositional variable or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Lit(pub(super) u32);

impl Lit {
    pub(crate) const TRUE: Lit = Lit(0);
    pub(crate) const FALSE: Lit = Lit(1);

    #[inline]
    pub(super) fn positive(var: usize) -> Lit {
        Lit(2 * var as u32)
    }

    #[inline]
    pub(super) fn var(self) -> usize {
        self.index() / 2
    }

    #[inline]
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }

    #[inline]
    pub(super) fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }

    /// This literal if `truth`, and otherwise its negation.
    #[inline]
    pub(crate) fn when(self, truth: bool) -> Lit {
        Lit(self.0 ^ u32::from(!truth))
    }
}

impl std::ops::Not for Lit {
    type Output = Lit;
    #[inline]
    fn not(self) -> Lit {
        self.when(false)
    }
}
