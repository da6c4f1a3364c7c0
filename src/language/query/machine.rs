//! Depth-first resolution in Prolog's order, with its stacks on the heap.

use super::negation::Delayed;
use super::region::Numbering;
use super::store::Store;
use super::successors::MoveCache;
use crate::arith::linear::{Constraint, Domain};
use crate::base::budget::{Budget, Stop, charge};
use crate::language::program::{Bindings, Clause, Frame, Halt, Mark, Program, Term};
use std::sync::Arc;

/// When a search is taken for a runaway.
pub(super) struct Reach {
    /// Of nested calls.
    pub(super) depth: u32,
    /// The same for a call of `sat/2`, whose levels are dear and seldom end once they are many.
    pub(super) sat_depth: u32,
    /// Of the current branch: see [`Machine::size`].
    pub(super) size: usize,
    pub(super) stop: Stop,
}

/// What a search reads.
#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    pub(super) program: &'a Program,
    pub(super) moves: &'a MoveCache,
    pub(super) budget: &'a Budget,
    pub(super) reach: &'a Reach,
    /// The searches that wait for this one.
    pub(super) nesting: u32,
}

/// The rest of a clause's body.
#[derive(Clone)]
pub(super) struct Goal {
    pub(super) clause: Arc<Clause>,
    pub(super) next: usize,
    pub(super) frame: Frame,
    pub(super) depth: u32,
    pub(super) parent: Continuation,
}

/// What remains to be proved. Choice points share it.
#[derive(Clone, Default)]
pub(super) struct Continuation(Option<Arc<Goal>>);

impl Goal {
    /// A finished body is left out, so that a last call takes no space.
    pub(super) fn suspend(self) -> Continuation {
        if self.next < self.clause.body.len() {
            Continuation(Some(Arc::new(self)))
        } else {
            self.parent
        }
    }
}

impl Continuation {
    pub(super) fn resume(mut self) -> Option<Goal> {
        self.0.take().map(Arc::unwrap_or_clone)
    }
}

impl Drop for Continuation {
    fn drop(&mut self) {
        while let Some(mut goal) = self.0.take().and_then(Arc::into_inner) {
            self.0 = goal.parent.0.take();
        }
    }
}

/// One way for a built-in to succeed.
#[derive(Default)]
pub(super) struct Outcome {
    pub(super) constraints: Vec<Constraint>,
    pub(super) unify: Option<(Term, Term)>,
}

/// The untried ways to go on, with the next one last.
enum Alternatives {
    Clauses { atom: Term, depth: u32, clauses: Vec<Arc<Clause>> },
    Outcomes(Vec<Outcome>),
}

struct Choice {
    bindings: Mark,
    store: usize,
    delayed: Delayed,
    then: Continuation,
    alternatives: Alternatives,
}

/// Every way to go on is first a choice point, so a search starts as it resumes: by
/// [`Machine::next`].
pub(super) struct Machine {
    pub(super) bindings: Bindings,
    pub(super) store: Store,
    pub(super) delayed: Delayed,
    /// The clause that resolved the call of depth 0.
    pub(super) root: Option<Arc<Clause>>,
    choices: Vec<Choice>,
}

impl Machine {
    /// With unbound variables `0..`, each numeric or not, and nothing to prove yet.
    pub(super) fn new(numeric: impl IntoIterator<Item = bool>, domain: Domain) -> Machine {
        Machine {
            bindings: Bindings::with_sorts(numeric),
            store: Store::new(domain),
            delayed: Delayed::default(),
            root: None,
            choices: Vec::new(),
        }
    }

