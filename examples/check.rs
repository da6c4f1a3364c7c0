//! Checks each goal of a model on a thread of its own, and prints the counterexamples.
//!
//! `cargo run --example check [FILE]`

use kripq::{Error, Report, Session};

const BUGGY_BAKERY: &str = include_str!("../samples/bakery_bug.clp");

fn main() -> Result<(), Error> {
    let session = &match std::env::args_os().nth(1) {
        Some(path) => Session::from_file(path)?,
        None => Session::from_text(BUGGY_BAKERY)?,
    };
    std::thread::scope(|scope| {
        let spawn = |goal: String| scope.spawn(move || session.check(&goal));
        let checks: Vec<_> = session.goals().into_iter().map(spawn).collect();
        for check in checks {
            print(&check.join().expect("a check does not panic")?);
        }
        Ok(())
    })
}

fn print(report: &Report) {
    println!("{}: {}, by {}", report.goal(), report.verdict(), report.way());
    let Some(trace) = report.trace() else { return };
    println!("  {}", trace.states[0]);
    for (state, clause) in trace.states[1..].iter().zip(&trace.transitions) {
        println!("  {state}, by the clause on line {}", clause.line());
    }
    if let Some(index) = trace.loop_from {
        println!("  and back to {}", trace.states[index]);
    }
}
