//! Affine lattices: the integer points that satisfy some equations and congruences.

use super::{Constraint, Expr, Form, Polyhedron, Relation, Var};
use crate::arith::number::{Int, Rat};
use crate::base::budget::charge;

type Vector = Vec<Int>;

/// `origin` plus any integer combination of `basis`. It is never empty.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Lattice {
    origin: Vector,
    basis: Vec<Vector>,
}

fn unit(width: usize, index: usize) -> Vector {
    (0..width).map(|other| Int::from(i64::from(other == index))).collect()
}

/// `target -= factor*source`.
fn subtract(target: &mut Vector, factor: &Int, source: &Vector) {
    if factor.is_zero() {
        return;
    }
    charge(1 + target.len() as u64 / 3);
    for (own, other) in target.iter_mut().zip(source).filter(|(_, other)| !other.is_zero()) {
        *own = &*own - &(factor * other);
    }
}

/// How much `form` changes along `vector`.
fn slope(form: &Form, vector: &Vector) -> Int {
    charge(1);
    form.terms().iter().fold(Int::ZERO, |sum, (var, c)| sum + c * &vector[*var as usize])
}

/// Euclid's algorithm: recombines `vectors` until `height` is zero on all but one, which is
/// removed and returned.
fn isolate(vectors: &mut Vec<Vector>, height: impl Fn(&Vector) -> Int) -> Option<Vector> {
    let first = vectors.iter().rposition(|vector| !height(vector).is_zero())?;
    let mut tall = vectors.remove(first);
    for vector in &mut vectors[..first] {
        while !height(vector).is_zero() {
            let factor = height(&tall).div_floor(&height(vector));
            subtract(&mut tall, &factor, vector);
            std::mem::swap(&mut tall, vector);
        }
    }
    Some(tall)
}

