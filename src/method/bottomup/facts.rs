//! Constrained facts, each either sure or merely possible.
//!
//! Most facts are sure. A possible one arises where exactness is lost: a projection over Z, a
//! widening, a negation over terms. The only way to read facts is through a [`Bound`].

use crate::arith::linear::{Polyhedron, Var};
use crate::base::budget::{Budget, Stop};
use crate::language::program::{Shape, Term};
use crate::language::rules::{ClauseText, Names, Rules};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// The work allowed for asking whether several facts together cover a set.
pub(super) const COVER_WORK: u64 = 300_000;

/// From which side a set of facts approximates the perfect model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Bound {
    /// The sure facts: all their instances are true.
    Under,
    /// All facts: once their stratum has ended, nothing else is true.
    Over,
}

impl Bound {
    /// The side from which a negated predicate must be read.
    pub(super) fn negated(self) -> Bound {
        if self == Bound::Under { Bound::Over } else { Bound::Under }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Fact {
    pub(crate) predicate: usize,
    /// Of the atom; `None` when every argument is a number.
    pub(crate) shape: Option<Shape>,
    /// Over the holes of the shape.
    pub(crate) constraint: Polyhedron,
    /// The tighter bound that it belongs to: `Under` if it is sure.
    pub(crate) bound: Bound,
    /// The rule that derived it, with a fact for each positive premise.
    pub(crate) rule: usize,
    pub(crate) premises: SmallVec<[usize; 2]>,
    /// The round that derived it, counted from 1 over all strata.
    pub(crate) round: usize,
    /// No later fact has subsumed it.
    pub(crate) is_live: bool,
}

impl Fact {
    pub(crate) fn belongs_to(&self, bound: Bound) -> bool {
        bound == Bound::Over || self.bound == Bound::Under
    }

    /// The arguments of its atom, over the variables of its shape.
    pub(crate) fn args(&self, rules: &Rules) -> Vec<Term> {
        match &self.shape {
            Some(shape) => shape.general().args().to_vec(),
            None => (0..rules.rules[self.rule].head.args.len() as Var).map(Term::Var).collect(),
        }
    }

    pub(crate) fn text(&self, rules: &Rules, names: &Names) -> ClauseText {
        let mut atom =
            crate::language::rules::Atom { predicate: self.predicate, args: self.args(rules) };
        let naming = names.naming([&rules.meaning(&atom)]);
        // Where every argument has one value, `p(1, 2).` reads better than its equations.
        let value = |var| self.constraint.solved(var).as_number();
        let is_point = atom.args.iter().flat_map(Term::vars).all(|var| value(var).is_some());
        if is_point {
            atom.args = atom
                .args
                .iter()
                .map(|arg| arg.substituted(&mut |var| Term::Number(value(var).unwrap_or_default())))
                .collect();
        }
        ClauseText::new(
            &rules.term(&atom),
            self.constraint.constraints().filter(|_| !is_point),
            Vec::new(),
            &naming,
        )
    }
}

/// The live facts of one predicate, by position.
#[derive(Clone, Default)]
pub(super) struct Table {
    pub(super) live: Vec<usize>,
    by_shape: FxHashMap<Shape, Vec<usize>>,
    /// Those with variables that are not numbers, which can subsume facts of other shapes.
    pub(super) open: Vec<usize>,
    /// How many facts it has ever had.
    pub(super) admitted: usize,
    /// The fact into which an approximate run merges the others, and how often it has grown.
    pub(super) summary: Option<(usize, usize)>,
}

pub(super) struct Facts {
    pub(super) all: Vec<Fact>,
    pub(super) tables: Vec<Table>,
}

impl Facts {
    pub(super) fn new(predicates: usize) -> Facts {
        Facts { all: Vec::new(), tables: vec![Table::default(); predicates] }
    }

    pub(super) fn of(
        &self,
        predicate: usize,
        bound: Bound,
    ) -> impl Iterator<Item = usize> + Clone + '_ {
        self.tables[predicate]
            .live
            .iter()
            .copied()
            .filter(move |index| self.all[*index].belongs_to(bound))
    }

    /// Whether both bounds of a predicate are the same.
    pub(super) fn is_exact(&self, predicate: usize) -> bool {
        self.of(predicate, Bound::Over).all(|index| self.all[index].belongs_to(Bound::Under))
    }

    /// The live facts with the predicate and the shape of `fact`.
    pub(super) fn peers<'a>(&'a self, fact: &'a Fact) -> impl Iterator<Item = usize> + Clone + 'a {
        let table = &self.tables[fact.predicate];
        let indices = fact
            .shape
            .as_ref()
            .map_or(&table.live[..], |shape| table.by_shape.get(shape).map_or(&[], Vec::as_slice));
        indices.iter().copied().filter(move |index| {
            self.all[*index].is_live && self.all[*index].shape.is_none() == fact.shape.is_none()
        })
    }

    /// Adds a fact, and retires the ones that it `subsumes`.
    pub(super) fn add(&mut self, fact: Fact, subsumes: &[usize]) {
        let (index, table) = (self.all.len(), &mut self.tables[fact.predicate]);
        if !subsumes.is_empty() {
            subsumes.iter().for_each(|old| self.all[*old].is_live = false);
            table.live.retain(|old| self.all[*old].is_live);
        }
        table.live.push(index);
        table.admitted += 1;
        if let Some(shape) = &fact.shape {
            table.by_shape.entry(shape.clone()).or_default().push(index);
            table.open.extend((!shape.is_closed()).then_some(index));
        }
        self.all.push(fact);
    }

    /// Whether the sure facts of a predicate cover all that it could be true of.
    pub(super) fn is_full(
        &self,
        rules: &Rules,
        predicate: usize,
        budget: &Budget,
    ) -> Result<bool, Stop> {
        let sure = self.of(predicate, Bound::Under).map(|index| &self.all[index]);
        match (sure.clone().next(), &rules.predicates[predicate].extent) {
            (None, _) => Ok(false),
            (Some(fact), None) => Ok(rules.rules[fact.rule].head.args.is_empty()),
            (Some(_), Some(extent)) => {
                let cover = sure.map(|fact| &fact.constraint);
                Ok(budget.attempt(COVER_WORK, |budget| {
                    extent.is_covered_by(cover, rules.domain(), budget)
                })? == Some(true))
            }
        }
    }
}
