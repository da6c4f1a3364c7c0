//! These tests need Graphviz and Chromium. Without one they pass untried, unless `CI` is set.

use super::{Lesson, places};
use crate::arith::linear::testing::{random_polyhedron, row};
use crate::arith::linear::{Domain, Polyhedron, Relation};
use crate::base::budget::Budget;
use crate::method::derivation::Phase;
use crate::method::generalize::{Firing, Operator};
use crate::ui::explain::{self, page};
use serde_json::{Value, json};
use std::path::PathBuf;
use std::process::Command;
use std::{env, fs};

/// An atom that would be markup in HTML or DOT, as it is written and as it is printed.
const ODD_ATOM: &str = r#"'</script>"<!-- &amp; \\N @@data@@'"#;

fn tool(names: &[&str]) -> Option<Command> {
    let folders: Vec<PathBuf> =
        env::split_paths(&env::var_os("PATH").unwrap_or_default()).collect();
    let mut paths =
        names.iter().flat_map(|name| folders.iter().map(move |folder| folder.join(name)));
    let found = paths.find(|path| path.is_file());
    assert!(found.is_some() || env::var_os("CI").is_none(), "{} is not on PATH", names[0]);
    found.map(Command::new)
}

/// Standard output and standard error.
fn run(command: &mut Command) -> (String, String) {
    let output = command.output().unwrap();
    let [out, errors] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    assert!(output.status.success(), "{errors}");
    (out, errors)
}

/// What Graphviz lays out: its boxes as `objects`, and its `edges`.
fn graphviz(lesson: &Lesson) -> Option<Value> {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, explain::dot(&lesson.derivation, &lesson.names)).unwrap();
    let (out, warnings) = run(tool(&["dot"])?.arg("-Tjson").arg(file.path()));
    assert!(!warnings.contains("Warning") && !warnings.contains("Error"), "{warnings}");
    Some(serde_json::from_str(&out).unwrap())
}

/// What the function `probe` of `probes.js` returns for `input`, in the lesson's page.
fn browser(lesson: &Lesson, probe: &str, input: Value) -> Option<Value> {
    let mut chromium = tool(&["chromium", "chromium-browser"])?;
    let folder = tempfile::tempdir().unwrap();
    let page =
        explain::html(&lesson.derivation, ODD_ATOM, &lesson.names, &Budget::unlimited()).unwrap();
    let probes = page::unwrapped(include_str!("probes.js"));
    let file = folder.path().join("page.html");
    fs::write(&file, format!("{page}<script>{probes}report(() => {probe}({input}));</script>"))
        .unwrap();
    chromium.args([
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-sync",
    ]);
    chromium.args([
        "--disable-background-networking",
        "--disable-component-update",
        "--window-size=1400,900",
    ]);
    chromium.arg(format!("--user-data-dir={}", folder.path().join("profile").display()));
    // Chromium's sandbox refuses to start as root.
    if run(Command::new("id").arg("-u")).0.trim() == "0" {
        chromium.arg("--no-sandbox");
    }
    let (dom, _) = run(chromium.arg("--dump-dom").arg(&file));
    let report =
        dom.split_once("<output id=\"report\">").and_then(|(_, rest)| rest.split_once("</output>"));
    let text = report.expect("the probe did not run").0.replace("&lt;", "<").replace("&gt;", ">");
    let report: Value = serde_json::from_str(&text.replace("&amp;", "&")).unwrap();
    assert_eq!(report.get("error"), None);
    Some(report)
}

fn odd_model() -> Lesson {
    let text = format!(
        "initial(s({ODD_ATOM}, 0)).\nt(s(P, X), s(P, X + 1)).\nelem(s(_, X), low) :- X < 0."
    );
    Lesson::new(&text, "ag(not(low))", Firing::Always, Operator::Widen).after(Phase::BottomUp)
}

fn length(list: &Value) -> usize {
    list.as_array().unwrap().len()
}

#[test]
fn dot_of_example1() {
    let lesson = Lesson::example1(Operator::Widen).after(Phase::Specialize);
    insta::assert_snapshot!(explain::dot(&lesson.derivation, &lesson.names));
}

