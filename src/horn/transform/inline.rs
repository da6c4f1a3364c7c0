//! Inlining: a predicate that does not call itself gives way to its definitions, as long as the
//! clauses do not multiply. What remains of a loop is a predicate at its head.
//!
//! A pass takes predicates that share no clause, so a chain of them is halved each time.

use super::lineage::Lineage;
use super::rewrite::{Location, Rewrite, Rewrites};
use super::slice::slice;
use crate::arith::linear::{Constraint, Var};
use crate::base::budget::{Budget, Stop};
use crate::horn::{Horn, HornClause};
use crate::logic::Formula;
use crate::pipeline::Transformation;
use std::sync::Arc;

/// How many clauses a predicate may add. Straight lines go first, so that the predicate that
/// remains of a loop is one that branches.
const GROWTHS: [Option<usize>; 3] = [None, Some(0), Some(7)];
/// The parts of formulas that inlining one predicate may copy.
const COPY_LIMIT: usize = 2_000;
/// All of them together may copy so many, and as many as the clauses have.
const SPARE_COPIES: usize = 50_000;
/// A pass reads all clauses, and takes one atom of each.
const PASS_LIMIT: usize = 40;

/// Variables for each part of a constraint, from which the gaps among them cost more than a copy.
const COMPACT_LIMIT: usize = 2;

pub(crate) static INLINED: Transformation<Horn> = Transformation {
    name: "inlined",
    apply: |given, budget| {
        let mut rewrites = Rewrites::new(given);
        let mut copies = SPARE_COPIES + given.clauses.iter().map(size).sum::<usize>();
        for growth in GROWTHS {
            for _ in 0..PASS_LIMIT {
                let Some(pass) = inline(&rewrites.horn, growth, &mut copies, budget)? else {
                    break;
                };
                rewrites = rewrites.then(Some(pass));
            }
        }
        if Arc::ptr_eq(&rewrites.horn, given) {
            return Ok(None);
        }
        let pass = slice(&rewrites.horn, budget)?;
        Ok(rewrites.then(pass).finish())
    },
};

fn size(clause: &HornClause) -> usize {
    1 + clause.constraint.subformulas().count()
}

/// The clauses around one predicate.
struct Neighbours<'a> {
    predicate: usize,
    definitions: Vec<&'a HornClause>,
    uses: Vec<&'a HornClause>,
}

impl Neighbours<'_> {
    fn atoms(&self, clause: &HornClause) -> usize {
        clause.body.iter().filter(|atom| atom.predicate == self.predicate).count()
    }

    /// Whether a body has it twice, so that it stays until a later pass.
    fn stays(&self) -> bool {
        self.uses.iter().any(|clause| self.atoms(clause) > 1)
    }

    /// What inlining it copies, if it may be inlined. No body may get longer than one was.
    fn cost(&self, growth: Option<usize>) -> Option<usize> {
        let (ins, outs) = (self.definitions.len(), self.uses.len());
        let are_linear = |clauses: &[&HornClause]| clauses.iter().all(|c| c.body.len() <= 1);
        let is_fit = self.definitions.iter().all(|clause| self.atoms(clause) == 0)
            && (ins <= 1
                || !self.stays() && growth.is_some_and(|more| ins * outs <= ins + outs + more))
            && (are_linear(&self.definitions) || are_linear(&self.uses));
        is_fit.then(|| {
            let atoms: usize = self.uses.iter().map(|clause| self.atoms(clause)).sum();
            let copies = |clauses: &[&HornClause], times: usize| match times {
                0 | 1 => 0,
                _ => (times - 1) * clauses.iter().copied().map(size).sum::<usize>(),
            };
            copies(&self.definitions, atoms) + copies(&self.uses, ins)
        })
    }
}

