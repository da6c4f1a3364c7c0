//! Literals as bounds on columns, and equations between a column and a number.

use super::clauses::Clauses;
use super::equalities::Equalities;
use super::lit::Lit;
use crate::arith::linear::simplex::{Side, Value};
use crate::arith::linear::{Form, Var};
use crate::arith::number::{Int, Rat};
use crate::base::budget::charge;
use rustc_hash::FxHashMap;

/// A variable of the problem, or a sum of several.
pub(super) struct Column {
    /// Over the problem's variables: coprime coefficients, the last positive, and no constant.
    pub(super) form: Form,
    pub(super) is_integer: bool,
    /// From the tightest to the weakest.
    pub(super) atoms: Vec<Atom>,
}

/// An upper bound if its literal is true, and a lower one if that is false.
pub(super) struct Atom {
    pub(super) lit: Lit,
    limit: Rat,
    /// Never over Z.
    is_strict: bool,
    /// The greatest word that satisfies it.
    pub(super) floor: i64,
    /// Whether that word is the one value between the atom before and this one.
    pub(super) is_point: bool,
    /// The literal that this atom holds and the one before does not.
    pub(super) equation: Option<Lit>,
    pub(super) purpose: Purpose,
}

/// The weightiest of what has asked for an atom.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Purpose {
    /// A model need not respect it.
    Branch,
    /// It needs no value while the equation has one.
    Equation,
    Inequation,
}

/// A column, and the rank of an atom in it.
pub(super) type Place = (Var, usize);

#[derive(Default)]
pub(super) struct Atoms {
    pub(super) columns: Vec<Column>,
    by_form: FxHashMap<Form, Var>,
    /// The column of each variable of the problem that has one.
    by_var: Vec<Option<Var>>,
    /// For each propositional variable that is an atom, or the equation of one.
    places: Vec<Option<(Var, u32)>>,
    pub(super) equalities: Equalities,
    /// Atoms that are younger than part of the trail, which may settle them.
    pub(super) young: Vec<Lit>,
}

impl Atoms {
    pub(super) fn column_of(&self, var: Var) -> Option<Var> {
        *self.by_var.get(var as usize)?
    }

    pub(super) fn declare(&mut self, var: Var, is_integer: bool) {
        self.by_var.resize(self.by_var.len().max(var as usize + 1), None);
        self.by_var[var as usize] = Some(self.push_column(Form::var(var), is_integer));
    }

    fn push_column(&mut self, form: Form, is_integer: bool) -> Var {
        self.equalities.push_column(&form);
        self.columns.push(Column { form, is_integer, atoms: Vec::new() });
        self.columns.len() as Var - 1
    }

    pub(super) fn is_integer(&self, var: Var) -> bool {
        self.column_of(var).is_some_and(|column| self.columns[column as usize].is_integer)
    }

    /// The column that the variable part of `form` is a multiple of, and the factor. The form has
    /// variables, all of them declared.
    pub(super) fn locate(&mut self, form: &Form) -> (Var, Int) {
        charge(10);
        if let [(var, factor)] = form.terms()
            && let Some(column) = self.column_of(*var)
        {
            return (column, factor.clone());
        }
        let is_flipped = form.terms().last().is_some_and(|term| term.1.is_negative());
        let scale = if is_flipped { -form.content() } else { form.content() };
        let form = form.divided(&scale).with_constant(Int::ZERO);
        let column = self.by_form.get(&form).copied().unwrap_or_else(|| {
            let column = self.push_column(form.clone(), form.vars().all(|v| self.is_integer(v)));
            self.by_form.insert(form, column);
            column
        });
        (column, scale)
    }

