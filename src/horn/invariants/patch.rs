//! The abstract values of the analyses: a polyhedron, and over Z perhaps a lattice with it.

use super::slabs::slices;
use crate::arith::linear::Lattice;
use crate::arith::linear::{Constraint, Domain, Polyhedron, Relation, Var};
use crate::base::budget::{Budget, Stop, charge};
use crate::horn::convex::{ConvexClause, applied};
use crate::logic::Formula;

/// How often a polyhedron and its lattice may sharpen each other in one go.
const REDUCTIONS: usize = 3;
/// A lattice is a square matrix, so a rule with more variables than this goes without one.
const LATTICE_WIDTH: usize = 200;
/// How often one image may be split into slices.
const SPLIT_LIMIT: usize = 8;
/// The work of a first look at one patch among many.
const SCAN_COST: u64 = 8;

/// The points that lie in both parts. The polyhedron is satisfiable over Q.
#[derive(Clone, Debug)]
pub(crate) struct Patch {
    pub(crate) set: Polyhedron,
    pub(crate) lattice: Option<Lattice>,
}

/// For each predicate, a union of patches.
pub(crate) type Cover = Vec<Vec<Patch>>;

pub(crate) struct Image {
    pub(crate) patches: Vec<Patch>,
    /// False if the patches may hold integer points that are not derived.
    pub(crate) is_exact: bool,
}

/// What patches are made of.
#[derive(Clone, Copy)]
pub(crate) struct Space {
    pub(crate) domain: Domain,
    pub(crate) has_lattices: bool,
}

impl Space {
    /// Congruences are kept only over Z.
    pub(crate) fn new(domain: Domain, congruences: bool) -> Space {
        Space { domain, has_lattices: congruences && domain == Domain::Integer }
    }

    /// The values of all the variables of `rule`, when its body is drawn from `premises`.
    pub(crate) fn enter(self, rule: &ConvexClause, premises: &[&Patch]) -> Option<Patch> {
        if premises.first().is_some_and(|first| first.plainly_misses(&rule.guard)) {
            return None;
        }
        let mut set = premises.first().map_or(rule.guard.clone(), |p| p.set.meet(&rule.guard));
        for (atom, premise) in rule.body.iter().zip(premises).skip(1) {
            set.extend(applied(&premise.set, &atom.args));
        }
        let factors = premises.iter().map_while(|premise| premise.lattice.as_ref());
        let has_lattice = self.has_lattices && rule.sorts.len() <= LATTICE_WIDTH;
        let lattice = (has_lattice && !set.is_plainly_empty())
            .then(|| Lattice::product(factors, rule.sorts.len()));
        self.reduce(set, lattice)
    }

    /// The part of `patch` within more constraints.
    pub(crate) fn restrict(
        self,
        patch: &Patch,
        constraints: impl IntoIterator<Item = Constraint>,
    ) -> Option<Patch> {
        self.reduce(patch.set.with(constraints), patch.lattice.clone())
    }

    pub(crate) fn meet(self, patch: &Patch, other: &Patch) -> Option<Patch> {
        if patch.plainly_misses(&other.set) {
            return None;
        }
        let lattice = match (&patch.lattice, &other.lattice) {
            (Some(own), Some(other)) if !other.contains(own) => Some(own.meet(other)?),
            _ => patch.lattice.clone(),
        };
        self.reduce(patch.set.meet(&other.set), lattice)
    }

    /// What `rule` derives from `premises`.
    pub(crate) fn image(
        self,
        rule: &ConvexClause,
        premises: &[&Patch],
        budget: &Budget,
    ) -> Result<Image, Stop> {
        budget.poll()?;
        let mut image = Image { patches: Vec::new(), is_exact: true };
        let mut pending = Vec::from_iter(self.enter(rule, premises));
        let mut splits = 0..SPLIT_LIMIT;
        while let Some(patch) = pending.pop() {
            let shadow = patch.set.image(rule.outputs(), self.domain, budget)?;
            if !shadow.exact
                && splits.next().is_some()
                && let Some(lattice) = &patch.lattice
                && let Some(slices) = slices(&patch.set, lattice, rule, budget)?
            {
                pending.extend(slices.into_iter().filter_map(|row| self.restrict(&patch, [row])));
                continue;
            }
            let lattice = patch.lattice.map(|lattice| lattice.image(rule.outputs()));
            image.patches.extend(self.reduce(shadow.polyhedron, lattice));
            image.is_exact &= shadow.exact;
        }
        Ok(image)
    }

