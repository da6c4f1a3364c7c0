//! The one limit that every long loop polls: deadline, interruption, work and memory.
//!
//! *Work* is a count of elementary operations that the arithmetic keeps for each thread. Unlike
//! time it is the same on every run, so a choice that depends on it is reproducible. One unit is
//! some tens of nanoseconds.

use super::activity::Activity;
use super::memory::{Account, DEFAULT_LIMIT};
use std::cell::Cell;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// The work between two looks at the clock.
const CLOCK_INTERVAL: u64 = 4_000;
const MEMORY_INTERVAL: Duration = Duration::from_millis(20);

thread_local! {
    static WORK: Cell<u64> = const { Cell::new(0) };
}

/// Counts work on this thread. A loop that does its own arithmetic calls this.
#[inline]
pub(crate) fn charge(units: u64) {
    WORK.set(WORK.get().wrapping_add(units));
}

/// All the work done on this thread.
#[inline]
pub(crate) fn work_done() -> u64 {
    WORK.get()
}

/// Why a computation ended without its result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Stop {
    /// The deadline passed.
    #[error("the time ran out")]
    Timeout,
    /// The user interrupted.
    #[error("it was interrupted")]
    Interrupted,
    /// Another way of proving answered first.
    #[error("another way answered first")]
    Cancelled,
    /// The work allowed for one attempt was spent.
    #[error("its share of work was spent")]
    Work,
    /// The memory limit was reached.
    #[error("the memory limit was reached")]
    Memory,
    /// The method can do no more on this input, for the reason given.
    #[error("{0}")]
    GaveUp(&'static str),
}

