//! Choosing a way, its stages, its limits, and the hints that come with a verdict.

use crate::support::Folder;

const DOWN: &str = "down(N, N) :- N >= 0.\ndown(N, Y) :- down(N, X), X > 0, Y = X - 1.\n\
    false :- down(_, X), X < 0.\n";

#[test]
fn each_listed_way_runs_alone() {
    let folder = Folder::new();
    let listing = folder.kripq(&["ways"]).out;
    let names: Vec<&str> = listing.lines().filter_map(|line| line.split(' ').next()).collect();
    let released = "paper invariants approximation temporal enumeration iteration congruences \
        acceleration covering pdr unrolling";
    assert!(released.split(' ').all(|name| names.contains(&name)), "{listing}");
    for name in names {
        let line = format!("kripq check bakery_bug.clp -g safety --json --timeout 20 --way {name}");
        let result = folder.shell(&line).json().remove(0);
        assert_eq!(result["strategy"], if name == "paper" { "always/widenmax" } else { name });
        assert_ne!(result["verdict"], "holds");
    }
    assert_eq!(folder.kripq(&["check", "bakery.clp", "--way", "pdf"]).code, Some(2));
}

#[test]
fn a_way_that_declines_says_why() {
    for (file, way, why) in
        [("bakery", "pdr", "no finite path"), ("spinning_bakery", "paper", "fairness")]
    {
        let run = Folder::new().kripq(&["check", file, "--goal", "liveness", "--way", way]);
        assert!(run.code == Some(3) && run.out.contains(why), "{run:?}");
    }
    let run = Folder::new().kripq(&["specialize", "spinning_bakery", "--goal", "liveness"]);
    assert!(run.code == Some(2) && run.err.contains("fairness"), "{run:?}");
}

#[test]
fn each_stage_is_named_and_can_be_listed() {
    let inputs = [
        ":load bakery.clp",
        ":set way pdr",
        ":check safety",
        ":clauses specialized",
        ":clauses reversed",
        ":clauses none",
    ];
    let shown = Folder::new().dialogue(&inputs);
    assert!(shown[2].replace('\n', "").contains("specialized > reversed"), "{shown:?}");
    assert!(
        shown[3].contains("\nsat_wait_use(") && shown[4].contains("\nreach_wait_use("),
        "{shown:?}"
    );
    assert!(shown[5].contains("no stage `none`"), "{shown:?}");
}

#[test]
fn a_fraction_in_a_program_of_integers_gets_a_hint() {
    let folder = Folder::new().with("m.clp", DOWN).with("half.clp", DOWN.replace("- 1", "- 1/2"));
    let run = folder.kripq(&["check", "m.clp"]);
    assert!(run.code == Some(1) && run.err.contains("--integers"), "{run:?}");
    assert_eq!(folder.kripq(&["check", "m.clp", "--integers"]).verdicts(), ["safe: holds"]);
    assert_eq!(folder.kripq(&["query", "m.clp", "2*X = 1", "--integers"]).code, Some(1));
    assert_eq!(folder.kripq(&["check", "half.clp"]).err, "");
}

#[test]
fn an_include_finds_a_sample() {
    let folder =
        Folder::new().with("m.clp", ":- include('bakery.clp').\nproperty(mine, ef(using)).");
    assert_eq!(folder.kripq(&["check", "m.clp", "--goal", "mine"]).verdicts(), ["mine: holds"]);
}

#[test]
fn a_programs_own_sat_clause_extends_the_prelude() {
    let script = ":load bakery_bug.clp\nsat(X, twice(F)) :- sat(X, ex(ex(F))).\n\
        :check safety\n:check false\n:check twice(waiting)\n";
    let verdicts = ["safety: fails", "false: fails", "twice(waiting): holds"];
    assert_eq!(Folder::new().script(script).verdicts(), verdicts);
}

#[test]
fn the_memory_limit_is_a_setting() {
    let wide = "initial(s(0, 0, 0)).\nt(s(X, Y, Z), s(X + 1, Y, Z)).\nt(s(X, Y, Z), s(X, Y + 1, Z)).\n\
        t(s(X, Y, Z), s(X, Y, Z + 1)).\nelem(s(0, _, _), start).";
    let line = "kripq check m.clp -g 'ag(ef(start))' --way enumeration --memory 20M --timeout 200";
    let run = Folder::new().with("m.clp", wide).shell(line);
    assert!(run.code == Some(3) && run.out.contains("--memory 80M"), "{run:?}");
    assert_eq!(Folder::new().kripq(&["check", "bakery.clp", "--memory", "lots"]).code, Some(2));
}

#[test]
fn a_saved_session_replays() {
    let folder = Folder::new();
    let typed = ":lo example1.clp\n:nonsense\n:set generalize widen\nup(X) :-\n  X > 0.\nup(2).\n\
        :step 3\n:clauses\n:save s.txt\n";
    let (first, again) = (folder.script(typed), folder.script(folder.read("s.txt")));
    assert_eq!((first.code, again.code), (Some(2), Some(0)));
    assert!(
        first.out.starts_with(again.out.trim_start_matches("jobs: 1\n"))
            && again.out.contains("new1("),
        "{again:?}"
    );
}

#[test]
fn phase_2_on_a_query_prints_its_answers() {
    let shown = Folder::new().dialogue(&[
        ":load mortgage.clp",
        ":specialize mortgage(100, 1, 1/10, P, 0)",
        ":bottomup",
    ]);
    assert!(shown[2].contains("mortgage(100, 1, 1/10, 110, 0)."), "{shown:?}");
}
