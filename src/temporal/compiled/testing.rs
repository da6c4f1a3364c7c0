//! Random finite models and formulas, with their meaning worked out state by state.

use crate::base::budget::Budget;
use crate::base::source::Source;
use crate::language::program::Term;
use crate::language::syntax;
use crate::temporal::evidence::Ending;
use crate::temporal::tests::question;
use crate::temporal::{Solution, Temporal};
use fastrand::Rng;
use std::collections::HashMap;
use std::sync::Arc;

const PLACES: usize = 5;
const LABELS: usize = 4;
/// No transition fills a place beyond this.
const CAPACITY: i64 = 4;

type Marking = [i64; PLACES];

/// What a transition does to one place.
#[derive(Clone, Copy)]
enum Action {
    Keep,
    Add(i64),
    Below(i64),
    Set(i64),
    /// The rest are no part of a net.
    Rotate,
    Copy(usize),
    Choose,
    Halve,
}

impl Action {
    fn results(self, at: usize, marking: &Marking) -> Vec<i64> {
        let own = marking[at];
        let all = match self {
            Action::Keep => vec![own],
            Action::Add(amount) => vec![own + amount],
            Action::Below(limit) => Vec::from_iter((own < limit).then_some(own)),
            Action::Set(value) => vec![value],
            Action::Rotate => vec![(own + 2) % 3],
            Action::Copy(other) => vec![marking[other]],
            Action::Choose => vec![own - 1, own],
            Action::Halve => Vec::from_iter((own % 2 == 0).then_some(own / 2)),
        };
        all.into_iter().filter(|value| (0..=CAPACITY).contains(value)).collect()
    }

