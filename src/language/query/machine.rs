//! Depth-first resolution in Prolog's order, with its stacks on the heap.

use super::cell::{Cell, Kind};
use super::context::Context;
use super::heap::{Heap, Mark};
use super::region::Numbering;
use super::store::Store;
use super::tasks::{Agenda, Trial, Waiter};
use crate::arith::linear::{Constraint, Domain};
use crate::base::budget::Stop;
use crate::language::program::{Functor, Halt, Term};
use std::sync::Arc;

/// What remains to be proved: a literal of a frame, which is counted from 1.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Continuation {
    pub(super) frame: u32,
    pub(super) next: u32,
}

/// Nothing remains of the innermost trial, or else of the search.
pub(super) const END: Continuation = Continuation { frame: 0, next: 0 };

/// One use of a clause. A last call takes its place, unless a choice point holds it.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub(super) clause: u32,
    /// Its variables are the slots from `base` to `end`.
    pub(super) base: u32,
    pub(super) end: u32,
    pub(super) depth: u32,
    pub(super) parent: Continuation,
}

/// How a search goes on.
#[derive(Clone, Copy)]
pub(super) enum Flow {
    At(Continuation),
    Fails,
    Solved,
}

/// One way for a built-in to succeed, in the variables of the heap.
#[derive(Default)]
pub(super) struct Outcome {
    pub(super) constraints: Vec<Constraint>,
    pub(super) unify: Option<(Term, Term)>,
}

/// The clauses that are left for a call.
#[derive(Clone)]
pub(super) struct Untried {
    pub(super) functor: Functor,
    pub(super) depth: u32,
    /// The clauses that an index has picked, if there is one.
    pub(super) picked: Option<Arc<[u32]>>,
    /// A position among those, or else among all.
    pub(super) next: u32,
    /// The literals of the next clause that are known to hold.
    pub(super) skipped: u32,
}

pub(super) enum Alternatives {
    Clauses(Untried),
    /// The next one last.
    Outcomes(Vec<Outcome>),
    /// The goal of the innermost [`Trial`] has no solution.
    Refuted,
}

pub(super) struct Choice {
    pub(super) heap: Mark,
    pub(super) store: usize,
    /// The frames that it holds.
    pub(super) frames: u32,
    /// Where the arguments of its call start in [`Machine::saved`].
    saved: u32,
    pub(super) waiters: u32,
    agenda: Agenda,
    pub(super) woken: Box<[u32]>,
    touched: Option<u32>,
    pub(super) then: Continuation,
    pub(super) alternatives: Alternatives,
}

/// A search starts as it resumes, from a choice point: by [`Machine::next`].
#[derive(Default)]
pub(super) struct Machine {
    pub(super) heap: Heap,
    pub(super) store: Store,
    pub(super) frames: Vec<Frame>,
    pub(super) choices: Vec<Choice>,
    /// The arguments of the current call, and of those that have clauses left.
    pub(super) args: Vec<Cell>,
    saved: Vec<Cell>,
    pub(super) waiters: Vec<Waiter>,
    pub(super) agenda: Agenda,
    pub(super) trials: Vec<Trial>,
    /// A solution may have products that still wait.
    pub(super) allows_products: bool,
    /// A negation has taken an unbound variable for a number, and so left out the terms that pass.
    pub(super) has_left_out_terms: bool,
    /// The clause that resolved the call of depth 0.
    pub(super) root: Option<u32>,
    /// The resolutions with a clause that the user wrote.
    pub(super) steps: u64,
    /// Counts calls, so that the size is looked at only now and then.
    pub(super) calls: u8,
}

impl Machine {
    /// With unbound variables `0..`, each numeric or not, and nothing to prove yet.
    pub(super) fn new(numeric: impl IntoIterator<Item = bool>, domain: Domain) -> Machine {
        let mut machine = Machine { store: Store::new(domain), ..Machine::default() };
        machine.heap.is_integral = domain == Domain::Integer;
        for is_numeric in numeric {
            _ = if is_numeric { machine.heap.fresh_numeric() } else { machine.heap.fresh() };
        }
        machine
    }

    /// Runs to the next solution, which is then in the heap and the store.
    pub(super) fn next(&mut self, context: &Context) -> Result<bool, Halt> {
        self.go_on(Flow::Fails, context)
    }

    /// Runs to the first solution of an atom.
    pub(super) fn first(
        &mut self,
        goal: Cell,
        depth: u32,
        context: &Context,
    ) -> Result<bool, Halt> {
        let flow = self.call_term(goal, depth, END, context)?;
        self.go_on(flow, context)
    }

    fn go_on(&mut self, mut flow: Flow, context: &Context) -> Result<bool, Halt> {
        loop {
            context.budget.poll()?;
            flow = match flow {
                Flow::At(at) => self.run(at, context)?,
                Flow::Solved => return Ok(true),
                Flow::Fails => match self.backtrack() {
                    Some((alternatives, then)) => self.retry(alternatives, then, context)?,
                    None => return Ok(false),
                },
            };
        }
    }

