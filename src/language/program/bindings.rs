//! Unification with the occurs check, over variables of which some are known to be numbers.

use super::Term;
use crate::arith::linear::{Constraint, Expr, Var};
use crate::base::budget::{Stop, charge};
use crate::base::stack::deep;

/// The most nodes that one unification or one resolved term may take.
const TERM_LIMIT: u32 = 4_000_000;
const TOO_LARGE: Stop = Stop::GaveUp("a term grew past 4,000,000 nodes");

#[derive(Clone, Debug)]
enum Slot {
    Free,
    /// The variable may occur in constraints, so it is never bound: unifying it gives an equation.
    Numeric,
    Bound(Term),
}

/// What the variables of one use of a clause stand for; `None` until one is first met.
pub(crate) type Frame = Vec<Option<Term>>;

/// A state to return to.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mark {
    vars: usize,
    trail: usize,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Bindings {
    slots: Vec<Slot>,
    /// The variables that were free, in the order in which they ceased to be.
    trail: Vec<Var>,
}

/// Counts the nodes of one traversal: sharing can make a small store stand for a huge tree.
pub(crate) struct Fuel(u32);

impl Default for Fuel {
    fn default() -> Fuel {
        Fuel(TERM_LIMIT)
    }
}

impl Fuel {
    #[inline]
    pub(crate) fn burn(&mut self, nodes: u32) -> Result<(), Stop> {
        charge(1);
        self.0 = self.0.checked_sub(nodes).ok_or(TOO_LARGE)?;
        Ok(())
    }
}

impl Bindings {
    /// Unbound variables `0..`, each numeric or not.
    pub(crate) fn with_sorts(numeric: impl IntoIterator<Item = bool>) -> Bindings {
        let slots =
            numeric.into_iter().map(|numeric| if numeric { Slot::Numeric } else { Slot::Free });
        Bindings { slots: slots.collect(), trail: Vec::new() }
    }

    /// The number of variables.
    pub(crate) fn width(&self) -> Var {
        self.slots.len() as Var
    }

    pub(crate) fn fresh(&mut self) -> Var {
        self.slots.push(Slot::Free);
        self.width() - 1
    }

    pub(crate) fn fresh_numeric(&mut self) -> Var {
        self.slots.push(Slot::Numeric);
        self.width() - 1
    }

    pub(crate) fn is_numeric(&self, var: Var) -> bool {
        matches!(self.slots[var as usize], Slot::Numeric)
    }

    pub(crate) fn mark(&self) -> Mark {
        Mark { vars: self.slots.len(), trail: self.trail.len() }
    }

    pub(crate) fn undo(&mut self, mark: Mark) {
        for var in self.trail.drain(mark.trail..) {
            self.slots[var as usize] = Slot::Free;
        }
        self.slots.truncate(mark.vars);
    }

