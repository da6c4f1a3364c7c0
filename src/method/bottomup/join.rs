//! One application of the non-ground immediate consequence operator to one rule.

use super::facts::{Bound, Fact, Facts};
use crate::arith::linear::{Constraint, Point, Polyhedron, Var, coordinate};
use crate::arith::number::Rat;
use crate::base::budget::{Budget, Stop};
use crate::base::stack::deep;
use crate::language::program::{Bindings, Numbers, Shape, Term};
use crate::language::rules::{Mode, Rule, Rules, variable_for};
use smallvec::SmallVec;
use std::ops::Range;

/// A solution of a rule's body, before it is projected on the head.
pub(super) struct Conclusion {
    pub(super) shape: Option<Shape>,
    /// The variable in each hole of the head.
    pub(super) holes: Vec<Var>,
    pub(super) constraint: Polyhedron,
    pub(super) bound: Bound,
    pub(super) premises: SmallVec<[usize; 2]>,
}

pub(super) struct Join<'a> {
    pub(super) rules: &'a Rules,
    pub(super) rule: &'a Rule,
    pub(super) facts: &'a Facts,
    /// The facts of the last round. Later ones are not seen.
    pub(super) recent: Range<usize>,
    pub(super) budget: &'a Budget,
}

/// A join in progress.
struct Partial {
    bindings: Bindings,
    /// The positive premises in the order of joining, each with the fact chosen for it.
    choices: SmallVec<[(usize, usize); 4]>,
    /// The premise that is held to one fact.
    trigger: Option<usize>,
    found: Vec<Conclusion>,
}

/// Unifies `args` with the atom of `fact`, and gives the constraints under which it is that fact.
pub(super) fn matching(
    bindings: &mut Bindings,
    args: &[Term],
    fact: &Fact,
) -> Result<Option<Vec<Constraint>>, Stop> {
    let (mut constraints, mut holes) =
        (Vec::with_capacity(fact.constraint.len()), Vec::with_capacity(args.len()));
    if let Some(shape) = &fact.shape {
        holes.extend(
            shape
                .sorts()
                .map(|is_hole| if is_hole { bindings.fresh_numeric() } else { bindings.fresh() }),
        );
        for (arg, own) in
            args.iter().zip(shape.fill(|index| Term::Var(holes[index as usize])).args())
        {
            if !bindings.unify(arg, own, &mut constraints)? {
                return Ok(None);
            }
        }
    } else {
        for arg in args {
            let arg = bindings.walk(arg).clone();
            if !arg.as_var().is_some_and(|var| bindings.is_numeric(var))
                && bindings.numeric(&arg).is_none()
            {
                return Ok(None);
            }
            holes.push(variable_for(&arg, || bindings.fresh_numeric(), &mut constraints));
        }
    }
    constraints
        .extend(fact.constraint.constraints().map(|c| c.renamed(|hole| holes[hole as usize])));
    Ok(Some(constraints))
}

