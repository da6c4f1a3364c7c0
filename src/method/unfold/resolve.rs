//! The unfolding rule: the paper's function *UnfoldOnce*.

use super::draft::Draft;
use super::goal::{Goal, GoalKind};
use super::resolution::Resolution;
use super::runs::Answers;
use crate::arith::linear::Polyhedron;
use crate::base::budget::Budget;
use crate::language::program::ctl::is_operator;
use crate::language::program::{
    Bindings, Clause, Halt, Literal, LiteralKind, Origin, Program, Term,
};
use crate::language::query::Successors;
use crate::language::rules::{Mode, Waiting};
use std::sync::Arc;

/// How far unfolding goes, and what a definition may stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Control {
    /// The paper's: a definition is one atom under a constraint.
    Paper,
    /// The same with the constraint `true`, and at most one transition to a rule.
    ByShape,
    /// Whatever is determinate is unfolded, and a definition may be a conjunction.
    Conjunctive,
}

/// What an unfolding used.
#[derive(Clone, Debug)]
pub(crate) enum Via {
    Clause(Arc<Clause>),
    /// The derived `ts/2` or `ts_infinite/1`, where these clauses of `t/2` are enabled.
    Transitions(Vec<Arc<Clause>>),
    /// The solutions of the condition of a `forall/2`.
    Quantifier,
    /// A product or quotient that has become linear.
    Arithmetic,
    /// The answers that running the literal gave.
    Answers,
}

/// The clauses that one unfolding gives, each with what gave it.
pub(super) type Resolvents = Vec<(Via, Draft)>;

/// One application of the rule, to the goal `at`.
pub(crate) struct Unfolding {
    pub(crate) at: usize,
    pub(crate) resolvents: Resolvents,
    /// The resolvents that are left out, since they fail a few steps later.
    pub(crate) hopeless: usize,
    /// The literal was run, not unfolded.
    pub(crate) is_computed: bool,
}

impl Unfolding {
    pub(super) fn new(at: usize, resolvents: Resolvents) -> Unfolding {
        Unfolding { at, resolvents, hopeless: 0, is_computed: false }
    }
}

pub(crate) struct Resolver {
    pub(crate) program: Arc<Program>,
    pub(crate) control: Control,
    pub(super) successors: Arc<Successors>,
    /// The program speaks of numbers alone, so every variable may be taken for one.
    pub(super) is_numeric: bool,
    pub(super) derives_ts: bool,
    pub(crate) answers: Answers,
    /// The result is to be run, so no condition of an if-then-else is taken apart.
    pub(crate) keeps_conditions: bool,
}

pub(super) fn is_model_predicate(atom: &Term) -> bool {
    matches!(atom.parts(), ("initial", [_]) | ("t" | "ts" | "elem", [_, _]))
}

/// The two operators on which the interpreter recurs.
pub(super) fn is_temporal(formula: &Term) -> bool {
    matches!(formula.parts(), ("eu", [_, _]) | ("af", [_]))
}

impl Resolver {
    pub(crate) fn new(
        successors: Arc<Successors>,
        program: Arc<Program>,
        control: Control,
    ) -> Self {
        let (is_numeric, derives_ts) = (program.is_numeric(), !program.defines("ts", 2));
        Resolver {
            program,
            control,
            successors,
            is_numeric,
            derives_ts,
            answers: Answers::default(),
            keeps_conditions: false,
        }
    }

    pub(crate) fn of(program: &Arc<Program>, control: Control) -> Resolver {
        Resolver::new(Arc::new(Successors::new(program.clone())), program.clone(), control)
    }

    pub(crate) fn is_conjunctive(&self) -> bool {
        self.control == Control::Conjunctive
    }

    /// A clause of the program as drafts: several if its `=\=` are split.
    pub(crate) fn drafts_of(&self, clause: &Clause, budget: &Budget) -> Result<Vec<Draft>, Halt> {
        let (mut start, known) = (Draft::default(), Polyhedron::universe());
        let mut resolution = self.resolution(&start, &known, clause.names.len());
        start.head = clause.head.args().iter().map(|arg| resolution.term(arg)).collect();
        let parent = Goal::new(GoalKind::Atom(Mode::Positive, clause.head.clone()));
        if !resolution.add_body(&clause.body)? {
            return Ok(Vec::new());
        }
        start.names = resolution.names(clause);
        self.finish(resolution, &start, 0, &parent, budget)
    }

