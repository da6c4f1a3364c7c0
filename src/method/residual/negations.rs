//! The last touches, for the eye alone: they give goals that only a reader of text understands.

use super::program::Residual;
use crate::arith::linear::{Constraint, Relation, Var};
use crate::arith::number::{Int, Rat};
use crate::base::source::{Source, Span};
use crate::language::program::{Arith, Comparison, Term};
use crate::language::rules::{Mode, Premise, Waiting};
use crate::method::unfold::{Draft, Goal, GoalKind};

impl Residual<'_> {
    /// `X =:= X` for each number that no constraint mentions any more.
    pub(super) fn check_numbers(&mut self) {
        for predicate in &mut self.predicates {
            let unchecked =
                Vec::from_iter(predicate.clauses.iter().map(|c| predicate.unchecked(c)));
            for (clause, vars) in predicate.clauses.iter_mut().zip(unchecked) {
                let side = |var| Arith::Leaf(Term::Var(var));
                let checks =
                    vars.into_iter().map(|v| Waiting::Compare(side(v), Comparison::Eq, side(v)));
                clause.goals.extend(checks.map(|check| Goal::new(GoalKind::Waiting(check))));
            }
        }
    }

    /// A negated predicate that is one test is written in its place, as in `\+ X = f(_)`.
    pub(super) fn inline_negations(&mut self) {
        let span = Span::new(&Source::new("<goal>", ""), 0..0);
        for index in self.root..self.predicates.len() {
            for place in 0..self.predicates[index].clauses.len() {
                let mut clause = self.predicates[index].clauses[place].clone();
                for goal in &mut clause.goals {
                    if let GoalKind::Folded(Premise { mode: Mode::Negative, atom }) = &goal.kind
                        && let [only] = &self.predicates[atom.predicate].clauses[..]
                        && let Some(test) = test(only, &atom.args, &mut clause.numeric)
                    {
                        let denial = Term::call("\\+", [test]);
                        goal.kind = GoalKind::Waiting(Waiting::Prolog(denial, span.clone()));
                    }
                }
                self.predicates[index].clauses[place] = clause;
            }
        }
        self.remove_uncalled();
    }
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
