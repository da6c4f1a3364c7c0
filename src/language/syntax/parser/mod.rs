//! Tokens to a tree, by the priorities of the operators.

mod explain;

use super::lexer::{Token, TokenKind};
use super::limits::{Limit, TERM_DEPTH};
use super::mistake::{Fault, Mistake};
use super::sentence::Sentence;
use super::tree::{Children, Kind, Node, Variable};
use super::words::{Word, Words};
use super::{literal, pasted};
use crate::base::source::{Source, Span};
use crate::base::stack::deep;
use crate::language::program::Symbol;
use crate::language::program::operators::Operator;
use smallvec::SmallVec;
use std::sync::Arc;

/// The highest priority of any term.
pub(super) const TOP: u32 = 1200;

pub(super) struct Parser<'a> {
    source: &'a Arc<Source>,
    /// The last one is a full stop, which is never passed.
    tokens: &'a [Token],
    at: usize,
    words: &'a mut Words,
    variables: Vec<Variable>,
    depth: usize,
    /// Whether `,` and `|` end the current term, as they do in arguments and lists.
    in_sequence: bool,
    /// After a mistake, the token at which the next clause seems to start.
    resume: Option<usize>,
}

impl<'a> Parser<'a> {
    /// The sentence at the start of `tokens`, and how many of them it takes.
    pub(super) fn sentence(
        source: &'a Arc<Source>,
        tokens: &'a [Token],
        words: &'a mut Words,
    ) -> (Result<Sentence, Fault>, usize) {
        let variables = Vec::with_capacity((tokens.len() / 4).min(256));
        let mut parser = Parser {
            source,
            tokens,
            at: 0,
            words,
            variables,
            depth: 0,
            in_sequence: false,
            resume: None,
        };
        let root = parser.term(TOP).and_then(|root| match parser.peek().kind {
            TokenKind::Stop => Ok(root),
            _ => Err(parser.after_term(None)),
        });
        let span = Span::new(source, tokens[0].start as usize..parser.peek().end as usize);
        let sentence = root.map(|root| Sentence::new(root, parser.variables, span));
        (sentence, parser.resume.unwrap_or(tokens.len()))
    }

    fn peek(&self) -> Token {
        self.tokens[self.at]
    }

    fn previous(&self) -> Token {
        self.tokens[self.at.saturating_sub(1)]
    }

