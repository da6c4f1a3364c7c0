//! A program as rules, without any specialization: the input of a plain bottom-up evaluation.

use super::draft::{Draft, GoalKind};
use super::resolve::Resolver;
use crate::arith::linear::Polyhedron;
use crate::base::budget::Budget;
use crate::language::program::{Functor, Halt, Program};
use crate::language::query::Successors;
use crate::language::rules::{Atom, Premise, Rule, Rules, Signature};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// The clauses of `goals` and of all that they call. The goals are the first predicates.
pub(crate) fn rules_of(
    program: &Arc<Program>,
    goals: &[Functor],
    budget: &Budget,
) -> Result<Rules, Halt> {
    let resolver = Resolver::new(program.clone(), Arc::new(Successors::new(program.clone())));
    let mut table = Table::default();
    goals.iter().for_each(|goal| _ = table.number(*goal));
    let mut rules = Vec::new();
    let mut predicate = 0;
    while let Some(functor) = table.functors.get(predicate) {
        for clause in program.clauses_of(*functor) {
            let mut todo = resolver.drafts_of(clause, budget)?;
            todo.reverse();
            while let Some(draft) = todo.pop() {
                budget.poll()?;
                match draft.goals.iter().position(|goal| !matches!(goal.kind, GoalKind::Atom(..))) {
                    _ if !draft.constraint.is_satisfiable() => {}
                    Some(at) => todo.extend(
                        resolver
                            .unfold_once(&draft, at, &Polyhedron::universe(), budget)?
                            .into_iter()
                            .map(|r| r.1),
                    ),
                    None => rules.push(table.rule(predicate, draft)),
                }
            }
        }
        predicate += 1;
    }
    let signature =
        |functor: &Functor| Signature { symbol: functor.symbol, meaning: None, extent: None };
    Ok(Rules {
        predicates: table.functors.iter().map(signature).collect(),
        rules,
        numbers: program.numbers(),
    })
}

#[derive(Default)]
struct Table {
    functors: Vec<Functor>,
    numbers: FxHashMap<Functor, usize>,
}

impl Table {
    fn number(&mut self, functor: Functor) -> usize {
        *self.numbers.entry(functor).or_insert_with(|| {
            self.functors.push(functor);
            self.functors.len() - 1
        })
    }

    fn rule(&mut self, predicate: usize, draft: Draft) -> Rule {
        let body = draft.goals.into_iter().filter_map(|goal| {
            let GoalKind::Atom(mode, atom) = goal.kind else { return None };
            Some(Premise {
                mode,
                atom: Atom { predicate: self.number(atom.functor()?), args: atom.args().to_vec() },
            })
        });
        Rule {
            head: Atom { predicate, args: draft.head },
            constraint: draft.constraint,
            body: body.collect(),
            numeric: draft.numeric,
            subject: None,
            transition: None,
        }
    }
}
