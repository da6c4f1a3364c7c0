//! The folding rule for any definition, with the conditions under which it keeps the meaning.

use super::call::Call;
use super::machine::Specializer;
use crate::arith::linear::{Constraint, Expr, Polyhedron, Relation, Var};
use crate::base::budget::charge;
use crate::language::program::Term;
use crate::language::rules::Mode;
use crate::method::unfold::{Draft, GoalKind};
use std::mem::discriminant;

/// The ways of matching a body that are tried.
const TRIES: usize = 10_000;

/// Why goals that look like a definition's body may not be folded with it.
#[derive(Clone, Debug)]
pub(super) enum Misfit {
    /// No goals are an instance of the body.
    Body,
    /// This variable of the definition is a number, and the clause does not say so of its term.
    Sort(Var),
    /// The clause does not entail this atom of the definition's constraint.
    Constraint(Constraint),
    /// The clause has not tested what the definition assumes.
    Untested,
    /// This variable, which only the body of the definition has, stands for more than a variable
    /// that only those goals have.
    Local(Var),
}

/// The goals of a clause that a definition can replace, and the arguments of its head.
pub(super) struct Fit {
    pub(super) goals: Vec<usize>,
    pub(super) args: Vec<Term>,
}

struct Matcher<'a> {
    definition: &'a Draft,
    assumed: &'a Polyhedron,
    clause: &'a Draft,
    known: &'a Polyhedron,
    candidates: &'a [usize],
    tries: usize,
    /// The best reason so far.
    misfit: Misfit,
}

impl Matcher<'_> {
    fn search(&mut self, chosen: &mut Vec<usize>, values: &[Option<Term>]) -> Option<Fit> {
        let Some(own) = self.definition.goals.get(chosen.len()) else {
            return self.check(chosen, values).map_err(|misfit| self.misfit = misfit).ok();
        };
        for at in
            self.candidates.iter().filter(|at| !chosen.contains(at)).copied().collect::<Vec<_>>()
        {
            self.tries = self.tries.checked_sub(1)?;
            let mut values = values.to_vec();
            let terms = own.kind.terms().into_iter().zip(self.clause.goals[at].kind.terms());
            if self.is_alike(&own.kind, &self.clause.goals[at].kind)
                && self.bind(terms.collect(), &mut values)
            {
                chosen.push(at);
                if let Some(fit) = self.search(chosen, &values) {
                    return Some(fit);
                }
                chosen.pop();
            }
        }
        None
    }

    /// A definition that is one atom, with all its variables, may also replace a negated one.
    fn is_alike(&self, own: &GoalKind, goal: &GoalKind) -> bool {
        let is_synonym = self.definition.goals.len() == 1
            && self.definition.head.len() == self.definition.numeric.len();
        match (own, goal) {
            (GoalKind::Atom(Mode::Positive, _), GoalKind::Atom(Mode::Negative, _)) => is_synonym,
            (GoalKind::Atom(a, _), GoalKind::Atom(b, _)) => discriminant(a) == discriminant(b),
            (GoalKind::Waiting(a), GoalKind::Waiting(b)) => discriminant(a) == discriminant(b),
            _ => false,
        }
    }

    fn bind<'t>(&self, mut pairs: Vec<(&'t Term, &'t Term)>, values: &mut [Option<Term>]) -> bool {
        while let Some((own, term)) = pairs.pop() {
            charge(1);
            let fits = match own {
                Term::Var(var) => {
                    self.are_equal(values[*var as usize].get_or_insert_with(|| term.clone()), term)
                }
                Term::Number(_) => self.are_equal(own, term),
                _ => {
                    pairs.extend(own.args().iter().zip(term.args()));
                    own.functor() == term.functor()
                }
            };
            if !fits {
                return false;
            }
        }
        true
    }

    fn are_equal(&self, a: &Term, b: &Term) -> bool {
        let equation = || Constraint::compare(&expr(a), Relation::Eq, &expr(b));
        a == b
            || self.clause.is_number(a)
                && self.clause.is_number(b)
                && self.known.entails(&equation())
    }

    fn check(&self, goals: &[usize], values: &[Option<Term>]) -> Result<Fit, Misfit> {
        let values: Vec<Term> =
            values.iter().cloned().collect::<Option<_>>().ok_or(Misfit::Body)?;
        let sorts = (0..).zip(&self.definition.numeric).zip(&values);
        if let Some(((var, _), _)) =
            sorts.clone().find(|((_, is), v)| **is && !self.clause.is_number(v))
        {
            return Err(Misfit::Sort(var));
        }
        let is_met = |atom: &Constraint| {
            self.known.entails(&atom.substituted(|v| expr(&values[v as usize])))
        };
        if let Some(atom) = self.assumed.atoms().into_iter().find(|atom| !is_met(atom)) {
            return Err(Misfit::Constraint(atom));
        }
        let first = goals.iter().min().copied().unwrap_or(0);
        let tests = self.clause.goals[..first].iter().filter_map(|goal| goal.kind.as_denial());
        let passed: Vec<Term> = tests.chain(self.clause.taught.iter().cloned()).collect();
        let instance = |term: &Term| term.substituted(&mut |var| values[var as usize].clone());
        if !self.definition.taught.iter().all(|denial| passed.contains(&instance(denial))) {
            return Err(Misfit::Untested);
        }
        let (inside, all) = (self.definition.occurrences(), self.clause.occurrences());
        for ((var, is_numeric), value) in sorts.skip(self.definition.head.len()) {
            let is_private = value.as_var().is_some_and(|own| {
                all[own as usize] == inside[var as usize]
                    && self.clause.numeric[own as usize] == *is_numeric
                    && self.known.constraints().all(|row| row.vars().all(|other| other != own))
            });
            is_private.then_some(()).ok_or(Misfit::Local(var))?;
        }
        Ok(Fit { goals: goals.to_vec(), args: values[..self.definition.head.len()].to_vec() })
    }
}

fn expr(number: &Term) -> Expr {
    match number {
        Term::Number(value) => Expr::number(value),
        _ => Expr::var(number.as_var().unwrap_or_default()),
    }
}

impl Specializer {
    /// How some of the `candidates` among the goals of a clause fold with a definition.
    pub(super) fn fit(
        &self,
        definition: usize,
        clause: &Draft,
        known: &Polyhedron,
        candidates: &[usize],
    ) -> Result<Fit, Misfit> {
        let (assumed, definition) =
            (&self.tree[definition].constraint, &self.tree.draft(definition));
        let (tries, misfit) = (TRIES, Misfit::Body);
        let mut matcher = Matcher { definition, assumed, clause, known, candidates, tries, misfit };
        matcher.search(&mut Vec::new(), &vec![None; definition.numeric.len()]).ok_or(matcher.misfit)
    }

    /// The strategy prefers the definitions that were written by hand.
    pub(super) fn call_of_own_definition(&self) -> Option<(usize, Call)> {
        let clause = &self.clauses[0];
        self.tree.own.iter().find_map(|&own| {
            let open: Vec<usize> = clause.open.iter().rev().copied().collect();
            let Fit { goals, args } =
                self.fit(own, &clause.leaf.draft, &clause.constraint, &open).ok()?;
            let (family, is_next) = (self.tree[own].family?, goals.first() == open.first());
            is_next.then(|| {
                (own, Call { goals: goals.into(), family, args, embedded: None, cut: None })
            })
        })
    }
}
