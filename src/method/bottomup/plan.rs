//! The order of evaluation.

use crate::base::budget::Stop;
use crate::language::program::strata::{Dependency, stratify};
use crate::language::rules::{Mode, Rules};

#[derive(Clone, Default)]
pub(super) struct Stratum {
    pub(super) rules: Vec<usize>,
    /// The predicates that a goal or a higher stratum uses.
    pub(super) exports: Vec<usize>,
}

pub(super) struct Plan {
    pub(super) strata: Vec<Stratum>,
    /// The stratum of each predicate.
    pub(super) level: Vec<usize>,
    /// For each predicate, the rules of its own stratum that use it, and at which premise.
    pub(super) uses: Vec<Vec<(usize, usize)>>,
}

impl Plan {
    pub(super) fn new(rules: &Rules, goals: usize) -> Result<Plan, Stop> {
        let (count, needed) = (rules.predicates.len(), needed_rules(rules, goals));
        let calls = || {
            needed
                .iter()
                .flat_map(|index| (0..rules.rules[*index].body.len()).map(move |at| (*index, at)))
        };
        let dependency = |(index, at): (usize, usize)| {
            let (rule, premise) = (&rules.rules[index], &rules.rules[index].body[at]);
            Dependency {
                from: rule.head.predicate,
                to: premise.atom.predicate,
                negative: matches!(premise.mode, Mode::Negative),
            }
        };
        let dependencies: Vec<Dependency> = calls().map(dependency).collect();
        let level = stratify(count, &dependencies)
            .map_err(|_| Stop::GaveUp("a predicate depends on its own negation"))?;
        let mut plan = Plan {
            strata: vec![Stratum::default(); level.iter().max().map_or(0, |top| top + 1)],
            uses: vec![Vec::new(); count],
            level: Vec::new(),
        };
        let mut is_export: Vec<bool> = (0..count).map(|predicate| predicate < goals).collect();
        for (call, Dependency { from, to, .. }) in calls().zip(dependencies) {
            if level[from] == level[to] { plan.uses[to].push(call) } else { is_export[to] = true }
        }
        needed.iter().for_each(|index| {
            plan.strata[level[rules.rules[*index].head.predicate]].rules.push(*index)
        });
        (0..count)
            .filter(|predicate| is_export[*predicate])
            .for_each(|predicate| plan.strata[level[predicate]].exports.push(predicate));
        Ok(Plan { level, ..plan })
    }
}

/// The rules of the predicates that the goals can call, in order.
fn needed_rules(rules: &Rules, goals: usize) -> Vec<usize> {
    let mut by_head = vec![Vec::new(); rules.predicates.len()];
    rules
        .rules
        .iter()
        .enumerate()
        .for_each(|(index, rule)| by_head[rule.head.predicate].push(index));
    let (mut pending, mut needed): (Vec<usize>, _) = ((0..goals).collect(), Vec::new());
    while let Some(predicate) = pending.pop() {
        for index in std::mem::take(&mut by_head[predicate]) {
            pending.extend(rules.rules[index].body.iter().map(|premise| premise.atom.predicate));
            needed.push(index);
        }
    }
    needed.sort_unstable();
    needed
}
