//! SWI-Prolog reads what `specialize` prints, and runs it if it has braces.

use crate::support::{Folder, Run, run};

/// Runs `goal` in a folder where `out.pl` is the specialized program. `None` without `swipl`.
fn swipl(arguments: &[&str], goal: &str) -> Option<Run> {
    let folder = Folder::new();
    if folder.shell("swipl --version").code != Some(0) {
        eprintln!("skipped: swipl is not installed");
        return None;
    }
    let program = folder.kripq(&[&["specialize"], arguments].concat());
    assert_eq!(program.code, Some(0), "{program:?}");
    let folder = folder.with("out.pl", program.out);
    Some(run(folder.command("swipl").args(["-q", "-g", goal, "-t", "halt"]), b""))
}

#[test]
fn it_reads_every_clause() {
    let count = "read_file_to_terms('out.pl', Terms, []), length(Terms, N), print(N)";
    let Some(read) = swipl(&["bakery.clp", "--goal", "liveness"], count) else { return };
    let program = Folder::new().kripq(&["specialize", "bakery.clp", "--goal", "liveness"]).out;
    assert_eq!((read.out, read.err), (program.matches(".\n").count().to_string(), String::new()));
}

#[test]
fn it_runs_a_program_with_braces() {
    for (sample, query, goal, expected) in [
        ("interpreter.clp", "run(triangle, X, Y)", "run(triangle, 10, Y), print(Y)", "55"),
        ("interpreter.clp", "run(fahrenheit, X, Y)", "run(fahrenheit, X, 212), print(X)", "100"),
        ("append.clp", "append([a, b], Y, Z)", "append([a, b], [c], Z), print(Z)", "[a,b,c]"),
        ("bakery.clp", "ex(waiting)", "prop, print(yes)", "yes"),
    ] {
        let goal = format!("consult('out.pl'), {goal}");
        let Some(result) = swipl(&[sample, "--braces", "--goal", query], &goal) else { return };
        assert_eq!((result.out.as_str(), result.err.as_str()), (expected, ""), "{query}");
    }
}
