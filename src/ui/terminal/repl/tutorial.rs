//! `:tutorial`: the text of `docs/tutorial.md`, with its commands run live.

use super::Repl;
use super::prose::prose;
use super::state::Tutorial;
use crate::ui::markup::{Line, Markup};
use crate::ui::terminal::console::{self, Result, refuse};

const TEXT: &str = include_str!("../../../../docs/tutorial.md");
const PROMPT: &str = "kripq> ";
const LESSON: &str = "\n## ";

/// The prose before the next command, and the place of that command.
fn page(text: &'static str, mut is_transcript: bool) -> (Markup, Option<Tutorial>) {
    let (mut out, mut paragraph, mut rest) = (Markup::new(), String::new(), text);
    while let Some((line, after)) = rest.split_once('\n') {
        rest = after;
        if let Some(command) = line.strip_prefix(PROMPT).filter(|_| is_transcript) {
            return (out, Some(Tutorial { command, rest }));
        }
        let is_fence = line.starts_with("```");
        is_transcript ^= is_fence;
        if is_fence || is_transcript || line.is_empty() || line.starts_with('#') {
            add_paragraph(&mut out, &std::mem::take(&mut paragraph));
        }
        match line.trim_start_matches('#') {
            _ if is_fence || is_transcript => {}
            title if title.len() < line.len() => {
                _ = out.blank().line(Line::new().strong(title.trim()))
            }
            words => paragraph.extend([words, " "]),
        }
    }
    add_paragraph(&mut out, &paragraph);
    (out, None)
}

fn add_paragraph(out: &mut Markup, text: &str) {
    // The bar tells the lesson from the output of the commands.
    let bar = Line::new().dim("│ ");
    if !text.trim().is_empty() {
        out.blank().wrap(&bar, &bar, &prose(text.trim()));
    }
}

impl Repl {
    pub(super) fn tutorial(&mut self, lesson: &str) -> Result {
        let starts: Vec<usize> = TEXT.match_indices(LESSON).map(|(at, _)| at).collect();
        let start = match lesson.parse::<usize>() {
            _ if lesson == "stop" => {
                self.lesson = None;
                return Ok(());
            }
            _ if lesson.is_empty() => 0,
            Ok(number) if (1..=starts.len()).contains(&number) => starts[number - 1],
            _ => {
                return refuse(
                    "there is no such lesson",
                    format!("they are 1 to {}", starts.len()),
                );
            }
        };
        match self.editor {
            Some(_) => {
                // Each lesson starts from the default strategy.
                (self.flags.firing, self.flags.generalize) = (None, None);
                self.flags.apply(&mut self.session.settings);
                self.turn_page(&TEXT[start..], false)
            }
            None => console::write(TEXT[start..].trim_start()),
        }
    }

    /// Goes on if `line`, which has just run, is what the lesson asked for.
    pub(super) fn follow_lesson(&mut self, line: &str) -> Result {
        let bare = |text: &str| text.trim_end_matches(['.', ' ']).replace(' ', "");
        match self.lesson {
            Some(lesson) if bare(lesson.command) == bare(line) => self.turn_page(lesson.rest, true),
            _ => Ok(()),
        }
    }

    fn turn_page(&mut self, text: &'static str, is_transcript: bool) -> Result {
        let (mut out, next) = page(text, is_transcript);
        self.lesson = next;
        if !out.lines().is_empty() {
            out.blank();
        }
        console::show(out)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_pages_hold_every_command_and_no_transcript() {
        let (mut shown, mut place) = page(TEXT, false);
        let mut commands = Vec::new();
        while let Some(Tutorial { command, rest }) = place {
            commands.push(command);
            let (out, next) = page(rest, true);
            shown.append(out);
            place = next;
        }
        let written: Vec<_> = TEXT.lines().filter_map(|line| line.strip_prefix(PROMPT)).collect();
        assert_eq!(commands, written);
        assert!(
            shown.plain().lines().all(|line| !line.contains("```") && !line.starts_with("prop:"))
        );
    }
}
