//! The constraints of the current branch, with a trail to take them back.
//!
//! An equation defines one variable by others. The variables without a definition are the
//! *parameters*, and all other constraints are *rows* over them. A step looks only at the rows
//! that are connected to what it changed, so its cost does not grow with the depth of the branch.

use super::region::{Numbering, Region};
use crate::arith::linear::{Constraint, Domain, Expr, Form, Polyhedron, Relation, Var};
use crate::base::budget::{Budget, Stop, charge};
use crate::base::stack::deep;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

/// The most connected rows that one satisfiability test takes.
const COMPONENT_LIMIT: usize = 2_000;
const TOO_CONNECTED: Stop = Stop::GaveUp("more than 2,000 constraints depend on each other");

#[derive(Clone)]
struct Row {
    /// An inequation, or over Z an equation in which no coefficient is 1 or -1.
    constraint: Constraint,
    /// The constraint is an equation that must not hold.
    is_denied: bool,
}

enum Undo {
    Defined(Var),
    Shortened(Var, Box<Expr>),
    Added,
    Replaced(usize, Box<Row>),
}

#[derive(Default)]
pub(super) struct Store {
    domain: Domain,
    /// Each in terms of the parameters of the time when it was last read.
    definitions: FxHashMap<Var, Expr>,
    rows: Vec<Option<Row>>,
    uses: FxHashMap<Var, SmallVec<[usize; 2]>>,
    trail: Vec<Undo>,
    /// The rows around these variables may be unsatisfiable, or imply an equation.
    suspects: Vec<Var>,
}

impl Store {
    pub(super) fn new(domain: Domain) -> Store {
        Store { domain, ..Store::default() }
    }

    pub(super) fn domain(&self) -> Domain {
        self.domain
    }

    /// A state to return to. The store must be settled.
    pub(super) fn mark(&self) -> usize {
        self.trail.len()
    }

    #[inline]
    pub(super) fn is_settled(&self) -> bool {
        self.suspects.is_empty()
    }

    #[inline]
    pub(super) fn undo(&mut self, mark: usize) {
        self.suspects.clear();
        while self.trail.len() > mark {
            match self.trail.pop() {
                Some(Undo::Defined(var)) => _ = self.definitions.remove(&var),
                Some(Undo::Shortened(var, old)) => _ = self.definitions.insert(var, *old),
                Some(Undo::Replaced(index, old)) => _ = self.put(index, Some(*old)),
                Some(Undo::Added) | None => {
                    self.put(self.rows.len() - 1, None);
                    self.rows.pop();
                }
            }
        }
    }

    /// `var` in terms of the parameters. In a settled store over Q, a fixed value is a number.
    pub(super) fn value(&mut self, var: Var) -> Expr {
        charge(3);
        let Some(old) = self.definitions.get(&var).cloned() else { return Expr::var(var) };
        if !old.numerator().vars().any(|var| self.definitions.contains_key(&var)) {
            return old;
        }
        let new = deep(|| old.substituted(|var| self.value(var)));
        self.definitions.insert(var, new.clone());
        self.trail.push(Undo::Shortened(var, Box::new(old)));
        new
    }

    /// Conjoins a constraint. `false` is a contradiction; `true` awaits [`Store::settle`].
    pub(super) fn add(&mut self, constraint: Constraint) -> bool {
        self.add_row(Row { constraint, is_denied: false })
    }

    /// Conjoins the negation of an equation.
    pub(super) fn deny(&mut self, equation: Constraint) -> bool {
        self.add_row(Row { constraint: equation, is_denied: true })
    }

    fn add_row(&mut self, Row { mut constraint, is_denied }: Row) -> bool {
        charge(6);
        if constraint.vars().any(|var| self.definitions.contains_key(&var)) {
            constraint = constraint.substituted(|var| self.value(var));
        }
        if self.domain == Domain::Integer {
            constraint = constraint.tightened();
        }
        if let Some(truth) = constraint.truth() {
            return truth != is_denied;
        }
        if is_denied {
            self.push(Row { constraint, is_denied });
            return true;
        }
        match self.pivot(&constraint) {
            Some(var) => self.define(var, constraint.form()),
            None => self.add_bound(constraint),
        }
    }

    /// The youngest variable that an equation can define. Over Z it must stay an integer.
    fn pivot(&self, constraint: &Constraint) -> Option<Var> {
        constraint.definable(|_| Some(self.domain)).next_back()
    }

    fn define(&mut self, var: Var, zero: &Form) -> bool {
        let Some(value) = zero.root(var) else { return true };
        self.definitions.insert(var, value);
        self.trail.push(Undo::Defined(var));
        let stale = self.uses.get(&var).cloned().unwrap_or_default();
        let rows: Vec<Row> = stale.iter().rev().filter_map(|index| self.remove(*index)).collect();
        rows.into_iter().rev().all(|row| deep(|| self.add_row(row)))
    }

    /// Keeps at most two rows in each direction, so that a loop's guards do not pile up.
    fn add_bound(&mut self, new: Constraint) -> bool {
        let rarest = new.vars().min_by_key(|var| self.uses.get(var).map_or(0, SmallVec::len));
        let parallel = self.bounds_on(rarest.unwrap_or_default());
        let parallel = parallel.filter(|(_, old)| old.form().is_parallel(new.form()));
        let mut weaker = None;
        for (index, old) in parallel.collect::<Vec<_>>() {
            let both: Polyhedron = [old.clone(), new.clone()].into_iter().collect();
            match (both.equations(), both.inequations()) {
                _ if both.is_plainly_empty() => return false,
                ([only], []) | ([], [only]) if only == old => return true,
                ([only], []) | ([], [only]) if *only == new => weaker = Some(index),
                ([equation], _) => return self.add(equation.clone()),
                _ => {}
            }
        }
        weaker.map(|index| self.remove(index));
        if !self.is_harmless(&new) {
            self.suspects.extend(new.vars().next());
        }
        self.push(Row { constraint: new, is_denied: false });
        true
    }

