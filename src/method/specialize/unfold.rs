//! The paper's procedure *Unfold*: unfolding, then the removal of subsumed clauses.
//!
//! A recorded run unfolds each definition step by step. A plain run unfolds each *shape* once,
//! without any definition's constraint, and reuses the result. Both give the same clauses in the
//! same order, because that constraint only ever prunes.

use super::draft::Draft;
use super::event::{Event, Recorder};
use super::leaf::{Leaf, Pending};
use super::{Specializer, Stage};
use crate::arith::linear::Polyhedron;
use crate::base::budget::{Budget, Stop};
use crate::language::program::{Halt, Term};
use std::sync::Arc;

/// A template stops growing here: without a constraint to prune it, it could be exponential.
const TEMPLATE_UNFOLDINGS: usize = 1000;

/// A clause of the unfolding of a shape.
#[derive(Debug)]
pub(super) enum Template {
    Leaf(Arc<Leaf>),
    /// It can only go on under a definition's constraint.
    Suspended(Draft),
}

impl Specializer {
    fn context(&self) -> &Polyhedron {
        &self.tree[self.current].constraint
    }

    fn is_alive(&self, draft: &Draft, context: &Polyhedron) -> bool {
        !draft.is_unchecked
            || self.rules.domain().tighten_all(context.meet(&draft.constraint)).is_satisfiable()
    }

    fn todo(&self) -> &[Draft] {
        if let Stage::Unfold(todo) = &self.stage { todo } else { &[] }
    }

    /// Replaces the next draft by `drafts`.
    fn replace_next(&mut self, drafts: impl DoubleEndedIterator<Item = Draft>) -> Option<Draft> {
        let Stage::Unfold(todo) = &mut self.stage else { return None };
        let next = todo.pop();
        todo.extend(drafts.rev());
        next
    }

    fn leaf(&mut self, draft: Draft) -> Arc<Leaf> {
        Arc::new(Leaf::new(draft, |shape| self.tree.family_of(shape)))
    }

    /// Moves the finished drafts to Γ. True if a draft is left that needs a step.
    pub(super) fn collect_leaves(&mut self, budget: &Budget) -> Result<bool, Stop> {
        while let Some(draft) = self.todo().last() {
            budget.poll()?;
            if self.resolver.select(draft).is_some() || !self.is_alive(draft, self.context()) {
                return Ok(true);
            }
            if let Some(draft) = self.replace_next(std::iter::empty()) {
                let leaf = self.leaf(draft);
                self.clauses.extend(Pending::new(&leaf, self.context(), self.rules.domain()));
            }
        }
        Ok(false)
    }

    /// One unfolding, or the removal of one unsatisfiable clause.
    pub(super) fn unfold_once(
        &mut self,
        budget: &Budget,
        recorder: &mut Recorder,
    ) -> Result<(), Halt> {
        let Some(draft) = self.todo().last() else { return Ok(()) };
        let selected = self.resolver.select(draft).filter(|_| self.is_alive(draft, self.context()));
        let Some(at) = selected else {
            recorder.record(|names| self.unsatisfiable_event(draft, names));
            self.replace_next(std::iter::empty());
            return Ok(());
        };
        let resolvents = self.resolver.unfold_once(draft, at, self.context(), budget)?;
        recorder.record(|names| self.unfold_event(draft, at, &resolvents, names));
        self.replace_next(resolvents.into_iter().map(|resolvent| resolvent.1));
        Ok(())
    }

    /// All the unfoldings that are left for the current definition.
    pub(super) fn unfold(&mut self, budget: &Budget) -> Result<(), Halt> {
        let is_untouched = self
            .todo()
            .first()
            .and_then(|draft| draft.goals.first())
            .is_some_and(|goal| goal.is_forced);
        let mut clauses = Vec::new();
        match self.tree[self.current].family.filter(|_| is_untouched) {
            None => self.expand(self.todo().to_vec(), &mut clauses, budget)?,
            Some(family) => {
                for template in self.template(family, budget)?.iter() {
                    budget.poll()?;
                    match template {
                        Template::Leaf(leaf) => {
                            clauses.extend(Pending::new(leaf, self.context(), self.rules.domain()))
                        }
                        Template::Suspended(draft) => self.expand(
                            vec![Draft { is_unchecked: true, ..draft.clone() }],
                            &mut clauses,
                            budget,
                        )?,
                    }
                }
            }
        }
        self.clauses.extend(clauses);
        self.stage = Stage::Unfold(Vec::new());
        Ok(())
    }

