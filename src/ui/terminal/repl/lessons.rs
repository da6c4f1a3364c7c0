//! The text of `docs/tutorial.md`, cut into the pages that `:tutorial` shows.
//!
//! A page is some prose and the command that follows it in a transcript. An exercise is a page
//! whose commands, its solution, stand within `<details id="NAME">`.

use std::sync::LazyLock;

pub(super) const TEXT: &str = include_str!("../../../../docs/tutorial.md");
const PROMPT: &str = "kripq> ";

pub(super) static PAGES: LazyLock<Vec<Page>> = LazyLock::new(|| pages(TEXT));

#[derive(Default)]
pub(super) struct Page {
    /// Each a heading with its `#`, or a paragraph on one line.
    pub(super) prose: Vec<String>,
    /// The last page has none.
    pub(super) commands: Vec<&'static str>,
    pub(super) exercise: Option<&'static str>,
}

impl Page {
    pub(super) fn begins_lesson(&self) -> bool {
        self.prose.iter().any(|text| text.starts_with("## "))
    }

    /// What Enter runs.
    pub(super) fn proposal(&self) -> Option<&'static str> {
        self.commands.first().copied().filter(|_| self.exercise.is_none())
    }
}

fn pages(text: &'static str) -> Vec<Page> {
    let (mut pages, mut page) = (Vec::new(), Page::default());
    let (mut is_transcript, mut is_in_paragraph) = (false, false);
    for line in text.lines() {
        let is_fence = line.starts_with("```");
        is_transcript ^= is_fence;
        let is_prose = !is_fence && !is_transcript && page.exercise.is_none() && !line.is_empty();
        let goes_on = std::mem::replace(&mut is_in_paragraph, is_prose);
        if let Some(rest) = line.strip_prefix("<details id=\"") {
            page.exercise = rest.split('"').next();
        } else if let Some(command) = line.strip_prefix(PROMPT).filter(|_| is_transcript) {
            page.commands.push(command);
            pages.extend(page.exercise.is_none().then(|| std::mem::take(&mut page)));
        } else if line == "</details>" {
            pages.push(std::mem::take(&mut page));
        } else if let Some(paragraph) = page.prose.last_mut().filter(|_| is_prose && goes_on) {
            paragraph.extend([" ", line]);
        } else if is_prose {
            page.prose.push(line.into());
        }
    }
    pages.push(page);
    pages
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_pages_hold_every_command_and_no_transcript() {
        let commands: Vec<_> = PAGES.iter().flat_map(|page| page.commands.clone()).collect();
        let written: Vec<_> = TEXT.lines().filter_map(|line| line.strip_prefix(PROMPT)).collect();
        assert_eq!(commands, written);
        let is_output =
            |text: &String| ["```", "prop:", "<details"].iter().any(|s| text.starts_with(s));
        assert!(!PAGES.iter().flat_map(|page| &page.prose).any(is_output));
    }
}
