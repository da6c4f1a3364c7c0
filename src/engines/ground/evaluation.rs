//! The truth of a subformula in a state, as far as some work can tell.

use super::probe::{Allowance, Probes, Style};
use super::table::{Marks, Table};
use crate::base::budget::{Budget, charge, work_done};
use crate::base::stack::deep;
use crate::language::program::Halt;
use crate::temporal::Temporal;
use crate::temporal::compiled::{Graph, State};
use crate::temporal::kripke::{Ctl, Id, Op};
use rustc_hash::FxHashSet;

/// The count of work at which an evaluation stops with what it has.
pub(super) type End = u64;
pub(super) const THOROUGH: End = End::MAX;

/// `None` where the work ran out, or where a state has more successors than can be listed.
pub(super) type Truth = Result<Option<bool>, Halt>;

#[derive(Clone, Copy)]
pub(super) enum Verdict {
    Holds,
    Fails(State),
}

/// What a state is to the search for a path of an `eu`, or for one that refutes an `af`.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Goal,
    Passage,
    Wall,
}

pub(super) struct Evaluation<'a> {
    pub(super) ctl: &'a Ctl,
    pub(super) budget: &'a Budget,
    pub(super) graph: Graph,
    pub(super) initial: Vec<State>,
    has_all_initial: bool,
    /// Of each conjunction, the cheapest first.
    conjuncts: Vec<Vec<Id>>,
    pub(super) tables: Vec<Table>,
    pub(super) spare_marks: Vec<Marks>,
    /// The subformulas that the thorough evaluation has searched for.
    searched: Vec<bool>,
    pub(super) probes: Probes,
    verdict: Option<Verdict>,
}

