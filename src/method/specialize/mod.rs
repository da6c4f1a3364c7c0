//! Phase 1, the paper's procedure *Specialize*, as a machine that applies one rule at a time.

mod direct;
mod draft;
mod event;
mod fold;
mod leaf;
mod resolve;
mod select;
mod successors;
mod task;
mod tree;
mod unfold;
mod view;
mod why;

pub(crate) use direct::rules_of;
pub(crate) use event::{Event, Recorder, Resolvent, Via};
pub(crate) use task::Task;
pub(crate) use tree::Definition;
pub(crate) use view::Node;
pub(crate) use why::{Generalization, Why};

use crate::arith::linear::Polyhedron;
use crate::base::budget::Budget;
use crate::language::program::{Halt, Shape};
use crate::language::query::Successors;
use crate::language::rules::Rules;
use crate::method::generalize::Strategy;
use draft::Draft;
use leaf::Pending;
use resolve::Resolver;
use rustc_hash::FxHashMap;
use std::collections::VecDeque;
use std::sync::Arc;
use tree::Tree;

/// For each shape of state, a set that holds all the reachable states.
pub(crate) type Invariants = FxHashMap<Shape, Polyhedron>;

/// What is being done to the clauses of the current definition.
enum Stage {
    /// The clauses that may still be unfolded, the next one last.
    Unfold(Vec<Draft>),
    /// The subsumed clauses still to remove, the next one last.
    RemoveSubsumed(Vec<(usize, usize)>),
    Fold,
    Finished,
}

pub(crate) struct Specializer {
    resolver: Resolver,
    task: Task,
    pub(crate) strategy: Strategy,
    /// If given, each definition also keeps what these say of its states.
    pub(crate) invariants: Option<Arc<Invariants>>,
    tree: Tree,
    /// The paper's γ. The definitions after it are its `InDefs`.
    current: usize,
    stage: Stage,
    /// The paper's Γ, on its way to Φ.
    clauses: VecDeque<Pending>,
    /// The paper's `P_S`.
    rules: Rules,
    /// The steps other than unfoldings, which are the same whether or not a run is recorded.
    decisions: usize,
}

impl Specializer {
    pub(crate) fn new(
        task: Task,
        strategy: Strategy,
        successors: Arc<Successors>,
        budget: &Budget,
    ) -> Result<Specializer, Halt> {
        let resolver = Resolver::new(task.program.clone(), successors);
        let mut roots = task.drafts(&resolver, budget)?;
        roots.reverse();
        let rules = task.first_rules();
        Ok(Specializer {
            tree: Tree::new(rules.predicates.len() - 1, roots.last().cloned()),
            resolver,
            task,
            strategy,
            invariants: None,
            current: 0,
            stage: Stage::Unfold(roots),
            clauses: VecDeque::new(),
            rules,
            decisions: 0,
        })
    }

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
            (Stage::Unfold(_), Some(recorder)) => self.unfold_once(budget, recorder)?,
            (Stage::Unfold(_), None) => self.unfold(budget)?,
            (Stage::RemoveSubsumed(_), recorder) => self.remove_subsumed(recorder),
            (Stage::Fold, recorder) => self.generalize_and_fold(budget, recorder)?,
            (Stage::Finished, _) => return Ok(false),
        }
        self.settle(budget)?;
        Ok(true)
    }

    /// Moves on to the next stage that has a rule to apply.
    fn settle(&mut self, budget: &Budget) -> Result<(), Halt> {
        loop {
            match &self.stage {
                Stage::Unfold(_) => {
                    if self.collect_leaves(budget)? {
                        return Ok(());
                    }
                    self.stage = Stage::RemoveSubsumed(self.subsumed_clauses(budget)?);
                }
                Stage::RemoveSubsumed(pairs) if pairs.is_empty() => {
                    self.clauses.retain(|clause| !clause.is_removed);
                    self.stage = Stage::Fold;
                }
                Stage::Fold if self.clauses.is_empty() => self.next_definition(),
                Stage::Fold if self.clauses[0].is_folded() => {
                    let predicate = self.tree[self.current].predicate;
                    self.rules
                        .rules
                        .extend(self.clauses.pop_front().map(|clause| clause.into_rule(predicate)));
                }
                _ => return Ok(()),
            }
        }
    }

    fn next_definition(&mut self) {
        self.tree[self.current].rules.end = self.rules.rules.len();
        if self.current + 1 == self.tree.len() {
            self.stage = Stage::Finished;
            return;
        }
        self.current += 1;
        self.tree[self.current].rules = self.rules.rules.len()..self.rules.rules.len();
        self.stage =
            Stage::Unfold(self.tree.shape(self.current).map(Draft::of_shape).into_iter().collect());
    }

    /// Before the first step: see [`crate::method::derivation::Extras::by_shape`].
    pub(crate) fn set_by_shape(&mut self, by_shape: bool) {
        self.resolver.by_shape = by_shape;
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

    /// The shape of the atom in a definition's body; the root has none.
    pub(crate) fn shape(&self, definition: usize) -> Option<&Shape> {
        self.tree.shape(definition)
    }
}
