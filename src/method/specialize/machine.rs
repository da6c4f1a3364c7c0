//! The paper's procedure *Specialize*.
//!
//! ```text
//! P := { γ1 };  the Definition Tree has the root γ2
//! for each definition γ, in order of introduction:
//!     Γ := Unfold(γ), less the clauses that a fact of Γ subsumes
//!     Generalize&Fold each clause of Γ, which may add children to γ
//!     add the folded clauses to P
//! ```

use super::event::Recorder;
use super::pending::{Leaf, Pending};
use super::task::Task;
use super::tree::{Definition, Tree};
use crate::arith::linear::Polyhedron;
use crate::base::budget::{Budget, Stop};
use crate::language::program::{Halt, Shape};
use crate::language::query::Successors;
use crate::language::rules::{Rule, Rules};
use crate::method::generalize::{Pattern, Statics, Strategy};
use crate::method::unfold::{Control, Draft, Pace, Resolver, Unfolding};
use rustc_hash::FxHashMap;
use std::collections::VecDeque;
use std::sync::Arc;

/// For each shape of state, a set that holds all the reachable states.
pub(crate) type Invariants = FxHashMap<Shape, Polyhedron>;

const WAITS: Stop = Stop::GaveUp("a product is not linear, or a test of Prolog's is undecided");

/// What is being done to the clauses of the current definition.
pub(super) enum Stage {
    /// The clauses that may still be unfolded, the next one last.
    Unfold(Vec<Draft>),
    /// The subsumed clauses still to remove, the next one last.
    RemoveSubsumed(Vec<(usize, usize)>),
    Fold,
    Finished,
}

pub(crate) struct Specializer {
    pub(super) resolver: Resolver,
    pub(super) task: Task,
    /// For the conjunctive control alone.
    pub(super) statics: Option<Statics>,
    pub(crate) strategy: Strategy,
    /// If given, each definition also keeps what these say of its states.
    pub(crate) invariants: Option<Arc<Invariants>>,
    pub(super) tree: Tree,
    /// The paper's γ. The definitions after it are its `InDefs`.
    pub(super) current: usize,
    pub(super) stage: Stage,
    /// The paper's Γ, on its way to Φ.
    pub(super) clauses: VecDeque<Pending>,
    /// The clauses of later definitions that have been worked on by hand.
    pub(super) worked: FxHashMap<usize, Vec<Draft>>,
    /// The paper's `P_S`.
    pub(super) rules: Rules,
    /// The steps other than unfoldings, which are the same whether or not a run is recorded.
    pub(super) decisions: usize,
    pub(super) is_exact: bool,
}

impl Specializer {
    /// Applies one rule, and tells `recorder` which. Without a recorder all the unfoldings of
    /// a definition are one step. False if there was nothing left to do.
    /// After a stop the machine can go on from where it was.
    pub(crate) fn step(
        &mut self,
        budget: &Budget,
        recorder: Option<&mut Recorder>,
    ) -> Result<bool, Halt> {
        budget.poll()?;
        self.settle(budget)?;
        match (&self.stage, recorder) {
            (Stage::Unfold(_), None) if self.has_template() => self.unfold_template(budget)?,
            (Stage::Unfold(_), None) => self.unfold(usize::MAX, None, budget)?,
            (Stage::Unfold(_), recorder) => self.unfold(1, recorder, budget)?,
            (Stage::RemoveSubsumed(_), recorder) => self.remove_subsumed(recorder),
            (Stage::Fold, recorder) => self.generalize_and_fold(budget, recorder)?,
            (Stage::Finished, _) => return Ok(false),
        }
        self.settle(budget)?;
        Ok(true)
    }

    /// Moves on to the next stage that has a rule to apply.
    pub(super) fn settle(&mut self, budget: &Budget) -> Result<(), Halt> {
        loop {
            match &self.stage {
                Stage::Unfold(todo) if todo.is_empty() => {
                    self.stage = Stage::RemoveSubsumed(self.subsumed_clauses(budget)?);
                }
                Stage::Unfold(_) => {
                    self.unfold(0, Some(&mut Recorder::new(None)), budget)?;
                    if !self.todo().is_empty() {
                        return Ok(());
                    }
                }
                Stage::RemoveSubsumed(pairs) if pairs.is_empty() => {
                    self.clauses.retain(|clause| !clause.is_removed);
                    self.stage = Stage::Fold;
                }
                Stage::Fold if self.clauses.is_empty() => self.next_definition(budget)?,
                Stage::Fold if self.clauses[0].is_folded() => {
                    if self.resolver.control == Control::ByShape && self.clauses[0].waits() {
                        return Err(WAITS.into());
                    }
                    let folded = self.clauses.pop_front().map(|clause| self.rule_of(clause));
                    self.rules.rules.extend(folded);
                }
                _ => return Ok(()),
            }
        }
    }

    fn next_definition(&mut self, budget: &Budget) -> Result<(), Halt> {
        let (next, rules) = (self.current + 1, self.rules.rules.len());
        self.tree[self.current].rules.end = rules;
        if next == self.tree.len() {
            self.stage = Stage::Finished;
            return Ok(());
        }
        let todo = self.clauses_of_later(next, budget)?.into_iter().rev().collect();
        (self.current, self.stage, self.tree[next].rules) =
            (next, Stage::Unfold(todo), rules..rules);
        Ok(())
    }

