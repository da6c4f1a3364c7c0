//! What one clause of a model puts in its states, and which of its variables it leaves free.

use super::positions::{Id, Positions, STATE, STATES};
use super::skeletons::{Skeleton, Solver};
use crate::arith::linear::Var;
use crate::base::stack::deep;
use crate::language::program::{
    Bindings, Builtin, Clause, Literal, LiteralKind, Origin, Program, Term,
};
use petgraph::unionfind::UnionFind;
use smallvec::SmallVec;
use std::collections::BTreeMap;

/// The state that a clause is given, and what it produces, with the position of that.
fn states(clause: &Clause) -> (Option<&Term>, Option<(&Term, Id)>) {
    match clause.head.parts() {
        ("initial", [state]) => (None, Some((state, STATE))),
        ("t", [source, target]) => (Some(source), Some((target, STATE))),
        ("ts", [source, targets]) => (Some(source), Some((targets, STATES))),
        ("elem", [state, _]) => (Some(state), None),
        _ => (None, None),
    }
}

/// Passes on the variables that a literal makes numeric.
fn numeric_vars(literal: &Literal, mut each: impl FnMut(Var)) {
    match &literal.kind {
        LiteralKind::Compare(a, _, b) => {
            a.leaves().chain(b.leaves()).filter_map(Term::as_var).for_each(each);
        }
        LiteralKind::Unify(Term::Var(var), Term::Number(_))
        | LiteralKind::Unify(Term::Number(_), Term::Var(var)) => each(*var),
        _ => {}
    }
}

/// Whether a glance shows that the clause binds all of the state that it produces.
pub(super) fn is_plainly_bound(clause: &Clause) -> bool {
    let (source, Some((target, _))) = states(clause) else { return true };
    let mut bound: SmallVec<[bool; 128]> = smallvec::smallvec![false; clause.names.len()];
    let mut bind = |var: Var| bound[var as usize] = true;
    source.into_iter().for_each(|source| each_var(source, &mut bind));
    clause.body.iter().for_each(|literal| numeric_vars(literal, &mut bind));
    let mut is_bound = true;
    each_var(target, &mut |var| is_bound &= bound[var as usize]);
    is_bound
}

/// Several times as fast as `Term::vars` on a wide state.
fn each_var(term: &Term, each: &mut impl FnMut(Var)) {
    term.as_var().into_iter().for_each(&mut *each);
    for arg in term.args() {
        match arg {
            Term::Var(var) => each(*var),
            _ if arg.is_ground() => {}
            _ => deep(|| each_var(arg, each)),
        }
    }
}

/// The positions at which a variable stands.
#[derive(Clone, Default)]
struct Places {
    source: SmallVec<[Id; 2]>,
    target: SmallVec<[Id; 2]>,
}

/// Goals that share variables, with the variables of the states among those.
#[derive(Default)]
struct Group<'a> {
    goals: Vec<&'a Literal>,
    vars: Vec<Var>,
}

pub(super) struct Survey<'a> {
    program: &'a Program,
    solver: Solver<'a>,
    pub(super) positions: Positions,
}