    fn text(self, at: usize) -> String {
        match self {
            Action::Keep => format!("Y{at} = X{at}"),
            Action::Add(n @ 0..) => format!("Y{at} = X{at} + {n}, Y{at} =< {CAPACITY}"),
            Action::Add(n) => format!("Y{at} = X{at} - {}, Y{at} >= 0", -n),
            Action::Below(limit) => format!("X{at} < {limit}, Y{at} = X{at}"),
            Action::Set(value) => format!("Y{at} = {value}"),
            Action::Rotate => format!("Y{at} is (X{at} + 2) mod 3"),
            Action::Copy(other) => format!("Y{at} = X{other}"),
            Action::Choose => format!("Y{at} >= X{at} - 1, Y{at} =< X{at}, Y{at} >= 0"),
            Action::Halve => format!("2*Y{at} = X{at}"),
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Family {
    Nets,
    /// With one more counter, which only counts steps.
    CountingNets,
    Programs,
}

pub(crate) struct Random {
    family: Family,
    transitions: Vec<[Action; PLACES]>,
    /// The weighted sum is at least the number.
    labels: Vec<(Marking, i64)>,
    /// The first is initial.
    markings: Vec<Marking>,
    successors: Vec<Vec<usize>>,
}

impl Random {
    pub(crate) fn new(rng: &mut Rng, family: Family) -> Random {
        let transition = |rng: &mut Rng| {
            let (mut actions, weight) = ([Action::Keep; PLACES], rng.i64(2..6) / 4 + 1);
            actions[rng.usize(..PLACES)] = Action::Add(weight);
            actions[rng.usize(..PLACES)] = Action::Add(-weight);
            let other = [
                Action::Add(1),
                Action::Add(-1),
                Action::Below(rng.i64(1..3)),
                Action::Set(rng.i64(0..3)),
            ];
            let wild =
                [Action::Rotate, Action::Copy(rng.usize(..PLACES)), Action::Choose, Action::Halve];
            match rng.usize(..12) {
                kind @ 0..4 => actions[rng.usize(..PLACES)] = other[kind],
                kind @ 4..8 if family == Family::Programs => {
                    actions[rng.usize(..PLACES)] = wild[kind - 4]
                }
                _ => {}
            }
            actions
        };
        let transitions = (0..rng.usize(3..9)).map(|_| transition(rng)).collect();
        let label = |rng: &mut Rng| {
            ([(); PLACES].map(|()| [0, 0, 0, 1, 1, -1][rng.usize(..6)]), rng.i64(-1..6))
        };
        let labels = (0..LABELS).map(|_| label(rng)).collect();
        let markings = vec![[(); PLACES].map(|()| rng.i64(0..4))];
        let mut random = Random { family, transitions, labels, markings, successors: Vec::new() };
        random.explore();
        random
    }

    fn explore(&mut self) {
        let mut numbers = HashMap::from([(self.markings[0], 0)]);
        while let Some(&marking) = self.markings.get(self.successors.len()) {
            let mut successors = Vec::new();
            for actions in &self.transitions {
                let mut all = vec![marking];
                for (at, action) in actions.iter().enumerate() {
                    let with = |next: Marking, value| {
                        std::array::from_fn(|i| if i == at { value } else { next[i] })
                    };
                    let results = action.results(at, &marking);
                    all = all
                        .iter()
                        .flat_map(|next| results.iter().map(|it| with(*next, *it)))
                        .collect();
                }
                for next in all {
                    successors.push(*numbers.entry(next).or_insert_with(|| {
                        self.markings.push(next);
                        self.markings.len() - 1
                    }));
                }
            }
            self.successors.push(successors);
        }
    }

    fn text(&self) -> String {
        let list =
            |item: &dyn Fn(usize) -> String| (0..PLACES).map(item).collect::<Vec<_>>().join(", ");
        let counts = self.family == Family::CountingNets;
        let state = |name: &str, count: &str| {
            format!("s({}{})", list(&|at| format!("{name}{at}")), if counts { count } else { "" })
        };
        let start = list(&|at| self.markings[0][at].to_string());
        let mut text =
            format!(":- integers.\ninitial(s({start}{})).\n", if counts { ", 0" } else { "" });
        for actions in &self.transitions {
            let body = list(&|at| actions[at].text(at));
            text += &format!("t({}, {}) :- {body}.\n", state("X", ", N"), state("Y", ", N + 1"));
        }
        for (number, (weights, least)) in self.labels.iter().enumerate() {
            let sum = list(&|at| format!("({})*X{at}", weights[at])).replace(',', " +");
            text += &format!("elem({}, p{number}) :- {sum} >= {least}.\n", state("X", ", _"));
        }
        text
    }

    /// For each state, by plain iteration.
    fn truths(&self, formula: &Term) -> Vec<bool> {
        let (name, args) = formula.parts();
        let parts: Vec<Vec<bool>> = args.iter().map(|arg| self.truths(arg)).collect();
        let mut truths = vec![matches!(name, "eg" | "ag"); self.markings.len()];
        loop {
            let at = |state: usize| {
                let next = &self.successors[state];
                let (some, all) = (
                    |set: &[bool]| next.iter().any(|it| set[*it]),
                    |set: &[bool]| next.iter().all(|it| set[*it]),
                );
                let part = |index: usize| parts[index][state];
                match name {
                    "true" | "false" => name == "true",
                    "not" => !part(0),
                    "and" => part(0) && part(1),
                    "or" => part(0) || part(1),
                    "ex" => some(&parts[0]),
                    "ax" => all(&parts[0]),
                    "ef" => part(0) || some(&truths),
                    "af" => part(0) || !next.is_empty() && all(&truths),
                    "eg" => part(0) && (next.is_empty() || some(&truths)),
                    "ag" => part(0) && all(&truths),
                    "eu" => part(1) || part(0) && some(&truths),
                    "au" => part(1) || part(0) && !next.is_empty() && all(&truths),
                    _ => {
                        let (weights, least) = self.labels[name[1..].parse::<usize>().unwrap()];
                        weights.iter().zip(self.markings[state]).map(|(a, b)| a * b).sum::<i64>()
                            >= least
                    }
                }
            };
            let next: Vec<bool> = (0..truths.len()).map(at).collect();
            if next == truths {
                return truths;
            }
            truths = next;
        }
    }

    pub(crate) fn is_true(&self, formula: &Term, state: &Term) -> bool {
        let marking: Marking =
            std::array::from_fn(|at| state.args()[at].to_string().parse().unwrap());
        self.truths(formula)[self.markings.iter().position(|it| *it == marking).unwrap()]
    }

    pub(crate) fn question(&self, formula: &Term) -> Arc<Temporal> {
        question(&self.text(), &formula.to_string())
    }

    /// The verdict must be right, and its path must show what it says.
    pub(crate) fn judge(&self, formula: &Term, question: &Temporal, solution: Solution) {
        let (text, budget) = (format!("{formula} on\n{}", self.text()), &Budget::unlimited());
        assert_eq!(solution.failing.is_none(), self.truths(formula)[0], "{text}");
        let Some(mut trace) = solution.path(question, budget).unwrap() else {
            return assert!(solution.failing.is_none(), "no path: {text}");
        };
        assert!(question.replay(&mut trace, budget).unwrap(), "{text}");
        match &trace.ending {
            Ending::Holds(left) => assert!(self.is_true(left, trace.last()), "{left}: {text}"),
            Ending::Deadlock => assert!(self.is_true(&term("ax(false)"), trace.last()), "{text}"),
            _ => assert!(trace.avoids.is_some(), "{text}"),
        }
        if let Some((from, avoided)) = &trace.avoids {
            assert!(
                (*from..=trace.legs.len()).all(|at| !self.is_true(avoided, trace.state(at))),
                "{text}"
            );
        }
    }
}

pub(crate) fn formula(rng: &mut Rng, depth: u32) -> Term {
    const NAMES: [&str; 13] =
        ["and", "or", "and", "eu", "au", "not", "ex", "ax", "ef", "af", "eg", "ag", "ef"];
    let kind = rng.usize(..NAMES.len());
    if depth == 0 || rng.u8(..8) == 0 {
        return Term::atom(&if kind == 0 { "true".into() } else { format!("p{}", kind % LABELS) });
    }
    Term::call(
        NAMES[kind],
        Vec::from_iter((0..1 + usize::from(kind < 5)).map(|_| formula(rng, depth - 1))),
    )
}

fn term(text: &str) -> Term {
    syntax::term(&Source::new("formula", text)).unwrap().0
}
