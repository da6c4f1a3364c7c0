//! `:bottomup` on clauses as they were written.

use super::Repl;
use super::program::{is_named, no_predicate};
use super::proving::{GLANCE, facts_summary};
use super::state::Plain;
use crate::base::budget::{Budget, Stop};
use crate::language::program::{Functor, Halt};
use crate::language::rules::Rules;
use crate::method::bottomup::BottomUp;
use crate::method::derivation::{Phase, Progress};
use crate::method::specialize::rules_of;
use crate::ui::explain;
use crate::ui::markup::{Line, Markup};
use crate::ui::terminal::console::{self, Result, refuse};
use crate::ui::terminal::live;

impl Plain {
    fn run(&mut self, rounds: usize, budget: &Budget, progress: &Progress) -> Option<Stop> {
        for _ in 0..rounds {
            progress.report(Phase::BottomUp, 0, self.model.facts().len());
            match self.model.step(&self.rules, budget) {
                Ok(Some(_)) => {}
                end => return end.err(),
            }
        }
        None
    }

    fn is_of(&self, predicate: &str) -> bool {
        predicate.is_empty() || self.goals.iter().all(|goal| is_named(*goal, predicate))
    }
}

impl Repl {
    /// Evaluates one predicate, or all. An evaluation that has begun goes on.
    pub(super) fn evaluate_plainly(&mut self, predicate: &str, rounds: Option<usize>) -> Result {
        let budget = self.session.settings.budget();
        let begun = self.plain.take_if(|plain| plain.is_of(predicate));
        let mut plain = begun.map_or_else(|| self.plan(predicate, &budget), Ok)?;
        let (progress, rounds) = (&self.session.settings.progress, rounds.unwrap_or(usize::MAX));
        let stop = live::watch(progress, || plain.run(rounds, &budget, progress));
        let summary =
            Line::new().strong("Bottom-up evaluation ").plain(facts_summary(&plain.model));
        let mut out = Markup::from(summary.plain('.'));
        let is_short = plain.model.facts().len() <= GLANCE;
        if is_short {
            let only = if let [only] = plain.goals[..] { Some(only.symbol.name()) } else { None };
            out.append(explain::model(&plain.rules, &plain.model, &self.session.names(), only));
        }
        self.plain = Some(plain);
        console::show(out)?;
        stop.map_or(Ok(()), Err)?;
        if is_short { Ok(()) } else { self.hint("`:model` shows them.") }
    }

    fn plan(&self, predicate: &str, budget: &Budget) -> Result<Plain> {
        let all = self.session.predicates();
        let is_goal = |functor: &Functor| predicate.is_empty() || is_named(*functor, predicate);
        let goals: Vec<Functor> = all.iter().copied().filter(is_goal).collect();
        if goals.is_empty() && !predicate.is_empty() {
            return Err(no_predicate(predicate, all.iter().map(|f| f.symbol.name())).into());
        }
        let program = self.session.program()?;
        let begin = |rules: Rules| {
            Ok(Plain {
                model: BottomUp::new(&rules, goals.len(), None)?,
                goals: goals.clone(),
                rules,
            })
        };
        let literals = self.session.own_clauses().flat_map(|clause| &clause.body);
        let is_interpreted = literals.flat_map(|l| l.calls()).any(|call| call.0.parts().0 == "sat");
        match rules_of(program, &goals, budget).and_then(begin) {
            Err(Halt::Stop(Stop::GaveUp(_))) if is_interpreted => refuse(
                "`sat/2` cannot be evaluated bottom-up until its formula is known",
                "`:specialize` the goal first",
            ),
            result => Ok(result?),
        }
    }
}
