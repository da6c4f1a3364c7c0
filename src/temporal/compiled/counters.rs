//! A model that is much like a Petri net: one initial state, one layout, and transitions that
//! test and change each register on its own.

use super::compile::{Atoms, Subject, compile};
use super::graph::Graph;
use super::layout::Kind;
use super::rule::{Bound, Change, Effect, Guard, MAX_VALUE, Register, WordRule};
use crate::base::budget::{Budget, Stop, charge};
use crate::base::source::Span;
use crate::language::program::{Halt, Term};
use crate::temporal::kripke::{Op, States};
use crate::temporal::question::Temporal;
use rustc_hash::FxHashMap;

const MANY_STARTS: Stop = Stop::GaveUp("the model has not just one initial state");
const NOT_A_NET: Stop = Stop::GaveUp("a clause does more than test and change single counters");

#[derive(Clone)]
pub(crate) struct Transition {
    pub(crate) clause: Span,
    pub(crate) bounds: Vec<Bound>,
    pub(crate) changes: Vec<(Register, Change)>,
}

impl Transition {
    pub(crate) fn bound(&self, register: Register) -> Bound {
        let found = self.bounds.iter().find(|bound| bound.register == register);
        found.copied().unwrap_or(Bound::free(register))
    }

    pub(crate) fn is_enabled(&self, values: &[i64]) -> bool {
        self.bounds.iter().all(|bound| bound.admits(values[bound.register]))
    }

    /// `None` if a value outgrows what a rule may be fired on.
    pub(crate) fn fired(&self, values: &[i64]) -> Option<Vec<i64>> {
        charge(3 + values.len() as u64 / 16);
        let mut next = values.to_vec();
        for &(register, change) in &self.changes {
            next[register] =
                Some(change.of(values[register])).filter(|it| it.abs() <= MAX_VALUE)?;
        }
        Some(next)
    }

    /// Makes the ranges include every value that it can leave.
    fn widen(&self, ranges: &mut [Bound]) {
        for &(register, change) in &self.changes {
            let (Bound { low, high, .. }, range) = (self.bound(register), &mut ranges[register]);
            let moved =
                |end: i64| if matches!(end, i64::MIN | i64::MAX) { end } else { change.of(end) };
            match change {
                Change::Add(0..) => range.high = range.high.max(moved(high)),
                Change::Add(_) => range.low = range.low.min(moved(low)),
                Change::Set(value) => {
                    (range.low, range.high) = (range.low.min(value), range.high.max(value))
                }
            }
        }
    }

    /// Those that it tests or changes, some of them twice.
    pub(crate) fn registers(&self) -> impl Iterator<Item = Register> {
        self.bounds.iter().map(|bound| bound.register).chain(self.changes.iter().map(|it| it.0))
    }
}

pub(crate) struct Counters {
    /// The first register is always zero.
    pub(crate) initial: Vec<i64>,
    pub(crate) transitions: Vec<Transition>,
    /// The cases of each elementary property of the formula.
    pub(crate) labels: FxHashMap<Term, Vec<Guard>>,
    /// The states as a term with the variable `r` for the register `r`, if all are numbers.
    pub(crate) pattern: Option<Term>,
}

impl Counters {
    /// With a graph that numbers the atoms alike, and has the initial state as its first.
    pub(crate) fn read(question: &Temporal, budget: &Budget) -> Result<(Counters, Graph), Halt> {
        let Temporal { program, ctl, .. } = question;
        if !matches!(&States::initial(program, budget)?[..], [only] if only.is_single()) {
            return Err(MANY_STARTS.into());
        }
        let mut graph = Graph::new(program);
        let start = *graph.initial(budget)?.0.first().ok_or(MANY_STARTS)?;
        let initial = graph.values(start).to_vec();
        let encoding = &mut graph.code.encoding;
        let layout = encoding.layout(&initial).clone();
        if layout.kinds.contains(&Kind::Number)
            || initial.iter().any(|it| it.unsigned_abs() > MAX_VALUE as u64)
        {
            return Err(NOT_A_NET.into());
        }
        let mut rules = |subject| {
            compile((program, subject), (&initial, Atoms::Any), encoding, budget)?.ok_or(NOT_A_NET)
        };
        let transitions = rules(Subject::Step)?
            .into_iter()
            .map(transition)
            .collect::<Option<_>>()
            .ok_or(NOT_A_NET)?;
        let mut labels = FxHashMap::default();
        for id in 0..=ctl.root() {
            let Op::Elem(name) = ctl.op(id) else { continue };
            let case =
                |rule: WordRule| matches!(rule.effect, Effect::Plain(_)).then_some(rule.guard);
            let cases =
                rules(Subject::Label(id, name))?.into_iter().map(case).collect::<Option<_>>();
            labels.insert(name.clone(), cases.ok_or(NOT_A_NET)?);
        }
        let pattern = Some(layout.pattern).filter(|_| !layout.kinds.contains(&Kind::Atom));
        Ok((Counters { initial, transitions, labels, pattern }, graph))
    }

    /// For each register, bounds that it plainly never leaves.
    pub(crate) fn ranges(&self) -> Vec<Bound> {
        let mut ranges = self.start();
        self.transitions.iter().for_each(|transition| transition.widen(&mut ranges));
        ranges
    }

    fn start(&self) -> Vec<Bound> {
        let at =
            |(register, value): (Register, &i64)| Bound { register, low: *value, high: *value };
        self.initial.iter().enumerate().map(at).collect()
    }

    /// Drops those that need a value which no other transition can bring about.
    pub(crate) fn drop_dead_transitions(&mut self, budget: &Budget) -> Result<(), Stop> {
        let (mut ranges, mut is_live) = (self.start(), vec![false; self.transitions.len()]);
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for (transition, is_live) in
                self.transitions.iter().zip(&mut is_live).filter(|it| !*it.1)
            {
                budget.poll()?;
                let meets = |it: &Bound| {
                    it.low.max(ranges[it.register].low) <= it.high.min(ranges[it.register].high)
                };
                if transition.bounds.iter().all(meets) {
                    (*is_live, has_grown) = (true, true);
                    transition.widen(&mut ranges);
                }
            }
        }
        let mut is_live = is_live.into_iter();
        self.transitions.retain(|_| is_live.next() == Some(true));
        Ok(())
    }
}

/// Where the guard fixes a value, to set it is to add to it, which the state equation can follow.
fn transition(rule: WordRule) -> Option<Transition> {
    let WordRule { clause, guard, effect: Effect::Plain(changes) } = rule else { return None };
    let mut transition = Transition { clause, bounds: guard.bounds, changes: Vec::new() };
    for (register, change) in changes {
        let change = match (change, transition.bound(register)) {
            (Change::Set(value), Bound { low, high, .. }) if low == high => {
                Change::Add(value - low)
            }
            _ => change,
        };
        transition.changes.extend((change != Change::Add(0)).then_some((register, change)));
    }
    guard.sums.is_empty().then_some(transition)
}
