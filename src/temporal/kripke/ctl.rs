//! CTL formulas in the five operators of the paper, with equal subformulas shared.

use crate::base::source::Span;
use crate::language::program::{Fair, Program, Term};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// A subformula. Its parts have smaller numbers.
pub(crate) type Id = usize;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Op {
    True,
    /// An elementary property; or an `ltl(P)`, which no engine takes.
    Elem(Term),
    /// Never of another `Not`.
    Not(Id),
    And(Id, Id),
    Ex(Id),
    Eu(Id, Id),
    /// No *fair* path avoids the formula. The other operators take no notice of fairness.
    Af(Id),
}

/// What a directive asks of an endless path.
#[derive(Clone, Debug)]
pub(crate) struct Assumption {
    /// A condition has a smaller number than every `Af`.
    pub(crate) kind: Fair<Id>,
    pub(crate) span: Span,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Ctl {
    /// Each with whether it is free of temporal operators.
    nodes: Vec<(Op, bool)>,
    ids: FxHashMap<Op, Id>,
    root: Id,
    /// Its clauses for `sat/2` say what the other operators mean.
    pub(super) program: Arc<Program>,
    pub(super) fairness: Vec<Assumption>,
    /// Whether some operator means more than these nodes say.
    pub(super) is_redefined: bool,
}

impl Ctl {
    /// With no nodes yet, and no fairness.
    pub(crate) fn over(program: &Arc<Program>) -> Ctl {
        Ctl { program: program.clone(), ..Ctl::default() }
    }

    pub(crate) fn emptied(&self) -> Ctl {
        Ctl::over(&self.program)
    }

    /// The same nodes, about another model.
    pub(crate) fn about(self, program: &Arc<Program>) -> Ctl {
        Ctl { program: program.clone(), ..self }
    }

    pub(crate) fn rooted(self, root: Id) -> Ctl {
        Ctl { root, ..self }
    }

    pub(crate) fn assume(&mut self, kind: Fair<Id>, span: &Span) {
        self.fairness.push(Assumption { kind, span: span.clone() });
    }

    pub(crate) fn fairness(&self) -> &[Assumption] {
        &self.fairness
    }

    pub(crate) fn is_redefined(&self) -> bool {
        self.is_redefined
    }

    pub(crate) fn root(&self) -> Id {
        self.root
    }

    pub(crate) fn op(&self, id: Id) -> &Op {
        &self.nodes[id].0
    }

    pub(crate) fn is_propositional(&self, id: Id) -> bool {
        self.nodes[id].1
    }

    /// The `P` of a subformula that is `ltl(P)`.
    pub(crate) fn path_formula(&self, id: Id) -> Option<&Term> {
        let (Op::Elem(name), false) = &self.nodes[id] else { return None };
        name.args().first()
    }

    /// Whether a subformula is `deadlock` or `not(ex(true))`.
    pub(crate) fn is_deadlock(&self, id: Id) -> bool {
        match self.op(id) {
            Op::Elem(name) => name
                .functor()
                .is_some_and(|f| f.key() == ("deadlock", 0) && !self.program.claims(f)),
            Op::Not(f) => matches!(self.op(*f), Op::Ex(g) if *self.op(*g) == Op::True),
            _ => false,
        }
    }

    pub(crate) fn is_false(&self, id: Id) -> bool {
        matches!(self.op(id), Op::Not(f) if *self.op(*f) == Op::True)
    }

    pub(crate) fn has_ltl(&self) -> bool {
        (0..self.nodes.len()).any(|id| self.path_formula(id).is_some())
    }

    pub(crate) fn uses(&self, is_wanted: impl Fn(&Op) -> bool) -> bool {
        self.nodes.iter().any(|node| is_wanted(&node.0))
    }

    /// Whether a path has a part in showing that a subformula has the given truth.
    pub(crate) fn has_path(&self, id: Id, truth: bool) -> bool {
        let (mut pending, mut seen) = (vec![(id, truth)], FxHashSet::default());
        while let Some((id, truth)) = pending.pop() {
            match (self.op(id), truth) {
                _ if !seen.insert((id, truth)) => {}
                (Op::Ex(_) | Op::Eu(..), true) | (Op::Af(_), false) => return true,
                (Op::Not(f), _) => pending.push((*f, !truth)),
                (Op::And(f, g), _) => pending.extend([(*f, truth), (*g, truth)]),
                _ => {}
            }
        }
        false
    }

