//! A part of the store on its own: a polyhedron without some hyperplanes.

use crate::arith::linear::{Constraint, Domain, Polyhedron, Var};
use crate::base::budget::{Budget, Stop};
use crate::logic::Sample;
use rustc_hash::FxHashMap;

const UNDECIDED: Stop = Stop::GaveUp("the search for an integer solution did not end");

/// Dense numbers for some variables, in the order in which they are met.
#[derive(Default)]
pub(super) struct Numbering {
    /// The variables below this keep their numbers.
    fixed: Var,
    others: Vec<Var>,
    numbers: FxHashMap<Var, Var>,
}

impl Numbering {
    pub(super) fn keeping(fixed: Var) -> Numbering {
        Numbering { fixed, ..Numbering::default() }
    }

    pub(super) fn of(vars: impl IntoIterator<Item = Var>) -> Numbering {
        let mut numbering = Numbering::default();
        vars.into_iter().for_each(|var| _ = numbering.number(var));
        numbering
    }

    pub(super) fn len(&self) -> Var {
        self.fixed + self.others.len() as Var
    }

    pub(super) fn contains(&self, var: Var) -> bool {
        var < self.fixed || self.numbers.contains_key(&var)
    }

    pub(super) fn number(&mut self, var: Var) -> Var {
        if var < self.fixed {
            return var;
        }
        let next = self.len();
        *self.numbers.entry(var).or_insert_with(|| {
            self.others.push(var);
            next
        })
    }

    pub(super) fn original(&self, number: Var) -> Var {
        number.checked_sub(self.fixed).map_or(number, |index| self.others[index as usize])
    }

    pub(super) fn originals(&self) -> impl Iterator<Item = Var> + '_ {
        (0..self.len()).map(|number| self.original(number))
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Region {
    pub(super) polyhedron: Polyhedron,
    /// Equations that must not hold.
    pub(super) denied: Vec<Constraint>,
}

impl Region {
    /// From constraints, each with whether it is denied.
    pub(super) fn of(rows: Vec<(Constraint, bool)>, budget: &Budget) -> Result<Region, Stop> {
        let mut region = Region::default();
        for (row, is_denied) in rows {
            budget.poll()?;
            if is_denied { region.denied.push(row) } else { region.polyhedron.add(row) }
        }
        Ok(region)
    }

    pub(super) fn is_inhabited(&self, domain: Domain, budget: &Budget) -> Result<bool, Stop> {
        self.meets(None, domain, budget)
    }

    /// Whether some point satisfies `extra`. It splits only on the denials that a point breaks.
    pub(super) fn meets(
        &self,
        extra: Option<Constraint>,
        domain: Domain,
        budget: &Budget,
    ) -> Result<bool, Stop> {
        let (mut pending, mut verdict) = (vec![self.polyhedron.with(extra)], Ok(false));
        while let Some(set) = pending.pop() {
            budget.poll()?;
            let set = domain.tighten_all(set);
            let sample = match domain {
                Domain::Rational => {
                    set.point_within(budget)?.cloned().map_or(Sample::Empty, Sample::Found)
                }
                Domain::Integer => set.sample(domain, budget)?,
            };
            match sample {
                Sample::Empty => {}
                Sample::Unknown => verdict = Err(UNDECIDED),
                Sample::Found(point) => match self.denied.iter().find(|row| row.holds_at(&point)) {
                    Some(row) => pending.extend(row.negations().into_iter().map(|c| set.with([c]))),
                    None => return Ok(true),
                },
            }
        }
        verdict
    }

    /// A region that holds the projection on the variables `0..width`. It lacks the denials
    /// that involve other variables, and over Z their divisibility.
    pub(super) fn outline(self, width: Var, domain: Domain, budget: &Budget) -> Result<Self, Stop> {
        let denied = self.reduced_denials().filter(|row| is_within(row, width)).collect();
        let polyhedron = match self.polyhedron.width() <= width {
            true => self.polyhedron,
            false => self.polyhedron.project(|var| var < width, domain, budget)?.polyhedron,
        };
        Ok(Region { polyhedron, denied })
    }

