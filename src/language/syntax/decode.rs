//! The one place where bytes become text.

use super::limits::{FILE_BYTES, Limit};
use super::pasted::is_space;
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Source;
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::borrow::Cow;
use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::path::Path;
use std::sync::Arc;

#[derive(Debug, thiserror::Error)]
enum Unreadable {
    #[error("there is no such file")]
    Missing,
    #[error("it is a directory")]
    Directory,
    #[error("permission is denied")]
    Denied,
    #[error("it is not a text file: line {0} has a NUL character")]
    Binary(usize),
    #[error("{}", Limit::FileBytes)]
    TooLarge,
    #[error(transparent)]
    Other(io::Error),
}

impl Unreadable {
    fn of(self, name: &str) -> Diagnostic {
        Diagnostic::error(format!("cannot read `{name}`: {self}"))
    }
}

impl From<io::Error> for Unreadable {
    fn from(error: io::Error) -> Unreadable {
        match error.kind() {
            ErrorKind::NotFound | ErrorKind::NotADirectory => Unreadable::Missing,
            ErrorKind::IsADirectory => Unreadable::Directory,
            ErrorKind::PermissionDenied => Unreadable::Denied,
            _ => Unreadable::Other(error),
        }
    }
}

/// Reads and decodes a file. A pipe will do; an endless one is cut off at the size limit.
pub(crate) fn read_file(path: &Path) -> Result<Arc<Source>, Diagnostic> {
    let name = path.to_string_lossy();
    decode(&name, &read_bytes(path).map_err(|error| error.of(&name))?)
}

fn read_bytes(path: &Path) -> Result<Vec<u8>, Unreadable> {
    let file = File::open(path)?;
    let size = file.metadata()?.len();
    if size > FILE_BYTES as u64 {
        return Err(Unreadable::TooLarge);
    }
    let mut bytes = Vec::with_capacity(size as usize + 1);
    file.take(FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// The text as a clean file would have it: `\n` ends a line, and spaces are plain.
pub(crate) fn decode(name: &str, bytes: &[u8]) -> Result<Arc<Source>, Diagnostic> {
    if bytes.len() > FILE_BYTES {
        return Err(Unreadable::TooLarge.of(name));
    }
    let mut text = characters(bytes).into_owned();
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    if let Some((before, _)) = text.split_once('\0') {
        return Err(Unreadable::Binary(before.split('\n').count()).of(name));
    }
    if text.starts_with("#!") {
        text.drain(..text.find('\n').unwrap_or(text.len()));
    }
    // DOS editors end a file with Ctrl-Z.
    text.truncate(text.trim_end_matches('\x1a').len());
    if !text.is_ascii() {
        let quotes = if name.ends_with(".smt2") { ['|', '"'] } else { ['\'', '"'] };
        text = text.split_inclusive('\n').map(|line| plain_spaces(line, quotes)).collect();
    }
    Ok(Source::new(name, text))
}

fn characters(bytes: &[u8]) -> Cow<'_, str> {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or((unmarked_encoding(bytes), 0));
    let bytes = &bytes[mark..];
    if encoding != UTF_8 {
        return encoding.decode_without_bom_handling(bytes).0;
    }
    if let Ok(text) = str::from_utf8(bytes) {
        return text.into();
    }
    // Files that two editors have touched mix UTF-8 with Windows-1252, line by line.
    let line = |line| match str::from_utf8(line) {
        Ok(text) => Cow::Borrowed(text),
        Err(_) => WINDOWS_1252.decode_without_bom_handling(line).0,
    };
    bytes.split_inclusive(|byte| matches!(byte, b'\n' | b'\r')).map(line).collect::<String>().into()
}

/// In UTF-16, every other byte of ASCII text is zero; no other text has a zero byte.
fn unmarked_encoding(bytes: &[u8]) -> &'static Encoding {
    if !bytes.len().is_multiple_of(2) || !bytes.contains(&0) {
        return UTF_8;
    }
    let zeros = |first| bytes.iter().skip(first).step_by(2).filter(|byte| **byte == 0).count();
    match (zeros(0), zeros(1)) {
        (even, odd) if odd > 4 * even => UTF_16LE,
        (even, odd) if even > 4 * odd => UTF_16BE,
        _ => UTF_8,
    }
}

/// The line with a plain space for each no-break or invisible one outside quotes.
fn plain_spaces(line: &str, quotes: [char; 2]) -> String {
    let mut open = None;
    let mut escaped = false;
    let plain = |c: char| {
        match open {
            Some(quote) if c == quote && !escaped => open = None,
            None if quotes.contains(&c) => open = Some(c),
            None if !c.is_ascii() && is_space(c) => return ' ',
            _ => {}
        }
        escaped = c == '\\' && !escaped;
        c
    };
    line.chars().map(plain).collect()
}
