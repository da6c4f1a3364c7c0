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
#[derive(Clone, Copy)]
pub(super) struct Tutorial {
    /// What the user is asked to run.
    pub(super) command: &'static str,
    /// The text after that command, which begins within its transcript.
    pub(super) rest: &'static str,
}
