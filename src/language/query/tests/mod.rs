mod builtins;
mod depth;
mod enumeration;
mod examples;
mod moves;
mod swi;

use super::{Answer, Answers};
use crate::base::budget::Budget;
use crate::base::source::Source;
use crate::language::program::{Halt, Program};
use crate::language::syntax;
use std::sync::Arc;

fn load(text: &str) -> Arc<Program> {
    syntax::load(&[Source::new("test.clp", text)]).unwrap().program
}

fn start(program: &Arc<Program>, goal: &str) -> Answers {
    let query = syntax::query(program, &Source::new("query", goal)).unwrap();
    Answers::new(query.program, query.clause)
}

fn answers(program: &Arc<Program>, goal: &str) -> Result<Vec<Answer>, Halt> {
    let (mut answers, budget) = (start(program, goal), Budget::unlimited());
    std::iter::from_fn(|| answers.next(&budget).transpose()).collect()
}

/// The answers with ` ; ` between them, or `no`, or what ended the search.
fn ask(program: &Arc<Program>, goal: &str) -> String {
    match answers(program, goal) {
        Ok(answers) if answers.is_empty() => "no".into(),
        Ok(answers) => answers.iter().map(Answer::to_string).collect::<Vec<_>>().join(" ; "),
        Err(halt) => halt.to_string(),
    }
}

#[track_caller]
fn assert_answers(text: &str, cases: &[(&str, &str)]) {
    let program = load(text);
    let results = cases.iter().map(|(goal, expected)| (goal, expected, ask(&program, goal)));
    let wrong: Vec<_> = results.filter(|(_, expected, got)| *expected != got).collect();
    assert!(wrong.is_empty(), "goal, expected, got: {wrong:#?}");
}
