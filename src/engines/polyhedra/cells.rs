//! The fixpoint: one region for each predicate and key, by hull, widening and narrowing.

use super::partition::{Key, Origin, Partition};
use super::region::{Cover, Region, Space, choices};
use super::system::System;
use super::widen::{bounds, common, join};
use crate::arith::linear::Constraint;
use crate::base::budget::{Budget, Stop};
use crate::horn::Application;
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

/// How many widenings of a cell may keep bounds that its constraints only imply.
const GENTLE_WIDENINGS: u32 = 3;

/// How hard the fixpoint tries.
pub(super) struct Precision<'a> {
    pub(super) space: Space,
    pub(super) partition: Partition<'a>,
    pub(super) thresholds: &'a [Vec<Constraint>],
    /// How many turns of a loop are joined before the first widening.
    pub(super) delay: u32,
}

struct Cell {
    predicate: usize,
    key: Key,
    /// `None` once narrowing has emptied it.
    region: Option<Region>,
    turns: u32,
    /// The rules that have led here, each with the cells of its body.
    sources: BTreeSet<(usize, Vec<usize>)>,
}

struct Fixpoint<'a> {
    system: &'a System,
    within: &'a Cover,
    precision: &'a Precision<'a>,
    budget: &'a Budget,
    ranks: Vec<usize>,
    cells: Vec<Cell>,
    by_key: FxHashMap<(usize, Key), usize>,
    by_predicate: Vec<Vec<usize>>,
    /// Older cells first, so that a loop settles before its exit is followed.
    pending: BTreeSet<(usize, usize)>,
}

/// A cover that holds all that the rules derive from it, as far as that lies `within` another.
pub(super) fn cover(
    system: &System,
    within: &Cover,
    precision: &Precision,
    budget: &Budget,
) -> Result<Cover, Stop> {
    let mut fixpoint = Fixpoint {
        system,
        within,
        precision,
        budget,
        ranks: system.ranks(),
        cells: Vec::new(),
        by_key: FxHashMap::default(),
        by_predicate: vec![Vec::new(); system.arities.len()],
        pending: BTreeSet::new(),
    };
    fixpoint.ascend()?;
    for cell in 0..fixpoint.cells.len() {
        fixpoint.narrow(cell)?;
    }
    let mut cover = vec![Vec::new(); system.arities.len()];
    fixpoint.cells.into_iter().for_each(|cell| cover[cell.predicate].extend(cell.region));
    Ok(cover)
}

