//! What is true of a state or of a step: elementary properties and actions.

use super::compile::Subject;
use super::graph::{Edge, Graph};
use super::rule::Effect;
use super::store::State;
use crate::base::budget::{Budget, Stop, charge};
use crate::language::program::{Halt, Symbol, Term};
use crate::language::query::solve_all;
use crate::logic::Sample;
use crate::temporal::kripke::Id;

const UNSURE: Stop = Stop::GaveUp("it could not tell whether a constraint has an integer solution");

impl Graph {
    /// Whether the elementary property `name`, the subformula `id`, holds.
    #[inline]
    pub(crate) fn is_labelled(
        &mut self,
        (id, name): (Id, &Term),
        state: State,
        budget: &Budget,
    ) -> Result<bool, Halt> {
        charge(1);
        let Some(rules) = self.rules(Subject::Label(id, name), state, budget)? else {
            return self.ask((id, name), state, budget);
        };
        for rule in self.code.rules[rules].iter().filter(|rule| rule.guard.holds(&self.values)) {
            self.peeked.clear();
            match &rule.effect {
                Effect::Plain(_) => return Ok(true),
                Effect::Computed(it) if it.run(&self.values, &mut self.peeked).is_some() => {
                    if !self.peeked.is_empty() {
                        return Ok(true);
                    }
                }
                _ => return self.ask((id, name), state, budget),
            }
        }
        Ok(false)
    }

    fn ask(
        &mut self,
        (id, name): (Id, &Term),
        state: State,
        budget: &Budget,
    ) -> Result<bool, Halt> {
        if let Some(truth) = self.labels.get(&(id, state)) {
            return Ok(*truth);
        }
        let atom = Term::call("elem", [self.term(state), name.clone()]);
        let truth = self.is_true(&atom, budget)?;
        self.labels.insert((id, state), truth);
        Ok(truth)
    }

    /// Whether a step takes an action, which has that number among those that are asked about.
    pub(crate) fn takes(
        &mut self,
        (number, action): (usize, Symbol),
        from: State,
        to: State,
        budget: &Budget,
    ) -> Result<bool, Halt> {
        let mut edges = Vec::new();
        if let Some(rules) = self.rules(Subject::Action(number, action), from, budget)?
            && self.fire(rules, &mut edges, &|edge, _| edge)?
        {
            let targets = edges.into_iter().map(|edge| self.follow(from, edge));
            return Ok(targets.collect::<Result<Vec<_>, _>>()?.contains(&to));
        }
        let atom = Term::apply(action, vec![self.term(from), self.term(to)]);
        self.is_true(&atom, budget)
    }

    /// Whether a ground atom follows from the program.
    fn is_true(&self, atom: &Term, budget: &Budget) -> Result<bool, Halt> {
        for solution in solve_all(&self.code.program, atom, &[], budget)? {
            match solution.constraint.sample(self.code.program.domain(), budget)? {
                Sample::Found(_) => return Ok(true),
                Sample::Empty => {}
                Sample::Unknown => return Err(UNSURE.into()),
            }
        }
        Ok(false)
    }

    /// Turns to a successor for [`Graph::distance`], without storing it.
    pub(crate) fn peek(&mut self, state: State, edge: Edge) {
        self.values(state);
        match edge.rule().map(|rule| &self.code.rules[rule].effect) {
            Some(Effect::Plain(changes)) => {
                self.peeked.clone_from(&self.values);
                changes
                    .iter()
                    .for_each(|(at, change)| self.peeked[*at] = change.of(self.values[*at]));
            }
            _ => self.store.unpack(edge.0, &mut self.peeked),
        }
    }

    /// A guess at how far that successor is from giving an elementary property this truth.
    pub(crate) fn distance(
        &mut self,
        label: (Id, &Term),
        truth: bool,
        budget: &Budget,
    ) -> Result<u64, Stop> {
        charge(1);
        let rules = self
            .code
            .rules(Subject::Label(label.0, label.1), &self.peeked, budget)?
            .unwrap_or_default();
        let cases =
            self.code.rules[rules].iter().map(|rule| rule.guard.distance(&self.peeked, truth));
        Ok(if truth { cases.min().unwrap_or(u32::MAX.into()) } else { cases.sum() })
    }
}
