//! Ordinary Prolog programs get Prolog's answers, and harmless changes leave verdicts alone.
//!
//! The random tests are seeded and quick. With `KRIPQ_FUZZ_SECONDS=600`, each goes on with new
//! seeds for that long; `KRIPQ_FUZZ_SEED` sets the first.

mod cases;
mod generate;
mod random;
mod samples;
mod swi;

use kripq::{Error, Session, Verdict};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestCaseResult, TestRunner};
use std::time::{Duration, Instant};

/// A session that gives up after so many milliseconds.
fn load(text: &str, patience: u64) -> Result<Session, Error> {
    let mut session = Session::from_text(text)?;
    session.settings.timeout = Some(Duration::from_millis(patience));
    session.settings.jobs = Some(std::num::NonZeroUsize::MIN);
    Ok(session)
}

/// `None` if it is not known.
fn holds(session: &Session, goal: &str) -> Result<Option<bool>, Error> {
    Ok(match session.check(goal)?.verdict() {
        Verdict::Holds => Some(true),
        Verdict::Fails => Some(false),
        _ => None,
    })
}

/// The text of the specialized program.
fn residual(session: &Session, goal: &str) -> Result<String, Error> {
    session.derive(goal)?.residual()
}

/// Tests so many cases, or goes on for as long as the environment says. A failure is shrunk.
fn explore<S: Strategy>(cases: u32, strategy: S, test: impl Fn(S::Value) -> TestCaseResult) {
    let setting = |name| std::env::var(name).map_or(0, |text| text.parse().expect(name));
    let end = Instant::now() + Duration::from_secs(setting("KRIPQ_FUZZ_SECONDS"));
    for seed in setting("KRIPQ_FUZZ_SEED").. {
        let config = Config {
            cases,
            rng_seed: RngSeed::Fixed(seed),
            failure_persistence: None,
            max_shrink_iters: 600,
            max_shrink_time: 10_000,
            ..Config::default()
        };
        if let Err(failure) = TestRunner::new(config).run(&strategy, &test) {
            panic!("with seed {seed}: {failure}");
        } else if Instant::now() >= end {
            return;
        }
    }
}

/// How many cases could be compared. A test that compares few proves little.
#[derive(Default)]
struct Tally(std::cell::Cell<(u32, u32)>);

impl Tally {
    fn count(&self, is_compared: bool) {
        self.0.update(|(compared, all)| (compared + u32::from(is_compared), all + 1));
    }

    fn assert_most(&self, what: &str) {
        let (compared, all) = self.0.get();
        eprintln!("{what}: {compared} of {all} cases were compared");
        assert!(2 * compared > all);
    }
}
