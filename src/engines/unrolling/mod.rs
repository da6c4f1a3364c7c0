//! Bounded model checking: derivations of one more step at a time, in one solver.

use crate::arith::linear::{Constraint, Expr, Relation, Var};
use crate::base::budget::{Budget, Stop, charge};
use crate::horn::{Answer, Horn, HornClause, Inference, Refutation};
use crate::logic::smt::{Instance, Lit, Outcome, Solver};
use crate::pipeline::Engine;
use std::collections::BTreeMap;

#[cfg(test)]
mod tests;

pub(crate) static UNROLLING: Engine<Horn> = Engine {
    accepts: |_| Ok(()),
    solve: |horn, budget| Ok(Answer::Unsafe(shortest_derivation(horn, budget)?)),
};

/// An argument with more terms than this gets a variable, so that rows stay sparse.
const TERM_LIMIT: usize = 4;
/// The size of the unrolling, in variables and subformulas, that bounds its memory.
const SIZE_LIMIT: usize = 400_000;

/// A clause used at one step.
struct Use {
    clause: usize,
    selector: Lit,
    values: Vec<Expr>,
}

/// A predicate derived at one step.
struct State {
    selector: Lit,
    args: Vec<Expr>,
    uses: Vec<Use>,
}

/// The states of one step, by predicate. `None` is `false`.
type Layer = BTreeMap<Option<usize>, State>;

struct Unrolling<'a> {
    horn: &'a Horn,
    /// The solved equations of each clause.
    solved: Vec<Vec<Expr>>,
    solver: Solver,
    layers: Vec<Layer>,
    size: usize,
}

/// A shortest derivation of `false` among those by clauses with at most one atom in the body.
fn shortest_derivation(horn: &Horn, budget: &Budget) -> Result<Refutation, Stop> {
    let solved = horn.clauses.iter().map(|clause| clause.solved(false, budget));
    let solved = solved.collect::<Result<_, _>>()?;
    let mut unrolling =
        Unrolling { horn, solved, solver: Solver::new(&[]), layers: Vec::new(), size: 0 };
    while unrolling.size < SIZE_LIMIT {
        let layer = unrolling.next_layer(budget)?;
        if layer.is_empty() {
            return Err(Stop::GaveUp("no chain of clauses derives false"));
        }
        let onward: Vec<Lit> =
            layer.iter().filter(|s| s.0.is_some()).map(|s| s.1.selector).collect();
        let goal = layer.get(&None).map(|state| state.selector);
        unrolling.layers.push(layer);
        if let Some(goal) = goal {
            if unrolling.solver.check(&[goal], budget)? == Outcome::Sat {
                return Ok(unrolling.derivation());
            }
            unrolling.solver.add_clause(Lit::TRUE, &[!goal]);
        }
        // Every longer derivation passes through this layer.
        unrolling.solver.add_clause(Lit::TRUE, &onward);
    }
    Err(Stop::GaveUp("no short derivation of false exists"))
}

impl Unrolling<'_> {
    fn next_layer(&mut self, budget: &Budget) -> Result<Layer, Stop> {
        let mut uses: BTreeMap<Option<usize>, Vec<Use>> = BTreeMap::new();
        for (index, clause) in self.horn.clauses.iter().enumerate() {
            budget.poll()?;
            let premise = match (&clause.body[..], self.layers.last()) {
                ([], None) => Some((Lit::TRUE, Vec::new())),
                ([atom], Some(layer)) => {
                    layer.get(&Some(atom.predicate)).map(|s| (s.selector, s.args.clone()))
                }
                _ => None,
            };
            if let Some(used) = premise.and_then(|premise| self.instantiate(index, premise)) {
                uses.entry(clause.head.as_ref().map(|head| head.predicate)).or_default().push(used);
            }
        }
        Ok(uses
            .into_iter()
            .map(|(predicate, uses)| (predicate, self.join(predicate, uses)))
            .collect())
    }

    /// A copy of a clause after the state with this selector and these arguments. `None` if its
    /// constraint is plainly false there.
    fn instantiate(&mut self, index: usize, (premise, args): (Lit, Vec<Expr>)) -> Option<Use> {
        let HornClause { sorts, body, constraint, .. } = &self.horn.clauses[index];
        let (mut free, mut conditions) = (vec![None; sorts.len()], vec![premise]);
        for (var, arg) in body.iter().flat_map(|atom| &atom.args).zip(&args) {
            let first = free[*var as usize].get_or_insert_with(|| arg.clone());
            conditions.push(self.solver.constraint(&Constraint::compare(first, Relation::Eq, arg)));
        }
        let mut value = |var: Var| {
            let fresh = || Expr::var(self.solver.new_var(sorts[var as usize]));
            free[var as usize].get_or_insert_with(fresh).clone()
        };
        let values = self.solved[index].iter().map(|solved| solved.substituted(&mut value));
        let values: Vec<Expr> = values.collect();
        self.size += values.len() + constraint.subformulas().count();
        conditions.push(self.solver.literal_in(constraint, &mut Instance::new(values.clone())));
        if conditions.contains(&Lit::FALSE) {
            return None;
        }
        let selector = self.solver.selector();
        conditions.iter().for_each(|condition| self.solver.add_clause(selector, &[*condition]));
        Some(Use { clause: index, selector, values })
    }

    /// The state that any of `uses` leads to. An argument that they agree on needs no variable.
    fn join(&mut self, predicate: Option<usize>, uses: Vec<Use>) -> State {
        let selector = self.solver.selector();
        self.solver
            .add_clause(selector, &uses.iter().map(|used| used.selector).collect::<Vec<_>>());
        let sorts = predicate.map_or(&[][..], |predicate| &self.horn.predicates[predicate].sorts);
        let mut args = Vec::new();
        for (position, sort) in sorts.iter().enumerate() {
            charge(4 * uses.len() as u64);
            let values = uses.iter().filter_map(|used| {
                let head = self.horn.clauses[used.clause].head.as_ref()?;
                Some((used.selector, &used.values[head.args[position] as usize]))
            });
            let mut others = values.clone().map(|(_, value)| value);
            let common = others.next().filter(|first| {
                first.numerator().terms().len() <= TERM_LIMIT && others.all(|other| other == *first)
            });
            args.push(common.cloned().unwrap_or_else(|| {
                let arg = Expr::var(self.solver.new_var(*sort));
                for (guard, value) in values {
                    let same =
                        self.solver.constraint(&Constraint::compare(&arg, Relation::Eq, value));
                    self.solver.add_clause(guard, &[same]);
                }
                arg
            }));
        }
        State { selector, args, uses }
    }

    /// After `Sat`: follows the selected uses back from `false`.
    fn derivation(&self) -> Refutation {
        let (model, mut wanted, mut steps) = (self.solver.model(), None, Vec::new());
        for (step, layer) in self.layers.iter().enumerate().rev() {
            let mut uses = layer.get(&wanted).into_iter().flat_map(|state| &state.uses);
            let Some(used) = uses.find(|used| self.solver.is_selected(used.selector)) else {
                break;
            };
            wanted = self.horn.clauses[used.clause].body.first().map(|atom| atom.predicate);
            let values = used.values.iter().map(|value| value.value(&model)).collect();
            let premises = step.checked_sub(1).into_iter().collect();
            steps.push(Inference::Step { clause: used.clause, values, premises });
        }
        steps.reverse();
        steps
    }
}