/// A flag that stops computations from another thread or from a signal handler.
#[derive(Clone, Debug, Default)]
pub struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    /// Asks the computations that watch this flag to stop.
    pub fn raise(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Lowers the flag, before the next computation.
    pub fn clear(&self) {
        self.0.store(false, Ordering::Relaxed);
    }

    pub(crate) fn is_raised(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// The part of a budget that threads share.
#[derive(Clone, Debug, Default)]
pub(crate) struct Limits {
    pub(crate) deadline: Option<Instant>,
    pub(crate) interrupt: Interrupt,
    /// In bytes; [`Limits::memory`] has the default.
    pub(crate) memory: Option<usize>,
    pub(crate) account: Arc<Account>,
    pub(crate) activity: Activity,
}

impl Limits {
    pub(crate) fn new(timeout: Option<Duration>, interrupt: Interrupt) -> Limits {
        let deadline = timeout.and_then(|t| Instant::now().checked_add(t));
        Limits { deadline, interrupt, ..Limits::default() }
    }

    /// The bytes that all threads of the computation may take together.
    pub(crate) fn memory(&self) -> usize {
        self.memory.unwrap_or(DEFAULT_LIMIT)
    }

    /// Looks at the interrupt and the clock.
    pub(crate) fn check(&self) -> Result<(), Stop> {
        if self.interrupt.is_raised() {
            return Err(Stop::Interrupted);
        }
        let is_late = self.deadline.is_some_and(|deadline| Instant::now() >= deadline);
        if is_late { Err(Stop::Timeout) } else { Ok(()) }
    }
}

/// Runs at every look at the clock. A race uses it to cancel the thread, or to pause it if the
/// argument allows that.
pub(crate) type Pause = Box<dyn Fn(bool) -> Result<(), Stop>>;

struct Watch {
    limits: Limits,
    pause: Option<Pause>,
    next_clock: Cell<u64>,
    /// The thread is not paused until it has done this much work.
    first_pause: Cell<u64>,
    next_memory: Cell<Instant>,
    faults: Cell<Option<u64>>,
}

/// What one thread may spend.
#[derive(Clone)]
pub(crate) struct Budget {
    watch: Rc<Watch>,
    work_limit: u64,
}

impl Budget {
    pub(crate) fn new(limits: Limits, pause: Option<Pause>) -> Budget {
        let watch = Watch {
            limits,
            pause,
            next_clock: Cell::new(0),
            first_pause: Cell::new(0),
            next_memory: Cell::new(Instant::now() + MEMORY_INTERVAL),
            faults: Cell::new(None),
        };
        Budget { watch: Rc::new(watch), work_limit: u64::MAX }
    }

    /// Limited by memory alone.
    pub(crate) fn unlimited() -> Budget {
        Budget::new(Limits::default(), None)
    }

    /// This budget, ending with [`Stop::Work`] after at most `work` more units.
    pub(crate) fn share(&self, work: u64) -> Budget {
        let work_limit = self.work_limit.min(work_done().saturating_add(work));
        Budget { watch: self.watch.clone(), work_limit }
    }

    /// This budget with at least `work` more units, which no other thread's turn interrupts.
    pub(crate) fn with_priority(&self, work: u64) -> Budget {
        let end = work_done().saturating_add(work);
        self.watch.first_pause.set(end);
        Budget { watch: self.watch.clone(), work_limit: self.work_limit.max(end) }
    }

    /// Runs `attempt` on a share of `work`: `None` if that share, and not this budget, ran out.
    pub(crate) fn attempt<T>(
        &self,
        work: u64,
        attempt: impl FnOnce(&Budget) -> Result<T, Stop>,
    ) -> Result<Option<T>, Stop> {
        match attempt(&self.share(work)) {
            Err(Stop::Work) => self.poll().map(|()| None),
            result => result.map(Some),
        }
    }

    /// The work that it still allows.
    pub(crate) fn left(&self) -> u64 {
        self.work_limit.saturating_sub(work_done())
    }

    pub(crate) fn limits(&self) -> &Limits {
        &self.watch.limits
    }

    /// Tells a user who waits how many `things` there are so far. It takes a lock.
    pub(crate) fn show_count(&self, things: &'static str, count: usize) {
        self.limits().activity.count(things, count as u64);
    }

    /// Cheap enough for an inner loop.
    #[inline]
    pub(crate) fn poll(&self) -> Result<(), Stop> {
        charge(4);
        let work = work_done();
        if work >= self.work_limit {
            return Err(Stop::Work);
        }
        if work >= self.watch.next_clock.get() { self.watch.look() } else { Ok(()) }
    }
}

impl Watch {
    /// A failed look leaves `next_clock` behind, so that every later poll fails too.
    #[cold]
    fn look(&self) -> Result<(), Stop> {
        if let Some(pause) = &self.pause {
            pause(work_done() >= self.first_pause.get())?;
        }
        self.limits.check()?;
        let now = Instant::now();
        if now >= self.next_memory.get() {
            self.check_memory()?;
            self.next_memory.set(now + MEMORY_INTERVAL);
        }
        self.next_clock.set(work_done() + CLOCK_INTERVAL);
        Ok(())
    }

    fn check_memory(&self) -> Result<(), Stop> {
        let is_over = self.limits.account.taken(&self.faults) > self.limits.memory();
        if is_over { Err(Stop::Memory) } else { Ok(()) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn spin(budget: &Budget) -> Result<(), Stop> {
        loop {
            budget.poll()?;
        }
    }

    #[test]
    fn each_limit_gives_its_reason() {
        let expired = Limits::new(Some(Duration::ZERO), Interrupt::default());
        assert_eq!(spin(&Budget::new(expired, None)), Err(Stop::Timeout));
        let limits = Limits::default();
        limits.interrupt.raise();
        assert_eq!(spin(&Budget::new(limits, None)), Err(Stop::Interrupted));
        assert_eq!(spin(&Budget::unlimited().share(100)), Err(Stop::Work));
    }

    #[test]
    fn an_attempt_does_not_hide_the_end_of_the_outer_budget() {
        assert_eq!(Budget::unlimited().attempt(100, spin), Ok(None));
        assert_eq!(Budget::unlimited().share(50).attempt(100, spin), Err(Stop::Work));
    }
}