    pub(crate) fn not(&mut self, id: Id) -> Id {
        if let Op::Not(inner) = self.op(id) { *inner } else { self.add(Op::Not(id)) }
    }

    pub(crate) fn and(&mut self, f: Id, g: Id) -> Id {
        self.add(Op::And(f, g))
    }

    pub(crate) fn or(&mut self, f: Id, g: Id) -> Id {
        let (f, g) = (self.not(f), self.not(g));
        let neither = self.and(f, g);
        self.not(neither)
    }

    /// A fair path stays in the formula.
    pub(crate) fn eg(&mut self, f: Id) -> Id {
        let left = self.not(f);
        let leaves = self.add(Op::Af(left));
        self.not(leaves)
    }

    /// Whether some state may have no fair path. Fairness to actions cannot cause that: a
    /// scheduler can always take the enabled action that has waited longest.
    pub(crate) fn has_conditions(&self) -> bool {
        self.fairness.iter().any(|assumption| matches!(assumption.kind, Fair::Often(_)))
    }

    /// The formula holds, and a fair path starts here.
    pub(crate) fn fairly(&mut self, f: Id) -> Id {
        if !self.has_conditions() {
            return f;
        }
        let truth = self.add(Op::True);
        let goes_on = self.eg(truth);
        self.and(f, goes_on)
    }

    /// The formula that [`Ctl::fairly`] was given.
    pub(crate) fn without_fair_path(&self, id: Id) -> Id {
        let Op::And(f, g) = *self.op(id) else { return id };
        let Op::Not(g) = *self.op(g) else { return id };
        let is_added =
            self.has_conditions() && matches!(self.op(g), Op::Af(h) if self.is_false(*h));
        if is_added { f } else { id }
    }

    pub(crate) fn add(&mut self, op: Op) -> Id {
        let is_propositional = match &op {
            Op::True => true,
            Op::Elem(name) => name.parts().0 != "ltl" || !self.is_built_in(name),
            Op::Not(f) => self.is_propositional(*f),
            Op::And(f, g) => self.is_propositional(*f) && self.is_propositional(*g),
            Op::Ex(_) | Op::Eu(..) | Op::Af(_) => false,
        };
        *self.ids.entry(op).or_insert_with_key(|op| {
            self.nodes.push((op.clone(), is_propositional));
            self.nodes.len() - 1
        })
    }

    /// Whether the program leaves the name of an operator its usual meaning.
    pub(crate) fn is_built_in(&self, formula: &Term) -> bool {
        formula.functor().is_some_and(|functor| self.program.scope(functor).is_some())
    }

    /// That a subformula has the given truth, with as few negations as a person would write.
    pub(crate) fn term(&self, id: Id, truth: bool) -> Term {
        self.term_within(id, truth, &mut 200)
    }

    /// Shared subformulas can be exponentially long in writing, so `room` counts symbols down.
    fn term_within(&self, id: Id, truth: bool, room: &mut usize) -> Term {
        *room = room.saturating_sub(1);
        if *room == 0 {
            return Term::atom("...");
        }
        let mut call = |name, parts: &[Id], truth| {
            let parts = parts.iter().map(|part| self.term_within(*part, truth, room));
            Term::call(name, parts.collect::<Vec<_>>())
        };
        let pick = |yes, no| if truth { yes } else { no };
        let signed = |term| if truth { term } else { Term::call("not", [term]) };
        match *self.op(id) {
            Op::True => Term::atom(pick("true", "false")),
            Op::Elem(ref name) => signed(name.clone()),
            Op::Not(f) => self.term_within(f, !truth, room),
            Op::And(f, g) => call(pick("and", "or"), &[f, g], truth),
            Op::Ex(f) => call(pick("ex", "ax"), &[self.without_fair_path(f)], truth),
            Op::Eu(f, g) if *self.op(f) == Op::True => {
                call(pick("ef", "ag"), &[self.without_fair_path(g)], truth)
            }
            Op::Eu(f, g) => signed(call("eu", &[f, self.without_fair_path(g)], true)),
            Op::Af(f) => call(pick("af", "eg"), &[f], truth),
        }
    }
}
