//! The theory: literals as bounds on the columns of a simplex.

use super::clauses::{Clauses, Lit, Reason};
use super::lattice;
use crate::arith::linear::simplex::{Side, Simplex, Value, bound_of};
use crate::arith::linear::{Constraint, Expr, Form, Point, Relation, Var};
use crate::arith::number::{Int, Rat};
use crate::base::budget::{Budget, Stop, charge};
use rustc_hash::FxHashMap;

/// The checks between two sweeps for idle rows.
const SWEEP_INTERVAL: usize = 64;

/// A variable of the problem, or a sum of several.
struct Column {
    /// Over the problem's variables: coprime coefficients, the last positive, and no constant.
    form: Form,
    is_integer: bool,
    /// The literals that bound it above, from the tightest to the weakest.
    atoms: Vec<Lit>,
    /// The literal behind each of its present bounds.
    reasons: [Lit; 2],
    /// Whether the simplex knows its value. A sum has a row only while it is in use.
    is_defined: bool,
    /// Whether it got a bound since the last sweep.
    is_recent: bool,
}

/// The meaning of a propositional variable: an upper bound if true, a lower one if false.
struct Atom {
    column: Var,
    /// Its place among the column's atoms.
    rank: usize,
    bounds: [Value; 2],
    /// Whether only a branch has asked for it, so that a model need not respect it.
    is_branch: bool,
}

/// A bound to put back when the trail gets shorter than `position`.
struct Undo {
    position: usize,
    column: Var,
    side: Side,
    bound: Option<Value>,
    reason: Lit,
}

#[derive(Default)]
pub(super) struct Arith {
    simplex: Simplex,
    columns: Vec<Column>,
    by_form: FxHashMap<Form, Var>,
    /// The column of each variable of the problem that has one.
    by_var: Vec<Option<Var>>,
    atoms: Vec<Option<Atom>>,
    undo: Vec<Undo>,
    /// The literals of the trail before this position have their bounds set.
    asserted: usize,
    /// The sums that have a row.
    defined: Vec<Var>,
    checks: usize,
}

fn side_of(lit: Lit) -> Side {
    if lit.is_positive() { Side::Upper } else { Side::Lower }
}

impl Arith {
    pub(super) fn column_of(&self, var: Var) -> Option<Var> {
        *self.by_var.get(var as usize)?
    }

    pub(super) fn declare(&mut self, var: Var, is_integer: bool) {
        self.by_var.resize(self.by_var.len().max(var as usize + 1), None);
        self.by_var[var as usize] = Some(self.push_column(Form::var(var), is_integer));
    }

    fn push_column(&mut self, form: Form, is_integer: bool) -> Var {
        let (atoms, reasons, is_defined) = (Vec::new(), [Lit::TRUE; 2], form.terms().len() == 1);
        self.columns.push(Column {
            form,
            is_integer,
            atoms,
            reasons,
            is_defined,
            is_recent: false,
        });
        self.simplex.add_var()
    }

    /// Sets a bound, and returns the old one.
    fn tighten(&mut self, column: Var, side: Side, bound: Value) -> Option<Value> {
        let Column { form, is_defined, is_recent, .. } = &mut self.columns[column as usize];
        *is_recent = true;
        if !std::mem::replace(is_defined, true) {
            let terms = form.terms().iter();
            let terms = terms.filter_map(|(v, c)| Some((self.by_var[*v as usize]?, Rat::from(c))));
            self.simplex.define(column, terms);
            self.defined.push(column);
        }
        self.simplex.set_bound(column, side, Some(bound))
    }

    /// Drops the rows that have been idle, which every pivot would have to keep up.
    fn sweep(&mut self) {
        charge(2 * self.defined.len() as u64);
        self.defined.retain(|column| {
            let Column { is_defined, is_recent, .. } = &mut self.columns[*column as usize];
            *is_defined = std::mem::take(is_recent) || !self.simplex.undefine(*column);
            *is_defined
        });
    }

    pub(super) fn is_integer(&self, var: Var) -> bool {
        self.column_of(var).is_some_and(|column| self.columns[column as usize].is_integer)
    }

