//! Recognizes a counter system in Horn clauses.

use super::net::{MAX_PLACES, MAX_VALUE, MAX_WEIGHT, Net, Range, Rule, Sum, TOO_LARGE, Terms};
use super::region::{Place, Region, UNBOUNDED};
use crate::budget::{Budget, Stop, charge};
use crate::horn::{Horn, HornClause, Sort};
use crate::linear::{Constraint, Domain, Form, Point, Polyhedron, Var};
use crate::number::{Int, Rat};

const TOO_WIDE: Stop = Stop::GaveUp("there are too many locations and counters for a net");

/// A clause with each variable expressed by its body's arguments and some free variables.
pub(super) struct Solved {
    arity: usize,
    /// Each variable's number in `constraint`. Those of the body are their positions.
    numbers: Vec<Var>,
    constraint: Polyhedron,
    /// The free variables, sorted.
    inputs: Vec<Var>,
}

impl Solved {
    pub(super) fn new(clause: &HornClause, domain: Domain) -> Result<Solved, Stop> {
        let atoms = clause.constraint.as_conjunction();
        let atoms = atoms.ok_or(Stop::GaveUp("a clause is not a conjunction"))?;
        let args = clause.body.first().map_or(&[][..], |atom| &atom.args);
        let arity = args.len() as Var;
        let mut numbers: Vec<Var> = (arity..).take(clause.sorts.len()).collect();
        let mut constraint = Polyhedron::universe();
        for (position, var) in (0..).zip(args) {
            match &mut numbers[*var as usize] {
                first if *first < arity => constraint.add(Constraint::equate(*first, position)),
                number => *number = position,
            }
        }
        charge(10 + numbers.len() as u64 / 2);
        constraint.extend(atoms.iter().map(|atom| atom.renamed(|var| numbers[var as usize])));
        let constraint = domain.tighten_all(constraint);
        let mut defined = vec![false; args.len() + numbers.len()];
        for (pivot, weight) in constraint.equations().iter().filter_map(|row| row.terms().last()) {
            if *pivot >= arity && !weight.is_one() {
                return Err(Stop::GaveUp("a clause divides a counter"));
            }
            defined[*pivot as usize] = true;
        }
        let head = clause.head.iter().flat_map(|atom| &atom.args);
        let used = head.map(|var| numbers[*var as usize]);
        let used = used.chain(constraint.constraints().flat_map(Constraint::vars));
        let mut inputs: Vec<Var> =
            used.filter(|var| *var >= arity && !defined[*var as usize]).collect();
        inputs.sort_unstable();
        inputs.dedup();
        Ok(Solved { arity: args.len(), numbers, constraint, inputs })
    }

    /// The clause's variables when it fires at `marking`.
    pub(super) fn values(&self, marking: &[i64], inputs: &[i64]) -> Point {
        let mut point: Point =
            marking[..self.arity].iter().map(|value| Rat::from(*value)).collect();
        point.resize(self.arity + self.numbers.len(), Rat::ZERO);
        for (var, value) in self.inputs.iter().zip(inputs) {
            point[*var as usize] = Rat::from(*value);
        }
        charge(4 * point.len() as u64);
        let value = |var: &Var| match point.get(*var as usize) {
            Some(value) if (*var as usize) < self.arity => value.clone(),
            _ => self.constraint.solved(*var).value(&point),
        };
        self.numbers.iter().map(value).collect()
    }

    fn sum(&self, form: &Form, places: usize) -> Result<Sum, Stop> {
        let word = |n: &Int, limit: i64| {
            n.to_i64().filter(|n| (-limit..=limit).contains(n)).ok_or(TOO_LARGE)
        };
        let place = |var| self.inputs.binary_search(var).map_or(*var as Place, |at| places + at);
        let terms = form.terms().iter().map(|(var, c)| Ok((place(var), word(c, MAX_WEIGHT)?)));
        Ok(Sum {
            terms: terms.collect::<Result<_, Stop>>()?,
            constant: word(form.constant(), MAX_VALUE)?,
        })
    }
}

