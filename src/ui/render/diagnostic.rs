//! Errors and warnings as `ariadne` reports.

use crate::base::diagnostic::{Diagnostic, Severity};
use crate::base::source::Span;
use crate::ui::markup::{Line, Markup, width};
use ariadne::{Color, Config, FnCache, Label, Report, ReportKind, Source};
use std::collections::HashMap;
use std::ops::Range;

/// The columns that a report's frame takes, beside the source line.
const FRAME: usize = 8;
/// The characters of a long line that precede the place.
const LEAD: usize = 20;

/// Names an excerpt until its true place is known: `ariadne` would count columns in the excerpt.
const PLACEHOLDER: char = '\u{1}';

/// The part of one source line around a place.
struct Excerpt<'a> {
    span: &'a Span,
    /// In bytes of the source.
    window: Range<usize>,
    is_cut: (bool, bool),
    lines_before: usize,
}

impl<'a> Excerpt<'a> {
    fn around(span: &'a Span) -> Excerpt<'a> {
        let (text, at) = (&span.source().text, span.range().start);
        let start = text[..at].rfind('\n').map_or(0, |newline| newline + 1);
        let end = text[at..].find('\n').map_or(text.len(), |newline| at + newline);
        let reach = |from: usize| {
            text[from..end]
                .char_indices()
                .nth(width() - FRAME)
                .map_or(end, |(offset, _)| from + offset)
        };
        let lead = text[start..at].char_indices().rev().nth(LEAD).map_or(0, |(offset, _)| offset);
        let is_far = reach(start) < end && reach(start) < span.range().end.min(end).max(at + 1);
        let from = if is_far { start + lead } else { start };
        let is_cut = (from > start, reach(from) < end);
        Excerpt { span, window: from..reach(from), is_cut, lines_before: span.line() - 1 }
    }

    fn shows(&self, other: &Excerpt) -> bool {
        std::sync::Arc::ptr_eq(self.span.source(), other.span.source())
            && self.window == other.window
    }

    /// Empty lines before it give it its number.
    fn text(&self) -> String {
        let visible = |c: char| match c {
            '\t' => ' ',
            c if c.is_control() || matches!(c, '\u{2028}' | '\u{2029}') => '\u{FFFD}',
            c => c,
        };
        let dots = |is_cut: bool| is_cut.then_some('…').into_iter();
        let line = self.span.source().text[self.window.clone()].chars().map(visible);
        // The space gives a place at the end of the line something to point at.
        let line = dots(self.is_cut.0).chain(line).chain(dots(self.is_cut.1)).chain([' ']);
        std::iter::repeat_n('\n', self.lines_before).chain(line).collect()
    }

    /// The place in characters of [`Excerpt::text`]. Only its first line is marked.
    fn marked(&self) -> Range<usize> {
        let offset = |byte: usize| {
            let before = &self.span.source().text[self.window.start..byte.min(self.window.end)];
            self.lines_before + usize::from(self.is_cut.0) + before.chars().count()
        };
        let start = offset(self.span.range().start);
        start..offset(self.span.range().end).max(start + 1)
    }
}

/// The report, with a line break at its end.
pub(crate) fn diagnostic(diagnostic: &Diagnostic, is_coloured: bool) -> String {
    let (kind, colour) = match diagnostic.severity {
        Severity::Error => (ReportKind::Error, Color::Red),
        Severity::Warning => (ReportKind::Warning, Color::Yellow),
    };
    let excerpts: Vec<Excerpt> = diagnostic.labels.iter().map(|l| Excerpt::around(&l.0)).collect();
    let place = |own: &Excerpt| {
        let first = excerpts.iter().position(|other| other.shows(own)).unwrap_or(0);
        (format!("{PLACEHOLDER}{first}"), own.marked())
    };
    let labels = excerpts.iter().zip(&diagnostic.labels).map(|(excerpt, (_, remark))| {
        let remark = Line::from(remark.as_str());
        Label::new(place(excerpt)).with_message(wrapped(0, remark)).with_color(colour)
    });
    let report = Report::build(kind, excerpts.first().map(place).unwrap_or_default())
        .with_config(Config::new().with_color(is_coloured))
        .with_message(wrapped(kind.to_string().len() + 2, diagnostic.message.as_str().into()))
        .with_labels(labels)
        .finish();
    let sources = excerpts.iter().map(|excerpt| (place(excerpt).0, Source::from(excerpt.text())));
    let cache = FnCache::new(|_: &String| Err::<String, _>("not an excerpt"))
        .with_sources(sources.collect::<HashMap<_, _>>());
    let mut bytes = Vec::new();
    if report.write(cache, &mut bytes).is_err() {
        return format!("{diagnostic}\n");
    }
    let text = String::from_utf8_lossy(&bytes);
    let lines = text.lines().map(|line| with_true_place(line, &excerpts).trim_end().to_string());
    let help =
        diagnostic.help.iter().map(|help| format!("Help: {}", wrapped(6, help.as_str().into())));
    lines.chain(help).map(|line| line + "\n").collect()
}

/// The text, wrapped as if it started at column `indent`.
fn wrapped(indent: usize, text: Line) -> String {
    Markup::new().item(" ".repeat(indent), text).plain().trim().to_string()
}

fn with_true_place(line: &str, excerpts: &[Excerpt]) -> String {
    let replaced = line.split_once(PLACEHOLDER).and_then(|(before, rest)| {
        let (place, after) = rest.split_once(' ')?;
        let excerpt = excerpts.get(place.split(':').next()?.parse::<usize>().ok()?)?;
        Some(format!("{before}{} {after}", wrapped(0, excerpt.span.to_string().into())))
    });
    replaced.unwrap_or_else(|| line.into())
}
