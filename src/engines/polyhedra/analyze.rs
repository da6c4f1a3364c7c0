//! Proofs of safety by polyhedral analysis, forwards and backwards, on finer and finer cases.

use crate::arith::linear::{Constraint, Domain};
use crate::base::budget::{Budget, Stop};
use crate::base::turns::{Pace, take_turns};
use crate::horn::Interpretation;
use crate::horn::convex::System;
use crate::horn::invariants::equalities_and_bounds;
use crate::horn::invariants::{Control, control};
use crate::horn::invariants::{Cover, Space, convex_cover, premises, union};
use crate::horn::invariants::{Partition, cuts, tests, thresholds, with_signs};
use crate::horn::invariants::{Precision, cover};
use crate::horn::{Answer, Horn};
use crate::logic::{Formula, Sample};
use Direction::{Backward, Forward};

const NO_PROOF: Stop = Stop::GaveUp("no union of polyhedra that it found excludes the bad states");

/// An attempt begins anew in each turn. Nearly all proofs come within the first.
const PACE: Pace = Pace { first: 1_500_000, percent: 300, longest: u64::MAX, limit: 400_000_000 };

/// Which way a cover was computed.
#[derive(Clone, Copy, PartialEq)]
enum Direction {
    /// It holds what the facts lead to.
    Forward,
    /// It holds what leads to `false`.
    Backward,
}

/// The inequations whose sides are kept apart.
#[derive(Clone, Copy)]
enum Cuts {
    None,
    /// The tests in the rules, which divide a loop into phases.
    Tests,
    /// The tests in the rules, and the signs of the arguments.
    Signs,
}

/// How one series of passes goes. Each pass also keeps apart the patches of the one before.
#[derive(Clone, Copy)]
struct Attempt {
    start: Direction,
    passes: usize,
    congruences: bool,
    cuts: Cuts,
    by_rule: bool,
    unrolled: u32,
    delay: u32,
}

/// Most proofs need no congruences, and without them are quicker to find, to check and to read.
const CONVEX: Attempt = Attempt { congruences: false, passes: 2, ..ALTERNATING };
/// The same for a loop that goes through phases.
const PHASES: Attempt = Attempt { congruences: false, passes: 1, cuts: Cuts::Tests, ..ALTERNATING };
/// For strides and remainders, and for a proof that needs the directions to sharpen each other.
const ALTERNATING: Attempt = Attempt {
    start: Forward,
    passes: 6,
    congruences: true,
    cuts: Cuts::None,
    by_rule: false,
    unrolled: 0,
    delay: 1,
};
/// For phases that end at a value which only its remainder pins down.
const STRIDING_PHASES: Attempt = Attempt { cuts: Cuts::Tests, ..ALTERNATING };
/// For a wide model, whose bad states are far simpler than its reachable ones.
const BACKWARD: Attempt = Attempt { start: Backward, ..ALTERNATING };
/// For a function defined by cases, such as McCarthy's 91, where no test of a loop tells them apart.
const BY_CLAUSE: Attempt = Attempt { by_rule: true, delay: 2, ..ALTERNATING };
/// Where values grow by more and more, only following the first steps tells when a phase ends.
const PREFIX: Attempt = Attempt { cuts: Cuts::Signs, passes: 1, unrolled: 48, ..ALTERNATING };

const ATTEMPTS: [Attempt; 7] =
    [CONVEX, PHASES, BACKWARD, ALTERNATING, STRIDING_PHASES, BY_CLAUSE, PREFIX];

/// Proves `horn` safe, or gives up. It never finds a derivation of `false`.
pub(super) fn analyze(horn: &Horn, budget: &Budget) -> Result<Answer, Stop> {
    let system = System::new(horn, budget)?;
    let coarse = convex_cover(equalities_and_bounds(&system, budget)?);
    if !meets_query(&system, &coarse, Space::new(system.domain, false), budget)? {
        return Ok(Answer::Safe(coarse.iter().map(union).collect()));
    }
    let analysis = Analysis::new(system, coarse, budget)?;
    let passes =
        take_turns(ATTEMPTS, PACE, budget, |attempt, budget| analysis.iterate(*attempt, budget))?;
    Ok(Answer::Safe(interpretation(&passes.ok_or(NO_PROOF)?)))
}

/// What `passes` stand for, each computed within the one before: `F1 and (not B2 or (F3 and ...))`.
/// It satisfies the queries if the last pass met none.
fn interpretation(passes: &[(Direction, Cover)]) -> Interpretation {
    let Some((innermost, cover)) = passes.last() else { return Vec::new() };
    let meaning = |predicate: usize| {
        passes.iter().rfold(Formula::constant(*innermost == Forward), |rest, (direction, cover)| {
            match direction {
                Forward => Formula::and([union(&cover[predicate]), rest]),
                Backward => Formula::or([union(&cover[predicate]).negated(), rest]),
            }
        })
    };
    (0..cover.len()).map(meaning).collect()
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
    fn new(system: System, affine: Cover, budget: &Budget) -> Result<Analysis, Stop> {
        Ok(Analysis {
            backward: system.reversed(budget)?,
            affine,
            thresholds: thresholds(&system, budget)?,
            control: control(&system, budget)?,
            forward: system,
        })
    }

    fn cuts(&self, kind: Cuts, budget: &Budget) -> Result<Vec<Vec<Constraint>>, Stop> {
        let system = &self.forward;
        let tests = match kind {
            Cuts::None => Vec::new(),
            Cuts::Tests => tests(system, budget)?,
            Cuts::Signs => with_signs(tests(system, budget)?, system),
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
        let precision = Precision {
            space: Space::new(self.forward.domain, attempt.congruences),
            partition: Partition {
                control: &self.control,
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
