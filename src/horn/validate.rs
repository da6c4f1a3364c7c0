//! The check of an interpretation against the clauses.
//!
//! Clauses with the same predicates in their bodies share a solver, in which the body is encoded
//! once. A clause's equations are substituted into its head, so that whatever the clause leaves
//! alone becomes the very literal that the body asserts. The head is proved conjunct by conjunct.

use crate::arith::linear::{Constraint, Expr, Var};
use crate::base::budget::{Budget, Stop};
use crate::horn::{Horn, HornClause, Interpretation, Predicate, integral};
use crate::logic::smt::{Instance, Lit, Outcome, Solver};
use crate::logic::{Formula, Node, Sharing, Sort};
use rustc_hash::FxHashMap;
use std::cell::OnceCell;
use std::collections::BTreeMap;

/// Whether every clause is valid under `interpretation`. False also if the solver cannot tell.
pub(crate) fn validate(
    horn: &Horn,
    interpretation: &Interpretation,
    budget: &Budget,
) -> Result<bool, Stop> {
    let mut sharing = Sharing::default();
    let shared: Vec<Formula> = interpretation.iter().map(|f| sharing.share(f)).collect();
    let fits = |(predicate, formula): (&Predicate, &Formula)| {
        formula.vars().all(|var| (var as usize) < predicate.sorts.len())
    };
    if shared.len() != horn.predicates.len() || !horn.predicates.iter().zip(&shared).all(fits) {
        return Ok(false);
    }
    // The solver reads remainders of integers alone, so the clauses must keep their reals whole.
    let mut whole = None;
    if horn.predicates.iter().zip(&shared).any(divides_a_real) {
        let Some(integers) = integral(horn, budget)? else { return Ok(false) };
        whole = Some(integers);
    }
    let horn = whole.as_ref().unwrap_or(horn);
    let meanings: Vec<Meaning> = shared.iter().map(meaning).collect();
    let mut groups: BTreeMap<Vec<usize>, Vec<&HornClause>> = BTreeMap::new();
    for clause in &horn.clauses {
        groups
            .entry(clause.body.iter().map(|atom| atom.predicate).collect())
            .or_default()
            .push(clause);
    }
    for (predicates, clauses) in groups {
        let mut body = Body::new(horn, &predicates, &meanings, budget)?;
        for clause in clauses {
            if !body.proves(clause, &meanings, budget)? {
                return Ok(false);
            }
        }
    }
    Ok(true)
}

fn divides_a_real((predicate, formula): (&Predicate, &Formula)) -> bool {
    let is_real = |var: Var| predicate.sorts[var as usize] == Sort::Real;
    let divides =
        |part: &Formula| matches!(part.node(), Node::Divides(_, form) if form.vars().any(is_real));
    predicate.sorts.contains(&Sort::Real) && formula.subformulas().any(divides)
}

/// The conjuncts of a predicate's formula.
type Meaning<'a> = Vec<Conjunct<'a>>;

struct Conjunct<'a> {
    formula: &'a Formula,
    truth: bool,
    vars: OnceCell<Vec<Var>>,
}

fn meaning(formula: &Formula) -> Meaning<'_> {
    let conjunct = |(formula, truth)| Conjunct { formula, truth, vars: OnceCell::new() };
    formula.conjuncts(true).into_iter().map(conjunct).collect()
}

/// A solver that asserts the atoms of a body.
struct Body {
    solver: Solver,
    /// The variables for the arguments of all atoms, in order.
    args: Vec<Var>,
    /// For each atom: its predicate, and the clause that asserts each conjunct.
    asserted: Vec<(usize, Vec<Vec<Lit>>)>,
    /// The variables for the rest of a clause, by sort. Each clause uses them anew.
    locals: FxHashMap<(Sort, usize), Var>,
}

