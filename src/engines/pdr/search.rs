//! The main loop: block `false` at one more level, then raise the lemmas until a frame is stable.

use super::agenda::Agenda;
use super::conjecture::Families;
use super::context::{Context, Question, Summary};
use super::frames::{FOREVER, Premise};
use super::rule::Rule;
use crate::arith::linear::Point;
use crate::base::budget::{Budget, Stop};
use crate::horn::{Answer, Horn, Interpretation};
use crate::logic::cube::{Cube, numeric};
use crate::logic::smt::Outcome;
use crate::logic::{Formula, Sort};

/// A context is replaced when it has this many clauses more than twice the live lemmas.
const STALE_CLAUSES: usize = 600;

pub(super) struct Search<'a> {
    horn: &'a Horn,
    pub(super) budget: Budget,
    pub(super) rules: &'a [Rule],
    /// The invariants that were given.
    known: Interpretation,
    pub(super) contexts: Vec<Option<Context>>,
    /// The rules of each predicate, first the one that was last open.
    pub(super) definitions: Vec<Vec<usize>>,
    pub(super) summaries: Vec<Summary>,
    pub(super) families: Families,
    pub(super) agenda: Agenda,
    /// The level at which `false` is being blocked.
    pub(super) top: usize,
}

/// Whether derivations of some height can end in a cube, as far as the frames tell.
pub(super) enum Reply {
    /// They cannot, even in this larger cube and up to this level.
    Blocked(Cube, usize),
    /// They may by this rule, whose solver has the model.
    Open(usize),
    Unknown,
}

impl<'a> Search<'a> {
    pub(super) fn new(horn: &'a Horn, rules: &'a [Rule], budget: &Budget) -> Self {
        let mut definitions = vec![Vec::new(); horn.predicates.len() + 1];
        for (index, rule) in rules.iter().enumerate() {
            definitions[rule.head.predicate].push(index);
        }
        Search {
            horn,
            budget: budget.clone(),
            contexts: rules.iter().map(|_| None).collect(),
            rules,
            known: vec![Formula::constant(true); horn.predicates.len()],
            summaries: definitions.iter().map(|_| Summary::default()).collect(),
            definitions,
            families: Families::default(),
            agenda: Agenda::default(),
            top: 0,
        }
    }

    /// Goes on with one more invariant. Every lemma stays right.
    pub(super) fn strengthen(&mut self, invariant: Interpretation) {
        if invariant.iter().all(|formula| formula.truth() == Some(true)) {
            return;
        }
        for (known, formula) in self.known.iter_mut().zip(invariant) {
            *known = Formula::and([known.clone(), formula]);
        }
        self.contexts.fill_with(|| None);
        self.agenda = Agenda::default();
        self.summaries.iter_mut().for_each(|summary| summary.frames.forget_obstacles());
    }

    pub(super) fn falsity(&self) -> usize {
        self.horn.predicates.len()
    }

