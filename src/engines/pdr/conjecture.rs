//! Guesses at the end of a series of lemmas that differ only in their constants.
//!
//! These are the rules *subsume* and *conjecture* of Krishnan, Chen, Shoham and Gurfinkel
//! (CAV 2020). A guess is only ever an obligation, so a wrong one costs time and no more.

use crate::arith::linear::{Constraint, Expr, Form, Point, Relation};
use crate::arith::number::{Int, Rat};
use crate::base::budget::charge;
use crate::logic::cube::{Cube, numeric};
use crate::logic::{Literal, Sort};
use rustc_hash::FxHashMap;

/// How many of a family's latest members are remembered.
const MEMORY: usize = 8;
/// How many guesses one family may give.
const GUESS_LIMIT: usize = 10;

/// A cube without its constants.
#[derive(PartialEq, Eq, Hash)]
struct Shape {
    predicate: usize,
    fixed: Cube,
    directions: Vec<(Form, Relation)>,
}

#[derive(Default)]
struct Family {
    members: Vec<Point>,
    guesses: usize,
}

#[derive(Default)]
pub(super) struct Families(FxHashMap<Shape, Family>);

/// An inequation as coprime coefficients and a constant.
fn split(inequation: &Constraint) -> ((Form, Relation), Rat) {
    let content = inequation.form().content().max(Int::ONE);
    let direction = inequation.form().divided(&content).with_constant(Int::ZERO);
    (
        (direction, inequation.relation()),
        Rat::from(inequation.form().constant()) / Rat::from(content),
    )
}

impl Families {
    /// Notes the new `lemma`, which blocks `obligation`, and gives cubes worth trying to block.
    pub(super) fn conjectures(
        &mut self,
        predicate: usize,
        lemma: &Cube,
        obligation: &Cube,
        sorts: &[Sort],
    ) -> Vec<Cube> {
        charge(100);
        let mut rows: Vec<_> =
            lemma.literals().iter().filter_map(|l| numeric(l, sorts)).map(split).collect();
        rows.sort_unstable();
        let (directions, constants): (Vec<_>, Point) = rows.into_iter().unzip();
        let fixed = lemma.filtered(|_, literal| numeric(literal, sorts).is_none());
        let shape = Shape { predicate, fixed: fixed.clone(), directions: directions.clone() };
        let family = self.0.entry(shape).or_default();
        if family.members.contains(&constants) {
            return Vec::new();
        }
        let line = line_through(&constants, &family.members);
        family.members.push(constants);
        if family.members.len() > MEMORY {
            family.members.remove(0);
        }
        let Some((start, step)) = line.filter(|_| family.guesses < GUESS_LIMIT) else {
            return Vec::new();
        };
        family.guesses += 1;
        let mut guesses = Vec::new();
        if step.iter().any(Rat::is_negative) {
            let swept = sweep(&directions, &start, &step, sorts);
            guesses.push(Cube::new(fixed.literals().iter().cloned().chain(swept), sorts));
        }
        let mut moving = directions.iter().zip(&step).filter(|(_, step)| !step.is_zero());
        if let (Some((direction, _)), None) = (moving.next(), moving.next()) {
            let rest = obligation
                .filtered(|_, l| numeric(l, sorts).is_none_or(|c| split(c).0 != *direction));
            guesses.extend((rest != *obligation).then_some(rest));
        }
        guesses.retain(|guess| !guess.literals().is_empty());
        guesses
    }
}

fn difference(a: &Point, b: &Point) -> Point {
    a.iter().zip(b).map(|(a, b)| a - b).collect()
}

/// The first member of a line through `last` and enough of `earlier`, and the step along it.
fn line_through(last: &Point, earlier: &[Point]) -> Option<(Point, Point)> {
    earlier.iter().rev().find_map(|previous| {
        charge(4 * (earlier.len() * last.len()) as u64);
        let step = difference(last, previous);
        let lead = step.iter().position(|step| !step.is_zero())?;
        let behind = earlier.iter().filter_map(|member| {
            let gap = difference(last, member);
            let steps = &gap[lead] / &step[lead];
            gap.iter()
                .zip(&step)
                .all(|(gap, step)| *gap == step * &steps)
                .then_some((steps, member))
        });
        let behind: Vec<_> = behind.collect();
        let start = behind.iter().max().filter(|_| behind.len() >= 2)?.1.clone();
        Some((start, step))
    })
}

/// The union over `t >= 0` of the cubes with the constants `start + t*step`.
fn sweep(
    directions: &[(Form, Relation)],
    start: &Point,
    step: &Point,
    sorts: &[Sort],
) -> Vec<Literal> {
    let row = |at: usize| &Expr::from(directions[at].0.clone()) + &Expr::number(&start[at]);
    let literal =
        |sum: Expr, relation| Literal::Linear(Constraint::new(sum.numerator().clone(), relation));
    let (falling, others): (Vec<usize>, Vec<usize>) =
        (0..step.len()).partition(|at| step[*at].is_negative());
    let mut literals: Vec<Literal> =
        others.iter().map(|at| literal(row(*at), directions[*at].1)).collect();
    for &up in others.iter().filter(|at| step[**at].is_positive()) {
        for &down in &falling {
            let sum = &row(up).scaled(&-&step[down]) + &row(down).scaled(&step[up]);
            let is_integral = directions[up].0.vars().all(|var| sorts[var as usize] == Sort::Int);
            if is_integral && sum == Expr::from(0) {
                // The two are an equation, whose value moves in whole steps.
                literals.push(Literal::divides(&step[up].numerator(), row(up).numerator()));
            }
            literals.push(literal(sum, directions[up].1.max(directions[down].1)));
        }
    }
    literals
}