    /// The variables from before `mark` that have since been bound or made numeric.
    pub(crate) fn changed_since(&self, mark: Mark) -> impl Iterator<Item = Var> + '_ {
        self.trail[mark.trail..].iter().copied().filter(move |var| (*var as usize) < mark.vars)
    }

    fn set(&mut self, var: Var, slot: Slot) {
        self.slots[var as usize] = slot;
        self.trail.push(var);
    }

    /// Follows bindings at the top of the term.
    #[inline]
    pub(crate) fn walk<'a>(&'a self, mut term: &'a Term) -> &'a Term {
        while let Term::Var(var) = term
            && let Slot::Bound(value) = &self.slots[*var as usize]
        {
            term = value;
        }
        term
    }

    /// The term with all bindings applied.
    pub(crate) fn resolve(&self, term: &Term) -> Result<Term, Stop> {
        self.resolve_with(term, &mut Fuel::default())
    }

    fn resolve_with(&self, term: &Term, fuel: &mut Fuel) -> Result<Term, Stop> {
        let term = self.walk(term);
        let Some(functor) = term.functor().filter(|_| !term.is_ground()) else {
            return fuel.burn(term.size()).map(|()| term.clone());
        };
        fuel.burn(1)?;
        let mut args = Vec::with_capacity(functor.arity);
        deep(|| {
            term.args()
                .iter()
                .try_for_each(|arg| self.resolve_with(arg, fuel).map(|arg| args.push(arg)))
        })?;
        Ok(Term::apply(functor.symbol, args))
    }

    /// The term as an expression; a free variable becomes numeric. `None` if it is not a number.
    pub(crate) fn numeric(&mut self, term: &Term) -> Option<Expr> {
        match *self.walk(term) {
            Term::Number(ref value) => Some(Expr::number(value)),
            Term::Var(var) => {
                if !self.is_numeric(var) {
                    self.set(var, Slot::Numeric);
                }
                Some(Expr::var(var))
            }
            _ => None,
        }
    }

    /// A term of a clause in the variables of this store.
    pub(crate) fn instantiate(&mut self, term: &Term, frame: &mut Frame) -> Term {
        term.substituted(&mut |var| {
            frame[var as usize].get_or_insert_with(|| Term::Var(self.fresh())).clone()
        })
    }

    /// Unifies two terms. What that asks of numeric variables is added to `equations`.
    /// After a failure the caller must undo.
    pub(crate) fn unify(
        &mut self,
        a: &Term,
        b: &Term,
        equations: &mut Vec<Constraint>,
    ) -> Result<bool, Stop> {
        self.unify_with(a, b, equations, &mut Fuel::default())
    }

    /// Unifies `head`, a term of a clause, with `term`. A variable of the clause that is met for
    /// the first time costs no binding and no occurs check.
    pub(crate) fn unify_head(
        &mut self,
        head: &Term,
        frame: &mut Frame,
        term: &Term,
        equations: &mut Vec<Constraint>,
    ) -> Result<bool, Stop> {
        charge(1);
        match (head, self.walk(term)) {
            (Term::Var(var), term) if frame[*var as usize].is_none() => {
                frame[*var as usize] = Some(term.clone());
                Ok(true)
            }
            (Term::Compound(_), term @ Term::Compound(_)) => {
                let term = term.clone();
                pairwise(head, &term, |head, term| self.unify_head(head, frame, term, equations))
            }
            _ => {
                let head = self.instantiate(head, frame);
                self.unify(&head, term, equations)
            }
        }
    }

    fn unify_with(
        &mut self,
        a: &Term,
        b: &Term,
        equations: &mut Vec<Constraint>,
        fuel: &mut Fuel,
    ) -> Result<bool, Stop> {
        fuel.burn(1)?;
        let (a, b) = (self.walk(a).clone(), self.walk(b).clone());
        let free = |term: &Term| term.as_var().filter(|var| !self.is_numeric(*var));
        match (&a, &b) {
            (Term::Var(x), Term::Var(y)) if x == y => Ok(true),
            // The younger variable is the one to bind, so that the caller's variables survive.
            _ if free(&a).is_some() || free(&b).is_some() => match free(&a).max(free(&b)) {
                Some(var) if a.as_var() == Some(var) => self.bind(var, b, fuel),
                var => self.bind(var.unwrap_or_default(), a, fuel),
            },
            (Term::Var(x), Term::Var(y)) => Ok(note(equations, Constraint::equate(*x, *y))),
            (Term::Var(x), Term::Number(value)) | (Term::Number(value), Term::Var(x)) => {
                Ok(note(equations, Constraint::assign(*x, value)))
            }
            (Term::Compound(x), Term::Compound(y)) if !std::sync::Arc::ptr_eq(x, y) => {
                pairwise(&a, &b, |a, b| self.unify_with(a, b, equations, fuel))
            }
            _ => Ok(a == b),
        }
    }

    fn bind(&mut self, var: Var, value: Term, fuel: &mut Fuel) -> Result<bool, Stop> {
        let cyclic = self.occurs(var, &value, fuel)?;
        if !cyclic {
            self.set(var, Slot::Bound(value));
        }
        Ok(!cyclic)
    }

    fn occurs(&self, var: Var, term: &Term, fuel: &mut Fuel) -> Result<bool, Stop> {
        let mut pending: smallvec::SmallVec<[&Term; 16]> = smallvec::smallvec![term];
        while let Some(term) = pending.pop() {
            fuel.burn(1)?;
            match self.walk(term) {
                Term::Var(other) if *other == var => return Ok(true),
                term if !term.is_ground() => pending.extend(term.args()),
                _ => {}
            }
        }
        Ok(false)
    }
}

fn note(equations: &mut Vec<Constraint>, equation: Constraint) -> bool {
    equations.push(equation);
    true
}

/// Whether two compound terms have the same functor, and `test` passes on each pair of arguments.
fn pairwise(
    a: &Term,
    b: &Term,
    mut test: impl FnMut(&Term, &Term) -> Result<bool, Stop>,
) -> Result<bool, Stop> {
    if a.functor() != b.functor() {
        return Ok(false);
    }
    deep(|| {
        for (a, b) in a.args().iter().zip(b.args()) {
            if !test(a, b)? {
                return Ok(false);
            }
        }
        Ok(true)
    })
}
