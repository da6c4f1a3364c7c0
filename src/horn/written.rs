//! Clauses of a generated program, while their text is still being written.

use crate::arith::linear::{Constraint, Relation, Var};
use crate::arith::number::Rat;
use crate::base::budget::charge;
use crate::base::source::{Source, Span};
use crate::language::program::{
    Arith, Clause, Comparison, Literal, LiteralKind, Origin, Symbol, Term, print,
};
use rustc_hash::FxHashMap;
use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

/// A predicate, and its arguments among the variables of the Horn clause.
#[derive(Clone)]
pub(super) struct Call(pub(super) Symbol, pub(super) Vec<Var>);

pub(super) enum Step {
    Call(Call),
    Test(Constraint, bool),
}

/// A clause whose text is not yet a [`Source`] that spans can point into.
pub(super) struct Written {
    pub(super) head: Call,
    pub(super) body: Vec<(Step, Range<usize>)>,
    /// Those of the Horn clause's variables.
    pub(super) names: Rc<[String]>,
    pub(super) origin: Origin,
    pub(super) range: Range<usize>,
}

impl Call {
    fn term(&self, mut rename: impl FnMut(Var) -> Var) -> Term {
        Term::apply(self.0, self.1.iter().map(|var| Term::Var(rename(*var))).collect())
    }

    pub(super) fn text(&self, names: &[String]) -> String {
        print::term(&self.term(|var| var), &|var| names[var as usize].clone())
    }
}

impl Written {
    pub(super) fn finish(self, source: &Arc<Source>) -> Arc<Clause> {
        let mut names = Vec::new();
        let mut numbers: FxHashMap<Var, Var> = FxHashMap::default();
        let mut rename = |var: Var| {
            charge(4);
            *numbers.entry(var).or_insert_with(|| {
                names.push(Some(Symbol::new(&self.names[var as usize])));
                names.len() as Var - 1
            })
        };
        let head = self.head.term(&mut rename);
        let literal = |(step, range)| {
            let kind = match step {
                Step::Call(call) => LiteralKind::Call(call.term(&mut rename)),
                Step::Test(atom, truth) => comparison(&atom, truth, &mut rename),
            };
            Literal { kind, span: Span::new(source, range) }
        };
        let body = self.body.into_iter().map(literal).collect();
        let span = Span::new(source, self.range);
        Arc::new(Clause { head, body, names, origin: self.origin, span })
    }
}

fn comparison(atom: &Constraint, truth: bool, mut rename: impl FnMut(Var) -> Var) -> LiteralKind {
    let summand =
        |(var, factor): &(Var, _)| (Rat::from(factor), Arith::Leaf(Term::Var(rename(*var))));
    let left = Arith::Sum(atom.terms().iter().map(summand).collect());
    let comparison = match atom.relation() {
        Relation::Eq if truth => Comparison::Eq,
        Relation::Eq => Comparison::Ne,
        Relation::Le => Comparison::Le,
        Relation::Lt => Comparison::Lt,
    };
    let right = Arith::Leaf(Term::Number(-Rat::from(atom.form().constant())));
    LiteralKind::Compare(left, comparison, right)
}
