//! Starts each built-in, and runs those of Prolog.

use super::cell::{Cell, Kind, small};
use super::context::Context;
use super::machine::{Continuation, Flow, Machine};
use super::tasks::Task;
use crate::arith::linear::Var;
use crate::language::program::prolog::{self, Step};
use crate::language::program::{Bindings, Builtin, Functor, Halt, Term};
use rustc_hash::FxHashMap;

/// The top of a goal, as [`prolog::step`] takes it.
#[derive(Default)]
struct Excerpt {
    bindings: Bindings,
    /// What each variable stands for: a variable, or a term that was left out.
    cells: Vec<Cell>,
}

impl Machine {
    /// `at` is the literal, and `then` what follows it.
    pub(super) fn builtin(
        &mut self,
        builtin: &Builtin,
        at: Continuation,
        then: Continuation,
        context: &Context,
    ) -> Result<Flow, Halt> {
        let frame = self.frames[at.frame as usize - 1];
        let task = match builtin {
            Builtin::First { goal, outputs } => self.condition(goal, outputs, at, context),
            Builtin::Prolog(goal) => Task::Prolog(
                self.heap.build(goal, frame.base),
                frame.depth,
                (frame.clause, at.next),
            ),
            _ => return self.ask_constraints(builtin, at, then, context),
        };
        self.attempt(task, None, then, context)
    }

    /// The truth of `Value is` a division of small integers, which is too common to go the long way.
    pub(super) fn at_once(&mut self, goal: &Term, base: u32) -> Result<Option<bool>, Halt> {
        let ("is", [value, function]) = goal.parts() else { return Ok(None) };
        let known = |arg: &Term| match arg {
            Term::Var(var) => self.heap.walk(self.heap.slots[(base + var) as usize]).as_int(),
            Term::Number(value) => small(value),
            _ => None,
        };
        let result = match function.parts() {
            (name, [x, y]) => known(x).zip(known(y)).and_then(|(x, y)| match name {
                "mod" if y > 0 => Some(x.rem_euclid(y)),
                "div" if y > 0 => Some(x.div_euclid(y)),
                "//" => x.checked_div(y),
                "rem" => x.checked_rem(y),
                _ => None,
            }),
            _ => known(function),
        };
        let Some(result) = result else { return Ok(None) };
        let result = self.heap.integer(result);
        Ok(Some(self.heap.unify_head(value, base, result)? && self.add_equations()))
    }

    /// What the evaluator decides of the top of a goal holds of all of it, so a long list in an
    /// argument costs nothing unless it is needed.
    pub(super) fn prolog(
        &mut self,
        (goal, depth, place): (Cell, u32, (u32, u32)),
        waiter: Option<u32>,
        then: Continuation,
        context: &Context,
    ) -> Result<Flow, Halt> {
        if let Some(functor) = self.closure(goal, context) {
            self.close(waiter);
            return self.call(functor, depth, then, context);
        }
        let span = &context.clause(place.0).body[place.1 as usize].span;
        let mut levels = 2u32;
        let (step, excerpt) = loop {
            let (term, mut excerpt) = self.excerpt(goal, levels)?;
            let step =
                match prolog::step(&term, span, context.program, &mut excerpt.bindings, &mut |_| {
                    None
                }) {
                    // A branch without an integer solution is never reached.
                    Err(Halt::Error(_)) if !self.store.is_inhabited(context.budget)? => Step::Fails,
                    step => step?,
                };
            if step != Step::Waits || excerpt.cells.iter().all(|cell| cell.functor().is_none()) {
                break (step, excerpt);
            }
            levels = levels.saturating_mul(4);
        };
        let Excerpt { bindings, mut cells } = excerpt;
        if step == Step::Waits {
            let vars = cells.iter().filter_map(|cell| self.heap.as_var(*cell));
            let (numeric, free): (Vec<Var>, Vec<Var>) =
                vars.partition(|var| self.heap.is_numeric(*var));
            self.wait(Task::Prolog(goal, depth, place), waiter, &free, !numeric.is_empty());
            return Ok(Flow::At(then));
        }
        self.close(waiter);
        cells.resize_with(bindings.width() as usize, || Cell::at(self.heap.fresh()));
        let mut import = |term: &Term| self.heap.import_with(term, &|var| cells[var as usize]);
        let holds = match &step {
            Step::Call(atom) => {
                let atom = import(atom);
                return self.call_term(atom, depth, then, context);
            }
            Step::Unify(a, b) => {
                let (a, b) = (import(a), import(b));
                self.unify(a, b)?
            }
            _ => step == Step::Holds,
        };
        Ok(if holds { Flow::At(then) } else { Flow::Fails })
    }

    /// If the goal is `call/N` of a predicate of the program: that, with its arguments in place.
    fn closure(&mut self, goal: Cell, context: &Context) -> Option<Functor> {
        let mut rest = goal.args();
        let closure = self
            .heap
            .get(rest.next().filter(|_| goal.functor().is_some_and(|it| it.key().0 == "call"))?);
        let functor = closure.functor().map(|it| Functor { arity: it.arity + rest.len(), ..it })?;
        context
            .program
            .predicate(functor)
            .filter(|_| functor.key() != (";", 2) && functor.arity > 0)?;
        self.args.clear();
        self.args.extend(closure.args().chain(rest).map(|at| self.heap.get(at)));
        Some(functor)
    }

    fn excerpt(&mut self, goal: Cell, levels: u32) -> Result<(Term, Excerpt), Halt> {
        let (mut excerpt, mut numbers) = (Excerpt::default(), FxHashMap::default());
        let Machine { heap, store, .. } = self;
        let term = heap.export(goal, levels, &mut |cell| {
            let is_numeric = matches!(cell.kind(), Kind::Numeric(_));
            let address = heap.as_var(cell).unwrap_or(cell.args().start);
            if is_numeric && let Some(value) = store.value(address).as_number() {
                return Term::Number(value);
            }
            Term::Var(*numbers.entry((address, cell.functor().is_some())).or_insert_with(|| {
                excerpt.cells.push(cell);
                if is_numeric { excerpt.bindings.fresh_numeric() } else { excerpt.bindings.fresh() }
            }))
        })?;
        Ok((term, excerpt))
    }
}
