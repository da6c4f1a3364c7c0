//! Unbounded models with fairness or LTL. Their verdicts are model-labelled, by argument.

use kripq::Session;
use std::fmt;

/// A file of `models/`, a goal, and its verdict.
#[derive(Clone, Copy)]
pub struct Case(pub [&'static str; 3]);

pub fn cases() -> impl Iterator<Item = Case> {
    let fields =
        |line: &'static str| Vec::from_iter(line.split('\t')).try_into().expect("three fields");
    include_str!("models/verdicts.tsv").lines().map(fields).map(Case)
}

impl Case {
    /// Loads the model, checks the goal, and asserts the verdict.
    pub fn run(self) {
        let [file, goal, verdict] = self.0;
        let path = format!("{}/tests/fairness/models/{file}", env!("CARGO_MANIFEST_DIR"));
        let mut session = Session::from_file(path).expect("the model loads");
        session.settings.timeout = Some(std::time::Duration::from_secs(300));
        let report = session.check(goal).expect("the model has this goal");
        assert_eq!(report.verdict().to_string(), verdict, "{self}");
        assert!(verdict == "holds" || report.trace().is_some(), "{self} has no counterexample");
    }
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.0[0], self.0[1])
    }
}