impl<'a> Survey<'a> {
    pub(super) fn new(program: &'a Program) -> Survey<'a> {
        Survey { program, solver: Solver::new(program), positions: Positions::new() }
    }

    /// Records a clause. Returns the variables that it may leave free, wholly or in part.
    pub(super) fn add(&mut self, clause: &Clause) -> Vec<(Var, Id)> {
        let (source, target) = states(clause);
        if source.is_none() && target.is_none() {
            return Vec::new();
        }
        let mut places = vec![Places::default(); clause.names.len()];
        if let Some(source) = source {
            self.positions.put(STATE, source, &mut |var, id| places[var as usize].source.push(id));
        }
        if let Some((target, id)) = target {
            self.positions.put(id, target, &mut |var, id| places[var as usize].target.push(id));
        }
        let mut numeric = vec![false; places.len()];
        clause.body.iter().for_each(|goal| numeric_vars(goal, |var| numeric[var as usize] = true));
        let groups = self.groups(clause, &places, &numeric);

        let (mut free, mut is_grouped) = (Vec::new(), vec![false; places.len()]);
        let mut store = Bindings::with_sorts(numeric.iter().copied());
        for group in groups.values().filter(|group| !group.vars.is_empty()) {
            group.vars.iter().for_each(|var| is_grouped[*var as usize] = true);
            self.add_group(group, &places, &mut store, &mut free);
        }
        for var in (0..places.len()).filter(|var| !is_grouped[*var]) {
            free.extend(self.add_variable(&places[var], numeric[var]).then_some(var as Var));
        }
        free.sort_unstable();
        free.dedup();
        free.into_iter().map(|var| (var, places[var as usize].target[0])).collect()
    }

    /// The goals that may bind variables to terms. Independent ones are kept apart, so that
    /// their answers add up and do not multiply.
    fn groups<'c>(
        &self,
        clause: &'c Clause,
        places: &[Places],
        numeric: &[bool],
    ) -> BTreeMap<Var, Group<'c>> {
        let mut sets = UnionFind::<Var>::new(places.len());
        let mut goals = Vec::new();
        for literal in &clause.body {
            let terms = match &literal.kind {
                LiteralKind::Call(atom) if !self.only_tests(atom, places) => [Some(atom), None],
                LiteralKind::Builtin(Builtin::First { goal, .. } | Builtin::Prolog(goal)) => {
                    [Some(goal), None]
                }
                LiteralKind::Unify(a, b) => [Some(a), Some(b)],
                _ => continue,
            };
            let vars = terms.into_iter().flatten().flat_map(Term::vars);
            let mut vars = vars.filter(|var| !numeric[*var as usize]);
            let Some(first) = vars.next() else { continue };
            vars.for_each(|var| _ = sets.union(first, var));
            goals.push((first, literal));
        }
        let mut groups: BTreeMap<Var, Group> = BTreeMap::new();
        for (var, literal) in goals {
            groups.entry(sets.find_mut(var)).or_default().goals.push(literal);
        }
        for (var, places) in (0..).zip(places) {
            if let Some(group) = groups.get_mut(&sets.find_mut(var)) {
                group.vars.extend((places.source.len() + places.target.len() > 0).then_some(var));
            }
        }
        groups
    }

    /// Whether it is a call of the interpreter on what the clause is given.
    fn only_tests(&self, atom: &Term, places: &[Places]) -> bool {
        atom.functor().and_then(|functor| self.program.origin(functor)) == Some(Origin::Prelude)
            && atom.vars().all(|var| !places[var as usize].source.is_empty())
    }

    fn add_group(
        &mut self,
        group: &Group,
        places: &[Places],
        store: &mut Bindings,
        free: &mut Vec<Var>,
    ) {
        let wanted =
            Term::call("wanted", group.vars.iter().map(|var| Term::Var(*var)).collect::<Vec<_>>());
        let answers = self.solver.solve(store, &group.goals, &wanted);
        let places: Vec<&Places> = group.vars.iter().map(|var| &places[*var as usize]).collect();
        for answer in &answers.all {
            free.extend(self.add_answer(answer, &places).map(|index| group.vars[index]));
        }
        if !answers.is_partial {
            return;
        }
        for (index, places) in places.iter().enumerate() {
            let is_nested = |answer: &Skeleton| !answer.term.args()[index].args().is_empty();
            if places.source.is_empty() || answers.all.iter().any(is_nested) {
                places.source.iter().chain(&places.target).for_each(|id| self.positions.open(*id));
            } else {
                self.add_variable(places, false);
            }
        }
    }

    /// Records the values of a group's variables. Returns those that hold something free.
    fn add_answer(&mut self, answer: &Skeleton, places: &[&Places]) -> impl Iterator<Item = usize> {
        let mut inner = vec![Places::default(); answer.numeric.len()];
        for (value, places) in answer.term.args().iter().zip(places) {
            for id in &places.source {
                self.positions.put(*id, value, &mut |var, id| inner[var as usize].source.push(id));
            }
            for id in &places.target {
                self.positions.put(*id, value, &mut |var, id| inner[var as usize].target.push(id));
            }
        }
        let is_free: Vec<bool> = inner
            .iter()
            .zip(&answer.numeric)
            .map(|(at, numeric)| self.add_variable(at, *numeric))
            .collect();
        let holds_free =
            move |index: &usize| answer.term.args()[*index].vars().any(|var| is_free[var as usize]);
        (0..places.len()).filter(holds_free)
    }

    /// Records a variable that no goal binds to a term. Returns whether it is free.
    fn add_variable(&mut self, Places { source, target }: &Places, is_numeric: bool) -> bool {
        if is_numeric {
            source.iter().chain(target).for_each(|id| self.positions.put_numbers(*id));
            return false;
        }
        // A value that stands at several positions of the source is one of those of the first.
        let Some(first) = source.first().or(target.first()) else { return false };
        for id in target {
            self.positions.copy(*first, *id);
            if source.is_empty() {
                self.positions.copy(*id, *first);
            }
        }
        source.is_empty() && *first != STATES
    }
}
