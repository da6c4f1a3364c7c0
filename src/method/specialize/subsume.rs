//! The end of *Unfold*: a clause goes if a fact makes its head true wherever it could.

use super::event::{Event, Recorder};
use super::machine::{Specializer, Stage};
use crate::base::budget::{Budget, Stop};
use crate::language::program::Term;
use rustc_hash::FxHashSet;

impl Specializer {
    /// Each clause of Γ that a fact of Γ subsumes, with that fact; the first clause last.
    pub(super) fn subsumed_clauses(&self, budget: &Budget) -> Result<Vec<(usize, usize)>, Stop> {
        let mut subsumer: Vec<Option<usize>> = vec![None; self.clauses.len()];
        for (index, fact) in self.clauses.iter().enumerate().filter(|(_, clause)| clause.is_fact())
        {
            let own = &fact.leaf.draft;
            // A residual program also keeps the answers that are instances of others.
            let keeps_instances = self.is_conjunctive()
                && !own.head.iter().flat_map(Term::vars).all(|v| own.numeric[v as usize]);
            if subsumer[index].is_some() || self.clauses.len() == 1 || keeps_instances {
                continue;
            }
            let in_head: FxHashSet<_> = own.head.iter().flat_map(Term::vars).collect();
            let cover = fact.constraint.project(
                |var| in_head.contains(&var),
                self.rules.domain(),
                budget,
            )?;
            for (other, clause) in self.clauses.iter().enumerate().filter(|_| cover.exact) {
                budget.poll()?;
                let draft = &clause.leaf.draft;
                if other != index
                    && subsumer[other].is_none()
                    && draft.head == own.head
                    && in_head
                        .iter()
                        .all(|v| draft.numeric[*v as usize] == own.numeric[*v as usize])
                    && clause.constraint.is_subset_of(&cover.polyhedron)
                {
                    subsumer[other] = Some(index);
                }
            }
        }
        let pairs = subsumer.into_iter().enumerate().rev();
        Ok(pairs.filter_map(|(clause, fact)| Some((clause, fact?))).collect())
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
}
