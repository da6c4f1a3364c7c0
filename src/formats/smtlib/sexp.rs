//! S-expressions, scanned without recursion into one flat table.

use super::error::{Cause, Error, Result};
use super::limits::MAX_NESTING;
use super::vocabulary::Operator;
use crate::base::source::{Source, Span};
use crate::base::stack::deep;
use crate::language::syntax::pasted::pasted;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    List,
    Symbol,
    /// A symbol between bars.
    Quoted,
    /// A mathematical sign that stands for a symbol, such as `≤`.
    Sign,
    /// Whatever starts with a digit.
    Number,
    Keyword,
    Text,
    /// `#b01` or `#xff`.
    Bits,
}

struct Entry {
    kind: Kind,
    start: u32,
    end: u32,
    /// The entry after this one and all within it.
    next: u32,
}

/// The S-expressions of a file in preorder. The first entry is the list of all commands.
pub(super) struct Table {
    source: Arc<Source>,
    entries: Vec<Entry>,
}

#[derive(Clone, Copy)]
pub(super) struct Sexp<'a> {
    table: &'a Table,
    index: u32,
}

/// The items of a list.
#[derive(Clone)]
pub(super) struct Items<'a> {
    next: Sexp<'a>,
    end: u32,
}

impl Table {
    pub(super) fn scan(source: &Arc<Source>) -> Result<Table> {
        let text = source.text.as_str();
        let error = |cause, at| Box::new(Error { cause, span: Span::new(source, at..at + 1) });
        let mut entries = Vec::with_capacity(text.len() / 4);
        entries.push(Entry { kind: Kind::List, start: 0, end: text.len() as u32, next: 0 });
        let mut open: Vec<usize> = Vec::new();
        let mut at = skip_blanks(text, if text.starts_with("#!") { line_end(text, 0) } else { 0 });
        while let Some(&byte) = text.as_bytes().get(at) {
            let (start, next) = (at as u32, entries.len() as u32);
            if byte == b')' {
                let list = open.pop().ok_or_else(|| error(Cause::Unopened, at))?;
                (entries[list].end, entries[list].next) = (start + 1, next);
                at += 1;
            } else {
                let (kind, end) = match plain_token(text, at) {
                    Some(token) => token,
                    None => token(text, at).map_err(|cause| error(cause, at))?,
                };
                if kind == Kind::List {
                    open.push(entries.len());
                    if open.len() > MAX_NESTING {
                        return Err(error(Cause::TooDeep, at));
                    }
                }
                entries.push(Entry { kind, start, end: end as u32, next: next + 1 });
                at = end;
            }
            at = skip_blanks(text, at);
        }
        if let Some(list) = open.first() {
            return Err(error(Cause::Unclosed("parenthesis"), entries[*list].start as usize));
        }
        entries[0].next = entries.len() as u32;
        Ok(Table { source: source.clone(), entries })
    }

    pub(super) fn commands(&self) -> Items<'_> {
        Sexp { table: self, index: 0 }.items()
    }

    pub(super) fn size(&self) -> usize {
        self.entries.len()
    }
}

fn line_end(text: &str, at: usize) -> usize {
    text[at..].find(['\n', '\r']).map_or(text.len(), |length| at + length)
}

/// The first byte from `at` on that is not `wanted`.
#[inline(always)]
fn skip(text: &str, at: usize, wanted: impl Fn(u8) -> bool) -> usize {
    at + text.as_bytes()[at..].iter().take_while(|byte| wanted(**byte)).count()
}

#[inline(always)]
fn skip_blanks(text: &str, mut at: usize) -> usize {
    loop {
        at = skip(text, at, |byte| matches!(byte, b' ' | b'\t'..=b'\r'));
        at = match text.as_bytes().get(at) {
            Some(b';') => line_end(text, at),
            Some(0x80..) => match text[at..].chars().next() {
                Some(c) if c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}') => {
                    at + c.len_utf8()
                }
                _ => return at,
            },
            _ => return at,
        };
    }
}

/// As [`token`], for a bracket or a word in plain ASCII, which nearly all are.
#[inline(always)]
fn plain_token(text: &str, at: usize) -> Option<(Kind, usize)> {
    static IS_PLAIN: [bool; 256] = {
        let (mut table, mut byte) = ([false; 256], 0u8);
        while byte < 128 {
            table[byte as usize] = is_symbol_character(byte as char);
            byte += 1;
        }
        table
    };
    let bytes = text.as_bytes();
    if bytes[at] == b'(' {
        return Some((Kind::List, at + 1));
    }
    let end = skip(text, at, |byte| IS_PLAIN[usize::from(byte)]);
    let kind = if bytes[at].is_ascii_digit() { Kind::Number } else { Kind::Symbol };
    (end > at && matches!(bytes.get(end), Some(b' ' | b'\n' | b')'))).then_some((kind, end))
}

