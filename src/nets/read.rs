//! Recognizes a counter system in Horn clauses.

use super::flow::{Condition, Draft, signed, tested};
use super::net::{MAX_PLACES, Net, Range, Rule, Sum, Terms};
use super::region::{Place, Region, UNBOUNDED};
use super::solved::Solved;
use crate::budget::{Budget, Stop, charge};
use crate::horn::{Horn, HornClause, Sort};
use crate::linear::{Constraint, Domain};

const TOO_WIDE: Stop = Stop::GaveUp("there are too many locations and counters for a net");

impl Net {
    pub(super) fn read(horn: &Horn, budget: &Budget) -> Result<Net, Stop> {
        let domain = domain(horn)?;
        let counters = horn.predicates.iter().map(|p| p.sorts.len()).max().unwrap_or(0);
        let places = counters + horn.predicates.len() + 2;
        if places > MAX_PLACES {
            return Err(TOO_WIDE);
        }
        let mut net =
            Net { domain, counters, places, rules: vec![], signed: vec![], tested: vec![] };
        let mut drafts = Vec::with_capacity(horn.clauses.len());
        for (number, clause) in horn.clauses.iter().enumerate() {
            budget.poll()?;
            drafts.extend(net.draft(number, clause)?);
        }
        let width = places + drafts.iter().map(|draft| draft.rule.inputs).max().unwrap_or(0);
        if width > MAX_PLACES {
            return Err(TOO_WIDE);
        }
        net.signed = signed(&drafts, places, width, budget)?;
        net.tested = tested(&drafts, width);
        net.rules = drafts.into_iter().filter_map(|draft| net.finish(draft)).collect();
        Ok(net)
    }

    /// `None` if the clause plainly never applies.
    fn draft(&self, number: usize, clause: &HornClause) -> Result<Option<Draft>, Stop> {
        let solved = Solved::new(clause, self.domain)?;
        if solved.constraint.is_plainly_empty() {
            return Ok(None);
        }
        let from = clause.body.first().map_or(self.start(), |atom| self.counters + atom.predicate);
        let to = clause.head.as_ref().map_or(self.error(), |atom| self.counters + atom.predicate);
        let mut updates = self.assignments(clause, &solved)?;
        if from != to {
            updates.extend([(from, Sum::shifted(from, -1)), (to, Sum::shifted(to, 1))]);
            updates.sort_by_key(|update| update.0);
        }
        let on_body = |row: &&Constraint| row.vars().all(|var| (var as usize) < solved.arity);
        let equations = solved.constraint.equations().iter().filter(on_body);
        let mut conditions = Vec::new();
        for row in equations.chain(solved.constraint.inequations()).flat_map(Constraint::halves) {
            let sum = solved.sum(&row.form().negated(), self.places)?;
            conditions.push(Condition { sum, strict: row.is_strict() });
        }
        conditions.push(Condition { sum: Sum::shifted(from, -1), strict: false });
        charge(40 * (conditions.len() + updates.len()) as u64);
        let on_integers = |Condition { sum, strict }: &Condition| Sum {
            terms: sum.terms.clone(),
            constant: sum.constant - i64::from(*strict),
        };
        let rule = Rule {
            clause: number,
            arity: solved.arity,
            inputs: solved.inputs.len(),
            tests: conditions.iter().map(on_integers).collect(),
            guard: Region::default(),
            ranges: Vec::new(),
            updates,
        };
        Ok(Some(Draft { rule, conditions }))
    }

    fn assignments(&self, clause: &HornClause, solved: &Solved) -> Result<Vec<(Place, Sum)>, Stop> {
        let Some(head) = &clause.head else { return Ok(Vec::new()) };
        let mut updates = Vec::new();
        for (place, var) in head.args.iter().enumerate() {
            let number = solved.numbers[*var as usize];
            if place < solved.arity && number as Place == place {
                continue;
            }
            // `Solved` has checked that there is no denominator.
            let sum = solved.sum(solved.constraint.solved(number).numerator(), self.places)?;
            if sum.shift_of(place) != Some(0) {
                updates.push((place, sum));
            }
        }
        let zero = Sum { terms: Terms::new(), constant: 0 };
        updates.extend((head.args.len()..solved.arity).map(|place| (place, zero.clone())));
        Ok(updates)
    }

    /// Leaves out of the guard what compares counters with each other. `None` if it is empty.
    fn finish(&self, Draft { mut rule, conditions }: Draft) -> Option<Rule> {
        for Condition { sum: Sum { mut terms, constant }, strict } in conditions {
            let range = if terms.iter().all(|term| term.1 > 0) {
                Range { terms, low: i64::from(strict) - constant, high: UNBOUNDED }
            } else if terms.iter().all(|term| term.1 < 0) {
                terms.iter_mut().for_each(|term| term.1 = -term.1);
                Range { terms, low: 0, high: constant }
            } else {
                continue;
            };
            if !self.impose(range, &mut rule.guard, &mut rule.ranges) {
                return None;
            }
        }
        Some(rule)
    }
}

fn domain(horn: &Horn) -> Result<Domain, Stop> {
    if horn.clauses.iter().any(|clause| clause.body.len() > 1) {
        return Err(Stop::GaveUp("a clause has several atoms in its body"));
    }
    let has = |sort| horn.clauses.iter().any(|clause| clause.sorts.contains(&sort));
    match (has(Sort::Bool), has(Sort::Real)) {
        (true, _) => Err(Stop::GaveUp("a variable is Boolean")),
        (_, true) => Ok(Domain::Rational),
        _ => Ok(Domain::Integer),
    }
}
