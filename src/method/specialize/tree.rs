//! The Definition Tree, indexed so that no step scans all definitions or all ancestors.

use super::call::Cut;
use super::pending::Template;
use crate::arith::linear::{Constraint, Polyhedron};
use crate::language::program::{Shape, Term};
use crate::language::rules::Mode;
use crate::method::generalize::{Pattern, Strategy};
use crate::method::unfold::{Draft, GoalKind};
use rustc_hash::FxHashMap;
use std::ops::{Index, IndexMut, Range};
use std::sync::Arc;

/// `new(X) :- constraint(X), body(X)`.
#[derive(Debug, Default)]
pub(crate) struct Definition {
    /// Its position among the predicates of the specialized program.
    pub(crate) predicate: usize,
    /// Over its arguments.
    pub(crate) constraint: Polyhedron,
    /// The disequations and negations on its arguments that every caller has tested.
    pub(crate) taught: Vec<Term>,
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
    /// The rule that called for it, and the position of the call among that rule's premises.
    /// `None` if it was defined by hand.
    pub(super) call: Option<(usize, usize)>,
    pub(super) generalized: Option<Generalized>,
    /// The definition that was embedded in the call, so that its terms were generalized.
    pub(super) embedded: Option<usize>,
    pub(super) cut: Option<Cut>,
    /// If its constraint was chosen by hand, what held of the call.
    pub(super) chosen_for: Option<Polyhedron>,
    pub(super) strategy: Strategy,
}

impl Origin {
    pub(super) fn by_hand(parent: usize, strategy: Strategy) -> Origin {
        let (call, generalized, embedded, cut, chosen_for) = Default::default();
        Origin { parent, call, generalized, embedded, cut, chosen_for, strategy }
    }
}

/// The ancestor that fired, and the operands of `c ⊖ d`.
#[derive(Debug)]
pub(super) struct Generalized {
    pub(super) ancestor: usize,
    pub(super) c: Vec<Constraint>,
    pub(super) d: Polyhedron,
}

/// The definitions that differ in their constraints alone.
#[derive(Debug)]
pub(super) struct Family {
    /// Of the [`conjunction`] in their body.
    pub(super) pattern: Pattern,
    /// Of their atom, if they have the paper's form.
    pub(super) shape: Option<Shape>,
    /// Their clause, unless the shape gives it.
    draft: Option<Draft>,
    pub(super) members: Vec<usize>,
    pub(super) template: Option<Arc<[Template]>>,
}

/// Goals as the arguments of one term.
pub(super) fn conjunction(goals: &[GoalKind]) -> Term {
    Term::call("$and", Vec::from_iter(goals.iter().filter_map(GoalKind::as_term)))
}

impl Family {
    /// The body as one term. A variable that the head does not have is `_`.
    pub(super) fn instance(&self, args: &[Term]) -> Term {
        let mut goals = self.pattern.term.args().iter().rev().cloned();
        let last = goals.next().unwrap_or_else(|| Term::atom("true"));
        let body = goals.fold(last, |rest, goal| Term::call(",", [goal, rest]));
        body.substituted(&mut |var| {
            args.get(var as usize).cloned().unwrap_or_else(|| Term::atom("_"))
        })
    }

    pub(super) fn meaning(&self) -> Term {
        match (&self.draft, self.pattern.term.args()) {
            (None, [atom]) => atom.clone(),
            (draft, _) => self.instance(draft.as_ref().map_or(&[], |draft| &draft.head)),
        }
    }
}

