//! One clause in solved form: the bridge between its variables and the places of a net.

use super::net::{MAX_VALUE, MAX_WEIGHT, Sum, TOO_LARGE};
use super::region::Place;
use crate::budget::{Stop, charge};
use crate::horn::HornClause;
use crate::linear::{Constraint, Domain, Form, Point, Polyhedron, Var};
use crate::number::{Int, Rat};

/// A clause with each variable expressed by its body's arguments and some free variables.
pub(super) struct Solved {
    pub(super) arity: usize,
    /// Each variable's number in `constraint`. Those of the body are their positions.
    pub(super) numbers: Vec<Var>,
    pub(super) constraint: Polyhedron,
    /// The free variables, sorted.
    pub(super) inputs: Vec<Var>,
}

impl Solved {
    pub(super) fn new(clause: &HornClause, domain: Domain) -> Result<Solved, Stop> {
        let atoms = clause.constraint.as_conjunction();
        let atoms = atoms.ok_or(Stop::GaveUp("a clause is not a conjunction"))?;
        let args = clause.body.first().map_or(&[][..], |atom| &atom.args);
        let arity = args.len() as Var;
        let mut numbers: Vec<Var> = (arity..).take(clause.sorts.len()).collect();
        let mut constraint = Polyhedron::universe();
        for (position, var) in (0..).zip(args) {
            match &mut numbers[*var as usize] {
                first if *first < arity => constraint.add(Constraint::equate(*first, position)),
                number => *number = position,
            }
        }
        charge(10 + numbers.len() as u64 / 2);
        constraint.extend(atoms.iter().map(|atom| atom.renamed(|var| numbers[var as usize])));
        let constraint = domain.tighten_all(constraint);
        let mut defined = vec![false; args.len() + numbers.len()];
        for (pivot, weight) in constraint.equations().iter().filter_map(|row| row.terms().last()) {
            if !weight.is_one() {
                return Err(Stop::GaveUp("a clause divides a counter"));
            }
            defined[*pivot as usize] = true;
        }
        let head = clause.head.iter().flat_map(|atom| &atom.args);
        let used = head.map(|var| numbers[*var as usize]);
        let used = used.chain(constraint.constraints().flat_map(Constraint::vars));
        let mut inputs: Vec<Var> =
            used.filter(|var| *var >= arity && !defined[*var as usize]).collect();
        inputs.sort_unstable();
        inputs.dedup();
        Ok(Solved { arity: args.len(), numbers, constraint, inputs })
    }

    /// The clause's variables when it fires at `marking`.
    pub(super) fn values(&self, marking: &[i64], inputs: &[i64]) -> Point {
        let mut point: Point =
            marking[..self.arity].iter().map(|value| Rat::from(*value)).collect();
        point.resize(self.arity + self.numbers.len(), Rat::ZERO);
        for (var, value) in self.inputs.iter().zip(inputs) {
            point[*var as usize] = Rat::from(*value);
        }
        charge(4 * point.len() as u64);
        let value = |var: &Var| match point.get(*var as usize) {
            Some(value) if (*var as usize) < self.arity => value.clone(),
            _ => self.constraint.solved(*var).value(&point),
        };
        self.numbers.iter().map(value).collect()
    }

    /// `form` over the places of a net whose markings have this length.
    pub(super) fn sum(&self, form: &Form, places: usize) -> Result<Sum, Stop> {
        let word = |n: &Int, limit: i64| {
            n.to_i64().filter(|n| (-limit..=limit).contains(n)).ok_or(TOO_LARGE)
        };
        let place = |var| self.inputs.binary_search(var).map_or(*var as Place, |at| places + at);
        let terms = form.terms().iter().map(|(var, c)| Ok((place(var), word(c, MAX_WEIGHT)?)));
        Ok(Sum {
            terms: terms.collect::<Result<_, Stop>>()?,
            constant: word(form.constant(), MAX_VALUE)?,
        })
    }
}