    fn expand(
        &mut self,
        mut todo: Vec<Draft>,
        clauses: &mut Vec<Pending>,
        budget: &Budget,
    ) -> Result<(), Halt> {
        while let Some(draft) = todo.pop() {
            budget.poll()?;
            match self.resolver.select(&draft) {
                None => clauses.extend(Pending::new(
                    &self.leaf(draft),
                    self.context(),
                    self.rules.domain(),
                )),
                Some(_) if !self.is_alive(&draft, self.context()) => {}
                Some(at) => todo.extend(
                    self.resolver
                        .unfold_once(&draft, at, self.context(), budget)?
                        .into_iter()
                        .rev()
                        .map(|r| r.1),
                ),
            }
        }
        Ok(())
    }

    fn template(&mut self, family: usize, budget: &Budget) -> Result<Arc<[Template]>, Halt> {
        if let Some(template) = &self.tree.families[family].template {
            return Ok(template.clone());
        }
        let (mut todo, mut found) =
            (vec![Draft::of_shape(&self.tree.families[family].shape)], Vec::new());
        let (anywhere, mut allowance) = (Polyhedron::universe(), TEMPLATE_UNFOLDINGS);
        while let Some(draft) = todo.pop() {
            budget.poll()?;
            match self.resolver.select(&draft) {
                None => found.push(Template::Leaf(self.leaf(draft))),
                Some(_) if !draft.constraint.is_satisfiable() => {}
                Some(at) if allowance == 0 || self.resolver.needs_context(&draft.goals[at]) => {
                    found.push(Template::Suspended(draft))
                }
                Some(at) => {
                    allowance -= 1;
                    todo.extend(
                        self.resolver
                            .unfold_once(&draft, at, &anywhere, budget)?
                            .into_iter()
                            .rev()
                            .map(|r| r.1),
                    );
                }
            }
        }
        Ok(self.tree.families[family].template.insert(found.into()).clone())
    }

    /// Each clause of Γ that a fact of Γ subsumes, with that fact; the first clause last.
    pub(super) fn subsumed_clauses(&self, budget: &Budget) -> Result<Vec<(usize, usize)>, Stop> {
        let mut subsumer: Vec<Option<usize>> = vec![None; self.clauses.len()];
        for (index, fact) in
            self.clauses.iter().enumerate().filter(|(_, clause)| clause.is_folded())
        {
            if subsumer[index].is_some() || self.clauses.len() == 1 {
                continue;
            }
            let head = &fact.leaf.head;
            let in_head: rustc_hash::FxHashSet<_> = head.iter().flat_map(Term::vars).collect();
            let cover = fact.constraint.project(
                |var| in_head.contains(&var),
                self.rules.domain(),
                budget,
            )?;
            let same_sorts = |other: &Leaf| {
                in_head
                    .iter()
                    .all(|var| other.numeric[*var as usize] == fact.leaf.numeric[*var as usize])
            };
            for (other, clause) in
                self.clauses.iter().enumerate().filter(|(other, _)| *other != index && cover.exact)
            {
                budget.poll()?;
                if subsumer[other].is_none()
                    && clause.leaf.head == *head
                    && same_sorts(&clause.leaf)
                    && clause.constraint.is_subset_of(&cover.polyhedron)
                {
                    subsumer[other] = Some(index);
                }
            }
        }
        Ok(subsumer
            .into_iter()
            .enumerate()
            .rev()
            .filter_map(|(clause, fact)| Some((clause, fact?)))
            .collect())
    }

    pub(super) fn remove_subsumed(&mut self, recorder: Option<&mut Recorder>) {
        let Stage::RemoveSubsumed(pairs) = &mut self.stage else { return };
        let Some((clause, fact)) = pairs.pop() else { return };
        self.clauses[clause].is_removed = true;
        self.decisions += 1;
        if let Some(recorder) = recorder {
            recorder.record(|names| {
                let [clause, by] =
                    [clause, fact].map(|index| self.pending_text(&self.clauses[index], names));
                Event::Subsumed { clause, by }
            });
        }
    }

    /// The clauses of the current definition that are still being unfolded, in order.
    pub(super) fn drafts(&self) -> impl Iterator<Item = &Draft> {
        self.todo().iter().rev()
    }
}