    fn column_for(&mut self, form: Form) -> Var {
        let known = match form.terms() {
            [(var, _)] => self.column_of(*var),
            _ => self.by_form.get(&form).copied(),
        };
        known.unwrap_or_else(|| {
            let column = self.push_column(form.clone(), form.vars().all(|v| self.is_integer(v)));
            self.by_form.insert(form, column);
            column
        })
    }

    /// The literal of an inequation over declared variables, of which it has at least one.
    pub(super) fn literal(&mut self, inequation: &Constraint, clauses: &mut Clauses) -> Lit {
        charge(20);
        if inequation.terms().last().is_some_and(|term| term.1.is_negative()) {
            return !self.literal(&inequation.complement(), clauses);
        }
        let content = inequation.form().content();
        let column = self.column_for(inequation.form().divided(&content).with_constant(Int::ZERO));
        let mut upper = bound_of(inequation, &content).1;
        let lower = if self.columns[column as usize].is_integer {
            upper = Rat::from(lattice::floor(&upper)).into();
            (&upper.real + &Rat::ONE).into()
        } else {
            Value { real: upper.real.clone(), delta: &upper.delta + &Rat::ONE }
        };
        let atoms = &self.columns[column as usize].atoms;
        match atoms.binary_search_by(|lit| self.bound(*lit).cmp(&Some(&upper))) {
            Ok(at) => {
                self.atoms[atoms[at].var()].iter_mut().for_each(|atom| atom.is_branch = false);
                atoms[at]
            }
            Err(at) => {
                let lit = clauses.fresh();
                let atoms = &mut self.columns[column as usize].atoms;
                charge((atoms.len() - at) as u64);
                for later in &atoms[at..] {
                    self.atoms[later.var()].iter_mut().for_each(|atom| atom.rank += 1);
                }
                atoms.insert(at, lit);
                self.atoms.resize_with(lit.var(), || None);
                let bounds = [lower, upper];
                self.atoms.push(Some(Atom { column, rank: at, bounds, is_branch: false }));
                lit
            }
        }
    }

    pub(super) fn branch_literal(&mut self, branch: &Constraint, clauses: &mut Clauses) -> Lit {
        let known = self.atoms.len();
        let lit = self.literal(branch, clauses);
        self.atoms[known..].iter_mut().flatten().for_each(|atom| atom.is_branch = true);
        lit
    }

    /// The tightest bounds that `trail` asserts, but for branches.
    pub(super) fn asserted(&self, trail: &[Lit]) -> Vec<(Constraint, Lit)> {
        charge(4 * trail.len() as u64);
        let ranked = trail.iter().filter_map(|lit| {
            let atom = self.atom(*lit).filter(|atom| !atom.is_branch)?;
            let slack = if lit.is_positive() { atom.rank } else { usize::MAX - atom.rank };
            Some(((atom.column, lit.is_positive()), slack, *lit))
        });
        let mut ranked: Vec<_> = ranked.collect();
        ranked.sort_unstable();
        ranked.dedup_by_key(|rank| rank.0);
        let bound = |((column, is_upper), _, lit): ((Var, bool), usize, Lit)| {
            let value = self.bound(lit)?;
            let sum = Expr::from(self.columns[column as usize].form.clone());
            let limit = Expr::number(&value.real);
            let relation = if value.delta.is_zero() { Relation::Le } else { Relation::Lt };
            let (low, high) = if is_upper { (&sum, &limit) } else { (&limit, &sum) };
            Some((Constraint::compare(low, relation, high), lit))
        };
        ranked.into_iter().filter_map(bound).collect()
    }

    fn atom(&self, lit: Lit) -> Option<&Atom> {
        self.atoms.get(lit.var())?.as_ref()
    }

    fn bound(&self, lit: Lit) -> Option<&Value> {
        Some(&self.atom(lit)?.bounds[side_of(lit) as usize])
    }

