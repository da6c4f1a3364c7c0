//! Changes to a model that must leave its verdicts alone.

use crate::{Tally, explore, holds, load, residual};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use std::collections::BTreeSet;

pub const PRELUDE: &str =
    concat!(include_str!("../../prelude/sat.clp"), include_str!("../../prelude/derived.clp"));

const PATIENCE: u64 = 400;

#[derive(Clone, Copy, Debug)]
enum Change {
    PastedPrelude,
    UnusedOperator,
    /// `#` stands for the old state.
    Wrapped(&'static str),
    Reordered(u64),
    GuardsInHelpers,
    /// The specialized program is saved and loaded.
    Exported,
    /// So are the Horn clauses.
    ExportedAsHorn,
}

fn changes() -> impl Strategy<Value = Change> {
    use Change::*;
    let plain = [PastedPrelude, UnusedOperator, GuardsInHelpers, Exported, ExportedAsHorn];
    prop_oneof![
        5 => select(plain.to_vec()),
        3 => select(vec!["[#]", "Tag-#", "#/Tag", "[Tag, #]"]).prop_map(Wrapped),
        1 => any::<u64>().prop_map(Reordered),
    ]
}

pub fn sample(name: &str) -> String {
    std::fs::read_to_string(format!("{}/samples/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// The samples that are models.
fn names() -> Vec<String> {
    let files = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/samples")).unwrap();
    let names = files.map(|file| file.unwrap().file_name().into_string().unwrap());
    let names: BTreeSet<_> =
        names.filter(|it| it.ends_with(".clp") && sample(it).contains("\nproperty(")).collect();
    names.into_iter().collect()
}

/// Each on one line, without its full stop.
fn clauses(text: &str) -> Vec<String> {
    let code: String =
        text.lines().flat_map(|line| [line.split('%').next().unwrap(), " "]).collect();
    code.split(". ").map(|clause| clause.trim().to_string()).filter(|it| !it.is_empty()).collect()
}

fn text(clauses: impl IntoIterator<Item = String>) -> String {
    clauses.into_iter().map(|clause| clause + ".\n").collect()
}

fn wrapped(original: &str, wrapper: &str) -> Option<String> {
    // Actions and `state/2` speak of the old states.
    if original.contains("fair(") || original.contains("state(") {
        return None;
    }
    let renamed = clauses(original).into_iter().map(|clause| {
        let is_model = ["initial(", "t(", "elem("].iter().any(|head| clause.starts_with(head));
        if is_model { format!("inner_{clause}") } else { clause }
    });
    let [s, t] = ["S", "T"].map(|state| wrapper.replace('#', state));
    let outer = [
        format!("initial({s}) :- Tag = tag, inner_initial(S)"),
        format!("t({s}, {t}) :- inner_t(S, T)"),
        format!("elem({s}, P) :- inner_elem(S, P)"),
    ];
    Some(text(renamed.chain(outer)))
}

fn with_helpers(original: &str) -> String {
    text(clauses(original).into_iter().enumerate().map(|(number, clause)| {
        let Some((head, body)) = clause.split_once(":-").filter(|_| clause.starts_with("t("))
        else {
            return clause;
        };
        let words = |text| str::split(text, |c: char| !c.is_alphanumeric() && c != '_');
        let is_shared =
            |word: &&str| word.starts_with(char::is_uppercase) && words(head).any(|it| it == *word);
        let shared: BTreeSet<&str> = words(body).filter(is_shared).chain(["0"]).collect();
        let call = format!("guard{number}({})", Vec::from_iter(shared).join(", "));
        format!("{head} :- {call}.\n{call} :- {body}")
    }))
}

/// The changed text, and what the goal is called there. `None` where the change does not apply.
fn changed(original: &str, goal: &str, change: Change) -> Option<(String, String)> {
    let session = || load(original, PATIENCE).unwrap();
    let text = match change {
        Change::PastedPrelude => format!("{original}{PRELUDE}"),
        Change::UnusedOperator => format!("{original}sat(X, twice(F)) :- sat(X, ex(ex(F))).\n"),
        Change::Wrapped(wrapper) => wrapped(original, wrapper)?,
        Change::Reordered(seed) => {
            let mut clauses = clauses(original);
            fastrand::Rng::with_seed(seed).shuffle(&mut clauses);
            text(clauses)
        }
        Change::GuardsInHelpers => with_helpers(original),
        Change::Exported => {
            let numbers = if original.contains(":- integers.") { ":- integers.\n" } else { "" };
            return Some((numbers.to_string() + &residual(&session(), goal).ok()?, "prop".into()));
        }
        Change::ExportedAsHorn => return Some((session().horn_clauses(goal).ok()?, "safe".into())),
    };
    Some((text, goal.into()))
}

#[test]
fn a_harmless_change_leaves_the_verdict_alone() {
    let tally = Tally::default();
    explore(24, (select(names()), any::<Index>(), changes()), |(name, goal, change)| {
        let original = sample(&name);
        let session = load(&original, PATIENCE).unwrap();
        let goal = goal.get(&session.goals()).clone();
        let Some((text, new_goal)) = changed(&original, &goal, change) else { return Ok(()) };
        let Some(before) = holds(&session, &goal).unwrap() else { return Ok(()) };
        let after = holds(&load(&text, 2 * PATIENCE).unwrap(), &new_goal).unwrap();
        tally.count(after.is_some());
        prop_assert_ne!(after, Some(!before), "{} in\n{}", goal, text);
        Ok(())
    });
    tally.assert_most("samples");
}
