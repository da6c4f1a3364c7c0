//! What a program says besides its clauses.

use super::{Functor, Symbol, Term};
use crate::arith::linear::Domain;
use crate::base::source::{Source, Span};
use std::sync::Arc;

/// What the numeric variables of a program range over.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Numbers {
    #[default]
    Rationals,
    Integers,
    /// Some are integers, but the clauses do not say which. What cannot be derived over Q is
    /// false; what can may still be.
    Mixed,
}

impl Numbers {
    pub(crate) fn domain(self) -> Domain {
        if self == Numbers::Integers { Domain::Integer } else { Domain::Rational }
    }
}

/// What an endless path must do to be fair. An action is a predicate on two states.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Fair<F = Term> {
    /// `fair/1`: the formula is true infinitely often.
    Often(F),
    /// `weakly_fair/1`: the action is taken, or disabled, infinitely often.
    Weakly(Symbol),
    /// `strongly_fair/1`: the action is taken infinitely often, or enabled only finitely often.
    Strongly(Symbol),
}

#[derive(Clone, Debug)]
pub(crate) struct Assumption {
    pub(crate) kind: Fair,
    /// Of the directive.
    pub(crate) span: Span,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Declarations {
    pub(crate) numbers: Numbers,
    pub(crate) fairness: Vec<Assumption>,
    /// The names of [`super::ctl::YIELDING`] to which the program gives a meaning of its own.
    pub(crate) claims: Vec<Functor>,
    pub(crate) texts: Option<Arc<Texts>>,
}

/// What a program was read from. A query can show that `K-V` is a pair and no difference, and
/// the texts are then read again.
#[derive(Debug, Default)]
pub(crate) struct Texts {
    pub(crate) sources: Vec<Arc<Source>>,
    /// For each `include` in turn, what it brought in.
    pub(crate) included: Vec<Option<Arc<Source>>>,
    /// `None` if no operator in them can be read in two ways.
    pub(crate) reading: Option<Reading>,
}

/// How the operators in arguments were read. Each list is sorted.
#[derive(Debug, Default)]
pub(crate) struct Reading {
    /// Those that build a term.
    pub(crate) terms: Vec<Place>,
    /// The variables that may be bound to such a term where they are evaluated.
    pub(crate) expressions: Vec<Place>,
    /// Those that got a warning.
    pub(crate) doubts: Vec<Place>,
}

/// The number of a sentence, and the start and the end of a part of it.
pub(crate) type Place = (usize, u32, u32);

/// The formulas for which a program's own clauses of `sat/2` may hold.
#[derive(Debug, Default)]
pub(crate) struct OwnFormulas {
    pub(crate) patterns: Vec<Term>,
    /// A clause hands its formula to `elem/2`.
    pub(crate) asks_elem: bool,
    /// A clause may take any formula.
    pub(crate) is_open: bool,
}
