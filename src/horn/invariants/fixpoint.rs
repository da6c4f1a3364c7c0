//! The fixpoint: one patch for each predicate and key, by hull, widening and narrowing.

use super::partition::{Key, Origin, Partition};
use super::patch::{Cover, Patch, Space, choices};
use crate::arith::linear::Constraint;
use crate::base::budget::{Budget, Stop};
use crate::horn::Application;
use crate::horn::convex::System;
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

/// How many widenings of a class may keep bounds that its constraints only imply.
const GENTLE_WIDENINGS: u32 = 3;

/// How hard the fixpoint tries.
pub(crate) struct Precision<'a> {
    pub(crate) space: Space,
    pub(crate) partition: Partition<'a>,
    pub(crate) thresholds: &'a [Vec<Constraint>],
    /// How many turns of a loop are joined before the first widening.
    pub(crate) delay: u32,
}

struct Class {
    predicate: usize,
    key: Key,
    /// `None` once narrowing has emptied it.
    patch: Option<Patch>,
    turns: u32,
    /// The rules that have led here, each with the classes of its body.
    sources: BTreeSet<(usize, Vec<usize>)>,
}

struct Fixpoint<'a> {
    system: &'a System,
    within: &'a Cover,
    precision: &'a Precision<'a>,
    budget: &'a Budget,
    ranks: Vec<usize>,
    classes: Vec<Class>,
    by_key: FxHashMap<(usize, Key), usize>,
    by_predicate: Vec<Vec<usize>>,
    /// Older classes first, so that a loop settles before its exit is followed.
    pending: BTreeSet<(usize, usize)>,
}

/// A cover that holds all that the rules derive from it, as far as that lies `within` another.
pub(crate) fn cover(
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
        classes: Vec::new(),
        by_key: FxHashMap::default(),
        by_predicate: vec![Vec::new(); system.arities.len()],
        pending: BTreeSet::new(),
    };
    fixpoint.ascend()?;
    for class in 0..fixpoint.classes.len() {
        fixpoint.narrow(class)?;
    }
    let mut cover = vec![Vec::new(); system.arities.len()];
    fixpoint.classes.into_iter().for_each(|class| cover[class.predicate].extend(class.patch));
    Ok(cover)
}

