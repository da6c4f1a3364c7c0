//! Answers for a [`System`], and a model's predicates as formulas over the input's own sorts.

use super::builder::Builder;
use super::plan::Plan;
use super::recover::Recovery;
use super::system::{Clause, System};
use super::terms::Variable;
use super::views::Views;
use crate::arith::linear::{Expr, Var};
use crate::base::budget::{Budget, Stop};
use crate::base::stack::deep;
use crate::logic::Formula;
use rustc_hash::FxHashMap;
use std::sync::Arc;

pub(crate) enum Answer {
    Safe(Interpretation),
    /// It has yet to be replayed.
    Unsafe(Plan),
}

#[derive(Clone)]
pub(super) enum Meaning {
    Constant(bool),
    /// A formula over the views, at every cell.
    Views(Arc<Views>, Formula),
    /// What these clauses derive from the meanings of their bodies.
    Derived(Vec<Arc<Clause>>),
}

/// A meaning for each predicate, under which every clause is valid.
#[derive(Clone)]
pub(crate) struct Interpretation {
    pub(super) meanings: Vec<Meaning>,
    /// For each predicate the arguments that its meaning takes, unless that is all.
    pub(super) kept: Option<Arc<Vec<Vec<usize>>>>,
}

/// For some value of each other free variable, and for all values of the cells, the formula holds.
pub(crate) struct Definition {
    /// The predicate's arguments come first.
    pub(crate) vars: Vec<Variable>,
    pub(crate) cells: Vec<Var>,
    pub(crate) formula: Formula,
}

impl Interpretation {
    pub(crate) fn definition(
        &self,
        system: &System,
        predicate: usize,
        budget: &Budget,
    ) -> Result<Definition, Stop> {
        let mut to = Builder::new(&system.types);
        let kinds = system.predicates[predicate].kinds.iter();
        let mut args: Vec<Expr> = kinds.map(|kind| to.variable(*kind)).collect();
        if let Some(kept) = &self.kept {
            args = kept[predicate].iter().map(|at| args[*at].clone()).collect();
        }
        let (cells, known) = Default::default();
        let mut writer = Writer { meanings: &self.meanings, to, cells, known, budget };
        let formula = writer.atom(predicate, args)?;
        Ok(Definition { vars: writer.to.vars, cells: writer.cells, formula })
    }
}

struct Writer<'a> {
    meanings: &'a [Meaning],
    to: Builder<'a>,
    cells: Vec<Var>,
    known: FxHashMap<(usize, Vec<Expr>), Formula>,
    budget: &'a Budget,
}

impl Writer<'_> {
    fn atom(&mut self, predicate: usize, args: Vec<Expr>) -> Result<Formula, Stop> {
        self.budget.poll()?;
        let key = (predicate, args);
        if let Some(formula) = self.known.get(&key) {
            return Ok(formula.clone());
        }
        let formula = match &self.meanings[predicate] {
            Meaning::Constant(truth) => Formula::constant(*truth),
            Meaning::Views(views, formula) => {
                let cells = views.any_cells(&mut self.to);
                self.cells.extend(cells.iter().filter_map(Expr::as_var));
                let values = views.at(&mut self.to, &key.1, &cells);
                formula.substituted(|var| values[var as usize].clone())
            }
            Meaning::Derived(clauses) => {
                let cases = clauses.iter().map(|clause| deep(|| self.derived(clause, &key.1)));
                Formula::or(cases.collect::<Result<Vec<_>, _>>()?)
            }
        };
        self.known.insert(key, formula.clone());
        Ok(formula)
    }

    fn derived(&mut self, clause: &Clause, values: &[Expr]) -> Result<Formula, Stop> {
        let outer = std::mem::take(&mut self.to.facts);
        let (to, args) = (&mut self.to, clause.head.as_ref().map_or(&[][..], |head| &head.args));
        let mut copier = Recovery::of(&clause.vars, to, args, values).copier();
        copier.unify(to, args, values);
        copier.assert(to, &clause.constraint);
        for atom in &clause.body {
            let args = copier.terms(&mut self.to, &atom.args);
            let premise = self.atom(atom.predicate, args)?;
            self.to.facts.push(premise);
        }
        Ok(Formula::and(std::mem::replace(&mut self.to.facts, outer)))
    }
}
