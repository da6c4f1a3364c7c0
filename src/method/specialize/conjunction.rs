//! Which goals of a clause are folded together, and what the tests before them have taught.
//!
//! Atoms that share a term belong together: one may build what the other takes apart, or both may
//! walk it. Their order is Prolog's, so a conjunction keeps all that stands between them.

use super::call::Call;
use super::machine::Specializer;
use super::pending::Pending;
use crate::arith::linear::Var;
use crate::base::budget::Stop;
use crate::language::program::Term;
use crate::language::rules::{Mode, Waiting};
use crate::method::unfold::GoalKind;
use rustc_hash::FxHashSet;

/// The positions of the first term, and of those that a chain of `links` joins to it.
pub(super) fn linked(terms: &[&Term], links: &impl Fn(Var) -> bool) -> Vec<usize> {
    let is_denial = |term: &Term| matches!(term.parts(), ("\\+", [_]) | ("\\=", [_, _]));
    let vars = |term: &&Term| match is_denial(term) {
        true => Vec::new(),
        false => term.vars().filter(|var| links(*var)).collect(),
    };
    let vars: Vec<Vec<Var>> = terms.iter().map(vars).collect();
    let (mut members, mut shared) = (vec![0], FxHashSet::from_iter(&vars[0]));
    let mut others: Vec<usize> = (1..terms.len()).collect();
    while let Some(next) = others.iter().position(|at| vars[*at].iter().any(|v| shared.contains(v)))
    {
        members.push(others.remove(next));
        shared.extend(&vars[members[members.len() - 1]]);
    }
    members.sort_unstable();
    members
}

impl Pending {
    /// The next goal, and those after it that could be folded with it.
    pub(super) fn run(&self) -> Vec<usize> {
        let is_arithmetic =
            |at: &&usize| matches!(self.goal(**at), GoalKind::Waiting(Waiting::Compare(..)));
        let mut goals = self.open.iter().rev().filter(|at| !is_arithmetic(at)).copied();
        let first = goals.next();
        let is_call = first.is_some_and(|at| {
            matches!(self.goal(at).mode(), Some(Mode::Positive))
                && !self.leaf.draft.goals[at].is_condition
        });
        first
            .into_iter()
            .chain(goals.take_while(|at| is_call && self.goal(*at).as_term().is_some()))
            .collect()
    }

    /// The goals of a run as a definition has them: the first is an atom, whatever its mode.
    pub(super) fn body(&self, goals: &[usize]) -> Vec<GoalKind> {
        let mut body: Vec<GoalKind> = goals.iter().map(|at| self.goal(*at).clone()).collect();
        if let Some(GoalKind::Atom(mode, _)) = body.first_mut() {
            *mode = Mode::Positive;
        }
        body
    }

    /// Whether a goal may run before one to its left: nothing passes between the two.
    fn commute(&self, a: usize, b: usize) -> bool {
        let vars = |at| self.goal(at).terms().into_iter().flat_map(Term::vars);
        let rows = self.constraint.constraints().map(|row| Vec::from_iter(row.vars()));
        let products = self.open.iter().filter(|at| !self.leaf.draft.goals[**at].is_work());
        let mut ties: Vec<Vec<Var>> = rows.chain(products.map(|at| vars(*at).collect())).collect();
        let mut reached: FxHashSet<Var> = vars(a).collect();
        while let Some(tie) = ties.iter().position(|tie| tie.iter().any(|v| reached.contains(v))) {
            reached.extend(ties.swap_remove(tie));
        }
        !vars(b).any(|var| reached.contains(&var))
    }

    /// The denials that have been tested when the goal `at` is reached.
    fn passed_before(&self, at: usize) -> Vec<Term> {
        let draft = &self.leaf.draft;
        let tests = draft.goals[..at].iter().filter_map(|goal| goal.kind.as_denial());
        draft.taught.iter().cloned().chain(tests).collect()
    }
}

impl Specializer {
    /// The goals of `run` that belong with its first. They pass over others only to meet a
    /// conjunction that an ancestor has, as the two halves of a tree do.
    pub(super) fn group(&self, run: &[usize]) -> Vec<usize> {
        let clause = &self.clauses[0];
        let terms: Vec<Term> = clause.body(run).iter().filter_map(GoalKind::as_term).collect();
        let is_term = |var: Var| !clause.leaf.draft.numeric[var as usize];
        let members = linked(&Vec::from_iter(&terms), &is_term);
        let last_atom =
            members.iter().rfind(|at| clause.leaf.draft.goals[run[**at]].atom().is_some());
        let hull = ..=last_atom.copied().unwrap_or(0);
        let (own, foreign): (Vec<usize>, Vec<usize>) =
            (0..=hull.end).partition(|at| members.contains(at));
        let is_familiar = self.tree.ancestors(self.current).any(|ancestor| {
            let body = self.tree.pattern(ancestor).map_or(&[][..], |pattern| pattern.term.args());
            body.iter().map(Term::functor).eq(own.iter().map(|at| terms[*at].functor()))
        });
        let may_pass = |at: &usize| {
            foreign
                .iter()
                .take_while(|other| *other < at)
                .all(|o| clause.commute(run[*o], run[*at]))
        };
        // A verdict does not depend on the order of goals.
        match self.task.is_denial() || is_familiar && own.iter().all(may_pass) {
            true => own.iter().map(|at| run[*at]).collect(),
            false => run[hull].to_vec(),
        }
    }

    /// Those of some denials about a family's variables that the clause has passed at the call.
    pub(super) fn passed(&self, denials: &[Term], call: &Call) -> Result<Vec<Term>, Stop> {
        let (clause, mut passed) = (&self.clauses[0], Vec::new());
        for denial in denials {
            let own = denial.substituted(&mut |var| call.args[var as usize].clone());
            if self.resolver.follows(
                &own,
                &clause.passed_before(call.goals[0]),
                &clause.leaf.draft,
            )? {
                passed.push(denial.clone());
            }
        }
        Ok(passed)
    }

    /// What a new definition may assume besides its constraint. Each definition of a family
    /// assumes less than the one before, so there is a last.
    pub(super) fn taught(&self, call: &Call) -> Result<Vec<Term>, Stop> {
        match self.tree.families[call.family].members.last() {
            _ if !self.is_conjunctive() => Ok(Vec::new()),
            Some(latest) => self.passed(&self.tree[*latest].taught, call),
            None => {
                let place = |var| call.args.iter().position(|arg| arg.as_var() == Some(var));
                let mut denials = self.clauses[0].passed_before(call.goals[0]);
                denials.retain(|denial| denial.vars().all(|var| place(var).is_some()));
                let own = &mut |var| Term::Var(place(var).unwrap_or(0) as Var);
                Ok(denials.iter().map(|denial| denial.substituted(own)).collect())
            }
        }
    }
}
