//! What an evaluation notes for the evidence: sets, ranks and ranking functions.

use super::farkas::Measure;
use super::ranking::Argument;
use super::reach::Reach;
use super::region::{Region, Space};
use super::side::{Over, Under};
use super::transition::Place;
use crate::arith::linear::Form;
use crate::base::budget::Stop;
use crate::language::program::{Fair, Term};
use crate::logic::Formula;
use crate::temporal::kripke::{Assumption, Ctl, Id, StateSet};
use crate::temporal::{Component, Notes, Ranking};

/// A formula on a graph, with what has been found out about it.
pub(super) struct Evaluator<'a> {
    pub(super) space: Space<'a>,
    pub(super) ctl: &'a Ctl,
    pub(super) notes: Notes,
}

impl Evaluator<'_> {
    pub(super) fn note(&mut self, id: Id, truth: bool, region: &Region<Under>) {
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

    pub(super) fn note_ranks(
        &mut self,
        id: Id,
        reach: Reach<Under>,
        first: usize,
    ) -> Region<Under> {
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

    /// One ranking for each place of an argument. Where fairness alone ends a loop, it speaks of
    /// the states of that loop.
    pub(super) fn note_ranking(
        &mut self,
        id: Id,
        hold: &Region<Over>,
        argument: &Argument,
    ) -> Result<(), Stop> {
        let has_function = argument.steps.iter().any(|step| step.0.is_some());
        for (index, transition) in argument.knot.iter().enumerate() {
            let place = &transition.from;
            let within = match has_function {
                true if index > 0 && argument.knot[index - 1].from == *place => continue,
                true => hold.at(place.location)[place.piece].clone(),
                false => transition.sources(&self.space)?,
            };
            let component = |(measure, neglected): &(Option<Measure>, u64)| Component {
                function: measure.as_ref().and_then(|measure| function(measure, place)),
                helpers: self.helpers(*neglected),
            };
            let components =
                argument.steps.iter().map(component).filter(Component::says_something).collect();
            let state = self.space.kripke.locations[place.location].shape.general();
            self.notes.add_ranking(Ranking {
                formula: self.ctl.term(id, true),
                state,
                within,
                components,
            });
        }
        Ok(())
    }
}

/// The function at a place, without the constant that all places share.
fn function(measure: &Measure, place: &Place) -> Option<Form> {
    let (form, least) = (measure.get(place)?, measure.values().map(Form::constant).min()?);
    Some(form.clone().with_constant(form.constant() - least))
}
