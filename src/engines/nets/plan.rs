//! The shortest way to `false` by the state equation, which knows nothing of the order of firings.

use super::equation::{Occurrence, StateEquation};
use super::net::{Firing, MAX_VALUE, Net, Test};
use crate::arith::linear::Var;
use crate::arith::linear::simplex::Side;
use crate::arith::number::Rat;
use crate::base::budget::{Budget, Stop, charge};

#[derive(Clone)]
pub(super) struct Plan {
    pub(super) length: i64,
    /// How often each effect occurs, where that is at least once.
    counts: Vec<(Var, i64)>,
}

pub(super) struct Planner<'a> {
    net: &'a Net,
    equation: StateEquation,
    /// For each rule, the variable for how often it fires.
    firings: Vec<Var>,
    /// The effects of the rules without a body.
    initial: Vec<Var>,
    /// For each rule that derives `false` its tests, each with the variable for its change.
    goals: Vec<Vec<(&'a Test, Var)>>,
    /// Minus the length.
    objective: Var,
}

impl<'a> Planner<'a> {
    pub(super) fn new(net: &'a Net) -> Planner<'a> {
        let mut equation = StateEquation::new(net);
        let occurrences = || equation.occurrences.iter();
        let firings = occurrences().filter(|it| it.surplus.is_none()).map(|it| it.var).collect();
        let initial = occurrences().filter(|it| net.is_initial(&net.rules[it.rule]));
        let initial = initial.map(|it| it.var).collect();
        let goals = net.goals().map(|rule| equation.watch(net, rule)).collect();
        let costs = (0..equation.effects).map(|var| (var, Rat::from(-1)));
        let objective = equation.simplex.add_row(costs);
        Planner { net, equation, firings, initial, goals, objective }
    }

    /// `None` if the equation has no solution.
    pub(super) fn plan(&mut self, marking: &[i64], budget: &Budget) -> Result<Option<Plan>, Stop> {
        charge(4 * marking.len() as u64);
        for place in (0..marking.len()).filter(|place| !self.net.signed[*place]) {
            self.equation.limit(self.equation.change(place), Side::Lower, Some(-marking[place]));
        }
        for &var in &self.initial {
            self.equation.limit(var, Side::Upper, (marking[self.net.start()] == 0).then_some(0));
        }
        let mut best: Option<Plan> = None;
        for goal in 0..self.goals.len() {
            self.aim(goal, Some(marking));
            if self.equation.simplex.check_within(budget)?.is_ok() {
                self.equation.simplex.maximize_within(self.objective, budget)?;
                best = best.into_iter().chain([self.solution()]).min_by_key(|plan| plan.length);
            }
            self.aim(goal, None);
        }
        Ok(best)
    }

    /// Requires the tests of a goal to be met in the end, from `marking`; or lifts that.
    fn aim(&mut self, goal: usize, marking: Option<&[i64]>) {
        for (test, var) in &self.goals[goal] {
            self.equation.limit(*var, Side::Lower, marking.map(|at| -test.slack(at, &[])));
        }
    }

    fn solution(&self) -> Plan {
        charge(2 * u64::from(self.equation.effects));
        let value = |var| &self.equation.simplex.value(var).real;
        let whole = |var| value(var).floor().to_i64().filter(|n| (1..MAX_VALUE).contains(n));
        Plan {
            length: (-value(self.objective)).ceil().to_i64().unwrap_or(i64::MAX).min(MAX_VALUE),
            counts: (0..self.equation.effects).filter_map(|var| Some((var, whole(var)?))).collect(),
        }
    }

    /// What is left of `plan` after a firing of `rule`, if the plan has one.
    pub(super) fn rest(&self, plan: &Plan, rule: usize) -> Option<Plan> {
        let at = plan.counts.iter().position(|it| it.0 == self.firings[rule] && it.1 > 0)?;
        let mut rest = Plan { length: plan.length - 1, counts: plan.counts.clone() };
        rest.counts[at].1 -= 1;
        (self.net.rules[rule].inputs == 0).then_some(rest)
    }

    /// Moves the inputs whose values matter to what `plan` expects of them.
    pub(super) fn supply(&self, plan: &Plan, firing: &mut Firing) {
        let occurrences = &self.equation.occurrences;
        let first = occurrences.partition_point(|it| it.rule < firing.rule);
        for Occurrence { surplus, var, .. } in
            occurrences[first..].iter().take_while(|it| it.rule == firing.rule)
        {
            if let Some((source, sign)) = *surplus
                && source >= self.net.places
                && self.net.tested[source]
                && let Some((_, count)) = plan.counts.iter().find(|it| it.0 == *var)
            {
                firing.inputs[source - self.net.places] += sign * count;
            }
        }
    }
}