/// `sum >= 0`, or `sum > 0` if it is strict.
struct Condition {
    sum: Sum,
    strict: bool,
}

/// A rule whose guard is yet to be read as a condition on counts.
struct Draft {
    rule: Rule,
    conditions: Vec<Condition>,
}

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
        net.rules = drafts.into_iter().filter_map(|draft| net.finish(draft)).collect();
        net.tested = tested(&net.rules, width, budget)?;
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
            let value = solved.constraint.solved(number);
            let sum = solved.sum(value.numerator(), self.places)?;
            if !value.denominator().is_one() || sum.terms.iter().any(|term| term.1 < 0) {
                return Err(Stop::GaveUp("a clause subtracts or divides a counter"));
            }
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

impl Draft {
    /// A lower bound that the guard states for `place`.
    fn floor(&self, place: Place) -> Option<i64> {
        let floors =
            self.conditions.iter().filter_map(|Condition { sum, .. }| match sum.terms[..] {
                [(only, weight)] if only == place && weight > 0 => {
                    Some((-sum.constant).div_euclid(weight))
                }
                _ => None,
            });
        floors.max()
    }

    /// Whether the guard keeps `sum` from being negative, where only the `signed` places can be.
    fn keeps_natural(&self, sum: &Sum, signed: &[bool]) -> bool {
        let least = sum.terms.iter().try_fold(sum.constant, |least, &(place, weight)| {
            Some(least + weight * self.floor(place).max((!signed[place]).then_some(0))?)
        });
        let exceeds = |Condition { sum: smaller, .. }: &Condition| {
            let is_matched = |&(place, weight): &(Place, i64)| {
                sum.terms.iter().any(|term| term.0 == place && term.1 >= weight)
            };
            smaller.constant <= sum.constant && smaller.terms.iter().all(is_matched)
        };
        least.is_some_and(|least| least >= 0)
            || sum.terms.iter().all(|term| !signed[term.0]) && self.conditions.iter().any(exceeds)
    }
}

/// The least set of places outside which "no place is negative" is plainly inductive.
fn signed(
    drafts: &[Draft],
    places: usize,
    width: usize,
    budget: &Budget,
) -> Result<Vec<bool>, Stop> {
    let mut signed = vec![false; width];
    for draft in drafts {
        for input in (places..).take(draft.rule.inputs) {
            signed[input] |= draft.floor(input) < Some(0);
        }
    }
    saturate(budget, || {
        let mut grew = false;
        for draft in drafts {
            charge(2 * draft.rule.updates.len() as u64);
            for (place, sum) in &draft.rule.updates {
                if !signed[*place] && !draft.keeps_natural(sum, &signed) {
                    (signed[*place], grew) = (true, true);
                }
            }
        }
        grew
    })?;
    Ok(signed)
}

/// The places that a guard bounds from above, and those that flow into them.
fn tested(rules: &[Rule], width: usize, budget: &Budget) -> Result<Vec<bool>, Stop> {
    let mut tested = vec![false; width];
    for (place, weight) in rules.iter().flat_map(|rule| &rule.tests).flat_map(|test| &test.terms) {
        tested[*place] |= *weight < 0;
    }
    saturate(budget, || {
        let mut grew = false;
        for (place, sum) in rules.iter().flat_map(|rule| &rule.updates) {
            charge(1);
            for (source, _) in &sum.terms {
                if tested[*place] && !tested[*source] {
                    (tested[*source], grew) = (true, true);
                }
            }
        }
        grew
    })?;
    Ok(tested)
}

fn saturate(budget: &Budget, mut grow: impl FnMut() -> bool) -> Result<(), Stop> {
    while grow() {
        budget.poll()?;
    }
    Ok(())
}
