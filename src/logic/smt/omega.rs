//! Pugh's Omega test: decides a conjunction over Z and Q by eliminating its variables.
//!
//! Unlike branching it always ends, whatever is unbounded, but it suits only small systems.

use super::Lit;
use crate::arith::linear::{Constraint, Expr, Point, Relation, Var, coordinate};
use crate::arith::number::{Int, Rat};
use crate::base::budget::{Budget, Stop, charge};
use crate::base::stack::deep;
use std::collections::BTreeMap;
use std::rc::Rc;

/// A constraint, and the literals that imply it in ascending order.
#[derive(Clone)]
pub(super) struct Row {
    pub(super) constraint: Constraint,
    pub(super) reasons: Rc<[Lit]>,
}

/// A solution, or literals that exclude any.
type Verdict = Result<Point, Vec<Lit>>;

pub(super) struct Omega<'a> {
    pub(super) is_integer: &'a dyn Fn(Var) -> bool,
    pub(super) budget: &'a Budget,
}

impl Row {
    fn with(&self, other: &Row, constraint: Constraint) -> Row {
        let mut reasons = [&self.reasons[..], &other.reasons].concat();
        charge(10 + reasons.len() as u64);
        reasons.sort_unstable();
        reasons.dedup();
        Row { constraint, reasons: reasons.into() }
    }

    fn factor(&self, var: Var) -> Int {
        self.constraint.form().coefficient(var).cloned().unwrap_or_default()
    }

    /// The value of `var` that makes the form zero.
    fn root(&self, var: Var, point: &[Rat]) -> Rat {
        coordinate(point, var) - self.constraint.form().value(point) / Rat::from(self.factor(var))
    }

    /// Says that the form is `-slack`.
    fn pinned(&self, slack: &Int) -> Row {
        let form = self.constraint.form();
        let form = form.clone().with_constant(form.constant() + slack);
        Row { constraint: Constraint::new(form, Relation::Eq), reasons: self.reasons.clone() }
    }
}

fn assigned(mut point: Point, var: Var, value: impl FnOnce(&Point) -> Rat) -> Point {
    point.resize(point.len().max(var as usize + 1), Rat::ZERO);
    point[var as usize] = value(&point);
    point
}

