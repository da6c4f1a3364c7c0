//! A clause while it is being unfolded.

use super::goal::{Age, Goal, GoalKind};
use crate::arith::linear::{Constraint, Domain, Polyhedron, Var};
use crate::base::budget::{Budget, Stop};
use crate::base::source::Span;
use crate::base::stack::deep;
use crate::language::program::{Bindings, Shape, Symbol, Term};
use crate::language::rules::{Atom, Rule};
use rustc_hash::FxHashMap;

/// `head :- constraint, goals`. Under the paper's control the constraint of the definition is not
/// part of it: kept apart, that lets every definition of one shape share the same unfolding.
#[derive(Clone, Debug, Default)]
pub(crate) struct Draft {
    /// The arguments of the head.
    pub(crate) head: Vec<Term>,
    pub(crate) constraint: Polyhedron,
    pub(crate) goals: Vec<Goal>,
    /// The disequations and negations that every caller has already tested.
    pub(crate) taught: Vec<Term>,
    /// For each variable, whether it is a number.
    pub(crate) numeric: Vec<bool>,
    /// The names that variables had in the clauses that brought them in.
    pub(crate) names: Vec<(Var, Symbol)>,
    /// In γ2, the initial state.
    pub(crate) subject: Option<Term>,
    /// The first clause of `t/2` that it was unfolded with.
    pub(crate) transition: Option<Span>,
    pub(crate) is_root: bool,
    /// The constraint has grown since it was last found satisfiable.
    pub(crate) is_unchecked: bool,
    /// The atoms that were unfolded on the way from the definition to this clause.
    pub(crate) steps: u32,
    /// The clauses beside this one that those unfoldings gave.
    pub(crate) forks: u32,
}

/// Whether a variable of the term passes the test.
fn mentions(term: &Term, test: &impl Fn(Var) -> bool) -> bool {
    match term {
        Term::Var(var) => test(*var),
        _ => !term.is_ground() && deep(|| term.args().iter().any(|arg| mentions(arg, test))),
    }
}

impl Draft {
    /// The definition `new(X) :- body(X)`, over the variables `0..`.
    pub(crate) fn defining(body: Vec<GoalKind>, numeric: Vec<bool>) -> Draft {
        let head = (0..numeric.len() as Var).map(Term::Var).collect();
        let goals = body.into_iter().map(Goal::new).collect();
        Draft { head, goals, numeric, ..Draft::default() }.forced()
    }

    /// With its first atom bound to be unfolded.
    pub(crate) fn forced(mut self) -> Draft {
        if let Some(goal) = self.goals.iter_mut().find(|goal| goal.atom().is_some()) {
            goal.is_forced = true;
        }
        self
    }

    pub(crate) fn of_rule(rule: &Rule) -> Draft {
        let goals =
            rule.literals(|p| GoalKind::Folded(p.clone()), |w| GoalKind::Waiting(w.clone()));
        Draft {
            head: rule.head.args.clone(),
            constraint: rule.constraint.clone(),
            goals: goals.into_iter().map(Goal::new).collect(),
            numeric: rule.numeric.clone(),
            names: rule.names.clone(),
            subject: rule.subject.clone(),
            transition: rule.transition.clone(),
            ..Draft::default()
        }
    }

    /// The rule, if no goal is left to fold.
    pub(crate) fn into_rule(self, predicate: usize) -> Rule {
        let Draft { head, constraint, numeric, names, subject, transition, .. } = self;
        let (mut body, mut waiting) = (Vec::new(), Vec::new());
        for goal in self.goals {
            match goal.kind {
                GoalKind::Folded(premise) => body.push(premise),
                GoalKind::Waiting(goal) => waiting.push((body.len(), goal)),
                _ => {}
            }
        }
        let head = Atom { predicate, args: head };
        Rule { head, constraint, body, waiting, numeric, names, subject, transition }
    }

    pub(crate) fn bindings(&self) -> Bindings {
        Bindings::with_sorts(self.numeric.iter().copied())
    }

    pub(crate) fn shape_of(&self, term: &Term) -> (Shape, Vec<Term>) {
        Shape::of(term, &|var| self.numeric[var as usize])
    }

    pub(crate) fn is_number(&self, term: &Term) -> bool {
        matches!(term, Term::Number(_)) || term.as_var().is_some_and(|v| self.numeric[v as usize])
    }

    /// How often each variable occurs outside the constraint.
    pub(crate) fn occurrences(&self) -> Vec<u32> {
        let mut counts = vec![0; self.numeric.len()];
        let body = self.goals.iter().flat_map(|goal| goal.kind.terms());
        let terms = self.head.iter().chain(&self.subject).chain(&self.taught).chain(body);
        let vars = terms.filter(|term| !term.is_ground()).flat_map(Term::vars);
        let quantified = self.goals.iter().flat_map(|goal| goal.kind.quantified());
        vars.chain(quantified).for_each(|var| counts[var as usize] += 1);
        counts
    }

