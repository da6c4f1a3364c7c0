//! The subcommands: their output, their exit codes and their files.

use crate::support::{Folder, masked};
use serde_json::json;

const COUNTER: &str = ":- integers.\ninitial(s(0)).\nt(s(X), s(Y)) :- 2 * Y > 2 * X, Y < X + 2.\n\
    elem(s(X), half) :- X > 0, X < 1.\nelem(s(X), far) :- X >= 40.\n";

#[test]
fn the_exit_code_is_that_of_the_worst_goal() {
    let folder = Folder::new().with("broken.clp", "p :- .");
    let endless = "--goal prop --generalize top --timeout 0.3";
    for (arguments, code) in [
        ("bakery.clp".into(), 0),
        ("bakery.clp bakery_bug.clp".into(), 1),
        (format!("example1.clp {endless}"), 3),
        (format!("example1.clp {endless} --goal false"), 1),
        ("bakery_bug.clp broken.clp".into(), 2),
        ("missing.clp".into(), 2),
        ("append.clp".into(), 2),
        ("bakery.clp --goal safty".into(), 2),
        ("bakery.clp --generalize wide".into(), 2),
        ("bakery.clp --timeout 0".into(), 2),
    ] {
        let run = folder.shell(&format!("kripq check {arguments}"));
        assert_eq!(
            (run.code, run.err.to_lowercase().contains("error")),
            (Some(code), code == 2),
            "{arguments}: {run:?}"
        );
    }
}

#[test]
fn json_has_one_object_for_each_goal() {
    let toggle =
        "initial(a).\nt(a, b).\nt(b, c).\nt(c, b).\nelem(d, done).\nproperty(ends, af(done)).";
    let folder = Folder::new().with("m.clp", toggle);
    let lines = folder.kripq(&["check", "bakery.clp", "m.clp", "counter.smt2", "--json"]).json();
    let field = |name: &str| json!(lines.iter().map(|line| &line[name]).collect::<Vec<_>>());
    assert_eq!(field("goal"), json!(["safety", "liveness", "prop", "ends", "safe"]));
    assert_eq!(field("verdict"), json!(["holds", "holds", "holds", "fails", "holds"]));
    assert_eq!(field("trace"), json!([[], [], [], ["a", "b", "c"], []]));
    assert_eq!(field("loop_from"), json!([null, null, null, 1, null]));
    assert_eq!(
        (&lines[0]["file"], &lines[0]["strategy"]),
        (&json!("bakery.clp"), &json!("always/widenmax"))
    );
    assert_eq!((&lines[0]["definitions"], &lines[4]["answer"]), (&json!(28), &json!("sat")));
    assert!(
        lines.iter().all(|line| line["specialize_ms"].is_f64() && line["bottomup_ms"].is_f64())
    );
}

#[test]
fn verdict_screens() {
    let folder = Folder::new()
        .with("counter.clp", COUNTER)
        .with("toggle.clp", "initial(a).\nt(a, b).\nt(b, c).\nt(c, b).\nelem(d, done).")
        .with("drift.clp", "initial(s(0)).\nt(s(X), s(X + 1/2)).\nelem(s(X), negative) :- X < 0.")
        .with("horn.clp", "p(0).\np(X + 1) :- p(X), X < 2.\nfalse :- p(X), p(Y), X + Y = 3.");
    let lines = [
        "bakery_bug.clp --goal liveness",
        "bakery.clp --goal 'ef(using)'",
        "counter.clp --goal 'ag(not(far))'",
        "drift.clp --goal 'af(negative)'",
        "toggle.clp --goal 'af(done)'",
        "horn.clp",
    ];
    let screen = |line| {
        let run = folder.shell(&format!("kripq check {line} --generalize widenmax 2>&1"));
        format!("$ kripq check {line}\n{}", masked(line, &run.out))
    };
    insta::assert_snapshot!(lines.map(screen).join("\n"));
}

