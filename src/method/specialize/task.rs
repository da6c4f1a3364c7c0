//! What to specialize: the paper's clauses γ1 and γ2, or any other goal.

use crate::base::budget::Budget;
use crate::base::source::{Source, Span};
use crate::language::program::{
    Clause, Functor, Halt, Literal, LiteralKind, Origin, Program, Symbol, Term,
};
use crate::language::rules::{Atom, Mode, Premise, Rules, Signature};
use crate::method::unfold::{Answers, Draft, Goal, GoalKind, Resolver};
use rustc_hash::FxHashSet;
use std::sync::Arc;

#[derive(Clone, Debug)]
pub(crate) struct Task {
    pub(crate) program: Arc<Program>,
    /// The head of γ1, if the goal is that the root's head is false.
    denial: Option<Symbol>,
    /// γ2: the root of the Definition Tree.
    root: Arc<Clause>,
    /// If given, definitions are conjunctions. If not, the control is the paper's.
    pub(crate) reach: Option<Reach>,
    /// Shared by its trials, which run the same calls.
    pub(super) answers: Answers,
}

/// How much a conjunctive specialization attempts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Reach {
    /// The most goals in one definition.
    pub(crate) atoms: usize,
    /// How many embedded ancestors a conjunction may have before its terms are given up.
    pub(crate) patience: usize,
    /// It is compared with all earlier definitions, not just with its ancestors.
    pub(crate) is_wary: bool,
}

impl Default for Reach {
    fn default() -> Reach {
        Reach { atoms: 200, patience: 0, is_wary: false }
    }
}

/// `not(formula)`, without a double negation.
fn negation(formula: &Term) -> Term {
    match formula.parts() {
        ("not", [inner]) => inner.clone(),
        _ => Term::call("not", [formula.clone()]),
    }
}

fn clause(head: Term, calls: Vec<Term>, width: usize) -> Arc<Clause> {
    let span = Span::new(&Source::new("<goal>", ""), 0..0);
    let body = calls
        .into_iter()
        .map(|atom| Literal { kind: LiteralKind::Call(atom), span: span.clone() })
        .collect();
    Arc::new(Clause { head, body, names: vec![None; width], origin: Origin::Auxiliary, span })
}

impl Task {
    fn new(program: Arc<Program>, denial: Option<Symbol>, root: Arc<Clause>) -> Task {
        Task { program, denial, root, reach: None, answers: Answers::default() }
    }

    /// `prop` holds if `formula` does in every initial state.
    pub(crate) fn formula(program: Arc<Program>, formula: &Term) -> Task {
        let sat = |formula| Term::call("sat", [Term::Var(0), formula]);
        let calls = vec![Term::call("initial", [Term::Var(0)]), sat(negation(formula))];
        let mut root = clause(Term::atom("negprop"), calls, 1);
        if program.redefines("not", 1) {
            Arc::make_mut(&mut root).body[1].kind = LiteralKind::Not(sat(formula.clone()));
        }
        Task::new(program, Some(Symbol::new("prop")), root)
    }

    /// `safe` holds if the body of no `false :- Body` has a solution.
    pub(crate) fn safe(program: Arc<Program>) -> Task {
        let root = clause(Term::atom("unsafe"), vec![Term::atom("false")], 0);
        Task::new(program, Some(Symbol::new("safe")), root)
    }

    /// A predicate without arguments. One in the form of γ1 is kept as γ1.
    pub(crate) fn predicate(program: Arc<Program>, symbol: Symbol) -> Task {
        let clauses = |symbol| program.clauses_of(Functor { symbol, arity: 0 });
        let denied = match clauses(symbol) {
            [only]
                if let [Literal { kind: LiteralKind::Not(Term::Atom(denied)), .. }] =
                    &only.body[..] =>
            {
                Some(*denied)
            }
            _ => None,
        };
        let head = denied.unwrap_or(symbol);
        let root = match clauses(head) {
            [only] if denied.is_some() => only.clone(),
            _ => clause(Term::Atom(head), vec![Term::Atom(head)], 0),
        };
        Task::new(program, denied.map(|_| symbol), root)
    }

    /// The body of a query. One atom is specialized under its own name, more as `goal`.
    pub(crate) fn query(program: Arc<Program>, query: &Clause) -> Task {
        let named = (0..)
            .zip(&query.names)
            .filter(|(_, name)| name.is_some())
            .map(|(var, _)| Term::Var(var));
        let head = match &query.body[..] {
            [Literal { kind: LiteralKind::Call(atom), .. }]
                if !matches!(atom.parts().0, "sat" | "sat_all") =>
            {
                atom.clone()
            }
            _ => Term::call("goal", named.collect::<Vec<_>>()),
        };
        let root = Arc::new(Clause { head, ..query.clone() });
        Task::new(program, None, root).conjunctive()
    }

