//! Says what was probably meant where the parser cannot go on.

use super::Parser;
use crate::base::source::Span;
use crate::language::program::operators;
use crate::language::syntax::foreign;
use crate::language::syntax::lexer::{Token, TokenKind};
use crate::language::syntax::mistake::{Fault, Mistake, excerpt};
use crate::language::syntax::tree::Node;

impl Parser<'_> {
    /// A term should start at the next token, and does not.
    pub(super) fn no_term(&mut self) -> Fault {
        let (previous, next) = (self.previous(), self.peek());
        self.bad_token().unwrap_or_else(|| match self.at {
            0 => self.fault(next, Mistake::BadStart(self.shown(next))),
            _ => self.fault(previous, Mistake::MissingTerm(self.shown(previous))),
        })
    }

    /// A term has ended, and what follows neither continues nor closes it. `open` is the
    /// innermost bracket, with the sign that closes it.
    pub(super) fn after_term(&mut self, open: Option<(Token, u8)>) -> Fault {
        if let Some(fault) = self.bad_token() {
            return fault;
        }
        let (previous, next) = (self.previous(), self.peek());
        let starts_clause = self.starts_line(next) && next.kind == TokenKind::Name;
        match open {
            Some((open, sign)) if starts_clause || !self.starts_term() => {
                let remark = format!("expected `{}` before this", sign as char);
                let fault = self.fault(open, Mistake::OpenBracket(self.shown(open)));
                fault.also(Span::new(self.source, next.range()), remark)
            }
            None if !self.starts_term() => {
                self.fault(next, Mistake::CloseBracket(self.shown(next)))
            }
            None if self.starts_line(next) && (starts_clause || self.text(next) == ":-") => {
                self.resume = Some(self.at);
                self.fault(previous, Mistake::MissingStop)
            }
            _ => self.juxtaposed(previous, next),
        }
    }

    /// Two terms stand side by side.
    fn juxtaposed(&mut self, previous: Token, next: Token) -> Fault {
        let (before, text) = (self.text(previous), self.text(next));
        if previous.kind == TokenKind::Symbol && before != "!" {
            // The sign was taken for an atom, as nothing stands to its left.
            return match self.word(previous).infix {
                Some(_) => self.fault(previous, Mistake::MissingOperand(self.shown(previous))),
                None => self.unknown_operator(previous),
            };
        }
        let mistake = match (previous.kind, next.kind) {
            (_, TokenKind::Symbol) if text == "!" && self.text(self.tokens[self.at + 1]) == "=" => {
                Mistake::Operator("!=".into(), foreign::operator_advice("!="))
            }
            (_, TokenKind::Symbol) if text == "." => Mistake::Dot,
            (_, TokenKind::Symbol) if !matches!(text, "!" | "\\+" | "¬") => {
                return self.unknown_operator(next);
            }
            (TokenKind::Name, _) if before == "not" => return self.unknown_operator(previous),
            (_, TokenKind::Name) if foreign::operator_advice(text).is_some() => {
                return self.unknown_operator(next);
            }
            (TokenKind::Name | TokenKind::Quoted, _) if text == "(" => {
                return self.fault(previous, Mistake::SpacedArguments(self.shown(previous)));
            }
            (TokenKind::Variable, _) if text == "(" && self.is_adjacent() => {
                return self.fault(previous, Mistake::VariableFunctor(self.shown(previous)));
            }
            (TokenKind::Variable, TokenKind::Quoted) if self.is_adjacent() => {
                return self.fault(previous, Mistake::Primed(self.shown(previous)));
            }
            (TokenKind::Number, _) if self.is_adjacent() && next.kind != TokenKind::Name => {
                Mistake::MissingTimes(self.shown(previous))
            }
            _ => Mistake::MissingComma(self.shown(next)),
        };
        self.fault(next, mistake)
    }

    fn unknown_operator(&self, token: Token) -> Fault {
        let text = self.text(token);
        let halves = (1..text.len().min(8)).rev().filter_map(|at| text.split_at_checked(at));
        let mut glued = halves.filter(|(first, second)| {
            operators::infix(first).is_some() && matches!(*second, "-" | "+" | "\\+")
        });
        let advice = foreign::operator_advice(text).or_else(|| {
            glued.next().map(|(first, second)| format!("put a space in it: `{first} {second}`"))
        });
        self.fault(token, Mistake::Operator(self.shown(token), advice))
    }

    /// The next operator cannot take `left` as its operand without parentheses.
    pub(super) fn clash(&mut self, left: &Node) -> Fault {
        let next = self.peek();
        if self.text(next) == "<-" && !self.tokens[1..self.at].iter().any(|t| self.starts_line(*t))
        {
            return self.unknown_operator(next);
        } else if self.word(next).symbol.name() != ":-" {
            return self.fault(next, Mistake::Chain(left.parts().0, self.shown(next)));
        }
        let start = (1..=self.at).rfind(|at| self.starts_line(self.tokens[*at]));
        self.resume = start;
        match start.map(|start| self.tokens[start - 1]) {
            Some(last) if self.text(last) == "," => self.fault(last, Mistake::CommaForStop),
            Some(last) => self.fault(last, Mistake::MissingStop),
            None => self.fault(next, Mistake::SecondNeck),
        }
    }

    /// The next token, if it is wrong wherever it stands.
    fn bad_token(&mut self) -> Option<Fault> {
        let (previous, token) = (self.previous(), self.peek());
        let text = self.text(token);
        match token.kind {
            TokenKind::Stray => Some(self.fault(token, Mistake::Character(text.chars().next()?))),
            TokenKind::Unclosed if text.starts_with("/*") => {
                Some(self.fault(Token { end: token.start + 2, ..token }, Mistake::OpenComment))
            }
            TokenKind::Unclosed => {
                // The quote has swallowed the rest of its line, and perhaps the full stop.
                let next = self.at + 1;
                let has_more = self.tokens[next].kind != TokenKind::Stop;
                self.resume = (has_more && text.trim_end().ends_with('.')).then_some(next);
                Some(match previous.kind == TokenKind::Variable && self.is_adjacent() {
                    true => self.fault(previous, Mistake::Primed(self.shown(previous))),
                    false => self.fault(token, Mistake::OpenQuote),
                })
            }
            _ => None,
        }
    }

    fn starts_line(&self, token: Token) -> bool {
        token.starts_line(&self.source.text)
    }

    fn shown(&self, token: Token) -> String {
        excerpt(self.text(token))
    }
}
