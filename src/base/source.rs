//! Texts that were read, and places in them.

use std::fmt;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

/// A decoded text whose lines end in `\n`, under the name that messages give it.
#[derive(Debug)]
pub(crate) struct Source {
    pub(crate) name: String,
    pub(crate) text: String,
    /// Where each `\n` is. A long trace asks for the line of every step.
    line_ends: OnceLock<Vec<u32>>,
}

impl Source {
    pub(crate) fn new(name: impl Into<String>, text: impl Into<String>) -> Arc<Source> {
        Arc::new(Source { name: name.into(), text: text.into(), line_ends: OnceLock::new() })
    }

    fn line_ends(&self) -> &[u32] {
        self.line_ends
            .get_or_init(|| self.text.match_indices('\n').map(|(at, _)| at as u32).collect())
    }
}

/// A stretch of a source text. It prints as `file:line:column`.
#[derive(Clone)]
pub struct Span {
    source: Arc<Source>,
    start: u32,
    end: u32,
}

impl Span {
    /// The range is in bytes. It is widened to whole characters and cut to the text.
    pub(crate) fn new(source: &Arc<Source>, range: Range<usize>) -> Span {
        let text = &source.text;
        let start =
            (0..=range.start.min(text.len())).rfind(|at| text.is_char_boundary(*at)).unwrap_or(0);
        let end = (range.end.max(start)..text.len())
            .find(|at| text.is_char_boundary(*at))
            .unwrap_or(text.len());
        Span { source: source.clone(), start: start as u32, end: end as u32 }
    }

    pub(crate) fn source(&self) -> &Arc<Source> {
        &self.source
    }

    pub(crate) fn range(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// The name of the file.
    pub fn file(&self) -> &str {
        &self.source.name
    }

    /// The text within the span.
    pub fn text(&self) -> &str {
        &self.source.text[self.range()]
    }

    /// The line on which the span starts, counted from 1.
    pub fn line(&self) -> usize {
        self.source.line_ends().partition_point(|end| *end < self.start) + 1
    }

    /// The column at which the span starts, in characters, counted from 1.
    pub fn column(&self) -> usize {
        let before = &self.source.text[..self.start as usize];
        before.chars().rev().take_while(|c| *c != '\n').count() + 1
    }
}

impl PartialEq for Span {
    fn eq(&self, other: &Span) -> bool {
        Arc::ptr_eq(&self.source, &other.source) && self.range() == other.range()
    }
}

impl fmt::Display for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", self.file(), self.line(), self.column())
    }
}

impl fmt::Debug for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
