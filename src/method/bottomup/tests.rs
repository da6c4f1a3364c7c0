//! Phase 2 against a naive closure, and what it may not be sure of.

use super::{BottomUp, Bound};
use crate::arith::number::Rat;
use crate::base::budget::Budget;
use crate::language::program::Functor;
use crate::method::specialize::rules_of;
use crate::session::Session;

/// Whether a sure fact, and whether any fact, has `goal` true of each number.
fn model(text: &str, numbers: std::ops::Range<i64>) -> Vec<[bool; 2]> {
    let (session, budget) = (Session::from_text(text).unwrap(), Budget::unlimited());
    let rules = rules_of(session.program().unwrap(), &[Functor::new("goal", 1)], &budget).unwrap();
    let mut model = BottomUp::new(&rules, 1, None).unwrap();
    while model.step(&rules, &budget).unwrap().is_some() {}
    let has = |bound, number: i64| {
        let mut facts = model.facts_of(0, bound);
        facts.any(|fact| model.facts()[fact].constraint.contains_point(&[Rat::from(number)]))
    };
    numbers.map(|number| [Bound::Under, Bound::Over].map(|bound| has(bound, number))).collect()
}

#[test]
fn the_unreachable_nodes_of_a_random_graph_are_those_of_a_search() {
    for seed in 0..20 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let edges = Vec::from_iter((0..8).map(|_| (rng.usize(..6), rng.usize(..6))));
        let mut is_reached = [true, false, false, false, false, false];
        for (from, to) in edges.iter().cycle().take(6 * edges.len()) {
            is_reached[*to] |= is_reached[*from];
        }
        let facts = edges.iter().map(|(from, to)| format!("edge({from}, {to}).\n"));
        let rules = "r(0).\nr(Y) :- r(X), edge(X, Y).\ngoal(X) :- X >= 0, \\+ r(X).";
        let text = facts.collect::<String>() + rules;
        assert_eq!(model(&text, 0..6), is_reached.map(|is| [!is; 2]), "{text}");
    }
}

#[test]
fn a_product_is_sure_only_once_a_factor_is_known() {
    let known = "n(2).\ngoal(Z) :- Z = X * X, n(X).";
    assert_eq!(model(known, 3..5), [[false, false], [true, true]]);
    let unknown = "n(X) :- X > 5.\ngoal(Z) :- Z = X * X, n(X).";
    assert_eq!(model(unknown, 3..4), [[false, true]]);
}
