//! The solver of one rule, kept in step with the lemmas and facts of its body.

use super::frames::{FOREVER, Frames};
use super::rule::{Call, Rule};
use crate::base::budget::{Budget, Stop, charge};
use crate::horn::Interpretation;
use crate::logic::smt::{Lit, Outcome, Solver};
use crate::logic::{Cube, Literal};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// `rule` derives each point of `cube` from points of earlier facts.
pub(super) struct Fact {
    pub(super) cube: Cube,
    pub(super) rule: usize,
    /// For each atom of the body, one of its predicate's facts.
    pub(super) premises: Vec<usize>,
}

/// What is known of one predicate.
#[derive(Default)]
pub(super) struct Summary {
    pub(super) frames: Frames,
    pub(super) facts: Vec<Fact>,
}

/// Whether a rule can lead into `cube`.
#[derive(Clone, Copy)]
pub(super) struct Question<'a> {
    pub(super) cube: &'a Cube,
    /// The frame that the atoms of the body are in.
    pub(super) frame: usize,
    /// This many atoms, the first, are in facts instead.
    pub(super) derived: usize,
    /// A cube that the atoms with the head's predicate are outside of.
    pub(super) hypothesis: Option<&'a Cube>,
}

/// The solver's names for literals about the arguments of one call.
#[derive(Default)]
struct Names(FxHashMap<Literal, Lit>);

/// One call of the rule in the solver.
#[derive(Default)]
struct Site {
    names: Names,
    /// The guard of each level's lemmas.
    guards: BTreeMap<usize, Lit>,
    lemmas_seen: usize,
    facts: Vec<Lit>,
}

pub(super) struct Context {
    pub(super) solver: Solver,
    head: Names,
    body: Vec<Site>,
    /// Clauses added so far. Most go stale, so a context is replaced in time.
    pub(super) age: usize,
}

impl Names {
    fn lits(&mut self, cube: &Cube, call: &Call, solver: &mut Solver) -> Vec<Lit> {
        charge(4 + 4 * cube.literals().len() as u64);
        let lit = |literal: &Literal| {
            self.0.get(literal).copied().unwrap_or_else(|| {
                let lit = solver.literal(&call.apply(literal).formula());
                self.0.insert(literal.clone(), lit);
                lit
            })
        };
        cube.literals().iter().map(lit).collect()
    }
}

impl Site {
    fn guard(&mut self, level: usize, solver: &mut Solver) -> Lit {
        if level == FOREVER {
            return Lit::TRUE;
        }
        *self.guards.entry(level).or_insert_with(|| solver.selector())
    }
}

impl Context {
    pub(super) fn new(rule: &Rule, known: &Interpretation) -> Context {
        let body = rule.body.iter().map(|_| Site::default()).collect();
        Context { solver: rule.solver(known), head: Names::default(), body, age: 0 }
    }

    /// Assumes the literals of the cube in this `order`.
    pub(super) fn ask(
        &mut self,
        rule: &Rule,
        summaries: &[Summary],
        question: Question,
        order: &[usize],
        budget: &Budget,
    ) -> Result<Outcome, Stop> {
        let (solver, mut assumptions) = (&mut self.solver, Vec::new());
        for (index, (site, call)) in self.body.iter_mut().zip(&rule.body).enumerate() {
            let summary = &summaries[call.predicate];
            if index < question.derived {
                for fact in &summary.facts[site.facts.len()..] {
                    budget.poll()?;
                    let lits = site.names.lits(&fact.cube, call, solver);
                    site.facts.push(!solver.and(lits));
                }
                assumptions.push(!solver.and(site.facts.clone()));
                continue;
            }
            for lemma in summary.frames.since(site.lemmas_seen) {
                budget.poll()?;
                let lits: Vec<Lit> =
                    site.names.lits(&lemma.cube, call, solver).into_iter().map(|l| !l).collect();
                let guard = site.guard(lemma.level, solver);
                solver.add_clause(guard, &lits);
                self.age += 1;
            }
            site.lemmas_seen = summary.frames.end();
            assumptions.extend(site.guards.range(question.frame..).rev().map(|(_, guard)| *guard));
            if let Some(cube) =
                question.hypothesis.filter(|_| call.predicate == rule.head.predicate)
            {
                let lits = site.names.lits(cube, call, solver);
                assumptions.push(!solver.and(lits));
                self.age += 1;
            }
        }
        let lits = self.head.lits(question.cube, &rule.head, solver);
        assumptions.extend(order.iter().map(|at| lits[*at]));
        solver.check(&assumptions, budget)
    }

    /// After `Unsat`: marks the literals of `cube` that it took, and gives the highest frame that
    /// would have done.
    pub(super) fn blame(&mut self, rule: &Rule, cube: &Cube, needed: &mut [bool]) -> usize {
        let lits = self.head.lits(cube, &rule.head, &mut self.solver);
        let core = self.solver.core();
        for lit in core {
            let mut places = (0..lits.len()).filter(|at| lits[*at] == *lit);
            if !places.clone().any(|at| needed[at])
                && let Some(at) = places.next()
            {
                needed[at] = true;
            }
        }
        let lowest = |site: &Site| site.guards.iter().find(|(_, g)| core.contains(g)).map(|g| *g.0);
        self.body.iter().filter_map(lowest).min().unwrap_or(FOREVER)
    }
}
