//! The conjunctive cases of a clause's constraint, found one at a time.

use crate::arith::linear::{Constraint, Polyhedron};
use crate::base::budget::{Budget, Stop, charge};
use crate::horn::HornClause;
use crate::horn::goals::{Goal, Goals};
use crate::logic::Sort;
use crate::logic::cube::tighten;
use rustc_hash::FxHashSet;

/// How deep into a disjunct to look for a reason to drop it.
const LOOKAHEAD: u32 = 3;

/// A search for cases in depth, which propagates before it splits.
pub(crate) struct Cases {
    goals: Goals,
    branches: Vec<Branch>,
}

#[derive(Clone, Default)]
struct Branch {
    set: Polyhedron,
    assumed: Vec<usize>,
    /// The disjunctions still to decide, each as the disjuncts that remain.
    open: Vec<Vec<usize>>,
}

impl Cases {
    pub(crate) fn of(clause: &HornClause, budget: &Budget) -> Result<Cases, Stop> {
        let (goals, whole) = Goals::of(clause, false, budget)?;
        Ok(Cases { goals, branches: vec![Branch { assumed: vec![whole], ..Branch::default() }] })
    }

    /// Those of the clause's variables, then of the quotients that stand for divisibility.
    pub(crate) fn sorts(&self) -> &[Sort] {
        &self.goals.sorts
    }

    /// The negation of a goal, if that is one constraint.
    fn denial(&self, goal: usize) -> Option<Constraint> {
        let Goal::Test(atom) = &self.goals.goals[goal] else { return None };
        match atom.terms() {
            _ if !atom.is_equation() => Some(tighten(atom.complement(), self.sorts())),
            [(var, _)] if self.sorts()[*var as usize] == Sort::Bool => {
                Some(Constraint::assign(*var, &i64::from(atom.holds_at(&[])).into()))
            }
            _ => None,
        }
    }

    /// The truth of `part` on all of `set`, where that is plain to see.
    fn truth(&self, part: usize, set: &Polyhedron, depth: u32) -> Option<bool> {
        charge(3);
        let (parts, unit) = match &self.goals.goals[part] {
            Goal::Test(atom) => {
                let atom = set.reduce(atom);
                let listed = |atom: &Constraint| set.inequations().contains(atom);
                return atom.truth().or_else(|| listed(&atom).then_some(true));
            }
            _ if depth == 0 => return None,
            Goal::All(parts) => (&parts[..], true),
            Goal::Any(parts) => (&parts[..], false),
            Goal::Differs(_, sides) => (&sides[..], false),
        };
        let mut result = Some(unit);
        for part in parts {
            match self.truth(*part, set, depth - 1) {
                Some(truth) if truth != unit => return Some(truth),
                Some(_) => {}
                None => result = None,
            }
        }
        result
    }

    /// Takes in all that the branch assumes or is forced to. False on a contradiction.
    fn propagate(&self, branch: &mut Branch, budget: &Budget) -> Result<bool, Stop> {
        let mut seen = FxHashSet::default();
        while !branch.assumed.is_empty() {
            while let Some(part) = branch.assumed.pop() {
                budget.poll()?;
                match &self.goals.goals[part] {
                    Goal::Test(atom) => branch.set.add(atom.clone()),
                    _ if !seen.insert(part) => {}
                    Goal::All(parts) => branch.assumed.extend(parts.iter().rev()),
                    Goal::Any(parts) => branch.open.push(parts.clone()),
                    Goal::Differs(_, sides) => branch.open.push(sides.into()),
                }
            }
            if branch.set.is_plainly_empty() {
                return Ok(false);
            }
            for mut options in std::mem::take(&mut branch.open) {
                budget.poll()?;
                let mut holds = false;
                options.retain(|option| {
                    let truth = self.truth(*option, &branch.set, LOOKAHEAD);
                    holds |= truth == Some(true);
                    truth.is_none()
                });
                match options[..] {
                    _ if holds => {}
                    [] => return Ok(false),
                    [only] => branch.assumed.push(only),
                    _ => branch.open.push(options),
                }
            }
        }
        branch.set.is_satisfiable_within(budget)
    }

    /// One branch for each option. Each denies the inequations before it, to keep them apart.
    fn split(&mut self, mut branch: Branch, options: &[usize]) {
        let first = self.branches.len();
        for option in options {
            charge(8 + 2 * (branch.set.len() + 2 * branch.open.len()) as u64);
            self.branches.push(Branch { assumed: vec![*option], ..branch.clone() });
            branch.set.extend(self.denial(*option));
        }
        self.branches[first..].reverse();
    }

    /// The next case that is satisfiable over Q.
    pub(crate) fn next(&mut self, budget: &Budget) -> Result<Option<Polyhedron>, Stop> {
        while let Some(mut branch) = self.branches.pop() {
            if !self.propagate(&mut branch, budget)? {
                continue;
            }
            let narrowest = (0..branch.open.len()).min_by_key(|index| branch.open[*index].len());
            let Some(index) = narrowest else { return Ok(Some(branch.set)) };
            let options = branch.open.remove(index);
            self.split(branch, &options);
        }
        Ok(None)
    }

    /// One polyhedron that holds every case, found without a split.
    pub(crate) fn envelope(&mut self, budget: &Budget) -> Result<Option<Polyhedron>, Stop> {
        let Some(mut root) = self.branches.pop() else { return Ok(None) };
        Ok(self.propagate(&mut root, budget)?.then_some(root.set))
    }
}
