//! Where a subformula is surely true, or surely false.

use super::notes::Evaluator;
use super::region::Region;
use super::side::{Over, Side, Under};
use crate::base::stack::deep;
use crate::language::program::Halt;
use crate::temporal::kripke::{Id, Op};

/// The context of some paths, the states that they pass, and those where they end.
type Avoiding<S> = (Region<Over>, Region<S>, Region<S>);

type Sure = Result<Region<Under>, Halt>;

impl Evaluator<'_> {
    /// States where the subformula has the given truth. Only those in `demand` are looked for.
    pub(super) fn sure(&mut self, id: Id, truth: bool, demand: &Region<Over>) -> Sure {
        self.space.budget.poll()?;
        if demand.is_empty() {
            return Ok(self.space.nothing());
        }
        let region = deep(|| self.by_cases(id, truth, demand))?;
        if matches!(self.ctl.op(id), Op::Ex(_) | Op::Eu(..) | Op::Af(_)) {
            self.note(id, truth, &region);
        }
        Ok(region)
    }

    /// The states of the context where the subformula may have the given truth.
    fn maybe(&mut self, id: Id, truth: bool, context: &Region<Over>) -> Result<Region<Over>, Halt> {
        let other = self.sure(id, !truth, context)?;
        Ok(self.space.complement(&other, context)?)
    }

    fn by_cases(&mut self, id: Id, truth: bool, demand: &Region<Over>) -> Sure {
        let space = &self.space;
        match (self.ctl.op(id), truth) {
            (Op::True, true) => Ok(space.everything()),
            (Op::True, false) => Ok(space.nothing()),
            (Op::Elem(name), true) => space.labelled(name, demand),
            (Op::Elem(name), false) => {
                Ok(space.complement(&space.labelled::<Over>(name, demand)?, demand)?)
            }
            (Op::Not(f), _) => self.sure(*f, !truth, demand),
            (Op::And(f, g), _) if self.ctl.is_propositional(*g) => {
                self.junction([*g, *f], truth, demand)
            }
            (Op::And(f, g), _) => self.junction([*f, *g], truth, demand),
            (Op::Ex(f), _) => self.next(*f, truth, demand),
            (Op::Eu(f, g), true) => self.until(id, [*f, *g], demand),
            (Op::Eu(f, g), false) => self.never([*f, *g], demand),
            (Op::Af(f), _) => match (self.all_fair(*f, demand)?, truth) {
                (Some(_), true) => Ok(self.space.nothing()),
                (Some(region), false) => Ok(region),
                (None, true) => self.eventually(id, *f, demand),
                (None, false) => self.avoidable(*f, demand),
            },
        }
    }

    /// The second part is asked only where the first leaves the answer open.
    fn junction(&mut self, [f, g]: [Id; 2], truth: bool, demand: &Region<Over>) -> Sure {
        let first = self.sure(f, truth, demand)?;
        if truth {
            let open = self.space.within(&first, demand)?.into_demand();
            let second = self.sure(g, true, &open)?;
            return Ok(self.space.intersection(&first, &second)?);
        }
        let second = self.sure(g, false, &self.space.complement(&first, demand)?)?;
        Ok(self.space.union(first, &second)?)
    }

    fn next(&mut self, f: Id, truth: bool, demand: &Region<Over>) -> Sure {
        let after = self.space.post(demand)?;
        if truth {
            let targets = self.sure(f, true, &after)?;
            return Ok(self.space.pre(&targets, demand)?);
        }
        let targets = self.maybe(f, true, &after)?;
        Ok(self.space.complement(&self.space.pre(&targets, demand)?, demand)?)
    }

    /// All that paths from `demand` meet for as long as the given claims may hold. A claim that
    /// is itself temporal is taken to hold.
    fn context(
        &mut self,
        claims: &[(Id, bool)],
        demand: &Region<Over>,
    ) -> Result<Region<Over>, Halt> {
        let mut onward = self.space.everything();
        for (id, truth) in claims.iter().filter(|claim| self.ctl.is_propositional(claim.0)) {
            onward = self.maybe(*id, *truth, &onward)?;
        }
        Ok(self.space.context(demand, &onward)?)
    }

    fn sure_within(&mut self, id: Id, truth: bool, context: &Region<Over>) -> Sure {
        let region = self.sure(id, truth, context)?;
        Ok(self.space.within(&region, context)?)
    }

    fn until(&mut self, id: Id, [f, g]: [Id; 2], demand: &Region<Over>) -> Sure {
        let context = self.context(&[(f, true), (g, false)], demand)?;
        let (hold, goal) =
            (self.sure_within(f, true, &context)?, self.sure_within(g, true, &context)?);
        let reach = self.space.reach(&hold, &goal)?;
        let (is_closed, rank) = (reach.is_closed, reach.pieces.len());
        let region = self.note_ranks(id, reach, 0);
        if is_closed || self.space.level == 0 {
            return Ok(region);
        }
        // A loop that cannot be accelerated may still be sure to end, in what has been found.
        let space = &self.space;
        let rest = space.complement(&region, &context)?;
        let ends = space.union(space.deadlocks(&rest)?, &space.complement(&hold, &rest)?)?;
        let (escapes, _) = space.may_stay(&rest, ends, &[])?;
        let reach = space.reach(&hold, &space.complement(&escapes, &context)?)?;
        Ok(self.note_ranks(id, reach, rank))
    }

    fn never(&mut self, [f, g]: [Id; 2], demand: &Region<Over>) -> Sure {
        let context = self.context(&[(f, true), (g, false)], demand)?;
        let (hold, goal) = (self.maybe(f, true, &context)?, self.maybe(g, true, &context)?);
        Ok(self.space.complement(&self.space.reach(&hold, &goal)?.region, &context)?)
    }

    /// `af(false)` asks whether there is no fair path, and most often there is one from every
    /// state. That is much cheaper to see than that no ranking function exists.
    fn all_fair(&self, f: Id, demand: &Region<Over>) -> Result<Option<Region<Under>>, Halt> {
        let space = &self.space;
        if !self.ctl.is_false(f) {
            return Ok(None);
        } else if !self.ctl.has_conditions() {
            return Ok(Some(space.everything()));
        }
        let context = space.context(demand, &space.everything())?;
        let region = space.wholly_recurrent(&context, &space.assumed(self.ctl, &context)?)?;
        Ok(space.includes(&region, demand.pieces())?.then_some(region))
    }

    fn eventually(&mut self, id: Id, f: Id, demand: &Region<Over>) -> Sure {
        let (context, hold, ends) =
            self.avoiding(f, demand, |this, context| this.maybe(f, false, context))?;
        let fairness = self.space.assumed(self.ctl, &hold)?;
        let (escapes, arguments) = self.space.may_stay(&hold, ends, &fairness)?;
        arguments.iter().try_for_each(|argument| self.note_ranking(id, &hold, argument))?;
        Ok(self.space.complement(&escapes, &context)?)
    }

    fn avoidable(&mut self, f: Id, demand: &Region<Over>) -> Sure {
        let (_, hold, ends) =
            self.avoiding(f, demand, |this, context| this.sure_within(f, false, context))?;
        let (space, scope) = (&self.space, hold.clone().into_demand());
        let (maybe, sure) = (space.assumed(self.ctl, &scope)?, space.assumed(self.ctl, &scope)?);
        Ok(space.stay(&hold, ends, (&maybe, &sure))?)
    }

    /// The paths that avoid `f`.
    fn avoiding<S: Side>(
        &mut self,
        f: Id,
        demand: &Region<Over>,
        without: impl FnOnce(&mut Self, &Region<Over>) -> Result<Region<S>, Halt>,
    ) -> Result<Avoiding<S>, Halt> {
        // To avoid deadlocks is to be endless. Over Z, the deadlocks themselves may be inexact.
        let is_termination = self.ctl.is_deadlock(f);
        let context = self.context(&[(f, false)][usize::from(is_termination)..], demand)?;
        let hold = match is_termination && self.space.level == 0 {
            true => self.space.within(&self.space.everything(), &context)?,
            false => without(self, &context)?,
        };
        let ends = match is_termination {
            true => self.space.nothing(),
            false => self.space.deadlocks(&hold.clone().into_demand())?,
        };
        Ok((context, hold, ends))
    }
}