#[test]
fn unknown_says_where_it_stopped_and_what_to_try() {
    let run = Folder::new().shell("kripq check example1.clp --generalize top --timeout 1");
    assert_eq!(run.verdicts(), ["prop: unknown"]);
    assert!(run.out.contains("the time ran out (Phase 2: 2 definitions"), "{run:?}");
    assert!(run.out.contains("--generalize widenmax"), "{run:?}");
}

#[test]
fn a_specialized_program_has_the_same_verdict() {
    let empty = "p(a). prop :- p(b). false :- p(b).";
    let folder = Folder::new().with("counter.clp", COUNTER).with("empty.clp", empty);
    for (arguments, verdict) in [
        ("bakery.clp", "prop: holds"),
        ("bakery.clp --goal liveness", "prop: holds"),
        ("bakery.clp --goal liveness --braces", "prop: holds"),
        ("bakery_bug.clp --goal safety --generalize chmax", "prop: fails"),
        ("counter.clp --goal 'not(ef(half))'", "prop: holds"),
        ("counter.smt2", "safe: holds"),
        ("empty.clp --goal prop", "prop: fails"),
        ("empty.clp --goal safe", "safe: holds"),
    ] {
        let run =
            folder.shell(&format!("kripq specialize {arguments} > out.clp && kripq check out.clp"));
        assert_eq!(run.verdicts(), [verdict], "{arguments}: {run:?}");
        assert!(!folder.read("out.clp").contains("sat("));
    }
}

#[test]
fn exported_horn_clauses_have_the_same_verdict() {
    let folder = Folder::new().with("counter.clp", COUNTER);
    for (arguments, verdict) in [
        ("bakery.clp", "safe: holds (sat)"),
        ("bakery_bug.clp", "safe: fails (unsat)"),
        ("counter.clp --goal 'not(ef(half))'", "safe: holds (sat)"),
    ] {
        for flag in ["", "--specialized"] {
            let export = format!("kripq export {arguments} --format smt2 {flag} > out.smt2");
            let run = folder.shell(&format!("{export} && kripq check out.smt2"));
            assert!(run.out.starts_with(verdict), "{export}: {run:?}");
        }
    }
    assert_eq!(folder.shell("kripq export bakery.clp -g liveness -f smt2").code, Some(2));
}

#[test]
fn pictures_go_to_standard_output() {
    let folder = Folder::new();
    let export = |format| folder.kripq(&["export", "example1.clp", "--format", format]).out;
    assert!(export("dot").contains("digraph") && export("dot").contains("new3"));
    assert!(export("html").contains("example1.clp: prop"));
}

#[test]
fn a_certificate_defines_each_exported_predicate() {
    let folder = Folder::new();
    assert_eq!(folder.shell("kripq check bakery.clp --certificate proof.smt2").code, Some(0));
    let names = |text: &str, command: &str| -> Vec<String> {
        text.split(command).skip(1).map(|rest| rest.split(" (").next().unwrap().into()).collect()
    };
    let declared =
        names(&folder.shell("kripq export bakery.clp --format smt2").out, "(declare-fun ");
    assert!(!declared.is_empty());
    assert_eq!(names(&folder.read("proof.smt2"), "(define-fun "), declared);
    let run = folder.shell("kripq check bakery_bug.clp --certificate none.smt2");
    assert_eq!((run.code, folder.path("none.smt2").exists()), (Some(1), false));
}

#[test]
fn a_loaded_file_is_never_overwritten() {
    let folder = Folder::new().with("m.clp", ":- include('part.clp').").with("part.clp", "prop.");
    std::os::unix::fs::symlink("m.clp", folder.path("link.dot")).unwrap();
    for line in [
        "kripq export m.clp --format dot --output ./m.clp",
        "kripq export m.clp --format dot --output link.dot",
        "kripq check m.clp --certificate part.clp",
        "echo ':export part.clp' | kripq m.clp",
    ] {
        assert!(folder.shell(line).err.contains("the program was loaded from it"), "{line}");
    }
    assert_eq!(
        [folder.read("m.clp"), folder.read("part.clp")],
        [":- include('part.clp').", "prop."]
    );
}

