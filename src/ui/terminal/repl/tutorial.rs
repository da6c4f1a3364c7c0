//! `:tutorial`: the lessons, with their commands run live.
//!
//! A student may try anything in between. Before the lesson goes on, its own commands are then run
//! again in silence, so that the text always speaks of what is on the screen.

use super::Repl;
use super::commands;
use super::exercises::{self, Judgement};
use super::lessons::{PAGES, TEXT};
use super::prose::prose;
use super::state::Tutorial;
use crate::ui::markup::{Line, Markup};
use crate::ui::terminal::console::{self, Result, refuse};

/// The commands that change neither the program, nor the strategy, nor the derivation.
const LOOKING: [&str; 13] = [
    "list",
    "samples",
    "tree",
    "clauses",
    "model",
    "generalize",
    "compare",
    "hint",
    "all",
    "help",
    "save",
    "when",
    "tutorial",
];

pub(super) fn command_in(line: &str) -> Option<&'static str> {
    let word = line.strip_prefix(':')?.split_whitespace().next()?;
    commands::find(word.trim_end_matches('.')).ok().map(|command| command.name)
}

fn changes_state(line: &str) -> bool {
    match command_in(line) {
        Some("why") => !line.contains(" new"),
        Some(name) => !LOOKING.contains(&name),
        None => line.contains(":-"),
    }
}

/// The bar tells the lesson from the output of the commands.
fn say(paragraphs: &[impl AsRef<str>]) -> Result {
    let (mut out, bar) = (Markup::new(), Line::new().dim("│ "));
    for text in paragraphs.iter().map(AsRef::as_ref) {
        match text.trim_start_matches('#') {
            title if title.len() < text.len() => out.blank().text(Line::new().strong(title.trim())),
            _ => out.blank().wrap(&bar, &bar, &prose(text)),
        };
    }
    if !paragraphs.is_empty() {
        out.blank();
    }
    console::show(out)
}

impl Repl {
    pub(super) fn tutorial(&mut self, word: &str) -> Result {
        let starts: Vec<usize> = (0..PAGES.len()).filter(|at| PAGES[*at].begins_lesson()).collect();
        let lesson = match word.parse::<usize>() {
            _ if word == "stop" => {
                self.lesson = None;
                return Ok(());
            }
            _ if word == "again" => return self.begin_again(),
            _ if word == "solve" => return self.solve_exercise(),
            _ if word.is_empty() => 1,
            Ok(number) if (1..=starts.len()).contains(&number) => number,
            _ => {
                return refuse(
                    "there is no such lesson",
                    format!("they are 1 to {}", starts.len()),
                );
            }
        };
        if self.editor.is_none() {
            let start = TEXT.match_indices("\n## ").nth(lesson - 1).filter(|_| !word.is_empty());
            return console::write(TEXT[start.map_or(0, |start| start.0)..].trim_start());
        }
        self.lesson = Some(Tutorial { page: 0, has_strayed: true, steps: Vec::new() });
        self.turn_to(starts[lesson - 1])
    }

