//! What a long check shows of itself to another thread.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

#[derive(Clone, Debug, Default)]
pub(crate) struct Activity(Arc<Mutex<Tally>>);

#[derive(Clone, Debug, Default)]
pub(crate) struct Tally {
    /// The ways that may still answer.
    pub(crate) ways: Vec<&'static str>,
    /// The most that any engine has counted of each thing, such as `states`.
    pub(crate) counts: Vec<(&'static str, u64)>,
}

impl Activity {
    pub(crate) fn tally(&self) -> MutexGuard<'_, Tally> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn count(&self, things: &'static str, count: u64) {
        let counts = &mut self.tally().counts;
        match counts.iter_mut().find(|entry| entry.0 == things) {
            Some(entry) => entry.1 = entry.1.max(count),
            None => counts.push((things, count)),
        }
    }
}