    /// Roughly the bytes that the current branch holds.
    pub(super) fn size(&self) -> usize {
        let records = self.choices.len() + self.waiters.len();
        self.heap.bytes() + self.store.mark() * 160 + self.frames.len() * 24 + records * 192
    }

    /// The frames that `then` or a choice point needs, and their slots.
    #[inline]
    pub(super) fn held(&self, then: Continuation) -> (u32, u32) {
        let frames = then.frame.max(self.choices.last().map_or(0, |choice| choice.frames));
        (frames, frames.checked_sub(1).map_or(0, |last| self.frames[last as usize].end))
    }

    /// A frame for a clause with so many variables: where it starts, and its base. Its slots are
    /// left as they are.
    #[inline(always)]
    pub(super) fn enter(
        &mut self,
        clause: u32,
        vars: usize,
        depth: u32,
        parent: Continuation,
    ) -> (Continuation, u32) {
        let (frames, base) = self.held(parent);
        self.frames.truncate(frames as usize);
        self.frames.push(Frame { clause, base, end: base + vars as u32, depth, parent });
        (Continuation { frame: frames + 1, next: 0 }, base)
    }

    /// Offers `outcomes`, to be tried in order. The search goes on by failing into them.
    pub(super) fn offer(&mut self, mut outcomes: Vec<Outcome>, then: Continuation) -> Flow {
        if !outcomes.is_empty() {
            outcomes.reverse();
            self.push_choice(Alternatives::Outcomes(outcomes), then);
        }
        Flow::Fails
    }

    #[inline]
    pub(super) fn push_choice(&mut self, alternatives: Alternatives, then: Continuation) {
        let ((frames, slots), saved) = (self.held(then), self.saved.len() as u32);
        if let Alternatives::Clauses(_) = alternatives {
            self.saved.extend_from_slice(&self.args);
        }
        self.heap.latest = self.heap.mark(slots);
        self.choices.push(Choice {
            heap: self.heap.latest,
            store: self.store.mark(),
            frames,
            saved,
            waiters: self.waiters.len() as u32,
            agenda: self.agenda,
            woken: self.heap.woken.as_slice().into(),
            touched: self.heap.touched,
            then,
            alternatives,
        });
    }

    /// Drops all choice points but the first `count`.
    #[inline]
    pub(super) fn cut(&mut self, count: usize) {
        if let Some(first) = self.choices.get(count) {
            self.saved.truncate(first.saved as usize);
        }
        self.choices.truncate(count);
        self.heap.latest = self.choices.last().map(|choice| choice.heap).unwrap_or_default();
    }

    /// Returns to the state of the latest choice point, and takes it away.
    #[inline]
    pub(super) fn backtrack(&mut self) -> Option<(Alternatives, Continuation)> {
        let choice = self.choices.pop()?;
        self.heap.undo(choice.heap);
        self.store.undo(choice.store);
        self.waiters.truncate(choice.waiters as usize);
        (self.agenda, self.heap.touched) = (choice.agenda, choice.touched);
        self.heap.woken.clear();
        self.heap.woken.extend_from_slice(&choice.woken);
        self.args.clear();
        self.args.extend(self.saved.drain(choice.saved as usize..));
        self.cut(self.choices.len());
        Some((choice.alternatives, choice.then))
    }

    #[inline]
    fn retry(
        &mut self,
        alternatives: Alternatives,
        then: Continuation,
        context: &Context,
    ) -> Result<Flow, Halt> {
        let mut outcomes = match alternatives {
            Alternatives::Clauses(untried) => return self.retry_clauses(untried, then, context),
            Alternatives::Refuted => return Ok(self.refute(then)),
            Alternatives::Outcomes(outcomes) => outcomes,
        };
        let Outcome { constraints, unify } = outcomes.pop().unwrap_or_default();
        if !outcomes.is_empty() {
            self.push_choice(Alternatives::Outcomes(outcomes), then);
        }
        let pair = unify.map(|(a, b)| (self.heap.import(&a), self.heap.import(&b)));
        let holds = constraints.into_iter().all(|constraint| self.add(constraint))
            && pair.map_or(Ok(true), |(a, b)| self.unify(a, b))?;
        Ok(if holds { Flow::At(then) } else { Flow::Fails })
    }

    pub(super) fn unify(&mut self, a: Cell, b: Cell) -> Result<bool, Stop> {
        Ok(self.heap.unify(a, b)? && self.add_equations())
    }

    /// The term with its bindings applied, in the numbering `vars`. A variable that is not yet
    /// in `vars` gives way to its value, if that is fixed.
    pub(super) fn export(&mut self, cell: Cell, vars: &mut Numbering) -> Result<Term, Stop> {
        let Machine { heap, store, .. } = self;
        heap.export(cell, u32::MAX, &mut |cell| match cell.kind() {
            Kind::Numeric(var)
                if !vars.contains(var)
                    && let Some(value) = store.value(var).as_number() =>
            {
                Term::Number(value)
            }
            _ => Term::Var(vars.number(heap.as_var(cell).unwrap_or_default())),
        })
    }
}
