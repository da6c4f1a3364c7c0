//! The last touches, for the eye alone: they give goals that only a reader of text understands.

use super::program::{Residual, calls, unchecked};
use crate::arith::linear::{Constraint, Domain, Relation, Var};
use crate::arith::number::{Int, Rat};
use crate::base::budget::{Budget, Stop};
use crate::language::program::{Arith, Comparison, Term};
use crate::language::rules::{Mode, Premise, Rule, Waiting};
use crate::language::syntax::is_library;
use crate::method::unfold::{Draft, Goal, GoalKind};

/// The library's loops that build terms alone, and so run in every Prolog as they do here.
const LOOPS: [&str; 6] = ["append", "member", "select", "last", "nextto", "same_length"];

impl Residual<'_> {
    /// A copy of one of those gains nothing, so its callers call the library's.
    pub(super) fn call_library(&mut self) {
        for index in self.inner() {
            let Some(atom) = self.library_loop(index) else { continue };
            let head = Vec::from_iter((0..self.predicates[index].args.len() as Var).map(Term::Var));
            let (numeric, goals) = (vec![false; head.len()], vec![Goal::built_in(atom.clone())]);
            self.predicates[index].clauses =
                vec![Draft { head, numeric, goals, ..Draft::default() }];
            // The two clauses of an if-then-else are found by their calls.
            let mut uses = self.clauses().flat_map(|own| calls(own.1));
            let is_asked = uses.any(|(_, call)| call.is_condition && call.atom.predicate == index);
            drop(uses);
            let clauses = self.predicates.iter_mut().flat_map(|own| &mut own.clauses);
            for goal in clauses.flat_map(|clause| &mut clause.goals) {
                let GoalKind::Folded(call) = &goal.kind else { continue };
                let own = || atom.substituted(&mut |var| call.atom.args[var as usize].clone());
                *goal = Goal::built_in(match call.mode {
                    _ if call.atom.predicate != index || call.is_condition => continue,
                    Mode::Positive => own(),
                    Mode::Negative if !is_asked => Term::call("\\+", [own()]),
                    _ => continue,
                });
            }
        }
        self.remove_uncalled();
    }

    /// The call of such a loop that a predicate stands for, if it still is that loop.
    fn library_loop(&self, index: usize) -> Option<Term> {
        let (task, own) = (self.specializer.task(), &self.predicates[index]);
        let pattern = self.specializer.pattern(index - self.root)?;
        let atom = self.meaning(index).filter(|atom| LOOPS.contains(&atom.parts().0))?;
        let original = task.program.clauses_of(atom.functor()?);
        let recurs = own.clauses.iter().flat_map(calls).any(|call| call.1.atom.predicate == index);
        let is_whole = pattern.term.args().len() == 1 && own.args.len() == pattern.arity as usize;
        let is_library =
            is_library(original.first()?) && atom.functor() != task.root_head().functor();
        (recurs && is_whole && is_library).then_some(atom)
    }

    /// `X =:= X` for each number that no constraint mentions any more.
    pub(super) fn check_numbers(&mut self) {
        for predicate in &mut self.predicates {
            let unchecked =
                Vec::from_iter(predicate.clauses.iter().map(|c| predicate.unchecked(c)));
            predicate
                .clauses
                .iter_mut()
                .zip(unchecked)
                .for_each(|(clause, vars)| check(clause, vars));
        }
    }

    /// A negated predicate that is one test is written in its place, as in `\+ X = f(_)`.
    pub(super) fn inline_negations(&mut self) {
        for index in self.root..self.predicates.len() {
            for place in 0..self.predicates[index].clauses.len() {
                let mut clause = self.predicates[index].clauses[place].clone();
                for goal in &mut clause.goals {
                    if let GoalKind::Folded(Premise { mode: Mode::Negative, atom, .. }) = &goal.kind
                        && let [only] = &self.predicates[atom.predicate].clauses[..]
                        && let Some(test) = test(only, &atom.args, &mut clause.numeric)
                    {
                        *goal = Goal::built_in(Term::call("\\+", [test]));
                    }
                }
                self.predicates[index].clauses[place] = clause;
            }
        }
        self.remove_uncalled();
    }
}

fn check(clause: &mut Draft, numbers: Vec<Var>) {
    let side = |var| Arith::Leaf(Term::Var(var));
    let checks = numbers.into_iter().map(|v| Waiting::Compare(side(v), Comparison::Eq, side(v)));
    clause.goals.extend(checks.map(|check| Goal::new(GoalKind::Waiting(check))));
}

/// As [`Residual::check_numbers`], for a rule of the original program.
pub(super) fn with_checks(rule: &Rule, domain: Domain, budget: &Budget) -> Result<Rule, Stop> {
    let mut clause = Draft::of_rule(rule).compacted(domain, budget)?;
    let numbers = unchecked(&clause, |_| false);
    check(&mut clause, numbers);
    Ok(clause.into_rule(rule.head.predicate))
}

/// What a clause without calls asks of `args`, if that is one goal. Its own variables are added.
fn test(clause: &Draft, args: &[Term], numeric: &mut Vec<bool>) -> Option<Term> {
    let place = |var: Var| clause.head.iter().position(|arg| arg.as_var() == Some(var));
    let width = numeric.len() as Var;
    let value = &mut |var| place(var).map_or(Term::Var(width + var), |at| args[at].clone());
    let is_asked = |at: &usize| clause.head[*at].as_var().and_then(place) != Some(*at);
    let asked = Vec::from_iter((0..args.len()).filter(is_asked));
    let rows = Vec::from_iter(clause.constraint.constraints());
    let goal = match (&asked[..], &rows[..], &clause.goals[..]) {
        ([at], [], []) => Term::call("=", [args[*at].clone(), clause.head[*at].substituted(value)]),
        ([], [row], [])
            if row.vars().all(|var| place(var).is_some_and(|at| args[at].functor().is_none())) =>
        {
            comparison(row).substituted(value)
        }
        ([], [], [Goal { kind: GoalKind::Waiting(Waiting::Prolog(goal, _)), .. }]) => {
            goal.substituted(value)
        }
        _ => return None,
    };
    // Outside arithmetic, a pair such as `K-V` would read back as a number.
    let is_operator = |term: &Term| matches!(term.parts(), ("+" | "-" | "*" | "/", [_, _]));
    (!rows.is_empty() || !goal.subterms().any(is_operator)).then(|| {
        numeric.extend(&clause.numeric);
        goal
    })
}

fn comparison(row: &Constraint) -> Term {
    let side = |sign: Int| {
        let summands = row.terms().iter().map(|(var, factor)| (Some(*var), factor * &sign));
        let summands = summands.chain([(None, row.form().constant() * &sign)]);
        let terms = summands.filter(|own| own.1.is_positive()).map(|(var, factor)| match var {
            Some(var) if factor.is_one() => Term::Var(var),
            Some(var) => Term::call("*", [Term::Number(Rat::from(&factor)), Term::Var(var)]),
            None => Term::Number(Rat::from(&factor)),
        });
        terms.reduce(|sum, term| Term::call("+", [sum, term])).unwrap_or(Term::Number(Rat::ZERO))
    };
    let symbol = match row.relation() {
        Relation::Eq => "=:=",
        Relation::Le => "=<",
        Relation::Lt => "<",
    };
    Term::call(symbol, [side(Int::ONE), side(Int::from(-1))])
}
