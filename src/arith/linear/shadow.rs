//! Elimination over Z that adds no point: where the shadow of a set is too large, the variable
//! stays, or else goes by the dark shadow of Pugh's Omega test.

use super::{Constraint, Domain, Polyhedron, Relation, Var};
use crate::arith::number::Int;
use crate::base::budget::{Budget, Stop};

impl Constraint {
    /// Says that this lower bound on `var` and the bound `high`, over Z, have an integer between.
    pub(crate) fn dark_shadow(&self, var: Var, high: &Constraint) -> Constraint {
        let [a, b] = [self, high].map(|side| weight(side, var));
        let room = (&a - &Int::ONE) * (&b - &Int::ONE);
        self.apart(var, high, &room, Relation::Le)
    }

    /// The same where only `var` is an integer. A bound on `var` alone must have been rounded.
    fn dark_shadow_over_q(&self, var: Var, high: &Constraint) -> Constraint {
        let relations = (self.relation(), high.relation());
        if self.terms().len() == 1 || high.terms().len() == 1 {
            return self.apart(var, high, &Int::ZERO, relations.0.max(relations.1));
        }
        let room = weight(self, var) * weight(high, var);
        self.apart(var, high, &room, relations.0.min(relations.1))
    }

    fn apart(&self, var: Var, high: &Constraint, room: &Int, relation: Relation) -> Constraint {
        let gap = self.form().combine(&weight(high, var), high.form(), &weight(self, var));
        let constant = gap.constant() + room;
        Constraint::new(gap.with_constant(constant), relation)
    }
}

fn weight(bound: &Constraint, var: Var) -> Int {
    bound.form().coefficient(var).map_or(Int::ONE, Int::abs)
}

impl Polyhedron {
    /// Without those variables that `keep` rejects and that can be eliminated exactly.
    pub(crate) fn simplified(
        &self,
        keep: impl Fn(Var) -> bool,
        domain: Domain,
        budget: &Budget,
    ) -> Result<Polyhedron, Stop> {
        self.eliminated(keep, domain, budget, |set, _| Ok(set))
    }

    /// A part of the shadow, each point of which some point of the set in `domain` casts.
    pub(crate) fn inner_shadow(
        &self,
        keep: impl Fn(Var) -> bool,
        domain: Domain,
        budget: &Budget,
    ) -> Result<Polyhedron, Stop> {
        self.eliminated(keep, domain, budget, |set, var| set.dark_shadow(var, domain, budget))
    }

    fn eliminated(
        &self,
        keep: impl Fn(Var) -> bool,
        domain: Domain,
        budget: &Budget,
        if_inexact: impl Fn(Polyhedron, Var) -> Result<Polyhedron, Stop>,
    ) -> Result<Polyhedron, Stop> {
        let all = self.project(&keep, domain, budget)?;
        if all.exact {
            return Ok(all.polyhedron);
        }
        (0..self.width()).rev().filter(|var| !keep(*var)).try_fold(self.clone(), |set, var| {
            let one = set.project(|other| other != var, domain, budget)?;
            if one.exact { Ok(one.polyhedron) } else { if_inexact(set, var) }
        })
    }

    /// Points at which the bounds on `var` leave room for an integer. The others range over `domain`.
    pub(crate) fn dark_shadow(
        &self,
        var: Var,
        domain: Domain,
        budget: &Budget,
    ) -> Result<Polyhedron, Stop> {
        let mut rows: Vec<Constraint> =
            self.atoms().iter().map(|row| domain.tighten(row)).collect();
        let bounds = rows.extract_if(.., |row| row.form().coefficient(var).is_some());
        let bounds = bounds.map(|row| if row.terms().len() == 1 { row.tightened() } else { row });
        let (upper, lower): (Vec<_>, Vec<_>) =
            bounds.partition(|row| row.form().coefficient(var).is_some_and(Int::is_positive));
        for high in &upper {
            budget.poll()?;
            rows.extend(lower.iter().map(|low| match domain {
                Domain::Integer => low.dark_shadow(var, high),
                Domain::Rational => low.dark_shadow_over_q(var, high),
            }));
        }
        domain.tighten_all(rows.into_iter().collect()).minimized(budget)
    }
}
