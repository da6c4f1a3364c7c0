//! From lines to commands and sentences, and from piped bytes to lines.

use crate::base::diagnostic::Diagnostic;
use crate::base::source::Source;
use crate::language::syntax::limits::FILE_BYTES;
use crate::language::syntax::{self, TokenKind};
use crate::ui::terminal::console::Result;
use std::io::{self, BufRead, Read};
use std::sync::Arc;

/// What messages call text that was typed.
const PROMPT: &str = "<prompt>";

pub(super) fn typed(text: &str) -> Arc<Source> {
    Source::new(PROMPT, text)
}

/// One thing to do.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum Entry {
    /// Without its colon.
    Command(String),
    /// A rule or a directive.
    Clause(String),
    Query(String),
    /// A lone `;`.
    More,
}

/// Gathers lines until they make entries.
#[derive(Default)]
pub(super) struct Splitter {
    pending: String,
}

impl Splitter {
    /// Whether a sentence has begun and not ended.
    pub(super) fn is_waiting(&self) -> bool {
        !self.pending.is_empty()
    }

    /// Takes whole lines, in any encoding that a file may have.
    pub(super) fn push(&mut self, bytes: &[u8]) -> Result<Vec<Entry>> {
        let source = syntax::decode(PROMPT, bytes)?;
        Ok(source.text.lines().flat_map(|line| self.push_line(line)).collect())
    }

    fn push_line(&mut self, line: &str) -> Vec<Entry> {
        let text = line.trim();
        if let Some(command) = text.strip_prefix(':').filter(|rest| !rest.starts_with('-'))
            && !self.is_in_comment()
        {
            let mut entries = self.finish();
            entries.push(Entry::Command(command.into()));
            return entries;
        }
        match text {
            "" if !self.is_waiting() => return Vec::new(),
            ";" if !self.is_waiting() => return vec![Entry::More],
            _ => self.pending.extend([line, "\n"]),
        }
        // Looking at the line first keeps a long clause from being read again for each line.
        let may_end = text.contains("*/") || !text.is_empty() && syntax::is_complete(text);
        let is_over = may_end && syntax::is_complete(&self.pending);
        if is_over || self.pending.len() > FILE_BYTES { self.finish() } else { Vec::new() }
    }

    fn is_in_comment(&self) -> bool {
        let last = syntax::tokens(&self.pending).pop();
        last.is_some_and(|(at, kind)| {
            kind == TokenKind::Unclosed && self.pending[at].starts_with("/*")
        })
    }

    /// The sentences so far, the last one even without its full stop.
    pub(super) fn finish(&mut self) -> Vec<Entry> {
        let text = std::mem::take(&mut self.pending);
        let mut tokens = syntax::tokens(&text);
        tokens.retain(|(_, kind)| *kind != TokenKind::Comment);
        let sentences = tokens.split_inclusive(|(_, kind)| *kind == TokenKind::Stop);
        let entry = |tokens: &[(std::ops::Range<usize>, TokenKind)]| {
            let sentence = text[tokens.first()?.0.start..tokens.last()?.0.end].to_string();
            let is_neck = |token: &str| matches!(token, ":-" | "<-" | "←" | "⟵" | "⇐");
            let has_neck = tokens.iter().any(|(at, _)| is_neck(&text[at.clone()]));
            let is_clause = has_neck && !sentence.starts_with("?-");
            let stop = if tokens.last()?.1 == TokenKind::Stop { "" } else { " ." };
            Some(if is_clause { Entry::Clause(sentence + stop) } else { Entry::Query(sentence) })
        };
        sentences.filter_map(entry).collect()
    }
}

pub(super) fn without_comment(text: &str) -> &str {
    match syntax::tokens(text).pop() {
        Some((at, TokenKind::Comment)) => &text[..at.start],
        _ => text,
    }
}

/// The next lines of a script; `None` at its end. Lines are read one by one, so that another
/// program can hold a dialogue, but UTF-16 can only be decoded as a whole.
pub(super) fn read_script(input: &mut impl BufRead) -> Result<Option<Vec<u8>>> {
    let unreadable =
        |error: io::Error| Diagnostic::error(format!("cannot read the script: {error}"));
    let is_wide = matches!(
        input.fill_buf().map_err(unreadable)?,
        [0, ..] | [_, 0, ..] | [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..]
    );
    let (mut limited, mut bytes) = (input.take(FILE_BYTES as u64 + 1), Vec::new());
    let read = if is_wide {
        limited.read_to_end(&mut bytes)
    } else {
        limited.read_until(b'\n', &mut bytes)
    };
    match read.map_err(unreadable)? {
        0 => Ok(None),
        1..=FILE_BYTES => Ok(Some(bytes)),
        _ => Err(unreadable(io::ErrorKind::FileTooLarge.into()).into()),
    }
}

#[cfg(test)]
mod tests {
    use super::Entry::*;
    use super::*;

    fn entries(text: &str) -> Vec<Entry> {
        let mut splitter = Splitter::default();
        let mut entries: Vec<Entry> = splitter.push(text.as_bytes()).unwrap();
        entries.extend(splitter.finish());
        entries
    }

    #[test]
    fn sentences_span_lines_and_share_them() {
        let expected = [Clause("p :-\n  q\n;\n  r.".into()), Query("p.".into()), More];
        assert_eq!(entries("p :-\n  q\n;\n  r. p. % done\n;\n\n"), expected);
    }

    #[test]
    fn a_command_ends_a_sentence_but_not_a_comment() {
        assert_eq!(entries("p :- q"), [Clause("p :- q .".into())]);
        assert_eq!(entries("p\n:list"), [Query("p".into()), Command("list".into())]);
        assert_eq!(entries("/*\n:quit\n*/\n:- integers."), [Clause(":- integers.".into())]);
    }
}
