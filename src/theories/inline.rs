//! Puts the clauses of a predicate in the place of its calls, and simplifies every clause.
//!
//! An abstraction loses something at each predicate, so the fewer the better. One is inlined only
//! if its arguments determine the variables of its clauses: its meaning then needs no quantifier.

use super::builder::Builder;
use super::copy::Copier;
use super::meaning::{Answer, Meaning};
use super::plan::Plan;
use super::recover::Recovery;
use super::simplify::simplified;
use super::system::{Clause, System};
use super::terms::live;
use crate::arith::linear::Expr;
use crate::base::budget::{Budget, Stop};
use crate::base::stack::deep;
use crate::pipeline::{Applied, Transformation, Transformed};
use std::sync::Arc;

pub(crate) static INLINED: Transformation<System> =
    Transformation { name: "unfolded", apply: inline };

/// Inlining one predicate may give this many clauses, or else as many as it takes away.
const FEW_CLAUSES: usize = 64;
/// The subformulas that it may copy, beyond those of its clauses once.
const MAX_COPIED: usize = 4_000;
/// The subformulas of a clause that is still worth making longer.
const MAX_SIZE: usize = 1_000;

fn inline(system: &Arc<System>, budget: &Budget) -> Applied<System> {
    let lists = vec![Vec::new(); system.predicates.len()];
    let (clauses, origins, meanings) = Default::default();
    let mut inliner = Inliner { system, clauses, origins, mentions: lists, meanings, budget };
    for (at, clause) in system.clauses.iter().enumerate() {
        inliner.add(Clause::clone(clause), Origin::Given(at))?;
    }
    for predicate in callees_first(system) {
        inliner.inline(predicate)?;
    }
    let Inliner { clauses, origins, meanings, .. } = inliner;
    let left: Vec<usize> = (0..clauses.len()).filter(|at| clauses[*at].is_some()).collect();
    let (types, predicates) = (system.types.clone(), system.predicates.clone());
    let inlined = System { types, predicates, clauses: clauses.into_iter().flatten().collect() };
    Ok(Some(Transformed::new(inlined, move |answer, _| {
        Ok(match answer {
            Answer::Safe(mut model) => {
                meanings.iter().for_each(|(at, meaning)| model.meanings[*at] = meaning.clone());
                Answer::Safe(model)
            }
            Answer::Unsafe(plan) => Answer::Unsafe(
                plan.translated(|plan, at, premises| expand(&origins, left[at], premises, plan)),
            ),
        })
    })))
}

/// Of the predicates on a cycle, the one nearest to `false` is the last, and so the one that stays.
fn callees_first(system: &System) -> Vec<usize> {
    let (mut callees, mut pending) = (vec![Vec::new(); system.predicates.len()], Vec::new());
    for clause in &system.clauses {
        let calls = clause.body.iter().map(|atom| (atom.predicate, false));
        clause.defines().map_or(&mut pending, |head| &mut callees[head]).extend(calls);
    }
    let (mut order, mut is_seen) = (Vec::new(), vec![false; callees.len()]);
    while let Some((predicate, is_done)) = pending.pop() {
        if is_done {
            order.push(predicate);
        } else if !std::mem::replace(&mut is_seen[predicate], true) {
            pending.push((predicate, true));
            pending.append(&mut callees[predicate]);
        }
    }
    order
}

enum Origin {
    Given(usize),
    /// The clause `user`, in whose body the atoms of `definition` have taken the places `atoms`.
    Resolved {
        user: usize,
        definition: usize,
        atoms: std::ops::Range<usize>,
    },
}

/// Adds the steps of the given clauses that the clause `at` stands for.
fn expand(origins: &[Origin], at: usize, mut premises: Vec<usize>, plan: &mut Plan) -> usize {
    match &origins[at] {
        Origin::Given(clause) => plan.push(*clause, premises),
        Origin::Resolved { user, definition, atoms } => deep(|| {
            let inner = expand(origins, *definition, premises[atoms.clone()].to_vec(), plan);
            premises.splice(atoms.clone(), [inner]);
            expand(origins, *user, premises, plan)
        }),
    }
}

struct Inliner<'a> {
    system: &'a System,
    /// All that have been made. `None` for one that has gone.
    clauses: Vec<Option<Arc<Clause>>>,
    origins: Vec<Origin>,
    /// For each predicate, the clauses that have it.
    mentions: Vec<Vec<usize>>,
    meanings: Vec<(usize, Meaning)>,
    budget: &'a Budget,
}