    /// Whether the simplex's present point satisfies `lit`, if that is an atom.
    pub(super) fn suggests(&self, lit: Lit) -> Option<bool> {
        let (column, bound) = (self.atom(lit)?.column, self.bound(lit)?);
        Some(!match &self.columns[column as usize] {
            Column { is_defined: true, .. } => {
                side_of(lit).exceeds(self.simplex.value(column), bound)
            }
            Column { form, .. } => side_of(lit).exceeds(&self.value_of(form), bound),
        })
    }

    /// Sets the bounds of the trail's new literals, and assigns the atoms that they imply.
    pub(super) fn propagate(&mut self, clauses: &mut Clauses) -> Result<(), Vec<Lit>> {
        while let Some(&lit) = clauses.trail.get(self.asserted) {
            self.assert(lit, clauses)?;
            self.asserted += 1;
        }
        Ok(())
    }

    fn assert(&mut self, lit: Lit, clauses: &mut Clauses) -> Result<(), Vec<Lit>> {
        let Some(atom) = self.atom(lit) else { return Ok(()) };
        let (column, rank, side) = (atom.column, atom.rank, side_of(lit));
        let bound = &atom.bounds[side as usize];
        charge(2);
        if self.simplex.bound(column, side).is_some_and(|old| !side.exceeds(old, bound)) {
            return Ok(());
        }
        if self.simplex.crosses(column, side, bound) {
            return Err(vec![!lit, !self.reason(column, side.opposite())]);
        }
        charge(8);
        let bound = self.tighten(column, side, bound.clone());
        let Column { reasons, atoms, .. } = &mut self.columns[column as usize];
        let reason = std::mem::replace(&mut reasons[side as usize], lit);
        self.undo.push(Undo { position: self.asserted, column, side, bound, reason });
        let weaker = if side == Side::Upper { atoms.len() - 1 - rank } else { rank };
        for distance in 1..=weaker {
            let at = if side == Side::Upper { rank + distance } else { rank - distance };
            let implied = atoms[at].when(lit.is_positive());
            match clauses.value(implied) {
                None => clauses.assign(implied, Reason::Binary(!lit)),
                // It implies the rest, or did before they were made.
                Some(_) if implied == reason => break,
                Some(_) => charge(1),
            }
        }
        Ok(())
    }

    fn reason(&self, column: Var, side: Side) -> Lit {
        self.columns[column as usize].reasons[side as usize]
    }

    /// Keeps the bounds of the first `length` literals of the trail.
    pub(super) fn backtrack(&mut self, length: usize) {
        self.asserted = self.asserted.min(length);
        while let Some(undo) = self.undo.pop_if(|undo| undo.position >= length) {
            charge(3);
            self.simplex.set_bound(undo.column, undo.side, undo.bound);
            self.columns[undo.column as usize].reasons[undo.side as usize] = undo.reason;
        }
    }

    /// Feasibility over Q. The inner error is a valid clause whose literals are all false.
    pub(super) fn check(&mut self, budget: &Budget) -> Result<Result<(), Vec<Lit>>, Stop> {
        self.checks += 1;
        if self.checks.is_multiple_of(SWEEP_INTERVAL) {
            self.sweep();
        }
        Ok(self.simplex.check_within(budget)?.map_err(|conflict| {
            conflict.iter().map(|(column, side, _)| !self.reason(*column, *side)).collect()
        }))
    }

