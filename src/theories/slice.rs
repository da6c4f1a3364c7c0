//! Takes out what does not bear on `false`.
//!
//! Variables that share an argument, a call or a conjunct form a *thread*, which runs through many
//! clauses. Threads meet only in the choice of clauses. So one in which every conjunct holds while
//! all its variables are zero can follow any derivation, and it goes. Clauses and their variables
//! keep their numbers, so that a refutation of the rest needs only those zeros to be whole.

use super::evaluate::Valuation;
use super::meaning::{Answer, Meaning};
use super::system::{Atom, Clause, Predicate, System};
use super::types::Type;
use super::value::Value;
use crate::arith::linear::Var;
use crate::base::budget::{Budget, Stop};
use crate::logic::Formula;
use crate::pipeline::{Applied, Transformation, Transformed};
use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;
use std::sync::Arc;

pub(crate) static SLICED: Transformation<System> = Transformation { name: "pruned", apply: slice };

fn slice(system: &Arc<System>, budget: &Budget) -> Applied<System> {
    let is_derivable = derivable(system);
    let (is_needed, is_used) = needed(system, &is_derivable);
    let mut threads = Threads::new(system);
    let used = || system.clauses.iter().enumerate().filter(|(at, _)| is_used[*at]);
    used().try_for_each(|(at, clause)| threads.add(at, clause, budget))?;
    let matters = threads.matters();
    let kept = |(predicate, Predicate { kinds, .. }): (usize, &Predicate)| {
        (0..kinds.len()).filter(|at| matters[threads.arguments[predicate] + at]).collect()
    };
    let kept: Arc<Vec<Vec<usize>>> =
        Arc::new(system.predicates.iter().enumerate().map(kept).collect());
    let predicate = |(Predicate { name, kinds }, kept): (&Predicate, &Vec<usize>)| Predicate {
        name: name.clone(),
        kinds: kept.iter().map(|at| kinds[*at]).collect(),
    };
    let predicates = system.predicates.iter().zip(kept.iter()).map(predicate).collect();
    let atom = |Atom { predicate, args }: &Atom| Atom {
        predicate: *predicate,
        args: kept[*predicate].iter().map(|at| args[*at].clone()).collect(),
    };
    let clause = |((clause, is_used), conjuncts): ((&Arc<Clause>, &bool), Vec<_>)| {
        let rest = conjuncts.into_iter().filter(|(place, _)| matters[*place]).map(|c: (_, _)| c.1);
        Arc::new(Clause {
            vars: clause.vars.clone(),
            head: clause.head.as_ref().map(atom),
            body: clause.body.iter().map(atom).collect(),
            constraint: Formula::and(rest.chain([Formula::constant(*is_used)])),
            span: clause.span.clone(),
        })
    };
    let clauses = system.clauses.iter().zip(&is_used).zip(threads.conjuncts).map(clause).collect();
    let sliced = System { types: system.types.clone(), predicates, clauses };
    Ok(Some(Transformed::new(sliced, move |mut answer, _| {
        if let Answer::Safe(model) = &mut answer {
            model.kept = Some(kept.clone());
            for (at, meaning) in model.meanings.iter_mut().enumerate() {
                if !is_needed[at] {
                    *meaning = Meaning::Constant(is_derivable[at]);
                }
            }
        }
        Ok(answer)
    })))
}

/// The predicates that have a derivation if constraints do not count.
fn derivable(system: &System) -> Vec<bool> {
    let mut users = vec![Vec::new(); system.predicates.len()];
    for (at, clause) in system.clauses.iter().enumerate() {
        clause.body.iter().for_each(|atom| users[atom.predicate].push(at));
    }
    let mut missing: Vec<usize> = system.clauses.iter().map(|clause| clause.body.len()).collect();
    let mut ready: Vec<usize> = (0..missing.len()).filter(|at| missing[*at] == 0).collect();
    let mut is_derivable = vec![false; users.len()];
    while let Some(at) = ready.pop() {
        let Some(head) = system.clauses[at].defines() else { continue };
        is_derivable[head] = true;
        for user in std::mem::take(&mut users[head]) {
            missing[user] -= 1;
            ready.extend((missing[user] == 0).then_some(user));
        }
    }
    is_derivable
}

