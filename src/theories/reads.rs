//! Finds the elements and the products that are worth a view.
//!
//! Where a clause reads `a[i + 1]`, and `a` and `i` are arguments of an atom in its body, that
//! predicate gets the view `a[i + 1]`. The views of the head are reads too, so they travel back.
//! Any view is sound, so this may guess.

use super::builder::Builder;
use super::recover::Recovery;
use super::system::{Atom, Clause, System};
use super::terms::{Call, Function, Variable, signed_atoms};
use super::views::{Viewer, with_args};
use crate::arith::linear::{Expr, Form, Var};
use crate::base::budget::{Budget, Stop};

/// The reads that a predicate may get for each turn that they are traced through.
const READS_PER_TURN: usize = 8;

/// From the second turn on, what a clause writes or reads is seen in its head as well.
pub(super) fn find(
    system: &System,
    viewers: &mut [Viewer],
    turns: usize,
    budget: &Budget,
) -> Result<(), Stop> {
    let mut finder = Finder { system, viewers, limit: 0, has_news: false };
    for turn in 0..turns {
        (finder.limit, finder.has_news) = (READS_PER_TURN * (turn + 1), true);
        let mut enters_loops = turn > 0;
        while std::mem::take(&mut finder.has_news) {
            for clause in system.clauses.iter().rev() {
                budget.poll()?;
                finder.trace(clause, enters_loops);
            }
            enters_loops = false;
        }
    }
    Ok(())
}

struct Finder<'a, 't> {
    system: &'a System,
    viewers: &'a mut [Viewer<'t>],
    limit: usize,
    has_news: bool,
}

impl Finder<'_, '_> {
    fn trace(&mut self, clause: &Clause, enters_loops: bool) {
        let mut terms = Builder::resume(&self.system.types, &clause.vars);
        if let Some(Atom { predicate, args }) = &clause.head {
            let viewer = &self.viewers[*predicate];
            with_args(&viewer.to.vars, args).terms(&mut terms, &viewer.reads);
        }
        let atoms = signed_atoms(&clause.constraint).into_iter();
        let equations: Vec<&Form> = atoms
            .filter(|(atom, truth)| *truth && atom.is_equation())
            .map(|a| a.0.form())
            .collect();
        for atom in &clause.body {
            let is_held = !enters_loops && clause.defines() == Some(atom.predicate);
            self.note(atom, if is_held { &clause.vars } else { &terms.vars }, &equations, false);
        }
        if let Some(head) = clause.head.as_ref().filter(|_| enters_loops) {
            self.note(head, &clause.vars, &equations, true);
        }
    }

    /// Notes the reads among `vars` that the atom's arguments can express. Each equation is taken
    /// to hold, and an array to be the one that it was stored from.
    fn note(&mut self, atom: &Atom, vars: &[Variable], equations: &[&Form], sees_writes: bool) {
        let Viewer { to, args, reads, .. } = &mut self.viewers[atom.predicate];
        let mut recovery = Recovery::of(vars, to, &atom.args, args);
        let mut unknown = vars.len() + 1;
        while let Some(fewer) = Some(recovery.unknown()).filter(|fewer| *fewer < unknown) {
            unknown = fewer;
            equations.iter().for_each(|form| _ = recovery.solve(to, form, &Expr::from(0)));
            for (var, variable) in (0..).zip(vars) {
                let term = variable
                    .call
                    .as_ref()
                    .and_then(|call| express(&mut recovery, to, var, call, sees_writes));
                let Some(term) = term.filter(|term| is_read(to, term)) else { continue };
                if reads.len() < self.limit && !reads.contains(&term) {
                    reads.push(term);
                    self.has_news = true;
                }
            }
        }
    }
}

/// The call over the atom's arguments; or for a write, if asked, the element that it changes.
fn express(
    recovery: &mut Recovery,
    to: &mut Builder,
    var: Var,
    Call { function, args }: &Call,
    sees_writes: bool,
) -> Option<Expr> {
    let mut identify = |a: &Expr, b: &Expr| recovery.solve(to, (a - b).numerator(), &0.into());
    match (function, &args[..]) {
        (Function::Equal, [a, b]) => identify(a, b).and(None),
        (Function::Store, [array, index, _]) => {
            identify(array, &Expr::var(var));
            let array = recovery.term(&Expr::var(var)).filter(|_| sees_writes)?;
            Some(to.select(&array, &recovery.term(index)?))
        }
        (Function::Construct(_) | Function::Constant(_), _) => None,
        _ => {
            let args = args.iter().map(|arg| recovery.term(arg)).collect::<Option<_>>()?;
            let term = to.apply(*function, args);
            recovery.known[var as usize].get_or_insert(term.clone());
            Some(term)
        }
    }
}

fn is_read(to: &Builder, term: &Expr) -> bool {
    let function = to.call(term).map(|call| call.function);
    matches!(function, Some(Function::Select | Function::Product))
        && to.types.parts(to.kind(term)).is_none()
}