    /// See [`Solver::separate`](super::Solver::separate).
    pub(super) fn separate(
        &mut self,
        inequations: &[Constraint],
        budget: &Budget,
    ) -> Result<Option<Vec<Rat>>, Stop> {
        let (mut tried, mut crossing) = (Vec::new(), None);
        for (index, inequation) in inequations.iter().enumerate() {
            let Some((_, last)) = inequation.terms().last() else { continue };
            if inequation.vars().any(|var| self.column_of(var).is_none()) {
                continue;
            }
            let content = inequation.form().content();
            let scale = if last.is_negative() { -&content } else { content.clone() };
            let column =
                self.column_for(inequation.form().divided(&scale).with_constant(Int::ZERO));
            let (side, bound) = bound_of(inequation, &scale);
            if self.simplex.crosses(column, side, &bound) {
                crossing = Some(index);
                break;
            }
            if self.simplex.bound(column, side).is_none_or(|old| side.exceeds(old, &bound)) {
                let old = self.tighten(column, side, bound);
                tried.push((column, side, old, index, content));
            }
        }
        let result = if crossing.is_some() {
            Ok(Err(Vec::new()))
        } else {
            self.simplex.check_within(budget)
        };
        for (column, side, old, ..) in tried.iter_mut().rev() {
            self.simplex.set_bound(*column, *side, old.take());
        }
        let Err(conflict) = result? else { return Ok(None) };
        let mut multipliers = vec![Rat::ZERO; inequations.len()];
        crossing.into_iter().for_each(|index| multipliers[index] = Rat::ONE);
        for (column, side, multiplier) in conflict {
            if let Some((.., index, content)) = tried.iter().rfind(|t| (t.0, t.1) == (column, side))
            {
                multipliers[*index] = multiplier / Rat::from(content);
            }
        }
        Ok(Some(multipliers))
    }

    fn value_of(&self, form: &Form) -> Value {
        let mut sum = Value::default();
        charge(2 * form.terms().len() as u64);
        for (var, factor) in form.terms() {
            if let Some(column) = self.column_of(*var) {
                sum.add_times(&factor.into(), self.simplex.value(column));
            }
        }
        sum
    }

    /// The columns that have a bound, each at least once.
    fn bounded(&self) -> impl Iterator<Item = Var> {
        self.undo.iter().filter(|undo| undo.bound.is_none()).map(|undo| undo.column)
    }

    /// The integer variables that some bound constrains, and that are at a fraction, in order.
    pub(super) fn fractional(&self) -> Vec<Var> {
        charge(2 * self.undo.len() as u64);
        let vars = self.bounded().flat_map(|column| self.columns[column as usize].form.vars());
        let is_fractional = |var: &Var| {
            self.column_of(*var).is_some_and(|column| {
                self.columns[column as usize].is_integer
                    && !lattice::is_integer(self.simplex.value(column))
            })
        };
        let mut vars: Vec<Var> = vars.filter(is_fractional).collect();
        vars.sort_unstable();
        vars
    }

    /// After a successful check that left `var` at a fraction: an inequation over Z that, like its
    /// negation, excludes the present point. `round` counts the earlier branches.
    pub(super) fn branch(
        &self,
        var: Var,
        round: usize,
        budget: &Budget,
    ) -> Result<Constraint, Stop> {
        let sides_met = |column: Var| {
            let meets = |side| self.simplex.bound(column, side) == Some(self.simplex.value(column));
            usize::from(meets(Side::Lower)) + usize::from(meets(Side::Upper))
        };
        // Equations always count. Every other round so do the faces that the point lies on.
        let mut tight: Vec<(usize, Var)> = self.bounded().map(|c| (2 - sides_met(c), c)).collect();
        tight.retain(|(slack, _)| *slack <= round % 2);
        tight.sort_unstable();
        tight.dedup();
        let rows = tight.iter().map(|(_, column)| self.columns[*column as usize].form.clone());
        let form = lattice::fractional_coordinate(
            var,
            rows.collect(),
            |var| self.is_integer(var),
            |form| self.value_of(form),
            budget,
        )?;
        let floor = lattice::floor(&self.value_of(&form));
        let towards_zero = !floor.is_negative();
        let below = Constraint::new(form.with_constant(-floor), Relation::Le);
        Ok(if towards_zero { below } else { below.complement() })
    }

    /// After a check that needs no branch: writes the value of each variable that has a column.
    pub(super) fn write_model(&self, model: &mut Point) {
        let mut values = self.simplex.solution();
        for (place, column) in model.iter_mut().zip(&self.by_var) {
            let Some(column) = column.map(|column| column as usize) else { continue };
            *place = std::mem::take(&mut values[column]);
            // No bound constrains an integer that is still at a fraction.
            if self.columns[column].is_integer && !place.is_integer() {
                *place = place.floor().into();
            }
        }
    }
}
