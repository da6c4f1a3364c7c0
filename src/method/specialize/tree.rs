//! The Definition Tree, indexed so that no step scans all definitions or all ancestors.

use super::draft::Draft;
use super::unfold::Template;
use crate::arith::linear::{Constraint, Polyhedron};
use crate::language::program::Shape;
use crate::method::generalize::Strategy;
use rustc_hash::FxHashMap;
use std::ops::{Index, IndexMut, Range};
use std::sync::Arc;

/// `new(X) :- constraint(X), atom(X)`.
#[derive(Debug, Default)]
pub(crate) struct Definition {
    /// Its position among the predicates of the specialized program.
    pub(crate) predicate: usize,
    /// Over the holes of its shape.
    pub(crate) constraint: Polyhedron,
    /// Its clauses in the specialized program, once it has been unfolded and folded.
    pub(crate) rules: Range<usize>,
    /// `None` for the root.
    pub(super) origin: Option<Origin>,
    pub(super) family: Option<usize>,
    /// The constraint as the atoms that firing relations and operators look at.
    pub(super) atoms: Vec<Constraint>,
    depth: usize,
    /// A far ancestor, in a skew-binary pattern that reaches any depth in logarithmic time.
    jump: usize,
}

/// Why a definition was introduced.
#[derive(Debug)]
pub(super) struct Origin {
    pub(super) parent: usize,
    /// The rule that called for it, and the position of the atom in that rule's body.
    pub(super) call: (usize, usize),
    /// The ancestor that fired, and the projected constraint that was generalized against it.
    pub(super) generalized: Option<(usize, Polyhedron)>,
    /// The ancestor whose atom was embedded in the call, so that the atom itself was generalized.
    pub(super) embedded: Option<usize>,
    pub(super) strategy: Strategy,
}

/// The definitions of one shape.
#[derive(Debug)]
pub(super) struct Family {
    pub(super) shape: Shape,
    pub(super) members: Vec<usize>,
    pub(super) template: Option<Arc<[Template]>>,
}

pub(super) struct Tree {
    definitions: Vec<Definition>,
    pub(super) families: Vec<Family>,
    by_shape: FxHashMap<Shape, usize>,
    /// The body of the root, to show.
    pub(super) root: Option<Draft>,
    /// The least size of any definition's atom, as [`super::fold`] measures it.
    pub(super) least_size: u32,
}

impl Tree {
    pub(super) fn new(predicate: usize, root: Option<Draft>) -> Tree {
        // γ1, if there is one, is the only rule before those of the root.
        let definitions =
            vec![Definition { predicate, rules: predicate..predicate, ..Definition::default() }];
        Tree {
            definitions,
            families: Vec::new(),
            by_shape: FxHashMap::default(),
            root,
            least_size: u32::MAX,
        }
    }

    pub(super) fn len(&self) -> usize {
        self.definitions.len()
    }

    pub(super) fn definitions(&self) -> &[Definition] {
        &self.definitions
    }

    pub(super) fn shape(&self, definition: usize) -> Option<&Shape> {
        self[definition].family.map(|family| &self.families[family].shape)
    }

    pub(super) fn family_of(&mut self, shape: Shape) -> usize {
        *self.by_shape.entry(shape).or_insert_with_key(|shape| {
            self.families.push(Family {
                shape: shape.clone(),
                members: Vec::new(),
                template: None,
            });
            self.families.len() - 1
        })
    }

    pub(super) fn add(
        &mut self,
        family: usize,
        atoms: Vec<Constraint>,
        constraint: Polyhedron,
        origin: Origin,
    ) -> usize {
        let (index, parent) = (self.len(), &self[origin.parent]);
        let (near, far) = (&self[parent.jump], self[parent.jump].jump);
        let jump = if parent.depth - near.depth == near.depth - self[far].depth {
            far
        } else {
            origin.parent
        };
        let (predicate, depth) = (self[0].predicate + index, parent.depth + 1);
        self.definitions.push(Definition {
            predicate,
            constraint,
            rules: 0..0,
            origin: Some(origin),
            family: Some(family),
            atoms,
            depth,
            jump,
        });
        self.families[family].members.push(index);
        index
    }

    /// `definition` itself, then its ancestors up to the root.
    pub(super) fn ancestors(&self, definition: usize) -> impl Iterator<Item = usize> + '_ {
        std::iter::successors(Some(definition), |index| self[*index].parent())
    }

    /// Those of [`Tree::ancestors`] that belong to `family`, found by the shorter way.
    pub(super) fn ancestors_in(
        &self,
        family: usize,
        definition: usize,
    ) -> Box<dyn Iterator<Item = usize> + '_> {
        let members = &self.families[family].members;
        if members.len() < self[definition].depth {
            Box::new(
                members
                    .iter()
                    .rev()
                    .copied()
                    .filter(move |member| self.descends(definition, *member)),
            )
        } else {
            Box::new(
                self.ancestors(definition).filter(move |index| self[*index].family == Some(family)),
            )
        }
    }

    fn descends(&self, mut definition: usize, ancestor: usize) -> bool {
        let depth = self[ancestor].depth;
        while self[definition].depth > depth {
            let node = &self[definition];
            definition =
                if self[node.jump].depth >= depth { node.jump } else { node.parent().unwrap_or(0) };
        }
        definition == ancestor
    }
}

impl Definition {
    pub(crate) fn parent(&self) -> Option<usize> {
        self.origin.as_ref().map(|origin| origin.parent)
    }

    /// The ancestor against which it was generalized, if it was.
    pub(crate) fn generalized_from(&self) -> Option<usize> {
        let origin = self.origin.as_ref()?;
        origin.generalized.as_ref().map(|pair| pair.0).or(origin.embedded)
    }
}

impl Index<usize> for Tree {
    type Output = Definition;
    fn index(&self, index: usize) -> &Definition {
        &self.definitions[index]
    }
}

impl IndexMut<usize> for Tree {
    fn index_mut(&mut self, index: usize) -> &mut Definition {
        &mut self.definitions[index]
    }
}
