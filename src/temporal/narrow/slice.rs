//! The part of a model that a formula can see.
//!
//! A counter that no transition tests and the formula does not mention can go, whatever the
//! formula. If that only asks whether some states are reached, so can each transition that neither
//! changes what it mentions nor helps to enable one that stays.

use super::simplify::compacted;
use crate::arith::number::Int;
use crate::base::budget::{Budget, Stop, charge};
use crate::base::source::{Source, Span};
use crate::language::program::{Functor, Program, Term};
use crate::language::syntax;
use crate::pipeline::{Applied, Transformed};
use crate::temporal::compiled::{Change, Counters, Register, Sum, Transition, idle};
use crate::temporal::evidence::{Ending, Trace};
use crate::temporal::kripke::{Ctl, Op};
use crate::temporal::question::Temporal;
use crate::temporal::solution::Solution;
use rustc_hash::FxHashSet;
use std::sync::Arc;

/// The most counters times transitions that are worth writing and reading again.
const MAX_SIZE: usize = 100_000;
/// The line of the first transition in the text of a slice. Each has one.
const FIRST_LINE: usize = 3;
const PATH_WORK: u64 = 10_000_000;

struct Slice {
    initial: Vec<i64>,
    pattern: Term,
    registers: Vec<Register>,
    transitions: Vec<Transition>,
}

pub(super) fn apply(
    question: &Arc<Temporal>,
    counters: Counters,
    budget: &Budget,
) -> Applied<Temporal> {
    let ctl = compacted(&question.ctl, question.ctl.root());
    let Some(slice) = Slice::of(&counters, &ctl, budget)? else { return Ok(None) };
    let text = slice.text(&counters, &ctl, &question.program);
    charge(4 * text.len() as u64);
    let Ok(loaded) = syntax::load(&[Source::new("sliced", text)]) else { return Ok(None) };
    let inner = Arc::new(Temporal::of(loaded.program.clone(), ctl.about(&loaded.program)));
    Ok(Some(Transformed::new(inner.clone(), move |solution: Solution, budget| {
        let (start, truth) = (slice.state(&slice.initial), solution.failing.is_none());
        let path = solution.path(&inner, budget)?;
        let whole = path.and_then(|trace| slice.whole(trace, &budget.share(PATH_WORK)));
        let trace = whole.or_else(|| idle(start.clone(), &inner.ctl, truth));
        Ok(Solution::shown((!truth).then_some(start), trace))
    })))
}

fn labels(ctl: &Ctl) -> impl Iterator<Item = &Term> {
    (0..=ctl.root())
        .filter_map(|id| if let Op::Elem(name) = ctl.op(id) { Some(name) } else { None })
}

/// Whether steps that change nothing that the formula mentions can be left out of its paths.
fn is_about_reaching(ctl: &Ctl) -> bool {
    !ctl.uses(|op| match *op {
        Op::Eu(f, g) => !ctl.is_propositional(f) || !ctl.is_propositional(g),
        Op::Ex(_) | Op::Af(_) => true,
        _ => false,
    })
}

