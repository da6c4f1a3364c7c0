//! Projection: substitution where there is an equation, Fourier-Motzkin where there is none.

use super::{Constraint, Domain, Polyhedron, Var};
use crate::base::budget::{Budget, Stop, charge};
use rustc_hash::FxHashMap;

/// The shadow of a set on some of its variables. It is not minimized.
#[derive(Clone, Debug)]
pub(crate) struct Projection {
    pub(crate) polyhedron: Polyhedron,
    /// Always true over Q. Over Z, false if the shadow may hold integer points that no integer
    /// point of the set casts.
    pub(crate) exact: bool,
}

impl Polyhedron {
    /// The paper's `project`: eliminates the variables that `keep` rejects.
    pub(crate) fn project(
        &self,
        keep: impl Fn(Var) -> bool,
        domain: Domain,
        budget: &Budget,
    ) -> Result<Projection, Stop> {
        let elimination = Elimination::run(self, &keep, domain, budget)?;
        Ok(elimination.finish(|row| row))
    }

    /// The values that the tuple `args` takes, as a set over the variables `0..args.len()`.
    pub(crate) fn image(
        &self,
        args: &[Var],
        domain: Domain,
        budget: &Budget,
    ) -> Result<Projection, Stop> {
        let mut positions: Vec<Option<Var>> =
            vec![None; args.iter().max().map_or(0, |last| *last as usize + 1)];
        let mut repeats = Vec::new();
        for (position, var) in (0..).zip(args) {
            match positions[*var as usize] {
                Some(first) => repeats.push(Constraint::equate(first, position)),
                None => positions[*var as usize] = Some(position),
            }
        }
        let position = |var: Var| positions.get(var as usize).copied().flatten();
        let elimination = Elimination::run(self, &|var| position(var).is_some(), domain, budget)?;
        let mut image = elimination.finish(|row| row.renamed(|var| position(var).unwrap_or(var)));
        image.polyhedron.extend(repeats);
        Ok(image)
    }
}

struct Elimination {
    rows: Vec<Constraint>,
    domain: Domain,
    exact: bool,
}

impl Elimination {
    fn run(
        set: &Polyhedron,
        keep: &impl Fn(Var) -> bool,
        domain: Domain,
        budget: &Budget,
    ) -> Result<Elimination, Stop> {
        charge(4 + 2 * set.len() as u64);
        let rows = set.constraints().map(|row| domain.tighten(row)).collect();
        let mut state = Elimination { rows, domain, exact: true };
        while let Some((index, var)) = state.next_equation(keep) {
            budget.poll()?;
            state.substitute(index, var);
        }
        while let Some(var) = state.cheapest_variable(keep) {
            state.fourier_motzkin(var, budget)?;
        }
        Ok(state)
    }

    fn finish(self, rename: impl Fn(Constraint) -> Constraint) -> Projection {
        let polyhedron = self.domain.tighten_all(self.rows.into_iter().map(rename).collect());
        let exact = self.exact || self.domain == Domain::Rational || polyhedron.is_plainly_empty();
        Projection { polyhedron, exact }
    }

    /// An equation with a variable to eliminate; a unit coefficient keeps it exact over Z.
    fn next_equation(&self, keep: &impl Fn(Var) -> bool) -> Option<(usize, Var)> {
        charge(self.rows.len() as u64 / 2);
        let equations = self.rows.iter().enumerate().rev().filter(|(_, row)| row.is_equation());
        let terms = equations
            .flat_map(|(index, row)| row.terms().iter().rev().map(move |term| (index, term)));
        let mut candidates = terms.filter(|(_, term)| !keep(term.0));
        let unit = candidates.clone().find(|(_, term)| term.1.is_unit());
        unit.or_else(|| candidates.next()).map(|(index, term)| (index, term.0))
    }

    fn substitute(&mut self, index: usize, var: Var) {
        let equation = self.rows.remove(index);
        self.exact &= equation.form().coefficient(var).is_some_and(|c| c.is_unit());
        for row in self.rows.iter_mut().filter(|row| row.form().coefficient(var).is_some()) {
            *row = self.domain.tighten(&row.cancel(var, &equation));
        }
    }

    /// The variable whose elimination adds the fewest rows.
    fn cheapest_variable(&self, keep: &impl Fn(Var) -> bool) -> Option<Var> {
        let mut counts: FxHashMap<Var, [i64; 2]> = FxHashMap::default();
        for (var, coefficient) in
            self.rows.iter().flat_map(Constraint::terms).filter(|term| !keep(term.0))
        {
            counts.entry(*var).or_default()[usize::from(coefficient.is_positive())] += 1;
        }
        charge((self.rows.len() + counts.len()) as u64);
        counts
            .into_iter()
            .map(|(var, [low, high])| (low * high - low - high, var))
            .min()
            .map(|best| best.1)
    }

    fn fourier_motzkin(&mut self, var: Var, budget: &Budget) -> Result<(), Stop> {
        let before = self.rows.len();
        let bounds = self.rows.extract_if(.., |row| row.form().coefficient(var).is_some());
        let (upper, lower): (Vec<_>, Vec<_>) =
            bounds.partition(|row| row.form().coefficient(var).is_some_and(|c| c.is_positive()));
        // The Omega test's condition for the real shadow to be the integer one.
        let unit = |rows: &[Constraint]| {
            rows.iter().all(|row| row.form().coefficient(var).is_some_and(|c| c.is_unit()))
        };
        self.exact &= unit(&upper) || unit(&lower);
        for high in &upper {
            budget.poll()?;
            self.rows.extend(lower.iter().map(|low| self.domain.tighten(&high.cancel(var, low))));
        }
        if self.rows.len() > before { self.prune(budget) } else { Ok(()) }
    }

    /// Removes redundant inequations. An equation that this uncovers stays two inequations.
    fn prune(&mut self, budget: &Budget) -> Result<(), Stop> {
        let mut set = Polyhedron::universe();
        for row in self.rows.extract_if(.., |row| !row.is_equation()) {
            budget.poll()?;
            set.add(row);
        }
        if !set.is_satisfiable_within(budget)? {
            self.rows = vec![Constraint::falsity()];
            return Ok(());
        }
        let halves = set.equations().iter().flat_map(Constraint::halves);
        let rows = halves.chain(set.needed_inequations(budget)?);
        self.rows.extend(rows.map(|row| self.domain.tighten(&row)));
        Ok(())
    }
}
