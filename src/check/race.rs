//! Ways that take turns on a few cores, until one answers.
//!
//! Each way has a thread, which pauses at its budget's next look at the clock once its turn's
//! work is done. Turns go by work, not by time, so with one job every run is the same.

use super::options::threads;
use super::problem::Problem;
use super::way::{Entry, Way};
use crate::base::budget::{Budget, Interrupt, Limits, Stop, work_done};
use crate::base::turns::Pace;
use crate::language::program::Halt;
use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::{Duration, Instant};

/// How often the limits are looked at while every running way is silent.
const WATCH_INTERVAL: Duration = Duration::from_millis(20);
/// How long the ways have to say where they stopped.
const GRACE: Duration = Duration::from_millis(120);
const STACK_SIZE: usize = 4 << 20;

const CRASHED: Stop = Stop::GaveUp("it met an internal error");

enum Message {
    Paused(usize),
    Ended(usize, Box<Entry>),
}

struct Runner {
    way: &'static Way,
    /// Among those that have had as much, the lowest goes first.
    rank: usize,
    share: u64,
    /// Here until its thread starts, and again once that has ended.
    entry: Option<Entry>,
    /// Gives its thread the work for a turn.
    turns: Option<Sender<u64>>,
    /// The work it has been given, for each share.
    given: u64,
    is_running: bool,
}

impl Runner {
    fn is_waiting(&self) -> bool {
        !self.is_running && self.entry.as_ref().is_none_or(Entry::is_open)
    }
}

struct Race<'a> {
    problem: &'a Arc<Problem>,
    pace: Pace,
    runners: Vec<Runner>,
    sender: Sender<Message>,
    messages: Receiver<Message>,
    is_over: Interrupt,
}

/// What each way did. If one ended the race, it is the last. `seat` gives each its rank and its share.
pub(super) fn race(
    problem: &Arc<Problem>,
    entries: Vec<Entry>,
    pace: Pace,
    seat: impl Fn(&Way) -> (usize, u64),
) -> Vec<Entry> {
    let runner = |entry: Entry| Runner {
        way: entry.way,
        rank: seat(entry.way).0,
        share: seat(entry.way).1,
        entry: Some(entry),
        turns: None,
        given: 0,
        is_running: false,
    };
    let (sender, messages) = channel();
    let runners = entries.into_iter().map(runner).collect();
    let mut race = Race { problem, pace, runners, sender, messages, is_over: Interrupt::default() };
    race.show_ways();
    let end = race.run();
    // A way that specializes hands its derivation back, which only an `unknown` has a use for.
    if end.is_err() && end != Err(Some(Stop::Work)) {
        race.recall();
    }
    race.is_over.raise();
    let stop = end.err().flatten().unwrap_or(Stop::Cancelled);
    if let Ok(winner) = end {
        race.runners[winner..].rotate_left(1);
    }
    let entry = |runner: Runner| match runner.entry {
        Some(entry) if !entry.is_open() => entry,
        entry => Entry { result: Err(stop.into()), ..entry.unwrap_or(Entry::new(runner.way)) },
    };
    race.runners.into_iter().map(entry).collect()
}

