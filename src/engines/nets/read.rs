//! Recognizes a counter system in Horn clauses.

use super::cuboid::{Cuboid, Place, UNBOUNDED};
use super::flow::{signed, tested};
use super::net::{MAX_PLACES, Net, NetRule, Range, Sum, Terms, Test};
use super::solved::Solved;
use crate::arith::linear::Domain;
use crate::base::budget::{Budget, Stop, charge};
use crate::horn::{Horn, HornClause};
use crate::logic::Sort;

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
        let mut rules = Vec::with_capacity(horn.clauses.len());
        for (number, clause) in horn.clauses.iter().enumerate() {
            budget.poll()?;
            rules.extend(net.draft(number, clause)?);
        }
        let width = places + rules.iter().map(|rule| rule.inputs).max().unwrap_or(0);
        if width > MAX_PLACES {
            return Err(TOO_WIDE);
        }
        net.signed = signed(&rules, places, width, budget)?;
        if rules.iter().flat_map(|rule| &rule.tests).any(|test| net.asks_for_debt(test)) {
            return Err(Stop::GaveUp("a clause asks for a negative counter"));
        }
        net.tested = tested(&rules, width);
        rules.retain_mut(|rule| net.set_guard(rule));
        Ok(Net { rules, ..net })
    }

    /// A rule without its `guard` and `ranges`. `None` if the clause plainly never applies.
    fn draft(&self, number: usize, clause: &HornClause) -> Result<Option<NetRule>, Stop> {
        let solved = Solved::new(clause, self.domain)?;
        if solved.constraint.is_plainly_empty() {
            return Ok(None);
        }
        let from = clause.body.first().map_or(self.start(), |atom| self.counters + atom.predicate);
        let to = clause.head.as_ref().map_or(self.error(), |atom| self.counters + atom.predicate);
        let mut updates = self.assignments(clause, &solved)?;
        if updates.iter().flat_map(|update| &update.1.terms).any(|term| term.1 < 0) {
            return Err(Stop::GaveUp("a clause subtracts one counter from another"));
        }
        if from != to {
            updates.extend([(from, Sum::shifted(from, -1)), (to, Sum::shifted(to, 1))]);
            updates.sort_by_key(|update| update.0);
        }
        let mut tests = solved.tests(self.places)?;
        if clause.head.is_some() && tests.iter().any(Test::compares) {
            return Err(Stop::GaveUp("a clause compares counters with each other"));
        }
        tests.push(Test { sum: Sum::shifted(from, -1), strict: false });
        charge(20 * (tests.len() + updates.len()) as u64);
        Ok(Some(NetRule {
            clause: number,
            arity: solved.arity,
            inputs: solved.inputs.len(),
            tests,
            guard: Cuboid::default(),
            ranges: Vec::new(),
            updates,
        }))
    }

    fn assignments(&self, clause: &HornClause, solved: &Solved) -> Result<Vec<(Place, Sum)>, Stop> {
        let Some(head) = &clause.head else { return Ok(Vec::new()) };
        let mut updates = Vec::with_capacity(solved.constraint.equations().len() + 2);
        for (place, var) in head.args.iter().enumerate() {
            let number = solved.numbers[*var as usize];
            if place < solved.arity && number as Place == place {
                continue;
            }
            let sum = solved.definition(number, self.places)?;
            if sum.shift_of(place) != Some(0) {
                updates.push((place, sum));
            }
        }
        let zero = Sum { terms: Terms::new(), constant: 0 };
        updates.extend((head.args.len()..solved.arity).map(|place| (place, zero.clone())));
        Ok(updates)
    }

    /// Whether the test needs a negative value, and may get one.
    fn asks_for_debt(&self, Test { sum, .. }: &Test) -> bool {
        sum.constant < 0 && sum.terms.iter().all(|term| term.1 < 0 && self.signed[term.0])
    }

    /// Reads the tests, but for those that compare, as bounds on counts. False if they clash.
    fn set_guard(&self, rule: &mut NetRule) -> bool {
        rule.tests.iter().filter(|test| !test.compares()).all(|Test { sum, strict }| {
            let terms = sum.terms.iter().map(|term| (term.0, term.1.abs())).collect();
            let range = if sum.terms.iter().all(|term| term.1 > 0) {
                Range { terms, low: i64::from(*strict) - sum.constant, high: UNBOUNDED }
            } else {
                Range { terms, low: 0, high: sum.constant }
            };
            self.impose(range, &mut rule.guard, &mut rule.ranges)
        })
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
