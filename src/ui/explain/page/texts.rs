//! The texts of a page, each stored once and given by position: steps repeat one another a lot.

use crate::ui::explain::sheet::{Block, Kind, Sheet};
use crate::ui::markup::{Line, Role};
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

#[derive(Default)]
pub(super) struct Texts {
    /// Words and goals.
    pub(super) chunks: Vec<Value>,
    pub(super) blocks: Vec<Value>,
    chunk_positions: FxHashMap<Line, usize>,
    block_positions: FxHashMap<Block, usize>,
}

impl Texts {
    pub(super) fn sheet(&mut self, sheet: &Sheet) -> Vec<usize> {
        sheet.0.iter().filter_map(|block| self.block(block)).collect()
    }

    fn block(&mut self, block: &Block) -> Option<usize> {
        let (kind, label) = match &block.kind {
            Kind::Heading => ("heading", ""),
            Kind::Text => ("text", ""),
            Kind::Row(label) => ("row", &label[..]),
            Kind::Gap => return None,
        };
        if !self.block_positions.contains_key(block) {
            let line = self.line(&block.line);
            self.block_positions.insert(block.clone(), self.blocks.len());
            self.blocks.push(json!([kind, label, line, block.note]));
        }
        Some(self.block_positions[block])
    }

    pub(super) fn line(&mut self, line: &Line) -> Vec<usize> {
        let piece =
            |(role, text): &(Role, String)| json!([format!("{role:?}").to_lowercase(), text]);
        let position = |chunk: Line| {
            *self.chunk_positions.entry(chunk).or_insert_with_key(|chunk| {
                self.chunks.push(chunk.pieces().iter().map(piece).collect());
                self.chunks.len() - 1
            })
        };
        line.chunks().into_iter().map(position).collect()
    }
}