impl Fixpoint<'_> {
    fn ascend(&mut self) -> Result<(), Stop> {
        let (rules, uses) = (&self.system.rules, self.system.uses());
        for fact in (0..rules.len()).filter(|index| rules[*index].body.is_empty()) {
            self.apply(fact, &[])?;
        }
        while let Some((_, class)) = self.pending.pop_first() {
            let predicate = self.classes[class].predicate;
            for &rule in &uses[predicate] {
                let body = &rules[rule].body;
                for place in (0..body.len()).filter(|place| body[*place].predicate == predicate) {
                    let classes = |(index, atom): (usize, &Application)| {
                        if index == place {
                            vec![class]
                        } else {
                            self.by_predicate[atom.predicate].clone()
                        }
                    };
                    let lists: Vec<Vec<usize>> = body.iter().enumerate().map(classes).collect();
                    choices(lists).try_for_each(|premises| self.apply(rule, &premises))?;
                }
            }
        }
        Ok(())
    }

    /// What a rule derives from these classes.
    fn derive(&self, rule: usize, premises: &[usize]) -> Result<Vec<Patch>, Stop> {
        let patches: Option<Vec<&Patch>> =
            premises.iter().map(|class| self.classes[*class].patch.as_ref()).collect();
        let Some(patches) = patches else { return Ok(Vec::new()) };
        Ok(self.precision.space.image(&self.system.rules[rule], &patches, self.budget)?.patches)
    }

    fn apply(&mut self, rule: usize, premises: &[usize]) -> Result<(), Stop> {
        let Some(predicate) = self.system.rules[rule].target() else { return Ok(()) };
        let Precision { space, partition, .. } = self.precision;
        let age = premises.iter().map(|class| self.classes[*class].key.age + 1).max().unwrap_or(0);
        let (origin, within) = (Origin { predicate, rule, age }, &self.within[predicate]);
        for image in self.derive(rule, premises)? {
            for (key, patch) in partition.split(origin, image, within, *space, self.budget)? {
                let index = self.class(predicate, key);
                self.classes[index].sources.insert((rule, premises.to_vec()));
                // Every cycle has an edge to a class that is no younger than its source.
                self.grow(index, patch, premises.iter().any(|premise| *premise >= index))?;
            }
        }
        Ok(())
    }

    fn grow(&mut self, index: usize, patch: Patch, is_turn: bool) -> Result<(), Stop> {
        let class = &mut self.classes[index];
        if class.patch.as_ref().is_some_and(|old| old.contains(&patch)) {
            return Ok(());
        }
        class.turns += u32::from(is_turn);
        self.pending.insert((self.ranks[class.predicate], index));
        let (old, widen) = (class.patch.take(), is_turn && class.turns > self.precision.delay);
        self.classes[index].patch = Some(self.merge(index, old, patch, widen)?);
        Ok(())
    }

    fn class(&mut self, predicate: usize, key: Key) -> usize {
        *self.by_key.entry((predicate, key)).or_insert_with_key(|(_, key)| {
            let (key, sources) = (key.clone(), BTreeSet::new());
            self.by_predicate[predicate].push(self.classes.len());
            self.classes.push(Class { predicate, key, patch: None, turns: 0, sources });
            self.classes.len() - 1
        })
    }

    /// A patch that holds both.
    fn merge(
        &self,
        class: usize,
        old: Option<Patch>,
        new: Patch,
        widen: bool,
    ) -> Result<Patch, Stop> {
        let Class { predicate, key, turns, .. } = &self.classes[class];
        let new = new.normalized(self.system.arities[*predicate], self.budget)?;
        let Some(old) = old else { return Ok(new) };
        let thresholds = &self.precision.thresholds[*predicate];
        // The dimension can grow only so often, so it is no reason to widen.
        let is_flat = || old.set.equations().iter().all(|equation| new.set.entails(equation));
        let set = if widen && is_flat() {
            let outer = self.within[*predicate][key.within].set.inequations();
            let mut candidates = [&key.sides, outer, thresholds].concat();
            if *turns
                <= self.precision.delay + GENTLE_WIDENINGS + self.system.arities[*predicate] as u32
            {
                candidates.extend(old.set.bounds(self.budget)?);
            }
            old.set.widened(&new.set, candidates, self.budget)?
        } else {
            old.set.join(&new.set, thresholds, self.budget)?
        };
        Ok(Patch { set, lattice: old.lattice.zip(new.lattice).map(|(a, b)| a.join(&b)) })
    }

    /// Shrinks a class to what its sources now derive within it.
    fn narrow(&mut self, index: usize) -> Result<(), Stop> {
        let class = &self.classes[index];
        let Some(old) = &class.patch else { return Ok(()) };
        let within =
            |patch: Patch| self.precision.space.restrict(&patch, old.set.constraints().cloned());
        let mut derived: Option<Patch> = None;
        for (rule, premises) in &class.sources {
            for piece in self.derive(*rule, premises)?.into_iter().filter_map(within) {
                if !derived.as_ref().is_some_and(|patch| patch.contains(&piece)) {
                    derived = Some(self.merge(index, derived, piece, false)?);
                }
            }
        }
        // A join that is not the hull may have left the old patch.
        if let Some(patch) = derived.take_if(|patch| !old.contains(patch)) {
            let Some(part) = self.precision.space.restrict(old, patch.set.constraints().cloned())
            else {
                return Ok(());
            };
            derived = Some(part.normalized(self.system.arities[class.predicate], self.budget)?);
        }
        self.classes[index].patch = derived;
        Ok(())
    }
}
