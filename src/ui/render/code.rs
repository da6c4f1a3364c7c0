//! Clauses as the user wrote them, and as the specializer left them.

use crate::language::program::Clause;
use crate::language::syntax::{self, TokenKind};
use crate::method::residual::Listing;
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

/// A specialized program as text that loads again. With `braces`, `library(clpq)` can run it.
pub(crate) fn program(listing: &Listing, braces: bool) -> Markup {
    let (mut out, remark) = (Markup::new(), Line::new().dim("% "));
    listing.preamble.iter().for_each(|line| _ = out.line(line.as_str()));
    for (definition, clauses) in &listing.predicates {
        if let Some(definition) = definition {
            out.blank().wrap(&remark, &Line::new().dim("%     "), &Line::new().dim(definition));
        }
        clauses.iter().for_each(|clause| _ = out.append(Markup::clause(clause, braces)));
    }
    out
}