/// The predicates and the clauses that a derivation of `false` may have.
fn needed(system: &System, is_derivable: &[bool]) -> (Vec<bool>, Vec<bool>) {
    let (mut definitions, mut pending) = (vec![Vec::new(); is_derivable.len()], Vec::new());
    for (at, clause) in system.clauses.iter().enumerate() {
        if clause.body.iter().all(|atom| is_derivable[atom.predicate]) {
            clause.defines().map_or(&mut pending, |head| &mut definitions[head]).push(at);
        }
    }
    let mut is_needed = vec![false; is_derivable.len()];
    let mut is_used = vec![false; system.clauses.len()];
    while let Some(at) = pending.pop() {
        is_used[at] = true;
        for atom in &system.clauses[at].body {
            is_needed[atom.predicate] = true;
            pending.append(&mut definitions[atom.predicate]);
        }
    }
    (is_needed, is_used)
}

/// Each argument of a predicate, and each variable of a clause, has a *place*. Place 0 is for
/// conjuncts without variables.
struct Threads<'a> {
    system: &'a System,
    /// The first place of each predicate, and of each clause.
    arguments: Vec<usize>,
    variables: Vec<usize>,
    sets: UnionFind<usize>,
    /// Places at which zero will not do.
    obstacles: Vec<usize>,
    /// For each clause, with a place of each.
    conjuncts: Vec<Vec<(usize, Formula)>>,
    zeros: FxHashMap<Type, Value>,
}

impl<'a> Threads<'a> {
    fn new(system: &'a System) -> Threads<'a> {
        let mut count = 1;
        let mut take = |more: usize| {
            count += more;
            count - more
        };
        let arguments = system.predicates.iter().map(|p| take(p.kinds.len())).collect();
        let variables = system.clauses.iter().map(|clause| take(clause.vars.len())).collect();
        let (sets, conjuncts) = (UnionFind::new(count), vec![Vec::new(); system.clauses.len()]);
        let (obstacles, zeros) = (vec![0], FxHashMap::default());
        Threads { system, arguments, variables, sets, obstacles, conjuncts, zeros }
    }

    fn zero(&mut self, kind: Type) -> Value {
        if kind.is_scalar() {
            return 0.into();
        }
        self.zeros.entry(kind).or_insert_with(|| Value::simplest(&self.system.types, kind)).clone()
    }

    fn join(&mut self, place: usize, first: usize, vars: impl Iterator<Item = Var>) {
        vars.for_each(|var| _ = self.sets.union(place, first + var as usize));
    }

    fn add(&mut self, at: usize, clause: &Clause, budget: &Budget) -> Result<(), Stop> {
        let (system, first) = (self.system, self.variables[at]);
        let zero = |var: Var| self.zero(clause.vars[var as usize].kind);
        let mut zeros = Valuation::new(&system.types, &clause.vars, zero, budget)?;
        for (var, variable) in clause.vars.iter().enumerate() {
            self.join(first + var, first, variable.operands());
        }
        for Atom { predicate, args } in clause.atoms() {
            let typed = args.iter().zip(&system.predicates[*predicate].kinds);
            for (place, (arg, kind)) in (self.arguments[*predicate]..).zip(typed) {
                self.join(place, first, arg.numerator().vars());
                if zeros.term(arg) != Some(self.zero(*kind)) {
                    self.obstacles.push(place);
                }
            }
        }
        for (conjunct, truth) in clause.constraint.conjuncts(true) {
            budget.poll()?;
            let vars: smallvec::SmallVec<[Var; 8]> =
                conjunct.form().map_or_else(|| conjunct.vars().collect(), |f| f.vars().collect());
            let place = vars.first().map_or(0, |var| first + *var as usize);
            self.join(place, first, vars.into_iter());
            if zeros.truth(conjunct) != Some(truth) {
                self.obstacles.push(place);
            }
            let conjunct = if truth { conjunct.clone() } else { conjunct.negated() };
            self.conjuncts[at].push((place, conjunct));
        }
        Ok(())
    }

    /// For each place, whether its thread has an obstacle.
    fn matters(&self) -> Vec<bool> {
        let roots = self.sets.clone().into_labeling();
        let mut has_obstacle = vec![false; roots.len()];
        self.obstacles.iter().for_each(|place| has_obstacle[roots[*place]] = true);
        roots.iter().map(|root| has_obstacle[*root]).collect()
    }
}
