//! One state of a path. A wide state prints as what changed.

use crate::language::program::{Functor, Program, Shape, Term};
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
                let parts = leaves(places).map(place_name).zip(leaves(state));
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
            return Some(leaves(places).map(place_name).collect());
        }
        let is_list = |term: &Term| term.parts().0 == "[|]";
        (is_wide(state) && !state.subterms().any(is_list)).then(|| {
            let general = Shape::of(&hollow(state), &|_| true).0.general();
            let naming = self.names.naming([&general]);
            // A part that is always written as an atom has no name but the default, `X`.
            let label = |(at, leaf): (u32, &Term)| match naming.name(at) {
                name if name.starts_with('X') && matches!(leaf, Term::Atom(_)) => {
                    format!("#{}", at + 1)
                }
                name => name,
            };
            (0..).zip(leaves(state)).map(label).collect()
        })
    }
}

fn place_name(place: &Term) -> String {
    place.parts().0.into()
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::source::Source;
    use crate::language::syntax;
    use crate::ui::markup::Markup;

    /// The first state of a path, and the second.
    fn shown(program: &str, states: [&str; 2]) -> [String; 2] {
        let program = syntax::load(&[Source::new("model.clp", program)]).unwrap().program;
        let [first, second] =
            states.map(|text| syntax::term(&Source::new("state", text)).unwrap().0);
        let names = Names::new(&program);
        let notation = Notation::new(&program, &names);
        [notation.first(&first), notation.next(&first, &second)]
            .map(|line| Markup::from(line).plain().trim().into())
    }

    #[test]
    fn a_marking_names_its_places() {
        let net = "places(s(g(idle, 'in use'), g(lock))).";
        let lines = shown(net, ["s(g(2, 0), g(1))", "s(g(2, 1), g(0))"]);
        assert_eq!(lines, ["idle = 2, lock = 1", "in use = 1, lock = 0"]);
    }

    #[test]
    fn only_a_wide_state_prints_as_what_changed() {
        let zeros = ", 0".repeat(WIDE);
        let program = format!("t(s(a, Count{zeros}), s(b, Count{zeros})).");
        assert_eq!(
            shown(&program, [&format!("s(a, 1{zeros})"), &format!("s(b, 2{zeros})")])[1],
            "#1 = b, Count = 2"
        );
        assert_eq!(shown(&program, ["s(a, 1)", "s(b, 1)"])[1], "s(b, 1)");
    }
}
