//! Slicing: only what bears on `false` stays. Gone are copies of variables, predicates that nothing
//! derives or no query needs, and arguments that no test depends on, with all that computes them.

use super::idle::Conjuncts;
use super::lineage::Lineage;
use super::rewrite::{Argument, Location, Rewrite, Rewrites};
use crate::base::budget::{Budget, Stop};
use crate::horn::{Application, Horn, HornClause};
use crate::pipeline::Transformation;
use std::collections::BTreeSet;

pub(crate) static SLICED: Transformation<Horn> = Transformation {
    name: "sliced",
    apply: |given, budget| Ok(Rewrites::new(given).sliced(budget)?.finish()),
};

impl Rewrites {
    pub(super) fn sliced(mut self, budget: &Budget) -> Result<Rewrites, Stop> {
        for pass in [tidy, slice] {
            let pass = pass(&self.horn, budget)?;
            self = self.then(pass);
        }
        Ok(self)
    }
}

fn tidy(given: &Horn, budget: &Budget) -> Result<Option<Rewrite>, Stop> {
    let mut pass = Rewrite::of_clauses(given);
    for (index, clause) in given.clauses.iter().enumerate() {
        if let Some((clause, values)) = clause.tidied(budget)? {
            pass.add_clause(clause, Lineage::new(index, values));
        }
    }
    Ok(if_smaller(pass, given))
}

fn if_smaller(pass: Rewrite, given: &Horn) -> Option<Rewrite> {
    let size = |horn: &Horn| {
        let sorts =
            horn.predicates.iter().map(|p| &p.sorts).chain(horn.clauses.iter().map(|c| &c.sorts));
        sorts.map(|sorts| 1 + sorts.len()).sum::<usize>()
    };
    (size(&pass.horn) < size(given)).then_some(pass)
}

pub(super) fn slice(given: &Horn, budget: &Budget) -> Result<Option<Rewrite>, Stop> {
    let may_apply = may_apply(given);
    let Relevance { args, clauses } = Relevance::of(given, &may_apply, budget)?;
    let (mut pass, mut numbers) = (Rewrite::default(), vec![0; args.len()]);
    for (predicate, (args, definitions)) in args.into_iter().zip(given.definitions()).enumerate() {
        match args {
            Some(args) => {
                numbers[predicate] = pass.add_location(Location { predicate, args }, given)
            }
            None if definitions.iter().any(|at| may_apply[*at]) => pass.unneeded.push(predicate),
            None => {}
        }
    }
    for (index, (old, conjuncts)) in given.clauses.iter().zip(clauses).enumerate() {
        budget.poll()?;
        let Some(conjuncts) = conjuncts else { continue };
        let atom = |atom: &Application| pass.atom(atom, numbers[atom.predicate]);
        let (head, body) = (old.head.as_ref().map(atom), old.body.iter().map(atom).collect());
        let mut clause = HornClause { head, body, constraint: conjuncts.rest(), ..old.clone() };
        let values = clause.compact();
        pass.add_clause(clause, Lineage::new(index, values));
    }
    Ok(if_smaller(pass, given))
}

/// For each clause, whether something may derive each predicate of its body.
fn may_apply(horn: &Horn) -> Vec<bool> {
    let (mut uses, mut missing) = (horn.uses(), vec![0_usize; horn.clauses.len()]);
    uses.iter().flatten().for_each(|index| missing[*index] += 1);
    let mut ready: Vec<usize> = (0..missing.len()).filter(|index| missing[*index] == 0).collect();
    while let Some(index) = ready.pop() {
        let Some(head) = &horn.clauses[index].head else { continue };
        for user in std::mem::take(&mut uses[head.predicate]) {
            missing[user] -= 1;
            ready.extend((missing[user] == 0).then_some(user));
        }
    }
    missing.into_iter().map(|count| count == 0).collect()
}

/// What the queries need. A predicate or a clause that they do not has `None`.
struct Relevance<'a> {
    args: Vec<Option<Vec<Argument>>>,
    clauses: Vec<Option<Conjuncts<'a>>>,
}

impl<'a> Relevance<'a> {
    /// The least fixpoint, backwards from the queries.
    fn of(horn: &'a Horn, may_apply: &[bool], budget: &Budget) -> Result<Relevance<'a>, Stop> {
        let definitions = horn.definitions();
        let mut args: Vec<Option<Vec<Argument>>> = vec![None; horn.predicates.len()];
        let mut clauses: Vec<Option<Conjuncts>> = horn.clauses.iter().map(|_| None).collect();
        let queries = (0..horn.clauses.len()).filter(|index| horn.clauses[*index].head.is_none());
        let mut pending: BTreeSet<usize> = queries.collect();
        while let Some(index) = pending.pop_last() {
            let clause = &horn.clauses[index];
            if !may_apply[index] {
                continue;
            }
            let conjuncts = match &mut clauses[index] {
                Some(conjuncts) => conjuncts,
                none => none.insert(Conjuncts::of(clause, budget)?),
            };
            let head = clause
                .head
                .iter()
                .flat_map(|h| h.args.iter().zip(args[h.predicate].iter().flatten()));
            let wanted = head.filter(|arg| *arg.1 == Argument::Kept).map(|arg| *arg.0);
            let is_needed = conjuncts.needs(wanted, budget)?;
            for atom in &clause.body {
                let mut has_grown = args[atom.predicate].is_none();
                let known = args[atom.predicate]
                    .get_or_insert_with(|| vec![Argument::Dropped; atom.args.len()]);
                for (arg, _) in
                    known.iter_mut().zip(&atom.args).filter(|arg| is_needed[*arg.1 as usize])
                {
                    has_grown |= std::mem::replace(arg, Argument::Kept) != Argument::Kept;
                }
                pending.extend(definitions[atom.predicate].iter().take_while(|_| has_grown));
            }
        }
        Ok(Relevance { args, clauses })
    }
}