impl Slice {
    /// `None` if nothing can go.
    fn of(counters: &Counters, ctl: &Ctl, budget: &Budget) -> Result<Option<Slice>, Stop> {
        // For each register, whether it matters that it falls, and that it rises.
        let mut matters = vec![[false; 2]; counters.initial.len()];
        let sums =
            labels(ctl).flat_map(|name| &counters.labels[name]).flat_map(|case| case.conjuncts());
        sums.flat_map(|sum| sum.terms).for_each(|term| matters[term.0] = [true; 2]);
        let (mut stays, keeps_all) =
            (vec![false; counters.transitions.len()], !is_about_reaching(ctl));
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for (transition, stays) in
                counters.transitions.iter().zip(&mut stays).filter(|pair| !*pair.1)
            {
                budget.poll()?;
                let helps = |&(register, change): &(Register, Change)| match change {
                    Change::Add(amount) => matters[register][usize::from(amount > 0)],
                    Change::Set(_) => matters[register] != [false; 2],
                };
                if keeps_all || transition.changes.iter().any(helps) {
                    (*stays, has_grown) = (true, true);
                    let tests = transition
                        .bounds
                        .iter()
                        .flat_map(|bound| bound.sums())
                        .flat_map(|sum| sum.terms);
                    tests.for_each(|(register, weight)| {
                        matters[register][usize::from(weight > 0)] = true
                    });
                }
            }
        }
        let registers: Vec<Register> =
            (1..matters.len()).filter(|it| matters[*it] != [false; 2]).collect();
        let transitions: Vec<_> = counters
            .transitions
            .iter()
            .zip(&stays)
            .filter(|it| *it.1)
            .map(|it| it.0.clone())
            .collect();
        // A counter that never changes multiplies no states.
        let is_lost =
            |it: &Transition| it.changes.iter().any(|change| matters[change.0] == [false; 2]);
        let gains = stays.contains(&false) || transitions.iter().any(is_lost);
        let is_worth =
            gains && !registers.is_empty() && registers.len() * transitions.len() <= MAX_SIZE;
        let pattern = counters.pattern.clone().filter(|_| is_worth);
        Ok(pattern.map(|pattern| Slice {
            initial: counters.initial.clone(),
            pattern,
            registers,
            transitions,
        }))
    }

    /// For each register, a name that some clause of `t/2` gives it, or else a new one.
    fn names(&self, program: &Program) -> Vec<String> {
        let (mut names, mut taken) = (vec![None; self.initial.len()], FxHashSet::default());
        for clause in program.clauses_of(Functor::new("t", 2)) {
            let mut pending = vec![(&self.pattern, &clause.head.args()[0])];
            while let Some((pattern, written)) = pending.pop() {
                if let (Term::Var(register), Term::Var(var)) = (pattern, written) {
                    let name = &mut names[*register as usize];
                    let own = clause.names[*var as usize].filter(|it| !it.name().starts_with('_'));
                    *name = name.or_else(|| own.filter(|own| taken.insert(*own)));
                }
                pending.extend(pattern.args().iter().zip(written.args()));
            }
        }
        (0..)
            .zip(names)
            .map(|(at, name)| name.map_or(format!("_{at}"), |it| it.name().into()))
            .collect()
    }

    fn text(&self, counters: &Counters, ctl: &Ctl, program: &Program) -> String {
        let names = self.names(program);
        let state = |value: &dyn Fn(Register) -> String| {
            format!(
                "s({})",
                self.registers.iter().map(|it| value(*it)).collect::<Vec<_>>().join(", ")
            )
        };
        let clause = |head: String, tests: &mut dyn Iterator<Item = Sum>| {
            let tests: Vec<String> = tests.map(|sum| test(&sum, &names)).collect();
            if tests.is_empty() {
                head + ".\n"
            } else {
                format!("{head} :- {}.\n", tests.join(", "))
            }
        };
        let (before, initial) =
            (state(&|it| names[it].clone()), state(&|it| self.initial[it].to_string()));
        let mut text = format!(":- integers.\ninitial({initial}).\n");
        for Transition { bounds, changes, .. } in &self.transitions {
            let after =
                state(&|register| match changes.iter().find(|change| change.0 == register) {
                    Some((_, Change::Add(amount @ 0..))) => {
                        format!("{} + {amount}", names[register])
                    }
                    Some((_, Change::Add(amount))) => format!("{} - {}", names[register], -amount),
                    Some((_, Change::Set(value))) => value.to_string(),
                    None => names[register].clone(),
                });
            text += &clause(
                format!("t({before}, {after})"),
                &mut bounds.iter().flat_map(|it| it.sums()),
            );
        }
        for name in labels(ctl) {
            for case in &counters.labels[name] {
                text += &clause(format!("elem({before}, {name})"), &mut case.conjuncts());
            }
        }
        text
    }

    fn state(&self, values: &[i64]) -> Term {
        self.pattern.substituted(&mut |register| Term::Number(values[register as usize].into()))
    }

    /// The same steps in the whole model. There a cycle may not close, as a counter runs on.
    fn whole(&self, mut trace: Trace, budget: &Budget) -> Option<Trace> {
        let transition =
            |clause: &Span| self.transitions.get(clause.line().checked_sub(FIRST_LINE)?);
        let mut values = self.initial.clone();
        trace.start = self.state(&values);
        for leg in &mut trace.legs {
            let turn: Vec<&Transition> =
                leg.clauses.iter().map(transition).collect::<Option<_>>()?;
            for _ in (0..).map(Int::from).take_while(|count| *count < leg.turns) {
                budget.poll().ok()?;
                values =
                    turn.iter().try_fold(values, |values, transition| transition.fired(&values))?;
            }
            (leg.clauses, leg.state) =
                (turn.iter().map(|it| it.clause.clone()).collect(), self.state(&values));
        }
        trace.ending = match &trace.ending {
            Ending::Holds(_) | Ending::Deadlock => return Some(trace),
            Ending::Loop { from, clause }
                if self.state(&transition(clause)?.fired(&values)?) == *trace.state(*from) =>
            {
                Ending::Loop { from: *from, clause: transition(clause)?.clause.clone() }
            }
            _ => Ending::Holds(Term::call("eg", [Term::call("not", [trace.avoids.take()?.1])])),
        };
        trace.marks.clear();
        Some(trace)
    }
}

/// That a sum is not negative.
fn test(sum: &Sum, names: &[String]) -> String {
    let side = |sign: i64| {
        let term = |&(register, weight): &(Register, i64)| match weight * sign {
            1 => Some(names[register].clone()),
            weight => (weight > 0).then(|| format!("{weight}*{}", names[register])),
        };
        let terms: Vec<String> = sum.terms.iter().filter_map(term).collect();
        let constant = (sum.constant * sign > 0 || terms.is_empty())
            .then(|| (sum.constant * sign).max(0).to_string());
        terms.into_iter().chain(constant).collect::<Vec<_>>().join(" + ")
    };
    format!("{} >= {}", side(1), side(-1))
}
