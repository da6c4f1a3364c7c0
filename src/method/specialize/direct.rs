//! A program as rules, without any specialization: the input of a plain bottom-up evaluation.

use crate::arith::linear::Polyhedron;
use crate::base::budget::Budget;
use crate::language::program::{Functor, Halt, Program};
use crate::language::rules::{Atom, Premise, Rule, Rules, Signature, Waiting};
use crate::method::unfold::{Control, Draft, Goal, GoalKind, Resolver};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// The clauses of `goals` and of all that they call. The goals are the first predicates.
pub(crate) fn rules_of(
    program: &Arc<Program>,
    goals: &[Functor],
    budget: &Budget,
) -> Result<Rules, Halt> {
    let resolver = Resolver::of(program, Control::Paper);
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
                let is_quantifier = |goal: &Goal| matches!(goal.kind, GoalKind::Quantifier { .. });
                match draft.goals.iter().position(is_quantifier) {
                    _ if !draft.constraint.is_satisfiable() => {}
                    Some(at) => {
                        let anywhere = Polyhedron::universe();
                        let unfolding = resolver.unfold_once(&draft, at, &anywhere, budget)?;
                        todo.extend(unfolding.resolvents.into_iter().map(|r| r.1));
                    }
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

    fn rule(&mut self, predicate: usize, mut draft: Draft) -> Rule {
        for goal in &mut draft.goals {
            if let GoalKind::Waiting(Waiting::First([atom, ..])) = &goal.kind {
                atom.functor().map(|functor| self.number(functor));
            }
            if let GoalKind::Atom(mode, atom) = &goal.kind
                && let Some(functor) = atom.functor()
            {
                let atom = Atom { predicate: self.number(functor), args: atom.args().to_vec() };
                goal.kind = GoalKind::Folded(Premise::new(mode.clone(), atom));
            }
        }
        Rule { names: Vec::new(), ..draft.into_rule(predicate) }
    }
}
