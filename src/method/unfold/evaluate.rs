//! Whatever is known is computed: a literal with few answers is run, and they take its place.

use super::draft::Draft;
use super::goal::GoalKind;
use super::resolve::{Resolver, Unfolding, Via};
use super::runs::OPEN;
use crate::arith::linear::{Constraint, Domain, Polyhedron, Var};
use crate::base::budget::{Budget, Stop};
use crate::language::program::{Bindings, Halt, Term};
use crate::language::query::Solution;
use crate::language::rules::{Mode, Waiting};
use crate::method::generalize::Pattern;

/// Unifies the atom with an answer, and gives the constraints that come with that.
fn matched(
    atom: &Term,
    answer: &Solution,
    bindings: &mut Bindings,
) -> Result<Option<Vec<Constraint>>, Stop> {
    let fresh = |is: &bool| if *is { bindings.fresh_numeric() } else { bindings.fresh() };
    let vars: Vec<Var> = answer.numeric.iter().map(fresh).collect();
    let own = |var: Var| vars[var as usize];
    let mut added: Vec<_> = answer.constraint.constraints().map(|c| c.renamed(own)).collect();
    let instance = answer.atom.substituted(&mut |var| Term::Var(own(var)));
    Ok(bindings.unify(atom, &instance, &mut added)?.then_some(added))
}

impl Resolver {
    /// The goal `at` replaced by its answers, if that gives at most `limit` clauses.
    pub(crate) fn computed(
        &self,
        draft: &Draft,
        at: usize,
        limit: usize,
        budget: &Budget,
    ) -> Result<Option<Unfolding>, Halt> {
        let goal = &draft.goals[at];
        let (atom, most) = match &goal.kind {
            GoalKind::Atom(Mode::Positive, atom) => (atom, limit),
            GoalKind::Atom(Mode::Negative, atom)
            | GoalKind::Waiting(Waiting::First([atom, ..])) => (atom, OPEN),
            _ => return Ok(None),
        };
        let call = Pattern::of(atom, &draft.numeric).0;
        let is_long = call.arity == 0 || self.is_worn(draft, goal);
        let Some(answers) = self.answers.of(&self.program, &call, most, is_long, budget)? else {
            return Ok(None);
        };
        let drafts = match &goal.kind {
            GoalKind::Atom(Mode::Positive, _) => Some(instances(draft, at, atom, &answers)?),
            GoalKind::Waiting(Waiting::First(parts)) => first(draft, at, parts, &answers)?,
            _ => complement(draft, at, atom, &answers, self.program.domain(), budget)?,
        };
        let Some(drafts) = drafts.filter(|drafts| drafts.len() <= limit) else { return Ok(None) };
        let mut resolvents = Vec::new();
        for mut draft in drafts {
            draft.steps += u32::from(goal.atom().is_some());
            resolvents.extend(self.simplified(draft, budget)?.map(|draft| (Via::Answers, draft)));
        }
        Ok(Some(Unfolding { is_computed: true, ..Unfolding::new(at, resolvents) }))
    }
}

pub(super) fn instances(
    draft: &Draft,
    at: usize,
    atom: &Term,
    all: &[Solution],
) -> Result<Vec<Draft>, Stop> {
    let mut drafts = Vec::new();
    for answer in all {
        let mut bindings = draft.bindings();
        if let Some(added) = matched(atom, answer, &mut bindings)? {
            drafts.push(draft.rewritten(at, &[], &bindings, added)?);
        }
    }
    Ok(drafts)
}

/// The first answer stands for all if it is the only one, or asks nothing of the inputs.
fn first(
    draft: &Draft,
    at: usize,
    [atom, own, uses]: &[Term; 3],
    answers: &[Solution],
) -> Result<Option<Vec<Draft>>, Stop> {
    let mut bindings = draft.bindings();
    let mark = bindings.mark();
    let Some(answer) = answers.first() else { return Ok(Some(Vec::new())) };
    let Some(mut added) = matched(atom, answer, &mut bindings)? else { return Ok(None) };
    let is_own = |var: Var| var as usize >= draft.numeric.len() || own.vars().any(|v| v == var);
    let mut asked = bindings.changed_since(mark).chain(added.iter().flat_map(Constraint::vars));
    if answers.len() > 1 && !asked.all(is_own) {
        return Ok(None);
    }
    drop(asked);
    let fits = bindings.unify(own, uses, &mut added)?;
    Ok(Some(
        fits.then(|| draft.rewritten(at, &[], &bindings, added)).transpose()?.into_iter().collect(),
    ))
}

/// The clause wherever its numbers avoid every answer. `None` if terms would have to.
fn complement(
    draft: &Draft,
    at: usize,
    atom: &Term,
    answers: &[Solution],
    domain: Domain,
    budget: &Budget,
) -> Result<Option<Vec<Draft>>, Stop> {
    let (mut regions, mut is_exact) = (Vec::new(), true);
    for answer in answers {
        let mut bindings = draft.bindings();
        let (mark, width) = (bindings.mark(), bindings.width());
        let Some(added) = matched(atom, answer, &mut bindings)? else { continue };
        let region = Polyhedron::from_iter(added).project(|var| var < width, domain, budget)?;
        match region.exact && bindings.changed_since(mark).next().is_none() {
            true => regions.push(region.polyhedron),
            false => is_exact = false,
        }
    }
    let pieces = draft.constraint.subtract(&regions, domain, budget)?;
    let rest = draft.rewritten(at, &[], &draft.bindings(), Vec::new())?;
    let piece = |constraint| Draft { constraint, is_unchecked: true, ..rest.clone() };
    Ok((is_exact || pieces.is_empty()).then(|| pieces.into_iter().map(piece).collect()))
}
