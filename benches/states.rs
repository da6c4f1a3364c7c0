//! The speed and the memory of the engine for ground states, on nets of 50 places.
//!
//! Each net is some rings of places with one token each, so its states are known in number. The
//! goal holds, but only all of them show that.

#[expect(dead_code, reason = "the other benchmarks use the rest")]
mod process;

use process::{KRIPQ, Run};
use std::process::Command;

fn rings(sizes: &[usize]) -> String {
    let places: usize = sizes.iter().sum();
    let state = |slot: &dyn Fn(usize) -> String| {
        format!("s({})", (0..places).map(slot).collect::<Vec<_>>().join(", "))
    };
    let starts: Vec<usize> = (0..sizes.len()).map(|ring| sizes[..ring].iter().sum()).collect();
    let (before, initial) =
        (state(&|at| format!("P{at}")), state(&|at| u8::from(starts.contains(&at)).to_string()));
    let mut text = format!(":- integers.\ninitial({initial}).\n");
    for (start, size) in starts.iter().zip(sizes) {
        for (from, to) in (0..*size).map(|at| (start + at, start + (at + 1) % size)) {
            let change = |at| {
                if at == from {
                    " - 1"
                } else if at == to {
                    " + 1"
                } else {
                    ""
                }
            };
            text += &format!(
                "t({before}, {}) :- P{from} >= 1.\n",
                state(&|at| format!("P{at}{}", change(at)))
            );
        }
    }
    // With `mod` it is no counter model, so it is neither simplified nor sliced.
    let sum = (0..sizes[0]).map(|at| format!("P{at}")).collect::<Vec<_>>().join(" + ");
    let seen = state(&|at| if at < sizes[0] { format!("P{at}") } else { "_".into() });
    text + &format!("elem({seen}, whole) :- ({sum}) mod 2 =:= 1.\n")
}

fn main() -> std::io::Result<()> {
    let file = tempfile::Builder::new().suffix(".clp").tempfile()?;
    println!(
        "{:>9} {:22} {:8} {:>8} {:>10} {:>11}",
        "states", "goal", "verdict", "ms", "states/s", "bytes/state"
    );
    for sizes in [&[8, 8, 8, 8, 9, 9][..], &[7, 7, 7, 7, 7, 7, 8], &[6, 6, 6, 6, 6, 6, 7, 7]] {
        std::fs::write(&file, rings(sizes))?;
        for goal in ["ag(whole)", "ag(ex(eg(whole)))"] {
            let flags = ["--goal", goal, "--way", "enumeration", "--jobs", "1"];
            let run = Run::best_of(Command::new(KRIPQ).arg("check").arg(file.path()).args(flags))?;
            let states = sizes.iter().product::<usize>() as f64;
            let (speed, size) = (states / run.time.as_secs_f64(), run.memory as f64 / states);
            println!(
                "{states:9} {goal:22} {:8} {:8.0} {speed:10.0} {size:11.0}",
                run.verdict(),
                run.milliseconds()
            );
        }
    }
    Ok(())
}