pub(super) struct Tree {
    definitions: Vec<Definition>,
    pub(super) families: Vec<Family>,
    by_shape: FxHashMap<Shape, usize>,
    by_pattern: FxHashMap<Pattern, usize>,
    /// The conjunctive definitions, by what is left of them without their numbers.
    by_skeleton: FxHashMap<Shape, Vec<usize>>,
    /// The definitions that were written by hand.
    pub(super) own: Vec<usize>,
    /// The body of the root, to show.
    pub(super) root: Option<Draft>,
    /// The least size of any definition's atom, as [`super::atom`] measures it.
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
            by_pattern: FxHashMap::default(),
            by_skeleton: FxHashMap::default(),
            own: Vec::new(),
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
        self.families[self[definition].family?].shape.as_ref()
    }

    /// `None` for the root, and for a definition by hand, which may have variables of its own.
    pub(super) fn pattern(&self, definition: usize) -> Option<&Pattern> {
        let family = self[definition].family.filter(|_| !self.own.contains(&definition))?;
        Some(&self.families[family].pattern)
    }

    /// The definition as a clause, without its constraint.
    pub(super) fn draft(&self, definition: usize) -> Draft {
        let Some(Family { draft, pattern, .. }) =
            self[definition].family.map(|f| &self.families[f])
        else {
            return self.root.clone().unwrap_or_default();
        };
        let draft = draft.clone().unwrap_or_else(|| {
            let atoms =
                pattern.term.args().iter().map(|a| GoalKind::Atom(Mode::Positive, a.clone()));
            Draft::defining(atoms.collect(), pattern.sorts().collect())
        });
        Draft { taught: self[definition].taught.clone(), ..draft }
    }

    pub(super) fn add_family(
        &mut self,
        pattern: Pattern,
        shape: Option<Shape>,
        draft: Option<Draft>,
    ) -> usize {
        self.families.push(Family { pattern, shape, draft, members: Vec::new(), template: None });
        self.families.len() - 1
    }

    pub(super) fn family_of_shape(&mut self, shape: Shape) -> usize {
        if let Some(family) = self.by_shape.get(&shape) {
            return *family;
        }
        let term = Term::call("$and", [shape.general()]);
        let pattern = Pattern { term, holes: shape.holes(), arity: shape.arity() };
        self.by_shape.insert(shape.clone(), self.families.len());
        self.add_family(pattern, Some(shape), None)
    }

    /// `instance` has goals of the same kinds.
    pub(super) fn family_of(&mut self, pattern: Pattern, instance: &[GoalKind]) -> usize {
        if let Some(family) = self.by_pattern.get(&pattern) {
            return *family;
        }
        let body = instance.iter().zip(pattern.term.args()).map(|(goal, own)| goal.with_term(own));
        let draft = Draft::defining(body.collect(), pattern.sorts().collect());
        self.by_pattern.insert(pattern.clone(), self.families.len());
        self.add_family(pattern, None, Some(draft))
    }

    pub(super) fn is_defined(&self, pattern: &Pattern) -> bool {
        self.by_pattern
            .get(pattern)
            .is_some_and(|family| !self.families[*family].members.is_empty())
    }

    /// The definitions that differ from a pattern in numbers and variables alone.
    pub(super) fn akin(&self, pattern: &Pattern) -> &[usize] {
        self.by_skeleton.get(&pattern.skeleton()).map_or(&[], Vec::as_slice)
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
            taught: Vec::new(),
            rules: 0..0,
            origin: Some(origin),
            family: Some(family),
            atoms,
            depth,
            jump,
        });
        let family = &mut self.families[family];
        family.members.push(index);
        if family.shape.is_none() && self.by_pattern.contains_key(&family.pattern) {
            self.by_skeleton.entry(family.pattern.skeleton()).or_default().push(index);
        }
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

    pub(crate) fn is_by_hand(&self) -> bool {
        self.origin.as_ref().is_some_and(|origin| origin.call.is_none())
    }

    /// The ancestor against which it was generalized, if it was.
    pub(crate) fn generalized_from(&self) -> Option<usize> {
        let origin = self.origin.as_ref()?;
        origin.generalized.as_ref().map(|general| general.ancestor).or(origin.embedded)
    }

    /// Whether it covers more than its first call. Often `c ⊖ d` is just `d`.
    pub(crate) fn is_more_general(&self) -> bool {
        self.origin.as_ref().is_some_and(|origin| {
            let d = origin.generalized.as_ref().map(|general| &general.d);
            origin.embedded.is_some()
                || d.or(origin.chosen_for.as_ref())
                    .is_some_and(|d| !self.constraint.is_subset_of(d))
        })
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
