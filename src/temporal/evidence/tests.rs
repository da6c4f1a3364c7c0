//! Paths: how they are found with no help, replayed, marked and shortened.

use super::{Ending, Leg, Mark, Trace};
use crate::arith::number::Rat;
use crate::base::budget::Budget;
use crate::language::program::{Functor, Symbol, Term};
use crate::temporal::tests::question;
use crate::temporal::{Solution, Temporal};

/// A ring of 0 and 1, which `leave` can leave from 1; each state may idle.
const RING: &str = "initial(s(0)). elem(s(1), one). elem(s(2), out).
    turn(s(X), s(1 - X)) :- X =< 1. leave(s(1), s(2)).
    t(S, T) :- turn(S, T) ; leave(S, T). t(S, S).";

fn state(value: i64) -> Term {
    Term::call("s", [Term::Number(Rat::from(value))])
}

/// Through the values, and from the last back to the one at `from`.
fn lasso(question: &Temporal, values: &[i64], from: usize) -> Trace {
    let clause = question.program.clauses_of(Functor::new("t", 2))[0].span.clone();
    let legs = values[1..].iter().map(|value| Leg::step(clause.clone(), state(*value))).collect();
    Trace { legs, ..Trace::at(state(values[0]), Ending::Loop { from, clause }) }
}

/// `None` if the lasso does not replay.
fn marks(directives: &str, values: &[i64], from: usize) -> Option<Vec<(usize, Mark)>> {
    let question = question(&format!("{RING} {directives}"), "af(out)");
    let mut trace = lasso(&question, values, from);
    question.replay(&mut trace, &Budget::unlimited()).unwrap().then_some(trace.marks)
}

#[test]
fn a_path_replays_only_if_the_clauses_allow_each_step() {
    assert_eq!(marks("", &[0, 1], 0), Some(Vec::new()));
    assert_eq!(
        [marks("", &[1, 0], 0), marks("", &[0, 2], 1), marks("", &[0, 1, 2], 0)],
        [None, None, None]
    );
}

#[test]
fn a_cycle_is_marked_where_it_meets_each_assumption() {
    let [turn, leave] = ["turn", "leave"].map(Symbol::new);
    let all = marks(":- fair(one). :- strongly_fair(turn). :- weakly_fair(leave).", &[0, 1], 0);
    let expected =
        [(1, Mark::Meets(Term::atom("one"))), (0, Mark::Takes(turn)), (0, Mark::Disables(leave))];
    assert_eq!(all.unwrap(), expected);
    assert_eq!(
        marks(":- strongly_fair(leave).", &[0], 0).unwrap(),
        [(0, Mark::NeverEnables(leave))]
    );
}

#[test]
fn an_unfair_cycle_does_not_replay() {
    assert_eq!(marks(":- strongly_fair(leave).", &[0, 1], 0), None);
    assert_eq!(marks(":- weakly_fair(leave).", &[0, 1], 1), None);
    assert_eq!(marks(":- fair(one).", &[0, 1, 0], 2), None);
}

#[test]
fn a_starved_action_is_named_with_the_directive_that_would_help() {
    let question = question(RING, "af(out)");
    let help = |values: &[i64]| {
        let hint = question.starvation(&lasso(&question, values, 0), &Budget::unlimited());
        hint.unwrap().unwrap().help.unwrap()
    };
    assert!(help(&[0]).ends_with("`:- weakly_fair(turn).`"));
    assert!(help(&[0, 1]).ends_with("`:- strongly_fair(leave).`"));
    assert!(
        question
            .starvation(&lasso(&question, &[0, 1, 2], 2), &Budget::unlimited())
            .unwrap()
            .is_none()
    );
}

#[test]
fn with_nothing_known_a_shortest_path_is_searched_for() {
    let question = question(RING, "ag(not(out))");
    let trace = Solution::shown(Some(state(0)), None).path(&question, &Budget::unlimited());
    assert_eq!(trace.unwrap().unwrap().states().unwrap(), [&state(0), &state(1), &state(2)]);
}

#[test]
fn a_short_path_keeps_the_states_that_are_marked() {
    let mut trace = lasso(&question(RING, "true"), &Vec::from_iter(0..=20), 15);
    trace.marks.push((7, Mark::Round));
    let short = trace.in_short();
    let Ending::Loop { from, .. } = short.ending else { panic!() };
    assert_eq!((short.legs.len(), short.length()), (3, trace.length()));
    assert_eq!([short.state(short.marks[0].0), short.state(from)], [&state(7), &state(15)]);
}
