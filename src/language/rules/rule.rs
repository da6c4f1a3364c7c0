//! A derived clause, and a program of them.

use super::waiting::Waiting;
use crate::arith::linear::{Constraint, Domain, Polyhedron, Var};
use crate::base::budget::{Budget, Stop};
use crate::base::source::Span;
use crate::language::program::{Numbers, Symbol, Term};

#[derive(Clone, Debug)]
pub(crate) struct Atom {
    /// A position in [`Rules::predicates`].
    pub(crate) predicate: usize,
    pub(crate) args: Vec<Term>,
}

/// How a body uses an atom.
#[derive(Clone, Debug)]
pub(crate) enum Mode {
    Positive,
    Negative,
    /// The atom holds for all values of the numeric `locals` that satisfy `guard`.
    ForAll {
        locals: Vec<Var>,
        guard: Polyhedron,
    },
}

#[derive(Clone, Debug)]
pub(crate) struct Premise {
    pub(crate) mode: Mode,
    pub(crate) atom: Atom,
    /// It is the condition of an if-then-else, so that its first solution will do.
    pub(crate) is_condition: bool,
}

impl Premise {
    pub(crate) fn new(mode: Mode, atom: Atom) -> Premise {
        Premise { mode, atom, is_condition: false }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Rule {
    pub(crate) head: Atom,
    pub(crate) constraint: Polyhedron,
    pub(crate) body: Vec<Premise>,
    /// The built-ins that are not decided, each with the number of premises before it. Whoever
    /// ignores them derives too much.
    pub(crate) waiting: Vec<(usize, Waiting)>,
    /// For each variable, whether it is a number.
    pub(crate) numeric: Vec<bool>,
    /// The names that variables had in the source, in the rule of a residual program.
    pub(crate) names: Vec<(Var, Symbol)>,
    /// In a rule that comes from γ2, the initial state that it speaks of.
    pub(crate) subject: Option<Term>,
    /// The first clause of `t/2` that it was unfolded with.
    pub(crate) transition: Option<Span>,
}

#[derive(Clone, Debug)]
pub(crate) struct Signature {
    pub(crate) symbol: Symbol,
    /// For a new predicate, the atom that it stands for, over the variables `0..`. It lends
    /// names to the arguments.
    pub(crate) meaning: Option<Term>,
    /// If known, a set outside which the predicate is false. Its arguments are then all numbers.
    pub(crate) extent: Option<Polyhedron>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Rules {
    pub(crate) predicates: Vec<Signature>,
    pub(crate) rules: Vec<Rule>,
    pub(crate) numbers: Numbers,
}

impl Rules {
    pub(crate) fn domain(&self) -> Domain {
        self.numbers.domain()
    }

    /// The predicates of that name, one for each arity.
    pub(crate) fn named<'a>(&'a self, name: &'a str) -> impl Iterator<Item = usize> + 'a {
        (0..self.predicates.len())
            .filter(move |index| self.predicates[*index].symbol.name() == name)
    }
}

impl Rule {
    /// The premises and the built-ins, in their order.
    pub(crate) fn literals<T>(
        &self,
        premise: impl Fn(&Premise) -> T,
        waiting: impl Fn(&Waiting) -> T,
    ) -> Vec<T> {
        let mut literals: Vec<T> = self.body.iter().map(premise).collect();
        self.waiting.iter().rev().for_each(|(at, goal)| literals.insert(*at, waiting(goal)));
        literals
    }

    /// The constraint without redundancy, and without variables that nothing else mentions.
    pub(crate) fn tidy_constraint(
        &self,
        domain: Domain,
        budget: &Budget,
    ) -> Result<Polyhedron, Stop> {
        let mut used = vec![false; self.numeric.len()];
        let atoms = self.body.iter().map(|premise| &premise.atom).chain([&self.head]);
        let guards = self.body.iter().filter_map(|premise| premise.mode.guard());
        let in_guards = guards.flat_map(Polyhedron::constraints).flat_map(|c| c.vars());
        atoms
            .flat_map(|atom| &atom.args)
            .chain(self.waiting.iter().flat_map(|goal| goal.1.terms()))
            .flat_map(Term::vars)
            .chain(in_guards)
            .for_each(|var| used[var as usize] = true);
        let shadow = self.constraint.project(|var| used[var as usize], domain, budget)?;
        if shadow.exact { shadow.polyhedron } else { self.constraint.clone() }.minimized(budget)
    }
}

impl Mode {
    pub(crate) fn guard(&self) -> Option<&Polyhedron> {
        if let Mode::ForAll { guard, .. } = self { Some(guard) } else { None }
    }
}

/// The variable that an argument of a hole is, or a fresh one that equals its number.
pub(crate) fn variable_for(
    arg: &Term,
    fresh: impl FnOnce() -> Var,
    equations: &mut Vec<Constraint>,
) -> Var {
    arg.as_var().unwrap_or_else(|| {
        let var = fresh();
        if let Term::Number(value) = arg {
            equations.push(Constraint::assign(var, value));
        }
        var
    })
}
