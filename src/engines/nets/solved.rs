//! One clause in solved form: the bridge between its variables and the places of a net.

use super::cuboid::Place;
use super::net::{MAX_VALUE, MAX_WEIGHT, Sum, TOO_LARGE, Terms, Test};
use crate::arith::linear::{Constraint, Domain, Point, Polyhedron, Var};
use crate::arith::number::{Int, Rat};
use crate::base::budget::{Stop, charge};
use crate::horn::HornClause;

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
        for (var, weight) in constraint.equations().iter().filter_map(|row| row.terms().last()) {
            if *var >= arity && !weight.is_one() {
                return Err(Stop::GaveUp("a clause divides a counter"));
            }
            defined[*var as usize] = true;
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

    /// What the clause asks of its body's arguments and its free variables. Here and below the
    /// result speaks of a net whose markings have the length `places`.
    pub(super) fn tests(&self, places: usize) -> Result<Vec<Test>, Stop> {
        let is_on_body = |row: &&Constraint| (pivot(row) as usize) < self.arity;
        let equations = self.constraint.equations().iter().take_while(is_on_body);
        let mut tests = Vec::with_capacity(self.constraint.inequations().len() + 1);
        for row in equations.chain(self.constraint.inequations()) {
            for sign in [-1].into_iter().chain(row.is_equation().then_some(1)) {
                let sum = self.sum(sign, row.terms(), row.form().constant(), places)?;
                tests.push(Test { sum, strict: row.is_strict() });
            }
        }
        Ok(tests)
    }

    /// The value of a variable, by its number in `constraint`.
    pub(super) fn definition(&self, number: Var, places: usize) -> Result<Sum, Stop> {
        let equations = self.constraint.equations();
        let found = equations.binary_search_by_key(&number, pivot).ok();
        let Some(at) = found.filter(|_| number as usize >= self.arity) else {
            return Ok(Sum::shifted(self.place(number, places), 0));
        };
        let (terms, constant) = (equations[at].terms(), equations[at].form().constant());
        self.sum(-1, &terms[..terms.len() - 1], constant, places)
    }

    fn place(&self, number: Var, places: usize) -> Place {
        self.inputs.binary_search(&number).map_or(number as Place, |at| places + at)
    }

    /// `sign * (Σ terms + constant)`.
    fn sum(
        &self,
        sign: i64,
        terms: &[(Var, Int)],
        constant: &Int,
        places: usize,
    ) -> Result<Sum, Stop> {
        let word = |n: &Int, limit: i64| {
            n.to_i64().filter(|n| (-limit..=limit).contains(n)).map(|n| sign * n).ok_or(TOO_LARGE)
        };
        let mut sum = Sum { terms: Terms::new(), constant: word(constant, MAX_VALUE)? };
        for (number, weight) in terms {
            sum.terms.push((self.place(*number, places), word(weight, MAX_WEIGHT)?));
        }
        Ok(sum)
    }
}

/// The variable that an equation defines.
fn pivot(equation: &Constraint) -> Var {
    equation.terms().last().map_or(0, |term| term.0)
}