impl Lattice {
    /// The points of `width` coordinates that start with a point of each factor in turn.
    pub(crate) fn product<'a>(factors: impl Iterator<Item = &'a Lattice>, width: usize) -> Lattice {
        let (mut origin, mut basis) = (Vec::new(), Vec::new());
        for factor in factors {
            for vector in &factor.basis {
                let mut padded = vec![Int::ZERO; width];
                padded[origin.len()..][..vector.len()].clone_from_slice(vector);
                basis.push(padded);
            }
            origin.extend_from_slice(&factor.origin);
        }
        basis.extend((origin.len()..width).map(|index| unit(width, index)));
        origin.resize(width, Int::ZERO);
        charge((basis.len() * (4 + width / 2)) as u64);
        Lattice { origin, basis }
    }

    /// The points that satisfy the equations of `set`.
    pub(crate) fn within(self, set: &Polyhedron) -> Option<Lattice> {
        set.equations().iter().try_fold(self, |points, row| points.restricted(row.form()))
    }

    /// The points where `form` is zero.
    fn restricted(mut self, form: &Form) -> Option<Lattice> {
        let value = slope(form, &self.origin) + form.constant();
        let Some(vector) = isolate(&mut self.basis, |vector| slope(form, vector)) else {
            return value.is_zero().then_some(self);
        };
        let step = slope(form, &vector);
        let count = value.div_floor(&step);
        subtract(&mut self.origin, &count, &vector);
        (count * step == value).then_some(self)
    }

    /// The values of `form` are the first number plus the multiples of the second.
    pub(crate) fn values(&self, form: &Form) -> (Int, Int) {
        let step = self.basis.iter().fold(Int::ZERO, |gcd, vector| gcd.gcd(&slope(form, vector)));
        (slope(form, &self.origin) + form.constant(), step)
    }

    /// The tightest parallel inequation with the same points of the lattice. Both are non-strict.
    pub(crate) fn tightened(&self, inequation: &Constraint) -> Constraint {
        let form = inequation.form();
        let (value, step) = self.values(form);
        if step.is_zero() && value.is_positive() {
            return Constraint::falsity();
        }
        let slack = if step.is_zero() { -value } else { (-value).mod_floor(&step) };
        Constraint::new(form.clone().with_constant(form.constant() + &slack), Relation::Le)
    }

    /// The values of the tuple `args`, in normal form.
    pub(crate) fn image(&self, args: &[Var]) -> Lattice {
        let pick = |vector: &Vector| args.iter().map(|var| vector[*var as usize].clone()).collect();
        Lattice::spanned(pick(&self.origin), self.basis.iter().map(pick).collect())
    }

    /// The points of both.
    pub(crate) fn meet(&self, other: &Lattice) -> Option<Lattice> {
        let width = self.origin.len() as Var;
        let pairs = Lattice::product([self, other].into_iter(), 2 * width as usize);
        let equal =
            |pairs: Lattice, var| pairs.restricted(Constraint::equate(var, width + var).form());
        Some((0..width).try_fold(pairs, equal)?.image(&Vec::from_iter(0..width)))
    }

    /// The least lattice that holds both, in normal form.
    pub(crate) fn join(&self, other: &Lattice) -> Lattice {
        let mut gap = other.origin.clone();
        subtract(&mut gap, &Int::ONE, &self.origin);
        let vectors = self.basis.iter().chain(&other.basis).cloned().chain([gap]);
        Lattice::spanned(self.origin.clone(), vectors.collect())
    }

    /// Hermite's normal form, in which equal lattices are equal values.
    fn spanned(mut origin: Vector, mut vectors: Vec<Vector>) -> Lattice {
        charge((vectors.len() * (4 + origin.len())) as u64);
        let mut basis: Vec<Vector> = Vec::new();
        for column in 0..origin.len() {
            let Some(mut pivot) = isolate(&mut vectors, |v| v[column].clone()) else { continue };
            if pivot[column].is_negative() {
                pivot.iter_mut().for_each(|value| *value = -&*value);
            }
            for vector in basis.iter_mut().chain([&mut origin]) {
                subtract(vector, &vector[column].div_floor(&pivot[column]), &pivot);
            }
            basis.push(pivot);
        }
        Lattice { origin, basis }
    }

    /// Whether every point of `other` is one of this lattice, which is in normal form.
    pub(crate) fn contains(&self, other: &Lattice) -> bool {
        let spans = |mut vector: Vector| {
            for pivot in &self.basis {
                let Some(column) = pivot.iter().position(|value| !value.is_zero()) else {
                    continue;
                };
                let factor = vector[column].div_floor(&pivot[column]);
                subtract(&mut vector, &factor, pivot);
            }
            vector.iter().all(Int::is_zero)
        };
        let mut gap = other.origin.clone();
        subtract(&mut gap, &Int::ONE, &self.origin);
        spans(gap) && other.basis.iter().cloned().all(spans)
    }

    /// A lattice in normal form as forms, each a multiple of its modulus. Modulus 0 is an equation.
    pub(crate) fn congruences(&self) -> Vec<(Int, Form)> {
        let mut multiples: Vec<Expr> = Vec::new();
        let mut result = Vec::new();
        for (column, start) in self.origin.iter().enumerate() {
            let offset = Expr::from(Form::var(column as Var).with_constant(-start));
            let steps = multiples.iter().zip(&self.basis).filter(|(_, v)| !v[column].is_zero());
            let rest = steps.fold(offset, |rest, (k, v)| &rest - &k.scaled(&Rat::from(&v[column])));
            match self.basis.get(multiples.len()).filter(|vector| !vector[column].is_zero()) {
                None => result.push((Int::ZERO, rest.numerator().clone())),
                Some(vector) => {
                    let multiple = rest.scaled(&(Rat::from(1) / Rat::from(&vector[column])));
                    if !vector[column].is_one() {
                        result.push((multiple.denominator().clone(), multiple.numerator().clone()));
                    }
                    multiples.push(multiple);
                }
            }
        }
        result
    }
}