    /// Unfolds the goal `at`. `context` is the constraint of the definition.
    pub(crate) fn unfold_once(
        &self,
        draft: &Draft,
        at: usize,
        context: &Polyhedron,
        budget: &Budget,
    ) -> Result<Unfolding, Halt> {
        let mut resolvents = match &draft.goals[at].kind {
            GoalKind::Atom(Mode::Positive, atom) => match atom.parts() {
                ("ts", [state, list]) if self.derives_ts => {
                    self.successor_lists(draft, at, [state, list], context, budget)?
                }
                ("ts_infinite", [state]) => self.infinite_branching(draft, at, state, budget)?,
                _ => match self.solved_model_atom(draft, at, atom, budget)? {
                    Some(resolvents) => resolvents,
                    None => self.resolve(draft, at, atom, budget)?,
                },
            },
            GoalKind::Atom(_, atom) => self.resolve_negated(draft, at, atom)?,
            GoalKind::Quantifier { condition, conclusion, locals } => {
                let parts = [condition, conclusion];
                vec![(Via::Quantifier, self.expand_quantifier(draft, at, parts, locals, budget)?)]
            }
            GoalKind::Waiting(Waiting::Compare(left, comparison, right)) => {
                let known = context.meet(&draft.constraint);
                let mut resolution = self.resolution(draft, &known, 0);
                let drafts = match resolution.compare(left, *comparison, right)? {
                    true => self.finish(resolution, draft, at, &draft.goals[at], budget)?,
                    false => Vec::new(),
                };
                drafts.into_iter().map(|draft| (Via::Arithmetic, draft)).collect()
            }
            GoalKind::Waiting(_) | GoalKind::Folded(_) => vec![(Via::Arithmetic, draft.clone())],
        };
        let is_step = u32::from(draft.goals[at].atom().is_some());
        resolvents.iter_mut().for_each(|(_, resolvent)| resolvent.steps += is_step);
        Ok(Unfolding::new(at, resolvents))
    }

    /// The clauses to try for an atom. The interpreter's first clause is left out for a formula
    /// that is not elementary, since no clause of `elem/2` could follow it.
    fn clauses_for(&self, atom: &Term, bindings: &Bindings) -> Vec<&Arc<Clause>> {
        let mut clauses = self.program.candidates(atom, bindings);
        if let ("sat", args @ [_, formula]) = atom.parts()
            && is_operator(formula)
            && self.program.candidates(&Term::call("elem", args), bindings).is_empty()
        {
            let calls_elem = |clause: &Clause| {
                let mut calls = clause.body.iter().flat_map(Literal::calls);
                calls.any(|(call, _)| call.parts().0 == "elem")
            };
            clauses.retain(|clause| clause.origin != Origin::Prelude || !calls_elem(clause));
        }
        clauses
    }

    fn resolve(
        &self,
        draft: &Draft,
        at: usize,
        atom: &Term,
        budget: &Budget,
    ) -> Result<Resolvents, Halt> {
        let clauses = self.clauses_for(atom, &draft.bindings());
        let (parent, mut resolvents) = (self.as_parent(draft, at, atom, &clauses), Vec::new());
        for clause in clauses {
            budget.poll()?;
            let mut resolution = self.resolution(draft, &draft.constraint, clause.names.len());
            if !resolution.match_head(clause, atom)? || !resolution.add_body(&clause.body)? {
                continue;
            }
            let mut names = resolution.names(clause);
            names.retain(|(var, name)| match self.is_conjunctive() {
                true => !name.name().starts_with('_') && draft.names.iter().all(|n| n.0 != *var),
                false => *var as usize >= draft.numeric.len(),
            });
            for mut resolvent in self.finish(resolution, draft, at, &parent, budget)? {
                resolvent.names.extend(&names);
                if resolvent.transition.is_none() && matches!(atom.parts(), ("t", [_, _])) {
                    resolvent.transition = Some(clause.span.clone());
                }
                resolvents.push((Via::Clause(clause.clone()), resolvent));
            }
        }
        Ok(resolvents)
    }