impl<'a> Evaluation<'a> {
    pub(super) fn new(question: &'a Temporal, budget: &'a Budget) -> Result<Evaluation<'a>, Halt> {
        let (ctl, mut graph) = (&question.ctl, Graph::new(&question.program));
        let (initial, has_all_initial) = graph.initial(budget)?;
        Ok(Evaluation {
            ctl,
            budget,
            graph,
            initial,
            has_all_initial,
            conjuncts: conjuncts(ctl),
            tables: vec![Table::default(); ctl.root() + 1],
            spare_marks: Vec::new(),
            searched: vec![false; ctl.root() + 1],
            probes: Probes::new(),
            verdict: None,
        })
    }

    pub(super) fn decide(&mut self) -> Result<Option<Verdict>, Halt> {
        self.try_initial(THOROUGH)?;
        Ok(self.verdict)
    }

    fn try_initial(&mut self, end: End) -> Result<(), Halt> {
        let (mut is_sure, mut allowance) = (self.has_all_initial, self.probes.allowance(end));
        for at in 0..self.initial.len() {
            let own = if at + 1 == self.initial.len() { end } else { allowance.next() };
            match allowance.record(self.evaluate(self.ctl.root(), self.initial[at], own)?) {
                Some(true) => {}
                Some(false) => {
                    self.verdict.get_or_insert(Verdict::Fails(self.initial[at]));
                    return Ok(());
                }
                None => is_sure = false,
            }
        }
        self.verdict = self.verdict.or(is_sure.then_some(Verdict::Holds));
        Ok(())
    }

    /// Whether a search must stop. The thorough one lets a probe run here, when that is due.
    #[inline]
    pub(super) fn is_over(&mut self, end: End) -> Result<bool, Halt> {
        if end == THOROUGH && self.verdict.is_none() && self.probes.is_due() {
            self.budget.show_count("states", self.graph.len());
            let end = self.probes.begin();
            self.try_initial(end)?;
            self.probes.finish();
        }
        Ok(work_done() >= end || self.verdict.is_some())
    }

    pub(super) fn evaluate(&mut self, id: Id, state: State, end: End) -> Truth {
        let not = |truth: Option<bool>| truth.map(|truth| !truth);
        match self.ctl.op(id) {
            Op::True => Ok(Some(true)),
            Op::Elem(name) => self.graph.is_labelled((id, name), state, self.budget).map(Some),
            Op::Not(f) => self.evaluate(*f, state, end).map(not),
            Op::And(..) => deep(|| self.conjunction(id, state, end)),
            Op::Ex(_) | Op::Eu(..) => self.has_path(id, state, end),
            Op::Af(_) => self.has_path(id, state, end).map(not),
        }
    }

    /// The temporal parts share the work evenly, so that a hard one cannot hide an easy one.
    fn conjunction(&mut self, id: Id, state: State, end: End) -> Truth {
        self.budget.poll()?;
        let (mut truth, count) = (Some(true), self.conjuncts[id].len());
        for at in 0..count {
            let share = || {
                end - end.saturating_sub(work_done()) / (count - at) as u64
                    * (count - at - 1) as u64
            };
            let own = if end == THOROUGH { end } else { share() };
            match self.evaluate(self.conjuncts[id][at], state, own)? {
                Some(true) => {}
                Some(false) => return Ok(Some(false)),
                None => truth = None,
            }
        }
        Ok(truth)
    }

    fn has_path(&mut self, id: Id, state: State, end: End) -> Truth {
        let known = self.tables[id].get(state);
        if known.is_some() || self.is_over(end)? {
            return Ok(known);
        }
        // Breadth first finds short paths, but only depth first takes linear time when it is repeated.
        let style = match end {
            THOROUGH if std::mem::replace(&mut self.searched[id], true) => Style::Plain,
            THOROUGH => Style::Broad,
            _ => self.probes.style(id),
        };
        deep(|| match self.ctl.op(id) {
            Op::Ex(f) => self.step([id, *f], state, end),
            Op::Eu(..) if style == Style::Broad => self.breadth_first(id, state, end),
            Op::Af(_) if !self.ctl.fairness().is_empty() => self.fairly(id, state, end),
            _ => self.depth_first(id, state, style, end),
        })
    }

    fn step(&mut self, [id, f]: [Id; 2], state: State, end: End) -> Truth {
        let (mut edges, mut allowance) = (Vec::new(), self.probes.allowance(end));
        let mut truth = self.graph.edges(state, &mut edges, self.budget)?.then_some(false);
        if end != THOROUGH {
            self.probes.shuffle(&mut edges);
        }
        for (at, edge) in edges.iter().enumerate() {
            let next = self.graph.follow(state, *edge)?;
            let own = if at + 1 == edges.len() { end } else { allowance.next() };
            match allowance.record(self.evaluate(f, next, own)?) {
                Some(true) => {
                    truth = Some(true);
                    break;
                }
                Some(false) => {}
                None => truth = None,
            }
        }
        truth.inspect(|truth| self.tables[id].set(state, *truth));
        Ok(truth)
    }

    /// With whether it may yet be a goal or a passage, for all that is known.
    #[inline]
    pub(super) fn role(
        &mut self,
        id: Id,
        state: State,
        allowance: &mut Allowance,
    ) -> Result<(Role, bool), Halt> {
        charge(2);
        let op = self.ctl.op(id);
        let mut truth =
            |id| Ok::<_, Halt>(allowance.record(self.evaluate(id, state, allowance.next())?));
        let (goal, hold) = match *op {
            Op::Eu(f, g) => match truth(g)? {
                Some(true) => return Ok((Role::Goal, false)),
                goal => (goal, truth(f)?),
            },
            Op::Af(f) => (Some(false), truth(f)?.map(|truth| !truth)),
            _ => (None, None),
        };
        Ok((
            if hold == Some(true) { Role::Passage } else { Role::Wall },
            goal.is_none() || hold.is_none(),
        ))
    }
}

/// For each conjunction that is evaluated, its parts and theirs: the propositional ones first, and
/// then by the depth of their temporal operators.
fn conjuncts(ctl: &Ctl) -> Vec<Vec<Id>> {
    let count = ctl.root() + 1;
    let (mut depths, mut is_asked) = (vec![0usize; count], vec![true; count]);
    for id in 0..count {
        depths[id] = match *ctl.op(id) {
            Op::True | Op::Elem(_) => 0,
            Op::Not(f) => depths[f],
            Op::And(f, g) => depths[f].max(depths[g]),
            Op::Ex(f) => depths[f] + 1,
            Op::Eu(f, g) => depths[f].max(depths[g]) + 4,
            Op::Af(f) => depths[f] + 3,
        };
        if let Op::And(f, g) = *ctl.op(id) {
            (is_asked[f], is_asked[g]) = (false, false);
        }
    }
    let flattened = |id: Id| {
        let Op::And(f, g) = *ctl.op(id) else { return Vec::new() };
        let (mut pending, mut seen, mut parts) = (vec![g, f], FxHashSet::default(), Vec::new());
        while let Some(part) = pending.pop() {
            match *ctl.op(part) {
                _ if !seen.insert(part) => {}
                // Only the outermost of a chain is flattened, or that would take quadratic time.
                Op::And(f, g) if is_asked[id] => pending.extend([g, f]),
                _ => parts.push(part),
            }
        }
        parts.sort_by_key(|part| depths[*part]);
        parts
    };
    (0..count).map(flattened).collect()
}
