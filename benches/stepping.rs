//! The bakery's derivation: as a plain check, and one described step at a time.

use divan::Bencher;
use kripq::{Derivation, Error, Phase, Session};

fn bakery() -> Session {
    Session::from_text(include_str!("../samples/bakery.clp")).expect("the sample loads")
}

fn begun() -> Derivation {
    bakery().derive("safety").expect("the sample has this goal")
}

fn step_to_the_end(derivation: &mut Derivation) -> Result<usize, Error> {
    std::iter::from_fn(|| derivation.step().transpose()).try_fold(0, |n, step| step.map(|_| n + 1))
}

#[divan::bench]
fn check(bencher: Bencher) {
    bencher
        .with_inputs(bakery)
        .bench_local_refs(|session| assert!(session.check("safety").is_ok()));
}

#[divan::bench]
fn every_step(bencher: Bencher) {
    let steps = step_to_the_end(&mut begun()).expect("the derivation ends");
    bencher
        .counter(steps)
        .with_inputs(begun)
        .bench_local_refs(|derivation| assert!(step_to_the_end(derivation).is_ok()));
}

/// The worst case, since going back takes the steps again from the start.
#[divan::bench]
fn back_from_the_end(bencher: Bencher) {
    let finished = || {
        let mut derivation = begun();
        derivation.run(Phase::BottomUp).expect("the derivation ends");
        derivation
    };
    bencher.with_inputs(finished).bench_local_refs(|run| assert!(run.back(1).is_ok()));
}

fn main() {
    divan::main();
}
