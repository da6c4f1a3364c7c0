//! The inequations that a clause asserts outright: repeats go, and so do variables that have
//! nothing but bounds.

use super::terms::{Variable, as_test, is_integral};
use super::types::Type;
use crate::arith::linear::{Constraint, Form, Relation, Var};
use crate::arith::number::Int;
use crate::logic::{Formula, Node};
use rustc_hash::FxHashMap;

/// Whether a variable has gone or an equation has come. `None` at a contradiction.
pub(super) fn tidy(
    vars: &[Variable],
    is_operand: &[bool],
    conjuncts: &mut Vec<Formula>,
) -> Option<bool> {
    let mut bounds = Bounds::default();
    let mut equations = 0;
    conjuncts.retain(|conjunct| {
        let Some(atom) = linear(vars, conjunct) else { return true };
        equations += usize::from(atom.is_equation());
        atom.halves().into_iter().for_each(|half| bounds.add(half));
        false
    });
    let mut atoms = bounds.paired()?;
    let has_equation = atoms.iter().filter(|atom| atom.is_equation()).count() > equations;
    let mut is_loose: Vec<bool> = (vars.iter().zip(is_operand))
        .map(|(var, is_operand)| var.call.is_none() && var.kind != Type::Bool && !is_operand)
        .collect();
    let rest = Formula::and(conjuncts.iter().cloned());
    rest.vars().for_each(|var| is_loose[var as usize] = false);
    let has_lost = eliminate(vars, &mut atoms, &is_loose);
    conjuncts.splice(..0, atoms.into_iter().map(Formula::atom));
    Some(has_equation || has_lost)
}

fn linear(vars: &[Variable], formula: &Formula) -> Option<Constraint> {
    let atom = match formula.node() {
        Node::Atom(atom) => atom.clone(),
        Node::Not(inner) => match inner.node() {
            Node::Atom(atom) if !atom.is_equation() => atom.complement(),
            _ => return None,
        },
        _ => return None,
    };
    let is_loose = !atom.is_tight() && is_integral(vars, atom.form());
    as_test(vars, &atom).is_none().then(|| if is_loose { atom.tightened() } else { atom })
}

/// The strongest bound on each sum.
#[derive(Default)]
struct Bounds {
    list: Vec<Constraint>,
    places: FxHashMap<Form, usize>,
}

fn sum(bound: &Constraint) -> Form {
    bound.form().clone().with_constant(Int::ZERO)
}

impl Bounds {
    fn add(&mut self, bound: Constraint) {
        let place = *self.places.entry(sum(&bound)).or_insert(self.list.len());
        let strength = |bound: &Constraint| (bound.form().constant().clone(), bound.is_strict());
        match self.list.get_mut(place) {
            Some(old) if strength(old) < strength(&bound) => *old = bound,
            Some(_) => {}
            None => self.list.push(bound),
        }
    }

    /// With an equation for two bounds that meet. `None` if two cross.
    fn paired(self) -> Option<Vec<Constraint>> {
        let mut atoms = Vec::with_capacity(self.list.len());
        for (place, bound) in self.list.iter().enumerate() {
            let other = self.places.get(&sum(bound).negated()).copied();
            let gap = other.map(|at| bound.form().constant() + self.list[at].form().constant());
            match other.zip(gap) {
                Some((_, gap)) if gap.is_positive() => return None,
                Some((at, gap)) if gap.is_zero() && at != place => {
                    if bound.is_strict() {
                        return None;
                    }
                    atoms.extend((place < at).then(|| bound.with_relation(Relation::Eq)));
                }
                _ => atoms.push(bound.clone()),
            }
        }
        Some(atoms)
    }
}

/// Takes out the loose variables that are bounded on one side only, or once on each.
fn eliminate(vars: &[Variable], atoms: &mut Vec<Constraint>, is_loose: &[bool]) -> bool {
    let mut uses: Vec<Vec<usize>> = vec![Vec::new(); vars.len()];
    for (at, atom) in atoms.iter().enumerate() {
        atom.vars().filter(|v| is_loose[*v as usize]).for_each(|v| uses[v as usize].push(at));
    }
    let (mut is_gone, mut shadows) = (vec![false; atoms.len()], Vec::new());
    for (var, uses) in (0..).zip(&uses).filter(|(_, uses)| !uses.is_empty()) {
        let own: Vec<&Constraint> = uses.iter().map(|at| &atoms[*at]).collect();
        if uses.iter().all(|at| !is_gone[*at])
            && let Some(shadow) = shadow(vars, var, &own)
        {
            uses.iter().for_each(|at| is_gone[*at] = true);
            shadows.extend(shadow);
        }
    }
    let mut marks = is_gone.iter();
    atoms.retain(|_| marks.next() == Some(&false));
    atoms.extend(shadows);
    is_gone.contains(&true)
}

/// All that the atoms say of the other variables, if that is at most one constraint.
fn shadow(vars: &[Variable], var: Var, atoms: &[&Constraint]) -> Option<Option<Constraint>> {
    let factor = |atom: &Constraint| atom.form().coefficient(var).cloned().unwrap_or_default();
    let is_exact = |atom: &Constraint| {
        vars[var as usize].kind == Type::Real
            || factor(atom).is_unit() && is_integral(vars, atom.form())
    };
    match atoms {
        _ if atoms.iter().any(|atom| atom.is_equation()) => None,
        _ if atoms.iter().all(|atom| factor(atom).sign() == factor(atoms[0]).sign()) => Some(None),
        [a, b] if is_exact(a) && is_exact(b) => Some(Some(a.cancel(var, b))),
        _ => None,
    }
}
