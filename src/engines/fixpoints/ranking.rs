//! Which transitions an endless path can keep taking: those that no ranking function rules out.

use super::farkas::Measure;
use super::region::Space;
use super::transition::Transition;
use crate::base::budget::Stop;
use crate::temporal::fairness::Duties;

#[derive(Default)]
pub(super) struct Ranked {
    /// A fair endless path takes only the transitions of one of these in the end.
    pub(super) core: Vec<Vec<Transition>>,
    /// What ruled out the others.
    pub(super) arguments: Vec<Argument>,
}

/// A lexicographic function, and the knot that it was last used on.
#[derive(Clone, Default)]
pub(super) struct Argument {
    pub(super) knot: Vec<Transition>,
    /// Each measure, with the assumptions that a path neglects once the measure stops falling.
    pub(super) steps: Vec<(Option<Measure>, u64)>,
}

/// Transitions still to rule out, and what may yet be spent on splitting them.
struct Knot {
    transitions: Vec<Transition>,
    argument: Argument,
    splits: u32,
}

impl Argument {
    fn with(&self, knot: &[Transition], measure: Option<Measure>, neglected: u64) -> Argument {
        let mut steps = self.steps.clone();
        match steps.last_mut() {
            Some(last) if measure.is_none() => last.1 |= neglected,
            _ => steps.push((measure, neglected)),
        }
        Argument { knot: knot.to_vec(), steps }
    }
}

impl Space<'_> {
    pub(super) fn rank(&self, loops: Vec<Vec<Transition>>) -> Result<Ranked, Stop> {
        let splits = self.level.min(4);
        let knot = |transitions| Knot { transitions, argument: Argument::default(), splits };
        let (mut pending, mut ranked) =
            (Vec::from_iter(loops.into_iter().map(knot)), Ranked::default());
        while let Some(Knot { transitions, argument, splits }) = pending.pop() {
            let knots = self.knots(transitions)?;
            if knots.is_empty() && !argument.steps.is_empty() {
                ranked.arguments.push(argument.clone());
            }
            for transitions in knots {
                match self.loosened(&transitions, &argument, splits)? {
                    Some(parts) => pending.extend(parts),
                    None => ranked.core.push(transitions),
                }
            }
        }
        Ok(ranked)
    }

    /// Simpler knots, in one of which each fair path through this one ends up.
    fn loosened(
        &self,
        knot: &[Transition],
        argument: &Argument,
        splits: u32,
    ) -> Result<Option<Vec<Knot>>, Stop> {
        let part = |transitions, measure, neglected, splits| Knot {
            transitions,
            argument: argument.with(knot, measure, neglected),
            splits,
        };
        let unmet = knot.iter().map(|transition| transition.duties).sum::<Duties>().unmet();
        if unmet != 0 {
            let free = knot.iter().filter(|transition| transition.duties.owes & unmet == 0);
            return Ok(Some(vec![part(free.cloned().collect(), None, unmet, splits)]));
        }
        let guards = self.guards(knot)?;
        if let Some((measure, rest)) = self.measure(knot, &guards)? {
            return Ok(Some(vec![part(rest, Some(measure), 0, splits)]));
        }
        if knot.iter().any(|transition| transition.duties.owes != 0)
            && let Some((measure, [late, steady])) = self.outgrown(knot, &guards)?
        {
            let parts = [
                part(late, Some(measure.clone()), 0, splits),
                part(steady, Some(measure), 0, splits),
            ];
            return Ok(Some(parts.into()));
        }
        let Some(splits) = splits.checked_sub(1) else { return Ok(None) };
        if let Some((measure, phases)) = self.phases(knot) {
            return Ok(Some(
                phases.map(|rest| part(rest, Some(measure.clone()), 0, splits)).into(),
            ));
        }
        let finer = self.refined(knot, &guards)?;
        Ok(finer.map(|transitions| vec![Knot { transitions, argument: argument.clone(), splits }]))
    }
}