    /// What Enter runs in a lesson.
    pub(super) fn lesson_proposal(&self) -> Option<&'static str> {
        PAGES[self.lesson.as_ref()?.page].proposal()
    }

    fn is_proposed(&self, line: &str) -> bool {
        let bare = |text: &str| text.trim().trim_end_matches('.').replace(' ', "");
        self.lesson_proposal().is_some_and(|proposal| bare(proposal) == bare(line))
    }

    /// Before `line` runs.
    pub(super) fn prepare_lesson(&mut self, line: &str) -> Result {
        let has_strayed = self.lesson.as_ref().is_some_and(|lesson| lesson.has_strayed);
        if has_strayed && self.is_proposed(line) { self.restore() } else { Ok(()) }
    }

    /// After `line` has run, without an error if `has_worked`.
    pub(super) fn follow_lesson(&mut self, line: &str, has_worked: bool) -> Result {
        let is_proposed = self.is_proposed(line);
        let Some(lesson) = self.lesson.as_mut().filter(|_| command_in(line) != Some("tutorial"))
        else {
            return Ok(());
        };
        let page = lesson.page;
        lesson.has_strayed |= !is_proposed && changes_state(line);
        match PAGES[page].exercise {
            _ if is_proposed => self.turn_to(page + 1),
            Some(name) if has_worked => self.judge(name, line, page),
            None if command_in(line) == Some("back") => self.turn_back(),
            _ => Ok(()),
        }
    }

    fn judge(&mut self, exercise: &str, line: &str, page: usize) -> Result {
        match exercises::judge(exercise, self, command_in(line).unwrap_or("add")) {
            Judgement::NotYet => Ok(()),
            Judgement::Wrong(why) => say(&[format!(
                "**Not yet.** {why} `:tutorial again` starts afresh, and `:tutorial solve` shows a solution."
            )]),
            Judgement::Right(why) => {
                say(&[format!("**Right.** {why}")])?;
                // The lesson goes on from the student's own solution.
                self.lesson.iter_mut().for_each(|lesson| lesson.has_strayed = false);
                self.turn_to(page + 1)
            }
        }
    }

    fn turn_to(&mut self, page: usize) -> Result {
        let steps = self.steps_taken();
        let Some(lesson) = &mut self.lesson else { return Ok(()) };
        lesson.page = page;
        lesson.steps.retain(|(earlier, _)| *earlier < page && steps.is_some());
        lesson.steps.extend(steps.filter(|_| !lesson.has_strayed).map(|steps| (page, steps)));
        if PAGES[page].commands.is_empty() {
            self.lesson = None;
        }
        say(&PAGES[page].prose)
    }

    /// After `:back`: returns to the page whose command takes the step that was undone.
    fn turn_back(&mut self) -> Result {
        let (Some(now), Some(lesson)) = (self.steps_taken(), &self.lesson) else { return Ok(()) };
        match lesson.steps.iter().rfind(|(_, steps)| *steps <= now) {
            Some(&(page, _)) if page < lesson.page => {
                let steps = lesson.steps.clone();
                say(&["The lesson goes back with you."])?;
                self.turn_to(page)?;
                self.lesson.iter_mut().for_each(|lesson| lesson.steps.clone_from(&steps));
                self.lesson
                    .iter_mut()
                    .for_each(|lesson| lesson.steps.retain(|entry| entry.0 <= page));
                Ok(())
            }
            _ => Ok(()),
        }
    }

    fn steps_taken(&mut self) -> Option<usize> {
        let budget = self.session.settings.budget();
        self.open.as_mut()?.derivation.machine.steps(&budget).ok()
    }

    /// Brings the session to where the lesson's own commands have left it.
    fn restore(&mut self) -> Result {
        let Some(lesson) = &mut self.lesson else { return Ok(()) };
        lesson.has_strayed = false;
        let earlier: Vec<&str> =
            PAGES[..lesson.page].iter().flat_map(|page| page.commands.clone()).collect();
        let load = earlier.iter().rposition(|line| command_in(line) == Some("load")).unwrap_or(0);
        let strategy = earlier[..load].iter().rfind(|line| line.starts_with(":set generalize"));
        let lines = [":set way auto", ":set generalize auto"]
            .iter()
            .chain(strategy)
            .chain(&earlier[load..]);
        console::in_silence(|| {
            lines.filter(|line| changes_state(line)).try_for_each(|line| self.run_line(line))
        })
    }

    fn begin_again(&mut self) -> Result {
        let Some(Tutorial { page, .. }) = self.lesson else {
            return refuse("no lesson is open", "`:tutorial` begins the first");
        };
        self.restore()?;
        self.turn_to(page)
    }

    fn solve_exercise(&mut self) -> Result {
        let page = self.lesson.as_ref().map(|lesson| lesson.page);
        let Some(page) = page.filter(|page| PAGES[*page].exercise.is_some()) else {
            return refuse("no exercise is open", "Enter goes on with a lesson");
        };
        self.restore()?;
        for line in &PAGES[page].commands {
            console::show(Line::new().strong(format!("kripq> {line}")))?;
            self.run_line(line)?;
        }
        self.turn_to(page + 1)
    }
}
