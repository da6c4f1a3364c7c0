//! A numeric `ite` is a fresh variable, which an equation with it can often do without.

use super::assertion::{Assertion, Shortcut};
use crate::arith::linear::{Expr, Relation};
use crate::base::stack::deep;
use crate::logic::Formula;
use crate::theories::Type;

/// How many equations may split on one numeric `ite`. Later ones use its variable, so that
/// `ite`s shared by `let` do not grow into a tree.
const SPLITS: u8 = 4;
/// An `ite` with no more cases than this is split by every equation.
const FEW_LEAVES: u8 = 8;

impl Assertion<'_, '_> {
    pub(super) fn choice(
        &mut self,
        condition: Formula,
        then: Expr,
        otherwise: Expr,
        sort: Type,
    ) -> Expr {
        if let Some(truth) = condition.truth() {
            return if truth { then } else { otherwise };
        }
        let condition = self.sharing.share(&condition);
        let key = (condition.id(), then.clone(), otherwise.clone(), sort);
        if let Some(var) = self.choices.get(&key) {
            return Expr::var(*var);
        }
        // `(ite c 1 0)` among reals must not turn a problem over Q into a mixed one.
        let is_among_reals = self.has_reals && !self.has_integers;
        let var = self.fresh(if is_among_reals { Type::Real } else { sort });
        let [a, b] = [&then, &otherwise].map(|branch| self.unfold(branch, &Expr::var(var)));
        self.definitions.insert(var, self.split(&condition, a, b));
        let leaves = self.leaves(&then).saturating_add(self.leaves(&otherwise));
        let shortcut = Shortcut::Choice { condition, then, otherwise, uses_left: SPLITS, leaves };
        self.choices.insert(key, var);
        self.shortcuts.insert(var, shortcut);
        Expr::var(var)
    }

    fn leaves(&self, branch: &Expr) -> u8 {
        match branch.as_var().and_then(|var| self.shortcuts.get(&var)) {
            Some(Shortcut::Choice { leaves, .. }) => *leaves,
            _ => 1,
        }
    }

    pub(super) fn equation(&mut self, a: &Expr, b: &Expr) -> Formula {
        let has_shortcut = a.as_var().is_some_and(|var| self.shortcuts.contains_key(&var));
        if has_shortcut { self.unfold(a, b) } else { self.unfold(b, a) }
    }

    /// `subject = other`, without the fresh variable that `subject` is, where that is possible.
    fn unfold(&mut self, subject: &Expr, other: &Expr) -> Formula {
        let known = subject.as_var().and_then(|var| Some((var, self.shortcuts.get_mut(&var)?)));
        let Some((var, shortcut)) = known else {
            return self.compare(subject, Relation::Eq, other);
        };
        let is_short = other.numerator().terms().len() <= 16;
        match shortcut {
            _ if let Some(equation) = self.equations.get(&(var, other.clone())) => equation.clone(),
            Shortcut::Choice { condition, then, otherwise, uses_left, leaves }
                if is_short && (*uses_left > 0 || *leaves <= FEW_LEAVES) =>
            {
                *uses_left = uses_left.saturating_sub(1);
                let (condition, branches) = (condition.clone(), [then.clone(), otherwise.clone()]);
                let [a, b] = branches.map(|branch| deep(|| self.unfold(&branch, other)));
                let equation = self.split(&condition, a, b);
                self.equations.insert((var, other.clone()), equation.clone());
                equation
            }
            Shortcut::Remainder { dividend, modulus }
                if let Some(rest) = other.as_number()
                    && dividend.numerator().terms().len() <= 16 =>
            {
                if !rest.is_integer() || rest.is_negative() || rest.numerator() >= *modulus {
                    return Formula::constant(false);
                }
                Formula::divides(modulus.clone(), (&*dividend - other).numerator().clone())
            }
            _ => self.compare(subject, Relation::Eq, other),
        }
    }
}
