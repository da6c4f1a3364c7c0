//! Termination on terms: homeomorphic embedding says when, the most specific generalization how.

use super::statics::Statics;
use crate::arith::linear::Var;
use crate::arith::number::Rat;
use crate::base::budget::charge;
use crate::base::stack::deep;
use crate::language::program::{Shape, Term};
use rustc_hash::FxHashMap;

/// Whether `large` is `small` with some terms wrapped around its parts, under the same functor.
/// All numbers count as one, and so do all variables.
pub(crate) fn embeds(small: &Shape, large: &Shape) -> bool {
    Embedding::default().couples(small.pattern(), large.pattern())
}

/// The same for atoms of a conjunctive definition. What is static is not taken apart, and a number
/// counts as a variable. Every infinite sequence still has an atom embedded in a later one.
pub(crate) fn grows_into(small: &Term, large: &Term, statics: &Statics) -> bool {
    Embedding { statics: Some(statics), ..Embedding::default() }.couples(small, large)
}

#[derive(Default)]
struct Embedding<'a> {
    /// Answers by the addresses of two argument lists; without them the search is exponential.
    known: FxHashMap<(usize, usize), bool>,
    statics: Option<&'a Statics>,
}

impl Embedding<'_> {
    fn couples(&mut self, small: &Term, large: &Term) -> bool {
        charge(1);
        let Some(functor) = small.functor() else {
            let is_alike = small.as_var().is_some() == large.as_var().is_some();
            return large.functor().is_none() && (is_alike || self.statics.is_some());
        };
        let mut pairs = small.args().iter().zip(large.args()).enumerate();
        large.functor() == Some(functor)
            && small.size() <= large.size()
            && pairs.all(|(at, (a, b))| match self.statics {
                Some(statics) if statics.are_symbols((functor, at), a, b) => a == b,
                _ => self.lies_in(a, b),
            })
    }

    fn lies_in(&mut self, small: &Term, large: &Term) -> bool {
        if small.size() > large.size() {
            return false;
        }
        if small.args().is_empty() {
            return large.subterms().any(|part| self.couples(small, part));
        }
        let key = (small.args().as_ptr().addr(), large.args().as_ptr().addr());
        if let Some(known) = self.known.get(&key) {
            return *known;
        }
        let found = deep(|| {
            self.couples(small, large) || large.args().iter().any(|arg| self.lies_in(small, arg))
        });
        self.known.insert(key, found);
        found
    }
}

/// The most specific shape of which both `ancestor` and `term` are instances, with the
/// arguments that give `term` back.
pub(crate) fn msg(
    ancestor: &Shape,
    term: &Term,
    is_numeric: &impl Fn(Var) -> bool,
) -> (Shape, Vec<Term>) {
    let (mut holes, mut differences) = (Vec::new(), Vec::new());
    let mut hole = |pattern: &Term, term: &Term| {
        let is_number = matches!(term, Term::Number(_)) || term.as_var().is_some_and(is_numeric);
        let is_hole = is_number && matches!(pattern, Term::Number(_));
        holes.extend(is_hole.then(|| term.clone()));
        is_hole.then_some(Term::Number(Rat::ZERO))
    };
    let common = anti_unify(ancestor.pattern(), term, &mut hole, &mut differences);
    holes.extend(differences.into_iter().map(|pair| pair.1));
    (Shape::of(&common, &|_| false).0, holes)
}

/// What two terms have in common, with a variable for each pair of parts that differ.
pub(crate) fn common(a: &Term, b: &Term, differences: &mut Vec<(Term, Term)>) -> Term {
    anti_unify(a, b, &mut |a, b| (a.is_ground() && a == b).then(|| a.clone()), differences)
}

/// `shared` may say at once what two parts have in common.
fn anti_unify(
    a: &Term,
    b: &Term,
    shared: &mut impl FnMut(&Term, &Term) -> Option<Term>,
    differences: &mut Vec<(Term, Term)>,
) -> Term {
    if let Some(term) = shared(a, b) {
        return term;
    }
    if a.functor().is_some() && a.functor() == b.functor() {
        let mut others = b.args().iter();
        return a
            .map_args(|arg| anti_unify(arg, others.next().unwrap_or(arg), shared, differences));
    }
    let known = differences.iter().position(|(left, right)| left == a && right == b);
    Term::Var(known.unwrap_or_else(|| {
        differences.push((a.clone(), b.clone()));
        differences.len() - 1
    }) as Var)
}