    /// Takes at most `allowance` steps of *Unfold*, and moves the finished clauses to Γ.
    fn unfold(
        &mut self,
        allowance: usize,
        mut recorder: Option<&mut Recorder>,
        budget: &Budget,
    ) -> Result<(), Halt> {
        let Stage::Unfold(todo) = &mut self.stage else { return Ok(()) };
        let (mut todo, mut done, is_watched) =
            (std::mem::take(todo), Vec::new(), recorder.is_some());
        let mut watcher = |draft: &Draft, unfolding: Option<&Unfolding>| {
            let describe = |names: &_| self.unfold_event(self.current, draft, unfolding, names);
            recorder.iter_mut().for_each(|recorder| recorder.record(describe));
        };
        let mut pace = Pace { allowance, watcher: is_watched.then_some(&mut watcher as _) };
        let context = Some(self.context(self.current));
        let outcome = self.resolver.unfold(&mut todo, &mut done, context, &mut pace, budget);
        let mut done = done.into_iter();
        let moved = done.try_for_each(|draft| {
            let leaf = self.leaf(draft);
            let clause = self.pending(&leaf, budget).map_err(|stop| (stop, leaf))?;
            self.clauses.extend(clause);
            Ok(())
        });
        // After a stop, what has not been moved is taken up again.
        todo.extend(
            done.rev().chain(
                moved.as_ref().err().map(|(_, leaf): &(Stop, Arc<Leaf>)| leaf.draft.clone()),
            ),
        );
        self.stage = Stage::Unfold(todo);
        outcome.and(moved.map_err(|(stop, _)| stop.into()))
    }

    pub(crate) fn new(
        task: Task,
        strategy: Strategy,
        by_shape: bool,
        successors: Arc<Successors>,
        budget: &Budget,
    ) -> Result<Specializer, Halt> {
        let control = match task.reach {
            _ if by_shape => Control::ByShape,
            Some(_) => Control::Conjunctive,
            None => Control::Paper,
        };
        let mut resolver = Resolver::new(successors, task.program.clone(), control);
        resolver.answers = task.answers.clone();
        resolver.keeps_conditions = resolver.is_conjunctive() && !task.is_denial();
        let mut roots = task.drafts(&resolver, budget)?;
        roots.reverse();
        let rules = task.first_rules();
        Ok(Specializer {
            tree: Tree::new(rules.predicates.len() - 1, roots.last().cloned()),
            statics: resolver.is_conjunctive().then(|| Statics::of(&task.clauses())),
            resolver,
            task,
            strategy,
            invariants: None,
            current: 0,
            stage: Stage::Unfold(roots),
            clauses: VecDeque::new(),
            worked: FxHashMap::default(),
            rules,
            decisions: 0,
            is_exact: true,
        })
    }

    /// The constraint that the drafts of a definition leave out.
    pub(super) fn context(&self, definition: usize) -> &Polyhedron {
        &self.tree[if self.is_conjunctive() { 0 } else { definition }].constraint
    }

    pub(super) fn todo(&self) -> &[Draft] {
        if let Stage::Unfold(todo) = &self.stage { todo } else { &[] }
    }

    /// The clauses of a definition whose turn has not come: itself, unless it was worked on.
    pub(super) fn clauses_of_later(
        &self,
        definition: usize,
        budget: &Budget,
    ) -> Result<Vec<Draft>, Halt> {
        if let Some(worked) = self.worked.get(&definition) {
            return Ok(worked.clone());
        }
        let mut draft = self.tree.draft(definition);
        if !self.is_conjunctive() {
            return Ok(vec![draft]);
        }
        (draft.constraint, draft.is_unchecked) = (self.tree[definition].constraint.clone(), true);
        Ok(self.resolver.simplified(draft, budget)?.into_iter().collect())
    }

    pub(super) fn leaf(&mut self, draft: Draft) -> Arc<Leaf> {
        Arc::new(match self.is_conjunctive() {
            true => Leaf { draft, sites: Vec::new() },
            false => Leaf::of_atoms(draft, |shape| self.tree.family_of_shape(shape)),
        })
    }

    pub(super) fn pending(
        &self,
        leaf: &Arc<Leaf>,
        budget: &Budget,
    ) -> Result<Option<Pending>, Stop> {
        Pending::new(leaf, self.context(self.current), self.rules.domain(), budget)
    }

    fn rule_of(&self, clause: Pending) -> Rule {
        clause.into_rule(self.tree[self.current].predicate, self.is_conjunctive())
    }

    pub(crate) fn is_conjunctive(&self) -> bool {
        self.resolver.is_conjunctive()
    }

    pub(crate) fn is_finished(&self) -> bool {
        matches!(self.stage, Stage::Finished)
    }

    pub(crate) fn decisions(&self) -> usize {
        self.decisions
    }

    pub(crate) fn task(&self) -> &Task {
        &self.task
    }

    /// The specialized program so far. Its first predicate is the goal.
    pub(crate) fn rules(&self) -> &Rules {
        &self.rules
    }

    /// The nodes of the Definition Tree in order of introduction, the root first.
    pub(crate) fn definitions(&self) -> &[Definition] {
        self.tree.definitions()
    }

    /// The definition that introduced a predicate; the goal of γ1 has none.
    pub(crate) fn definition_of(&self, predicate: usize) -> Option<usize> {
        predicate.checked_sub(self.tree[0].predicate)
    }

    /// The shape of the atom in a definition's body, if it has the paper's form.
    pub(crate) fn shape(&self, definition: usize) -> Option<&Shape> {
        self.tree.shape(definition)
    }

    /// The definition as a clause, without its constraint.
    pub(in crate::method) fn draft(&self, definition: usize) -> Draft {
        self.tree.draft(definition)
    }

    pub(in crate::method) fn pattern(&self, definition: usize) -> Option<&Pattern> {
        self.tree.pattern(definition)
    }

    /// Whether no conjunction has been split, nor a term generalized.
    pub(in crate::method) fn is_exact(&self) -> bool {
        self.is_exact
    }

    pub(in crate::method) fn resolver(&self) -> &Resolver {
        &self.resolver
    }
}
