//! When probes run, how they share their work, and in which order they search.

use crate::base::budget::work_done;
use crate::temporal::compiled::Edge;
use crate::temporal::kripke::Id;

/// The work in which the thorough evaluation decides a small model by itself.
const HEAD_START: u64 = 30_000;
const FIRST_PROBE: u64 = 3_000;
/// A probe gets one part in this many of the work of all probes before it.
const GROWTH: u64 = 8;
/// Past this work of all probes, the thorough evaluation gets twice as much as they.
const EVEN_SHARES: u64 = 2_000_000;

/// The order of a search.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Style {
    Broad,
    /// Depth first, in the order of the clauses.
    Plain,
    /// Depth first. Rules have random priorities, which last for the whole probe: so a rule fires
    /// for as long as it can, and large counters run full or empty. `noise` blurs them.
    Deep {
        is_guided: bool,
        noise: u32,
    },
}

pub(super) struct Probes {
    round: u64,
    spent: u64,
    /// The count of work at which the next one begins, or at which the running one began.
    start: u64,
    draws: u64,
}

/// SplitMix64: random enough, and the same on every run.
fn mixed(seed: u64) -> u64 {
    let seed = seed.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let seed = (seed ^ seed >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let seed = (seed ^ seed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    seed ^ seed >> 31
}

impl Probes {
    pub(super) fn new() -> Probes {
        Probes { round: 0, spent: 0, start: work_done() + HEAD_START, draws: 0 }
    }

    #[inline]
    pub(super) fn is_due(&self) -> bool {
        work_done() >= self.start
    }

    fn size(&self) -> u64 {
        FIRST_PROBE.max(self.spent / GROWTH)
    }

    /// The count of work at which it must end.
    pub(super) fn begin(&mut self) -> u64 {
        (self.round, self.start) = (self.round + 1, work_done());
        self.start + self.size()
    }

    pub(super) fn finish(&mut self) {
        let work = (work_done() - self.start).max(self.size() / 4);
        self.spent += work;
        self.start = work_done() + if self.spent < EVEN_SHARES { work } else { 2 * work };
    }

    /// The same throughout one probe.
    fn choice(&self, subject: u64) -> u64 {
        mixed(mixed(self.round) ^ subject)
    }

    pub(super) fn style(&self, id: Id) -> Style {
        let choice = self.choice(!(id as u64));
        match choice % 8 {
            0 => Style::Broad,
            kind => Style::Deep {
                is_guided: kind > 4,
                noise: [0, 0, 16, 17, 24][choice as usize / 8 % 5],
            },
        }
    }

    fn draw(&mut self) -> u64 {
        self.draws += 1;
        mixed(self.draws)
    }

    /// Less goes first.
    pub(super) fn priority(&mut self, id: Id, edge: Edge, noise: u32) -> u64 {
        (self.choice((id as u64) << 32 | u64::from(edge.key())) >> 48) + self.draw() % (1 << noise)
    }

    pub(super) fn shuffle(&mut self, edges: &mut [Edge]) {
        for last in 1..edges.len() {
            edges.swap(last, self.draw() as usize % (last + 1));
        }
    }

    pub(super) fn allowance(&self, end: u64) -> Allowance {
        let least = end.saturating_sub(work_done()) >> (5 + self.choice(0) % 10);
        Allowance { end, least: least.max(40), failures: 0 }
    }
}

/// The work for the subformulas that a search asks about. Each time that it is not enough, the
/// next gets less: there may be another state in which the question is easy.
pub(super) struct Allowance {
    end: u64,
    least: u64,
    failures: u64,
}

impl Allowance {
    /// The count of work at which the next evaluation must end.
    #[inline]
    pub(super) fn next(&self) -> u64 {
        if self.end == u64::MAX {
            return self.end;
        }
        let share = self.end.saturating_sub(work_done()) / (2 + self.failures * self.failures);
        self.end.min(work_done() + share.max(self.least))
    }

    #[inline]
    pub(super) fn record(&mut self, truth: Option<bool>) -> Option<bool> {
        self.failures += u64::from(truth.is_none());
        truth
    }
}
