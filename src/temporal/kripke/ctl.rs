//! CTL formulas in the five operators of the paper, with equal subformulas shared.

use crate::base::stack::deep;
use crate::language::program::Term;
use crate::language::program::ctl::is_operator;
use rustc_hash::{FxHashMap, FxHashSet};

/// A subformula. Its parts have smaller numbers.
pub(crate) type Id = usize;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Op {
    True,
    Elem(Term),
    /// Never of another `Not`.
    Not(Id),
    And(Id, Id),
    Ex(Id),
    Eu(Id, Id),
    Af(Id),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Ctl {
    /// Each with whether it is free of temporal operators.
    nodes: Vec<(Op, bool)>,
    ids: FxHashMap<Op, Id>,
    root: Id,
}

impl Ctl {
    pub(crate) fn new(formula: &Term) -> Ctl {
        let mut ctl = Ctl::default();
        ctl.root = ctl.intern(formula);
        ctl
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

    /// The derived operators mean what `prelude/derived.clp` says.
    pub(crate) fn intern(&mut self, formula: &Term) -> Id {
        let (name, args) = formula.parts();
        if !is_operator(formula) {
            return self.add(Op::Elem(formula.clone()));
        }
        let parts: Vec<Id> = args.iter().map(|arg| deep(|| self.intern(arg))).collect();
        let truth = self.add(Op::True);
        match (name, &parts[..]) {
            ("true", []) => truth,
            ("false", []) => self.not(truth),
            ("not", &[f]) => self.not(f),
            ("and", &[f, g]) => self.add(Op::And(f, g)),
            ("or", &[f, g]) => {
                let f = self.not(f);
                self.dual(g, |g| Op::And(f, g))
            }
            ("implies", &[f, g]) => self.dual(g, |g| Op::And(f, g)),
            ("ex", &[f]) => self.add(Op::Ex(f)),
            ("ax", &[f]) => self.dual(f, Op::Ex),
            ("ef", &[f]) => self.add(Op::Eu(truth, f)),
            ("ag", &[f]) => self.dual(f, |f| Op::Eu(truth, f)),
            ("af", &[f]) => self.add(Op::Af(f)),
            ("eg", &[f]) => self.dual(f, Op::Af),
            ("eu", &[f, g]) => self.add(Op::Eu(f, g)),
            ("au", &[f, g]) => self.until_on_all_paths(f, g),
            _ => self.add(Op::Elem(formula.clone())),
        }
    }

    fn until_on_all_paths(&mut self, f: Id, g: Id) -> Id {
        let (not_f, not_g) = (self.not(f), self.not(g));
        let neither = self.add(Op::And(not_f, not_g));
        let (breach, eventually) = (self.add(Op::Eu(not_g, neither)), self.add(Op::Af(g)));
        let no_breach = self.not(breach);
        self.add(Op::And(eventually, no_breach))
    }

    /// `not(op(not(id)))`.
    fn dual(&mut self, id: Id, op: impl FnOnce(Id) -> Op) -> Id {
        let inner = op(self.not(id));
        let outer = self.add(inner);
        self.not(outer)
    }

    fn not(&mut self, id: Id) -> Id {
        if let Op::Not(inner) = self.op(id) { *inner } else { self.add(Op::Not(id)) }
    }

    fn add(&mut self, op: Op) -> Id {
        let is_propositional = match op {
            Op::True | Op::Elem(_) => true,
            Op::Not(f) => self.is_propositional(f),
            Op::And(f, g) => self.is_propositional(f) && self.is_propositional(g),
            Op::Ex(_) | Op::Eu(..) | Op::Af(_) => false,
        };
        *self.ids.entry(op).or_insert_with_key(|op| {
            self.nodes.push((op.clone(), is_propositional));
            self.nodes.len() - 1
        })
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
            Op::Ex(f) => call(pick("ex", "ax"), &[f], truth),
            Op::Eu(f, g) if *self.op(f) == Op::True => call(pick("ef", "ag"), &[g], truth),
            Op::Eu(f, g) => signed(call("eu", &[f, g], true)),
            Op::Af(f) => call(pick("af", "eg"), &[f], truth),
        }
    }
}
