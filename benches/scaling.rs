//! Families of models that grow in locations, variables and transitions.

mod process;

use process::{KRIPQ, Run};
use std::io;
use std::process::Command;

const PROPERTY: &str = "property(safety, not(ef(unsafe))).\n";

/// A ring of locations. Each step adds to `X` and less to `Y`, or goes back to the start.
fn locations(count: usize) -> String {
    let step = |at: usize| {
        let next = (at + 1) % count;
        format!(
            "t(s(l{at}, X, Y), s(l{next}, U, V)) :- U = X + 2, V = Y + 1.\n\
             t(s(l{at}, X, Y), s(l0, 0, 0)) :- X > Y.\n"
        )
    };
    let steps: String = (0..count).map(step).collect();
    format!("initial(s(l0, 0, 0)).\n{steps}elem(s(_, X, Y), unsafe) :- Y > X.\n{PROPERTY}")
}

/// A pipeline of counters, each of which passes its tokens to the next.
fn variables(count: usize) -> String {
    let state = |value: &dyn Fn(usize) -> String| {
        format!("s({})", (0..count).map(value).collect::<Vec<_>>().join(", "))
    };
    let old = state(&|at| format!("X{at}"));
    let step = |from: usize| {
        let change = |at: usize| {
            ["", " - 1", " + 1"][(at + 1).checked_sub(from).filter(|k| *k < 3).unwrap_or(0)]
        };
        let new = state(&|at| format!("X{at}{}", change(at)));
        format!("t({old}, {new}) :- X{from} >= 1.\n")
    };
    let steps: String = (0..count - 1).map(step).collect();
    let signs: String = (0..count).map(|at| format!("X{at} >= 0")).collect::<Vec<_>>().join(", ");
    let last = state(&|at| if at + 1 == count { "X".into() } else { "_".into() });
    format!("initial({old}) :- {signs}.\n{steps}elem({last}, unsafe) :- X < 0.\n{PROPERTY}")
}

/// One location, with a transition for each interval of `X`.
fn transitions(count: usize) -> String {
    let step = |at: usize| {
        format!("t(s(X, Y), s(U, V)) :- X >= {at}, X < {at} + 1, U = X + 1, V = Y + {at} + 1.\n")
    };
    let steps: String = (0..count).map(step).collect();
    format!(
        "initial(s(X, Y)) :- X >= 0, Y >= X.\n{steps}elem(s(X, Y), unsafe) :- Y < X.\n{PROPERTY}"
    )
}

fn family(name: &str, model: fn(usize) -> String, sizes: &[usize]) -> io::Result<()> {
    let file = tempfile::Builder::new().suffix(".clp").tempfile()?;
    for size in sizes {
        std::fs::write(&file, model(*size))?;
        let run = |verb: &str, rest: &[&str]| {
            Run::best_of(Command::new(KRIPQ).arg(verb).arg(file.path()).args(rest))
        };
        let cells = |run: &Run| format!("{:9.1}{:7.1}", run.milliseconds(), run.megabytes());
        print!("{name:12}{size:6}{}", cells(&run("query", &["true"])?));
        for check in [run("check", &["--generalize", "widenmax"])?, run("check", &[])?] {
            print!("{} {:7}", cells(&check), check.verdict());
        }
        println!();
    }
    Ok(())
}

fn main() -> io::Result<()> {
    let columns = |name: &str| format!("{:>12}{:>4}", format!("{name} ms"), "MB");
    let titles = ["loading", "widenmax", "automatic"].map(columns);
    println!("{:18}{}{}{:8}{}", "", titles[0], titles[1], "", titles[2]);
    family("locations", locations, &[100, 1_000, 10_000])?;
    family("variables", variables, &[4, 16, 64, 256])?;
    family("transitions", transitions, &[100, 1_000, 10_000])
}
