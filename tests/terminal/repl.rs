//! The REPL on piped input.

use crate::support::{Folder, masked};

/// The session as a screen would show it.
fn transcript(folder: &Folder, inputs: &[&str]) -> String {
    let outputs = folder.dialogue(inputs);
    let exchange =
        |(input, output): (&&str, &String)| format!("kripq> {input}\n{}", masked(input, output));
    inputs.iter().zip(&outputs).map(exchange).collect()
}

/// What the last inputs print of the state that the first ones leave.
fn state_after(inputs: &[&str]) -> Vec<String> {
    let views = [":tree", ":clauses", ":model"];
    Folder::new().dialogue(&[inputs, &views].concat()).split_off(inputs.len())
}

#[test]
fn the_main_job_works_in_an_empty_folder() {
    let run = Folder::new().script(":load bakery.clp\n:check prop\n");
    assert_eq!((run.verdicts(), run.code, run.err.as_str()), (vec!["prop: holds"], Some(0), ""));
    assert!(!run.out.contains("kripq") && !run.out.contains('\x1b'));
}

#[test]
fn programs_and_queries() {
    let inputs = [
        ":l",
        ":lo append.",
        ":list",
        "?- append(Xs, Ys,\n    [a]).",
        ";",
        ":specialize append([a, b], Ys, Zs)",
        ":add edge(a, b).",
        "path(X, Y) :- edge(X, Y) ; edge(X, Z), path(Z, Y).",
        ":add edge(b, c)",
        ":bottomup path",
        "path(c, _).",
        "{X ≥ 2, X =\\= 2}, Y = 2 * X.",
        ":reload",
        ":list edge",
        ":load counter.smt2",
        ":list",
        ":add p(1).",
    ];
    insta::assert_snapshot!(transcript(&Folder::new(), &inputs));
}

#[test]
fn mistakes_in_commands() {
    let inputs = [
        ":chekc",
        ":check",
        ":tree",
        ":load bakry.clp",
        ":load bakery.clp",
        ":check safty",
        ":check ag(not(unsafee))",
        ":specialize intial(X)",
        ":set generalise top",
        ":set generalize widenmx",
        ":set timeout soon",
        ":step far",
        ":bottomup negprop",
        ":why new1",
        ":generalize X > 0 with p(X)",
        ":export tree.png",
        ":quit now",
        "help.",
    ];
    insta::assert_snapshot!(transcript(&Folder::new(), &inputs));
}

#[test]
fn reports_point_into_the_file() {
    let long = format!("p([{}é, ) {}]).", "ä, ".repeat(3000), "b, ".repeat(3000));
    let folder = Folder::new()
        .with("syntax.clp", "% naïve\np(é) :- q(é.\n\tr(X) :- X > 1\ns(Y) :- Y <= 2 + .\n")
        .with("cycle.clp", "p :- \\+ q.\n\nq :-\n    p.\n")
        .with("long.clp", long)
        .with("doubtful.clp", "p(X, Y) :- q(X).\nprop :- p(X, X), X * X > 1.\nq(_).")
        .with("array.smt2", "(declare-fun p ((Array Int Int)) Bool)");
    let inputs = [
        ":load syntax.clp",
        ":load cycle.clp",
        ":load long.clp",
        ":load array.smt2",
        ":load doubtful.clp",
        ":check prop",
    ];
    insta::assert_snapshot!(transcript(&folder, &inputs));
}

#[test]
fn going_back_leaves_the_state_of_fewer_steps() {
    let there = state_after(&[":load bakery.clp", ":start prop", ":step 35"]);
    assert_eq!(there, state_after(&[":load bakery.clp", ":start prop", ":step 60", ":back 25"]));
    assert_ne!(there, state_after(&[":load bakery.clp", ":start prop", ":step 60"]));
}

#[test]
fn stepping_to_the_end_is_specializing() {
    let run = state_after(&[":load bakery.clp", ":specialize liveness"]);
    assert_eq!(run, state_after(&[":load bakery.clp", ":start liveness", ":step phase"]));
    let checked = state_after(&[":load bakery.clp", ":check liveness"]);
    assert_eq!(checked, state_after(&[":load bakery.clp", ":start liveness", ":step end"]));
    assert_eq!(checked, state_after(&[":load bakery.clp", ":start liveness", ":step 9", ":check"]));
}