    /// Whether `new` plainly leaves the rows satisfiable, and implies no equation: it has a
    /// variable that can move to satisfy it, or it bounds a variable that has only bounds.
    fn is_harmless(&self, new: &Constraint) -> bool {
        let is_bound = |row: &Constraint| row.terms().len() == 1;
        !new.is_equation()
            && new.terms().iter().rev().any(|(var, factor)| {
                let agrees = |old: &Constraint| {
                    !old.is_equation()
                        && old.form().coefficient(*var).is_some_and(|c| c.sign() == factor.sign())
                };
                self.bounds_on(*var).all(|(_, old)| agrees(old))
                    || is_bound(new) && self.bounds_on(*var).all(|(_, old)| is_bound(old))
            })
    }

    fn rows_on(&self, var: Var) -> impl Iterator<Item = (usize, &Row)> {
        let indices = self.uses.get(&var).into_iter().flatten().inspect(|_| charge(1));
        indices.filter_map(|index| Some((*index, self.rows[*index].as_ref()?)))
    }

    fn bounds_on(&self, var: Var) -> impl Iterator<Item = (usize, &Constraint)> {
        self.rows_on(var).filter(|(_, row)| !row.is_denied).map(|(i, row)| (i, &row.constraint))
    }

    fn push(&mut self, row: Row) {
        self.rows.push(None);
        self.put(self.rows.len() - 1, Some(row));
        self.trail.push(Undo::Added);
    }

    fn remove(&mut self, index: usize) -> Option<Row> {
        let old = self.put(index, None)?;
        self.trail.push(Undo::Replaced(index, Box::new(old.clone())));
        Some(old)
    }

    fn put(&mut self, index: usize, new: Option<Row>) -> Option<Row> {
        charge(6);
        for var in self.rows[index].iter().flat_map(|old| old.constraint.vars()) {
            let uses = self.uses.entry(var).or_default();
            uses.iter().rposition(|used| *used == index).map(|place| uses.swap_remove(place));
        }
        for var in new.iter().flat_map(|new| new.constraint.vars()) {
            self.uses.entry(var).or_default().push(index);
        }
        std::mem::replace(&mut self.rows[index], new)
    }

    /// Whether the store is satisfiable over Q. It then defines each variable that an implied
    /// equation can, so that no denied equation needs a test of its own.
    pub(super) fn settle(&mut self, budget: &Budget) -> Result<bool, Stop> {
        while let Some(suspect) = self.suspects.pop() {
            let mut vars = Numbering::of([suspect]);
            let rows = self.connected(&mut vars, false);
            if rows.len() > COMPONENT_LIMIT {
                return Err(TOO_CONNECTED);
            }
            self.suspects.retain(|var| !vars.contains(*var));
            let mut set = Region::of(rows, budget)?.polyhedron;
            let open = set.inequations().iter().map(|row| row.with_relation(Relation::Lt));
            if !open.collect::<Polyhedron>().is_satisfiable_within(budget)? {
                set = set.minimized(budget)?;
            }
            let implied = set.equations().iter().map(|row| row.renamed(|var| vars.original(var)));
            let implied: Vec<_> = implied.filter(|row| self.pivot(row).is_some()).collect();
            if set.is_plainly_empty() || !implied.into_iter().all(|row| self.add(row)) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The rows that `vars` reach, renumbered, each with whether it is denied.
    fn connected(&self, vars: &mut Numbering, with_denied: bool) -> Vec<(Constraint, bool)> {
        let (mut rows, mut seen, mut next) = (Vec::new(), FxHashSet::default(), 0);
        while next < vars.len() && !self.rows.is_empty() {
            for (index, row) in self.rows_on(vars.original(next)) {
                if (with_denied || !row.is_denied) && seen.insert(index) {
                    rows.push((row.constraint.renamed(|var| vars.number(var)), row.is_denied));
                }
            }
            next += 1;
        }
        rows
    }

    /// All that the store says of `vars`, in their numbering. It numbers the other variables
    /// that this takes.
    pub(super) fn region(&mut self, vars: &mut Numbering, budget: &Budget) -> Result<Region, Stop> {
        let mut rows = Vec::new();
        for index in 0..vars.len() {
            let var = vars.original(index);
            if self.definitions.contains_key(&var) {
                let equation = Constraint::compare(&Expr::var(var), Relation::Eq, &self.value(var));
                rows.push((equation.renamed(|var| vars.number(var)), false));
            }
        }
        rows.extend(self.connected(vars, true));
        Region::of(rows, budget)
    }

    /// Whether a settled store has a point in its domain.
    pub(super) fn is_inhabited(&self, budget: &Budget) -> Result<bool, Stop> {
        if self.domain == Domain::Rational {
            return Ok(true);
        }
        // Tight bounds on single variables have an integer between them.
        let rows = self.rows.iter().inspect(|_| charge(1)).flatten();
        let doubtful = rows.filter(|row| row.is_denied || row.constraint.terms().len() > 1);
        let mut seen = FxHashSet::default();
        for var in doubtful.filter_map(|row| row.constraint.vars().next()) {
            if seen.contains(&var) {
                continue;
            }
            let mut vars = Numbering::of([var]);
            let region = Region::of(self.connected(&mut vars, true), budget)?;
            if !region.is_inhabited(self.domain, budget)? {
                return Ok(false);
            }
            seen.extend(vars.originals());
        }
        Ok(true)
    }
}
