//! Proofs of safety by polyhedral analysis, forwards and backwards, on finer and finer cases.

use super::inline::Direction::{self, Backward, Forward};
use crate::arith::linear::{Constraint, Domain, Sample};
use crate::base::budget::{Budget, Stop};
use crate::horn::convex::{System, THOROUGH_SPLIT};
use crate::horn::invariants::equalities_and_bounds;
use crate::horn::invariants::{Control, control};
use crate::horn::invariants::{Cover, Space, convex_cover, premises, union};
use crate::horn::invariants::{Partition, cuts, tests, thresholds, with_signs};
use crate::horn::invariants::{Precision, cover};
use crate::horn::{Answer, Horn};
use std::collections::VecDeque;

/// The work of a first attempt. One that runs out is queued again with more, up to a limit.
const FIRST_EFFORT: u64 = 1_500_000;
const EFFORT_GROWTH: u64 = 6;
const EFFORT_LIMIT: u64 = 400_000_000;

/// The inequations whose sides are kept apart.
#[derive(Clone, Copy)]
enum Cuts {
    None,
    /// The tests in the rules, which divide a loop into phases.
    Tests,
    /// Those, and the tests in the queries.
    Queries,
    /// The tests in the rules, and the signs of the arguments.
    Signs,
}

/// How one series of passes goes. Each pass also keeps apart the patches of the one before.
#[derive(Clone, Copy)]
struct Attempt {
    start: Direction,
    passes: usize,
    congruences: bool,
    by_control: bool,
    cuts: Cuts,
    by_rule: bool,
    unrolled: u32,
    delay: u32,
}

const PLAIN: Attempt = Attempt {
    start: Forward,
    passes: 6,
    congruences: true,
    by_control: true,
    cuts: Cuts::None,
    by_rule: false,
    unrolled: 0,
    delay: 1,
};

/// The first go without congruences, for a proof that is quicker to find, to check and to read.
const ATTEMPTS: [Attempt; 13] = [
    Attempt { congruences: false, passes: 2, ..PLAIN },
    Attempt { congruences: false, passes: 1, cuts: Cuts::Tests, ..PLAIN },
    PLAIN,
    Attempt { cuts: Cuts::Tests, ..PLAIN },
    Attempt { start: Backward, ..PLAIN },
    Attempt { by_rule: true, delay: 2, ..PLAIN },
    Attempt { by_control: false, delay: 3, ..PLAIN },
    Attempt { cuts: Cuts::Queries, delay: 2, ..PLAIN },
    Attempt { cuts: Cuts::Signs, passes: 3, ..PLAIN },
    Attempt { cuts: Cuts::Signs, passes: 1, unrolled: 40, ..PLAIN },
    Attempt { start: Backward, by_rule: true, delay: 2, ..PLAIN },
    Attempt { start: Backward, cuts: Cuts::Queries, ..PLAIN },
    Attempt { cuts: Cuts::Tests, by_rule: true, delay: 6, ..PLAIN },
];

/// Proves `horn` safe, or gives up. It never finds a derivation of `false`.
pub(crate) fn analyze(horn: &Horn, budget: &Budget) -> Result<Answer, Stop> {
    let system = System::new(horn, THOROUGH_SPLIT, budget)?;
    let coarse = convex_cover(equalities_and_bounds(&system, budget)?);
    if !meets_query(&system, &coarse, Space::new(system.domain, false), budget)? {
        return Ok(Answer::Safe(coarse.iter().map(|patches| union(patches)).collect()));
    }
    let mut system = system.sliced(budget)?;
    let unfolded = system.unfold(budget)?;
    let analysis = Analysis::new(system, budget)?;
    let mut queue: VecDeque<_> = ATTEMPTS.map(|attempt| (attempt, FIRST_EFFORT)).into();
    while let Some((attempt, effort)) = queue.pop_front() {
        match budget.attempt(effort, |budget| analysis.iterate(attempt, budget))? {
            Some(Some(passes)) => {
                let proof = unfolded.interpretation(horn, &analysis.forward, passes, budget)?;
                if let Some(interpretation) = proof {
                    return Ok(Answer::Safe(interpretation));
                }
            }
            None if effort < EFFORT_LIMIT => queue.push_back((attempt, effort * EFFORT_GROWTH)),
            _ => {}
        }
    }
    Err(Stop::GaveUp("no union of polyhedra that it found excludes the bad states"))
}

/// What all attempts share.
struct Analysis {
    forward: System,
    backward: System,
    affine: Cover,
    thresholds: Vec<Vec<Constraint>>,
    control: Vec<Vec<Control>>,
}

impl Analysis {
    fn new(system: System, budget: &Budget) -> Result<Analysis, Stop> {
        Ok(Analysis {
            backward: system.reversed(budget)?,
            affine: convex_cover(equalities_and_bounds(&system, budget)?),
            thresholds: thresholds(&system, budget)?,
            control: control(&system, budget)?,
            forward: system,
        })
    }

    fn cuts(&self, kind: Cuts, budget: &Budget) -> Result<Vec<Vec<Constraint>>, Stop> {
        let system = &self.forward;
        let tests = match kind {
            Cuts::None => Vec::new(),
            Cuts::Tests => tests(system, false, budget)?,
            Cuts::Queries => tests(system, true, budget)?,
            Cuts::Signs => with_signs(tests(system, false, budget)?, system),
        };
        Ok(cuts(tests, &self.control))
    }

    /// Passes in alternate directions, each within the one before, up to one that meets no query.
    fn iterate(
        &self,
        attempt: Attempt,
        budget: &Budget,
    ) -> Result<Option<Vec<(Direction, Cover)>>, Stop> {
        let Attempt { start: mut direction, by_rule, unrolled, delay, .. } = attempt;
        let control = if attempt.by_control { &self.control[..] } else { &[] };
        let precision = Precision {
            space: Space::new(self.forward.domain, attempt.congruences),
            partition: Partition {
                control,
                cuts: &self.cuts(attempt.cuts, budget)?,
                by_rule,
                unrolled,
            },
            thresholds: &self.thresholds,
            delay,
        };
        let mut passes = vec![(Forward, self.affine.clone())];
        for count in 0..attempt.passes {
            let (system, next) = match direction {
                Forward => (&self.forward, Backward),
                Backward => (&self.backward, Forward),
            };
            let within = &passes[count].1;
            let new = cover(system, within, &precision, budget)?;
            let is_proof = !meets_query(system, &new, precision.space, budget)?;
            if !is_proof && count > 0 && includes(&new, within, budget)? {
                break;
            }
            passes.push((direction, new));
            if is_proof {
                return Ok(Some(passes));
            }
            direction = next;
        }
        Ok(None)
    }
}

/// Whether each patch of `inner` lies in one of `outer`.
fn includes(outer: &Cover, inner: &Cover, budget: &Budget) -> Result<bool, Stop> {
    for (outer, inner) in outer.iter().zip(inner) {
        for patch in inner {
            budget.poll()?;
            if !outer.iter().any(|part| part.contains(patch)) {
                return Ok(false);
            }
        }
    }
    Ok(true)
}

fn meets_query(
    system: &System,
    cover: &Cover,
    space: Space,
    budget: &Budget,
) -> Result<bool, Stop> {
    for rule in system.rules.iter().filter(|rule| rule.head.is_none()) {
        for premises in premises(rule, cover) {
            budget.poll()?;
            let Some(patch) = space.enter(rule, &premises) else { continue };
            if space.domain == Domain::Rational
                || patch.set.sample(space.domain, budget)? != Sample::Empty
            {
                return Ok(true);
            }
        }
    }
    Ok(false)
}
