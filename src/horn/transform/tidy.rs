//! A clause without the variables that it fixes or copies.

use super::lineage::Values;
use crate::arith::linear::{Constraint, Expr, Point, Polyhedron, Relation, Var};
use crate::arith::number::Rat;
use crate::base::budget::{Budget, Stop, charge};
use crate::horn::HornClause;
use crate::horn::equations::Equations;
use crate::logic::cube::tighten;
use crate::logic::{Formula, Node, Sort};

/// Each round goes through the whole constraint, so a long cascade is left unfinished.
const ROUNDS: usize = 40;
/// A formula with more parts is not searched for what it says of two Booleans.
const SMALL: usize = 12;

impl HornClause {
    /// The same clause with its equations solved and its Booleans propagated, and the values that
    /// its variables have in that one. `None` if it plainly cannot apply.
    pub(super) fn tidied(&self, budget: &Budget) -> Result<Option<(HornClause, Values)>, Stop> {
        Ok(self.propagated(budget)?.map(compacted))
    }

    /// The same with every variable keeping its number, so that most of the constraint is not copied.
    pub(super) fn propagated(&self, budget: &Budget) -> Result<Option<(HornClause, Values)>, Stop> {
        let mut equations = Equations::new(self, true);
        let rest = self.absorb_all(&mut equations, budget)?;
        let Some(mut parts) = self.merge_atoms(&rest, budget)? else { return Ok(None) };
        let (mut clause, mut is_stated) = (self.clone(), vec![false; self.sorts.len()]);
        for arg in clause.args_mut() {
            let (sort, value) = (self.sorts[*arg as usize], &equations.values[*arg as usize]);
            match value.as_var().filter(|var| self.sorts[*var as usize] == sort) {
                Some(var) => *arg = var,
                None if std::mem::replace(&mut is_stated[*arg as usize], true) => {}
                None => parts.push(has_value(*arg, sort, value)),
            }
        }
        clause.constraint = Formula::and(parts);
        Ok(Some((clause, equations.values.into_iter().map(Some).collect())))
    }

    /// What remains of the constraint once `equations` has all that it fixes.
    fn absorb_all(&self, equations: &mut Equations, budget: &Budget) -> Result<Formula, Stop> {
        let (mut rest, mut point) = (self.constraint.clone(), vec![Rat::ZERO; self.sorts.len()]);
        for _ in 0..ROUNDS {
            let (mut kept, mut has_changed) = (Vec::new(), false);
            for (part, truth) in rest.conjuncts(true) {
                budget.poll()?;
                let is_absorbed = match self.flags(part, equations) {
                    Some(flags) => absorb_flags(flags, (part, truth), &mut point, equations),
                    None => equations.absorb(part, truth),
                };
                has_changed |= is_absorbed;
                kept.extend((!is_absorbed).then(|| signed(part, truth)));
            }
            if !has_changed {
                break;
            }
            rest = equations.substitute(&Formula::and(kept));
        }
        Ok(rest)
    }

    /// The variables of a small formula, if they are one or two Booleans that are not solved.
    fn flags(&self, formula: &Formula, equations: &Equations) -> Option<[Var; 2]> {
        let mut flags: Option<[Var; 2]> = None;
        for (count, part) in formula.subformulas().enumerate() {
            (count < SMALL).then_some(())?;
            for var in part.form().into_iter().flat_map(|form| form.vars()) {
                let is_open =
                    self.sorts[var as usize] == Sort::Bool && !equations.is_solved[var as usize];
                let [first, second] = flags.get_or_insert([var; 2]);
                *second = if first == second { var } else { *second };
                (is_open && [*first, *second].contains(&var)).then_some(())?;
            }
        }
        flags
    }

