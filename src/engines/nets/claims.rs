//! Claims that boxes are unreachable, what each rests on, and which are still to be examined.

use super::cuboid::{Cuboid, Index};
use crate::base::budget::charge;
use std::collections::{BTreeSet, VecDeque};

/// The first claim, which all others serve.
const GOAL: usize = 0;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Status {
    #[default]
    Open,
    Examined,
    Refuted,
}

#[derive(Default)]
struct Claim {
    cuboid: Cuboid,
    status: Status,
    /// The claims and separators that it rests on.
    premises: Vec<usize>,
    separators: Vec<usize>,
    /// The claims that rest on it, or once did.
    dependents: Vec<usize>,
}

pub(super) struct Claims {
    claims: Vec<Claim>,
    /// Those that are not refuted.
    index: Index,
    /// Open claims: the reopened ones, and then the others breadth first.
    agenda: VecDeque<usize>,
    /// How many more may be examined before the agenda is drawn up anew.
    patience: usize,
}

impl Claims {
    pub(super) fn new(goal: Cuboid, places: usize) -> Claims {
        let index = Index::new(places);
        let mut claims = Claims { claims: Vec::new(), index, agenda: VecDeque::new(), patience: 0 };
        claims.add(goal);
        claims
    }

    pub(super) fn add(&mut self, cuboid: Cuboid) -> usize {
        charge(40);
        let id = self.claims.len();
        self.index.insert(&cuboid, id);
        self.claims.push(Claim { cuboid, ..Claim::default() });
        self.agenda.push_back(id);
        id
    }

    pub(super) fn cuboid(&self, id: usize) -> &Cuboid {
        &self.claims[id].cuboid
    }

    /// A standing claim whose box includes `cuboid`.
    pub(super) fn around(&self, cuboid: &Cuboid) -> Option<usize> {
        self.index.around(cuboid).find(|id| self.cuboid(*id).includes(cuboid))
    }

    /// Whether a claim has been neither refuted nor reopened since it was taken.
    pub(super) fn stands(&self, id: usize) -> bool {
        self.claims[id].status == Status::Examined
    }

    /// Whether the goal is refuted.
    pub(super) fn is_lost(&self) -> bool {
        self.claims[GOAL].status == Status::Refuted
    }

    /// The next claim to examine, with nothing under it yet. `None` once the goal is settled.
    pub(super) fn take(&mut self) -> Option<usize> {
        while !self.is_lost() {
            // Refutations leave claims that nothing needs, so the agenda soon goes stale.
            if self.patience == 0 || self.agenda.is_empty() {
                let is_open = |id: &usize| self.claims[*id].status == Status::Open;
                self.agenda = self.needed().into_iter().filter(is_open).collect();
                self.patience = 16 + self.claims.len() / 8;
            }
            self.patience -= 1;
            let id = self.agenda.pop_front()?;
            let claim = &mut self.claims[id];
            if claim.status == Status::Open {
                claim.status = Status::Examined;
                claim.premises.clear();
                claim.separators.clear();
                return Some(id);
            }
        }
        None
    }

    pub(super) fn rest_on_claim(&mut self, id: usize, premise: usize) {
        if !self.claims[id].premises.contains(&premise) {
            self.claims[id].premises.push(premise);
            self.claims[premise].dependents.push(id);
        }
    }

    pub(super) fn rest_on_separator(&mut self, id: usize, separator: usize) {
        if !self.claims[id].separators.contains(&separator) {
            self.claims[id].separators.push(separator);
        }
    }

    /// Withdraws the claims that a reachable marking refutes, and reopens those that rest on them.
    pub(super) fn confront(&mut self, marking: &[i64]) {
        charge(10 + marking.len() as u64 / 4);
        let around = self.index.around_marking(marking);
        let refuted: Vec<usize> = around.filter(|id| self.cuboid(*id).contains(marking)).collect();
        for id in refuted {
            self.index.remove(&self.claims[id].cuboid, id);
            let tombstone = Claim { status: Status::Refuted, ..Claim::default() };
            for dependent in std::mem::replace(&mut self.claims[id], tombstone).dependents {
                charge(4);
                let claim = &mut self.claims[dependent];
                if claim.status == Status::Examined && claim.premises.contains(&id) {
                    claim.status = Status::Open;
                    self.agenda.push_front(dependent);
                }
            }
        }
    }

    /// The goal and the claims that it rests on, nearest first.
    fn needed(&self) -> Vec<usize> {
        let mut is_seen = vec![false; self.claims.len()];
        let (mut needed, mut next) = (vec![GOAL], 0);
        is_seen[GOAL] = true;
        while let Some(&id) = needed.get(next) {
            charge(2 + self.claims[id].premises.len() as u64 / 2);
            for &premise in &self.claims[id].premises {
                if self.claims[premise].status != Status::Refuted
                    && !std::mem::replace(&mut is_seen[premise], true)
                {
                    needed.push(premise);
                }
            }
            next += 1;
        }
        needed
    }

    /// The boxes and the separators that the goal rests on.
    pub(super) fn support(&self) -> (Vec<&Cuboid>, BTreeSet<usize>) {
        let claims: Vec<&Claim> = self.needed().into_iter().map(|id| &self.claims[id]).collect();
        let separators = claims.iter().flat_map(|claim| &claim.separators).copied().collect();
        (claims.iter().map(|claim| &claim.cuboid).collect(), separators)
    }
}
