//! XML elements that know their place in the file. Namespaces are ignored.

use super::error::{Fault, MAX_DEPTH, excerpt};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::{Source, Span};
use roxmltree::{Document, Error, Node, ParsingOptions};
use std::sync::Arc;

pub(super) struct Xml<'a> {
    source: &'a Arc<Source>,
    document: Document<'a>,
    /// The blanks before the document, which XML forbids and people leave.
    offset: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Element<'a> {
    xml: &'a Xml<'a>,
    node: Node<'a, 'a>,
}

impl<'a> Xml<'a> {
    pub(super) fn parse(source: &'a Arc<Source>) -> Result<Xml<'a>, Diagnostic> {
        let text = source.text.trim_start();
        let offset = source.text.len() - text.len();
        let at = |at: usize| Span::new(source, offset + at..offset + at + 1);
        if let Some((fault, position)) = hazard(text) {
            return Err(fault.at(&at(position)));
        }
        let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
        let document = Document::parse_with_options(text, options).map_err(|error| {
            let message = error.to_string().replace(&format!(" at {}", error.pos()), "");
            Fault::Xml(excerpt(&message)).at(&at(position(&error, text)))
        })?;
        Ok(Xml { source, document, offset })
    }

    pub(super) fn root(&'a self) -> Element<'a> {
        Element { xml: self, node: self.document.root_element() }
    }
}

/// In bytes.
fn position(error: &Error, text: &str) -> usize {
    if matches!(error, Error::UnclosedRootNode | Error::UnexpectedEndOfStream) {
        return text.trim_end().len().saturating_sub(1);
    }
    let (row, column) = (error.pos().row as usize, error.pos().col as usize);
    let line: usize = text.split_inclusive('\n').take(row.saturating_sub(1)).map(str::len).sum();
    line + text[line..].chars().take(column.saturating_sub(1)).map(char::len_utf8).sum::<usize>()
}

/// What must not reach the parser, which expands entities and recurs on elements.
fn hazard(text: &str) -> Option<(Fault, usize)> {
    let (mut at, mut depth) = (0, 0usize);
    loop {
        at += text[at..].find('<')?;
        let rest = &text[at..];
        let skipped = [("<!--", "-->"), ("<![CDATA[", "]]>"), ("<?", "?>"), ("<!", "!")];
        if rest.starts_with("<!ENTITY") {
            return Some((Fault::Entity, at));
        } else if let Some((_, end)) = skipped.iter().find(|pair| rest.starts_with(pair.0)) {
            at += rest.find(end)?;
            continue;
        }
        let tag = &rest[..tag_length(rest)?];
        if tag.starts_with("</") {
            depth = depth.saturating_sub(1);
        } else if !tag.ends_with('/') {
            depth += 1;
        }
        if depth > MAX_DEPTH {
            return Some((Fault::TooDeep, at));
        }
        at += tag.len();
    }
}

/// Up to the first `>` outside quotes.
fn tag_length(text: &str) -> Option<usize> {
    let mut quote = None;
    text.bytes().position(|byte| {
        match quote {
            Some(open) if byte == open => quote = None,
            None if matches!(byte, b'"' | b'\'') => quote = Some(byte),
            _ => {}
        }
        quote.is_none() && byte == b'>'
    })
}

impl<'a> Element<'a> {
    pub(super) fn tag(self) -> &'a str {
        self.node.tag_name().name()
    }

    pub(super) fn children(self) -> impl Iterator<Item = Element<'a>> {
        self.node.children().filter(Node::is_element).map(move |node| Element { node, ..self })
    }

    pub(super) fn child(self, tag: &str) -> Option<Element<'a>> {
        self.children().find(|child| child.tag() == tag)
    }

    pub(super) fn required_child(self, tag: &str) -> Result<Element<'a>, Diagnostic> {
        self.child(tag).ok_or_else(|| self.lacks(format!("`<{tag}>`")))
    }

    pub(super) fn attribute(self, name: &str) -> Option<&'a str> {
        self.node.attribute(name).map(str::trim)
    }

    pub(super) fn required_attribute(self, name: &str) -> Result<&'a str, Diagnostic> {
        self.attribute(name).ok_or_else(|| self.lacks(format!("the attribute `{name}`")))
    }

    /// Its own text, without comments and outer blanks.
    pub(super) fn text(self) -> String {
        let pieces = self.node.children().filter(Node::is_text).filter_map(|node| node.text());
        pieces.collect::<String>().trim().into()
    }

    /// A label with its place, in any of the spellings of editors: `<name><text>..`,
    /// `<name><value>..`, `<name value="..">`, `<name>..` or `name=".."`. An empty one is none.
    pub(super) fn label(self, name: &str) -> Option<(String, Element<'a>)> {
        let found = match self.child(name) {
            Some(label) => match label.child("text").or(label.child("value")) {
                Some(inner) => (inner.text(), inner),
                None => {
                    (label.attribute("value").map_or_else(|| label.text(), String::from), label)
                }
            },
            None => (self.attribute(name)?.into(), self),
        };
        Some(found).filter(|found| !found.0.is_empty())
    }

    /// `text`, which stands here, as a number.
    pub(super) fn number(self, text: &str) -> Result<i128, Diagnostic> {
        let number = text.trim().parse::<u64>();
        number.map(i128::from).map_err(|_| self.fault(Fault::Number(excerpt(text))))
    }

    /// At its start tag.
    pub(super) fn fault(self, fault: Fault) -> Diagnostic {
        let start = self.xml.offset + self.node.range().start;
        let length = tag_length(&self.xml.source.text[start..]).unwrap_or(0);
        fault.at(&Span::new(self.xml.source, start..start + length + 1))
    }

    pub(super) fn unexpected(self, expected: &'static str) -> Diagnostic {
        self.fault(Fault::Unexpected(expected, excerpt(self.tag())))
    }

    pub(super) fn lacks(self, what: impl Into<String>) -> Diagnostic {
        self.fault(Fault::Missing(excerpt(self.tag()), what.into()))
    }
}
