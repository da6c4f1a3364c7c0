//! One state of a path. A wide state prints as what changed.

use crate::language::program::{Functor, Program, Shape, Term, print};
use crate::language::rules::Names;
use crate::ui::markup::{Line, Role};

/// A state with more atoms and numbers than this is wide.
const WIDE: usize = 16;

pub(super) struct Notation<'a> {
    /// A state with the name of each place where its tokens stand, if the model is a net.
    places: Option<&'a Term>,
    names: &'a Names,
}

fn leaves(term: &Term) -> impl Iterator<Item = &Term> {
    term.subterms().filter(|term| term.args().is_empty())
}

pub(super) fn is_wide(state: &Term) -> bool {
    leaves(state).nth(WIDE).is_some()
}

/// Whether they differ in atoms and numbers at most.
fn are_alike(a: &Term, b: &Term) -> bool {
    let frame = |term: &Term| term.functor().filter(|functor| functor.arity > 0);
    a.subterms().map(frame).eq(b.subterms().map(frame))
}

impl<'a> Notation<'a> {
    pub(super) fn new(program: &'a Program, names: &'a Names) -> Notation<'a> {
        let facts = program.clauses_of(Functor::new("places", 1));
        let is_named = |state: &&Term| {
            !state.args().is_empty() && leaves(state).all(|leaf| matches!(leaf, Term::Atom(_)))
        };
        Notation { places: facts.first().map(|fact| &fact.head.args()[0]).filter(is_named), names }
    }

    /// A marking by its places that have tokens; any other state in full.
    pub(super) fn first(&self, state: &Term) -> Line {
        match self.places.filter(|places| are_alike(places, state)) {
            Some(places) => {
                let parts = leaves(places).map(Term::to_string).zip(leaves(state));
                assignments(parts.filter(|(_, tokens)| tokens.to_string() != "0"), "no tokens")
            }
            None => Line::new().code(state),
        }
    }

    pub(super) fn next(&self, before: &Term, state: &Term) -> Line {
        let Some(labels) = self.labels(state).filter(|_| are_alike(before, state)) else {
            return changes(&before.to_string(), &state.to_string());
        };
        let parts = labels.into_iter().zip(leaves(state)).zip(leaves(before));
        assignments(parts.filter(|((_, new), old)| new != old).map(|part| part.0), "no change")
    }

    /// A name for each atom and number, if the state is not to be written in full.
    fn labels(&self, state: &Term) -> Option<Vec<String>> {
        if let Some(places) = self.places.filter(|places| are_alike(places, state)) {
            return Some(leaves(places).map(Term::to_string).collect());
        }
        let is_list = |term: &Term| term.parts().0 == "[|]";
        (is_wide(state) && !state.subterms().any(is_list)).then(|| {
            let general = Shape::of(&hollow(state), &|_| true).0.general();
            let naming = self.names.naming([&general]);
            leaves(&general).map(|leaf| print::term(leaf, &|var| naming.name(var))).collect()
        })
    }
}

fn hollow(term: &Term) -> Term {
    if term.args().is_empty() { Term::Var(0) } else { term.map_args(hollow) }
}

fn assignments<'t>(parts: impl Iterator<Item = (String, &'t Term)>, nothing: &str) -> Line {
    let add = |line: Option<Line>, (name, value): (String, &Term)| {
        let line = line.map_or_else(Line::new, |line| line.code(", "));
        Some(line.code(format!("{name} = ")).with(Role::Selected, value))
    };
    parts.fold(None, add).unwrap_or_else(|| Line::new().dim(nothing))
}

/// The state, with what differs from the one before it highlighted.
fn changes(before: &str, state: &str) -> Line {
    let is_joint = |c: char| "()[]|, ".contains(c);
    let mut old = before.split_inclusive(is_joint);
    state.split_inclusive(is_joint).fold(Line::new(), |line, piece| {
        let value = piece.trim_end_matches(is_joint);
        let is_same = old.next().is_some_and(|old| old.trim_end_matches(is_joint) == value);
        line.with(if is_same { Role::Code } else { Role::Selected }, value)
            .code(&piece[value.len()..])
    })
}
