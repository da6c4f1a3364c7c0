//! Functions that fall along the transitions of a knot, and ways to split a knot that has none.

use super::farkas::{Measure, Measures};
use super::region::Space;
use super::transition::Transition;
use crate::arith::linear::{Constraint, Expr, Form, Optimum, Relation, Solver, Var};
use crate::arith::number::Int;
use crate::base::budget::Stop;
use crate::temporal::fairness::Duties;

/// A knot with more transitions than this is not unrolled.
const MAX_UNROLLED: usize = 4;

/// A measure, and the two knots in one of which a path must end up because of it.
type Dilemma = (Measure, [Vec<Transition>; 2]);

impl Transition {
    /// `f'(X') - f(X)`.
    pub(super) fn rise(&self, before: &Form, after: &Form) -> Form {
        after.renamed(|hole| self.primed(hole)).combine(&Int::ONE, before, &Int::from(-1))
    }

    fn bounds(&self, measure: &Measure) -> bool {
        self.peak(measure[&self.from].negated()).is_some()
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
    let kept =
        knot.iter().zip(falls(knot, measure)?).filter(|(t, falls)| !(*falls && t.bounds(measure)));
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
    /// The forms that the transitions keep at 0 or more.
    pub(super) fn guards(&self, knot: &[Transition]) -> Result<Vec<Form>, Stop> {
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
    pub(super) fn measure(
        &self,
        knot: &[Transition],
        guards: &[Form],
    ) -> Result<Option<(Measure, Vec<Transition>)>, Stop> {
        let useful = |measure: Measure| survivors(knot, &measure).map(|rest| (measure, rest));
        for guard in guards {
            self.budget.poll()?;
            if let Some(found) = uniform(knot, guard).and_then(useful) {
                return Ok(Some(found));
            }
        }
        let mut measures = Measures::of(knot, self.budget)?;
        for (index, transition) in knot.iter().enumerate() {
            if let Some(found) =
                measures.lowered_by(index, transition, self.budget)?.and_then(useful)
            {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    /// A guard that fairness keeps falling. A path neglects an assumption, or leaves the
    /// transitions that bound the guard, although these need not lower it themselves.
    pub(super) fn outgrown(
        &self,
        knot: &[Transition],
        guards: &[Form],
    ) -> Result<Option<Dilemma>, Stop> {
        for measure in guards.iter().filter_map(|guard| uniform(knot, guard)) {
            self.budget.poll()?;
            let Some(falls) = falls(knot, &measure) else { continue };
            let steady = Vec::from_iter(
                knot.iter().zip(falls).filter(|pair| !pair.1).map(|pair| pair.0.clone()),
            );
            let late = Vec::from_iter(knot.iter().filter(|t| !t.bounds(&measure)).cloned());
            if late.len() < knot.len()
                && steady.iter().map(|t| t.duties).sum::<Duties>().unmet() != 0
            {
                return Ok(Some((measure, [late, steady])));
            }
        }
        Ok(None)
    }

    /// A variable that only falls either stops falling, or ends up below -1 for good.
    pub(super) fn phases(&self, knot: &[Transition]) -> Option<Dilemma> {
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
    pub(super) fn refined(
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