#[test]
fn a_failed_export_leaves_the_old_file() {
    let folder = Folder::new().with("old.html", "old");
    // With the signal ignored, a write past the limit on file size is an error.
    let run =
        folder.shell("trap '' XFSZ; ulimit -f 1; kripq export bakery.clp -f html -o old.html");
    assert_eq!((run.code, folder.read("old.html").as_str()), (Some(2), "old"));
    assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 1);
}

#[test]
fn query_prints_one_answer_a_line() {
    let folder = Folder::new().with("m.clp", "nat(0).\nnat(X + 1) :- nat(X).\nloop :- loop.");
    for (arguments, out, code) in [
        ("'X > 2, Y = X + 1 ; X = 0'", "X > 2, Y = X + 1\nX = 0\n", 0),
        ("'nat(2).'", "true\n", 0),
        ("'-1 > 0'", "", 1),
        ("'X = 1 / 0'", "", 2),
        ("'nat(X)' --limit 2", "X = 0\nX = 1\n", 3),
        ("loop --timeout 0.2", "", 3),
    ] {
        let run = folder.shell(&format!("kripq query m.clp {arguments}"));
        assert_eq!((run.out.as_str(), run.code), (out, Some(code)), "{arguments}: {run:?}");
    }
}

#[test]
fn compare_tabulates_every_goal_and_skips_files_without_one() {
    let folder = Folder::new();
    let run = folder.shell("kripq compare bakery_bug.clp append.clp synapse_cache.clp --jobs 1");
    let (times, definitions) = run.out.split_once("Definitions").unwrap();
    insta::assert_snapshot!("compare", masked("compare", times) + "Definitions" + definitions);
    assert!(run.out.lines().all(|line| line.chars().count() <= 80));
    let cells = folder
        .shell("kripq compare example1.clp --all --generalize top,widen --timeout 0.5 --json")
        .json();
    let decided: Vec<_> = cells.iter().filter(|cell| cell["verdict"] == "holds").collect();
    assert_eq!((cells.len(), decided.len()), (8, 4));
    assert!(decided.iter().all(|cell| cell["strategy"].as_str().unwrap().ends_with("/widen")));
}

#[test]
fn help_version_and_completions() {
    let folder = Folder::new();
    let timeout = kripq::Settings::default().timeout.unwrap().as_secs();
    assert!(folder.kripq(&["check", "--help"]).out.contains(&format!("[default: {timeout}]")));
    assert!(folder.kripq(&["chek", "bakery.clp"]).err.contains("did you mean `kripq check`?"));
    assert!(folder.kripq(&["--version"]).out.contains(env!("CARGO_PKG_VERSION")));
    assert!(folder.kripq(&["completions", "bash"]).out.contains("chwidenmax"));
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let folder = Folder::new().with("m.clp", "nat(0).\nnat(X + 1) :- X >= 0 ; nat(X).");
    for producer in [
        "kripq query m.clp 'nat(X)' -n 99999999",
        "yes :help | kripq",
        "kripq export bakery3.clp -f html",
    ] {
        let run = folder.shell(&format!("({producer}; echo $? > code) | head -n 1"));
        assert_eq!((run.err.as_str(), folder.read("code").as_str()), ("", "141\n"), "{producer}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn four_gibibytes_of_address_space_are_enough() {
    let folder = Folder::new().with("m.clp", "grow(X) :- grow(f(X, X)), grow(X).");
    let limited = |line: &str| folder.shell(&format!("ulimit -v 4194304; kripq {line}")).code;
    assert_eq!(limited("check bakery.clp bounded_buffer.clp counter.smt2 --jobs 64"), Some(0));
    assert_eq!(limited("compare bakery_bug.clp --goal safety --all --jobs 64"), Some(0));
    assert_eq!(limited("query m.clp 'grow(a)' --timeout 2"), Some(3));
}