    fn text(&self, token: Token) -> &'a str {
        &self.source.text[token.range()]
    }

    fn fault(&self, token: Token, mistake: impl Into<Mistake>) -> Fault {
        mistake.into().at(Span::new(self.source, token.range()))
    }

    /// The punctuation that comes next, or else 0.
    fn sign(&self) -> u8 {
        let token = self.peek();
        let is_sign = token.kind == TokenKind::Punctuation;
        if is_sign { self.source.text.as_bytes()[token.start as usize] } else { 0 }
    }

    fn eat(&mut self, sign: u8) -> bool {
        let is_next = self.sign() == sign;
        self.at += usize::from(is_next);
        is_next
    }

    /// Whether the next token follows without a space.
    fn is_adjacent(&self) -> bool {
        self.previous().end == self.peek().start
    }

    /// A term whose priority is at most `limit`. Long chains of operators take no stack.
    fn term(&mut self, limit: u32) -> Result<Node, Fault> {
        let mut pending: SmallVec<[(Node, Symbol, Operator); 4]> = SmallVec::new();
        let (mut right, mut priority) = self.operand(limit)?;
        loop {
            let next = self.infix().filter(|(_, operator)| operator.priority <= limit);
            let binds_less = |than: Operator| next.is_none_or(|next| next.1.priority > than.right);
            while pending.last().is_some_and(|last| binds_less(last.2))
                && let Some((left, symbol, operator)) = pending.pop()
            {
                let (start, end) = (left.start, right.end);
                right = Node { kind: Kind::apply(symbol, vec![left, right]), start, end };
                priority = operator.priority;
            }
            let Some((symbol, operator)) = next else { return Ok(right) };
            if priority > operator.left {
                return Err(self.clash(&right));
            }
            self.at += 1;
            pending.push((right, symbol, operator));
            (right, priority) = self.operand(operator.right)?;
        }
    }

    /// The next token as an infix operator.
    fn infix(&mut self) -> Option<(Symbol, Operator)> {
        let word = match self.peek().kind {
            TokenKind::Punctuation => match self.sign() {
                b',' if !self.in_sequence => self.words.word(","),
                b'|' if !self.in_sequence => self.words.word(";"),
                _ => return None,
            },
            TokenKind::Symbol | TokenKind::Name => self.word(self.peek()),
            _ => return None,
        };
        Some((word.symbol, word.infix?))
    }

    /// A name or a symbol. The spellings that papers use stand for Prolog's.
    fn word(&mut self, token: Token) -> Word {
        let text = self.text(token);
        let word = self.words.word(text);
        if token.kind == TokenKind::Name || word.infix.is_some() {
            return word;
        }
        let typed = match text {
            "<=" => Some("=<"),
            "<-" => Some(":-"),
            _ => text.chars().next().and_then(pasted::operator),
        };
        typed.map_or(word, |typed| self.words.word(typed))
    }

    /// What can stand between infix operators, and its priority.
    fn operand(&mut self, limit: u32) -> Result<(Node, u32), Fault> {
        let token = self.peek();
        if !self.starts_term() {
            return Err(self.no_term());
        }
        self.at += 1;
        let mut priority = 0;
        let kind = match token.kind {
            TokenKind::Variable => self.variable(token),
            TokenKind::Number => Kind::Number(self.number(token)?),
            TokenKind::String => Kind::String,
            TokenKind::Punctuation => self.bracketed(token)?,
            TokenKind::Quoted => {
                let text = self.text(token);
                let name = literal::unquote(&text[1..text.len() - 1], '\'');
                let name = name.map_err(|mistake| self.fault(token, mistake))?;
                let symbol = self.words.word(&name).symbol;
                // In quotes, an operator builds a term.
                let kind = self.application(symbol)?;
                let mut node = Node { kind, start: token.start, end: self.previous().end };
                node.make_term();
                return Ok((node, 0));
            }
            _ => self.after_word(token, limit, &mut priority)?,
        };
        Ok((Node { kind, start: token.start, end: self.previous().end }, priority))
    }

    fn starts_term(&self) -> bool {
        match self.peek().kind {
            TokenKind::Punctuation => matches!(self.sign(), b'(' | b'[' | b'{'),
            TokenKind::Stop | TokenKind::Unclosed | TokenKind::Stray => false,
            _ => true,
        }
    }

    fn number(&mut self, token: Token) -> Result<crate::arith::number::Rat, Fault> {
        let value = literal::number(self.text(token), &mut self.words.digits);
        value.map_err(|mistake| self.fault(token, mistake))
    }

    /// An atom, a compound term, a negative number, or a prefix operator with its operand.
    fn after_word(&mut self, token: Token, limit: u32, priority: &mut u32) -> Result<Kind, Fault> {
        let (word, next) = (self.word(token), self.peek());
        if word.symbol.name() == "-" && next.kind == TokenKind::Number && self.is_adjacent() {
            self.at += 1;
            return Ok(Kind::Number(-self.number(next)?));
        }
        let has_arguments = self.sign() == b'(' && self.is_adjacent();
        match word.prefix {
            Some(operator) if !has_arguments && self.starts_operand() => {
                *priority = operator.priority.min(limit);
                let operand =
                    self.nested(self.in_sequence, |p| p.term(operator.right.min(limit)))?;
                Ok(Kind::apply(word.symbol, vec![operand]))
            }
            _ => self.application(word.symbol),
        }
    }

    /// Whether a prefix operator has an operand here, or is a mere atom as in `table = X`.
    fn starts_operand(&mut self) -> bool {
        let token = self.peek();
        if !matches!(token.kind, TokenKind::Name | TokenKind::Symbol) {
            return self.starts_term();
        }
        let word = self.word(token);
        let has_arguments = self.source.text[token.end as usize..].starts_with('(');
        word.infix.is_none() || word.prefix.is_some() || has_arguments
    }

    fn application(&mut self, symbol: Symbol) -> Result<Kind, Fault> {
        let open = self.peek();
        if !(self.is_adjacent() && self.eat(b'(')) {
            return Ok(Kind::apply(symbol, Vec::new()));
        }
        let args = self.sequence()?;
        self.close(open, b')')?;
        Ok(Kind::apply(symbol, args))
    }

    fn bracketed(&mut self, open: Token) -> Result<Kind, Fault> {
        let bracket = self.text(open);
        if bracket == "[" {
            return self.list(open);
        } else if bracket == "{" && self.eat(b'}') {
            return self.empty_brackets("{}");
        }
        let inside = self.nested(false, |parser| parser.term(TOP))?;
        if bracket == "(" {
            return self.close(open, b')').map(|()| inside.kind);
        }
        self.close(open, b'}')?;
        Ok(Kind::apply(self.words.word("{}").symbol, vec![inside]))
    }

    fn list(&mut self, open: Token) -> Result<Kind, Fault> {
        if self.eat(b']') {
            return self.empty_brackets("[]");
        }
        let mut items = self.sequence()?;
        items.push(match self.eat(b'|') {
            true => self.nested(true, |parser| parser.term(TOP))?,
            false => {
                let Token { start, end, .. } = self.peek();
                Node { kind: Kind::apply(self.words.word("[]").symbol, Vec::new()), start, end }
            }
        });
        self.close(open, b']')?;
        Ok(Kind::List(Children(items.into())))
    }

    /// `[]` and `{}` are names like any other, and may take arguments.
    fn empty_brackets(&mut self, name: &str) -> Result<Kind, Fault> {
        let symbol = self.words.word(name).symbol;
        self.application(symbol)
    }

    fn sequence(&mut self) -> Result<Vec<Node>, Fault> {
        self.nested(true, |parser| {
            let mut items = Vec::with_capacity(2);
            loop {
                items.push(parser.item()?);
                if !parser.eat(b',') {
                    return Ok(items);
                }
            }
        })
    }

    /// An argument or an element. Most are lone variables, which need no look at operators.
    fn item(&mut self) -> Result<Node, Fault> {
        match self.tokens[self.at..] {
            [token @ Token { kind: TokenKind::Variable, start, end }, next, ..]
                if next.kind == TokenKind::Punctuation =>
            {
                self.at += 1;
                Ok(Node { kind: self.variable(token), start, end })
            }
            _ => self.term(TOP),
        }
    }

    fn variable(&mut self, token: Token) -> Kind {
        Kind::Var(self.words.variable(self.text(token), token.start, &mut self.variables))
    }

    fn close(&mut self, open: Token, sign: u8) -> Result<(), Fault> {
        if self.eat(sign) { Ok(()) } else { Err(self.after_term(Some((open, sign)))) }
    }

    fn nested<T>(
        &mut self,
        in_sequence: bool,
        inside: impl FnOnce(&mut Self) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        if self.depth == TERM_DEPTH {
            return Err(self.fault(self.previous(), Limit::TermDepth));
        }
        let outer = std::mem::replace(&mut self.in_sequence, in_sequence);
        self.depth += 1;
        let result = deep(|| inside(self));
        self.depth -= 1;
        self.in_sequence = outer;
        result
    }
}