    /// The clause with the goal `at` replaced by `goals`, under `bindings` and more constraints.
    pub(crate) fn rewritten(
        &self,
        at: usize,
        goals: &[Goal],
        bindings: &Bindings,
        added: Vec<Constraint>,
    ) -> Result<Draft, Stop> {
        let all = self.goals.iter().take(at).chain(goals).chain(self.goals.iter().skip(at + 1));
        let mut draft = Draft {
            head: self.head.clone(),
            goals: all.map(|goal| Goal { is_forced: false, ..goal.clone() }).collect(),
            taught: self.taught.clone(),
            numeric: (0..bindings.width()).map(|var| bindings.is_numeric(var)).collect(),
            names: self.names.clone(),
            subject: self.subject.clone(),
            transition: self.transition.clone(),
            is_unchecked: !added.is_empty(),
            constraint: self.constraint.with(added),
            ..*self
        };
        // The names of a query stay with its variables, whichever way these are bound.
        for (var, _) in draft.names.iter_mut().filter(|_| self.is_root) {
            *var = bindings.walk(&Term::Var(*var)).as_var().unwrap_or(*var);
        }
        let mut outcome = Ok(());
        let is_bound = |var| bindings.walk(&Term::Var(var)).as_var() != Some(var);
        draft.change(&is_bound, &mut |term| {
            bindings.resolve(term).unwrap_or_else(|stop| {
                outcome = Err(stop);
                term.clone()
            })
        });
        outcome.map(|()| draft)
    }

    /// Changes each term that has an `affected` variable.
    fn change(&mut self, affected: &impl Fn(Var) -> bool, change: &mut impl FnMut(&Term) -> Term) {
        let terms = self.head.iter_mut().chain(&mut self.subject).chain(&mut self.taught);
        terms.filter(|term| mentions(term, affected)).for_each(|term| *term = change(term));
        for goal in &mut self.goals {
            let is_affected = match &goal.kind {
                GoalKind::Atom(_, atom) => mentions(atom, affected),
                kind => kind.terms().into_iter().any(|term| mentions(term, affected)),
            };
            if is_affected {
                goal.kind = goal.kind.map(change);
                goal.age = if goal.is_new() { Age::New } else { Age::Changed };
            }
        }
    }

    /// Writes each number that the equations fix in its place, and equal variables as one.
    pub(super) fn absorb_equations(&mut self) {
        let (mut firsts, mut values) = (FxHashMap::default(), FxHashMap::default());
        for var in self.constraint.equations().iter().filter_map(|row| row.vars().last()) {
            let expr = self.constraint.solved(var);
            let value = expr.as_number().map(Term::Number).or(expr.as_var().map(Term::Var));
            let value = value.unwrap_or_else(|| Term::Var(*firsts.entry(expr).or_insert(var)));
            if value.as_var() != Some(var) {
                values.insert(var, value);
            }
        }
        self.goals.iter().flat_map(|g| g.kind.quantified()).for_each(|v| _ = values.remove(&v));
        let value = |var| values.get(&var).cloned().unwrap_or(Term::Var(var));
        self.names.iter_mut().for_each(|(var, _)| *var = value(*var).as_var().unwrap_or(*var));
        self.change(&|var| values.contains_key(&var), &mut |term| term.substituted(&mut &value));
    }

    /// Without the variables that nothing mentions but the constraint, as far as that is exact.
    /// The others keep their order.
    pub(crate) fn compacted(mut self, domain: Domain, budget: &Budget) -> Result<Draft, Stop> {
        let mut counts = self.occurrences();
        let is_used = |var: Var| counts[var as usize] > 0;
        if !self.constraint.constraints().flat_map(Constraint::vars).all(is_used) {
            let shadow = self.constraint.project(is_used, domain, budget)?;
            if shadow.exact {
                self.constraint = shadow.polyhedron;
            }
        }
        self.constraint.constraints().flat_map(|c| c.vars()).for_each(|v| counts[v as usize] = 1);
        let kept: Vec<Var> = (0..).zip(counts).filter(|var| var.1 > 0).map(|var| var.0).collect();
        if kept.len() == self.numeric.len() {
            return Ok(self);
        }
        self.names.retain(|(var, _)| kept.binary_search(var).is_ok());
        let numeric = kept.iter().map(|var| self.numeric[*var as usize]).collect();
        Ok(self.renamed(&|var| kept.partition_point(|other| *other < var) as Var, numeric))
    }

    /// `numeric` gives the sorts of the new variables.
    pub(crate) fn renamed(mut self, rename: &impl Fn(Var) -> Var, numeric: Vec<bool>) -> Draft {
        for term in self.head.iter_mut().chain(&mut self.subject).chain(&mut self.taught) {
            *term = term.substituted(&mut |var| Term::Var(rename(var)));
        }
        self.goals.iter_mut().for_each(|goal| goal.kind = goal.kind.renamed(rename));
        self.names.iter_mut().for_each(|(var, _)| *var = rename(*var));
        Draft { constraint: self.constraint.renamed(rename), numeric, ..self }
    }
}
