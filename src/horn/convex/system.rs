//! Horn systems as lists of conjunctive rules.

use super::cases::Cases;
use super::clause::{Case, ConvexClause};
use crate::arith::linear::{Domain, Polyhedron};
use crate::base::budget::{Budget, Stop, charge, work_done};
use crate::horn::system::by_predicate;
use crate::horn::{Horn, HornClause};
use crate::logic::Sort;
use std::rc::Rc;

/// The most cases that a clause is split into.
const CASE_LIMIT: usize = 1000;

/// The work allowed for splitting all clauses, and more for each. The transformation `cases` tries
/// harder.
const SPLIT_EFFORT: u64 = 300_000;
const CLAUSE_EFFORT: u64 = 3_000;

/// Whatever the clauses derive, the rules derive.
#[derive(Clone)]
pub(crate) struct System {
    pub(crate) arities: Vec<usize>,
    pub(crate) rules: Vec<ConvexClause>,
    pub(crate) domain: Domain,
    /// False if some clause had too many cases, and one weaker rule stands for them.
    pub(crate) is_faithful: bool,
}

impl System {
    pub(crate) fn new(horn: &Horn, budget: &Budget) -> Result<System, Stop> {
        let arities = horn.predicates.iter().map(|predicate| predicate.sorts.len()).collect();
        let (mut rules, domain, mut is_faithful) = (Vec::new(), horn.domain(), true);
        let mut effort = SPLIT_EFFORT;
        for (index, clause) in horn.clauses.iter().enumerate() {
            if clause.constraint.as_conjunction().is_none() {
                let (start, allowed) = (work_done(), effort + CLAUSE_EFFORT);
                let split = budget.attempt(allowed, |budget| split(horn, index, domain, budget))?;
                effort = allowed.saturating_sub(work_done() - start);
                if let Some(cases) = split.flatten() {
                    rules.extend(cases);
                    continue;
                }
                is_faithful = false;
            }
            let mut cases = Cases::of(clause, budget)?;
            if let Some(set) = cases.envelope(budget)? {
                rules.extend(rule(horn, index, &cases, set).normalized(domain, budget)?);
            }
        }
        Ok(System { arities, rules, domain, is_faithful })
    }

    /// The system that derives the values from which this one may derive `false`.
    pub(crate) fn reversed(&self, budget: &Budget) -> Result<System, Stop> {
        let mut rules = Vec::new();
        for rule in &self.rules {
            budget.poll()?;
            rules.extend(rule.reversed(self.domain, budget)?);
        }
        Ok(System { rules, arities: self.arities.clone(), ..*self })
    }

    /// Whether some rule speaks of divisibility, which polyhedra alone lose.
    pub(crate) fn divides(&self) -> bool {
        self.rules.iter().any(|rule| rule.locals().next().is_some())
    }

    /// For each predicate, the rules that have it in their body.
    pub(crate) fn uses(&self) -> Vec<Vec<usize>> {
        by_predicate(self.arities.len(), self.rules.iter().map(|rule| &rule.body[..]))
    }

    /// For each predicate, its place in an order where only cycles lead backwards.
    pub(crate) fn ranks(&self) -> Vec<usize> {
        let mut graph = petgraph::graph::DiGraph::<(), (), usize>::default();
        self.arities.iter().for_each(|_| _ = graph.add_node(()));
        for rule in &self.rules {
            for (head, atom) in rule.head.iter().flat_map(|h| rule.body.iter().map(move |a| (h, a)))
            {
                graph.add_edge(atom.predicate.into(), head.predicate.into(), ());
            }
        }
        let mut ranks = vec![0; self.arities.len()];
        for (rank, component) in petgraph::algo::kosaraju_scc(&graph).iter().rev().enumerate() {
            component.iter().for_each(|node| ranks[node.index()] = rank);
        }
        ranks
    }
}

impl Horn {
    /// Z only if no variable anywhere is real.
    pub(crate) fn domain(&self) -> Domain {
        let has_real = self.clauses.iter().any(|clause| clause.sorts.contains(&Sort::Real));
        if has_real { Domain::Rational } else { Domain::Integer }
    }
}

/// The cases of a clause, none of which adds nothing to another. `None` if they are too many.
pub(crate) fn split(
    horn: &Horn,
    index: usize,
    domain: Domain,
    budget: &Budget,
) -> Result<Option<Vec<ConvexClause>>, Stop> {
    let (mut cases, mut rules) = (Cases::of(&horn.clauses[index], budget)?, Vec::new());
    while let Some(set) = cases.next(budget)? {
        let Some(rule) = rule(horn, index, &cases, set).normalized(domain, budget)? else {
            continue;
        };
        charge(rules.len() as u64);
        if !rules.iter().any(|old| subsumes(old, &rule)) {
            rules.retain(|old| !subsumes(&rule, old));
            rules.push(rule);
        }
        if rules.len() > CASE_LIMIT {
            return Ok(None);
        }
    }
    Ok(Some(rules))
}

fn rule(horn: &Horn, index: usize, cases: &Cases, guard: Polyhedron) -> ConvexClause {
    let HornClause { head, body, .. } = horn.clauses[index].clone();
    let rule = ConvexClause { head, body, guard, sorts: cases.sorts().to_vec(), source: None };
    ConvexClause { source: Some(Rc::new(Case { clause: index, rule: rule.clone() })), ..rule }
}

/// Whether `special`, a case of the same clause, adds nothing to `general`.
fn subsumes(general: &ConvexClause, special: &ConvexClause) -> bool {
    general.outputs() == special.outputs() && special.guard.is_subset_of(&general.guard)
}
