//! Which transitions an endless path can keep taking: those that no ranking function rules out.

use super::farkas::{self, Measure};
use super::loops::Transition;
use super::region::Space;
use crate::arith::linear::{Constraint, Expr, Form, Optimum, Relation, Solver, Var};
use crate::arith::number::Int;
use crate::base::budget::Stop;

/// A knot with more transitions than this is not unrolled.
const MAX_UNROLLED: usize = 4;

#[derive(Default)]
pub(super) struct Ranked {
    /// An endless path takes only these in the end.
    pub(super) core: Vec<Transition>,
    /// The lexicographic functions that ruled out the others.
    pub(super) functions: Vec<Vec<Measure>>,
}

/// Transitions still to rule out, and what may yet be spent on splitting them.
struct Knot {
    transitions: Vec<Transition>,
    measures: Vec<Measure>,
    splits: u32,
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
        let knot =
            |transitions| Knot { transitions, measures: Vec::new(), splits: self.level.min(4) };
        let (mut pending, mut ranked): (Vec<Knot>, _) =
            (loops.into_iter().map(knot).collect(), Ranked::default());
        while let Some(Knot { transitions, measures, splits }) = pending.pop() {
            let knots = self.knots(transitions)?;
            if knots.is_empty() && !measures.is_empty() {
                ranked.functions.push(measures.clone());
            }
            for transitions in knots {
                let guards = self.guards(&transitions)?;
                let part = |transitions, measure: Option<Measure>, splits| Knot {
                    transitions,
                    measures: measures.iter().cloned().chain(measure).collect(),
                    splits,
                };
                if let Some((measure, rest)) = self.measure(&transitions, &guards)? {
                    pending.push(part(rest, Some(measure), splits));
                } else if let Some((measure, parts)) =
                    self.phases(&transitions).filter(|_| splits > 0)
                {
                    pending.extend(parts.map(|rest| part(rest, Some(measure.clone()), splits - 1)));
                } else if let Some(finer) =
                    (splits > 0).then(|| self.refined(&transitions, &guards)).transpose()?.flatten()
                {
                    pending.push(part(finer, None, splits - 1));
                } else {
                    ranked.core.extend(transitions);
                }
            }
        }
        Ok(ranked)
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