#[test]
fn another_operator_applies_from_the_step_at_hand() {
    let widen = state_after(&[":load example1.clp", ":set generalize widen", ":specialize"]);
    let start = [":load example1.clp", ":set generalize top"];
    for rest in [
        &[":step generalization", ":back", ":set generalize widen", ":step phase"][..],
        &[":specialize", ":back 1000", ":set generalize widen", ":specialize"],
        &[":specialize", ":set generalize widen", ":specialize"],
    ] {
        assert_eq!(state_after(&[&start, rest].concat()), widen, "{rest:?}");
    }
}

#[test]
fn a_failed_command_loses_nothing() {
    let start = [":load bakery.clp", ":start safety", ":step 20"];
    let failures = [":load nothing.clp", "t(X, Y) :- .", ":start ef(x)", ":check x", ":back x"];
    assert_eq!(state_after(&[&start[..], &failures].concat()), state_after(&start));
}

#[test]
fn reload_reads_a_file_that_has_been_mended() {
    let folder = Folder::new().with("my model.clp", "prop :- .");
    let script = "(echo ':load my model.clp'; while [ ! -s err ]; do sleep 0.05; done; \
        echo 'prop.' > 'my model.clp'; echo :reload; echo :check) | kripq 2> err";
    let run = folder.shell(script);
    assert_eq!((run.verdicts(), run.code), (vec!["prop: holds"], Some(2)));
}

#[test]
fn a_script_may_be_saved_in_any_form() {
    let clean = ":load example1.clp\n:check prop\nX = 'é', 1 =< 2.";
    let utf16 = |order: fn(u16) -> [u8; 2], mark: &str| -> Vec<u8> {
        format!("{mark}{clean}").encode_utf16().flat_map(order).collect()
    };
    for script in [
        clean.as_bytes().to_vec(),
        clean.trim_end_matches('.').into(),
        format!("\u{FEFF}#!/usr/bin/env kripq\n{clean}\n").into(),
        clean.replace('\n', "\r\n").into(),
        clean.replace('\n', "\r").into(),
        clean.replace(' ', "\u{A0}").replace("=<", "≤").into(),
        clean.chars().map(|c| c as u8).collect(),
        utf16(u16::to_le_bytes, "\u{FEFF}"),
        utf16(u16::to_be_bytes, ""),
    ] {
        let run = Folder::new().script(&script);
        assert_eq!((run.verdicts(), run.code), (vec!["prop: holds"], Some(0)), "{run:?}");
        assert!(run.out.ends_with("X = é.\n"), "{run:?}");
    }
}

#[test]
fn endless_input_without_a_line_is_refused() {
    let run = Folder::new().shell("kripq < /dev/zero");
    assert_eq!((run.code, run.err.contains("too large")), (Some(2), true), "{run:?}");
}

#[test]
fn a_script_gets_answers_in_batches() {
    let run = Folder::new().script("n(0) :- true.\nn(X + 1) :- n(X).\nn(X).\n;\n");
    assert!(run.out.contains("X = 99 ;\n…") && run.out.contains("X = 199 ;\n…"), "{run:?}");
}

#[test]
fn the_example_of_each_command_works_and_fits_the_screen() {
    let folder = Folder::new();
    let help = folder.script(":help").out;
    for name in help.lines().filter_map(|line| line.strip_prefix("  :")?.split(' ').next()) {
        let page = folder.script(format!(":help {name}")).out;
        let run = folder.script(page.split_once("Example\n").unwrap().1);
        assert_eq!((run.code, run.err.as_str()), (Some(0), ""), "{name}");
        let wide = [&help, &page, &run.out]
            .into_iter()
            .flat_map(|text| text.lines())
            .find(|line| line.chars().count() > 80);
        assert_eq!(wide, None, "{name}");
    }
}

#[test]
fn why_shows_an_invariant_without_empty_or_covered_cases() {
    let shown = Folder::new().dialogue(&[":load bakery.clp", ":why safety"]).remove(1);
    let cases = |shape: &str| shown.lines().filter(|line| line.contains(shape)).collect::<Vec<_>>();
    assert_eq!(cases("s(wait, think,"), ["    invariant(s(wait, think, A, B)) :- A >= 1, B = 0."]);
    assert_eq!(cases("s(use, use,"), [""; 0]);
}

#[test]
fn every_verdict_is_open_to_inspection() {
    for sample in ["counter.smt2", "kanban.clp", "bounded_buffer.clp"] {
        let run = Folder::new()
            .script(format!(":load {sample}\n:check\n:tree\n:clauses\n:model\n:why\n"));
        assert_eq!((run.code, run.err.as_str()), (Some(0), ""), "{sample}");
        assert!(run.out.contains(" was checked:"), "{}", run.out);
    }
}
