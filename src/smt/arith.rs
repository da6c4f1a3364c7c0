//! The theory: literals as bounds on the columns of a simplex.

use super::clauses::{Clauses, Lit, Reason};
use super::lattice;
use crate::budget::{Budget, Stop, charge};
use crate::linear::simplex::{Side, Simplex, Value, bound_of};
use crate::linear::{Constraint, Form, Point, Relation, Var};
use crate::number::{Int, Rat};
use rustc_hash::FxHashMap;

/// A variable of the problem, or a sum of several.
struct Column {
    /// Over the problem's variables: coprime coefficients, the last positive, and no constant.
    form: Form,
    is_integer: bool,
    /// The literals that bound it above, from the tightest to the weakest.
    atoms: Vec<Lit>,
    /// The literal behind each of its present bounds.
    reasons: [Lit; 2],
}

/// The meaning of a propositional variable: an upper bound if true, a lower one if false.
struct Atom {
    column: Var,
    bounds: [Value; 2],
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
        self.by_var[var as usize] = Some(self.simplex.add_var());
        self.push_column(Form::var(var), is_integer);
    }

    fn push_column(&mut self, form: Form, is_integer: bool) {
        self.columns.push(Column { form, is_integer, atoms: Vec::new(), reasons: [Lit::TRUE; 2] });
    }

    fn is_integer(&self, var: Var) -> bool {
        self.column_of(var).is_some_and(|column| self.columns[column as usize].is_integer)
    }

    fn column_for(&mut self, form: Form) -> Var {
        let known = match form.terms() {
            [(var, _)] => self.column_of(*var),
            _ => self.by_form.get(&form).copied(),
        };
        known.unwrap_or_else(|| {
            let terms = form.terms().iter();
            let terms = terms.filter_map(|(var, c)| Some((self.column_of(*var)?, Rat::from(c))));
            let column = self.simplex.add_row(terms.collect::<Vec<_>>());
            self.push_column(form.clone(), form.vars().all(|var| self.is_integer(var)));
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
            Ok(at) => atoms[at],
            Err(at) => {
                let lit = clauses.fresh();
                self.columns[column as usize].atoms.insert(at, lit);
                self.atoms.resize_with(lit.var(), || None);
                self.atoms.push(Some(Atom { column, bounds: [lower, upper] }));
                lit
            }
        }
    }

    fn atom(&self, lit: Lit) -> Option<&Atom> {
        self.atoms.get(lit.var())?.as_ref()
    }

    fn bound(&self, lit: Lit) -> Option<&Value> {
        Some(&self.atom(lit)?.bounds[side_of(lit) as usize])
    }

    /// Whether the simplex's present point satisfies `lit`, if that is an atom.
    pub(super) fn suggests(&self, lit: Lit) -> Option<bool> {
        let value = self.simplex.value(self.atom(lit)?.column);
        Some(!side_of(lit).exceeds(value, self.bound(lit)?))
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
        let (column, side) = (atom.column, side_of(lit));
        let bound = &atom.bounds[side as usize];
        charge(2);
        if self.simplex.bound(column, side).is_some_and(|old| !side.exceeds(old, bound)) {
            return Ok(());
        }
        if self.simplex.crosses(column, side, bound) {
            return Err(vec![!lit, !self.reason(column, side.opposite())]);
        }
        charge(8);
        let bound = self.simplex.set_bound(column, side, Some(bound.clone()));
        let Column { reasons, atoms, .. } = &mut self.columns[column as usize];
        let reason = std::mem::replace(&mut reasons[side as usize], lit);
        self.undo.push(Undo { position: self.asserted, column, side, bound, reason });
        let at = atoms.iter().position(|other| other.var() == lit.var()).unwrap_or(0);
        let weaker = if side == Side::Upper { &atoms[at..] } else { &atoms[..at] };
        charge(atoms.len() as u64 / 4);
        for implied in weaker.iter().map(|other| other.when(lit.is_positive())) {
            if clauses.value(implied).is_none() {
                clauses.assign(implied, Reason::Binary(!lit));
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
        Ok(self.simplex.check_within(budget)?.map_err(|conflict| {
            conflict.iter().map(|(column, side, _)| !self.reason(*column, *side)).collect()
        }))
    }

    fn value_of(&self, form: &Form) -> Value {
        let mut sum = Value::default();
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

    /// An integer variable that some bound constrains, and that is at a fraction.
    fn fractional(&self) -> Option<Var> {
        charge(2 * self.undo.len() as u64);
        let vars = self.bounded().flat_map(|column| self.columns[column as usize].form.vars());
        vars.filter(|var| {
            self.column_of(*var).is_some_and(|column| {
                self.columns[column as usize].is_integer
                    && !lattice::is_integer(self.simplex.value(column))
            })
        })
        .min()
    }

    /// After a successful check: an inequation over Z that, like its negation, excludes the
    /// present point. `None` if that point is integral. `round` counts the earlier branches.
    pub(super) fn branch(&self, round: usize, budget: &Budget) -> Result<Option<Constraint>, Stop> {
        let Some(var) = self.fractional() else { return Ok(None) };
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
        Ok(Some(if towards_zero { below } else { below.complement() }))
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
