//! What stays open from one command to the next.

use crate::language::program::Functor;
use crate::language::rules::Rules;
use crate::method::bottomup::BottomUp;
use crate::session::{Answer, Answers, Derivation};

/// The derivation that commands look at and go on with.
pub(super) struct Open {
    pub(super) derivation: Derivation,
    pub(super) mover: Mover,
}

/// What last moved a derivation.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mover {
    Steps,
    Run,
    /// A way of the automatic mode other than the paper's.
    OtherWay,
}

/// An evaluation without specialization.
pub(super) struct Plain {
    pub(super) goals: Vec<Functor>,
    pub(super) rules: Rules,
    pub(super) model: BottomUp,
}

/// A query that may have more answers.
pub(super) struct OpenQuery {
    pub(super) text: String,
    pub(super) answers: Answers,
    /// An answer that was found and not yet shown.
    pub(super) ahead: Option<Answer>,
}

/// A place in the tutorial.
pub(super) struct Tutorial {
    pub(super) page: usize,
    /// Whether commands of the student's own have changed what the lesson works on.
    pub(super) has_strayed: bool,
    /// The pages of the open derivation, each with the steps that had been taken before it.
    pub(super) steps: Vec<(usize, usize)>,
}