impl Inliner<'_> {
    fn add(&mut self, clause: Clause, origin: Origin) -> Result<(), Stop> {
        let says_something = |c: &Clause| c.head.as_ref().is_none_or(|head| !c.body.contains(head));
        let clause = simplified(&self.system.types, clause, self.budget)?.filter(says_something);
        let Some(clause) = clause else { return Ok(()) };
        for atom in clause.atoms() {
            let mentions = &mut self.mentions[atom.predicate];
            if mentions.last() != Some(&self.clauses.len()) {
                mentions.push(self.clauses.len());
            }
        }
        self.clauses.push(Some(Arc::new(clause)));
        self.origins.push(origin);
        Ok(())
    }

    fn inline(&mut self, predicate: usize) -> Result<(), Stop> {
        let mentions = self.mentions[predicate].iter();
        let (definitions, users): (Vec<_>, Vec<_>) = mentions
            .filter_map(|at| Some((*at, self.clauses[*at].clone()?)))
            .partition(|(_, clause)| clause.defines() == Some(predicate));
        let own: Vec<Arc<Clause>> = definitions.iter().map(|pair| pair.1.clone()).collect();
        if !self.is_worth(predicate, &own, users.iter().map(|pair| &*pair.1)) {
            return Ok(());
        }
        definitions.iter().for_each(|(at, _)| self.clauses[*at] = None);
        // A resolvent that still has the predicate joins the list.
        let mut next = 0;
        while let Some(&user) = self.mentions[predicate].get(next) {
            next += 1;
            let Some(clause) = self.clauses[user].take() else { continue };
            let at = clause.body.iter().position(|atom| atom.predicate == predicate).unwrap_or(0);
            for (definition, inner) in &definitions {
                let atoms = at..at + inner.body.len();
                let origin = Origin::Resolved { user, definition: *definition, atoms };
                self.add(self.resolvent(&clause, at, inner), origin)?;
            }
        }
        self.meanings.push((predicate, Meaning::Derived(own)));
        Ok(())
    }

    fn is_worth<'c>(
        &self,
        predicate: usize,
        definitions: &[Arc<Clause>],
        users: impl Iterator<Item = &'c Clause>,
    ) -> bool {
        let calls =
            |clause: &Clause| clause.body.iter().filter(|a| a.predicate == predicate).count();
        let size =
            |clause: &Clause| clause.constraint.subformulas().count() + 10 * clause.body.len();
        if definitions.iter().any(|clause| calls(clause) > 0) {
            return false;
        }
        let own: usize = definitions.iter().map(|clause| size(clause)).sum();
        let (mut before, mut after, mut copied) = (definitions.len(), 0usize, 0usize);
        for user in users {
            let count = definitions.len().saturating_pow(calls(user) as u32);
            (before, after) = (before + 1, after.saturating_add(count));
            let copies = count.saturating_sub(1).saturating_mul(size(user));
            copied = copied.saturating_add(copies).saturating_add(own * calls(user));
        }
        after <= before.max(FEW_CLAUSES)
            && copied <= own + MAX_COPIED
            && own <= MAX_SIZE * definitions.len()
            && definitions.iter().all(|clause| self.is_determined(predicate, clause))
    }

    fn is_determined(&self, predicate: usize, clause: &Clause) -> bool {
        let mut to = Builder::new(&self.system.types);
        let kinds = self.system.predicates[predicate].kinds.iter();
        let values: Vec<Expr> = kinds.map(|kind| to.variable(*kind)).collect();
        let args = clause.head.as_ref().map_or(&[][..], |head| &head.args);
        let known = Recovery::of(&clause.vars, &mut to, args, &values).known;
        let roots = clause.atoms().flat_map(|atom| atom.vars()).chain(clause.constraint.vars());
        (clause.vars.iter().zip(known).zip(live(&clause.vars, roots)))
            .all(|((var, known), is_live)| !is_live || known.is_some() || var.call.is_some())
    }

    fn resolvent(&self, user: &Clause, at: usize, definition: &Clause) -> Clause {
        let mut to = Builder::resume(&self.system.types, &user.vars);
        let mut copier = Copier::new(&definition.vars);
        let args = definition.head.as_ref().map_or(&[][..], |head| &head.args);
        copier.unify(&mut to, args, &user.body[at].args);
        copier.assert(&mut to, &definition.constraint);
        to.facts.push(user.constraint.clone());
        let mut body = user.body.clone();
        body.splice(at..=at, definition.body.iter().map(|atom| copier.atom(&mut to, atom)));
        to.finish(user.head.clone(), body, user.span.clone())
    }
}
