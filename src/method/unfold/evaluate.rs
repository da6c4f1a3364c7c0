//! Whatever is known is computed: a literal with few answers is run, and they take its place.

use super::draft::Draft;
use super::goal::GoalKind;
use super::resolve::{Resolver, Unfolding, Via};
use crate::arith::linear::{Constraint, Domain, Polyhedron, Var};
use crate::base::budget::{Budget, Stop};
use crate::language::program::{Bindings, Functor, Halt, Program, Term};
use crate::language::query::{Solution, solve_while};
use crate::language::rules::{Mode, Waiting};
use crate::method::generalize::Pattern;
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::{Arc, Mutex, PoisonError};

/// The work for one run: of a long determinate computation, of another call, and of a predicate
/// that has used up its work before.
const WORK: [u64; 3] = [20_000_000, 400_000, 20_000];
/// More answers than this that have inequations, or variables, are better left as a program.
const CONSTRAINED: usize = 4;
const OPEN: usize = 16;
/// An enumeration whose answers have grown by this many nodes is taken for endless.
const GROWTH: u32 = 64;

/// The outcome of each run so far. `None` where there were too many answers, or no end.
#[derive(Default)]
pub(super) struct Answers(Mutex<Runs>);

#[derive(Default)]
struct Runs {
    by_call: FxHashMap<(Pattern, usize), Option<Arc<[Solution]>>>,
    endless: FxHashSet<Functor>,
}

impl Answers {
    /// The distinct answers, if there are at most `limit`.
    fn of(
        &self,
        program: &Program,
        call: &Pattern,
        limit: usize,
        is_long: bool,
        budget: &Budget,
    ) -> Result<Option<Arc<[Solution]>>, Stop> {
        let mut runs = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let (key, functor) = ((call.clone(), limit), call.term.functor());
        if let Some(known) = runs.by_call.get(&key) {
            return Ok(known.clone());
        }
        let is_endless = functor.is_some_and(|functor| runs.endless.contains(&functor));
        let work = WORK[if is_endless { 2 } else { usize::from(!is_long) }];
        let answers = match run(program, call, limit, &budget.share(work)) {
            Ok(answers) => answers.map(Arc::from),
            Err(Halt::Stop(stop)) if !matches!(stop, Stop::Work | Stop::GaveUp(_)) => {
                return Err(stop);
            }
            Err(halt) => {
                budget.poll()?;
                runs.endless.extend(functor.filter(|_| halt == Halt::Stop(Stop::Work)));
                None
            }
        };
        runs.by_call.insert(key, answers.clone());
        Ok(answers)
    }
}

fn run(
    program: &Program,
    call: &Pattern,
    limit: usize,
    budget: &Budget,
) -> Result<Option<Vec<Solution>>, Halt> {
    let (mut found, mut open, mut constrained) = (Vec::<Solution>::new(), 0, 0);
    let mut is_whole = true;
    solve_while(program, &call.term, &Vec::from_iter(call.sorts()), budget, &mut |answer| {
        if found.iter().any(|old| old.atom == answer.atom && old.constraint == answer.constraint) {
            return true;
        }
        open += usize::from(answer.atom.vars().any(|var| !answer.numeric[var as usize]));
        constrained += usize::from(!answer.constraint.inequations().is_empty());
        let has_grown =
            found.get(OPEN).is_some_and(|o| answer.atom.size() > o.atom.size() + GROWTH);
        found.push(answer);
        is_whole = found.len() <= limit && open <= OPEN && constrained <= CONSTRAINED && !has_grown;
        is_whole && call.arity > 0
    })?;
    Ok(is_whole.then_some(found))
}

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
