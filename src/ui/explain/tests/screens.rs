use super::{Lesson, places, sample};
use crate::arith::linear::Constraint;
use crate::arith::linear::Relation::{Eq, Le, Lt};
use crate::arith::linear::testing::{random_constraints, row};
use crate::base::budget::Budget;
use crate::method::derivation::Phase;
use crate::method::generalize::{Firing, Operator};
use crate::ui::explain;
use crate::ui::markup::{Markup, WIDTH};
use insta::assert_snapshot;
use unicode_width::UnicodeWidthStr;

const SAFETY: &str = "not(ef(unsafe))";
const LIVENESS: &str = "ag(implies(waiting, af(using)))";

/// The text of a screen, which must fit the terminal.
fn shown(markup: Markup) -> String {
    let text = markup.plain();
    for line in text.lines() {
        assert!(line.width() <= WIDTH, "too wide: {line}");
    }
    text
}

impl Lesson {
    /// Up to `limit` more steps, each in full and in one line.
    fn steps(&mut self, limit: usize) -> (Vec<String>, String) {
        let (budget, mut screens, mut lines) = (Budget::unlimited(), Vec::new(), String::new());
        while screens.len() < limit
            && let Some(step) = self.derivation.step(Some(&self.names), &budget).unwrap()
        {
            let number = self.derivation.steps(&budget).unwrap();
            screens.push(shown(explain::step(&self.derivation, &self.names, &step, number)));
            lines += &shown(explain::step_line(&self.derivation, &self.names, &step, number));
        }
        (screens, lines)
    }

    fn tree(&self, root: Option<usize>, depth: Option<usize>) -> String {
        shown(explain::tree(&self.derivation, &self.names, root, depth))
    }

    fn clauses(&self, pred: Option<&str>) -> String {
        shown(explain::clauses(&self.derivation, &self.names, pred))
    }

    fn model(&self, pred: Option<&str>) -> String {
        let model = self.derivation.bottom_up().unwrap();
        shown(explain::model(self.derivation.rules(), model, &self.names, pred))
    }

    fn why(&self, definition: usize) -> String {
        shown(
            explain::why(&self.derivation, &self.names, definition, &Budget::unlimited()).unwrap(),
        )
    }

    fn first_generalized(&self) -> usize {
        let definitions = self.derivation.specializer().definitions();
        definitions.iter().position(|definition| definition.generalized_from().is_some()).unwrap()
    }
}

/// For each phrase, the first screen that has it.
fn first_with(screens: &[String], phrases: &[&str]) -> String {
    let first = |phrase: &&str| {
        screens.iter().find(|screen| screen.contains(phrase)).expect(phrase).clone()
    };
    phrases.iter().map(first).collect::<Vec<_>>().join("\n")
}

#[test]
fn example1_step_by_step() {
    let mut lesson = Lesson::example1(Operator::Widen);
    let (screens, lines) = lesson.steps(usize::MAX);
    assert_snapshot!("example1_steps", screens.join("\n"));
    assert_snapshot!("example1_step_lines", lines);
    let state = [lesson.tree(None, None), lesson.clauses(None), lesson.model(None)];
    assert_snapshot!("example1_state", state.join("\n"));
    assert_snapshot!("example1_why", [0, 1, 2].map(|definition| lesson.why(definition)).join("\n"));
}

#[test]
fn an_endless_phase_2_is_not_called_complete() {
    let mut lesson = Lesson::example1(Operator::Top).after(Phase::Specialize);
    let (screens, _) = lesson.steps(3);
    assert_snapshot!(
        "example1_top",
        [screens.join("\n"), lesson.model(None), lesson.why(2)].join("\n")
    );
}

#[test]
fn the_bakery_half_way() {
    let mut lesson = Lesson::of_sample("bakery", SAFETY);
    let (screens, lines) = lesson.steps(40);
    assert_snapshot!("bakery_step_lines", lines);
    assert_snapshot!("bakery_steps", screens[..10].join("\n"));
    assert_snapshot!("bakery_half_way", [lesson.tree(None, None), lesson.clauses(None)].join("\n"));
}

#[test]
fn the_bakery_at_the_end() {
    let lesson = Lesson::of_sample("bakery", SAFETY).after(Phase::BottomUp);
    assert_snapshot!(
        "bakery_tree",
        [lesson.tree(None, None), lesson.tree(Some(2), Some(2))].join("\n")
    );
    assert_snapshot!("bakery_state", [lesson.clauses(Some("new2")), lesson.model(None)].join("\n"));
    assert_snapshot!("bakery_why", lesson.why(lesson.first_generalized()));
}

#[test]
fn liveness_shows_successors_subsumption_and_negation() {
    let mut lesson = Lesson::of_sample("bakery", LIVENESS);
    let (screens, _) = lesson.steps(usize::MAX);
    let phrases = ["enabled", "subsumed", "negated atom", "  as ", "Phase 2 is over"];
    assert_snapshot!(
        "bakery_liveness",
        first_with(&screens, &phrases) + "\n" + &lesson.tree(None, Some(4))
    );
}

#[test]
fn the_facts_of_a_bug_are_traced() {
    let lesson = Lesson::of_sample("bakery_bug", SAFETY).after(Phase::BottomUp);
    assert_snapshot!("bakery_bug", [lesson.why(1), lesson.model(Some("new1"))].join("\n"));
}

