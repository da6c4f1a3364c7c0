//! Grows the cells of one split until no clause leads out of them.

use super::cell::{Cell, Template};
use crate::arith::linear::Point;
use crate::base::budget::{Budget, Stop};
use crate::engines::pdr::UNDECIDED;
use crate::engines::pdr::context::Names;
use crate::engines::pdr::rule::Rule;
use crate::horn::Interpretation;
use crate::logic::Cube;
use crate::logic::Formula;
use crate::logic::smt::{Lit, Outcome, Solver};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

/// Past this many cells of one predicate, the invariant would be too large to be of use.
const CELL_LIMIT: usize = 150;
/// A rule's solver is replaced when it has read this many cells that have grown since.
const STALE_CELLS: usize = 30;

/// The cells of one predicate.
struct Cells {
    template: Template,
    cells: Vec<Cell>,
    by_key: FxHashMap<Cube, usize>,
    /// The cell that each point went to.
    log: Vec<usize>,
}

/// A rule's solver, in which the head is outside the cells.
struct Escape {
    solver: Solver,
    head: Names,
    body: Vec<Names>,
    /// How much of the head's log has been read.
    seen: usize,
    age: usize,
}

pub(super) struct Fixpoint<'a> {
    rules: &'a [Rule],
    known: Interpretation,
    predicates: Vec<Cells>,
    escapes: Vec<Option<Escape>>,
    /// For each predicate, the rules with a head and the atoms in them that use it.
    uses: Vec<Vec<(usize, usize)>>,
    /// The rules without a body that are still to be covered.
    initial: Vec<usize>,
    /// How many more points get a cell of their own.
    exact: usize,
    /// Cells whose consequences may not be covered: the predicate's rank, it, and the cell.
    pending: BTreeSet<(usize, usize, usize)>,
    /// The predicates in the order in which they were reached.
    ranks: FxHashMap<usize, usize>,
}

impl<'a> Fixpoint<'a> {
    pub(super) fn new(
        rules: &'a [Rule],
        templates: Vec<Template>,
        exact: usize,
        known: Interpretation,
    ) -> Self {
        let cells = |template| Cells {
            template,
            cells: Vec::new(),
            by_key: FxHashMap::default(),
            log: Vec::new(),
        };
        let (mut uses, mut initial) = (vec![Vec::new(); known.len()], Vec::new());
        for (index, rule) in rules.iter().enumerate().filter(|r| r.1.head.predicate < known.len()) {
            initial.extend(rule.body.is_empty().then_some(index));
            for (atom, call) in rule.body.iter().enumerate() {
                uses[call.predicate].push((index, atom));
            }
        }
        Fixpoint {
            rules,
            known,
            predicates: templates.into_iter().map(cells).collect(),
            escapes: rules.iter().map(|_| None).collect(),
            uses,
            initial,
            exact,
            pending: BTreeSet::new(),
            ranks: FxHashMap::default(),
        }
    }

    /// If the budget ends, the next run goes on from there.
    pub(super) fn run(&mut self, budget: &Budget) -> Result<Interpretation, Stop> {
        while let Some(&rule) = self.initial.last() {
            self.cover(rule, None, budget)?;
            self.initial.pop();
        }
        while let Some(task @ (_, predicate, cell)) = self.pending.pop_first() {
            for (rule, atom) in self.uses[predicate].clone() {
                self.cover(rule, Some((atom, cell)), budget).inspect_err(|_| {
                    self.pending.insert(task);
                })?;
            }
        }
        let meaning = |(known, predicate): (&Formula, &Cells)| {
            let cells = predicate.cells.iter().map(|cell| cell.formula(budget));
            Ok(Formula::and([known.clone(), Formula::or(cells.collect::<Result<Vec<_>, _>>()?)]))
        };
        self.known.iter().zip(&self.predicates).map(meaning).collect()
    }

    /// Grows the cells of a rule's head until they hold all that it derives with `source`, an atom
    /// and a cell for it.
    fn cover(
        &mut self,
        rule: usize,
        source: Option<(usize, usize)>,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let predicate = self.rules[rule].head.predicate;
        let mut is_first = true;
        while let Some(point) = self.escaping(rule, source, budget)? {
            let Cells { template, cells, by_key, log } = &mut self.predicates[predicate];
            let key = template.key(&point);
            let cell = match self.exact {
                0 => *by_key.entry(key.clone()).or_insert(cells.len()),
                _ if std::mem::take(&mut is_first) => cells.len(),
                _ => return Err(Stop::GaveUp("the run has choices")),
            };
            self.exact = self.exact.saturating_sub(1);
            match cells.get_mut(cell) {
                Some(cell) => cell.admit(&point, template),
                None if by_key.len() <= CELL_LIMIT => cells.push(Cell::new(key, point, template)),
                None => return Err(Stop::GaveUp("the guess has too many cases")),
            }
            log.push(cell);
            let next = self.ranks.len();
            self.pending.insert((*self.ranks.entry(predicate).or_insert(next), predicate, cell));
        }
        Ok(())
    }

    /// A point outside the cells that the rule derives.
    fn escaping(
        &mut self,
        index: usize,
        source: Option<(usize, usize)>,
        budget: &Budget,
    ) -> Result<Option<Point>, Stop> {
        let (rule, slot) = (&self.rules[index], &mut self.escapes[index]);
        slot.take_if(|old| {
            old.age > STALE_CELLS + self.predicates[rule.head.predicate].cells.len()
        });
        loop {
            let is_new = slot.is_none();
            let escape = slot.get_or_insert_with(|| Escape::new(rule, &self.known));
            match escape.check(rule, &self.predicates, source, budget)? {
                Outcome::Sat => return Ok(Some(rule.head.point(&escape.solver.model()))),
                Outcome::Unsat => return Ok(None),
                Outcome::Unknown if is_new => return Err(UNDECIDED),
                Outcome::Unknown => *slot = None,
            }
        }
    }
}

impl Escape {
    fn new(rule: &Rule, known: &Interpretation) -> Escape {
        let body = rule.body.iter().map(|_| Names::default()).collect();
        Escape { solver: rule.solver(known), head: Names::default(), body, seen: 0, age: 0 }
    }

    fn check(
        &mut self,
        rule: &Rule,
        predicates: &[Cells],
        source: Option<(usize, usize)>,
        budget: &Budget,
    ) -> Result<Outcome, Stop> {
        let (solver, head) = (&mut self.solver, &predicates[rule.head.predicate]);
        // Cells only grow, so what was said of them before stays true.
        for cell in BTreeSet::from_iter(&head.log[self.seen..]) {
            budget.poll()?;
            let inside = self.head.lits(head.cells[*cell].cube(), &rule.head, solver);
            solver.add_clause(Lit::TRUE, &inside.into_iter().map(|lit| !lit).collect::<Vec<_>>());
            self.age += 1;
        }
        self.seen = head.log.len();
        let mut assumptions = Vec::new();
        for (atom, (names, call)) in self.body.iter_mut().zip(&rule.body).enumerate() {
            let cells = &predicates[call.predicate].cells;
            if let Some((_, cell)) = source.filter(|source| source.0 == atom) {
                assumptions.extend(names.lits(cells[cell].cube(), call, solver));
                continue;
            }
            let mut outside = Vec::new();
            for cell in cells {
                budget.poll()?;
                let inside = names.lits(cell.cube(), call, solver);
                outside.push(!solver.and(inside));
            }
            assumptions.push(!solver.and(outside));
        }
        let all = solver.and(assumptions);
        solver.check(&[all], budget)
    }
}
