//! Horn systems as lists of conjunctive rules.

use super::cases::Cases;
use super::clause::{Case, ConvexClause};
use crate::arith::linear::{Domain, Polyhedron};
use crate::base::budget::{Budget, Stop, charge};
use crate::horn::Horn;
use crate::logic::Sort;
use std::rc::Rc;

/// The most cases that a clause is split into.
const CASE_LIMIT: usize = 1000;

/// The work allowed for splitting one clause, where the cases are the point.
pub(crate) const THOROUGH_SPLIT: u64 = 10_000_000;

/// Whatever the clauses derive, the rules derive.
#[derive(Clone)]
pub(crate) struct System {
    pub(crate) arities: Vec<usize>,
    pub(crate) rules: Vec<ConvexClause>,
    /// Z only if no variable anywhere is real.
    pub(crate) domain: Domain,
    /// False if some clause had too many cases, and one weaker rule stands for them.
    pub(crate) is_faithful: bool,
}

impl System {
    /// `effort` is the work allowed for splitting one clause.
    pub(crate) fn new(horn: &Horn, effort: u64, budget: &Budget) -> Result<System, Stop> {
        let sorts = horn.clauses.iter().map(|clause| &clause.sorts);
        let has_real = sorts.flatten().any(|sort| *sort == Sort::Real);
        let mut system = System {
            arities: horn.predicates.iter().map(|predicate| predicate.sorts.len()).collect(),
            rules: Vec::new(),
            domain: if has_real { Domain::Rational } else { Domain::Integer },
            is_faithful: true,
        };
        for index in 0..horn.clauses.len() {
            let split = budget.attempt(effort, |budget| system.split(horn, index, budget))?;
            if let Some(rules) = split.flatten() {
                system.rules.extend(rules);
                continue;
            }
            system.is_faithful = false;
            let mut cases = Cases::of(&horn.clauses[index]);
            if let Some(set) = cases.envelope(budget)? {
                let rule = system.rule(horn, index, &cases, set, budget)?;
                system.rules.extend(rule);
            }
        }
        Ok(system)
    }

    fn split(
        &self,
        horn: &Horn,
        index: usize,
        budget: &Budget,
    ) -> Result<Option<Vec<ConvexClause>>, Stop> {
        let mut cases = Cases::of(&horn.clauses[index]);
        let mut rules: Vec<ConvexClause> = Vec::new();
        while let Some(set) = cases.next(budget)? {
            let Some(rule) = self.rule(horn, index, &cases, set, budget)? else { continue };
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

    fn rule(
        &self,
        horn: &Horn,
        index: usize,
        cases: &Cases,
        set: Polyhedron,
        budget: &Budget,
    ) -> Result<Option<ConvexClause>, Stop> {
        let clause = &horn.clauses[index];
        let mut rule = ConvexClause {
            head: clause.head.clone(),
            body: clause.body.clone(),
            guard: set,
            sorts: cases.sorts.clone(),
            path: Vec::new(),
        };
        rule.path.push(Rc::new(Case { clause: index, rule: rule.clone() }));
        rule.normalized(self.domain, budget)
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
        let mut uses = vec![Vec::new(); self.arities.len()];
        for (index, rule) in self.rules.iter().enumerate() {
            for atom in &rule.body {
                if uses[atom.predicate].last() != Some(&index) {
                    uses[atom.predicate].push(index);
                }
            }
        }
        uses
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

/// Whether `special`, a case of the same clause, adds nothing to `general`.
fn subsumes(general: &ConvexClause, special: &ConvexClause) -> bool {
    general.outputs() == special.outputs() && special.guard.is_subset_of(&general.guard)
}
