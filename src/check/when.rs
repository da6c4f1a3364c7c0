//! The initial states in which a goal holds.
//!
//! The fixpoints give sets where it surely holds and sets where it surely fails. What they leave
//! open is put to all the ways of proving, piece by piece.

#[cfg(test)]
mod tests;

use super::goal::Goal;
use super::model::Model;
use super::options::Options;
use super::outcome::Outcome;
use super::problem::Problem;
use super::schedule;
use super::verdict::Verdict;
use crate::arith::linear::{Constraint, Domain, Polyhedron, Relation, Var};
use crate::arith::number::Rat;
use crate::base::budget::{Budget, Limits, Stop};
use crate::base::source::Span;
use crate::engines::fixpoints;
use crate::language::program::{Arith, Clause, Comparison, Halt, Literal, LiteralKind, Origin};
use crate::language::program::{Program, Shape, Term};
use crate::logic::Sample;
use crate::temporal::kripke::States;
use crate::temporal::{PRODUCT, Temporal, unwatched};
use std::sync::Arc;
use std::time::{Duration, Instant};

/// The levels of precision that the fixpoints try before the other ways get a turn.
const QUICK_LEVELS: u32 = 2;
/// The other ways get half the time that is left, and this much where there is no limit.
const PATIENCE: Duration = Duration::from_secs(10);
/// A piece with no more states than this is checked state by state, if need be.
const FEW_STATES: usize = 64;

/// The states that one solution of `initial/1` gives. The sets are over the holes of the shape.
pub(crate) struct Start {
    pub(crate) shape: Shape,
    /// Over Z it may have further variables, which are existential.
    pub(crate) all: Polyhedron,
    /// The goal holds in those of the states that lie here.
    pub(crate) holds: Vec<Polyhedron>,
    /// It fails in those that lie in neither.
    pub(crate) open: Vec<Polyhedron>,
    clause: Span,
}

pub(crate) struct Starts {
    pub(crate) starts: Vec<Start>,
    pub(crate) domain: Domain,
    /// Why some states are left open.
    pub(crate) stop: Option<Stop>,
}

/// `None` if the goal is no formula.
pub(crate) fn when(model: &Model, goal: &Goal, options: &Options) -> Result<Option<Starts>, Halt> {
    let problem = Problem::new(model, goal, options);
    let Ok(question) = problem.temporal() else { return Ok(None) };
    let (budget, domain) = (&Budget::new(options.limits.clone(), None), question.program.domain());
    let starts = States::initial(&question.program, budget)?.into_iter();
    let starts =
        starts.map(|states| Start::new(states, domain, budget)).collect::<Result<_, _>>()?;
    let mut starts = Starts { starts, domain, stop: None };
    let quick = starts.evaluate(question, 0..QUICK_LEVELS, budget);
    let checked = starts.check_pieces(&problem, &question.program, budget);
    let last =
        quick.and_then(|()| starts.evaluate(question, QUICK_LEVELS..fixpoints::LEVELS, budget));
    let stop = match checked.and(last) {
        Err(Halt::Error(error)) => return Err(error.into()),
        Err(Halt::Stop(stop)) => stop,
        Ok(()) => Stop::GaveUp("no way could decide them"),
    };
    starts.stop = starts.is_open().then_some(stop);
    Ok(Some(starts))
}

impl Start {
    fn new(states: States, domain: Domain, budget: &Budget) -> Result<Start, Stop> {
        let (set, holes) = (states.set(domain, budget)?, states.shape.holes());
        let equations =
            (0..).zip(&states.args).map(|(hole, arg)| Constraint::equate(hole, holes + arg));
        let spelled_out = || states.constraint.renamed(|var| holes + var).with(equations);
        let all = if set.exact { set.polyhedron.clone() } else { spelled_out() };
        let States { shape, clause, .. } = states;
        let mut start = Start { shape, all, holds: Vec::new(), open: Vec::new(), clause };
        start.open = start.inhabited(vec![set.polyhedron], domain, budget)?;
        Ok(start)
    }

    fn inhabited(
        &self,
        sets: Vec<Polyhedron>,
        domain: Domain,
        budget: &Budget,
    ) -> Result<Vec<Polyhedron>, Stop> {
        let mut kept = Vec::new();
        for set in sets {
            if !matches!(set.meet(&self.all).sample(domain, budget)?, Sample::Empty) {
                domain.tighten_all(set).merge_into(&mut kept, domain, budget)?;
            }
        }
        Ok(kept)
    }

    /// Takes note that the goal has this truth in the initial states of a set. If that is
    /// interrupted, nothing changes.
    fn learn(
        &mut self,
        truth: bool,
        set: &Polyhedron,
        domain: Domain,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let (mut holds, mut open) = (self.holds.clone(), Vec::new());
        for piece in &self.open {
            open.extend(piece.subtract([set], domain, budget)?);
            holds.extend(truth.then(|| piece.meet(set)));
        }
        (self.holds, self.open) =
            (self.inhabited(holds, domain, budget)?, self.inhabited(open, domain, budget)?);
        Ok(())
    }

