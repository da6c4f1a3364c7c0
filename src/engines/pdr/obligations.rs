//! The search backwards from `false`, lowest level first.

use super::agenda::{Agenda, Obligation};
use super::context::{Fact, Question};
use super::rule::UNDECIDED;
use super::search::{Reply, Search};
use crate::arith::linear::Point;
use crate::base::budget::Stop;
use crate::logic::smt::Outcome;
use crate::logic::{Cube, implicant, project};

/// How many obligations one conjecture may raise.
const FUEL: usize = 10;
/// Obligations may look for a derivation that is this many times as high as the top.
const REACH: usize = 8;

enum Finding {
    Blocked(usize),
    Derived,
    /// It waits for this cube of an atom of this rule.
    Needs {
        rule: usize,
        atom: usize,
        cube: Cube,
    },
    Unknown,
}

impl Search<'_> {
    /// Excludes `false` at the top level, or derives it and gives false.
    pub(super) fn block_falsity(&mut self) -> Result<bool, Stop> {
        let mut agenda = std::mem::take(&mut self.agenda);
        if agenda.obligations.is_empty() {
            agenda.add(self.falsity(), Cube::default(), self.top, None, None);
        }
        while let Some((id, obligation)) = agenda.next() {
            let finding = match self.examine(&obligation, &mut agenda) {
                Ok(finding) => finding,
                Err(stop) => {
                    agenda.enqueue(id);
                    self.agenda = agenda;
                    return Err(stop);
                }
            };
            match finding {
                Finding::Blocked(_) if id == 0 => break,
                Finding::Derived if id == 0 => return Ok(false),
                // It may be derivable later, and so find a derivation higher than the top.
                Finding::Blocked(level)
                    if level < self.top && obligation.depth + level < self.top * REACH =>
                {
                    agenda.obligations[id].level = level + 1;
                    agenda.enqueue(id);
                }
                Finding::Blocked(_) => {}
                Finding::Derived => {
                    if let Some((parent, rule)) = obligation.parent {
                        agenda.obligations[parent].progress = Some(rule);
                        agenda.enqueue(parent);
                    } else if let Some(at) = obligation.conjecture {
                        agenda.fuel[at] = 0;
                    }
                }
                Finding::Needs { rule, atom, cube } => {
                    let Obligation { level, conjecture, .. } = obligation;
                    conjecture.into_iter().for_each(|at| agenda.fuel[at] -= 1);
                    agenda.enqueue(id);
                    let predicate = self.rules[rule].body[atom].predicate;
                    agenda.add(predicate, cube, level - 1, Some((id, rule)), conjecture);
                }
                Finding::Unknown => agenda.fuel[obligation.conjecture.ok_or(UNDECIDED)?] = 0,
            }
        }
        Ok(true)
    }

    fn examine(&mut self, obligation: &Obligation, agenda: &mut Agenda) -> Result<Finding, Stop> {
        let &Obligation { predicate, ref cube, level, .. } = obligation;
        self.budget.poll()?;
        if let Some(rule) = obligation.progress {
            let derived = self.rules[rule].body.len();
            if let Some(finding) = self.follow(rule, obligation, derived)? {
                return Ok(finding);
            }
        }
        if let Some(known) = self.summaries[predicate].frames.excludes(cube).filter(|l| *l >= level)
        {
            return Ok(Finding::Blocked(known));
        }
        match self.try_block(predicate, cube, level)? {
            Reply::Blocked(core, level) => {
                let (lemma, level) = self.generalize(predicate, core, level)?;
                for guess in
                    self.families.conjectures(predicate, &lemma, cube, self.sorts(predicate))
                {
                    agenda.fuel.push(FUEL);
                    let conjecture = Some(agenda.fuel.len() - 1);
                    agenda.add(predicate, guess, level.min(self.top), None, conjecture);
                }
                self.summaries[predicate].frames.add(lemma, level);
                Ok(Finding::Blocked(level))
            }
            Reply::Open(rule) => {
                let model = self.model(rule);
                for derived in (1..=self.rules[rule].body.len()).rev() {
                    if let Some(finding) = self.follow(rule, obligation, derived)? {
                        return Ok(finding);
                    }
                }
                self.conclude(rule, obligation, 0, &model)
            }
            Reply::Unknown => Ok(Finding::Unknown),
        }
    }

    /// What follows if `rule` leads into the cube with its first `derived` atoms in facts.
    fn follow(
        &mut self,
        rule: usize,
        obligation: &Obligation,
        derived: usize,
    ) -> Result<Option<Finding>, Stop> {
        let calls = &self.rules[rule].body[..derived];
        if calls.iter().any(|call| self.summaries[call.predicate].facts.is_empty()) {
            return Ok(None);
        }
        let (cube, frame) = (&obligation.cube, obligation.level.saturating_sub(1));
        match self.ask(rule, Question { cube, frame, derived, hypothesis: None }, &[])? {
            Outcome::Sat => self.conclude(rule, obligation, derived, &self.model(rule)).map(Some),
            Outcome::Unsat => Ok(None),
            Outcome::Unknown => Ok(Some(Finding::Unknown)),
        }
    }

    /// From a model in which the first `derived` atoms are in facts: a new fact if those are all,
    /// and otherwise an obligation for the next atom.
    fn conclude(
        &mut self,
        index: usize,
        obligation: &Obligation,
        derived: usize,
        model: &Point,
    ) -> Result<Finding, Stop> {
        let rule = &self.rules[index];
        let mut literals = implicant(&rule.constraint, model).ok_or(UNDECIDED)?;
        let mut premises = Vec::new();
        for call in &rule.body[..derived] {
            let (facts, point) = (&self.summaries[call.predicate].facts, call.point(model));
            let at = facts.iter().position(|fact| fact.cube.holds_at(&point)).ok_or(UNDECIDED)?;
            literals.extend(facts[at].cube.literals().iter().map(|literal| call.apply(literal)));
            premises.push(at);
        }
        let target = rule.body.get(derived).unwrap_or(&rule.head);
        if derived < rule.body.len() {
            let in_head = obligation.cube.literals().iter().map(|literal| rule.head.apply(literal));
            literals.extend(in_head);
            for call in &rule.body[derived + 1..] {
                let frame = self.frame(call.predicate, obligation.level - 1);
                let inside = implicant(&frame, &call.point(model));
                literals.extend(inside.ok_or(UNDECIDED)?.iter().map(|literal| call.apply(literal)));
            }
        }
        let onto = (self.sorts(target.predicate), &target.args[..]);
        let cube = project(literals, (&rule.sorts, model), onto, &self.budget)?;
        if derived < rule.body.len() {
            return Ok(Finding::Needs { rule: index, atom: derived, cube });
        }
        let fact = Fact { cube, rule: index, premises };
        self.summaries[obligation.predicate].facts.push(fact);
        Ok(Finding::Derived)
    }
}
