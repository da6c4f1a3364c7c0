//! The screens as snapshots, and the pictures in the programs that show them.

mod pictures;
mod screens;

use crate::base::budget::Budget;
use crate::base::source::Source;
use crate::language::rules::Names;
use crate::language::syntax;
use crate::method::derivation::{Derivation, Phase, Progress};
use crate::method::generalize::{Firing, Operator, Strategy};
use crate::method::specialize::Task;
use crate::session::samples;

/// A derivation, with the names to show it by.
struct Lesson {
    derivation: Derivation,
    names: Names,
}

fn sample(name: &str) -> &'static str {
    samples::find(name).unwrap().text
}

impl Lesson {
    /// The goal is a query, or else a formula.
    fn new(text: &str, goal: &str, firing: Firing, operator: Operator) -> Lesson {
        let program = syntax::load(&[Source::new("model.clp", text)]).unwrap().program;
        let (names, source) = (Names::new(&program), Source::new("<goal>", goal));
        let task = match goal.starts_with("?-") {
            true => {
                let query = syntax::query(&program, &source).unwrap();
                Task::query(query.program, &query.clause)
            }
            false => {
                let (program, formula) = syntax::goal(&program, &source).unwrap();
                Task::formula(program, &formula)
            }
        };
        let derivation =
            Derivation::new(task, Strategy::new(firing, operator), &Budget::unlimited());
        Lesson { derivation: derivation.unwrap(), names }
    }

    fn example1(operator: Operator) -> Lesson {
        Lesson::new(sample("example1"), "not(eu(true, negative))", Firing::Always, operator)
    }

    fn of_sample(file: &str, goal: &str) -> Lesson {
        Lesson::new(sample(file), goal, Firing::Always, Operator::WidenMax)
    }

    fn after(mut self, phase: Phase) -> Lesson {
        self.derivation.run(phase, &Budget::unlimited(), &Progress::default()).unwrap();
        self
    }

    fn after_steps(mut self, steps: usize) -> Lesson {
        self.derivation = self.derivation.at_step(steps, &Budget::unlimited()).unwrap();
        self
    }
}

/// A model whose Definition Tree has about `size` definitions: a chain of places, or a binary
/// tree of them. Each place also counts for ever.
fn places(size: usize, branches: usize) -> Lesson {
    let mut text = String::from("initial(s(p0, 0, 0)).\nelem(s(_, X, _), negative) :- X < 0.\n");
    for place in 1..size {
        let from = (place - 1) / branches;
        text += &format!("t(s(p{from}, X, Y), s(p{place}, X + 1, Y + 2)).\n");
    }
    text += "t(s(p1, X, Y), s(p0, X, Y)).\n";
    Lesson::new(&text, "not(ef(negative))", Firing::Always, Operator::Widen).after(Phase::BottomUp)
}
