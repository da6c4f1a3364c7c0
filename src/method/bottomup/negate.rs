//! Negated and quantified premises: complements, always taken within the clause's constraint.

use super::facts::{Bound, Fact};
use super::join::{Join, matching};
use crate::arith::linear::{Domain, Polyhedron, Var};
use crate::base::budget::{Budget, Stop};
use crate::language::program::{Bindings, Term};
use crate::language::rules::{Atom, Mode};

/// Where, in the numeric variables of `bindings`, the atom with `args` is an instance of `fact`.
/// The flag is false if that takes more than numbers: a variable would have to be a certain term.
pub(super) fn region(
    bindings: &mut Bindings,
    args: &[Term],
    fact: &Fact,
    budget: &Budget,
) -> Result<Option<(Polyhedron, bool)>, Stop> {
    let (mark, width) = (bindings.mark(), bindings.width());
    let matched = matching(bindings, args, fact)?;
    let is_exact = bindings.changed_since(mark).next().is_none();
    let has_grown = bindings.width() > width;
    bindings.undo(mark);
    let Some(set) = matched.map(Polyhedron::from_iter) else { return Ok(None) };
    if is_exact && !has_grown {
        return Ok(Some((set, true)));
    }
    // Equations tie each new variable to an old one or to a number, so this is exact over Z too.
    let shadow =
        set.project(|var| var < width && bindings.is_numeric(var), Domain::Rational, budget)?;
    Ok(Some((shadow.polyhedron, is_exact)))
}

impl Join<'_> {
    /// The pieces of `constraint` where the built-ins and the negated and quantified premises hold, as seen from
    /// one side, and whether the other side would see the same.
    pub(super) fn restrict(
        &self,
        bindings: &mut Bindings,
        constraint: &Polyhedron,
        bound: Bound,
    ) -> Result<(Vec<Polyhedron>, bool), Stop> {
        let (mut pieces, mut is_exact) = (vec![constraint.clone()], true);
        for (_, goal) in &self.rule.waiting {
            for piece in std::mem::take(&mut pieces) {
                // What is still undecided may hold, but is never sure to.
                let cases = goal.cases(bindings, &piece).ok().flatten();
                is_exact &= cases.is_some();
                let unknown = (bound == Bound::Over).then(Polyhedron::universe);
                let cases = cases.unwrap_or_else(|| Vec::from_iter(unknown));
                let met =
                    cases.iter().map(|case| self.rules.domain().tighten_all(piece.meet(case)));
                pieces.extend(met.filter(Polyhedron::is_satisfiable));
            }
        }
        for premise in &self.rule.body {
            let side = match premise.mode {
                Mode::Positive => continue,
                Mode::Negative => bound.negated(),
                Mode::ForAll { .. } => bound,
            };
            let mut regions = self.regions(bindings, &premise.atom, side, &mut is_exact)?;
            if let Mode::ForAll { locals, guard } = &premise.mode {
                regions = self.exceptions(
                    &constraint.meet(guard),
                    locals,
                    &regions,
                    bound.negated(),
                    &mut is_exact,
                )?;
            }
            for piece in std::mem::take(&mut pieces) {
                pieces.extend(piece.subtract(&regions, self.rules.domain(), self.budget)?);
            }
        }
        Ok((pieces, is_exact))
    }

    /// Where the atom is true, as seen from one side.
    fn regions(
        &self,
        bindings: &mut Bindings,
        atom: &Atom,
        side: Bound,
        is_exact: &mut bool,
    ) -> Result<Vec<Polyhedron>, Stop> {
        *is_exact &= self.facts.is_exact(atom.predicate);
        let mut regions = Vec::new();
        for fact in self.facts.of(atom.predicate, side) {
            self.budget.poll()?;
            if let Some((set, exact)) =
                region(bindings, &atom.args, &self.facts.all[fact], self.budget)?
            {
                *is_exact &= exact;
                regions.extend((exact || side == Bound::Over).then_some(set));
            }
        }
        Ok(regions)
    }

    /// Where some values of `locals` lie in `range` but in none of `regions`, as seen from one side.
    fn exceptions(
        &self,
        range: &Polyhedron,
        locals: &[Var],
        regions: &[Polyhedron],
        side: Bound,
        is_exact: &mut bool,
    ) -> Result<Vec<Polyhedron>, Stop> {
        let domain = self.rules.domain();
        let mut exceptions = Vec::new();
        for gap in range.subtract(regions, domain, self.budget)? {
            let shadow = gap.project(|var| !locals.contains(&var), domain, self.budget)?;
            *is_exact &= shadow.exact;
            exceptions.extend((shadow.exact || side == Bound::Over).then_some(shadow.polyhedron));
        }
        Ok(exceptions)
    }
}
