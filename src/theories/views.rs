//! The numbers by which an abstraction sees the arguments of a predicate.
//!
//! | argument | views |
//! |---|---|
//! | a number | itself |
//! | a record, an enumeration | its constructor's number, and the views of its fields |
//! | of a recursive type | its measures; if asked for, its constructor and fields too |
//! | an array | whether it equals another, its elements where the clauses read it, and at each *cell* |
//!
//! A cell is an index that is any index: what the numeric predicate says of it holds at all of them
//! (Monniaux and Gonnord, 2016). All arrays of a predicate share their cells.

use super::builder::Builder;
use super::copy::Copier;
use super::nonlinear::Tangent;
use super::terms::{Function, Variable};
use super::types::{Type, Types};
use crate::arith::linear::{Expr, Var};

/// Of the pairs of arguments that are seen to be equal or not.
const MAX_EQUALITIES: usize = 16;
/// Past this many views, nothing is looked into more closely than it must be.
const MANY: usize = 64;

/// How much an abstraction sees.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Precision {
    /// Through how many turns of a loop, counting the present one, a read is traced back.
    pub(crate) reads: usize,
    /// How many constructors deep a value of a recursive type is seen. With any, it is also seen
    /// which arrays and which such values are equal.
    pub(crate) depth: usize,
    pub(crate) cells: usize,
    pub(crate) tangents: Vec<Tangent>,
}

/// One index of a cell: of nested arrays, each level has its own.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Coordinate {
    pub(super) cell: usize,
    pub(super) level: usize,
    pub(super) kind: Type,
}

pub(super) struct Views {
    /// The predicate's arguments come first.
    vars: Vec<Variable>,
    pub(super) coordinates: Vec<(Coordinate, Expr)>,
    /// The arrays among the arguments and their fields.
    arrays: Vec<Expr>,
    pub(super) terms: Vec<Expr>,
    pub(super) kinds: Vec<Type>,
}

impl Views {
    /// A new variable for each coordinate.
    pub(super) fn any_cells(&self, to: &mut Builder) -> Vec<Expr> {
        self.coordinates.iter().map(|(coordinate, _)| to.variable(coordinate.kind)).collect()
    }

    /// The views of an atom with these arguments, at the given coordinates.
    pub(super) fn at(&self, to: &mut Builder, args: &[Expr], cells: &[Expr]) -> Vec<Expr> {
        let mut copier = with_args(&self.vars, args);
        for ((_, var), value) in self.coordinates.iter().zip(cells) {
            copier.set(var.as_var().unwrap_or_default(), value.clone());
        }
        copier.terms(to, &self.terms)
    }

    pub(super) fn arrays(&self, to: &mut Builder, args: &[Expr]) -> Vec<Expr> {
        with_args(&self.vars, args).terms(to, &self.arrays)
    }

    /// Whether a view calls a function that passes the test.
    pub(super) fn calls(&self, test: impl Fn(Function) -> bool) -> bool {
        self.vars.iter().flat_map(|var| &var.call).any(|call| test(call.function))
    }
}

/// A copier that gives the first variables these values.
pub(super) fn with_args<'a>(vars: &'a [Variable], args: &[Expr]) -> Copier<'a> {
    let mut copier = Copier::new(vars);
    (0..).zip(args).for_each(|(var, arg): (Var, _)| copier.set(var, arg.clone()));
    copier
}

/// Collects the views of one predicate.
pub(super) struct Viewer<'t> {
    pub(super) to: Builder<'t>,
    pub(super) args: Vec<Expr>,
    /// Elements and products that the clauses ask about, over the arguments.
    pub(super) reads: Vec<Expr>,
    coordinates: Vec<(Coordinate, Expr)>,
    /// The arrays and the values of recursive types.
    objects: Vec<Expr>,
    terms: Vec<Expr>,
}

impl<'t> Viewer<'t> {
    pub(super) fn new(types: &'t Types, kinds: &[Type]) -> Viewer<'t> {
        let mut to = Builder::new(types);
        let args = kinds.iter().map(|kind| to.variable(*kind)).collect();
        let (reads, coordinates, objects, terms) = Default::default();
        Viewer { to, args, reads, coordinates, objects, terms }
    }

    pub(super) fn finish(mut self, precision: &Precision) -> Views {
        self.args.clone().iter().for_each(|arg| self.see(arg, precision.depth));
        let objects = std::mem::take(&mut self.objects);
        let is_array = |object: &Expr| matches!(self.to.kind(object), Type::Array(_));
        let arrays: Vec<Expr> = objects.iter().filter(|object| is_array(object)).cloned().collect();
        if precision.depth > 0 {
            self.see_equalities(&objects);
        }
        self.reads.clone().iter().for_each(|read| self.see(read, 0));
        for cell in 0..precision.cells {
            arrays.iter().for_each(|array| self.see_cell(array, cell, 0));
        }
        let kinds = self.terms.iter().map(|term| self.to.kind(term)).collect();
        Views {
            vars: self.to.vars,
            coordinates: self.coordinates,
            arrays,
            terms: self.terms,
            kinds,
        }
    }

    fn see(&mut self, term: &Expr, depth: usize) {
        let (types, kind) = (self.to.types, self.to.kind(term));
        if kind.is_scalar() {
            return self.terms.push(term.clone());
        }
        let is_recursive = types.is_recursive(kind);
        if is_recursive || types.parts(kind).is_some() {
            self.objects.push(term.clone());
        }
        if is_recursive {
            for measure in types.measures(kind) {
                self.terms.push(self.to.apply(Function::Measure(*measure), vec![term.clone()]));
            }
            if depth == 0 || self.terms.len() > MANY {
                return;
            }
        }
        if types.cases(kind).count() > 1 {
            self.terms.push(self.to.apply(Function::Tag, vec![term.clone()]));
        }
        for case in types.cases(kind) {
            // The measures of the last level follow from those of the whole.
            let is_seen = |field| !is_recursive || depth > 1 || !types.is_recursive(field);
            for (at, _) in types.fields(case).filter(|field| is_seen(field.1)) {
                let field = self.to.field(case, at, term);
                self.see(&field, depth - usize::from(is_recursive));
            }
        }
    }

    fn see_equalities(&mut self, objects: &[Expr]) {
        let pairs = (0..objects.len()).flat_map(|b| (0..b).map(move |a| [a, b]));
        let pairs = pairs.map(|pair| pair.map(|at| objects[at].clone()));
        let alike = pairs.filter(|[a, b]| self.to.kind(a) == self.to.kind(b));
        for pair in Vec::from_iter(alike.take(MAX_EQUALITIES)) {
            self.terms.push(self.to.apply(Function::Equal, pair.into()));
        }
    }

    fn see_cell(&mut self, array: &Expr, cell: usize, level: usize) {
        let parts = self.to.types.parts(self.to.kind(array));
        let Some([kind, _]) = parts.filter(|[index, _]| !matches!(index, Type::Array(_))) else {
            return;
        };
        if self.terms.len() > MANY {
            return;
        }
        let coordinate = Coordinate { cell, level, kind };
        let known = self.coordinates.iter().find(|known| known.0 == coordinate);
        let index = known.map(|known| known.1.clone()).unwrap_or_else(|| {
            let index = self.to.variable(kind);
            self.coordinates.push((coordinate, index.clone()));
            self.see(&index, 0);
            index
        });
        let element = self.to.select(array, &index);
        self.objects.clear();
        self.see(&element, 0);
        for inner in std::mem::take(&mut self.objects) {
            self.see_cell(&inner, cell, level + 1);
        }
    }
}
