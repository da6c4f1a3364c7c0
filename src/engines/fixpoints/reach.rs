//! The least fixpoint of `eu`: backwards from the goal, with its loops accelerated.
//!
//! From below, a branch of the search that keeps returning to a location is cut off. From above
//! it is widened instead.

use super::accelerate::Turn;
use super::piece::{Link, Piece};
use super::region::{Region, Space};
use super::side::Side;
use crate::arith::linear::Polyhedron;
use crate::base::budget::Stop;

/// A location may have this many pieces for each return that a branch may make to it.
const PIECES_PER_RETURN: usize = 6;

pub(super) struct Reach<S> {
    pub(super) region: Region<S>,
    pub(super) pieces: Vec<Piece>,
    /// No branch was cut off.
    pub(super) is_closed: bool,
}

struct Search<'a, S> {
    space: &'a Space<'a>,
    hold: &'a Region<S>,
    reach: Reach<S>,
    /// For each location, the pieces that were found there.
    found: Vec<Vec<usize>>,
}

impl Space<'_> {
    /// The states from which a path through `hold` leads to `goal`.
    pub(super) fn reach<S: Side>(
        &self,
        hold: &Region<S>,
        goal: &Region<S>,
    ) -> Result<Reach<S>, Stop> {
        let seed = |(location, set): (usize, &Polyhedron)| Piece {
            location,
            set: set.clone(),
            link: None,
            shortcut: None,
            returns: 0,
        };
        let reach = Reach {
            region: goal.clone(),
            pieces: goal.pieces().map(seed).collect(),
            is_closed: true,
        };
        let mut search =
            Search { space: self, hold, reach, found: vec![Vec::new(); self.entries.len()] };
        for parent in 0.. {
            let Some(piece) = search.reach.pieces.get(parent) else { break };
            for &(from, step) in &self.entries[piece.location] {
                for source in 0..hold.at(from).len() {
                    search.extend(from, Link { parent, step, source })?;
                }
            }
        }
        Ok(search.reach)
    }

    /// How often a branch may return to a location and stay exact.
    pub(super) fn delay(&self) -> usize {
        2 << self.level
    }
}

impl<S: Side> Search<'_, S> {
    fn extend(&mut self, location: usize, link: Link) -> Result<(), Stop> {
        let (space, pieces) = (self.space, &self.reach.pieces);
        let (step, source) = (
            space.kripke.locations[location].exit(link.step).0,
            &self.hold.at(location)[link.source],
        );
        let set = space.before::<S>((location, source), step, &pieces[link.parent].set)?;
        if !set.is_satisfiable() || space.covers(self.reach.region.at(location), &set)? {
            return Ok(());
        }
        let ancestors =
            std::iter::successors(Some(link.parent), |at| Some(pieces[*at].link?.parent));
        let ancestor = ancestors
            .inspect(|_| crate::base::budget::charge(1))
            .find(|at| pieces[*at].location == location);
        let returns = ancestor.map_or(0, |at| pieces[at].returns + 1);
        let piece = Piece { location, set, link: Some(link), shortcut: None, returns };
        let crowding = self.found[location].len() / PIECES_PER_RETURN;
        match returns.max(crowding).checked_sub(space.delay() + 1) {
            None => self.add_exactly(piece, ancestor),
            Some(_) if S::IS_UNDER => {
                self.reach.is_closed = false;
                Ok(())
            }
            Some(excess) => {
                let set = self.widened(&piece, ancestor, excess)?.meet(source);
                self.add(Piece { set, ..piece })
            }
        }
    }

    fn add_exactly(&mut self, piece: Piece, ancestor: Option<usize>) -> Result<(), Stop> {
        if let Some(ancestor) = ancestor
            && let Some(turn) =
                Turn::along(self.space, self.hold, &self.reach.pieces, &piece, ancestor)?
            && let Some((set, shortcut)) =
                turn.accelerated(self.space, &self.reach.pieces[ancestor].set)?
        {
            self.add(Piece { set, shortcut: Some(shortcut), ..piece })?;
        }
        self.add(piece)
    }

    /// First a hull, to find relations; then what two pieces agree on; in the end, anything.
    fn widened(
        &self,
        piece: &Piece,
        ancestor: Option<usize>,
        excess: usize,
    ) -> Result<Polyhedron, Stop> {
        let older = ancestor.or(self.found[piece.location].last().copied());
        let Some(older) = older.filter(|_| excess < 8 + self.space.delay()) else {
            return Ok(Polyhedron::universe());
        };
        let older = &self.reach.pieces[older].set;
        if excess == 0 {
            return older.hull(&piece.set, self.space.budget);
        }
        older.widened(&piece.set, [], self.space.budget)
    }

    fn add(&mut self, mut piece: Piece) -> Result<(), Stop> {
        piece.set = self.space.domain.tighten_all(piece.set).minimized(self.space.budget)?;
        if self.space.insert(&mut self.reach.region, piece.location, piece.set.clone())? {
            self.found[piece.location].push(self.reach.pieces.len());
            self.reach.pieces.push(piece);
        }
        Ok(())
    }
}
