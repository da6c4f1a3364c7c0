//! What one step of Phase 1 did.

use super::call::Cut;
use crate::language::rules::{ClauseText, Names};
use crate::method::unfold::Via;

/// One rule application. Definitions are given by their position in the Definition Tree.
#[derive(Clone, Debug)]
pub(crate) enum Event {
    /// The literal `at` of `clause`, a clause of `definition`, was unfolded. Without resolvents
    /// the clause is gone. `is_first` says that `clause` is the definition itself.
    Unfold {
        definition: usize,
        is_first: bool,
        clause: ClauseText,
        at: usize,
        resolvents: Vec<Resolvent>,
        /// The clauses that match too, but fail a few steps later.
        hopeless: usize,
        /// The literal was run to its end.
        is_computed: bool,
    },
    /// `conflict` is a least set of its constraints that has no solution.
    Unsatisfiable {
        clause: ClauseText,
        conflict: Vec<String>,
    },
    Subsumed {
        clause: ClauseText,
        by: ClauseText,
    },
    /// [`super::Specializer::why`] has the details.
    Define {
        definition: usize,
    },
    /// The literals at `places` became a call of `definition`, which was just introduced if `is_new`.
    Fold {
        before: ClauseText,
        after: ClauseText,
        places: Vec<usize>,
        definition: usize,
        is_new: bool,
        cut: Option<Cut>,
    },
}

#[derive(Clone, Debug)]
pub(crate) struct Resolvent {
    pub(crate) via: Via,
    pub(crate) clause: ClauseText,
    /// The literals of `clause` that stand where the unfolded one stood.
    pub(crate) new_literals: std::ops::Range<usize>,
}

/// Asks a step to describe itself. A plain run has none, and builds no text.
pub(crate) struct Recorder<'a> {
    /// `None` to count steps without describing them.
    names: Option<&'a Names>,
    pub(crate) event: Option<Event>,
}

impl<'a> Recorder<'a> {
    pub(crate) fn new(names: Option<&'a Names>) -> Recorder<'a> {
        Recorder { names, event: None }
    }

    pub(super) fn names(&self) -> Option<&'a Names> {
        self.names
    }

    pub(super) fn record(&mut self, describe: impl FnOnce(&Names) -> Event) {
        self.event = self.names.map(describe);
    }
}
