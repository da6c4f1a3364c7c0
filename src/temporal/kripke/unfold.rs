//! From a term to a formula, by unfolding the clauses of `sat/2`.
//!
//! Only the paper's five operators are built in. Every other, the prelude's or the program's own,
//! is what its clauses say, provided that they speak of nothing but formulas in the same state.

use super::ctl::{Ctl, Id, Op};
use crate::base::stack::deep;
use crate::language::program::ctl::is_operator;
use crate::language::program::{Clause, Fair, Functor, LiteralKind, Origin, Program, Term};
use rustc_hash::FxHashSet;
use std::sync::Arc;

/// An operator that is defined by others may multiply its size with each.
const MAX_UNFOLDINGS: usize = 1_000_000;

/// For each variable of a clause, the argument that it stands for.
type Arguments = [Option<(Term, Id)>];

struct Unfolder<'a> {
    ctl: &'a mut Ctl,
    program: Arc<Program>,
    /// The operators whose clauses are being unfolded.
    open: Vec<Option<Functor>>,
    unfoldings: usize,
}

impl Ctl {
    /// A formula under the program's fairness.
    pub(crate) fn of(program: &Arc<Program>, formula: &Term) -> Ctl {
        let mut ctl = Ctl::over(program);
        ctl.is_redefined = !program.has_prelude();
        for assumption in program.fairness() {
            let kind = match &assumption.kind {
                Fair::Often(condition) => {
                    let condition = ctl.intern(condition);
                    ctl.is_redefined |= !ctl.is_propositional(condition);
                    Fair::Often(condition)
                }
                Fair::Weakly(action) => Fair::Weakly(*action),
                Fair::Strongly(action) => Fair::Strongly(*action),
            };
            ctl.assume(kind, &assumption.span);
        }
        let root = ctl.intern(formula);
        ctl.rooted(root)
    }

    pub(crate) fn intern(&mut self, formula: &Term) -> Id {
        let program = self.program.clone();
        Unfolder { ctl: self, program, open: Vec::new(), unfoldings: 0 }.formula(formula, &[]).1
    }
}

impl Unfolder<'_> {
    /// A formula of a clause, as a ground term and as a node.
    fn formula(&mut self, pattern: &Term, arguments: &Arguments) -> (Term, Id) {
        let argument = |var: u32| arguments.get(var as usize).cloned().flatten();
        if let Some(known) = pattern.as_var().and_then(argument) {
            return known;
        }
        let term = pattern.substituted(&mut |var| argument(var).map_or(Term::Var(var), |a| a.0));
        let clauses = self.clauses_for(&term);
        let id = if clauses.is_empty() {
            self.ctl.add(Op::Elem(term.clone()))
        } else {
            let parts = pattern.args().iter().map(|arg| deep(|| self.formula(arg, arguments)));
            let parts: Vec<(Term, Id)> = parts.collect();
            self.operator(&term, &parts, &clauses)
        };
        self.ctl.is_redefined |= !term.is_ground();
        (term, id)
    }

    /// The clauses that may speak of a formula, but for the prelude's call of `elem/2`.
    fn clauses_for(&self, formula: &Term) -> Vec<Arc<Clause>> {
        let own = self.program.own_formulas();
        let is_own = own.patterns.iter().any(|pattern| pattern.functor() == formula.functor());
        let may_match = |clause: &&Arc<Clause>| match &clause.head.args()[1] {
            Term::Var(_) if clause.origin == Origin::Prelude => false,
            Term::Var(_) => is_own || own.is_open || own.asks_elem,
            pattern => pattern.functor() == formula.functor(),
        };
        self.program.clauses_of(Functor::new("sat", 2)).iter().filter(may_match).cloned().collect()
    }

    fn operator(&mut self, term: &Term, parts: &[(Term, Id)], clauses: &[Arc<Clause>]) -> Id {
        let ids: Vec<Id> = parts.iter().map(|part| part.1).collect();
        let is_own = |clause: &Arc<Clause>| clause.origin != Origin::Prelude;
        let id = match (term.parts().0, &ids[..]) {
            ("true", []) => self.ctl.add(Op::True),
            ("not", &[f]) => self.ctl.not(f),
            ("and", &[f, g]) => self.ctl.and(f, g),
            ("ex", &[f]) => {
                let f = self.ctl.fairly(f);
                self.ctl.add(Op::Ex(f))
            }
            ("eu", &[f, g]) => {
                let g = self.ctl.fairly(g);
                self.ctl.add(Op::Eu(f, g))
            }
            ("af", &[f]) => {
                let helpers = self.program.clauses_of(Functor::new("sat_all", 2));
                self.ctl.is_redefined |= helpers.iter().any(is_own);
                self.ctl.add(Op::Af(f))
            }
            _ => return self.derived(term, parts, clauses),
        };
        self.ctl.is_redefined |= clauses.iter().any(is_own);
        id
    }

    /// The disjunction of an operator's clauses.
    fn derived(&mut self, term: &Term, parts: &[(Term, Id)], clauses: &[Arc<Clause>]) -> Id {
        self.unfoldings += 1;
        let mut cases = None;
        if !self.open.contains(&term.functor()) && self.unfoldings < MAX_UNFOLDINGS {
            self.open.push(term.functor());
            cases = clauses.iter().map(|clause| deep(|| self.body(clause, parts))).collect();
            self.open.pop();
        }
        self.ctl.is_redefined |= cases.is_none();
        let mut cases: Vec<Id> = cases.unwrap_or_default();
        if cases.is_empty() || self.may_be_elementary(term) {
            cases.push(self.ctl.add(Op::Elem(term.clone())));
        }
        cases.into_iter().reduce(|f, g| self.ctl.or(f, g)).unwrap_or_default()
    }

    /// That no name of `elem/2` stands for one of CTL's own operators is seen to with the model.
    fn may_be_elementary(&self, term: &Term) -> bool {
        let clauses = self.program.clauses_of(Functor::new("elem", 2));
        clauses.iter().any(|clause| match &clause.head.args()[1] {
            Term::Var(_) => !is_operator(term),
            name => name.functor() == term.functor(),
        })
    }

    /// `None` unless the clause is `sat(X, op(F, ...)) :- sat(X, ...), \+ sat(X, ...), ...`.
    fn body(&mut self, clause: &Clause, parts: &[(Term, Id)]) -> Option<Id> {
        let [state, pattern] = clause.head.args() else { return None };
        let (mut arguments, mut seen) = (vec![None; clause.names.len()], FxHashSet::default());
        seen.insert(pattern.functor().and(state.as_var())?);
        for (arg, part) in pattern.args().iter().zip(parts) {
            let var = arg.as_var().filter(|var| seen.insert(*var))?;
            *arguments.get_mut(var as usize)? = Some(part.clone());
        }
        let mut conjuncts = Vec::new();
        for literal in &clause.body {
            let (LiteralKind::Call(atom) | LiteralKind::Not(atom)) = &literal.kind else {
                return None;
            };
            let ("sat", [same, formula]) = atom.parts() else { return None };
            let id = (same == state).then(|| self.formula(formula, &arguments).1)?;
            let is_negated = matches!(literal.kind, LiteralKind::Not(_));
            conjuncts.push(if is_negated { self.ctl.not(id) } else { id });
        }
        let all = conjuncts.into_iter().reduce(|f, g| self.ctl.and(f, g));
        Some(all.unwrap_or_else(|| self.ctl.add(Op::True)))
    }
}