    /// The goal `at`, with the past that it hands on to the bodies of `clauses`.
    fn as_parent(&self, draft: &Draft, at: usize, atom: &Term, clauses: &[&Arc<Clause>]) -> Goal {
        let mut parent = draft.goals[at].clone();
        parent.is_in_model |= is_model_predicate(atom);
        let calls_out = |clause: &&Arc<Clause>| {
            let calls = |literal: &Literal| {
                literal.calls().next().is_some() || matches!(literal.kind, LiteralKind::Builtin(_))
            };
            clause.origin != Origin::Prelude && clause.body.iter().any(calls)
        };
        if self.is_conjunctive() {
            parent.weights = atom.functor().map_or(parent.weights.clone(), |functor| {
                parent.weights.with((functor, weight(atom)))
            });
        } else if clauses.iter().any(calls_out) {
            parent.lineage = parent.lineage.with(draft.shape_of(atom).0);
        }
        parent
    }

    /// The one clause of the prelude, if any, that says `atom` is just another literal, or true.
    /// Only then may a negated atom be unfolded; this is how `not(not(F))` becomes `F`.
    pub(crate) fn synonym(&self, draft: &Draft, atom: &Term) -> Option<&Arc<Clause>> {
        let ("sat", [_, formula]) = atom.parts() else { return None };
        if !is_operator(formula) || is_temporal(formula) {
            return None;
        }
        let [clause] = self.clauses_for(atom, &draft.bindings())[..] else { return None };
        (clause.origin == Origin::Prelude && clause.body.len() <= 1).then_some(clause)
    }

    fn resolve_negated(&self, draft: &Draft, at: usize, atom: &Term) -> Result<Resolvents, Halt> {
        let Some(clause) = self.synonym(draft, atom) else { return Ok(Vec::new()) };
        let mut resolution = self.resolution(draft, &draft.constraint, clause.names.len());
        resolution.match_head(clause, atom)?;
        resolution.add_body(&clause.body)?;
        let Some(GoalKind::Atom(mode, body)) = resolution.goals.pop() else {
            return Ok(Vec::new());
        };
        let opposite = if matches!(mode, Mode::Positive) { Mode::Negative } else { Mode::Positive };
        let goal = draft.goals[at].sibling(GoalKind::Atom(opposite, body));
        let resolvent = draft.rewritten(at, &[goal], &resolution.bindings, Vec::new())?;
        Ok(vec![(Via::Clause(clause.clone()), resolvent)])
    }

    fn resolution<'a>(
        &'a self,
        draft: &Draft,
        known: &'a Polyhedron,
        width: usize,
    ) -> Resolution<'a> {
        let mut resolution = Resolution::new(draft, known, width);
        resolution.keeps_differences = self.is_conjunctive().then_some(&self.program);
        resolution
    }

    fn finish(
        &self,
        mut resolution: Resolution,
        draft: &Draft,
        at: usize,
        parent: &Goal,
        budget: &Budget,
    ) -> Result<Vec<Draft>, Halt> {
        if self.is_numeric && !self.is_conjunctive() {
            let bindings = &mut resolution.bindings;
            (0..bindings.width()).for_each(|var| _ = bindings.numeric(&Term::Var(var)));
        }
        if !self.keeps_conditions {
            resolution.conditions.clear();
        }
        let drafts = resolution.finish(draft, at, parent, budget)?.into_iter();
        drafts.filter_map(|draft| self.simplified(draft, budget).transpose()).collect()
    }
}

/// The size of an atom, in which a number that is an argument counts by its magnitude.
pub(super) fn weight(atom: &Term) -> u64 {
    let magnitude = |arg: &Term| match arg {
        Term::Number(value) => {
            value.numerator().abs().to_i64().map_or(u32::MAX.into(), |n| n as u64)
        }
        _ => 0,
    };
    atom.args().iter().map(magnitude).fold(atom.size().into(), u64::saturating_add)
}
