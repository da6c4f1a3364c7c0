//! Proofs of safety by polyhedral analysis, forwards and backwards, on finer and finer cases.

use super::affine::{SPLIT_EFFORT, equalities_and_bounds};
use super::cells::{Precision, cover};
use super::control::{Control, control};
use super::inline::Direction::{self, Backward, Forward};
use super::partition::{Partition, cuts, tests, thresholds};
use super::region::{Cover, Space, convex_cover, premises, union};
use super::system::{System, THOROUGH_SPLIT};
use crate::budget::{Budget, Stop};
use crate::horn::{Answer, Formula, Horn, Interpretation};
use crate::linear::{Constraint, Domain, Sample};
use std::collections::VecDeque;

/// The most passes in one attempt.
const PASS_LIMIT: usize = 6;

/// The work of a first attempt. One that runs out is queued again with more, up to a limit.
const FIRST_EFFORT: u64 = 1_500_000;
const EFFORT_GROWTH: u64 = 6;
const EFFORT_LIMIT: u64 = 400_000_000;

/// What is kept apart, besides the regions of the pass before.
#[derive(Clone, Copy, PartialEq)]
enum Split {
    Nothing,
    Control,
    /// Control, and the sides of the tests in the rules: the phases of a loop.
    Tests,
    /// Those, and the sides of the tests in the queries.
    Queries,
    /// Control, and the rule that was applied last.
    Rules,
    /// Control, tests and rules.
    All,
}

/// The attempts in order: where each starts, what it splits, and its delay before widening.
const ATTEMPTS: [(Direction, Split, u32); 9] = [
    (Forward, Split::Control, 1),
    (Forward, Split::Tests, 1),
    (Backward, Split::Control, 1),
    (Forward, Split::Rules, 2),
    (Forward, Split::Nothing, 3),
    (Forward, Split::Queries, 2),
    (Backward, Split::Rules, 2),
    (Backward, Split::Queries, 1),
    (Forward, Split::All, 6),
];

/// Proves `horn` safe, or gives up. It never finds a derivation of `false`.
pub(crate) fn analyze(horn: &Horn, budget: &Budget) -> Result<Answer, Stop> {
    let system = System::new(horn, THOROUGH_SPLIT, budget)?;
    let coarse = convex_cover(equalities_and_bounds(&system, budget)?);
    if !meets_query(&system, &coarse, Space::new(system.domain, false), budget)? {
        return Ok(Answer::Safe(coarse.iter().map(|regions| union(regions)).collect()));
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

/// An interpretation that satisfies every clause with a head, found with little work: the affine
/// invariants and, if it comes cheaply, a polyhedron with congruences for each predicate.
pub(crate) fn inductive(horn: &Horn, budget: &Budget) -> Result<Interpretation, Stop> {
    let system = System::new(horn, SPLIT_EFFORT, budget)?;
    let coarse = convex_cover(equalities_and_bounds(&system, budget)?);
    let fine = budget.attempt(FIRST_EFFORT, |budget| {
        let precision = Precision {
            space: Space::new(system.domain, true),
            partition: Partition { control: &[], cuts: &[], by_rule: false },
            thresholds: &thresholds(&system, budget)?,
            delay: 1,
        };
        cover(&system, &coarse, &precision, budget)
    })?;
    let both = |p: usize| Formula::and(fine.iter().chain([&coarse]).map(|cover| union(&cover[p])));
    Ok((0..coarse.len()).map(both).collect())
}

/// What all attempts share.
struct Analysis {
    forward: System,
    backward: System,
    affine: Cover,
    thresholds: Vec<Vec<Constraint>>,
    control: Vec<Vec<Control>>,
    tests: Vec<Vec<Constraint>>,
    tests_and_queries: Vec<Vec<Constraint>>,
}

impl Analysis {
    fn new(system: System, budget: &Budget) -> Result<Analysis, Stop> {
        let control = control(&system, budget)?;
        Ok(Analysis {
            backward: system.reversed(budget)?,
            affine: convex_cover(equalities_and_bounds(&system, budget)?),
            thresholds: thresholds(&system, budget)?,
            tests: cuts(tests(&system, false, budget)?, &control),
            tests_and_queries: cuts(tests(&system, true, budget)?, &control),
            control,
            forward: system,
        })
    }

    fn precision(&self, split: Split, delay: u32) -> Precision<'_> {
        let partition = Partition {
            control: if split == Split::Nothing { &[] } else { &self.control },
            cuts: match split {
                Split::Tests | Split::All => &self.tests,
                Split::Queries => &self.tests_and_queries,
                Split::Nothing | Split::Control | Split::Rules => &[],
            },
            by_rule: matches!(split, Split::Rules | Split::All),
        };
        let space = Space::new(self.forward.domain, true);
        Precision { space, partition, thresholds: &self.thresholds, delay }
    }

    /// Passes in alternate directions, each within the one before, up to one that meets no query.
    fn iterate(
        &self,
        (mut direction, split, delay): (Direction, Split, u32),
        budget: &Budget,
    ) -> Result<Option<Vec<(Direction, Cover)>>, Stop> {
        let precision = self.precision(split, delay);
        let mut passes = vec![(Forward, self.affine.clone())];
        for count in 0..PASS_LIMIT {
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

/// Whether each region of `inner` lies in one of `outer`.
fn includes(outer: &Cover, inner: &Cover, budget: &Budget) -> Result<bool, Stop> {
    for (outer, inner) in outer.iter().zip(inner) {
        for region in inner {
            budget.poll()?;
            if !outer.iter().any(|part| part.contains(region)) {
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
            let Some(region) = space.enter(rule, &premises) else { continue };
            if space.domain == Domain::Rational
                || region.set.sample(space.domain, budget)? != Sample::Empty
            {
                return Ok(true);
            }
        }
    }
    Ok(false)
}