    pub(super) fn sorts(&self, predicate: usize) -> &'a [Sort] {
        self.horn.predicates.get(predicate).map_or(&[], |predicate| &predicate.sorts)
    }

    /// A run whose budget ends keeps what it has, and the next goes on from there.
    pub(super) fn run(&mut self, budget: &Budget) -> Result<Answer, Stop> {
        self.budget = budget.clone();
        loop {
            if !self.block_falsity()? {
                return self.derivation().map(Answer::Unsafe);
            }
            if let Some(level) = self.raise_lemmas()? {
                let meanings = (0..self.falsity()).map(|predicate| self.frame(predicate, level));
                return Ok(Answer::Safe(meanings.collect()));
            }
            self.top += 1;
        }
    }

    pub(super) fn frame(&self, predicate: usize, level: usize) -> Formula {
        let lemmas = self.summaries[predicate].frames.formula(level);
        Formula::and([self.known[predicate].clone(), lemmas])
    }

    /// The literals of the cube that are marked `first` are assumed first.
    pub(super) fn ask(
        &mut self,
        index: usize,
        question: Question,
        first: &[bool],
    ) -> Result<Outcome, Stop> {
        let (rule, literals) = (&self.rules[index], question.cube.literals());
        // A core tends to hold the early assumptions. Booleans make the more general lemma.
        let sorts = self.sorts(rule.head.predicate);
        let mut order: Vec<usize> = (0..literals.len()).collect();
        order.sort_by_key(|at| {
            (first.get(*at) != Some(&true), numeric(&literals[*at], sorts).is_some())
        });
        let slot = &mut self.contexts[index];
        let live: usize =
            rule.body.iter().map(|c| self.summaries[c.predicate].frames.count()).sum();
        slot.take_if(|context| context.age > STALE_CLAUSES + 2 * live);
        loop {
            let is_new = slot.is_none();
            let context = slot.get_or_insert_with(|| Context::new(rule, &self.known));
            let outcome = context.ask(rule, &self.summaries, question, &order, &self.budget)?;
            if outcome != Outcome::Unknown {
                return Ok(outcome);
            }
            // The failed branches would only get in the way.
            *slot = None;
            if is_new {
                return Ok(outcome);
            }
        }
    }

    /// After a question to this rule that was `Sat`.
    pub(super) fn model(&self, rule: usize) -> Point {
        self.contexts[rule].as_ref().map(|context| context.solver.model()).unwrap_or_default()
    }

    /// Tries to exclude `cube` at `level`, by induction on the height.
    pub(super) fn try_block(
        &mut self,
        predicate: usize,
        cube: &Cube,
        level: usize,
    ) -> Result<Reply, Stop> {
        let question =
            Question { cube, frame: level.saturating_sub(1), derived: 0, hypothesis: Some(cube) };
        let (mut needed, mut reached) = (vec![false; cube.literals().len()], FOREVER);
        for position in 0..self.definitions[predicate].len() {
            let rule = self.definitions[predicate][position];
            if self.rules[rule].never_enters(cube) {
                continue;
            }
            if level == 0 && !self.rules[rule].body.is_empty() {
                reached = 0;
                continue;
            }
            match (self.ask(rule, question, &needed)?, &mut self.contexts[rule]) {
                (Outcome::Unsat, Some(context)) => {
                    let frame = context.blame(&self.rules[rule], cube, &mut needed);
                    reached = reached.min(frame.saturating_add(1));
                }
                (Outcome::Sat, _) => {
                    self.definitions[predicate][..=position].rotate_right(1);
                    return Ok(Reply::Open(rule));
                }
                _ => return Ok(Reply::Unknown),
            }
        }
        Ok(Reply::Blocked(cube.filtered(|at, _| needed[at]), reached))
    }

    /// Raises each lemma as far as it goes. The result is a frame that is inductive and safe.
    fn raise_lemmas(&mut self) -> Result<Option<usize>, Stop> {
        if self.summaries[self.falsity()].frames.excludes(&Cube::default()) == Some(FOREVER) {
            return Ok(Some(FOREVER));
        }
        for level in 0..=self.top {
            let mut is_stable = true;
            for predicate in 0..self.summaries.len() {
                self.budget.poll()?;
                for position in self.summaries[predicate].frames.positions_at(level) {
                    self.raise(predicate, position)?;
                }
                is_stable &= self.summaries[predicate].frames.positions_at(level).is_empty();
            }
            if is_stable {
                return Ok(Some(level));
            }
        }
        Ok(None)
    }

    fn raise(&mut self, predicate: usize, position: usize) -> Result<(), Stop> {
        self.budget.poll()?;
        let Some(lemma) = self.summaries[predicate].frames.get(position) else { return Ok(()) };
        let (cube, level, mut obstacle) = (lemma.cube.clone(), lemma.level, lemma.obstacle.take());
        obstacle.take_if(|premises| {
            !premises.iter_mut().all(|premise| {
                let frames = &self.summaries[premise.predicate].frames;
                frames.admits(
                    &premise.point,
                    level,
                    std::mem::replace(&mut premise.seen, frames.end()),
                )
            })
        });
        if obstacle.is_none() {
            match self.try_block(predicate, &cube, level + 1)? {
                Reply::Blocked(core, level) => self.summaries[predicate].frames.add(core, level),
                Reply::Open(rule) => obstacle = Some(self.premises(rule)),
                Reply::Unknown => {}
            }
        }
        if let Some(lemma) = self.summaries[predicate].frames.get(position) {
            lemma.obstacle = obstacle;
        }
        Ok(())
    }

    fn premises(&self, rule: usize) -> Vec<Premise> {
        let model = self.model(rule);
        let premises = self.rules[rule].body.iter().map(|call| Premise {
            predicate: call.predicate,
            point: call.point(&model),
            seen: self.summaries[call.predicate].frames.end(),
        });
        premises.collect()
    }
}
