//! Entailment, projection and convex hull at 4, 16 and 64 variables.

// These layers are no part of the library's API, so they are compiled in here.
#[allow(unused, reason = "the benchmark uses a part")]
#[path = "../src/arith/mod.rs"]
mod arith;
#[allow(unused, reason = "the benchmark uses a part")]
#[path = "../src/base/mod.rs"]
mod base;

use arith::linear::{Constraint, Domain, Form, Polyhedron, Relation, Var};
use base::budget::Budget;
use divan::Bencher;

const WIDTHS: [Var; 3] = [4, 16, 64];

/// `constant + Σ terms =< 0`, or `< 0`.
fn row(terms: &[(Var, i64)], constant: i64, relation: Relation) -> Constraint {
    let terms = terms.iter().map(|(var, factor)| (*var, (*factor).into()));
    Constraint::new(Form::new(terms, constant.into()), relation)
}

/// `start =< X0`, and each variable exceeds the one before by 1 or more, and by less than 3.
fn chain(width: Var, start: i64) -> Polyhedron {
    let link = |var: Var| {
        let least = row(&[(var - 1, 1), (var, -1)], 1, Relation::Le);
        [least, row(&[(var - 1, -1), (var, 1)], -3, Relation::Lt)]
    };
    (1..width).flat_map(link).chain([row(&[(0, -1)], start, Relation::Le)]).collect()
}

/// The markings of a net with `tokens` tokens, of which place `full` has at least one.
fn markings(width: Var, tokens: i64, full: Var) -> Polyhedron {
    let all: Vec<(Var, i64)> = (0..width).map(|var| (var, 1)).collect();
    let bounds = (0..width).map(|var| row(&[(var, -1)], i64::from(var == full), Relation::Le));
    bounds.chain([row(&all, -tokens, Relation::Eq)]).collect()
}

/// Every link of the chain is needed to show it.
#[divan::bench(args = WIDTHS)]
fn entailment(bencher: Bencher, width: Var) {
    let goal = row(&[(width - 1, -1)], i64::from(width) - 1, Relation::Le);
    bencher.with_inputs(|| chain(width, 0)).bench_local_refs(|set| assert!(set.entails(&goal)));
}

/// Eliminates every other variable.
#[divan::bench(args = WIDTHS)]
fn projection(bencher: Bencher, width: Var) {
    let budget = Budget::unlimited();
    bencher.with_inputs(|| chain(width, 0)).bench_local_refs(|set| {
        assert!(set.project(|var| var % 2 == 1, Domain::Rational, &budget).is_ok());
    });
}

#[divan::bench(args = WIDTHS, max_time = 2)]
fn hull(bencher: Bencher, width: Var) {
    let budget = Budget::unlimited();
    bencher
        .with_inputs(|| (markings(width, 3, 0), markings(width, 5, 1)))
        .bench_local_refs(|(c, d)| assert!(c.hull(d, &budget).is_ok()));
}

fn main() {
    divan::main();
}