impl Omega<'_> {
    pub(super) fn solve(&self, rows: Vec<Row>) -> Result<Verdict, Stop> {
        self.budget.poll()?;
        let mut rows = match self.normalized(rows) {
            Ok(rows) => rows,
            Err(reasons) => return Ok(Err(reasons)),
        };
        let equations = rows.iter().enumerate().filter(|(_, row)| row.constraint.is_equation());
        let terms = equations.flat_map(|(at, row)| {
            let terms = row.constraint.terms().iter();
            terms.map(move |(var, c)| ((self.is_integer)(*var), c.abs(), at, *var))
        });
        if let Some((.., at, var)) = terms.min() {
            let equation = rows.swap_remove(at);
            return deep(|| self.substitute(var, equation, rows));
        }
        match self.easiest(&rows) {
            Some(var) => deep(|| self.eliminate(var, rows)),
            None => Ok(Ok(Point::new())),
        }
    }

    /// Tightens the rows, keeps the strongest of each direction, and joins opposites that meet.
    fn normalized(&self, rows: Vec<Row>) -> Result<Vec<Row>, Vec<Lit>> {
        charge(12 * rows.len() as u64);
        let (mut kept, mut inequations) = (Vec::new(), Vec::new());
        for mut row in rows {
            if !row.constraint.is_tight() && row.constraint.vars().all(self.is_integer) {
                row.constraint = row.constraint.tightened();
            }
            match row.constraint.truth() {
                Some(true) => {}
                Some(false) => return Err(row.reasons.to_vec()),
                None if row.constraint.is_equation() => kept.push(row),
                None => inequations.push(row),
            }
        }
        inequations.sort_by(|a, b| b.constraint.cmp(&a.constraint));
        inequations.dedup_by(|weak, strong| weak.constraint.terms() == strong.constraint.terms());
        for row in &inequations {
            let negated = row.constraint.form().negated();
            let at = inequations.binary_search_by(|r| negated.terms().cmp(r.constraint.terms()));
            let Some(other) = at.ok().map(|at| &inequations[at]) else {
                kept.push(row.clone());
                continue;
            };
            let (gap, relation) = (other.constraint.form().constant(), other.constraint.relation());
            if gap > negated.constant() {
                return Err(row.with(other, Constraint::falsity()).reasons.to_vec());
            }
            let meets = gap == negated.constant() && relation == Relation::Le;
            kept.push(match meets && !row.constraint.is_strict() {
                true => row.with(other, row.constraint.with_relation(Relation::Eq)),
                false => row.clone(),
            });
        }
        Ok(kept)
    }

    /// Solves `equation` for `var`. If that would give a fraction, takes a step of Euclid's
    /// algorithm instead: a change of `var` that makes the other coefficients smaller.
    fn substitute(&self, var: Var, equation: Row, mut rows: Vec<Row>) -> Result<Verdict, Stop> {
        let factor = equation.factor(var);
        let mentions = |row: &&mut Row| row.constraint.form().coefficient(var).is_some();
        if factor.is_unit() || !(self.is_integer)(var) {
            for row in rows.iter_mut().filter(mentions) {
                *row = row.with(&equation, row.constraint.cancel(var, &equation.constraint));
            }
            return Ok(self
                .solve(rows)?
                .map(|point| assigned(point, var, |p| equation.root(var, p))));
        }
        let step = equation.constraint.form().euclid_step();
        let (var, old) = step.map_or((var, Expr::var(var)), |(var, old)| (var, old.into()));
        rows.push(equation);
        for row in rows.iter_mut().filter(mentions) {
            let value = |v| if v == var { old.clone() } else { Expr::var(v) };
            row.constraint = row.constraint.substituted(value);
        }
        Ok(self.solve(rows)?.map(|point| assigned(point, var, |point| old.value(point))))
    }

    /// Reals first, then integers whose elimination is exact, each by the rows that it makes.
    fn easiest(&self, rows: &[Row]) -> Option<Var> {
        let mut sides: BTreeMap<Var, [(usize, Int); 2]> = BTreeMap::new();
        for (var, factor) in rows.iter().flat_map(|row| row.constraint.terms()) {
            charge(3);
            let side = &mut sides.entry(*var).or_default()[usize::from(factor.is_negative())];
            *side = (side.0 + 1, factor.abs().max(side.1.clone()));
        }
        let ranked = sides.into_iter().map(|(var, [(uppers, a), (lowers, b)])| {
            ((self.is_integer)(var), a.min(b).max(Int::ONE), uppers * lowers, var)
        });
        ranked.min().map(|rank| rank.3)
    }

    fn eliminate(&self, var: Var, rows: Vec<Row>) -> Result<Verdict, Stop> {
        let side =
            |sign| -> Vec<&Row> { rows.iter().filter(|r| r.factor(var).sign() == sign).collect() };
        let [lower, rest, upper] = [-1, 0, 1].map(|sign: i32| side(sign.cmp(&0)));
        let shadow = |is_dark: bool| {
            let mut rows: Vec<Row> = rest.iter().copied().cloned().collect();
            for (low, high) in
                lower.iter().flat_map(|low| upper.iter().map(move |high| (low, high)))
            {
                self.budget.poll()?;
                let (a, b) = (&low.constraint, &high.constraint);
                rows.push(
                    low.with(high, if is_dark { a.dark_shadow(var, b) } else { a.cancel(var, b) }),
                );
            }
            let verdict = self.solve(rows)?;
            Ok(verdict.map(|point| assigned(point, var, |p| self.between(var, &lower, &upper, p))))
        };
        let holds =
            |point: &Point| lower.iter().chain(&upper).all(|r| r.constraint.holds_at(point));
        match shadow(false)? {
            Ok(point) if !holds(&point) => {}
            verdict => return Ok(verdict),
        }
        let mut reasons = match shadow(true)? {
            Ok(point) => return Ok(Ok(point)),
            Err(reasons) => reasons,
        };
        // A solution outside the dark shadow lies close to a bound, on whichever side we look.
        let sides = [splinters(var, &lower, &upper), splinters(var, &upper, &lower)];
        let size = |side: &Vec<(&Row, Int)>| side.iter().fold(Int::ZERO, |sum, s| sum + &s.1);
        reasons.extend(lower.iter().chain(&upper).flat_map(|row| row.reasons.iter()));
        for (row, count) in sides.into_iter().min_by_key(size).unwrap_or_default() {
            let mut slack = Int::ZERO;
            while slack < count {
                match self.solve(rows.iter().cloned().chain([row.pinned(&slack)]).collect())? {
                    Ok(point) => return Ok(Ok(point)),
                    Err(more) => reasons.extend(more),
                }
                reasons.sort_unstable();
                reasons.dedup();
                slack += &Int::ONE;
            }
        }
        Ok(Err(reasons))
    }

    /// A small value of `var` within its bounds, if there is any.
    fn between(&self, var: Var, lower: &[&Row], upper: &[&Row], point: &[Rat]) -> Rat {
        let low = lower.iter().map(|row| row.root(var, point)).max();
        let high = upper.iter().map(|row| row.root(var, point)).min();
        match (low, high) {
            (low, high) if (self.is_integer)(var) => {
                let value = low.map_or(Int::ZERO, |low| low.ceil().max(Int::ZERO));
                high.map_or(value.clone(), |high| high.floor().min(value)).into()
            }
            (Some(low), Some(high)) => (low + high) / Rat::from(2),
            (Some(low), None) => low + Rat::ONE,
            (None, high) => high.map_or(Rat::ZERO, |high| high - Rat::ONE),
        }
    }
}

/// Each bound of `side`, with the number of slacks that the dark shadow may miss.
fn splinters<'a>(var: Var, side: &[&'a Row], opposite: &[&Row]) -> Vec<(&'a Row, Int)> {
    let most = opposite.iter().map(|row| row.factor(var).abs()).max().unwrap_or(Int::ONE);
    let count = |weight: Int| (&weight * &most - &weight).div_floor(&most);
    side.iter().map(|row| (*row, count(row.factor(var).abs()))).collect()
}
