//! What a program makes of a formula: the prelude's meaning, or one of its own.

use super::ctl::{self, Scope};
use super::declarations::OwnFormulas;
use super::{Clause, Functor, LiteralKind, Origin, Program, Term};
use rustc_hash::FxHashSet;

impl OwnFormulas {
    fn of(program: &Program) -> OwnFormulas {
        let (sat, mut own) = (Functor::new("sat", 2), OwnFormulas::default());
        let (mut pending, mut seen) = (vec![(sat, 1)], FxHashSet::from_iter([(sat, 1)]));
        while let Some((functor, at)) = pending.pop() {
            if functor.key() == ("elem", 2) && at == 1 {
                own.asks_elem = true;
                continue;
            }
            for clause in program.clauses_of(functor).iter().filter(|c| c.origin != Origin::Prelude)
            {
                match first_use(clause, &clause.head.args()[at]) {
                    Some(Use::Matched(pattern)) => own.patterns.push(pattern.clone()),
                    Some(Use::Passed(to, at)) if to != sat => {
                        pending.extend(seen.insert((to, at)).then_some((to, at)));
                    }
                    _ => own.is_open = true,
                }
            }
        }
        own
    }

    pub(crate) fn has(&self, functor: Functor) -> bool {
        self.patterns.iter().any(|pattern| pattern.functor() == Some(functor))
    }
}

enum Use<'a> {
    Matched(&'a Term),
    /// To a predicate, as its argument of this number.
    Passed(Functor, usize),
}

/// What first narrows an argument of the head.
fn first_use<'a>(clause: &'a Clause, arg: &'a Term) -> Option<Use<'a>> {
    if arg.as_var().is_none() {
        return Some(Use::Matched(arg));
    }
    clause.body.iter().find_map(|literal| match &literal.kind {
        LiteralKind::Unify(a, b) if a == arg && b.as_var().is_none() => Some(Use::Matched(b)),
        LiteralKind::Unify(a, b) if b == arg && a.as_var().is_none() => Some(Use::Matched(a)),
        LiteralKind::Call(atom) => {
            Some(Use::Passed(atom.functor()?, atom.args().iter().position(|it| it == arg)?))
        }
        _ => None,
    })
}

impl Program {
    pub(crate) fn own_formulas(&self) -> &OwnFormulas {
        self.own_formulas.get_or_init(|| OwnFormulas::of(self))
    }

    /// Whether `sat/2` is the prelude's, perhaps with more clauses.
    pub(crate) fn has_prelude(&self) -> bool {
        self.origin(Functor::new("sat", 2)) == Some(Origin::Prelude)
    }

    /// Whether the program gives a name of [`ctl::YIELDING`] a meaning of its own.
    pub(crate) fn claims(&self, functor: Functor) -> bool {
        self.declarations().claims.contains(&functor)
    }

    /// What an operator speaks of; `None` if it is none in this program.
    pub(crate) fn scope(&self, functor: Functor) -> Option<Scope> {
        ctl::scope(functor.key()).filter(|_| !self.claims(functor))
    }

    /// Whether a formula has an operator of CTL, or `ltl/1`, at its top.
    pub(crate) fn is_operator(&self, formula: &Term) -> bool {
        formula.functor().and_then(|f| self.scope(f)).is_some_and(|scope| scope != Scope::Linear)
    }

    /// Whether a clause of the program's own may hold of a formula with this name at its top.
    /// A clause of `elem/2` counts only if its head names an operator.
    pub(crate) fn redefines(&self, name: &str, arity: usize) -> bool {
        let (functor, own) = (Functor::new(name, arity), self.own_formulas());
        let mut names = self.clauses_of(Functor::new("elem", 2)).iter().map(|c| &c.head.args()[1]);
        own.is_open
            || own.has(functor)
            || self.scope(functor).is_some() && names.any(|name| name.functor() == Some(functor))
    }
}
