//! The assumptions of fairness, as sets of states and of steps.

use super::region::{Region, Space};
use super::side::{Over, Side, Under};
use crate::arith::linear::{Polyhedron, Var};
use crate::base::budget::Stop;
use crate::base::stack::deep;
use crate::language::program::{Fair, Halt, Symbol, Term};
use crate::language::query::solve_all;
use crate::temporal::kripke::{Ctl, Id, Op};
use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

/// For a location and the position of a move there, the parts of the move that take an action.
type Parts = BTreeMap<(usize, usize), Vec<Polyhedron>>;

/// One assumption within a context. It errs so that the fair paths err on the side `S`.
pub(super) struct Assumed<S: Side> {
    /// The states whose steps owe it, unless all do.
    pub(super) owing: Option<Region<S::Opposite>>,
    /// The states whose steps all meet it.
    pub(super) meeting: Region<S>,
    /// The steps that meet it by taking its action.
    pub(super) taking: Parts,
}

impl Space<'_> {
    pub(super) fn assumed<S: Side>(
        &self,
        ctl: &Ctl,
        context: &Region<Over>,
    ) -> Result<Vec<Assumed<S>>, Halt> {
        let one = |kind: &Fair<Id>| match *kind {
            Fair::Often(condition) => {
                let meeting = self.condition(ctl, condition, context)?;
                Ok(Assumed { owing: None, meeting, taking: Parts::new() })
            }
            Fair::Weakly(action) => {
                let taking = self.taking(action, context)?;
                let enabled =
                    self.before_parts::<S::Opposite>(&taking, &self.everything(), context)?;
                Ok(Assumed { owing: None, meeting: self.complement(&enabled, context)?, taking })
            }
            Fair::Strongly(action) => {
                let taking = self.taking(action, context)?;
                let enabled = self.before_parts(&taking, &self.everything(), context)?;
                Ok(Assumed { owing: Some(enabled), meeting: self.nothing(), taking })
            }
        };
        ctl.fairness().iter().map(|assumption| one(&assumption.kind)).collect()
    }

    /// Where a formula without temporal operators is true.
    fn condition<S: Side>(
        &self,
        ctl: &Ctl,
        id: Id,
        context: &Region<Over>,
    ) -> Result<Region<S>, Halt> {
        self.budget.poll()?;
        deep(|| {
            Ok(match ctl.op(id) {
                Op::Elem(name) => self.labelled(name, context)?,
                Op::Not(f) => {
                    self.complement(&self.condition::<S::Opposite>(ctl, *f, context)?, context)?
                }
                Op::And(f, g) => {
                    let first = self.condition(ctl, *f, context)?;
                    self.intersection(&first, &self.condition(ctl, *g, context)?)?
                }
                _ => self.everything(),
            })
        })
    }

    fn taking(&self, action: Symbol, context: &Region<Over>) -> Result<Parts, Halt> {
        let (mut parts, mut relations) = (Parts::new(), BTreeMap::new());
        for from in (0..self.entries.len()).filter(|from| !context.at(*from).is_empty()) {
            for (index, (step, to)) in self.exits(from).enumerate() {
                let relation = match relations.entry((from, to)) {
                    Entry::Occupied(known) => known.into_mut(),
                    Entry::Vacant(place) => place.insert(self.relation(action, from, to)?),
                };
                let own = |var: Var| match var.checked_sub(self.holes(from)) {
                    Some(hole) => {
                        step.args.get(hole as usize).copied().unwrap_or(step.width + hole)
                    }
                    None => var,
                };
                let sets = relation.iter().map(|set| set.renamed(own));
                let sets = sets.filter_map(|set| self.meet(&step.constraint, &set));
                parts.insert((from, index), sets.collect());
            }
        }
        Ok(parts)
    }

    /// Over the holes of the source, those of the target, and maybe existential variables.
    fn relation(&self, action: Symbol, from: usize, to: usize) -> Result<Vec<Polyhedron>, Halt> {
        let [source, target] = [from, to].map(|at| &self.kripke.locations[at].shape);
        let after = target.fill(|hole| Term::Var(source.holes() + hole));
        let numeric = vec![true; (source.holes() + target.holes()) as usize];
        let atom = Term::apply(action, vec![source.general(), after]);
        let solutions = solve_all(&self.kripke.program, &atom, &numeric, self.budget)?;
        Ok(solutions.into_iter().map(|solution| solution.constraint).collect())
    }

    /// The states of the context from which one of the parts leads into the region.
    fn before_parts<S: Side>(
        &self,
        parts: &Parts,
        region: &Region<S>,
        context: &Region<Over>,
    ) -> Result<Region<S>, Stop> {
        let mut sources = self.nothing();
        for (&(from, index), parts) in parts {
            let (step, to) = self.kripke.locations[from].exit(index);
            for source in
                parts.iter().flat_map(|part| context.at(from).iter().map(|c| part.meet(c)))
            {
                for target in region.at(to) {
                    self.insert(
                        &mut sources,
                        from,
                        self.before::<S>((from, &source), step, target)?,
                    )?;
                }
            }
        }
        Ok(sources)
    }

    /// The states of the context with a step into the region that meets the assumption.
    pub(super) fn before_meeting(
        &self,
        assumed: &Assumed<Under>,
        region: &Region<Under>,
        context: &Region<Over>,
    ) -> Result<Region<Under>, Stop> {
        let at_rest = self.pre(region, &self.within(&assumed.meeting, context)?.into_demand())?;
        self.union(at_rest, &self.before_parts(&assumed.taking, region, context)?)
    }
}