    /// The clause of `initial/1` for those of the states that lie in a set.
    fn clause_for(&self, set: &Polyhedron) -> Clause {
        let (set, span) = (set.meet(&self.all), &self.clause);
        let number = |value: Rat| Arith::Leaf(Term::Number(value));
        let compare = |left, comparison, right| Literal {
            kind: LiteralKind::Compare(left, comparison, right),
            span: span.clone(),
        };
        let leaf = |var: Var| Arith::Leaf(Term::Var(var));
        let literal = |row: &Constraint| {
            let sum = row.terms().iter().map(|(var, factor)| (Rat::from(factor), leaf(*var)));
            let comparison = match row.relation() {
                Relation::Eq => Comparison::Eq,
                Relation::Le => Comparison::Le,
                Relation::Lt => Comparison::Lt,
            };
            compare(
                Arith::Sum(sum.collect()),
                comparison,
                number(-Rat::from(row.form().constant())),
            )
        };
        let are_numbers =
            (0..self.shape.holes()).map(|hole| compare(leaf(hole), Comparison::Eq, leaf(hole)));
        Clause {
            head: Term::call("initial", [self.shape.general()]),
            body: are_numbers.chain(set.constraints().map(literal)).collect(),
            names: vec![None; set.width().max(self.shape.holes()) as usize],
            origin: Origin::User,
            span: span.clone(),
        }
    }
}

impl Starts {
    fn is_open(&self) -> bool {
        self.starts.iter().any(|start| !start.open.is_empty())
    }

    fn evaluate(
        &mut self,
        question: &Arc<Temporal>,
        levels: std::ops::Range<u32>,
        budget: &Budget,
    ) -> Result<(), Halt> {
        let product = (PRODUCT.apply)(question, budget)?.map(|product| product.question);
        let asked = product.as_ref().unwrap_or(question);
        (fixpoints::FIXPOINTS.accepts)(asked)?;
        let own = |shape: &Shape| {
            if product.is_some() { unwatched(shape.pattern()) } else { shape.pattern().clone() }
        };
        let shapes = Vec::from_iter(
            States::initial(&asked.program, budget)?.into_iter().map(|states| states.shape),
        );
        for claim in levels.flat_map(|level| [(true, level), (false, level)]) {
            let open = self.starts.iter().zip(&shapes).flat_map(|(start, shape)| {
                start.open.iter().map(|set| (shape.clone(), set.clone()))
            });
            let open = Vec::from_iter(open);
            if open.is_empty() {
                break;
            }
            for (shape, set) in fixpoints::surely(asked, claim, &open, budget)? {
                for start in
                    self.starts.iter_mut().filter(|start| *start.shape.pattern() == own(&shape))
                {
                    start.learn(claim.0, &set, self.domain, budget)?;
                }
            }
        }
        Ok(())
    }

    fn check_pieces(
        &mut self,
        problem: &Problem,
        program: &Program,
        budget: &Budget,
    ) -> Result<(), Halt> {
        let (now, limits) = (Instant::now(), budget.limits());
        let end =
            now + limits.deadline.map_or(PATIENCE, |end| end.saturating_duration_since(now) / 2);
        let pieces = self
            .starts
            .iter()
            .enumerate()
            .flat_map(|(at, start)| start.open.iter().map(move |set| (at, set.clone())));
        let mut pending = Vec::from_iter(pieces.filter(|_| !asks_for_initial(program)));
        while let Some((at, set)) = pending.pop() {
            budget.poll()?;
            let (start, now) = (&mut self.starts[at], Instant::now());
            let time = end.saturating_duration_since(now) / (pending.len() as u32 + 1).min(4);
            let limits = Limits { deadline: Some(now + time), ..limits.clone() };
            let verdict = check_from(start.clause_for(&set), problem, program, limits)?;
            let holes = Vec::from_iter(0..start.shape.holes());
            let most = if self.domain == Domain::Integer { FEW_STATES } else { 1 };
            match (verdict, set.meet(&start.all).some_images(&holes, most, self.domain, budget)?) {
                (Verdict::Holds, _) => start.learn(true, &set, self.domain, budget)?,
                (_, (points, true)) if points.len() > 1 => {
                    pending.extend(points.iter().map(|point| (at, Polyhedron::at(point))));
                }
                (Verdict::Fails, (_, true)) => start.learn(false, &set, self.domain, budget)?,
                _ => {}
            }
        }
        Ok(())
    }
}

/// Whether other initial states might make another model. `prop` and `negprop` have no arguments.
fn asks_for_initial(program: &Program) -> bool {
    let callers = program.clauses().iter().filter(|clause| !clause.head.args().is_empty());
    let mut calls = callers.flat_map(|clause| clause.body.iter().flat_map(Literal::calls));
    calls.any(|(atom, _)| matches!(atom.parts(), ("initial", [_]) | (_, [])))
}

/// The verdict on the model with this one clause for `initial/1`.
fn check_from(
    initial: Clause,
    problem: &Problem,
    program: &Program,
    limits: Limits,
) -> Result<Verdict, Halt> {
    let others =
        program.clauses().iter().filter(|clause| clause.head.functor() != initial.head.functor());
    let clauses = Vec::from_iter(others.cloned().chain([Arc::new(initial.clone())]));
    let model = problem.model.with_program(Arc::new(program.with_clauses(clauses)));
    let problem = Arc::new(Problem::new(
        &model,
        &problem.goal,
        &Options { limits, ..problem.options.clone() },
    ));
    let entries = schedule::decide(&problem, schedule::entries(&problem, None));
    Ok(Outcome::new(problem, entries, Instant::now())?.verdict)
}