/// The kind and the end of the token that starts at `at`.
fn token(text: &str, at: usize) -> std::result::Result<(Kind, usize), Cause> {
    let first = text[at..].chars().next().unwrap_or_default();
    let after = at + first.len_utf8();
    let word = |kind| {
        let length = text[after..].find(|c| !continues_symbol(c));
        Ok((kind, length.map_or(text.len(), |length| after + length)))
    };
    let closed = |from: usize, what| {
        text[from..].find(first).map(|length| from + length + 1).ok_or(Cause::Unclosed(what))
    };
    let starts_with_digit = |rest: &str| rest.starts_with(|c: char| c.is_ascii_digit());
    match first {
        '|' => Ok((Kind::Quoted, closed(after, "quoted symbol")?)),
        '"' => {
            let mut end = closed(after, "string")?;
            while text[end..].starts_with('"') {
                end = closed(end + 1, "string")?;
            }
            Ok((Kind::Text, end))
        }
        '0'..='9' => word(Kind::Number),
        ':' => word(Kind::Keyword),
        '#' => word(Kind::Bits),
        _ if is_symbol_character(first) || first.is_alphabetic() => word(Kind::Symbol),
        _ if after_minus(&text[at..]).is_some_and(starts_with_digit) => word(Kind::Symbol),
        _ if meaning(first).is_some() => Ok((Kind::Sign, after)),
        _ => Err(Cause::Character(first, replacement(first))),
    }
}

/// Whether the standard allows the character in a symbol without bars.
pub(super) const fn is_symbol_character(c: char) -> bool {
    c.is_ascii_alphanumeric()
        || matches!(c, '~' | '!' | '@' | '$' | '%' | '^' | '&' | '*' | '_' | '-' | '+' | '=')
        || matches!(c, '<' | '>' | '.' | '?' | '/')
}

fn continues_symbol(c: char) -> bool {
    is_symbol_character(c)
        || matches!(c, '\'' | '#' | '\u{300}'..='\u{36f}')
        || !c.is_ascii() && c.is_alphanumeric()
}

/// The symbol that a sign pasted from a paper stands for.
fn meaning(sign: char) -> Option<&'static str> {
    if sign == '∃' {
        return Some("exists");
    }
    replacement(sign).filter(|typed| *typed == "forall" || Operator::named(typed).is_some())
}

fn replacement(c: char) -> Option<&'static str> {
    // A left arrow has its operands the other way round, so it is never read as `=>`.
    pasted(c).map(|sign| if sign.prolog == ":-" { "(=> BODY HEAD)" } else { sign.smtlib })
}

/// The text after a minus sign, typed or pasted.
pub(super) fn after_minus(text: &str) -> Option<&str> {
    text.strip_prefix(|c: char| c == '-' || !c.is_ascii() && meaning(c) == Some("-"))
}

impl<'a> Sexp<'a> {
    fn entry(self) -> &'a Entry {
        &self.table.entries[self.index as usize]
    }

    pub(super) fn kind(self) -> Kind {
        self.entry().kind
    }

    pub(super) fn text(self) -> &'a str {
        &self.table.source.text[self.entry().start as usize..self.entry().end as usize]
    }

    /// The start of the text, short enough for a message.
    pub(super) fn excerpt(self) -> String {
        let text = self.symbol().unwrap_or(self.text());
        let start: String = text.chars().take_while(|c| !c.is_control()).take(60).collect();
        if start.len() < text.len() { start + "..." } else { start }
    }

    /// The text on one line, without comments.
    pub(super) fn on_one_line(self) -> String {
        if self.kind() != Kind::List {
            return self.text().into();
        }
        let items: Vec<String> = self.items().map(|item| deep(|| item.on_one_line())).collect();
        format!("({})", items.join(" "))
    }

    pub(super) fn span(self) -> Span {
        Span::new(&self.table.source, self.entry().start as usize..self.entry().end as usize)
    }

    pub(super) fn error(self, cause: Cause) -> Box<Error> {
        Box::new(Error { cause, span: self.span() })
    }

    #[inline(always)]
    pub(super) fn symbol(self) -> Option<&'a str> {
        let text = self.text();
        match self.kind() {
            Kind::Symbol => Some(text),
            Kind::Quoted => text.get(1..text.len() - 1),
            Kind::Sign => text.chars().next().and_then(meaning),
            _ => None,
        }
    }

    pub(super) fn name(self) -> Result<&'a str> {
        self.symbol().ok_or_else(|| self.error(Cause::Expected("a name")))
    }

    /// None unless this is a list.
    pub(super) fn items(self) -> Items<'a> {
        Items { next: Sexp { index: self.index + 1, ..self }, end: self.entry().next }
    }

    pub(super) fn list(self, expected: &'static str) -> Result<Items<'a>> {
        match self.kind() {
            Kind::List => Ok(self.items()),
            _ => Err(self.error(Cause::Expected(expected))),
        }
    }

    /// The items of a list that must have `N`, as `shape` shows them.
    pub(super) fn fields<const N: usize>(self, shape: &'static str) -> Result<[Sexp<'a>; N]> {
        if self.items().count() != N {
            return Err(self.error(Cause::Expected(shape)));
        }
        let mut items = self.items();
        Ok(std::array::from_fn(|_| items.next().unwrap_or(self)))
    }
}

impl<'a> Iterator for Items<'a> {
    type Item = Sexp<'a>;

    fn next(&mut self) -> Option<Sexp<'a>> {
        let item = Some(self.next).filter(|item| item.index < self.end)?;
        self.next.index = item.entry().next;
        Some(item)
    }
}
