//! Cuts a source into sentences, and carries on after one that is wrong.

use super::foreign;
use super::lexer::{self, Token, TokenKind};
use super::limits::{CLAUSE_TOKENS, Limit};
use super::mistake::{Fault, Mistake};
use super::parser::Parser;
use super::sentence::Sentence;
use super::words::Words;
use crate::base::source::{Source, Span};
use std::sync::Arc;

pub(super) struct Sentences<'a> {
    source: &'a Arc<Source>,
    /// Where the text that is not yet in `tokens` starts.
    at: usize,
    /// Up to a full stop, without comments. Where the text has no stop, the last one is empty.
    tokens: Vec<Token>,
    /// How many of them are used up.
    used: usize,
}

impl<'a> Sentences<'a> {
    pub(super) fn new(source: &'a Arc<Source>) -> Sentences<'a> {
        Sentences { source, at: 0, tokens: Vec::with_capacity(128), used: 0 }
    }

    /// The next clause or directive of a file.
    pub(super) fn next(&mut self, words: &mut Words) -> Option<Result<Sentence, Fault>> {
        Some(self.parse(words)?.and_then(|sentence| match self.tokens.last() {
            Some(stop) if stop.start == stop.end => {
                let last = self.tokens[self.tokens.len().saturating_sub(2)];
                Err(Mistake::MissingStop.at(Span::new(self.source, last.range())))
            }
            _ => Ok(sentence),
        }))
    }

    /// The one sentence of a source that was typed, for which the full stop is optional.
    pub(super) fn only(mut self, words: &mut Words) -> Result<Sentence, Fault> {
        let nothing = || Mistake::Empty.at(Span::new(self.source, 0..0));
        let sentence = self.parse(words).ok_or_else(nothing)??;
        match self.parse(words) {
            Some(second) => Err(Mistake::SecondSentence.at(second?.span)),
            None => Ok(sentence),
        }
    }

    fn parse(&mut self, words: &mut Words) -> Option<Result<Sentence, Fault>> {
        while self.used == self.tokens.len() {
            if self.at == self.source.text.len() {
                return None;
            } else if let Err(fault) = self.refill() {
                self.tokens.clear();
                return Some(Err(fault));
            } else if self.is_annotation() {
                self.tokens.clear();
            }
        }
        let (sentence, used) = Parser::sentence(self.source, &self.tokens[self.used..], words);
        self.used += used;
        Some(sentence)
    }

    /// Whether the tokens are a directive to skip unread. One that runs into the start of a line
    /// may lack its full stop, and would hide a clause.
    fn is_annotation(&self) -> bool {
        let text = &self.source.text;
        let [neck, word, rest @ ..] = &self.tokens[..] else { return false };
        let is_sound = |token: &Token| {
            token.kind != TokenKind::Unclosed
                && &text[token.range()] != ":-"
                && (token.kind == TokenKind::Punctuation || !token.starts_line(text))
        };
        &text[neck.range()] == ":-"
            && foreign::is_annotation(&text[word.range()])
            && rest.iter().all(is_sound)
    }

    fn refill(&mut self) -> Result<(), Fault> {
        let (text, start) = (&self.source.text, self.at);
        self.tokens.clear();
        self.used = 0;
        self.at = lexer::sentence(text, start, |token| {
            if token.kind != TokenKind::Comment {
                self.tokens.push(token);
            }
        });
        let beyond = |limit: Limit| {
            let first = self.tokens.first().map_or(start..start, |token| token.range());
            Err(Mistake::from(limit).at(Span::new(self.source, first)))
        };
        match self.tokens.last().copied() {
            Some(last) if last.kind == TokenKind::Stop => {}
            _ if self.at < text.len() => {
                // Where the next clause starts is not known.
                self.at = text.len();
                return beyond(Limit::ClauseBytes);
            }
            _ if self.tokens.len() > CLAUSE_TOKENS => {}
            Some(Token { end, .. }) => {
                self.tokens.push(Token { kind: TokenKind::Stop, start: end, end });
                return Ok(());
            }
            None => {}
        }
        if self.tokens.len() > CLAUSE_TOKENS { beyond(Limit::ClauseTokens) } else { Ok(()) }
    }
}