    /// The conjuncts, without bounds that parallel ones imply. `None` if the atoms are inconsistent.
    fn merge_atoms(
        &self,
        formula: &Formula,
        budget: &Budget,
    ) -> Result<Option<Vec<Formula>>, Stop> {
        let (mut atoms, mut others) = (Polyhedron::universe(), Vec::new());
        for (part, truth) in formula.conjuncts(true) {
            budget.poll()?;
            match part.node() {
                Node::Atom(atom) if truth => atoms.add(tighten(atom.clone(), &self.sorts)),
                Node::Atom(atom) if !atom.is_equation() => {
                    atoms.add(tighten(atom.complement(), &self.sorts))
                }
                _ if part.truth().is_some() => return Ok(None),
                _ => others.push(signed(part, truth)),
            }
        }
        let parts = atoms.constraints().cloned().map(Formula::atom).chain(others);
        Ok(atoms.is_satisfiable_within(budget)?.then(|| parts.collect()))
    }

    fn args_mut(&mut self) -> impl Iterator<Item = &mut Var> {
        self.body.iter_mut().chain(&mut self.head).flat_map(|atom| &mut atom.args)
    }

    /// Numbers the variables that occur without gaps, and gives what each has become.
    pub(super) fn compact(&mut self) -> Values {
        charge(8 + 2 * self.sorts.len() as u64);
        let mut is_used = vec![false; self.sorts.len()];
        self.args_mut().for_each(|var| is_used[*var as usize] = true);
        self.constraint.vars().for_each(|var| is_used[var as usize] = true);
        let used: Vec<usize> = (0..is_used.len()).filter(|var| is_used[*var]).collect();
        let mut numbers = vec![0; is_used.len()];
        used.iter().zip(0..).for_each(|(old, new)| numbers[*old] = new);
        if used.len() < is_used.len() {
            self.args_mut().for_each(|var| *var = numbers[*var as usize]);
            self.constraint = self.constraint.renamed(|var| numbers[var as usize]);
            self.names = used.iter().map_while(|var| self.names.get(*var).copied()).collect();
            self.sorts = used.iter().map(|var| self.sorts[*var]).collect();
        }
        numbers.into_iter().zip(is_used).map(|(new, is)| is.then(|| Expr::var(new))).collect()
    }
}

fn compacted((mut clause, values): (HornClause, Values)) -> (HornClause, Values) {
    let kept = clause.compact();
    // Any value will do for a variable that nothing speaks of.
    let new = |var: Var| kept[var as usize].clone().unwrap_or(Expr::from(0));
    let renamed = |value: Expr| value.as_var().map_or_else(|| value.substituted(new), new);
    (clause, values.into_iter().map(|value| value.map(renamed)).collect())
}

/// Whether all that `part` says of two Booleans, which may be the same, is now in `equations`.
fn absorb_flags(
    [a, b]: [Var; 2],
    (part, truth): (&Formula, bool),
    point: &mut Point,
    equations: &mut Equations,
) -> bool {
    let mut rows = vec![[0, 0], [1, 1]];
    rows.extend([[0, 1], [1, 0]].into_iter().filter(|_| a != b));
    let all = rows.len();
    rows.retain(|[x, y]| {
        (point[a as usize], point[b as usize]) = (Rat::from(*x), Rat::from(*y));
        part.holds_at(point) == truth
    });
    match rows[..] {
        _ if rows.len() == all => {}
        [[x, y]] => {
            equations.assign(a, &Expr::from(x));
            (a != b).then(|| equations.assign(b, &Expr::from(y)));
        }
        [[0, 0], [1, 1]] => equations.assign(a.max(b), &Expr::var(a.min(b))),
        [[x, _], [other, _]] if x == other => equations.assign(a, &Expr::from(x)),
        [[_, y], [_, other]] if y == other => equations.assign(b, &Expr::from(y)),
        _ => return false,
    }
    true
}

pub(super) fn signed(formula: &Formula, truth: bool) -> Formula {
    if truth { formula.clone() } else { formula.negated() }
}

/// A Boolean's value is a constant or another Boolean.
pub(super) fn has_value(var: Var, sort: Sort, value: &Expr) -> Formula {
    let flag = Formula::flag(var);
    match (sort, value.as_var().map(Formula::flag)) {
        (Sort::Bool, None) => signed(&flag, *value != Expr::from(0)),
        (Sort::Bool, Some(other)) => Formula::or(
            [true, false].map(|truth| Formula::and([signed(&flag, truth), signed(&other, truth)])),
        ),
        _ => Formula::atom(Constraint::compare(&Expr::var(var), Relation::Eq, value)),
    }
}