    /// The exact projection of an inhabited region on the variables `0..width`, as a union.
    /// Over Z, the variables that cannot be eliminated exactly are numbered from `width`.
    /// A denial becomes two cases unless it is within `width` and `stays` says so.
    pub(super) fn shadows(
        self,
        width: Var,
        stays: bool,
        domain: Domain,
        budget: &Budget,
    ) -> Result<Vec<Region>, Stop> {
        let (denied, mut divided): (Vec<_>, Vec<_>) =
            self.reduced_denials().partition(|row| stays && is_within(row, width));
        let occurs = |var| self.polyhedron.constraints().any(|c| c.vars().any(|v| v == var));
        divided.retain(|row| row.vars().all(|var| var < width || occurs(var)));
        let mut shadows: Vec<Region> = Vec::new();
        let mut pending = vec![(self.polyhedron, 0)];
        while let Some((set, done)) = pending.pop() {
            budget.poll()?;
            let case = Region { polyhedron: set, denied: denied.clone() };
            if done > 0 && !case.is_inhabited(domain, budget)? {
                continue;
            }
            if let Some(row) = divided.get(done) {
                let sides = row.negations().into_iter();
                pending.extend(sides.map(|side| (case.polyhedron.with([side]), done + 1)));
                continue;
            }
            let polyhedron = eliminate(case.polyhedron, width, domain, budget)?;
            if !shadows.iter().any(|old| polyhedron.is_subset_of(&old.polyhedron)) {
                shadows.retain(|old| !old.polyhedron.is_subset_of(&polyhedron));
                shadows.push(Region { polyhedron, denied: case.denied });
            }
        }
        Ok(shadows)
    }

    /// The same inhabited region, with nothing redundant. A denial with points on one side only
    /// becomes a bound.
    pub(super) fn minimized(mut self, domain: Domain, budget: &Budget) -> Result<Region, Stop> {
        loop {
            self.polyhedron = domain.tighten_all(self.polyhedron.minimized(budget)?);
            let mut rows: Vec<_> = self.reduced_denials().map(|row| domain.tighten(&row)).collect();
            rows.sort_unstable();
            rows.dedup();
            let (before, set) = (rows.len(), &mut self.polyhedron);
            self.denied.clear();
            for row in rows {
                budget.poll()?;
                let meets =
                    |row: &Constraint| domain.tighten_all(set.with([row.clone()])).is_satisfiable();
                if meets(&row) {
                    let sides: Vec<_> = row.negations().into_iter().filter(meets).collect();
                    if sides.len() == 1 { set.extend(sides) } else { self.denied.push(row) }
                }
            }
            if self.denied.len() == before {
                return Ok(self);
            }
        }
    }

    /// The denials over the earliest variables that the equations allow.
    fn reduced_denials(&self) -> impl Iterator<Item = Constraint> + '_ {
        let reduced = self.denied.iter().map(|row| self.polyhedron.reduce(row).into_owned());
        reduced.filter(|row| row.truth() != Some(false))
    }
}

fn is_within(row: &Constraint, width: Var) -> bool {
    row.vars().all(|var| var < width)
}

/// Eliminates each variable from `width` on for which that is exact.
fn eliminate(
    mut set: Polyhedron,
    width: Var,
    domain: Domain,
    budget: &Budget,
) -> Result<Polyhedron, Stop> {
    if set.width() <= width {
        return Ok(domain.tighten_all(set));
    }
    let whole = set.project(|var| var < width, domain, budget)?;
    if whole.exact {
        return Ok(whole.polyhedron);
    }
    for local in (width..set.width()).rev() {
        let shadow = set.project(|var| var != local, domain, budget)?;
        if shadow.exact {
            set = shadow.polyhedron;
        }
    }
    let mut vars = Numbering::keeping(width);
    Ok(domain.tighten_all(set.renamed(|var| vars.number(var))))
}