    /// Runs to the next solution, which is then in the bindings and the store.
    pub(super) fn next(&mut self, context: Context) -> Result<bool, Halt> {
        while let Some(choice) = self.choices.pop() {
            context.budget.poll()?;
            if self.retry(choice, context)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    pub(super) fn has_choices(&self) -> bool {
        !self.choices.is_empty()
    }

    /// Roughly the bytes that the current branch holds.
    fn size(&self) -> usize {
        self.bindings.width() as usize * 64 + self.store.mark() * 160 + self.choices.len() * 256
    }

    /// Offers the clauses that may resolve `atom`.
    pub(super) fn call(
        &mut self,
        atom: Term,
        depth: u32,
        then: Continuation,
        context: Context,
    ) -> Result<(), Halt> {
        let reach = context.reach;
        let is_too_deep = depth > reach.depth
            || depth > reach.sat_depth && matches!(atom.parts(), ("sat", [_, _]));
        if is_too_deep || self.size() > reach.size {
            return Err(reach.stop.into());
        }
        let candidates = context.program.candidates(&atom, &self.bindings);
        charge(10 + 2 * candidates.len() as u64);
        if candidates.is_empty() {
            let outcomes = self.derived(&atom, context)?;
            self.offer(outcomes, then);
        } else {
            let clauses = candidates.into_iter().rev().cloned().collect();
            self.push_choice(Alternatives::Clauses { atom, depth, clauses }, then);
        }
        Ok(())
    }

    /// Offers `outcomes`, to be tried in order.
    pub(super) fn offer(&mut self, mut outcomes: Vec<Outcome>, then: Continuation) {
        if !outcomes.is_empty() {
            outcomes.reverse();
            self.push_choice(Alternatives::Outcomes(outcomes), then);
        }
    }

    fn push_choice(&mut self, alternatives: Alternatives, then: Continuation) {
        let (bindings, store) = (self.bindings.mark(), self.store.mark());
        self.choices.push(Choice {
            bindings,
            store,
            delayed: self.delayed.clone(),
            then,
            alternatives,
        });
    }

    /// Takes the next alternative of a choice point. `true` if it leads straight to a solution.
    fn retry(&mut self, choice: Choice, context: Context) -> Result<bool, Halt> {
        self.bindings.undo(choice.bindings);
        self.store.undo(choice.store);
        self.delayed = choice.delayed;
        let then = choice.then;
        match choice.alternatives {
            Alternatives::Clauses { atom, depth, mut clauses } => {
                let Some(clause) = clauses.pop() else { return Ok(false) };
                if !clauses.is_empty() {
                    let rest = Alternatives::Clauses { atom: atom.clone(), depth, clauses };
                    self.push_choice(rest, then.clone());
                }
                if depth == 0 {
                    self.root = Some(clause.clone());
                }
                charge(10 + clause.names.len() as u64 / 2);
                let mut frame = vec![None; clause.names.len()];
                Ok(self.unify_head(&clause.head, &mut frame, &atom)? && {
                    let goal = Goal { clause, next: 0, frame, depth: depth + 1, parent: then };
                    self.run(Some(goal), context)?
                })
            }
            Alternatives::Outcomes(mut outcomes) => {
                let Some(Outcome { constraints, unify }) = outcomes.pop() else { return Ok(false) };
                if !outcomes.is_empty() {
                    self.push_choice(Alternatives::Outcomes(outcomes), then.clone());
                }
                Ok(constraints.into_iter().all(|constraint| self.store.add(constraint))
                    && unify.map_or(Ok(true), |(a, b)| self.unify(&a, &b))?
                    && self.run(then.resume(), context)?)
            }
        }
    }

    pub(super) fn unify(&mut self, a: &Term, b: &Term) -> Result<bool, Stop> {
        let (mark, mut equations) = (self.bindings.mark(), Vec::new());
        Ok(self.bindings.unify(a, b, &mut equations)? && self.accept(mark, &[], equations))
    }

    /// Unifies `head`, a term of the clause of `frame`, with a term of this machine.
    pub(super) fn unify_head(
        &mut self,
        head: &Term,
        frame: &mut Frame,
        term: &Term,
    ) -> Result<bool, Stop> {
        let (mark, mut equations) = (self.bindings.mark(), Vec::new());
        Ok(self.bindings.unify_head(head, frame, term, &mut equations)?
            && self.accept(mark, head.vars().filter_map(|v| frame[v as usize].as_ref()), equations))
    }

    /// Adds a unification's equations. Over Z, it must not have given a variable a fraction.
    fn accept<'a>(
        &mut self,
        mark: Mark,
        met: impl IntoIterator<Item = &'a Term>,
        equations: Vec<Constraint>,
    ) -> bool {
        let is_fraction =
            |term: &Term| matches!(self.bindings.walk(term), Term::Number(n) if !n.is_integer());
        let is_refused = self.store.domain() == Domain::Integer
            && (met.into_iter().any(is_fraction)
                || self.bindings.changed_since(mark).any(|var| is_fraction(&Term::Var(var))));
        !is_refused && equations.into_iter().all(|equation| self.store.add(equation))
    }

    /// A term of a clause in this machine's variables. It reads through bound variables, so
    /// that what is ground is known to be, and costs the occurs check nothing.
    pub(super) fn instantiate(&mut self, term: &Term, frame: &mut Frame) -> Term {
        term.substituted(&mut |var| {
            let value = frame[var as usize].get_or_insert_with(|| Term::Var(self.bindings.fresh()));
            self.bindings.walk(value).clone()
        })
    }

    /// The term with its bindings applied, in the numbering `vars`. A variable that is not yet
    /// in `vars` gives way to its value, if that is fixed.
    pub(super) fn export(&mut self, term: &Term, vars: &mut Numbering) -> Result<Term, Stop> {
        Ok(self.bindings.resolve(term)?.substituted(&mut |var| {
            let may_go = !vars.contains(var) && self.bindings.is_numeric(var);
            let value = may_go.then(|| self.store.value(var).as_number()).flatten();
            value.map_or_else(|| Term::Var(vars.number(var)), Term::Number)
        }))
    }
}