    /// The literal that a column is at most `limit`, or below it.
    pub(super) fn literal(
        &mut self,
        column: Var,
        (limit, is_strict): (&Rat, bool),
        purpose: Purpose,
        clauses: &mut Clauses,
    ) -> Lit {
        let Column { is_integer, atoms, .. } = &mut self.columns[column as usize];
        let floor = if is_strict { limit.ceil() - Int::ONE } else { limit.floor() };
        let (limit, is_strict) =
            if *is_integer { (Rat::from(&floor), false) } else { (limit.clone(), is_strict) };
        let rank = match atoms.binary_search_by_key(&(&limit, !is_strict), Atom::key) {
            Ok(rank) => {
                if purpose > atoms[rank].purpose {
                    atoms[rank].purpose = purpose;
                    self.young.push(atoms[rank].lit);
                }
                return atoms[rank].lit;
            }
            Err(rank) => rank,
        };
        let floor = floor.to_i64().unwrap_or(if floor.is_negative() { i64::MIN } else { i64::MAX });
        let (lit, is_point, equation) = (clauses.fresh(), false, None);
        charge(8 + (atoms.len() - rank) as u64 / 2);
        atoms.insert(rank, Atom { lit, limit, is_strict, floor, is_point, equation, purpose });
        self.places.resize(lit.var() + 1, None);
        for (rank, atom) in atoms.iter().enumerate().skip(rank) {
            for lit in atom.equation.into_iter().chain([atom.lit]) {
                self.places[lit.var()] = Some((column, rank as u32));
            }
        }
        for rank in rank.max(1)..atoms.len().min(rank + 2) {
            let (gap, Atom { limit, floor, .. }) =
                (Rat::from(i64::from(*is_integer)), &atoms[rank]);
            atoms[rank].is_point =
                *limit == Rat::from(*floor) && &atoms[rank - 1].limit + &gap == *limit;
        }
        self.young.push(lit);
        lit
    }

    /// The literal that the column of `at_most` is at that limit; `make` makes a new one. The atom
    /// for being below the limit must be there.
    pub(super) fn equation(&mut self, at_most: Lit, make: impl FnOnce() -> Lit) -> Lit {
        let Some((column, rank)) = self.place(at_most) else { return make() };
        *self.columns[column as usize].atoms[rank].equation.get_or_insert_with(|| {
            let lit = make();
            self.young.push(at_most);
            self.places.resize(lit.var(), None);
            self.places.push(Some((column, rank as u32)));
            lit
        })
    }

    #[inline]
    pub(super) fn place(&self, lit: Lit) -> Option<Place> {
        self.places.get(lit.var())?.map(|(column, rank)| (column, rank as usize))
    }

    #[inline]
    pub(super) fn atom(&self, (column, rank): Place) -> &Atom {
        &self.columns[column as usize].atoms[rank]
    }

    /// The bounds that `lit` sets, each as the place of an atom and the side.
    pub(super) fn sides(&self, lit: Lit) -> impl Iterator<Item = (Place, Side)> + use<> {
        let sides = self.place(lit).map(|place @ (column, rank)| {
            match (self.atom(place).lit.var() != lit.var(), lit.is_positive()) {
                (true, true) => {
                    [Some((place, Side::Upper)), Some(((column, rank - 1), Side::Lower))]
                }
                (true, false) => [None, None],
                (false, true) => [Some((place, Side::Upper)), None],
                (false, false) => [Some((place, Side::Lower)), None],
            }
        });
        sides.into_iter().flatten().flatten()
    }

    pub(super) fn bound(&self, place: Place, side: Side) -> Value {
        let Atom { limit, is_strict, .. } = self.atom(place);
        let beside = |delta: i64| Value { real: limit.clone(), delta: delta.into() };
        match (side, self.columns[place.0 as usize].is_integer) {
            (Side::Upper, _) => beside(-i64::from(*is_strict)),
            (Side::Lower, false) => beside(i64::from(!is_strict)),
            (Side::Lower, true) => (limit + &Rat::ONE).into(),
        }
    }
}

impl Atom {
    fn key(&self) -> (&Rat, bool) {
        (&self.limit, !self.is_strict)
    }
}
