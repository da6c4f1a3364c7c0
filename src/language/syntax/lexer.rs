//! Text to tokens, by `grammar.pest`.

use super::limits::CLAUSE_BYTES;
use super::pasted;
use pest::Parser;
use pest::iterators::Pair;
use std::ops::Range;

#[derive(pest_derive::Parser)]
#[grammar = "../grammar.pest"]
struct Grammar;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TokenKind {
    /// An atom made of letters.
    Name,
    Variable,
    Number,
    /// An atom in single quotes.
    Quoted,
    /// Text in double or back quotes.
    String,
    /// An atom made of signs, which is usually an operator.
    Symbol,
    /// A bracket, a comma or a bar.
    Punctuation,
    /// The full stop that ends a clause.
    Stop,
    Comment,
    /// A quote or a comment that does not end.
    Unclosed,
    /// A character that is no part of the language.
    Stray,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token {
    pub(super) kind: TokenKind,
    pub(super) start: u32,
    pub(super) end: u32,
}

impl Token {
    pub(super) fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    pub(super) fn starts_line(self, text: &str) -> bool {
        text[..self.start as usize].ends_with('\n')
    }
}

/// Passes on the tokens from `start` to the next full stop, and returns where they end. Without
/// a full stop, that is at the end of the text or at the limit on the length of a clause.
pub(super) fn sentence(text: &str, start: usize, mut emit: impl FnMut(Token)) -> usize {
    let window = &text[start..text.floor_char_boundary(start + CLAUSE_BYTES)];
    let mut emit = |kind, range: Range<usize>| {
        emit(Token { kind, start: (start + range.start) as u32, end: (start + range.end) as u32 });
    };
    let mut done = 0;
    let sentence = Grammar::parse(Rule::sentence, window).into_iter().flatten();
    for pair in sentence.flat_map(Pair::into_inner) {
        let span = pair.as_span();
        punctuation(window, done..span.start(), &mut emit);
        done = span.end();
        match kind(pair.as_rule(), span.as_str()) {
            // A dot at the edge of the window may be the middle of a token.
            Some(TokenKind::Stop) if done == window.len() && start + done < text.len() => {}
            Some(TokenKind::Stop) => {
                emit(TokenKind::Stop, span.start()..done);
                return start + done;
            }
            Some(kind) => emit(kind, span.start()..done),
            None => {}
        }
    }
    punctuation(window, done..window.len(), &mut emit);
    start + window.len()
}

fn punctuation(text: &str, gap: Range<usize>, emit: &mut impl FnMut(TokenKind, Range<usize>)) {
    for at in gap.filter(|at| text.as_bytes()[*at].is_ascii_graphic()) {
        emit(TokenKind::Punctuation, at..at + 1);
    }
}

/// `None` for a space.
fn kind(rule: Rule, text: &str) -> Option<TokenKind> {
    Some(match rule {
        Rule::word if text.starts_with(starts_variable) => TokenKind::Variable,
        Rule::word => TokenKind::Name,
        Rule::number => TokenKind::Number,
        Rule::symbol => TokenKind::Symbol,
        Rule::quoted => TokenKind::Quoted,
        Rule::string => TokenKind::String,
        Rule::stop => TokenKind::Stop,
        Rule::comment => TokenKind::Comment,
        Rule::unclosed => TokenKind::Unclosed,
        _ => match text.chars().next()? {
            c if matches!(c, ';' | '!') || pasted::operator(c).is_some() => TokenKind::Symbol,
            c if pasted::is_space(c) => return None,
            _ => TokenKind::Stray,
        },
    })
}

fn starts_variable(c: char) -> bool {
    c == '_' || c.is_uppercase() || !c.is_ascii() && pest::unicode::TITLECASE_LETTER(c)
}

/// The tokens of any text, in order, with their places in bytes.
pub(crate) fn tokens(text: &str) -> Vec<(Range<usize>, TokenKind)> {
    let (mut tokens, mut at) = (Vec::new(), 0);
    while at < text.len() {
        at = sentence(text, at, |token| tokens.push((token.range(), token.kind)));
    }
    tokens
}

/// Whether there is no use in waiting for another line: the text ends with a full stop, holds
/// only comments, or has a quote that no later line can close.
pub(crate) fn is_complete(text: &str) -> bool {
    let mut is_complete = true;
    for (range, kind) in tokens(text) {
        match kind {
            TokenKind::Comment => {}
            TokenKind::Unclosed => {
                let unclosed = &text[range];
                return !unclosed.starts_with("/*") && !unclosed.ends_with('\\');
            }
            _ => is_complete = kind == TokenKind::Stop,
        }
    }
    is_complete
}
