//! The clauses themselves, one after the other in one vector.

use super::lit::Lit;

/// The place of a clause in the store.
pub(super) type ClauseId = u32;

/// The length, and two words for the [`Role`].
const HEADER: usize = 3;

#[derive(Clone, Copy)]
pub(super) enum Role {
    /// It has to be satisfied once `guard` is true. A late one waits for all others.
    Duty { guard: Lit, is_late: bool },
    /// Its glue is the number of levels that it spanned. An idle one has been in no conflict lately.
    Learned { glue: u32, is_idle: bool },
}

#[derive(Default)]
pub(super) struct Store(Vec<Lit>);

impl Store {
    pub(super) fn push(&mut self, lits: &[Lit], role: Role) -> ClauseId {
        let id = self.0.len() as ClauseId;
        self.0.extend([Lit(lits.len() as u32); HEADER]);
        self.0.extend_from_slice(lits);
        self.set_role(id, role);
        id
    }

    #[inline]
    pub(super) fn lits(&self, id: ClauseId) -> &[Lit] {
        &self.0[id as usize + HEADER..][..self.0[id as usize].index()]
    }

    #[inline]
    pub(super) fn lits_mut(&mut self, id: ClauseId) -> &mut [Lit] {
        let length = self.0[id as usize].index();
        &mut self.0[id as usize + HEADER..][..length]
    }

    #[inline]
    pub(super) fn role(&self, id: ClauseId) -> Role {
        let (Lit(flags), word) = (self.0[id as usize + 1], self.0[id as usize + 2]);
        match flags {
            0 | 1 => Role::Duty { guard: word, is_late: flags == 1 },
            _ => Role::Learned { glue: word.0, is_idle: flags == 3 },
        }
    }

    #[inline]
    pub(super) fn set_role(&mut self, id: ClauseId, role: Role) {
        (self.0[id as usize + 1], self.0[id as usize + 2]) = match role {
            Role::Duty { guard, is_late } => (Lit(u32::from(is_late)), guard),
            Role::Learned { glue, is_idle } => (Lit(2 + u32::from(is_idle)), Lit(glue)),
        };
    }

    /// From the oldest.
    pub(super) fn ids(&self) -> impl Iterator<Item = ClauseId> {
        let next = |id: &usize| Some(id + HEADER + self.0.get(*id)?.index());
        let ids = std::iter::successors(Some(0), next).take_while(|id| *id < self.0.len());
        ids.map(|id| id as ClauseId)
    }
}
