//! The abstract values of the analyses: a polyhedron, and over Z perhaps a lattice with it.

use super::lattice::Lattice;
use super::rule::{Rule, applied};
use crate::budget::{Budget, Stop};
use crate::horn::Formula;
use crate::linear::{Constraint, Domain, Polyhedron, Relation, Var};

/// How often a polyhedron and its lattice may sharpen each other in one go.
const REDUCTIONS: usize = 3;

/// The points that lie in both parts. The polyhedron is satisfiable over Q.
#[derive(Clone, Debug)]
pub(super) struct Region {
    pub(super) set: Polyhedron,
    pub(super) lattice: Option<Lattice>,
}

/// What regions are made of.
#[derive(Clone, Copy)]
pub(super) struct Space {
    pub(super) domain: Domain,
    pub(super) has_lattices: bool,
}

impl Space {
    /// Congruences are kept only over Z.
    pub(super) fn new(domain: Domain, congruences: bool) -> Space {
        Space { domain, has_lattices: congruences && domain == Domain::Integer }
    }

    /// The values of all the variables of `rule`, when its body is drawn from `premises`.
    pub(super) fn enter(self, rule: &Rule, premises: &[&Region]) -> Option<Region> {
        if let Some(first) = premises.first()
            && rule.guard.constraints().any(|c| first.set.reduce(c).truth() == Some(false))
        {
            return None;
        }
        let mut set = premises.first().map_or(rule.guard.clone(), |p| p.set.meet(&rule.guard));
        for (atom, premise) in rule.body.iter().zip(premises).skip(1) {
            set.extend(applied(&premise.set, &atom.args));
        }
        let factors = premises.iter().filter_map(|premise| premise.lattice.as_ref());
        let lattice = (self.has_lattices && !set.is_plainly_empty())
            .then(|| Lattice::product(factors, rule.width as usize));
        self.reduce(set, lattice)
    }

    /// The part of `region` within more constraints.
    pub(super) fn restrict(
        self,
        region: &Region,
        constraints: impl IntoIterator<Item = Constraint>,
    ) -> Option<Region> {
        self.reduce(region.set.with(constraints), region.lattice.clone())
    }

    /// The values of the tuple `args`, and whether no integer point was gained.
    pub(super) fn image(
        self,
        region: &Region,
        args: &[Var],
        budget: &Budget,
    ) -> Result<Option<(Region, bool)>, Stop> {
        let shadow = region.set.image(args, self.domain, budget)?;
        let lattice = region.lattice.as_ref().map(|lattice| lattice.image(args));
        Ok(self.reduce(shadow.polyhedron, lattice).map(|region| (region, shadow.exact)))
    }

    /// Lets each part sharpen the other. `None` if they have no point in common.
    fn reduce(self, set: Polyhedron, mut lattice: Option<Lattice>) -> Option<Region> {
        let mut set = self.domain.tighten_all(set);
        for _ in 0..REDUCTIONS {
            let Some(points) = lattice.take_if(|_| !set.is_plainly_empty()) else { break };
            let mut equations = set.equations().iter();
            let points = equations.try_fold(points, |points, row| points.restricted(row.form()))?;
            let rows = set.inequations().iter().map(|row| (row, points.tightened(row)));
            let tighter: Vec<_> = rows.filter(|(old, new)| *old != new).map(|row| row.1).collect();
            lattice = Some(points);
            if tighter.is_empty() {
                break;
            }
            set.extend(tighter);
            set = self.domain.tighten_all(set);
        }
        set.is_satisfiable().then_some(Region { set, lattice })
    }
}

impl Region {
    /// The same points, in the form that a region needs to hold others: no redundant constraint,
    /// and a lattice in normal form.
    pub(super) fn normalized(self, arity: usize, budget: &Budget) -> Result<Region, Stop> {
        let lattice = self.lattice.map(|points| points.image(&Vec::from_iter(0..arity as Var)));
        Ok(Region { set: self.set.minimized(budget)?, lattice })
    }

    pub(super) fn contains(&self, other: &Region) -> bool {
        other.set.is_subset_of(&self.set)
            && self.lattice.iter().zip(&other.lattice).all(|(own, other)| own.contains(other))
    }

    pub(super) fn formula(&self) -> Formula {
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
