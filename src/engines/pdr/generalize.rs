//! From a blocked cube to a lemma: a larger cube at a higher level.

use super::context::Question;
use super::search::{Reply, Search};
use crate::arith::linear::{Constraint, Expr, Relation};
use crate::arith::number::Rat;
use crate::base::budget::Stop;
use crate::logic::Literal;
use crate::logic::cube::{Cube, numeric};
use crate::logic::smt::Outcome;

impl Search<'_> {
    pub(super) fn generalize(
        &mut self,
        predicate: usize,
        cube: Cube,
        level: usize,
    ) -> Result<(Cube, usize), Stop> {
        let mut lemma = (cube, level);
        if let Some(wider) = self.interpolate(predicate, &lemma.0, level)?
            && wider != lemma.0
            && let Reply::Blocked(core, level) = self.try_block(predicate, &wider, level)?
        {
            lemma = (core, level);
        }
        lemma = self.drop_literals(predicate, lemma)?;
        while lemma.1 < self.top
            && let Reply::Blocked(core, level) = self.try_block(predicate, &lemma.0, lemma.1 + 1)?
        {
            lemma = (core, level);
        }
        Ok(lemma)
    }

    fn drop_literals(
        &mut self,
        predicate: usize,
        mut lemma: (Cube, usize),
    ) -> Result<(Cube, usize), Stop> {
        let mut needed = Vec::new();
        for literal in lemma.0.clone().literals() {
            let rest = lemma.0.filtered(|_, other| other != literal);
            if rest.literals().len() == lemma.0.literals().len() {
                continue;
            }
            match self.block_around(predicate, rest, lemma.1, &needed)? {
                Some(wider) => lemma = wider,
                None => needed.push(literal.clone()),
            }
        }
        Ok(lemma)
    }

    /// Blocks `cube`, or else a larger one that takes in the points that lead into it and still has
    /// the `needed` literals. This is Bradley's *down*.
    fn block_around(
        &mut self,
        predicate: usize,
        mut cube: Cube,
        level: usize,
        needed: &[Literal],
    ) -> Result<Option<(Cube, usize)>, Stop> {
        loop {
            let rule = match self.try_block(predicate, &cube, level)? {
                Reply::Blocked(core, level) => return Ok(Some((core, level))),
                Reply::Open(rule) => rule,
                Reply::Unknown => return Ok(None),
            };
            let before = self.rules[rule].body.iter().find(|call| call.predicate == predicate);
            let point = before.map(|call| call.point(&self.model(rule)));
            let Some(point) = point.filter(|point| needed.iter().all(|l| l.holds_at(point))) else {
                return Ok(None);
            };
            cube = cube.filtered(|_, literal| literal.holds_at(&point));
        }
    }

    /// A blocked cube around the blocked `cube`, made of sums of its inequations. Each case of
    /// each rule that still leads into it adds the sum that Farkas's lemma gives for that case.
    fn interpolate(
        &mut self,
        predicate: usize,
        cube: &Cube,
        level: usize,
    ) -> Result<Option<Cube>, Stop> {
        let sorts = self.sorts(predicate);
        let inequations: Vec<&Constraint> =
            cube.literals().iter().filter_map(|l| numeric(l, sorts)).collect();
        if inequations.len() < 2 {
            return Ok(None);
        }
        let mut wider = cube.filtered(|_, literal| numeric(literal, sorts).is_none());
        let mut allowed = inequations.len() + 1;
        let mut rules = self.definitions[predicate].clone();
        rules.retain(|rule| level > 0 || self.rules[*rule].body.is_empty());
        rules.retain(|rule| !self.rules[*rule].never_enters(cube));
        rules.sort_by_key(|rule| self.rules[*rule].body.is_empty());
        for rule in rules {
            loop {
                let frame = level.saturating_sub(1);
                let question = Question { cube: &wider, frame, derived: 0, hypothesis: Some(cube) };
                match self.ask(rule, question, &[])? {
                    Outcome::Unsat => break,
                    Outcome::Sat if allowed > 0 => allowed -= 1,
                    _ => return Ok(None),
                }
                let Some(sum) = self.separating_sum(rule, &inequations)? else { return Ok(None) };
                wider = Cube::new(
                    wider.literals().iter().cloned().chain([Literal::Linear(sum)]),
                    sorts,
                );
            }
        }
        Ok(Some(wider))
    }

    /// A consequence of `inequations` that the head violates in the model of `rule`.
    fn separating_sum(
        &mut self,
        rule: usize,
        inequations: &[&Constraint],
    ) -> Result<Option<Constraint>, Stop> {
        let head = &self.rules[rule].head;
        let point = head.point(&self.model(rule));
        let Some(context) = &mut self.contexts[rule] else { return Ok(None) };
        let applied = |c: &&Constraint| {
            let value = Expr::substitute(c.form(), |var| head.args[var as usize].clone());
            (Constraint::new(value.numerator().clone(), c.relation()), value)
        };
        let (applied, values): (Vec<_>, Vec<_>) = inequations.iter().map(applied).unzip();
        let is_false = applied.iter().position(|c| c.truth() == Some(false));
        if let Some(at) = is_false {
            return Ok(Some(inequations[at].clone()));
        }
        let multipliers = context.solver.separate(&applied, &self.budget)?.unwrap_or_default();
        let (mut sum, mut relation) = (Expr::from(0), Relation::Le);
        for (at, multiplier) in multipliers.iter().enumerate().filter(|(_, m)| !m.is_zero()) {
            // Making a constraint of the value divided it by a positive number.
            let scale = Rat::from(applied[at].form().content() * values[at].denominator())
                / Rat::from(values[at].numerator().content());
            sum = &sum + &Expr::from(inequations[at].form().clone()).scaled(&(scale * multiplier));
            relation = relation.max(inequations[at].relation());
        }
        let sum = Constraint::new(sum.numerator().clone(), relation);
        Ok([&sum]
            .into_iter()
            .chain(inequations.iter().copied())
            .find(|c| !c.holds_at(&point))
            .cloned())
    }
}