#[test]
fn the_picture_in_the_docs_is_current() {
    let lesson = Lesson::of_sample("mesi_cache", "not(ef(unsafe))").after(Phase::Specialize);
    let (dot, picture) = (
        explain::dot(&lesson.derivation, &lesson.names),
        include_str!("../../../../docs/tree.svg"),
    );
    let picture = picture.replace("&#45;", "-");
    let labels = dot.split("label=<<b>").skip(1).map(|rest| rest.split(">]").next().unwrap());
    let lines = labels.flat_map(|label| label.split(">, ").next().unwrap().split("<br/>"));
    for line in lines.map(|line| line.trim_end_matches("</b>")) {
        assert!(picture.contains(&format!(">{line}</text>")), "{line}");
    }
    assert_eq!(picture.matches("class=\"edge\"").count(), dot.matches(" -> ").count());
}

#[test]
fn graphviz_shows_odd_atoms_as_text() {
    let Some(graph) = graphviz(&odd_model()) else { return };
    let drawn = graph["objects"][1]["_ldraw_"].as_array().unwrap();
    let text: String = drawn.iter().filter_map(|operation| operation["text"].as_str()).collect();
    assert!(text.contains(ODD_ATOM), "{text}");
}

#[test]
fn graphviz_draws_small_and_large_trees() {
    let bakery = Lesson::of_sample("bakery", "not(ef(unsafe))").after(Phase::Specialize);
    for (lesson, has_folds) in [(bakery, true), (places(500, 2), false)] {
        let Some(graph) = graphviz(&lesson) else { return };
        let definitions = lesson.derivation.definitions();
        assert_eq!(length(&graph["objects"]), definitions + 1);
        assert!(length(&graph["edges"]) >= definitions);
        assert_eq!(length(&graph["edges"]) > definitions, has_folds);
    }
}

#[test]
fn the_page_follows_keys_and_slider() {
    let lesson = Lesson::example1(Operator::Widen).after(Phase::BottomUp);
    let actions = json!(["Home", "ArrowRight", "d", "g", "End", "ArrowLeft", "G", 2]);
    let Some(report) = browser(&lesson, "tour", actions) else { return };
    insta::assert_snapshot!(serde_json::to_string_pretty(&report).unwrap());
}

#[test]
fn the_page_shows_odd_atoms_as_text() {
    let Some(report) = browser(&odd_model(), "generalizationTexts", json!(["title", "h1", "#why"]))
    else {
        return;
    };
    for text in report.as_array().unwrap() {
        assert!(text.as_str().unwrap().contains(ODD_ATOM), "{text}");
    }
}

#[test]
fn the_page_of_an_unfinished_derivation_ends_where_it_stands() {
    let lesson = Lesson::example1(Operator::Widen).after_steps(7);
    let Some(report) = browser(&lesson, "tour", json!(["End"])) else { return };
    assert_eq!(report[0]["position"], "step 7 of 7");
}

#[test]
fn the_page_lays_out_a_thousand_definitions() {
    let lesson = places(500, 2);
    assert!(lesson.derivation.definitions() >= 1000);
    let Some(report) = browser(&lesson, "crowd", json!("new777")) else { return };
    let boxes = lesson.derivation.definitions() + 1;
    assert_eq!(report, json!({"boxes": boxes, "overlaps": 0, "found": "new777", "isInView": true}));
}

#[test]
fn the_page_projects_as_the_engine_does() {
    let mut rng = fastrand::Rng::with_seed(2);
    let sets: Vec<Polyhedron> = (0..300).map(|_| random_polyhedron(&mut rng, 4)).collect();
    let input = sets.iter().map(|set| page::rows(&set.atoms())).collect();
    let Some(report) = browser(&odd_model(), "shadows", input) else { return };
    assert_eq!(length(&report), sets.len());
    for (set, rows) in sets.iter().zip(report.as_array().unwrap()) {
        let rows: Vec<(bool, i64, Vec<i64>)> = serde_json::from_value(rows.clone()).unwrap();
        let atom = |(is_strict, constant, factors): &(bool, i64, Vec<i64>)| {
            row(factors, *constant, if *is_strict { Relation::Lt } else { Relation::Le })
        };
        let drawn: Polyhedron = rows.iter().map(atom).collect();
        let shadow = set
            .project(|var| var % 2 == 1, Domain::Rational, &Budget::unlimited())
            .unwrap()
            .polyhedron;
        assert!(drawn.is_subset_of(&shadow) && shadow.is_subset_of(&drawn), "{set:?}");
    }
}
