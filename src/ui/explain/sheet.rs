//! An explanation before it is laid out. The terminal and the page each lay it out their own way.

use crate::ui::markup::{Line, Markup, width};
use unicode_width::UnicodeWidthStr;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    Heading,
    Text,
    /// Code to the right of a label.
    Row(String),
    Gap,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Block {
    pub(super) kind: Kind,
    pub(super) line: Line,
    /// A remark for the margin.
    pub(super) note: String,
}

#[derive(Default)]
pub(super) struct Sheet(pub(super) Vec<Block>);

impl Sheet {
    fn push(&mut self, kind: Kind, line: Line) -> &mut Sheet {
        self.0.push(Block { kind, line, note: String::new() });
        self
    }

    pub(super) fn heading(&mut self, text: impl Into<String>) -> &mut Sheet {
        self.gap().push(Kind::Heading, Line::new().strong(text.into()))
    }

    pub(super) fn text(&mut self, text: impl Into<Line>) -> &mut Sheet {
        self.push(Kind::Text, text.into())
    }

    pub(super) fn row(&mut self, label: &str, code: Line) -> &mut Sheet {
        self.push(Kind::Row(label.into()), code)
    }

    /// An empty line, unless nothing comes before it.
    pub(super) fn gap(&mut self) -> &mut Sheet {
        if self.0.is_empty() { self } else { self.push(Kind::Gap, Line::new()) }
    }

    /// Adds a remark to the last block.
    pub(super) fn note(&mut self, note: impl Into<String>) -> &mut Sheet {
        if let Some(block) = self.0.last_mut() {
            block.note = note.into();
        }
        self
    }

    pub(super) fn markup(&self) -> Markup {
        let label_width = |block: &Block| match &block.kind {
            Kind::Row(label) => label.width(),
            _ => 0,
        };
        let column = self.0.iter().map(label_width).max().unwrap_or(0) + 4;
        let mut out = Markup::new();
        for Block { kind, line, note } in &self.0 {
            match kind {
                Kind::Row(label) => {
                    out.code(Line::from("  ").name(label).padded(column), line.clone())
                }
                // A rule sets one step off from the one before, also without colour.
                Kind::Heading if !note.is_empty() => {
                    let rule = "─".repeat(width().saturating_sub(line.width() + note.width() + 4));
                    out.line(line.clone().plain("  ").dim(rule))
                }
                _ => out.text(line.clone()),
            };
            out.aside(&Line::new().padded(column), &Line::new().dim(note));
        }
        out.underlined()
    }
}
