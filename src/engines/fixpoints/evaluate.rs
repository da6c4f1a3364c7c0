//! Where a subformula is surely true, or surely false.

use super::farkas::Measure;
use super::ranking::Argument;
use super::reach::Reach;
use super::region::{Region, Space};
use super::side::{Over, Under};
use super::transition::Place;
use crate::arith::linear::Form;
use crate::base::stack::deep;
use crate::language::program::{Fair, Halt, Term};
use crate::logic::Formula;
use crate::temporal::kripke::{Assumption, Ctl, Id, Op, StateSet};
use crate::temporal::{Component, Notes, Ranking};

pub(super) struct Evaluator<'a> {
    pub(super) space: Space<'a>,
    pub(super) ctl: &'a Ctl,
    pub(super) notes: Notes,
}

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
            (Op::Af(f), true) => self.eventually(id, *f, demand),
            (Op::Af(f), false) => self.avoidable(*f, demand),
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

    fn eventually(&mut self, id: Id, f: Id, demand: &Region<Over>) -> Sure {
        let context = self.context(&[(f, false)], demand)?;
        let hold = self.maybe(f, false, &context)?;
        let (ends, fairness) = (self.space.deadlocks(&hold)?, self.space.assumed(self.ctl, &hold)?);
        let (escapes, arguments) = self.space.may_stay(&hold, ends, &fairness)?;
        arguments.iter().for_each(|argument| self.note_ranking(id, &hold, argument));
        Ok(self.space.complement(&escapes, &context)?)
    }

    fn avoidable(&mut self, f: Id, demand: &Region<Over>) -> Sure {
        let context = self.context(&[(f, false)], demand)?;
        let hold = self.sure_within(f, false, &context)?;
        let (space, scope) = (&self.space, hold.clone().into_demand());
        Ok(space
            .stay(&hold, (&space.assumed(self.ctl, &scope)?, &space.assumed(self.ctl, &scope)?))?)
    }

    fn note(&mut self, id: Id, truth: bool, region: &Region<Under>) {
        let formula = self.ctl.term(id, truth);
        for (at, set) in region.pieces() {
            let shape = &self.space.kripke.locations[at].shape;
            let term = Term::call("sat", [shape.general(), formula.clone()]);
            self.notes.sets.push(StateSet { term, condition: Formula::from(set) });
            match truth {
                true => self.notes.knowledge.add_truth((id, shape), set.clone(), usize::MAX, None),
                false => self.notes.knowledge.add_falsehood((id, shape), set.clone(), Vec::new()),
            }
        }
    }

    fn note_ranks(&mut self, id: Id, reach: Reach<Under>, first: usize) -> Region<Under> {
        for (rank, piece) in (first..).zip(reach.pieces) {
            let shape = &self.space.kripke.locations[piece.location].shape;
            self.notes.knowledge.add_truth((id, shape), piece.set, rank, piece.shortcut);
        }
        reach.region
    }

    /// The actions and conditions of a set of assumptions.
    fn helpers(&self, assumptions: u64) -> Vec<Term> {
        let all = self.ctl.fairness().iter().enumerate();
        let name = |(_, assumption): (usize, &Assumption)| match assumption.kind {
            Fair::Often(condition) => self.ctl.term(condition, true),
            Fair::Weakly(action) | Fair::Strongly(action) => Term::Atom(action),
        };
        all.filter(|(index, _)| assumptions >> index & 1 == 1).map(name).collect()
    }

    /// One ranking for each place of an argument.
    fn note_ranking(&mut self, id: Id, hold: &Region<Over>, argument: &Argument) {
        for place in &argument.places {
            let component = |(measure, neglected): &(Option<Measure>, u64)| Component {
                function: measure.as_ref().and_then(|measure| function(measure, place)),
                helpers: self.helpers(*neglected),
            };
            let components = argument.steps.iter().map(component);
            let ranking = Ranking {
                formula: self.ctl.term(id, true),
                state: self.space.kripke.locations[place.location].shape.general(),
                within: hold.at(place.location)[place.piece].clone(),
                components: components.filter(Component::says_something).collect(),
            };
            if !self.notes.rankings.contains(&ranking) {
                self.notes.rankings.push(ranking);
            }
        }
    }
}

/// The function at a place, without the constant that all places share.
fn function(measure: &Measure, place: &Place) -> Option<Form> {
    let (form, least) = (measure.get(place)?, measure.values().map(Form::constant).min()?);
    Some(form.clone().with_constant(form.constant() - least))
}
