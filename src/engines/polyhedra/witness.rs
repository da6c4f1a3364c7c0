//! From a path of the search, which knows patches only, to a derivation with numbers.

use super::moves::{Move, Repeat};
use crate::arith::linear::{Constraint, Expr, Point, Var, coordinate};
use crate::arith::number::{Int, Rat};
use crate::base::budget::{Budget, Stop};
use crate::base::stack::deep;
use crate::horn::convex::{Case, ConvexClause, chain};
use crate::horn::{Horn, Inference, Refutation, Turn};

/// The most steps that one turn of a loop may be spelled out in.
const TURN_LIMIT: usize = 5_000;
/// The most inferences in a derivation.
const LENGTH_LIMIT: usize = 100_000;

/// A derivation along `path`, if it has one with whole numbers of turns.
pub(super) fn derivation(
    horn: &Horn,
    moves: &[Move],
    path: &[usize],
    budget: &Budget,
) -> Result<Option<Refutation>, Stop> {
    let (whole, names) = chain(path.iter().map(|index| &moves[*index].rule), budget)?;
    let Some(point) = whole.solution(&whole.guard, budget)? else { return Ok(None) };
    let mut writer = Writer { horn, moves, budget, derivation: Vec::new() };
    for (index, names) in path.iter().zip(&names) {
        if !writer.write(*index, &pick(&point, names))? {
            return Ok(None);
        }
    }
    Ok(Some(writer.derivation))
}

fn pick(point: &[Rat], names: &[Var]) -> Point {
    names.iter().map(|var| coordinate(point, *var)).collect()
}

/// A rule of the system, with its values in the first turn of a loop and their stride.
struct Leg<'a> {
    rule: &'a ConvexClause,
    values: Point,
    stride: Point,
}

impl Repeat {
    fn count(&self, values: &[Rat]) -> Int {
        coordinate(values, self.counter).floor()
    }

    /// The values of the parts in turn `k`.
    fn turn(&self, values: &[Rat], k: usize) -> Point {
        let k = Rat::from(k as i64);
        values.iter().zip(&self.stride).map(|(value, stride)| value + &(stride * &k)).collect()
    }

    /// The turns, if there are at most `limit`.
    fn turns(&self, values: &[Rat], limit: usize) -> Option<std::ops::Range<usize>> {
        let count = usize::try_from(self.count(values).to_i64()?).ok()?;
        (count <= limit).then_some(0..count)
    }
}

struct Writer<'a> {
    horn: &'a Horn,
    moves: &'a [Move],
    budget: &'a Budget,
    derivation: Refutation,
}

impl<'a> Writer<'a> {
    /// Appends the inferences of a move with these values. False if that fails.
    fn write(&mut self, index: usize, values: &[Rat]) -> Result<bool, Stop> {
        self.budget.poll()?;
        let Move { rule, repeat } = &self.moves[index];
        let Some(repeat) = repeat else {
            let leg = Leg { rule, values: values.to_vec(), stride: Vec::new() };
            let Some(Turn { clause, values, .. }) = self.turn(&leg, &Int::ZERO)? else {
                return Ok(false);
            };
            let premises = Vec::from_iter(self.derivation.len().checked_sub(1));
            self.derivation.push(Inference::Step { clause, values, premises });
            return Ok(self.derivation.len() <= LENGTH_LIMIT);
        };
        if repeat.count(values) > Int::ONE && self.write_loop(repeat, values)? {
            return Ok(true);
        }
        let Some(turns) = repeat.turns(values, LENGTH_LIMIT) else { return Ok(false) };
        for turn in turns.map(|k| repeat.turn(values, k)) {
            for (part, names) in &repeat.parts {
                if !deep(|| self.write(*part, &pick(&turn, names)))? {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    /// Appends all turns as one inference, if each takes the same few steps.
    fn write_loop(&mut self, repeat: &Repeat, values: &[Rat]) -> Result<bool, Stop> {
        let (mut legs, mut cycle, count) = (Vec::new(), Vec::new(), repeat.count(values));
        if self.flatten(repeat, values, &repeat.stride, &mut legs).is_none() {
            return Ok(false);
        }
        for leg in &legs {
            let Some(turn) = self.turn(leg, &(&count - &Int::ONE))? else { return Ok(false) };
            cycle.push(turn);
        }
        let premise = self.derivation.len() - 1;
        self.derivation.push(Inference::Loop { premise, cycle, count });
        Ok(true)
    }

    /// The legs of one turn, with inner loops spelled out. `None` if their counts vary or are large.
    fn flatten(
        &self,
        repeat: &Repeat,
        values: &[Rat],
        stride: &[Rat],
        legs: &mut Vec<Leg<'a>>,
    ) -> Option<()> {
        for (part, names) in &repeat.parts {
            let (values, stride) = (pick(values, names), pick(stride, names));
            let Move { rule, repeat } = &self.moves[*part];
            let Some(inner) = repeat else {
                legs.push(Leg { rule, values, stride });
                continue;
            };
            inner.count(&stride).is_zero().then_some(())?;
            for k in inner.turns(&values, TURN_LIMIT)? {
                deep(|| self.flatten(inner, &inner.turn(&values, k), &stride, legs))?;
            }
        }
        (legs.len() <= TURN_LIMIT).then_some(())
    }

    /// Values and strides for the clause behind a leg, that serve in the turns up to `last`.
    fn turn(&self, leg: &Leg, last: &Int) -> Result<Option<Turn>, Stop> {
        let Some(Case { clause, rule: whole }) = leg.rule.source.as_deref() else {
            return Ok(None);
        };
        // The stride of each variable is the variable `width` places on.
        let width = whole.sorts.len() as Var;
        let ends = |rule: &ConvexClause| -> Vec<Var> {
            rule.body.iter().chain(&rule.head).flat_map(|atom| atom.args.clone()).collect()
        };
        let mut set = whole.guard.clone();
        for (own, given) in ends(whole).into_iter().zip(ends(leg.rule)) {
            set.add(Constraint::assign(own, &coordinate(&leg.values, given)));
            set.add(Constraint::assign(width + own, &coordinate(&leg.stride, given)));
        }
        let at_last = |var| &Expr::var(var) + &Expr::var(width + var).scaled(&Rat::from(last));
        for row in whole.guard.constraints() {
            self.budget.poll()?;
            set.add(row.substituted(at_last));
        }
        let sort = |var: Var| whole.sorts[(var % width) as usize];
        let Some(point) = set.sample_of(sort, self.budget)?.found() else {
            return Ok(None);
        };
        let count = self.horn.clauses[*clause].sorts.len();
        let from = |first: Var| pick(&point, &Vec::from_iter((first..).take(count)));
        Ok(Some(Turn { clause: *clause, values: from(0), stride: from(width) }))
    }
}