impl Body {
    fn new(
        horn: &Horn,
        predicates: &[usize],
        meanings: &[Meaning],
        budget: &Budget,
    ) -> Result<Body, Stop> {
        let (mut solver, mut args, mut asserted) = (Solver::new(&[]), Vec::new(), Vec::new());
        for &predicate in predicates {
            let sorts = &horn.predicates[predicate].sorts;
            let vars: Vec<Var> = sorts.iter().map(|sort| solver.new_var(*sort)).collect();
            let (mut instance, mut clauses) = (Instance::renaming(&vars), Vec::new());
            for Conjunct { formula, truth, .. } in &meanings[predicate] {
                budget.poll()?;
                let clause = solver.disjuncts(formula, *truth, &mut instance);
                solver.add_clause(Lit::TRUE, &clause);
                clauses.push(clause);
            }
            args.extend(vars);
            asserted.push((predicate, clauses));
        }
        Ok(Body { solver, args, asserted, locals: FxHashMap::default() })
    }

    fn proves(
        &mut self,
        clause: &HornClause,
        meanings: &[Meaning],
        budget: &Budget,
    ) -> Result<bool, Stop> {
        let (values, mut premises) = self.bind(clause, budget)?;
        let args = clause.head.iter().flat_map(|head| &head.args);
        let args: Vec<Expr> = args.map(|var| values[*var as usize].clone()).collect();
        let (kept, cases) = (self.kept_arguments(clause, &args), self.cases());
        let mut at_head = Instance::new(args);
        premises.push(self.solver.literal_in(&clause.constraint, &mut Instance::new(values)));
        let premise = self.solver.and(premises);
        let Some(head) = &clause.head else {
            return Ok(self.solver.check(&[premise], budget)? == Outcome::Unsat);
        };
        for (index, Conjunct { formula, truth, vars }) in
            meanings[head.predicate].iter().enumerate()
        {
            budget.poll()?;
            let vars = || vars.get_or_init(|| formula.vars().collect());
            if !kept.is_empty() && vars().iter().all(|var| kept[*var as usize]) {
                continue;
            }
            let goal = self.solver.disjuncts(formula, *truth, &mut at_head);
            if self.asserted.iter().any(|(p, known)| *p == head.predicate && known[index] == goal) {
                continue;
            }
            let denial: Vec<Lit> = [premise].into_iter().chain(goal.iter().map(|l| !*l)).collect();
            for case in &cases {
                if self.solver.check(&[&denial[..], &[*case]].concat(), budget)? != Outcome::Unsat {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    /// The disjuncts of a long disjunction that the body asserts. They are quicker one by one.
    fn cases(&self) -> Vec<Lit> {
        const MANY: usize = 16;
        let longest =
            self.asserted.iter().flat_map(|atom| &atom.1).max_by_key(|clause| clause.len());
        longest.filter(|clause| clause.len() >= MANY).map_or(vec![Lit::TRUE], Vec::clone)
    }

    /// If the body starts with the head's predicate: whether each argument is passed on as it is.
    /// A conjunct over such arguments is one that the body asserts.
    fn kept_arguments(&self, clause: &HornClause, at_head: &[Expr]) -> Vec<bool> {
        match (&clause.head, clause.body.first()) {
            (Some(head), Some(first)) if head.predicate == first.predicate => at_head
                .iter()
                .zip(&self.args)
                .map(|(value, arg)| value.as_var() == Some(*arg))
                .collect(),
            _ => Vec::new(),
        }
    }

    /// A value for each variable of `clause`, and the equations between the body's arguments.
    fn bind(
        &mut self,
        clause: &HornClause,
        budget: &Budget,
    ) -> Result<(Vec<Expr>, Vec<Lit>), Stop> {
        let mut names: Vec<Option<Var>> = vec![None; clause.sorts.len()];
        let mut repeats = Vec::new();
        for (var, arg) in clause.body.iter().flat_map(|atom| &atom.args).zip(&self.args) {
            let first = *names[*var as usize].get_or_insert(*arg);
            repeats.push(self.solver.constraint(&Constraint::equate(first, *arg)));
        }
        let mut used: FxHashMap<Sort, usize> = FxHashMap::default();
        let mut local = |sort: Sort| {
            let index = *used.entry(sort).and_modify(|count| *count += 1).or_default();
            *self.locals.entry((sort, index)).or_insert_with(|| self.solver.new_var(sort))
        };
        let mut name = |var: Var| {
            *names[var as usize].get_or_insert_with(|| local(clause.sorts[var as usize]))
        };
        let values = clause.solved(false, budget)?;
        Ok((values.iter().map(|value| value.renamed(&mut name)).collect(), repeats))
    }
}