fn inline(
    given: &Horn,
    growth: Option<usize>,
    copies: &mut usize,
    budget: &Budget,
) -> Result<Option<Rewrite>, Stop> {
    let (definitions, uses) = (given.definitions(), given.uses());
    // For each clause, its one predicate that is inlined.
    let mut chosen = vec![None; given.clauses.len()];
    let (mut pass, mut numbers) = (Rewrite::default(), Vec::new());
    for (predicate, (definitions, uses)) in definitions.iter().zip(&uses).enumerate() {
        budget.poll()?;
        let clauses = |indices: &[usize]| indices.iter().map(|at| &given.clauses[*at]).collect();
        let around =
            Neighbours { predicate, definitions: clauses(definitions), uses: clauses(uses) };
        let is_free = definitions.iter().chain(uses).all(|at| chosen[*at].is_none());
        let cost = is_free
            .then(|| around.cost(growth))
            .flatten()
            .filter(|cost| *cost <= COPY_LIMIT.min(*copies));
        if let Some(cost) = cost {
            *copies -= cost;
            definitions.iter().chain(uses).for_each(|at| chosen[*at] = Some(predicate));
            pass.inlined.push(predicate);
        }
        let stays = cost.is_none() || around.stays();
        pass.unneeded.extend((!stays).then_some(predicate));
        numbers.push(stays.then(|| pass.add_location(Location::whole(predicate, given), given)));
    }
    if pass.inlined.is_empty() {
        return Ok(None);
    }
    for (index, clause) in given.clauses.iter().enumerate() {
        budget.poll()?;
        let place = clause.body.iter().position(|atom| Some(atom.predicate) == chosen[index]);
        let Some(place) = place else {
            add(&mut pass, clause.clone(), Lineage::new(index, Vec::new()), &numbers);
            continue;
        };
        for &definition in &definitions[clause.body[place].predicate] {
            if let Some((both, lineage)) = resolve(given, (index, place), definition, budget)? {
                add(&mut pass, both, lineage, &numbers);
            }
        }
    }
    Ok(Some(pass))
}

/// Adds the clause, unless it defines a predicate that is gone.
fn add(pass: &mut Rewrite, mut clause: HornClause, lineage: Lineage, numbers: &[Option<usize>]) {
    for atom in clause.head.iter_mut().chain(&mut clause.body) {
        let Some(number) = numbers[atom.predicate] else { return };
        atom.predicate = number;
    }
    pass.add_clause(clause, lineage);
}

/// A clause with the body of a definition at one `place` of its own, if that can apply.
fn resolve(
    given: &Horn,
    (index, place): (usize, usize),
    definition: usize,
    budget: &Budget,
) -> Result<Option<(HornClause, Lineage)>, Stop> {
    let (outer, inner) = (&given.clauses[index], &given.clauses[definition]);
    let width = outer.sorts.len();
    let mut vars: Vec<Var> = (width as Var..).take(inner.sorts.len()).collect();
    let mut repeats = Vec::new();
    for (own, passed) in inner.head.iter().flat_map(|head| &head.args).zip(&outer.body[place].args)
    {
        match &mut vars[*own as usize] {
            var if *var as usize >= width => *var = *passed,
            var => repeats.push(Formula::atom(Constraint::equate(*var, *passed))),
        }
    }
    let mut both = outer.clone();
    both.sorts.extend(&inner.sorts);
    both.names.resize(width, None);
    both.names.extend(&inner.names);
    let mut atoms = inner.body.clone();
    atoms.iter_mut().flat_map(|atom| &mut atom.args).for_each(|var| *var = vars[*var as usize]);
    both.body.splice(place..=place, atoms);
    let first = inner.constraint.renamed(|var| vars[var as usize]);
    both.constraint = Formula::and([first].into_iter().chain(repeats).chain([both.constraint]));
    // Numbering the variables anew copies all of the constraint, so that waits for the slice.
    let tidied = if both.sorts.len() > COMPACT_LIMIT * size(&both) {
        both.tidied(budget)
    } else {
        both.propagated(budget)
    };
    Ok(tidied?.map(|(both, mut values)| {
        let inner = Lineage::new(
            definition,
            vars.iter().map(|var| values[*var as usize].clone()).collect(),
        );
        values.truncate(width);
        (both, Lineage { clause: index, values, inlined: Some((place, Box::new(inner))) })
    }))
}
