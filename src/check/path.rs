//! From a derivation of `false`, by clauses that run along the transitions, to a path.

use crate::arith::linear::coordinate;
use crate::arith::number::{Int, Rat};
use crate::horn::{Horn, Inference, Refutation};
use crate::language::program::{Shape, Term};
use crate::temporal::evidence::{Ending, Leg, Trace};

/// The loops of a path with more steps than this are not written out.
const WRITTEN_OUT: i64 = 10_000;

/// A predicate holds of the states of one shape that a path reaches with one formula still to show.
pub(super) struct Place {
    pub(super) formula: Term,
    pub(super) shape: Shape,
}

impl Place {
    /// For a predicate that stands for `sat(State, Formula)`, with numbers in the state alone.
    pub(super) fn of(atom: &Term) -> Option<Place> {
        let ("sat", [state, formula]) = atom.parts() else { return None };
        formula
            .is_ground()
            .then(|| Place { formula: formula.clone(), shape: Shape::of(state, &|_| true).0 })
    }
}

pub(super) struct PathClauses<'a> {
    pub(super) horn: &'a Horn,
    pub(super) places: &'a [Place],
}

impl PathClauses<'_> {
    /// The path of a derivation that has been replayed. It ends with what was left to show.
    pub(super) fn trace(&self, refutation: &Refutation) -> Option<Trace> {
        let before =
            |inference: &&Inference| inference.premises().first().map(|at| &refutation[*at]);
        let mut chain: Vec<&Inference> = std::iter::successors(refutation.last(), before).collect();
        chain.reverse();
        let [
            Inference::Step { clause, values, .. },
            steps @ ..,
            Inference::Step { clause: last, .. },
        ] = &chain[..]
        else {
            return None;
        };
        let left = &self.places[self.horn.clauses[*last].body.first()?.predicate].formula;
        let mut trace = Trace::at(self.state(*clause, values)?, Ending::Holds(left.clone()));
        let length = steps.iter().fold(Int::ZERO, |sum, inference| match inference {
            Inference::Step { .. } => sum + Int::ONE,
            Inference::Loop { cycle, count, .. } => sum + count * &Int::from(cycle.len() as i64),
        });
        for inference in steps {
            trace.legs.extend(self.legs(inference, length <= Int::from(WRITTEN_OUT))?);
        }
        Some(trace)
    }

    fn state(&self, clause: usize, values: &[Rat]) -> Option<Term> {
        let head = self.horn.clauses[clause].head.as_ref()?;
        let value = |hole: u32| Term::Number(coordinate(values, head.args[hole as usize]));
        Some(self.places[head.predicate].shape.fill(value))
    }

    /// A clause that takes no transition has no span, and adds nothing to the path.
    fn step(&self, clause: usize, values: &[Rat]) -> Option<Leg> {
        let clauses = vec![self.horn.clauses[clause].span.clone()?];
        Some(Leg { clauses, turns: Int::ONE, state: self.state(clause, values)? })
    }

    fn legs(&self, inference: &Inference, is_short: bool) -> Option<Vec<Leg>> {
        let (cycle, count) = match inference {
            Inference::Step { clause, values, .. } => {
                return Some(Vec::from_iter(self.step(*clause, values)));
            }
            Inference::Loop { cycle, count, .. } => (cycle, count),
        };
        let turn =
            |k: Int| cycle.iter().filter_map(move |turn| self.step(turn.clause, &turn.at(&k)));
        if is_short {
            return Some((0..count.to_i64()?).map(Int::from).flat_map(turn).collect());
        }
        let last: Vec<Leg> = turn(count - &Int::ONE).collect();
        let clauses = last.iter().flat_map(|leg| leg.clauses.clone()).collect();
        Some(vec![Leg { clauses, turns: count.clone(), state: last.last()?.state.clone() }])
    }
}
