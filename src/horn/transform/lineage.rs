//! Where a new clause comes from, and so the way back for a derivation of `false`.

use crate::arith::linear::{Expr, Point, Var, coordinate};
use crate::arith::number::{Int, Rat};
use crate::base::budget::{Budget, Stop, charge};
use crate::horn::{Horn, HornClause, Inference, Refutation, Turn};
use crate::logic::smt::{Outcome, Solver};

pub(super) const LOST: Stop = Stop::GaveUp("its answer did not carry over to the given clauses");

/// The most steps that the turns of one loop are spelled out in.
const LENGTH_LIMIT: usize = 100_000;

/// For each variable of a given clause, its value in terms of those of a new one. One without has
/// some value that fits the others and the premises. Those past the end have kept their numbers.
pub(super) type Values = Vec<Option<Expr>>;

pub(super) struct Lineage {
    pub(super) clause: usize,
    pub(super) values: Values,
    /// The place of an atom of the body, and the clause whose body stands there instead.
    pub(super) inlined: Option<(usize, Box<Lineage>)>,
}

impl Lineage {
    pub(super) fn new(clause: usize, values: Values) -> Lineage {
        Lineage { clause, values, inlined: None }
    }
}

/// A derivation by the new clauses, as one by the `given`.
pub(super) fn lift(
    run: &[Inference],
    given: &Horn,
    lineages: &[Lineage],
    budget: &Budget,
) -> Result<Refutation, Stop> {
    let (mut lifter, mut places) =
        (Lifter { given, lineages, budget, run: Vec::new() }, Vec::new());
    for inference in run {
        let mut premises = inference.premises().iter().filter_map(|at| places.get(*at).copied());
        match inference {
            Inference::Step { clause, values, .. } => {
                lifter.step(&lineages[*clause], values, &mut premises)?
            }
            Inference::Loop { cycle, count, .. } => {
                lifter.repeat(premises.next().ok_or(LOST)?, cycle, count)?
            }
        };
        places.push(lifter.run.len() - 1);
    }
    Ok(lifter.run)
}

struct Lifter<'a> {
    given: &'a Horn,
    lineages: &'a [Lineage],
    budget: &'a Budget,
    run: Refutation,
}

impl Lifter<'_> {
    /// Appends what an instance of a new clause stands for, and gives the place of its conclusion.
    fn step(
        &mut self,
        lineage: &Lineage,
        point: &[Rat],
        rest: &mut dyn Iterator<Item = usize>,
    ) -> Result<usize, Stop> {
        self.budget.poll()?;
        let clause = &self.given.clauses[lineage.clause];
        let value = |var: usize| match lineage.values.get(var) {
            Some(value) => value.as_ref().map(|value| value.value(point)),
            None => Some(coordinate(point, var as Var)),
        };
        let mut known: Vec<Option<Rat>> = (0..clause.sorts.len()).map(value).collect();
        let mut premises = Vec::new();
        for (place, atom) in clause.body.iter().enumerate() {
            let premise = match &lineage.inlined {
                Some((at, definition)) if *at == place => self.step(definition, point, rest)?,
                _ => rest.next().ok_or(LOST)?,
            };
            let (_, fact) = self.given.conclusion(&self.run[premise]).ok_or(LOST)?;
            atom.args
                .iter()
                .zip(fact)
                .for_each(|(var, value)| _ = known[*var as usize].get_or_insert(value));
            premises.push(premise);
        }
        let values = complete(clause, known, self.budget)?;
        self.run.push(Inference::Step { clause: lineage.clause, values, premises });
        Ok(self.run.len() - 1)
    }

    /// Spells out turn after turn, until two of them show how all the others go.
    fn repeat(&mut self, mut premise: usize, cycle: &[Turn], count: &Int) -> Result<usize, Stop> {
        let (start, mut before) = (self.run.len(), None);
        for k in (0_i64..).take_while(|k| Int::from(*k) < *count) {
            let this = (premise, self.run.len());
            for turn in cycle {
                let point = turn.at(&k.into());
                premise =
                    self.step(&self.lineages[turn.clause], &point, &mut [premise].into_iter())?;
            }
            if let Some((from, first)) = before.replace(this).filter(|_| k.count_ones() == 1)
                && let Some(rest) = self.extrapolate(from, first, count - &Int::from(k - 1))
            {
                self.run.truncate(first);
                self.run.push(rest);
                return Ok(first);
            }
            if self.run.len() > start + LENGTH_LIMIT {
                return Err(LOST);
            }
        }
        Ok(premise)
    }

    /// The loop whose first two turns are the steps from `first` on, if it is right.
    fn extrapolate(&self, premise: usize, first: usize, count: Int) -> Option<Inference> {
        let (one, two) = self.run[first..].split_at((self.run.len() - first) / 2);
        let turn = |pair: (&Inference, &Inference)| match pair {
            (Inference::Step { clause, values, .. }, Inference::Step { values: next, .. }) => {
                let stride = next.iter().zip(values).map(|(new, old)| new - old).collect();
                Some(Turn { clause: *clause, values: values.clone(), stride })
            }
            _ => None,
        };
        let cycle: Vec<Turn> = one.iter().zip(two).map(turn).collect::<Option<_>>()?;
        self.given.replay_loop(&self.given.conclusion(&self.run[premise]), &cycle, &count)?;
        Some(Inference::Loop { premise, cycle, count })
    }
}

/// A solution of the clause's constraint with the `known` values.
fn complete(clause: &HornClause, known: Vec<Option<Rat>>, budget: &Budget) -> Result<Point, Stop> {
    charge(2 * known.len() as u64);
    let mut model = Point::new();
    if known.contains(&None) {
        let value = |var: Var| known[var as usize].as_ref().map_or(Expr::var(var), Expr::number);
        let mut solver = Solver::new(&clause.sorts);
        solver.assert(&clause.constraint.substituted(value));
        (solver.check(&[], budget)? == Outcome::Sat).then_some(()).ok_or(LOST)?;
        model = solver.model();
    }
    Ok((0..)
        .zip(known)
        .map(|(var, value)| value.unwrap_or_else(|| coordinate(&model, var)))
        .collect())
}
