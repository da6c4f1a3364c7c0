//! Classes of variables that differ by constants, and why they do.
//!
//! Most atoms of a large model are `X = Y`, `X = Y + c` or `X = c`. Union-find settles what follows
//! from those in machine words and without a pivot. The reasons are a proof forest (Nieuwenhuis and
//! Oliveras, RTA 2005). The simplex still has the last word, so nothing here needs to be complete.

use super::lit::Lit;
use crate::arith::linear::{Form, Var};
use crate::base::budget::charge;

/// A variable, counted from 1.
type Id = usize;
/// Constants are differences from this node.
const ZERO: Id = 0;

struct Node {
    root: Id,
    /// Its value less that of its root. It is a sum of fewer than 2^32 numbers of 32 bits.
    offset: i64,
    /// The members of a class form a ring.
    next: Id,
    size: usize,
    /// Its parent in the proof forest, and the two literals that tie them.
    parent: Option<(Id, [Lit; 2])>,
}

struct Merge {
    /// The place on the trail that it depends on.
    position: usize,
    column: Var,
    /// The root that it did away with.
    root: Id,
}

#[derive(Default)]
pub(super) struct Equalities {
    nodes: Vec<Node>,
    /// For each node, the columns that are its difference from another, after that other.
    links: Vec<Vec<(u32, Var)>>,
    /// For each column that is a difference: of which nodes.
    ends: Vec<Option<[Id; 2]>>,
    merges: Vec<Merge>,
}

impl Equalities {
    /// Notes the next column, whose form has coprime coefficients, the last positive.
    pub(super) fn push_column(&mut self, form: &Form) {
        let (column, id) = (self.ends.len() as Var, |var: &Var| *var as Id + 1);
        let ends = match form.terms() {
            [(var, _)] => Some([id(var), ZERO]),
            [(b, minus), (a, plus)] if plus.is_one() && (-minus).is_one() => Some([id(a), id(b)]),
            _ => None,
        };
        self.ends.push(ends);
        let Some([a, b]) = ends else { return };
        for id in self.nodes.len()..=a {
            // The constants count as the largest class, so that `ZERO` needs no links.
            let size = if id == ZERO { usize::MAX / 2 } else { 1 };
            self.nodes.push(Node { root: id, offset: 0, next: id, size, parent: None });
            self.links.push(Vec::new());
        }
        self.links[a].push((b as u32, column));
        if b != ZERO {
            self.links[b].push((a as u32, column));
        }
    }

    /// The value that the equalities give a column.
    #[inline]
    pub(super) fn value(&self, column: Var) -> Option<i64> {
        let [a, b] = self.ends[column as usize]?.map(|id| &self.nodes[id]);
        (a.root == b.root).then(|| a.offset - b.offset)
    }

    /// Gives a value to a column that has none, and adds to `fixed` all that get one by that.
    pub(super) fn merge(
        &mut self,
        (column, value): (Var, i32),
        reasons: [Lit; 2],
        position: usize,
        fixed: &mut Vec<Var>,
    ) {
        let Some([a, b]) = self.ends[column as usize] else { return };
        let size = |id: Id| self.nodes[self.nodes[id].root].size;
        let (small, large, gap) =
            if size(a) <= size(b) { (a, b, i64::from(value)) } else { (b, a, -i64::from(value)) };
        let (old, root) = (self.nodes[small].root, self.nodes[large].root);
        let mut member = old;
        for _ in 0..self.nodes[old].size {
            charge(2 + self.links[member].len() as u64 / 4);
            let crossing =
                self.links[member].iter().filter(|link| self.nodes[link.0 as Id].root == root);
            fixed.extend(crossing.map(|link| link.1));
            member = self.nodes[member].next;
        }
        self.relabel(old, root, self.nodes[large].offset + gap - self.nodes[small].offset);
        self.swap_rings(old, root);
        self.nodes[root].size += self.nodes[old].size;
        let mut edge = (small, (large, reasons));
        while let Some((parent, reasons)) = self.nodes[edge.0].parent.replace(edge.1) {
            edge = (parent, (edge.0, reasons));
        }
        self.merges.push(Merge { position, column, root: old });
    }

    fn relabel(&mut self, class: Id, root: Id, shift: i64) {
        let mut member = class;
        for _ in 0..self.nodes[class].size {
            let node = &mut self.nodes[member];
            (node.root, node.offset, member) = (root, node.offset + shift, node.next);
        }
    }

    /// Joins two rings, or parts them again.
    fn swap_rings(&mut self, a: Id, b: Id) {
        (self.nodes[a].next, self.nodes[b].next) = (self.nodes[b].next, self.nodes[a].next);
    }

    /// Keeps what the first `length` literals of the trail say.
    pub(super) fn backtrack(&mut self, length: usize) {
        while let Some(merge) = self.merges.pop_if(|merge| merge.position >= length) {
            let (old, Node { root, offset, size, .. }) = (merge.root, &self.nodes[merge.root]);
            let (root, offset, size) = (*root, *offset, *size);
            charge(1 + size as u64 / 4);
            self.swap_rings(old, root);
            self.nodes[root].size -= size;
            self.relabel(old, old, -offset);
            // Later merges may have turned the edge round.
            let Some([a, b]) = self.ends[merge.column as usize] else { continue };
            if self.nodes[a].parent.take_if(|edge| edge.0 == b).is_none() {
                self.nodes[b].parent = None;
            }
        }
    }

    /// Adds to `clause` the negations of the literals that give a column its value.
    pub(super) fn explain(&self, column: Var, clause: &mut Vec<Lit>) {
        let Some(ends) = self.ends[column as usize] else { return };
        let parent = |id: &Id| self.nodes[*id].parent.map(|edge| edge.0);
        let [mut a, mut b] = ends.map(|id| (std::iter::successors(Some(id), parent).count(), id));
        charge(1 + (a.0 + b.0) as u64 / 2);
        while a.1 != b.1 {
            let deeper = if a.0 >= b.0 { &mut a } else { &mut b };
            let Some((parent, [first, second])) = self.nodes[deeper.1].parent else { return };
            clause.push(!first);
            clause.extend((second != first).then_some(!second));
            *deeper = (deeper.0 - 1, parent);
        }
    }
}
