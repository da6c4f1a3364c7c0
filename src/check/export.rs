//! A safety goal as Horn clauses for other solvers, before or after specialization.

use super::model::{Goal, Model};
use super::options::Options;
use super::problem::Problem;
use crate::arith::linear::Var;
use crate::base::budget::{Budget, Stop};
use crate::base::diagnostic::Diagnostic;
use crate::base::stack::deep;
use crate::horn::{Application, Horn, HornClause, Predicate};
use crate::language::program::{EvalError, Halt, Numbers, Term};
use crate::language::rules::{Mode, Rule, Rules, variable_for};
use crate::logic::{Formula, Sort};
use crate::method::derivation::Derivation;
use crate::temporal::kripke::{Ctl, shows_on_a_path};

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum ExportError {
    #[error("only a safety goal can be written as Horn clauses")]
    NotSafety,
    #[error("only a safety goal that holds has an invariant")]
    NotProved,
    #[error("the goal has no Horn clauses or invariant to show: {0}")]
    Stopped(Stop),
    #[error(transparent)]
    Eval(EvalError),
}

impl From<Halt> for ExportError {
    fn from(halt: Halt) -> ExportError {
        match halt {
            Halt::Stop(stop) => ExportError::Stopped(stop),
            Halt::Error(error) => ExportError::Eval(error),
        }
    }
}

impl From<ExportError> for Diagnostic {
    fn from(error: ExportError) -> Diagnostic {
        match error {
            ExportError::Eval(error) => error.into(),
            ExportError::NotSafety => Diagnostic::error(error)
                .help("that is `safe`, or a formula like `ag(P)` or `not(ef(P))`"),
            _ => Diagnostic::error(error),
        }
    }
}

const MIXED: Stop = Stop::GaveUp("specialized clauses do not say which variables are integers");
const TERMS: Stop = Stop::GaveUp("a specialized clause has an argument that is not a number");
const NEGATION: Stop = Stop::GaveUp("a specialized clause has a negation that is not a constraint");

/// The clauses that a certificate speaks of.
pub(crate) fn horn_before(
    model: &Model,
    goal: &Goal,
    budget: &Budget,
) -> Result<Horn, ExportError> {
    let problem = Problem::new(model, goal, &Options::default());
    if !problem.is_safety() {
        return Err(ExportError::NotSafety);
    }
    Ok(Horn::clone(problem.horn(budget)?))
}

/// The specialized program of a derivation whose Phase 1 has ended.
pub(crate) fn horn_after(derivation: &Derivation, budget: &Budget) -> Result<Horn, ExportError> {
    let (rules, task) = (derivation.rules(), derivation.specializer().task());
    let is_safety = match task.ctl_formula() {
        Some(formula) => shows_on_a_path(&Ctl::new(&formula), false),
        None => task.denied().is_some(),
    };
    if !is_safety {
        return Err(ExportError::NotSafety);
    }
    Ok(Writer { derivation, rules, budget }.horn().map_err(Halt::from)?)
}

/// The goal and the root of the Definition Tree come before the new predicates.
const FIRST_NEW: usize = 2;

struct Writer<'a> {
    derivation: &'a Derivation,
    rules: &'a Rules,
    budget: &'a Budget,
}

impl Writer<'_> {
    fn horn(&self) -> Result<Horn, Stop> {
        let sort = match self.rules.numbers {
            Numbers::Rationals => Sort::Real,
            Numbers::Integers => Sort::Int,
            Numbers::Mixed => return Err(MIXED),
        };
        let predicate = |signature: &crate::language::rules::Signature| Predicate {
            name: signature.symbol.name().into(),
            sorts: vec![
                sort;
                signature
                    .meaning
                    .iter()
                    .flat_map(Term::vars)
                    .max()
                    .map_or(0, |v| v as usize + 1)
            ],
        };
        let predicates = self.rules.predicates.iter().skip(FIRST_NEW).map(predicate).collect();
        let clauses = self.rules.rules.iter().skip(1).map(|rule| self.clause(rule, sort));
        Ok(Horn { predicates, clauses: clauses.collect::<Result<_, _>>()? })
    }

    fn clause(&self, rule: &Rule, sort: Sort) -> Result<HornClause, Stop> {
        self.budget.poll()?;
        let (mut spare, mut equations) = (rule.numeric.len() as Var.., Vec::new());
        let mut application = |atom: &crate::language::rules::Atom| {
            let is_number = |arg: &Term| {
                arg.functor().is_none() && arg.vars().all(|v| rule.numeric[v as usize])
            };
            let var = |arg| variable_for(arg, || spare.next().unwrap_or_default(), &mut equations);
            let args = atom.args.iter().all(is_number).then(|| atom.args.iter().map(var).collect());
            Ok(Application {
                predicate: atom.predicate.wrapping_sub(FIRST_NEW),
                args: args.ok_or(TERMS)?,
            })
        };
        let head =
            (rule.head.predicate >= FIRST_NEW).then(|| application(&rule.head)).transpose()?;
        let (mut body, mut parts) = (Vec::new(), vec![Formula::from(&rule.constraint)]);
        for premise in &rule.body {
            let atom = application(&premise.atom)?;
            match premise.mode {
                Mode::Positive => body.push(atom),
                Mode::Negative => {
                    parts.push(self.inlined(premise.atom.predicate, &atom.args, 0)?.negated())
                }
                Mode::ForAll { .. } => return Err(NEGATION),
            }
        }
        let constraint =
            Formula::and(parts.into_iter().chain(equations.into_iter().map(Formula::atom)));
        Ok(HornClause {
            names: Vec::new(),
            sorts: vec![sort; spare.start as usize],
            head,
            body,
            constraint,
            span: None,
        })
    }

    /// An atom as a formula, if its predicate only tests its own arguments.
    fn inlined(&self, predicate: usize, args: &[Var], depth: usize) -> Result<Formula, Stop> {
        let specializer = self.derivation.specializer();
        let definition =
            specializer.definition_of(predicate).filter(|_| depth < self.rules.predicates.len());
        let mut cases = Vec::new();
        for rule in
            &self.rules.rules[specializer.definitions()[definition.ok_or(NEGATION)?].rules.clone()]
        {
            self.budget.poll()?;
            // The head of a definition's clause is `0..`, as long as its arguments are numbers.
            let shadow = rule.constraint.project(
                |var| (var as usize) < args.len(),
                self.rules.domain(),
                self.budget,
            )?;
            let mut parts =
                vec![Formula::from(&shadow.polyhedron.renamed(|var| args[var as usize]))];
            for premise in &rule.body {
                let outer = |arg: &Term| args.get(arg.as_var()? as usize).copied();
                let inner: Option<Vec<Var>> = premise.atom.args.iter().map(outer).collect();
                let inner = inner.filter(|_| premise.mode.guard().is_none()).ok_or(NEGATION)?;
                let formula = deep(|| self.inlined(premise.atom.predicate, &inner, depth + 1))?;
                parts.push(if matches!(premise.mode, Mode::Positive) {
                    formula
                } else {
                    formula.negated()
                });
            }
            cases.push(shadow.exact.then(|| Formula::and(parts)).ok_or(NEGATION)?);
        }
        Ok(Formula::or(cases))
    }
}