impl Join<'_> {
    fn positives(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.rule.body.len()).filter(|at| matches!(self.rule.body[*at].mode, Mode::Positive))
    }

    fn bindings(&self) -> Bindings {
        Bindings::with_sorts(self.rule.numeric.iter().copied())
    }

    pub(super) fn conclusions(
        &self,
        trigger: Option<(usize, usize)>,
    ) -> Result<Vec<Conclusion>, Stop> {
        self.budget.poll()?;
        if self
            .positives()
            .any(|at| self.facts.tables[self.rule.body[at].atom.predicate].live.is_empty())
        {
            return Ok(Vec::new());
        }
        let others = self
            .positives()
            .filter(|at| trigger.is_none_or(|(held, _)| held != *at))
            .map(|at| (at, 0));
        let choices = trigger.into_iter().chain(others).collect();
        let mut partial = Partial {
            bindings: self.bindings(),
            choices,
            trigger: trigger.map(|pair| pair.0),
            found: Vec::new(),
        };
        self.join(&mut partial, 0, &self.rule.constraint)?;
        Ok(partial.found)
    }

    fn join(
        &self,
        partial: &mut Partial,
        depth: usize,
        constraint: &Polyhedron,
    ) -> Result<(), Stop> {
        let Some(&(at, chosen)) = partial.choices.get(depth) else {
            return self.conclude(partial, constraint);
        };
        let atom = &self.rule.body[at].atom;
        // Premises before the trigger take older facts, so that no combination is met twice.
        let end = if partial.trigger.is_some_and(|held| at < held) {
            self.recent.start
        } else {
            self.recent.end
        };
        let candidates = if partial.trigger == Some(at) {
            &[chosen]
        } else {
            &self.facts.tables[atom.predicate].live[..]
        };
        for fact in candidates.iter().take_while(|fact| **fact < end) {
            self.budget.poll()?;
            let mark = partial.bindings.mark();
            if let Some(added) =
                matching(&mut partial.bindings, &atom.args, &self.facts.all[*fact])?
            {
                let joined = self.rules.domain().tighten_all(constraint.with(added));
                if joined.is_satisfiable_within(self.budget)? {
                    partial.choices[depth].1 = *fact;
                    deep(|| self.join(partial, depth + 1, &joined))?;
                }
            }
            partial.bindings.undo(mark);
        }
        Ok(())
    }

    fn conclude(&self, partial: &mut Partial, constraint: &Polyhedron) -> Result<(), Stop> {
        let mut choices = partial.choices.clone();
        choices.sort_unstable();
        let premises: SmallVec<[usize; 2]> = choices.iter().map(|choice| choice.1).collect();
        let is_relaxed = self.rules.numbers == Numbers::Mixed && !self.rule.numeric.is_empty();
        let is_sure = !is_relaxed
            && premises.iter().all(|fact| self.facts.all[*fact].belongs_to(Bound::Under));
        for bound in [Bound::Under, Bound::Over].into_iter().skip(usize::from(!is_sure)) {
            let (pieces, is_exact) = self.restrict(&mut partial.bindings, constraint, bound)?;
            for piece in pieces {
                partial.found.push(self.conclusion(
                    &partial.bindings,
                    piece,
                    bound,
                    premises.clone(),
                )?);
            }
            if is_exact {
                break;
            }
        }
        Ok(())
    }

    fn conclusion(
        &self,
        bindings: &Bindings,
        mut constraint: Polyhedron,
        bound: Bound,
        premises: SmallVec<[usize; 2]>,
    ) -> Result<Conclusion, Stop> {
        let mut args: Vec<Term> = self
            .rule
            .head
            .args
            .iter()
            .map(|arg| bindings.resolve(arg))
            .collect::<Result<_, _>>()?;
        let is_number = |arg: &Term| {
            matches!(arg, Term::Number(_))
                || arg.as_var().is_some_and(|var| bindings.is_numeric(var))
        };
        let mut shape = None;
        if !args.iter().all(is_number) {
            let atom = Term::apply(self.rules.predicates[self.rule.head.predicate].symbol, args);
            let (own, fillers) = Shape::of(&atom, &|var| bindings.is_numeric(var));
            args = fillers[..own.holes() as usize].to_vec();
            shape = Some(own);
        }
        let (mut spare, mut equations) = (bindings.width().., Vec::new());
        let holes = args
            .iter()
            .map(|arg| variable_for(arg, || spare.next().unwrap_or_default(), &mut equations))
            .collect();
        constraint.extend(equations);
        Ok(Conclusion { shape, holes, constraint, bound, premises })
    }

    /// A ground instance of the rule on these facts, with the head's numbers at `point`.
    pub(super) fn instance(
        &self,
        premises: &[usize],
        point: &[Rat],
    ) -> Result<Option<Point>, Stop> {
        let mut bindings = self.bindings();
        let head = (0..).zip(&self.rule.head.args).filter_map(|(hole, arg)| {
            Some(Constraint::assign(arg.as_var()?, &coordinate(point, hole)))
        });
        let mut constraint = self.rule.constraint.with(head);
        for (at, fact) in self.positives().zip(premises) {
            let Some(added) =
                matching(&mut bindings, &self.rule.body[at].atom.args, &self.facts.all[*fact])?
            else {
                return Ok(None);
            };
            constraint.extend(added);
        }
        for piece in self.restrict(&mut bindings, &constraint, Bound::Under)?.0 {
            if let Some(values) = piece.sample(self.rules.domain(), self.budget)?.found() {
                return Ok(Some(values));
            }
        }
        Ok(None)
    }
}