    /// Lets each part sharpen the other. `None` if they have no point in common.
    fn reduce(self, set: Polyhedron, mut lattice: Option<Lattice>) -> Option<Patch> {
        let mut set = self.domain.tighten_all(set);
        for _ in 0..REDUCTIONS {
            let Some(points) = lattice.take_if(|_| !set.is_plainly_empty()) else { break };
            let points = points.within(&set)?;
            let rows = set.inequations().iter().map(|row| (row, points.tightened(row)));
            let tighter: Vec<_> = rows.filter(|(old, new)| *old != new).map(|row| row.1).collect();
            lattice = Some(points);
            if tighter.is_empty() {
                break;
            }
            set.extend(tighter);
            set = self.domain.tighten_all(set);
        }
        set.is_satisfiable().then_some(Patch { set, lattice })
    }
}

impl Patch {
    /// The same points, in the form that a patch needs to hold others: no redundant constraint,
    /// and a lattice in normal form.
    pub(crate) fn normalized(self, arity: usize, budget: &Budget) -> Result<Patch, Stop> {
        let lattice = self.lattice.map(|points| points.image(&Vec::from_iter(0..arity as Var)));
        Ok(Patch { set: self.set.minimized(budget)?, lattice })
    }

    fn plainly_misses(&self, set: &Polyhedron) -> bool {
        charge(1 + set.len() as u64 / 2);
        set.constraints().any(|row| self.set.reduce(row).truth() == Some(false))
    }

    pub(crate) fn contains(&self, other: &Patch) -> bool {
        charge(SCAN_COST);
        other.set.is_subset_of(&self.set)
            && self
                .lattice
                .iter()
                .all(|own| other.lattice.as_ref().is_some_and(|other| own.contains(other)))
    }

    /// Whether `parts` together hold every point. `false` may be too careful.
    pub(crate) fn is_covered_by<'a>(
        &self,
        parts: impl Iterator<Item = &'a Patch> + Clone,
        domain: Domain,
        budget: &Budget,
    ) -> Result<bool, Stop> {
        let Some(point) = self.set.point() else { return Ok(true) };
        charge(SCAN_COST * parts.size_hint().0 as u64);
        let mut holders = parts.clone().filter(|part| part.set.contains_point(point)).peekable();
        if holders.peek().is_none() {
            return Ok(false);
        }
        if holders.any(|part| part.contains(self)) {
            return Ok(true);
        }
        let is_dense = |part: &&Patch| {
            part.lattice.iter().all(|theirs| {
                let shared = self.lattice.clone().and_then(|own| own.within(&part.set));
                shared.is_some_and(|shared| theirs.contains(&shared))
            })
        };
        let near = parts.filter(|part| !self.plainly_misses(&part.set));
        let sets: Vec<&Polyhedron> = near.filter(is_dense).map(|part| &part.set).collect();
        self.set.is_covered_by(sets.iter().copied(), domain, budget)
    }

    fn formula(&self) -> Formula {
        let congruences = self.lattice.iter().flat_map(Lattice::congruences);
        let congruences = congruences.filter_map(|(modulus, form)| {
            if !modulus.is_zero() {
                return Some(Formula::divides(modulus, form));
            }
            let equation = Constraint::new(form, Relation::Eq);
            (!self.set.entails(&equation)).then(|| Formula::atom(equation))
        });
        Formula::and(self.set.constraints().cloned().map(Formula::atom).chain(congruences))
    }
}

pub(crate) fn union<'a>(patches: impl IntoIterator<Item = &'a Patch>) -> Formula {
    Formula::or(patches.into_iter().map(Patch::formula))
}

/// The cover with one polyhedron for each predicate.
pub(crate) fn convex_cover(sets: Vec<Polyhedron>) -> Cover {
    let patch = |set: Polyhedron| set.is_satisfiable().then_some(Patch { set, lattice: None });
    sets.into_iter().map(|set| Vec::from_iter(patch(set))).collect()
}

/// Every way to pick one item from each list.
pub(crate) fn choices<T: Copy>(lists: Vec<Vec<T>>) -> impl Iterator<Item = Vec<T>> {
    let mut state = lists.iter().all(|list| !list.is_empty()).then(|| vec![0; lists.len()]);
    std::iter::from_fn(move || {
        let mut places = state.take()?;
        let choice = lists.iter().zip(&places).map(|(list, place)| list[*place]).collect();
        if let Some(next) = (0..lists.len()).find(|i| places[*i] + 1 < lists[*i].len()) {
            places[..next].fill(0);
            places[next] += 1;
            state = Some(places);
        }
        Some(choice)
    })
}

/// Every way to draw the body of `rule` from `cover`.
pub(crate) fn premises<'a>(
    rule: &ConvexClause,
    cover: &'a Cover,
) -> impl Iterator<Item = Vec<&'a Patch>> {
    choices(rule.body.iter().map(|atom| cover[atom.predicate].iter().collect()).collect())
}
