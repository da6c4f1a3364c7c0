//! `kripq compare` and `:compare`: each strategy on each goal, several at a time.

use super::args::Compare;
use super::console::{self, Failure, Result, refuse};
use super::flags::{Flags, Timeout};
use super::status::Status;
use super::{files, live};
use crate::check::{Goal, threads};
use crate::method::derivation::Phase;
use crate::method::generalize::{Firing, Operator, Strategy};
use crate::session::{Error, Session};
use crate::ui::markup::{Line, Markup};
use crate::ui::render::{self, Cell, CellList, Row};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc;
use std::time::Duration;

/// For each cell, unless the user has chosen one.
const CELL_TIMEOUT: Timeout = Timeout(Some(Duration::from_secs(10)));

/// A row of the tables.
pub(super) struct Subject<'a> {
    pub(super) name: String,
    pub(super) session: &'a Session,
    pub(super) goal: Goal,
}

/// A cell, with its line of JSON.
type Measured = std::result::Result<(Cell, String), Error>;

pub(super) fn strategies(firings: &[Firing], operators: &[Operator]) -> Vec<Strategy> {
    let is_tried = |firing: &&Firing| {
        firings.contains(firing) || firings.is_empty() && **firing == Firing::default()
    };
    let operators = Operator::ALL
        .iter()
        .filter(|operator| operators.is_empty() || operators.contains(operator));
    let with = |firing: &Firing| {
        let firing = *firing;
        operators.clone().map(move |operator| Strategy::new(firing, *operator))
    };
    Firing::ALL.iter().filter(is_tried).flat_map(with).collect()
}

pub(super) fn run(arguments: &Compare) -> Result<Status> {
    let flags = Flags {
        timeout: arguments.timeout,
        jobs: arguments.jobs,
        memory: arguments.memory,
        integers: arguments.integers,
        properties: arguments.properties.clone(),
        ..Flags::default()
    };
    let sessions = arguments.files.iter().map(|file| files::open_with(file, &flags));
    let sessions: Vec<Session> = sessions.collect::<Result<_>>()?;
    let (mut subjects, mut skipped) = (Vec::new(), Vec::new());
    for (file, session) in arguments.files.iter().zip(&sessions) {
        let goals = match &arguments.goal {
            Some(goal) => session.goal(goal).map(|goal| vec![goal]),
            None => session.all_goals().map_err(Error::from),
        };
        let stem = file.file_stem().unwrap_or_default().display();
        match goals {
            Ok(goals) => {
                let name = |goal: &Goal| {
                    if goals.len() == 1 {
                        stem.to_string()
                    } else {
                        format!("{stem} {}", goal.name)
                    }
                };
                subjects.extend(goals.iter().map(|goal| Subject {
                    name: name(goal),
                    session,
                    goal: goal.clone(),
                }));
            }
            Err(error) => skipped.push((stem.to_string(), error)),
        }
    }
    if subjects.is_empty() {
        return skipped.pop().map_or_else(
            || refuse("there is no file", "name one"),
            |(_, error)| Err(error.into()),
        );
    }
    let firings = if arguments.all { Firing::ALL } else { &arguments.firing };
    let mut out =
        compare(&subjects, &strategies(firings, &arguments.generalize), &flags, arguments.json)?;
    if !skipped.is_empty() {
        let names: Vec<String> = skipped.into_iter().map(|(name, _)| name).collect();
        out.text(Line::new().dim(format!("Skipped, for want of the goal: {}.", names.join(", "))));
    }
    if arguments.json { Ok(()) } else { console::show(out) }.map(|()| Status::Success)
}

/// Prints each cell, and gives what sums them up.
pub(super) fn compare(
    subjects: &[Subject],
    strategies: &[Strategy],
    flags: &Flags,
    json: bool,
) -> Result<Markup> {
    let (total, next) = (subjects.len() * strategies.len(), AtomicUsize::new(0));
    let subject = |index: usize| &subjects[index / strategies.len()];
    let work = |sender: mpsc::Sender<(usize, Measured)>| {
        while let index = next.fetch_add(1, Relaxed)
            && index < total
            && sender
                .send((index, measure(subject(index), strategies[index % strategies.len()], flags)))
                .is_ok()
        {}
    };
    let names: Vec<&str> = subjects.iter().map(|subject| subject.name.as_str()).collect();
    let mut printer =
        Printer { list: CellList::new(&names), json, cells: vec![None; total], written: 0 };
    let state = || format!("{} of {total} cells begun", next.load(Relaxed).min(total));
    std::thread::scope(|scope| {
        let (sender, receiver) = mpsc::channel();
        let spawn =
            |sender| std::thread::Builder::new().spawn_scoped(scope, move || work(sender)).is_ok();
        if (0..threads(flags.jobs).min(total)).take_while(|_| spawn(sender.clone())).count() == 0 {
            work(sender.clone());
        }
        drop(sender);
        printer.begin()?;
        while let Ok((index, measured)) = live::show(state, || receiver.recv()) {
            printer.add(index, &subject(index).name, measured?)?;
        }
        Ok::<_, Failure>(())
    })?;
    let mut cells = printer.cells.into_iter().flatten().map(|(cell, _)| cell);
    let row = |name: &&str| Row {
        name: name.to_string(),
        cells: cells.by_ref().take(strategies.len()).collect(),
    };
    Ok(render::comparison(&names.iter().map(row).collect::<Vec<_>>()))
}

struct Printer {
    list: CellList,
    json: bool,
    cells: Vec<Option<(Cell, String)>>,
    /// The lines of JSON so far.
    written: usize,
}

impl Printer {
    fn begin(&self) -> Result {
        if self.json { Ok(()) } else { console::show(self.list.header()) }
    }

    /// A person sees each cell as it ends. A program gets them in the order of the tables.
    fn add(&mut self, index: usize, name: &str, measured: (Cell, String)) -> Result {
        let (cell, _) = self.cells[index].insert(measured);
        if !self.json {
            return console::show(self.list.line(name, cell));
        }
        while let Some(Some((_, line))) = self.cells.get(self.written) {
            console::write(line)?;
            self.written += 1;
        }
        Ok(())
    }
}

fn measure(Subject { session, goal, .. }: &Subject, strategy: Strategy, flags: &Flags) -> Measured {
    let mut session = session.afresh()?;
    session.settings.strategy = Some(strategy);
    session.settings.memory = flags.memory.unwrap_or(session.settings.memory);
    session.settings.timeout = flags.timeout.unwrap_or(CELL_TIMEOUT).0;
    let report = session.decide(goal, None)?;
    let run =
        report.outcome.derivation.as_ref().filter(|run| run.phase() != Some(Phase::Specialize));
    let specialized = run.map(|run| (run.definitions(), run.time(Phase::Specialize)));
    let file = session.files().next().unwrap_or(std::path::Path::new("")).to_string_lossy();
    let cell = Cell { strategy, verdict: report.verdict(), specialized, total: report.time() };
    Ok((cell, render::json(&file, &report, session.warnings())))
}
