//! Terms, numbers and constraints, as an embedding program reads them.

use crate::arith::linear::{self, Var};
use crate::arith::number::Rat;
use crate::language::program::{self, print};
use std::fmt;
use std::sync::Arc;

/// Gives each variable its name.
pub(super) type Namer = Arc<dyn Fn(Var) -> String + Send + Sync>;

/// An exact rational number of any size. It prints as `7` or `-1/3`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Number(Rat);

impl Number {
    /// The value, if it is an integer that fits.
    pub fn to_i64(&self) -> Option<i64> {
        self.to_fraction().filter(|(_, denominator)| *denominator == 1).map(|(whole, _)| whole)
    }

    /// The numerator and the positive denominator in lowest terms, if both fit.
    pub fn to_fraction(&self) -> Option<(i64, i64)> {
        Some((self.0.numerator().to_i64()?, self.0.denominator().to_i64()?))
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// A variable, a number, an atom or a compound term. It prints as it would be typed.
#[derive(Clone)]
pub struct Term {
    term: program::Term,
    namer: Namer,
}

impl Term {
    pub(super) fn new(term: program::Term, namer: &Namer) -> Term {
        Term { term, namer: namer.clone() }
    }

    pub(super) fn ground(term: program::Term) -> Term {
        Term { term, namer: Arc::new(|_| "_".into()) }
    }

    /// The name of an atom or of a compound term. That of a list cell is `[|]`.
    pub fn name(&self) -> Option<&str> {
        self.term.functor().map(|functor| functor.symbol.name())
    }

    /// The arguments of a compound term. Any other term has none.
    pub fn args(&self) -> Vec<Term> {
        self.term.args().iter().map(|arg| Term::new(arg.clone(), &self.namer)).collect()
    }

    /// The value of a number.
    pub fn number(&self) -> Option<Number> {
        if let program::Term::Number(value) = &self.term {
            Some(Number(value.clone()))
        } else {
            None
        }
    }

    /// The name of a variable.
    pub fn variable(&self) -> Option<String> {
        self.term.as_var().map(&*self.namer)
    }
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&print::term(&self.term, &*self.namer))
    }
}

impl fmt::Debug for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// How the sum of a [`Constraint`] compares with zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Relation {
    /// `=`
    Equal,
    /// `=\=`
    NotEqual,
    /// `<`
    Less,
    /// `=<`
    LessOrEqual,
}

/// A linear constraint: the sum of the `terms` and the `constant` is in `relation` to zero.
/// It prints as a person writes it, such as `Y = X + 1`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Constraint {
    /// Each variable with its coefficient.
    pub terms: Vec<(String, Number)>,
    /// The summand without a variable.
    pub constant: Number,
    /// How the sum compares with zero.
    pub relation: Relation,
    text: String,
}

impl Constraint {
    pub(super) fn new(constraint: &linear::Constraint, namer: &Namer) -> Constraint {
        let terms = constraint.terms().iter();
        Constraint {
            terms: terms.map(|(var, factor)| (namer(*var), Number(factor.into()))).collect(),
            constant: Number(constraint.form().constant().into()),
            relation: match constraint.relation() {
                linear::Relation::Eq => Relation::Equal,
                linear::Relation::Lt => Relation::Less,
                linear::Relation::Le => Relation::LessOrEqual,
            },
            text: print::constraint(constraint, &**namer),
        }
    }

    pub(super) fn all(polyhedron: &linear::Polyhedron, namer: &Namer) -> Vec<Constraint> {
        polyhedron.constraints().map(|constraint| Constraint::new(constraint, namer)).collect()
    }

    /// The negation of an equation.
    pub(super) fn denied(equation: &linear::Constraint, namer: &Namer) -> Constraint {
        let equation = Constraint::new(equation, namer);
        let text = equation.text.replace(" = ", " =\\= ");
        Constraint { relation: Relation::NotEqual, text, ..equation }
    }
}

impl fmt::Display for Constraint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}
