//! Clauses as the user wrote them, and as the specializer left them.

use crate::language::program::{Clause, Numbers, print};
use crate::language::rules::{Names, Rules};
use crate::language::syntax::{self, TokenKind};
use crate::method::specialize::Specializer;
use crate::ui::markup::{Line, Markup, Role};

/// The text in pieces, each with the role that colours it.
pub(crate) fn highlighted(text: &str) -> Vec<(Role, &str)> {
    let (mut pieces, mut done) = (Vec::new(), 0);
    for (range, kind) in syntax::tokens(text) {
        let role = match kind {
            TokenKind::Variable => Role::Name,
            TokenKind::Number | TokenKind::Quoted | TokenKind::String => Role::Changed,
            TokenKind::Symbol => Role::Warning,
            TokenKind::Comment => Role::Dim,
            TokenKind::Unclosed | TokenKind::Stray => Role::Bad,
            TokenKind::Name | TokenKind::Punctuation | TokenKind::Stop => continue,
        };
        pieces.extend([(Role::Code, &text[done..range.start]), (role, &text[range.clone()])]);
        done = range.end;
    }
    pieces.push((Role::Code, &text[done..]));
    pieces
}

/// The clauses in their own layout, with a blank line between predicates.
pub(crate) fn listing<'a>(clauses: impl IntoIterator<Item = &'a Clause>) -> Markup {
    let (mut out, mut last) = (Markup::new(), None);
    for clause in clauses {
        if last.replace(clause.head.functor()).is_some_and(|last| last != clause.head.functor()) {
            out.blank();
        }
        let mut line = Line::new();
        for (role, piece) in highlighted(with_comment(clause)) {
            for part in piece.split_inclusive('\n') {
                line = line.with(role, part.trim_end_matches('\n'));
                if part.ends_with('\n') {
                    source_line(&mut out, std::mem::take(&mut line));
                }
            }
        }
        source_line(&mut out, line);
    }
    out
}

/// A line with a comment stays whole, or else the end of the comment would read as code.
fn source_line(out: &mut Markup, line: Line) {
    match line.pieces().iter().any(|(role, _)| *role == Role::Dim) {
        true => out.line(line),
        false => out.code("", line),
    };
}

/// The clause's text, with the comment that ends its last line.
fn with_comment(clause: &Clause) -> &str {
    let (text, range) = (&clause.span.source().text, clause.span.range());
    let range = range.start..range.start + text[range].trim_end().len();
    let rest = &text[range.end..];
    match rest.trim_start_matches(' ').starts_with('%') {
        true => &text[range.start..range.end + rest.find('\n').unwrap_or(rest.len())],
        false => &text[range],
    }
}

/// A derived program as text that loads again. With `braces`, `library(clpq)` can run it.
pub(crate) fn program(specializer: &Specializer, names: &Names, braces: bool) -> Markup {
    let (mut out, rules) = (Markup::new(), specializer.rules());
    if braces {
        out.line(":- use_module(library(clpq)).");
        out.append(empty_predicates(rules));
    }
    if rules.numbers == Numbers::Integers {
        out.line(":- integers.");
    }
    // A goal without clauses would be no goal of the file at all.
    if rules.rules.iter().all(|rule| rule.head.predicate != 0) {
        let head = print::term(specializer.task().root_head(), &|_| "_".into());
        out.line(format!("{head} :- fail."));
    }
    for rule in &rules.rules {
        out.append(Markup::clause(&rules.text(rule, names), braces));
    }
    out
}

/// In Prolog, a call of a predicate without clauses is an error unless it is declared.
fn empty_predicates(rules: &Rules) -> Markup {
    let mut is_known = vec![false; rules.predicates.len()];
    rules.rules.iter().for_each(|rule| is_known[rule.head.predicate] = true);
    let mut out = Markup::new();
    for premise in rules.rules.iter().flat_map(|rule| &rule.body) {
        if !std::mem::replace(&mut is_known[premise.atom.predicate], true)
            && let Some(functor) = rules.term(&premise.atom).functor()
        {
            out.line(format!(":- dynamic({functor})."));
        }
    }
    out
}
