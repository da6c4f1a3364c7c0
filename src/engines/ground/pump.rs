//! Endless paths that repeat no state.
//!
//! Some steps may add a *stride* to the state, with no register falling. If their guards and the
//! formula that the path must stay in survive any number of strides, they can repeat for ever.

use super::evaluation::Evaluation;
use crate::base::budget::charge;
use crate::base::stack::deep;
use crate::language::program::Halt;
use crate::temporal::compiled::{Bound, Change, Edge, Guard, State};
use crate::temporal::kripke::{Id, Op};

/// The most steps in one turn.
pub(super) const MAX_TURN: usize = 24;
/// The most claims that one argument looks at.
const MAX_CLAIMS: usize = 400;

/// An argument about a state and all the states that some strides lead to from it.
struct Ray {
    stride: Vec<i64>,
    room: usize,
    /// The fixpoints that are being unfolded.
    open: Vec<(Id, State)>,
}

impl Ray {
    /// Whether a guard has this truth all along.
    fn keeps(&self, guard: &Guard, truth: bool, values: &[i64]) -> bool {
        charge(3);
        let mut slopes = guard
            .conjuncts()
            .map(|sum| (sum.value(values), sum.value(&self.stride) - i128::from(sum.constant)));
        match truth {
            true => slopes.all(|(value, slope)| value >= 0 && slope >= 0),
            false => slopes.any(|(value, slope)| value < 0 && slope <= 0),
        }
    }

    /// Whether a step leads from one ray to another.
    fn is_parallel(&self, changes: &[(usize, Change)]) -> bool {
        changes.iter().all(|(at, change)| matches!(change, Change::Add(_)) || self.stride[*at] == 0)
    }
}

impl Evaluation<'_> {
    /// Whether the last few of these steps, each from its state, can repeat for ever while `f` is
    /// false. `None` if none of them make a stride.
    pub(super) fn pumps(&mut self, f: Id, steps: &[(State, Edge)]) -> Result<Option<bool>, Halt> {
        let Some((stride, length)) = self.stride(steps) else { return Ok(None) };
        let mut ray = Ray { stride, room: MAX_CLAIMS, open: Vec::new() };
        for &(state, edge) in &steps[steps.len() - length..] {
            let values = self.graph.values(state).to_vec();
            let repeats =
                self.graph.plain(edge).is_some_and(|(guard, _)| ray.keeps(guard, true, &values));
            if !repeats || !self.lasts((f, false), state, &mut ray)? {
                return Ok(Some(false));
            }
        }
        Ok(Some(true))
    }

    /// That of the fewest last steps which make one, and their number.
    fn stride(&mut self, steps: &[(State, Edge)]) -> Option<(Vec<i64>, usize)> {
        let mut stride = vec![0i64; self.graph.values(steps.last()?.0).len()];
        let mut falling = 0;
        for (length, (_, edge)) in (1..).zip(steps.iter().rev()) {
            charge(1);
            let (guard, changes) = self.graph.plain(*edge)?;
            for &(register, change) in changes {
                let is_fixed = |it: &&Bound| it.register == register && it.low == it.high;
                let amount = match change {
                    Change::Add(amount) => amount,
                    Change::Set(value) => value - guard.bounds.iter().find(is_fixed)?.low,
                };
                falling -= usize::from(stride[register] < 0);
                stride[register] = stride[register].checked_add(amount)?;
                falling += usize::from(stride[register] < 0);
            }
            if falling == 0 {
                return Some((stride, length));
            }
        }
        None
    }

    /// Whether a subformula surely has this truth all along the ray from a state.
    fn lasts(
        &mut self,
        (id, truth): (Id, bool),
        state: State,
        ray: &mut Ray,
    ) -> Result<bool, Halt> {
        self.budget.poll()?;
        ray.room = ray.room.saturating_sub(1);
        // This also keeps the argument to the paths that the table knows, where it knows any.
        let known = self.tables[id]
            .get(state)
            .map(|has_path| has_path != matches!(self.ctl.op(id), Op::Af(_)));
        if ray.room == 0 || known == Some(!truth) {
            return Ok(false);
        }
        Ok(match *self.ctl.op(id) {
            Op::True => truth,
            Op::Elem(ref name) => {
                let values = self.graph.values(state).to_vec();
                self.graph.cases((id, name), state, self.budget)?.is_some_and(|cases| match truth {
                    true => cases.iter().any(|guard| ray.keeps(guard, true, &values)),
                    false => cases.iter().all(|guard| ray.keeps(guard, false, &values)),
                })
            }
            Op::Not(f) => self.lasts((f, !truth), state, ray)?,
            Op::And(f, g) if truth => {
                self.lasts((f, true), state, ray)? && self.lasts((g, true), state, ray)?
            }
            Op::And(f, g) => {
                let [f, g] = if self.ctl.is_propositional(g) { [g, f] } else { [f, g] };
                self.lasts((f, false), state, ray)? || self.lasts((g, false), state, ray)?
            }
            Op::Ex(f) => self.lasts_next(!truth, (f, truth), state, ray)?,
            // Both are least fixpoints, so going round in a circle shows that they are false.
            Op::Eu(..) | Op::Af(_) if ray.open.contains(&(id, state)) => !truth,
            Op::Eu(..) | Op::Af(_) => {
                ray.open.push((id, state));
                let lasts = deep(|| self.unfolded((id, truth), state, ray))?;
                ray.open.pop();
                lasts
            }
        })
    }

    fn unfolded(&mut self, claim: (Id, bool), state: State, ray: &mut Ray) -> Result<bool, Halt> {
        Ok(match (self.ctl.op(claim.0), claim.1) {
            (&Op::Eu(f, g), true) => {
                self.lasts((g, true), state, ray)?
                    || self.lasts((f, true), state, ray)?
                        && self.lasts_next(false, claim, state, ray)?
            }
            (&Op::Eu(f, g), false) => {
                self.lasts((g, false), state, ray)?
                    && (self.lasts((f, false), state, ray)?
                        || self.lasts_next(true, claim, state, ray)?)
            }
            (&Op::Af(f), true) => {
                self.lasts((f, true), state, ray)?
                    || self.lasts_next(false, claim, state, ray)?
                        && self.lasts_next(true, claim, state, ray)?
            }
            (&Op::Af(f), false) => {
                self.lasts((f, false), state, ray)? && self.lasts_next(false, claim, state, ray)?
            }
            _ => false,
        })
    }

    /// Whether the claim lasts after all steps, or else after one that is enabled all along.
    fn lasts_next(
        &mut self,
        are_all: bool,
        claim: (Id, bool),
        state: State,
        ray: &mut Ray,
    ) -> Result<bool, Halt> {
        let Some(edges) = self.graph.plain_edges(state, self.budget)? else { return Ok(false) };
        let values = self.graph.values(state).to_vec();
        for edge in edges {
            let Some((guard, changes)) = self.graph.plain(edge) else { return Ok(false) };
            let is_enabled = guard.holds(&values);
            let lasts = match are_all {
                true if !is_enabled => ray.keeps(guard, false, &values),
                _ if !is_enabled || !ray.is_parallel(changes) => false,
                false if !ray.keeps(guard, true, &values) => false,
                _ => {
                    let next = self.graph.follow(state, edge)?;
                    self.lasts(claim, next, ray)?
                }
            };
            if lasts != are_all {
                return Ok(lasts);
            }
        }
        Ok(are_all)
    }
}