    /// With conjunctive definitions, unless it is about the interpreter that the paper's are for.
    pub(crate) fn conjunctive(self) -> Task {
        let is_temporal = self.clauses().iter().any(|clause| clause.origin == Origin::Prelude);
        Task { reach: (!is_temporal).then(Reach::default), ..self }
    }

    pub(crate) fn reaching(self, reach: Reach) -> Task {
        Task { reach: Some(reach), ..self }
    }

    /// The root, and the clauses that it calls by name.
    pub(crate) fn clauses(&self) -> Vec<&Clause> {
        let (mut clauses, mut seen, mut next) = (vec![&*self.root], FxHashSet::default(), 0);
        while let Some(&clause) = clauses.get(next) {
            let called = clause.body.iter().flat_map(Literal::calls).filter_map(|c| c.0.functor());
            let fresh = called.filter(|functor| seen.insert(*functor));
            clauses.extend(fresh.flat_map(|f| self.program.clauses_of(f)).map(Arc::as_ref));
            next += 1;
        }
        clauses
    }

    /// Whether the goal is that the root has no solution.
    pub(crate) fn is_denial(&self) -> bool {
        self.denial.is_some()
    }

    /// The predicate that the specialized program defines for its user.
    pub(crate) fn goal(&self) -> Symbol {
        self.denial.unwrap_or(self.root_symbol())
    }

    pub(crate) fn root_head(&self) -> &Term {
        &self.root.head
    }

    pub(super) fn root_symbol(&self) -> Symbol {
        self.root.head.functor().map_or_else(|| Symbol::new("goal"), |functor| functor.symbol)
    }

    /// If the goal is that a formula holds in every initial state, that formula.
    pub(crate) fn ctl_formula(&self) -> Option<Term> {
        let [first, second] = &self.root.body[..] else { return None };
        let (LiteralKind::Call(initial), LiteralKind::Call(sat)) = (&first.kind, &second.kind)
        else {
            return None;
        };
        let (("initial", [state @ Term::Var(_)]), ("sat", [same, formula])) =
            (initial.parts(), sat.parts())
        else {
            return None;
        };
        let is_prelude = self.program.origin(sat.functor()?) == Some(Origin::Prelude);
        (self.denial.is_some() && is_prelude && state == same && formula.is_ground())
            .then(|| negation(formula))
    }

    /// The atom that the goal denies, if it denies one without arguments.
    pub(crate) fn denied(&self) -> Option<Functor> {
        self.denial?;
        if self.root.origin != Origin::Auxiliary {
            return self.root.head.functor();
        }
        match &self.root.body[..] {
            [Literal { kind: LiteralKind::Call(atom), .. }] => atom.functor(),
            _ => None,
        }
    }

    pub(super) fn drafts(&self, resolver: &Resolver, budget: &Budget) -> Result<Vec<Draft>, Halt> {
        let mut drafts = resolver.drafts_of(&self.root, budget)?;
        let is_ctl = self.ctl_formula().is_some();
        for draft in &mut drafts {
            draft.is_root = true;
            draft
                .names
                .retain(|(_, name)| !resolver.is_conjunctive() || !name.name().starts_with('_'));
            if let [only] = &mut draft.goals[..] {
                only.is_forced = true;
            }
            if let Some(GoalKind::Atom(_, initial)) =
                draft.goals.first().filter(|_| is_ctl).map(|goal| &goal.kind)
            {
                draft.subject = initial.args().first().cloned();
            }
        }
        Ok(drafts)
    }

    /// `P_S` at the start: γ1 alone, and the predicate of the root last.
    pub(super) fn first_rules(&self) -> Rules {
        let signature = |symbol| Signature { symbol, meaning: None, extent: None };
        let mut rules = Rules { numbers: self.program.numbers(), ..Rules::default() };
        rules.predicates.extend(self.denial.into_iter().chain([self.root_symbol()]).map(signature));
        let atom = Atom { predicate: 1, args: Vec::new() };
        let goals = vec![Goal::new(GoalKind::Folded(Premise::new(Mode::Negative, atom)))];
        rules.rules.extend(self.denial.map(|_| Draft { goals, ..Draft::default() }.into_rule(0)));
        rules
    }
}
