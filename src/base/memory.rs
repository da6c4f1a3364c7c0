//! How much memory one computation has taken, in a process that may be busy with other things.
//!
//! A library cannot count allocations without taking over its host's allocator. But a thread has a
//! page fault whenever it first touches new memory, and Linux counts those for each thread. So a
//! computation is charged with the process's growth in proportion to its threads' part of the
//! faults. On other systems it is charged with all of it.

use std::cell::Cell;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

pub(crate) const DEFAULT_LIMIT: usize = 700 << 20;

/// What the threads of one computation share.
#[derive(Debug, Default)]
pub(crate) struct Account {
    /// The resident size and the faults of the process, at the first look.
    start: OnceLock<(usize, Option<u64>)>,
    own_faults: AtomicU64,
}

/// The page faults that `/proc/NAME/stat` reports.
fn faults(name: &str) -> Option<u64> {
    let text = std::fs::read_to_string(format!("/proc/{name}/stat")).ok()?;
    // The name of the program, in brackets, may hold spaces.
    text.rsplit_once(')')?.1.split_whitespace().nth(7)?.parse().ok()
}

impl Account {
    /// The bytes taken since the first look. `seen` has this thread's faults at its last look.
    pub(super) fn taken(&self, seen: &Cell<Option<u64>>) -> usize {
        let Some(usage) = memory_stats::memory_stats() else { return 0 };
        let (all, own) = (faults("self"), faults("thread-self"));
        let (size, earlier) = *self.start.get_or_init(|| (usage.physical_mem, all));
        let new = own.zip(seen.replace(own)).map_or(0, |(now, then)| now.saturating_sub(then));
        let own = self.own_faults.fetch_add(new, Relaxed) + new;
        let growth = usage.physical_mem.saturating_sub(size);
        match all.zip(earlier).map(|(now, then)| now.saturating_sub(then)) {
            Some(all) if all > own => (growth as u128 * own as u128 / all as u128) as usize,
            _ => growth,
        }
    }
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;

    #[test]
    fn memory_that_another_thread_takes_is_not_counted() {
        const SIZE: usize = 200 << 20;
        let (account, seen) = (Account::default(), Cell::new(None));
        account.taken(&seen);
        let hosts = std::thread::spawn(|| vec![1u8; SIZE]).join().unwrap();
        assert!(account.taken(&seen) < SIZE / 8);
        let own = vec![1u8; SIZE];
        assert!(account.taken(&seen) > SIZE / 8);
        std::hint::black_box((hosts, own));
    }
}