impl Fixpoint<'_> {
    fn ascend(&mut self) -> Result<(), Stop> {
        let (rules, uses) = (&self.system.rules, self.system.uses());
        for fact in (0..rules.len()).filter(|index| rules[*index].body.is_empty()) {
            self.apply(fact, &[])?;
        }
        while let Some((_, cell)) = self.pending.pop_first() {
            let predicate = self.cells[cell].predicate;
            for &rule in &uses[predicate] {
                let body = &rules[rule].body;
                for place in (0..body.len()).filter(|place| body[*place].predicate == predicate) {
                    let cells = |(index, atom): (usize, &Application)| {
                        if index == place {
                            vec![cell]
                        } else {
                            self.by_predicate[atom.predicate].clone()
                        }
                    };
                    let lists: Vec<Vec<usize>> = body.iter().enumerate().map(cells).collect();
                    choices(lists).try_for_each(|premises| self.apply(rule, &premises))?;
                }
            }
        }
        Ok(())
    }

    /// What a rule derives from these cells.
    fn derive(&self, rule: usize, premises: &[usize]) -> Result<Vec<Region>, Stop> {
        let regions: Option<Vec<&Region>> =
            premises.iter().map(|cell| self.cells[*cell].region.as_ref()).collect();
        let Some(regions) = regions else { return Ok(Vec::new()) };
        Ok(self.precision.space.image(&self.system.rules[rule], &regions, self.budget)?.regions)
    }

    fn apply(&mut self, rule: usize, premises: &[usize]) -> Result<(), Stop> {
        let Some(predicate) = self.system.rules[rule].target() else { return Ok(()) };
        let Precision { space, partition, .. } = self.precision;
        let age = premises.iter().map(|cell| self.cells[*cell].key.age + 1).max().unwrap_or(0);
        let (origin, within) = (Origin { predicate, rule, age }, &self.within[predicate]);
        for image in self.derive(rule, premises)? {
            for (key, region) in partition.split(origin, image, within, *space, self.budget)? {
                let index = self.cell(predicate, key);
                self.cells[index].sources.insert((rule, premises.to_vec()));
                // Every cycle has an edge to a cell that is no younger than its source.
                self.grow(index, region, premises.iter().any(|premise| *premise >= index))?;
            }
        }
        Ok(())
    }

    fn grow(&mut self, index: usize, region: Region, is_turn: bool) -> Result<(), Stop> {
        let cell = &mut self.cells[index];
        if cell.region.as_ref().is_some_and(|old| old.contains(&region)) {
            return Ok(());
        }
        cell.turns += u32::from(is_turn);
        self.pending.insert((self.ranks[cell.predicate], index));
        let (old, widen) = (cell.region.take(), is_turn && cell.turns > self.precision.delay);
        self.cells[index].region = Some(self.merge(index, old, region, widen)?);
        Ok(())
    }

    fn cell(&mut self, predicate: usize, key: Key) -> usize {
        *self.by_key.entry((predicate, key)).or_insert_with_key(|(_, key)| {
            let (key, sources) = (key.clone(), BTreeSet::new());
            self.by_predicate[predicate].push(self.cells.len());
            self.cells.push(Cell { predicate, key, region: None, turns: 0, sources });
            self.cells.len() - 1
        })
    }

    /// A region that holds both.
    fn merge(
        &self,
        cell: usize,
        old: Option<Region>,
        new: Region,
        widen: bool,
    ) -> Result<Region, Stop> {
        let Cell { predicate, key, turns, .. } = &self.cells[cell];
        let new = new.normalized(self.system.arities[*predicate], self.budget)?;
        let Some(old) = old else { return Ok(new) };
        let thresholds = &self.precision.thresholds[*predicate];
        // The dimension can grow only so often, so it is no reason to widen.
        let is_flat = || old.set.equations().iter().all(|equation| new.set.entails(equation));
        let set = if widen && is_flat() {
            let outer = self.within[*predicate][key.within].set.inequations();
            let mut candidates = [old.set.inequations(), &key.sides, outer, thresholds].concat();
            if *turns
                <= self.precision.delay + GENTLE_WIDENINGS + self.system.arities[*predicate] as u32
            {
                candidates.extend(bounds(&old.set, self.budget)?);
            }
            common(&old.set, &new.set, candidates, self.budget)?
        } else {
            join(&old.set, &new.set, thresholds, self.budget)?
        };
        Ok(Region { set, lattice: old.lattice.zip(new.lattice).map(|(a, b)| a.join(&b)) })
    }

    /// Shrinks a cell to what its sources now derive within it.
    fn narrow(&mut self, index: usize) -> Result<(), Stop> {
        let cell = &self.cells[index];
        let Some(old) = &cell.region else { return Ok(()) };
        let within =
            |region: Region| self.precision.space.restrict(&region, old.set.constraints().cloned());
        let mut derived: Option<Region> = None;
        for (rule, premises) in &cell.sources {
            for piece in self.derive(*rule, premises)?.into_iter().filter_map(within) {
                if !derived.as_ref().is_some_and(|region| region.contains(&piece)) {
                    derived = Some(self.merge(index, derived, piece, false)?);
                }
            }
        }
        // A join that is not the hull may have left the old region.
        if let Some(region) = derived.take_if(|region| !old.contains(region)) {
            let Some(part) = self.precision.space.restrict(old, region.set.constraints().cloned())
            else {
                return Ok(());
            };
            derived = Some(part.normalized(self.system.arities[cell.predicate], self.budget)?);
        }
        self.cells[index].region = derived;
        Ok(())
    }
}
