//! What follows from the atoms on the trail without the simplex: the weaker bounds of a column, and
//! all atoms of one that the equalities fix.

use super::atoms::{Atom, Atoms, Place, Purpose};
use super::clauses::{Clauses, Conflict, Reason};
use super::lit::Lit;
use crate::arith::linear::Var;
use crate::base::budget::charge;

/// How far the trail has been read.
#[derive(Default)]
pub(super) struct Progress {
    read: usize,
    /// The bounds and equations on the trail that no others imply, after their positions.
    pub(super) bounds: Vec<(usize, Lit)>,
    /// The level on which each of the first young atoms has been looked at.
    revisited: Vec<usize>,
    fixed: Vec<Var>,
}

impl Progress {
    /// After the clauses have backtracked.
    pub(super) fn backtrack(&mut self, clauses: &Clauses) {
        self.read = self.read.min(clauses.trail.len());
        while self.bounds.pop_if(|bound| bound.0 >= self.read).is_some() {}
        while self.revisited.pop_if(|level| *level > clauses.level()).is_some() {}
    }
}

pub(super) struct Deduction<'a> {
    pub(super) atoms: &'a mut Atoms,
    pub(super) progress: &'a mut Progress,
    pub(super) clauses: &'a mut Clauses,
}

/// `lit`, because `cause` is true.
#[inline]
fn follow(clauses: &mut Clauses, lit: Lit, cause: Lit) -> Result<(), Conflict> {
    if clauses.imply(lit, Reason::Bound(!cause)) { Ok(()) } else { Err(vec![!cause, lit]) }
}

impl Deduction<'_> {
    /// Assigns the atoms that follow from the trail's new literals.
    pub(super) fn run(mut self) -> Result<(), Conflict> {
        let end = self.clauses.trail.len();
        charge((end - self.progress.read) as u64 / 2);
        while self.progress.read < end {
            let lit = self.clauses.trail[self.progress.read];
            if let Some(place) = self.atoms.place(lit) {
                self.read(lit, place)?;
            }
            self.progress.read += 1;
        }
        while let Some(&lit) = self.atoms.young.get(self.progress.revisited.len()) {
            self.atoms.place(lit).map_or(Ok(()), |place| self.revisit(place))?;
            self.progress.revisited.push(self.clauses.level());
        }
        if self.clauses.level() == 0 {
            self.atoms.young.clear();
            self.progress.revisited.clear();
        }
        Ok(())
    }

    #[inline]
    fn read(&mut self, lit: Lit, place: Place) -> Result<(), Conflict> {
        let reason = self.clauses.vars[lit.var()].reason;
        if matches!(reason, Reason::Equal(_)) {
            return Ok(());
        }
        let is_bound = self.atoms.atom(place).lit.var() == lit.var();
        if !is_bound && !lit.is_positive() {
            return Ok(());
        }
        if !matches!(reason, Reason::Bound(_)) {
            self.progress.bounds.push((self.progress.read, lit));
        }
        if is_bound {
            return self.read_bound(lit, place);
        }
        if self.equate(place, [lit, lit])? {
            return Ok(());
        }
        let less = self.atoms.atom((place.0, place.1 - 1)).lit;
        follow(self.clauses, self.atoms.atom(place).lit, lit)?;
        follow(self.clauses, !less, lit)
    }

    fn read_bound(&mut self, lit: Lit, (column, rank): Place) -> Result<(), Conflict> {
        let (atoms, is_upper) = (&self.atoms.columns[column as usize].atoms, lit.is_positive());
        for distance in 1..=if is_upper { atoms.len() - 1 - rank } else { rank } {
            let weaker = atoms[if is_upper { rank + distance } else { rank - distance }].lit;
            if self.clauses.value(weaker) == Some(is_upper) {
                break;
            }
            follow(self.clauses, weaker.when(is_upper), lit)?;
        }
        if let Some(excluded) = atoms.get(rank + usize::from(is_upper)).and_then(|a| a.equation) {
            follow(self.clauses, !excluded, lit)?;
        }
        let top = rank + usize::from(!is_upper);
        let Some(&Atom { is_point: true, equation, .. }) = atoms.get(top) else { return Ok(()) };
        let halves = [atoms[top].lit, !atoms[top - 1].lit];
        let is_true = |lit: &Lit| self.clauses.value(*lit) == Some(true);
        if halves.iter().all(is_true)
            && atoms[top - 1..=top].iter().all(|a| a.purpose != Purpose::Branch)
        {
            // One literal in place of two makes shorter lemmas.
            self.equate((column, top), equation.filter(is_true).map_or(halves, |e| [e, e]))?;
        }
        Ok(())
    }

    /// Tells the equalities that a column is at an atom's limit. False if they cannot take that.
    fn equate(&mut self, place @ (column, _): Place, reasons: [Lit; 2]) -> Result<bool, Conflict> {
        let &Atom { floor, is_point, .. } = self.atoms.atom(place);
        let (Ok(word), true) = (i32::try_from(floor), is_point) else { return Ok(false) };
        match self.atoms.equalities.value(column) {
            Some(value) if value == floor => return Ok(true),
            Some(_) => return Err(self.conflict(column, vec![!reasons[0], !reasons[1]])),
            None => self.progress.fixed.clear(),
        }
        let Progress { read, fixed, .. } = self.progress;
        self.atoms.equalities.merge((column, word), reasons, *read, fixed);
        for &column in &self.progress.fixed {
            let value = self.atoms.equalities.value(column).unwrap_or_default();
            let atoms = &self.atoms.columns[column as usize].atoms;
            charge(1 + atoms.len() as u64 / 2);
            // From the top, so that a conflict blames an equation and not its halves.
            if let Some(lit) =
                atoms.iter().rev().find_map(|a| evaluate(a, column, value, self.clauses))
            {
                return Err(self.conflict(column, vec![lit]));
            }
        }
        Ok(!self.progress.fixed.is_empty())
    }

    fn conflict(&self, column: Var, mut clause: Vec<Lit>) -> Conflict {
        self.atoms.equalities.explain(column, &mut clause);
        clause
    }

    fn revisit(&mut self, place @ (column, rank): Place) -> Result<(), Conflict> {
        charge(2);
        if let Some(value) = self.atoms.equalities.value(column) {
            let failed = evaluate(self.atoms.atom(place), column, value, self.clauses);
            return failed.map_or(Ok(()), |lit| Err(self.conflict(column, vec![lit])));
        }
        let atoms = &self.atoms.columns[column as usize].atoms;
        for (tighter, is_upper) in [(rank.wrapping_sub(1), true), (rank + 1, false)] {
            let cause = atoms.get(tighter).map(|atom| atom.lit.when(is_upper));
            if let Some(cause) = cause.filter(|cause| self.clauses.value(*cause) == Some(true)) {
                follow(self.clauses, atoms[rank].lit.when(is_upper), cause)?;
            }
        }
        Ok(())
    }
}

/// Assigns an atom and its equation by the column's value. The result should be true and is false.
#[inline]
fn evaluate(atom: &Atom, column: Var, value: i64, clauses: &mut Clauses) -> Option<Lit> {
    if let Some(equation) = atom.equation {
        let lit = equation.when(atom.is_point && value == atom.floor);
        if !clauses.imply(lit, Reason::Equal(column)) {
            return Some(lit);
        }
    }
    let lit = atom.lit.when(value <= atom.floor);
    let holds = match atom.purpose {
        Purpose::Inequation => clauses.imply(lit, Reason::Equal(column)),
        _ => clauses.value(lit) != Some(false),
    };
    (!holds).then_some(lit)
}
