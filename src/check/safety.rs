//! The formulas that one finite path can show true or false. They have the form of Horn clauses.

use crate::base::source::{Source, Span};
use crate::base::stack::deep;
use crate::language::program::{Clause, Literal, LiteralKind, Origin, Program, Term};
use crate::method::specialize::Task;
use crate::temporal::kripke::{Ctl, Id, Op};
use std::sync::Arc;

/// Whether one finite path shows it, from any state where the formula has the given truth. With
/// false, that makes it a safety formula.
pub(super) fn shows_on_a_path(ctl: &Ctl, truth: bool) -> bool {
    // For each subformula: whether one path can show it false, and true.
    let mut shows: Vec<[bool; 2]> = Vec::new();
    for id in 0..=ctl.root() {
        let one = |f: Id, g: Id| ctl.is_propositional(f) && shows[g][1];
        shows.push(match *ctl.op(id) {
            Op::True | Op::Elem(_) => [true, true],
            Op::Not(f) => [shows[f][1], shows[f][0]],
            Op::And(f, g) => [shows[f][0] && shows[g][0], one(f, g) || one(g, f)],
            Op::Ex(f) => [false, shows[f][1]],
            Op::Eu(f, g) => [false, one(f, g)],
            _ => [false, false],
        });
    }
    shows[ctl.root()][usize::from(truth)]
}

/// That a formula has some truth, in the form that specializes to Horn clauses: with `not` on
/// elementary properties alone, and with a plain name for each of those that holds a number, which
/// would else become an argument of every predicate.
pub(super) struct Claim {
    formula: Term,
    /// Each plain name, with the elementary property that it stands for.
    aliases: Vec<(Term, Term)>,
}

impl Claim {
    /// For a formula that one path can show to have this truth.
    pub(super) fn new(ctl: &Ctl, truth: bool) -> Claim {
        let mut claim = Claim { formula: Term::nil(), aliases: Vec::new() };
        claim.formula = claim.of(ctl, ctl.root(), truth);
        claim
    }

    /// A claim that leads to every reachable state, since it is never made good.
    pub(super) fn hopeless() -> Claim {
        let formula = Term::call("eu", [Term::atom("true"), Term::atom("false")]);
        Claim { formula, aliases: Vec::new() }
    }

    fn of(&mut self, ctl: &Ctl, id: Id, truth: bool) -> Term {
        let mut call = |name, parts: &[Id]| {
            Term::call(
                name,
                Vec::from_iter(parts.iter().map(|part| deep(|| self.of(ctl, *part, truth)))),
            )
        };
        match *ctl.op(id) {
            Op::And(f, g) => call(if truth { "and" } else { "or" }, &[f, g]),
            Op::Ex(f) if truth => call("ex", &[f]),
            Op::Eu(f, g) if truth => call("eu", &[f, g]),
            Op::Not(f) => deep(|| self.of(ctl, f, !truth)),
            Op::Elem(ref name) if truth => self.alias(name),
            Op::Elem(ref name) => Term::call("not", [self.alias(name)]),
            _ => ctl.term(id, truth),
        }
    }

    fn alias(&mut self, name: &Term) -> Term {
        if !name.subterms().any(|part| matches!(part, Term::Number(_))) {
            return name.clone();
        }
        let alias = Term::atom(&format!("${name}"));
        if self.aliases.iter().all(|(old, _)| *old != alias) {
            self.aliases.push((alias.clone(), name.clone()));
        }
        alias
    }

    /// The task whose root is that the claim is true in some initial state.
    pub(super) fn task(&self, program: &Arc<Program>) -> Task {
        let span = Span::new(&Source::new("<goal>", ""), 0..0);
        let clause = |(alias, name): &(Term, Term)| {
            let [head, call] =
                [alias, name].map(|name| Term::call("elem", [Term::Var(0), name.clone()]));
            let body = vec![Literal { kind: LiteralKind::Call(call), span: span.clone() }];
            Arc::new(Clause {
                head,
                body,
                names: vec![None],
                origin: Origin::Auxiliary,
                span: span.clone(),
            })
        };
        let clauses = program.clauses().iter().cloned().chain(self.aliases.iter().map(clause));
        let program = match self.aliases[..] {
            [] => program.clone(),
            _ => Arc::new(program.with_clauses(clauses.collect())),
        };
        Task::formula(program, &Term::call("not", [self.formula.clone()]))
    }

    /// A part of the claim, with the user's own names.
    pub(super) fn spelled_out(&self, part: &Term) -> Term {
        match self.aliases.iter().find(|(alias, _)| alias == part) {
            Some((_, name)) => name.clone(),
            None => part.map_args(|arg| self.spelled_out(arg)),
        }
    }
}
