//! Which transitions an endless path can keep taking: those that no ranking function rules out.

use super::farkas::{self, Measure};
use super::region::Space;
use super::transition::{Place, Transition};
use crate::arith::linear::{Constraint, Expr, Form, Optimum, Relation, Solver, Var};
use crate::arith::number::Int;
use crate::base::budget::Stop;
use crate::temporal::fairness::Duties;
use std::collections::BTreeSet;

/// A knot with more transitions than this is not unrolled.
const MAX_UNROLLED: usize = 4;

#[derive(Default)]
pub(super) struct Ranked {
    /// A fair endless path takes only the transitions of one of these in the end.
    pub(super) core: Vec<Vec<Transition>>,
    /// What ruled out the others.
    pub(super) arguments: Vec<Argument>,
}

/// A lexicographic function, and the places that it was last used on.
#[derive(Clone, Default)]
pub(super) struct Argument {
    pub(super) places: BTreeSet<Place>,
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
        Argument { places: knot.iter().map(|transition| transition.from).collect(), steps }
    }
}

impl Transition {
    /// `f'(X') - f(X)`.
    pub(super) fn rise(&self, before: &Form, after: &Form) -> Form {
        after.renamed(|hole| self.primed(hole)).combine(&Int::ONE, before, &Int::from(-1))
    }

    /// The sign of the supremum of a form, if it has one.
    fn peak(&self, form: Form) -> Option<std::cmp::Ordering> {
        match Solver::new(&self.relation).maximize(&Expr::from(form)) {
            Optimum::Bounded { value, .. } => Some(value.numerator().sign()),
            Optimum::Empty => Some(std::cmp::Ordering::Less),
            Optimum::Unbounded => None,
        }
    }
}

/// For each transition, whether it lowers the measure by a fixed amount; `None` if one may raise it.
fn falls(knot: &[Transition], measure: &Measure) -> Option<Vec<bool>> {
    let peak = |t: &Transition| t.peak(t.rise(&measure[&t.from], &measure[&t.to]));
    knot.iter().map(|t| peak(t).filter(|sign| sign.is_le()).map(|sign| sign.is_lt())).collect()
}

/// The transitions left once those that lower the measure, and bound it, are gone. Every
/// measure passes through here, whatever found it.
fn survivors(knot: &[Transition], measure: &Measure) -> Option<Vec<Transition>> {
    let is_bounded = |t: &Transition| t.peak(measure[&t.from].negated()).is_some();
    let kept =
        knot.iter().zip(falls(knot, measure)?).filter(|(t, falls)| !(*falls && is_bounded(t)));
    Some(kept.map(|(t, _)| t.clone()).collect::<Vec<_>>()).filter(|kept| kept.len() < knot.len())
}

/// The same function at every place, if each has its variables.
fn uniform(knot: &[Transition], form: &Form) -> Option<Measure> {
    let fits = |holes: Var| form.vars().all(|var| var < holes);
    knot.iter()
        .flat_map(|t| [t.from, t.to])
        .map(|place| fits(place.holes).then(|| (place, form.clone())))
        .collect()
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
        let Some(splits) = splits.checked_sub(1) else { return Ok(None) };
        if let Some((measure, phases)) = self.phases(knot) {
            return Ok(Some(
                phases.map(|rest| part(rest, Some(measure.clone()), 0, splits)).into(),
            ));
        }
        let finer = self.refined(knot, &guards)?;
        Ok(finer.map(|transitions| vec![Knot { transitions, argument: argument.clone(), splits }]))
    }

    /// The forms that the transitions keep at 0 or more.
    fn guards(&self, knot: &[Transition]) -> Result<Vec<Form>, Stop> {
        let mut forms = Vec::new();
        for transition in knot {
            forms.extend(
                transition.sources(self)?.inequations().iter().map(|atom| atom.form().negated()),
            );
        }
        forms.sort_by(|a, b| (a.terms().len(), a).cmp(&(b.terms().len(), b)));
        forms.dedup_by(|a, b| a.terms() == b.terms());
        Ok(forms)
    }

    /// A guard is tried first: it costs little, and is what a person would choose.
    fn measure(
        &self,
        knot: &[Transition],
        guards: &[Form],
    ) -> Result<Option<(Measure, Vec<Transition>)>, Stop> {
        for index in 0..guards.len() + knot.len() {
            self.budget.poll()?;
            let measure = match guards.get(index) {
                Some(guard) => uniform(knot, guard),
                None => farkas::measure(knot, index - guards.len(), self.budget)?,
            };
            if let Some(rest) = measure.as_ref().and_then(|measure| survivors(knot, measure)) {
                return Ok(measure.map(|measure| (measure, rest)));
            }
        }
        Ok(None)
    }

    /// A variable that only falls either stops falling, or ends up below -1 for good.
    fn phases(&self, knot: &[Transition]) -> Option<(Measure, [Vec<Transition>; 2])> {
        let variables =
            (0..knot[0].from.holes).flat_map(|hole| [Form::var(hole), Form::var(hole).negated()]);
        variables.into_iter().find_map(|form| {
            let measure = uniform(knot, &form)?;
            let falls = falls(knot, &measure).filter(|falls| falls.contains(&true))?;
            let low = Constraint::new(form.with_constant(Int::ONE), Relation::Le);
            let is_news = knot.iter().any(|t| !t.relation.entails(&low));
            let late = knot.iter().filter_map(|t| t.with(low.clone(), self)).collect::<Vec<_>>();
            let steady = knot.iter().zip(falls).filter(|pair| !pair.1).map(|pair| pair.0.clone());
            let helps =
                |guard: &Form| uniform(&late, guard).and_then(|m| survivors(&late, &m)).is_some();
            let is_useful = is_news && self.guards(knot).ok()?.iter().any(helps);
            is_useful.then(|| (measure, [late, steady.collect()]))
        })
    }

    /// The transitions split by whether they lower a guard; failing that, taken two at a time.
    fn refined(
        &self,
        knot: &[Transition],
        guards: &[Form],
    ) -> Result<Option<Vec<Transition>>, Stop> {
        for guard in guards.iter().filter(|guard| uniform(knot, guard).is_some()) {
            self.budget.poll()?;
            let cases = |t: &Transition| {
                let rise = t.rise(guard, guard);
                let lowers = Constraint::new(rise.clone().with_constant(Int::ONE), Relation::Le);
                let is_open =
                    t.with(lowers.clone(), self).is_some() && !t.relation.entails(&lowers);
                let atoms = if is_open { vec![lowers.complement(), lowers] } else { Vec::new() };
                let split: Vec<Transition> =
                    atoms.into_iter().filter_map(|atom| t.with(atom, self)).collect();
                if is_open { split } else { vec![t.clone()] }
            };
            let finer: Vec<Transition> = knot.iter().flat_map(cases).collect();
            if finer.len() > knot.len()
                && self.knots(finer.clone())?.iter().all(|k| k.len() < finer.len())
            {
                return Ok(Some(finer));
            }
        }
        (knot.len() <= MAX_UNROLLED).then(|| self.compositions(knot, knot)).transpose()
    }
}
