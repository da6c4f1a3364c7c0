//! `kripq compare` and `:compare`: each strategy on each goal, several at a time.

use super::args::Compare;
use super::console::{self, Failure, Result, refuse};
use super::flags::{Flags, Timeout};
use super::{Status, files, live};
use crate::check::{Goal, threads};
use crate::method::derivation::Phase;
use crate::method::generalize::{Firing, Operator, Strategy};
use crate::session::{Error, Session};
use crate::ui::markup::{Line, Markup};
use crate::ui::render::{self, Cell, Row};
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
    let flags = Flags { timeout: arguments.timeout, jobs: arguments.jobs, ..Flags::default() };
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

/// The tables. With `json`, each cell is printed as soon as those before it are.
pub(super) fn compare(
    subjects: &[Subject],
    strategies: &[Strategy],
    flags: &Flags,
    json: bool,
) -> Result<Markup> {
    let total = subjects.len() * strategies.len();
    let (bar, next) = (live::bar(total), AtomicUsize::new(0));
    let cores = threads(flags.jobs);
    let work = |sender: mpsc::Sender<(usize, Measured)>| {
        while let index = next.fetch_add(1, Relaxed)
            && index < total
        {
            let (subject, strategy) =
                (&subjects[index / strategies.len()], strategies[index % strategies.len()]);
            bar.set_message(format!("{}, {strategy}", subject.name));
            if sender.send((index, measure(subject, strategy, flags))).is_err() {
                break;
            }
            bar.inc(1);
        }
    };
    let cells = std::thread::scope(|scope| {
        let (sender, receiver) = mpsc::channel();
        let spawn =
            |sender| std::thread::Builder::new().spawn_scoped(scope, move || work(sender)).is_ok();
        if (0..cores.min(total)).take_while(|_| spawn(sender.clone())).count() == 0 {
            work(sender.clone());
        }
        drop(sender);
        gather(receiver, |line| if json { bar.suspend(|| console::write(line)) } else { Ok(()) })
    });
    bar.finish_and_clear();
    let cells = cells?;
    let rows = subjects.iter().zip(cells.chunks(strategies.len()));
    let rows =
        rows.map(|(subject, cells)| Row { name: subject.name.clone(), cells: cells.to_vec() });
    Ok(render::comparison(&rows.collect::<Vec<_>>()))
}

/// The cells in order, whatever the order in which they end.
fn gather(
    receiver: mpsc::Receiver<(usize, Measured)>,
    emit: impl Fn(&str) -> Result,
) -> Result<Vec<Cell>> {
    let (mut early, mut cells) = (std::collections::BTreeMap::new(), Vec::new());
    for (index, measured) in receiver {
        early.insert(index, measured);
        while let Some(measured) = early.remove(&cells.len()) {
            let (cell, line) = measured.map_err(Failure::from)?;
            emit(&line)?;
            cells.push(cell);
        }
    }
    Ok(cells)
}

fn measure(Subject { session, goal, .. }: &Subject, strategy: Strategy, flags: &Flags) -> Measured {
    let mut session = session.afresh()?;
    session.settings.strategy = Some(strategy);
    session.settings.timeout = flags.timeout.unwrap_or(CELL_TIMEOUT).0;
    let report = session.decide(goal, None)?;
    let run =
        report.outcome.derivation.as_ref().filter(|run| run.phase() != Some(Phase::Specialize));
    let specialized = run.map(|run| (run.definitions(), run.time(Phase::Specialize)));
    let file = session.files().next().unwrap_or(std::path::Path::new("")).to_string_lossy();
    let cell = Cell { strategy, verdict: report.verdict(), specialized, total: report.time() };
    Ok((cell, render::json(&file, &report, session.warnings())))
}
