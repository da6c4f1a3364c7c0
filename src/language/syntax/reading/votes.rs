//! What the uses of an operator say for each of its readings.

use super::classes::{Class, Form, holds};
use super::flow::Flow;
use super::sites::marks;
use crate::language::program::Functor;

/// How strongly one use of an operator asks to be a term.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Vote {
    #[default]
    None,
    /// Arithmetic is possible, but unlikely.
    Guess,
    /// Arithmetic would be senseless here.
    Wanted,
    /// It must match a term.
    Sure,
}

/// What all the uses of the operators of one choice show.
#[derive(Clone, Copy, Default)]
pub(super) struct Evidence {
    pub(super) vote: Vote,
    /// It stands among numbers somewhere.
    pub(super) is_numeric: bool,
    /// And there its operands are never terms.
    pub(super) is_arithmetic: bool,
    pub(super) is_used: bool,
    /// If it is arithmetic, a pair may have been meant.
    pub(super) is_suspect: bool,
    pub(super) is_out_of_place: bool,
    pub(super) is_loose: bool,
}

impl Evidence {
    pub(super) fn asks_for_term(self) -> bool {
        match self.vote {
            Vote::None => false,
            Vote::Guess => !self.is_numeric,
            Vote::Wanted => !self.is_arithmetic,
            Vote::Sure => true,
        }
    }
}

/// One form with an operator, in one class.
pub(super) struct Use {
    holds: u16,
    marks: u16,
    pub(super) operands: [u16; 2],
    is_pair: bool,
    is_fraction: bool,
    pub(super) is_recursive: bool,
    is_typed: bool,
}

impl Use {
    pub(super) fn of(flow: &Flow, (class, functor, form): (Class, Functor, Form)) -> Use {
        let (classes, operands) = (&flow.sites.classes, [form.args, form.args + functor.arity - 1]);
        Use {
            holds: classes.holds(class),
            marks: form.marks,
            operands: operands.map(|operand| classes.holds(operand)),
            is_pair: matches!(functor.key(), ("-" | "/", 2)),
            is_fraction: functor.symbol.name() == "/" && form.marks & marks::PATTERN == 0,
            is_recursive: operands.iter().any(|operand| classes.are_same(*operand, class)),
            is_typed: form.args >= flow.typed,
        }
    }

    pub(super) fn is(&self, marks: u16) -> bool {
        self.marks & marks == marks
    }

    pub(super) fn has(&self, holds: u16) -> bool {
        self.holds & holds != 0
    }

    pub(super) fn has_operand(&self, holds: u16) -> bool {
        self.operands.iter().any(|operand| operand & holds != 0)
    }

    pub(super) fn is_arithmetic(&self) -> bool {
        self.has(holds::NUMERIC) && !self.has_operand(holds::TERM) && !self.is(marks::BUILT)
    }

    pub(super) fn vote(&self, has_closures: bool) -> Vote {
        // As in `eval(A + B, V) :- eval(A, X), ...`.
        let descends = self.is(marks::SELECTS | marks::PATTERN) && self.is_recursive;
        let is_never_number =
            |holds: &u16| holds & (holds::TERM | holds::NUMERIC | holds::VALUE) == holds::TERM;
        let is_pattern = self.is_pair && self.is(marks::PATTERN | marks::ARGUMENT);
        if self.is(marks::BUILT)
            || self.has(holds::OPENED)
            || descends && (self.is(marks::GROUND) || self.has(holds::TESTED | holds::TERM))
            || self.is(marks::SELECTS) && self.has(holds::OPERATION)
            || self.has(holds::TREE) && !self.is_fraction
        {
            Vote::Sure
        } else if self.operands.iter().any(is_never_number) {
            Vote::Wanted
        } else if self.has(holds::NUMERIC) {
            Vote::None
        } else if self.is(marks::BLANK)
            || is_pattern && has_closures && !self.has_operand(holds::NUMERIC)
            || self.has(holds::UNSEEN) && self.is(marks::PATTERN | marks::INTRODUCES)
            || self.has(holds::TERM)
                && self.is(marks::PATTERN | marks::INTRODUCES)
                && !self.has_operand(holds::NUMERIC)
        {
            Vote::Wanted
        } else if is_pattern && (self.is(marks::KEYED) || self.has_operand(holds::TERM)) {
            Vote::Guess
        } else {
            Vote::None
        }
    }

    /// Whether it meets both numbers and terms, while nothing says that its variables are numbers; or
    /// meets what cannot be followed.
    pub(super) fn is_loose(&self) -> bool {
        self.is(marks::PATTERN)
            && self.has(holds::NUMERIC)
            && self.has(holds::TERM)
            && !self.has_operand(holds::NUMERIC)
            || self.is(marks::PATTERN) && self.has(holds::UNSEEN)
    }

    /// Whether it is written as if it took a pair apart. In a model it must also have an operand
    /// that nothing shows to be a number.
    pub(super) fn takes_apart(&self, is_model: bool) -> bool {
        let is_unknown = self.operands.iter().any(|holds| holds & holds::NUMERIC == 0);
        let is_new = self.is(marks::INTRODUCES) && (is_unknown || !is_model);
        self.is_pair && self.is(marks::PATTERN) && (is_new || self.has_operand(holds::TESTED))
    }

    pub(super) fn is_suspect(&self) -> bool {
        let is_given = self.has_operand(holds::NUMERIC) || self.is_typed;
        self.has_operand(holds::TERM)
            || self.is(marks::PATTERN | marks::GROUND)
            || self.is(marks::GROUND | marks::ARGUMENT) && !self.is_fraction
            || self.is(marks::PATTERN | marks::ARGUMENT) && self.is_pair && is_given
    }

    /// Whether a pair may have been meant even though it stands among numbers. Those of a model
    /// are its counters.
    pub(super) fn is_out_of_place(&self, is_model: bool) -> bool {
        let is_written_as_pair = self.is_pair
            && self.is(marks::ARGUMENT)
            && (self.is(marks::PATTERN) || self.is(marks::GROUND) && !self.is_fraction);
        let is_computed = is_model
            || self.has_operand(holds::USED)
            || !self.is(marks::PATTERN) && self.has(holds::USED);
        is_written_as_pair
            && self.has(holds::NUMERIC)
            && (self.has(holds::TERM | holds::TESTED) || !is_computed)
    }
}
