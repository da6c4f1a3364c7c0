//! The choices and the limits under which a session works.

use crate::base::activity::Activity;
use crate::base::budget::{Budget, Interrupt, Limits};
use crate::base::memory::DEFAULT_LIMIT;
use crate::check::Way;
use crate::method::derivation::Progress;
use crate::method::generalize::Strategy;
use std::num::NonZeroUsize;
use std::time::Duration;

/// The time that one goal, one phase or one answer may take unless the settings say otherwise.
const DEFAULT_TIMEOUT: Duration = Duration::from_secs(30);

/// How a [`Session`](super::Session) works. Clones share `interrupt` and `progress`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// With a strategy, a check runs the paper's two phases and nothing else. With `None`, the
    /// default, it picks its own way, and a derivation uses [`Strategy::default`].
    pub strategy: Option<Strategy>,
    /// With a way, a check runs that way alone. A strategy then counts for the way `paper` only.
    pub way: Option<&'static Way>,
    /// The bytes that each call may take: 700 MiB by default. On Linux, what other threads of the
    /// program take meanwhile does not count.
    pub memory: usize,
    /// The time for each call that computes: 30 seconds by default, and no limit if `None`.
    pub timeout: Option<Duration>,
    /// The threads that a check may keep busy: one for each core if `None`, the default.
    /// With one, every result but the times is the same on every run.
    pub jobs: Option<NonZeroUsize>,
    /// Another thread raises this to stop the work. Nothing runs until it is cleared again.
    pub interrupt: Interrupt,
    /// Another thread reads here how far the work has come.
    pub progress: Progress,
    pub(crate) activity: Activity,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings {
            strategy: None,
            way: None,
            memory: DEFAULT_LIMIT,
            activity: Activity::default(),
            timeout: Some(DEFAULT_TIMEOUT),
            jobs: None,
            interrupt: Interrupt::default(),
            progress: Progress::default(),
        }
    }
}

impl Settings {
    /// The clock starts now.
    pub(crate) fn limits(&self) -> Limits {
        let limits = Limits::new(self.timeout, self.interrupt.clone());
        Limits { memory: Some(self.memory), activity: self.activity.clone(), ..limits }
    }

    pub(crate) fn budget(&self) -> Budget {
        Budget::new(self.limits(), None)
    }
}
