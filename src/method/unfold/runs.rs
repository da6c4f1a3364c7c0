//! The cache of calls that have been run for their answers.

use crate::base::budget::{Budget, Stop, work_done};
use crate::language::program::{Functor, Halt, Program};
use crate::language::query::{Solution, solve_while};
use crate::method::generalize::Pattern;
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::{Arc, Mutex, PoisonError};

/// The work for one run: of a long determinate computation, of another call, and of a predicate
/// that has taken more than this before, for nothing.
const WORK: [u64; 3] = [20_000_000, 400_000, 20_000];
/// More answers than this that have inequations, or variables, are better left as a program.
const CONSTRAINED: usize = 4;
pub(super) const OPEN: usize = 16;
/// An enumeration whose answers have grown by this many nodes is taken for endless.
const GROWTH: u32 = 64;

/// The outcome of each run so far. `None` where there were too many answers, or no end.
#[derive(Clone, Debug, Default)]
pub(crate) struct Answers(Arc<Mutex<Runs>>);

#[derive(Debug, Default)]
struct Runs {
    by_call: FxHashMap<(Pattern, usize), Option<Arc<[Solution]>>>,
    endless: FxHashSet<Functor>,
}

impl Answers {
    /// The distinct answers, if there are at most `limit`.
    pub(super) fn of(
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
        let start = work_done();
        let work = WORK[if is_endless { 2 } else { usize::from(!is_long) }];
        let answers = match run(program, call, limit, &budget.share(work)) {
            Ok(answers) => answers.map(Arc::from),
            Err(Halt::Stop(stop)) if !matches!(stop, Stop::Work | Stop::GaveUp(_)) => {
                return Err(stop);
            }
            Err(_) => {
                budget.poll()?;
                runs.endless.extend(functor.filter(|_| work_done() - start > WORK[2]));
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
        let is_same = |old: &Solution| {
            old.atom == answer.atom
                && old.constraint == answer.constraint
                && old.numeric == answer.numeric
        };
        if found.iter().any(is_same) {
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
