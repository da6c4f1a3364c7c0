//! Runs helper predicates on terms alone, to see what they may bind their arguments to.
//!
//! Comparisons only make their variables numeric and negations are skipped, so every real
//! solution is an instance of an answer here. Recursion is tabled, for a few rounds.

use crate::arith::linear::Var;
use crate::base::stack::deep;
use crate::language::program::{
    Bindings, Builtin, Literal, LiteralKind, Origin, Program, Term, prolog,
};
use crate::language::syntax::calls::is_derived;
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// A recursion that still finds answers after so many rounds is taken to build ever more terms.
const ROUNDS: usize = 12;
const CALL_DEPTH: usize = 500;
/// In nodes of terms: for one question, and for all questions about a program.
const EFFORT: usize = 300_000;
const TOTAL_EFFORT: usize = 5_000_000;

/// A term whose variables are numbered in order.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Skeleton {
    pub(super) term: Term,
    pub(super) numeric: Vec<bool>,
}

#[derive(Clone, Default)]
pub(super) struct Answers {
    pub(super) all: Vec<Skeleton>,
    seen: FxHashSet<Skeleton>,
    /// Whether some are missing, because a limit was reached.
    pub(super) is_partial: bool,
}

/// A call that is being solved.
struct Active {
    call: Skeleton,
    answers: Rc<Answers>,
}

pub(super) struct Solver<'a> {
    program: &'a Program,
    solved: FxHashMap<Skeleton, Rc<Answers>>,
    active: Vec<Active>,
    /// The outermost active call whose unfinished answers have been used.
    recurs_to: usize,
    spent: usize,
    limit: usize,
}

impl<'a> Solver<'a> {
    pub(super) fn new(program: &'a Program) -> Solver<'a> {
        let (solved, active) = Default::default();
        Solver { program, solved, active, recurs_to: usize::MAX, spent: 0, limit: 0 }
    }

    /// The instances of `wanted` for which `goals` may hold.
    pub(super) fn solve(
        &mut self,
        store: &mut Bindings,
        goals: &[&Literal],
        wanted: &Term,
    ) -> Answers {
        self.limit = TOTAL_EFFORT.min(self.spent + EFFORT);
        let mut answers = Answers::default();
        self.run(store, goals, wanted, &mut answers);
        answers
    }

    fn run(&mut self, store: &mut Bindings, goals: &[&Literal], wanted: &Term, out: &mut Answers) {
        self.spent += 1;
        if self.spent > self.limit {
            return out.is_partial = true;
        }
        let Some((goal, rest)) = goals.split_first() else {
            match self.export(store, wanted) {
                Some(answer) => out.all.extend(out.seen.insert(answer.clone()).then_some(answer)),
                None => out.is_partial = true,
            }
            return;
        };
        let mark = store.mark();
        let goes_on = match &goal.kind {
            LiteralKind::Unify(a, b) => unify(store, a, b, out),
            LiteralKind::Compare(a, _, b) => {
                a.leaves().chain(b.leaves()).all(|leaf| store.numeric(leaf).is_some())
            }
            LiteralKind::Call(atom) | LiteralKind::Builtin(Builtin::First { goal: atom, .. })
                if let Some(answers) = self.call(store, atom) =>
            {
                out.is_partial |= answers.is_partial;
                for answer in &answers.all {
                    self.spent += answer.term.size() as usize;
                    let answer = import(store, answer);
                    if unify(store, atom, &answer, out) {
                        deep(|| self.run(store, rest, wanted, out));
                    }
                    store.undo(mark);
                    if self.spent > self.limit {
                        return out.is_partial = true;
                    }
                }
                false
            }
            LiteralKind::Builtin(Builtin::Prolog(goal)) if prolog::binds_no_term(goal) => {
                !matches!(goal.parts(), ("is", [value, _]) if store.numeric(value).is_none())
            }
            LiteralKind::Call(_) | LiteralKind::Builtin(_) => {
                out.is_partial = true;
                true
            }
            LiteralKind::Not(_) | LiteralKind::ForAll { .. } => true,
        };
        if goes_on {
            deep(|| self.run(store, rest, wanted, out));
        }
        store.undo(mark);
    }

    /// `None` if the call is not followed.
    fn call(&mut self, store: &Bindings, atom: &Term) -> Option<Rc<Answers>> {
        let functor = atom.functor()?;
        let origin = self.program.origin(functor);
        if origin.map_or(is_derived(functor), |origin| origin == Origin::Prelude) {
            return None;
        }
        let call = self.export(store, atom)?;
        if let Some(answers) = self.solved.get(&call) {
            return Some(answers.clone());
        }
        self.spent += self.active.len() / 8;
        if let Some(level) = self.active.iter().position(|active| active.call == call) {
            self.recurs_to = self.recurs_to.min(level);
            return Some(self.active[level].answers.clone());
        }
        (self.active.len() < CALL_DEPTH).then(|| deep(|| self.fixpoint(call)))
    }

    fn fixpoint(&mut self, call: Skeleton) -> Rc<Answers> {
        let (level, outer) =
            (self.active.len(), std::mem::replace(&mut self.recurs_to, usize::MAX));
        let mut answers = Answers::default();
        for round in 1.. {
            let known = answers.all.len();
            self.active.push(Active { call: call.clone(), answers: Rc::new(answers.clone()) });
            self.resolve(&call, &mut answers);
            self.active.pop();
            if self.recurs_to > level || answers.all.len() == known {
                break;
            } else if round == ROUNDS {
                answers.is_partial = true;
                break;
            }
        }
        let answers = Rc::new(answers);
        if self.recurs_to >= level {
            self.solved.insert(call, answers.clone());
            self.recurs_to = usize::MAX;
        }
        self.recurs_to = self.recurs_to.min(outer);
        answers
    }

    fn resolve(&mut self, call: &Skeleton, out: &mut Answers) {
        let sorts = Bindings::with_sorts(call.numeric.iter().copied());
        for clause in self.program.candidates(&call.term, &sorts) {
            self.spent += clause.names.len() + clause.body.len() + call.term.size() as usize;
            if self.spent > self.limit {
                return out.is_partial = true;
            }
            let mut store = Bindings::with_sorts(clause.names.iter().map(|_| false));
            let call = import(&mut store, call);
            if unify(&mut store, &clause.head, &call, out) {
                self.run(&mut store, &clause.body.iter().collect::<Vec<_>>(), &call, out);
            }
        }
    }

    fn export(&mut self, store: &Bindings, term: &Term) -> Option<Skeleton> {
        let term = store.resolve(term).ok().filter(|term| term.size() as usize <= EFFORT);
        self.spent += term.as_ref().map_or(EFFORT, |term| term.size() as usize);
        let (mut numbers, mut numeric) = (FxHashMap::default(), Vec::new());
        let term = term?.substituted(&mut |var| {
            Term::Var(*numbers.entry(var).or_insert_with(|| {
                numeric.push(store.is_numeric(var));
                numeric.len() as Var - 1
            }))
        });
        Some(Skeleton { term, numeric })
    }
}

fn import(store: &mut Bindings, skeleton: &Skeleton) -> Term {
    let first = store.width();
    for is_numeric in &skeleton.numeric {
        _ = if *is_numeric { store.fresh_numeric() } else { store.fresh() };
    }
    skeleton.term.substituted(&mut |var| Term::Var(first + var))
}

/// Equations between numeric variables are dropped.
fn unify(store: &mut Bindings, a: &Term, b: &Term, out: &mut Answers) -> bool {
    let result = store.unify(a, b, &mut Vec::new());
    out.is_partial |= result.is_err();
    result.unwrap_or(false)
}