impl Race<'_> {
    /// The winner; or else the limit that was reached, unless every way gave up.
    fn run(&mut self) -> Result<usize, Option<Stop>> {
        let jobs = threads(self.problem.options.jobs);
        loop {
            self.problem.options.limits.check()?;
            let given: u64 = self.runners.iter().map(|runner| runner.given * runner.share).sum();
            let waiting = self.runners.iter().enumerate().filter(|(_, runner)| runner.is_waiting());
            let next = waiting
                .min_by_key(|(_, runner)| (runner.given, runner.rank))
                .map(|(index, _)| index);
            match (self.runners.iter().filter(|runner| runner.is_running).count(), next) {
                (running, Some(next)) if running < jobs && given < self.pace.limit => {
                    self.give_turn(next)
                }
                (0, next) => return Err(next.map(|_| Stop::Work)),
                _ => {
                    if let Some(winner) = self.receive(WATCH_INTERVAL) {
                        return Ok(winner);
                    }
                }
            }
        }
    }

    fn give_turn(&mut self, index: usize) {
        let has_rivals = self.runners.len() > 1;
        let runner = &mut self.runners[index];
        let work = self.pace.turn_after(runner.given);
        (runner.given, runner.is_running) = (runner.given + work, true);
        if let Some(entry) = runner.entry.take() {
            let (turns, granted) = channel();
            let baton = Baton {
                index,
                granted,
                sender: self.sender.clone(),
                is_over: self.is_over.clone(),
                leaves_memory: runner.way.hoards && has_rivals,
            };
            let problem = self.problem.clone();
            let thread = std::thread::Builder::new().stack_size(STACK_SIZE);
            if thread.spawn(move || baton.run(entry, &problem)).is_err() {
                let entry = Entry::stopped(runner.way, Stop::Memory);
                (runner.entry, runner.is_running) = (Some(entry), false);
            }
            runner.turns = Some(turns);
        }
        // A thread that is gone has said so, and its message is on the way.
        let _ = runner.turns.as_ref().map(|turns| turns.send(work * runner.share));
    }

    /// Takes one message, and gives its sender if that ends the race.
    fn receive(&mut self, patience: Duration) -> Option<usize> {
        let (index, entry) = match self.messages.recv_timeout(patience).ok()? {
            Message::Paused(index) => (index, None),
            Message::Ended(index, entry) => (index, Some(*entry)),
        };
        let is_final = entry.as_ref().is_some_and(Entry::is_final);
        let has_ended = entry.is_some();
        (self.runners[index].entry, self.runners[index].is_running) = (entry, false);
        if has_ended {
            self.show_ways();
        }
        is_final.then_some(index)
    }

    fn show_ways(&self) {
        let open = self.runners.iter().filter(|runner| runner.is_running || runner.is_waiting());
        self.problem.options.limits.activity.tally().ways =
            open.map(|runner| runner.way.name).collect();
    }

    /// Wakes every way, so that it meets the limit itself and reports.
    fn recall(&mut self) {
        self.runners.iter_mut().for_each(|runner| runner.turns = None);
        let end = Instant::now() + GRACE;
        while self.runners.iter().any(|runner| runner.entry.is_none()) && Instant::now() < end {
            self.receive(end.saturating_duration_since(Instant::now()));
        }
    }
}

/// A thread's side of the race.
struct Baton {
    index: usize,
    granted: Receiver<u64>,
    sender: Sender<Message>,
    is_over: Interrupt,
    /// Whether it stops at half of the limit, so that the others can go on.
    leaves_memory: bool,
}

impl Baton {
    fn run(self, mut entry: Entry, problem: &Problem) {
        let (index, sender, way) = (self.index, self.sender.clone(), entry.way);
        let end_of_turn = Cell::new(work_done() + self.granted.recv().unwrap_or(0));
        let limits = problem.options.limits.clone();
        let pause = move |may_pause| {
            if may_pause && work_done() >= end_of_turn.get() {
                let _ = self.sender.send(Message::Paused(index));
                let Ok(work) = self.granted.recv() else {
                    return limits.check().and(Err(Stop::Cancelled));
                };
                end_of_turn.set(end_of_turn.get() + work);
            }
            if self.is_over.is_raised() { Err(Stop::Cancelled) } else { Ok(()) }
        };
        let memory = Some(problem.options.limits.memory() >> u8::from(self.leaves_memory));
        let limits = Limits { memory, ..problem.options.limits.clone() };
        let budget = Budget::new(limits, Some(Box::new(pause)));
        if catch_unwind(AssertUnwindSafe(|| entry.run(problem, &budget))).is_err() {
            entry = Entry::stopped(way, CRASHED);
        }
        // A limit of the way's own must not look like a way that has yet to start.
        if entry.is_open() {
            entry.result = Err(Halt::Stop(Stop::GaveUp("its share of work was spent")));
        }
        let _ = sender.send(Message::Ended(index, Box::new(entry)));
    }
}
