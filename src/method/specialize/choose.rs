//! A definition's constraint, chosen by hand.

use super::call::Call;
use super::event::{Event, Recorder};
use super::machine::{Specializer, Stage};
use super::refusal::Refusal;
use crate::arith::linear::Polyhedron;
use crate::base::budget::Budget;
use crate::language::program::{Clause, Program, Term, print};
use crate::language::rules::Names;
use crate::method::unfold::{Control, Resolver};
use std::sync::Arc;

impl Specializer {
    /// The call that the next step introduces a definition for, and the paper's `d`.
    fn uncovered_call(&mut self, budget: &Budget) -> Result<(Call, Polyhedron), Refusal> {
        self.settle(budget)?;
        if !matches!(self.stage, Stage::Fold) || self.clauses[0].introduced.is_some() {
            return Err(if self.is_finished() { Refusal::Finished } else { Refusal::NoChoice });
        }
        let (call, d, covering) = self.next_call(budget)?;
        covering.map_or(Ok((call, d)), |_| Err(Refusal::NoChoice))
    }

    fn numbers(&self, call: &Call, names: &Names) -> Vec<String> {
        let family = &self.tree.families[call.family];
        let naming = names.naming([&family.meaning()]);
        (0..family.pattern.holes).map(|var| naming.name(var)).collect()
    }

    /// The body of a query as a constraint for the next definition.
    pub(crate) fn choice(
        &mut self,
        query: &Clause,
        program: &Arc<Program>,
        names: &Names,
        budget: &Budget,
    ) -> Result<Polyhedron, Refusal> {
        let call = self.uncovered_call(budget)?.0;
        let numbers = self.numbers(&call, names);
        let mut named = query.names.iter().flatten().map(|name| name.name());
        if let Some(name) = named.find(|name| numbers.iter().all(|own| own != name)) {
            return Err(Refusal::Variable(name, numbers));
        }
        let mut names = query.names.clone();
        let mut var = |name: &String| {
            let known = names.iter().position(|own| own.is_some_and(|own| own.name() == name));
            names.extend(known.is_none().then_some(None));
            Term::Var(known.unwrap_or(names.len() - 1) as _)
        };
        let head = Term::call("chosen", Vec::from_iter(numbers.iter().map(&mut var)));
        let clause = Clause { head, names, ..query.clone() };
        match &Resolver::of(program, Control::Paper).drafts_of(&clause, budget)?[..] {
            [] => Ok(Polyhedron::empty()),
            [only]
                if only.goals.is_empty() && only.head.iter().all(|arg| arg.functor().is_none()) =>
            {
                Ok(super::call::image(&only.constraint, &only.head, self.rules.domain(), budget)?)
            }
            _ => Err(Refusal::NoConstraint),
        }
    }

    pub(super) fn choose(
        &mut self,
        chosen: &Polyhedron,
        budget: &Budget,
        recorder: &mut Recorder,
    ) -> Result<(), Refusal> {
        let ((call, d), domain) = (self.uncovered_call(budget)?, self.rules.domain());
        if let Some(atom) = chosen.atoms().iter().find(|atom| !d.entails(atom)) {
            let outside = d.with([atom.complement()]);
            let numbers =
                recorder.names().map_or_else(Vec::new, |names| self.numbers(&call, names));
            let point = outside.sample(domain, budget)?.found().or(outside.point().cloned());
            let mut point = point.unwrap_or_default();
            point.resize(numbers.len(), Default::default());
            let values = print::conjunction(Polyhedron::at(&point).constraints(), &|v| {
                numbers[v as usize].clone()
            });
            return Err(Refusal::LeavesOut(if values.is_empty() {
                "all of it".into()
            } else {
                values.join(", ")
            }));
        }
        let (chosen, d) = (chosen.clone().minimized(budget)?, d.minimized(budget)?);
        let definition = self.define(call, chosen.atoms(), chosen, None, budget)?;
        self.tree[definition].origin.iter_mut().for_each(|own| own.chosen_for = Some(d.clone()));
        recorder.record(|_| Event::Define { definition });
        Ok(())
    }
}