#[test]
fn a_silent_ancestor_and_a_hull_are_explained() {
    let text = "initial(s(9, 0)).\nt(s(X, Y), s(X - 4, Y + 1)).\nelem(s(_, Y), low) :- Y < 0.";
    let lesson = Lesson::new(text, "ag(not(low))", Firing::Maxcoeff, Operator::ChWidenMax)
        .after(Phase::Specialize);
    assert_snapshot!(
        "silent_and_hull",
        [lesson.why(2), lesson.why(lesson.first_generalized())].join("\n")
    );
}

#[test]
fn a_program_over_terms_is_explained_too() {
    let text = "rev([], Done, Done).\nrev([X|Xs], Done, Ys) :- rev(Xs, [X|Done], Ys).";
    let mut lesson = Lesson::new(text, "?- rev(Xs, [], Ys).", Firing::Always, Operator::Widen);
    let (screens, _) = lesson.steps(3);
    let lesson = lesson.after(Phase::Specialize);
    let rest =
        [lesson.tree(None, None), lesson.clauses(None), lesson.why(lesson.first_generalized())];
    assert_snapshot!("reverse", [&screens[..], &rest].concat().join("\n"));
}

#[test]
fn variables_keep_their_names_from_step_to_step() {
    let text = ":- integers.\ninitial(s(a, 0)).\nelem(s(_, X), big) :- X > 3.
        half(X, Y) :- Sum = X + 6, 2*Y = Sum.
        t(s(a, X), s(b, Y)) :- half(X, Y), (X > 3 ; X < 1).
        t(s(b, X), s(a, More)) :- % any larger value
            More > X.";
    let mut lesson =
        Lesson::new(text, "and(ex(ex(big)), af(big))", Firing::Always, Operator::Widen);
    let (screens, _) = lesson.steps(usize::MAX);
    assert_snapshot!(
        "names",
        screens[6..14].join("\n") + "\n" + &first_with(&screens, &["quantifier"])
    );
}

#[test]
fn a_generalization_that_changes_nothing_says_so() {
    let mut lesson = Lesson::example1(Operator::WidenMax);
    let (screens, _) = lesson.steps(usize::MAX);
    assert_snapshot!("example1_widenmax", first_with(&screens, &["is just d"]));
    assert!(lesson.why(2).contains("is just d") && !lesson.why(3).contains("is just d"));
}

#[test]
fn a_product_is_shown_over_the_variables_of_the_clause() {
    let text = "initial(s(3, 0)).\nelem(s(_, X), big) :- X > 9.
        t(s(K, X), s(K, Z)) :- Z = 2*X - K*(X + 1).";
    let mut lesson = Lesson::new(text, "ag(not(big))", Firing::Always, Operator::Widen);
    let (screens, _) = lesson.steps(30);
    assert_snapshot!("product", first_with(&screens, &["comparison linear"]));
}

#[test]
fn a_deep_tree_shows_each_definition_within_the_width() {
    let lesson = places(300, 1);
    let tree = lesson.tree(None, None);
    assert!(lesson.derivation.definitions() >= 300);
    assert!((1..=lesson.derivation.definitions()).all(|n| tree.contains(&format!("─new{n} "))));
    assert_snapshot!("deep_tree", tree.lines().take(36).collect::<Vec<_>>().join("\n"));
}

#[test]
fn a_wide_model_fits_too() {
    let mut lesson = Lesson::new(sample("kanban"), "ag(true)", Firing::Always, Operator::WidenMax);
    assert_eq!(lesson.steps(150).0.len(), 150);
    assert!(lesson.tree(None, None).contains("pending"));
    assert!(lesson.why(lesson.first_generalized()).contains("dropped"));
}

fn generalized(c: &[Constraint], d: &[Constraint]) -> String {
    let variables = ["X1", "X2", "X3"].map(String::from);
    shown(explain::generalize(c, d, &variables, &Budget::unlimited()).unwrap())
}

#[test]
fn the_tables_of_the_paper() {
    let table_1 = generalized(&[row(&[-2, 1], 2, Lt)], &[row(&[3], 1, Lt)]);
    let one_variable = generalized(&[row(&[-1], 1, Le), row(&[1], -2, Le)], &[row(&[-1], 0, Le)]);
    let points = generalized(
        &[row(&[1], -1, Eq), row(&[0, 1], 0, Eq)],
        &[row(&[1], 0, Eq), row(&[0, 1], -2, Eq)],
    );
    assert_snapshot!("generalize_tables", [table_1, one_variable, points].join("\n"));
}

#[test]
fn plots_cope_with_open_ends_fractions_and_large_numbers() {
    let open = generalized(&[row(&[-2], 1, Lt), row(&[1], -3, Lt)], &[row(&[1], -5, Eq)]);
    let far = generalized(
        &[row(&[3], -1, Eq), row(&[0, 1], -7, Eq)],
        &[row(&[-3], 2, Le), row(&[0, 1], -1001, Eq)],
    );
    assert_snapshot!("generalize_plots", [open, far].join("\n"));
}

#[test]
fn any_two_constraints_fit_the_screen() {
    let mut rng = fastrand::Rng::with_seed(4);
    for round in 0..150 {
        let [c, d] = [(); 2].map(|()| random_constraints(&mut rng, 1 + round % 3));
        assert!(generalized(&c, &d).contains("chwidensum"));
    }
}
