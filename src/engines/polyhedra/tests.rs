use super::*;
use crate::arith::linear::Relation::{Eq, Le};
use crate::arith::linear::testing::row;
use crate::base::budget::Budget;
use crate::base::source::Source;
use crate::horn::invariants::{affine, inductive};
use crate::horn::tests::{answer, is_safe, random_horn};
use crate::horn::validate;
use crate::horn::{Answer, Horn, Inference, Interpretation};
use crate::horn::{CASES, INLINED, SLICED};
use crate::logic::{Formula, Sort};
use crate::pipeline::Transformation;
use fastrand::Rng;

/// A system over `sort`, from predicates with their arities and clauses over `x y z u v w`.
fn system(sort: &str, predicates: &[(&str, usize)], clauses: &[&str]) -> Horn {
    let mut text = String::from("(set-logic HORN)");
    for (name, arity) in predicates {
        text += &format!("(declare-fun {name} ({}) Bool)", vec![sort; *arity].join(" "));
    }
    let vars = ["x", "y", "z", "u", "v", "w"].map(|var| format!("({var} {sort})")).concat();
    for clause in clauses {
        text += &format!("(assert (forall ({vars}) {clause}))");
    }
    crate::formats::smtlib::read(&Source::new("test.smt2", text)).unwrap()
}

fn random_systems(count: usize, width: usize) -> impl Iterator<Item = Horn> {
    let mut rng = Rng::with_seed(width as u64);
    (0..count).map(move |index| random_horn(&mut rng, [Sort::Int, Sort::Real][index % 2], width))
}

fn is_inductive(horn: &Horn, interpretation: &Interpretation) -> bool {
    let mut horn = horn.clone();
    horn.clauses.retain(|clause| clause.head.is_some());
    validate(&horn, interpretation, &Budget::unlimited()).unwrap()
}

type Way = &'static Engine<Horn>;

static ROW: &[&Transformation<Horn>] = &[&SLICED, &CASES, &INLINED];

/// Whether `way` finds `horn` safe, with its evidence checked.
fn verdict(engine: Way, horn: &Horn) -> Option<bool> {
    answer(ROW, engine, horn).map(|answer| matches!(answer, Answer::Safe(_)))
}

/// The verdicts over Z and over Q.
fn verdicts(way: Way, predicates: &[(&str, usize)], clauses: &[&str]) -> [Option<bool>; 2] {
    ["Int", "Real"].map(|sort| verdict(way, &system(sort, predicates, clauses)))
}

#[test]
fn invariants_are_inductive() {
    let budget = Budget::unlimited();
    for horn in random_systems(50, 2) {
        let coarse = affine(&horn, &budget).unwrap().iter().map(Formula::from).collect();
        assert!(is_inductive(&horn, &coarse), "{horn:?}");
        assert!(is_inductive(&horn, &inductive(&horn, &budget).unwrap()), "{horn:?}");
    }
}

/// How many of `systems` get a verdict, which must be that of enumeration, and how many are safe.
fn tally(way: Way, systems: impl Iterator<Item = Horn>) -> (usize, usize) {
    systems.fold((0, 0), |(decided, safe), horn| {
        let (truth, verdict) = (is_safe(&horn), verdict(way, &horn));
        assert!(verdict.is_none_or(|verdict| verdict == truth), "{horn:?}");
        (decided + usize::from(verdict.is_some()), safe + usize::from(truth))
    })
}

#[test]
fn analysis_agrees_with_enumeration() {
    let (proved, safe) = tally(&ITERATION, random_systems(40, 1).chain(random_systems(20, 2)));
    assert!(proved * 10 >= safe * 9, "{proved} of {safe}");
}

#[test]
fn acceleration_agrees_with_enumeration() {
    let (decided, _) = tally(&ACCELERATION, random_systems(120, 1));
    assert!(decided >= 115, "{decided}");
}

#[test]
fn affine_finds_conservation_laws_and_signs() {
    let clauses = [
        "(p 50 0 0)",
        "(=> (and (p x y z) (>= x 1)) (p (- x 1) (+ y 2) z))",
        "(=> (and (p x y z) (>= (+ y z) 2)) (p x 0 (+ y z)))",
        "(=> (and (p x y z) (< z 0)) (q x))",
    ];
    let sets = affine(&system("Real", &[("p", 3), ("q", 1)], &clauses), &Budget::unlimited());
    let sets = sets.unwrap();
    assert!(sets[0].entails(&row(&[2, 1, 1], -100, Eq)));
    assert!(sets[0].entails(&row(&[-1], 0, Le)) && sets[0].entails(&row(&[0, 0, -1], 0, Le)));
    assert!(sets[1].is_plainly_empty());
}

#[test]
fn a_deep_bug_is_a_few_loops() {
    let clauses = [
        "(p 0 0)",
        "(=> (and (p x y) (< x 2000000)) (p (+ x 1) (ite (< x 1000000) y (+ y 3))))",
        "(=> (and (p x y) (>= x 2000000)) (q x y))",
        "(=> (and (q x y) (> y 0)) (r x (- y 2)))",
        "(=> (r x y) (q (- x 1) y))",
        "(=> (and (q x y) (= y 0) (= x 500000)) false)",
    ];
    for sort in ["Int", "Real"] {
        let horn = system(sort, &[("p", 2), ("q", 2), ("r", 2)], &clauses);
        let Some(Answer::Unsafe(run)) = answer(ROW, &ACCELERATION, &horn) else {
            panic!("no bug over {sort}");
        };
        assert!(horn.replay(&run) && run.len() < 15);
        assert_eq!(run.iter().filter(|step| matches!(step, Inference::Loop { .. })).count(), 3);
    }
}

#[test]
fn turns_are_whole() {
    let clauses = ["(p 0)", "(=> (p x) (p (+ x 2)))", "(=> (p 1000001) false)"];
    assert_eq!(verdicts(&ACCELERATION, &[("p", 1)], &clauses), [Some(true), None]);
    assert_eq!(verdicts(&ITERATION, &[("p", 1)], &clauses), [Some(true), None]);
}

#[test]
fn a_loop_does_not_jump_a_gap_in_its_guard() {
    let step = "(=> (and (p x) (distinct x 50)) (p (+ x 1)))";
    let clauses = ["(p 0)", step, "(=> (p 600) false)"];
    assert_eq!(verdicts(&ACCELERATION, &[("p", 1)], &clauses), [Some(true); 2]);
}

#[test]
fn what_holds_over_z_may_fail_over_q() {
    let clauses = [
        "(=> (< 0 x 2) (p x))",
        "(=> (and (p x) (< x 1000)) (p (+ x 1)))",
        "(=> (and (p x) (> x 1000)) false)",
    ];
    assert_eq!(verdicts(&ACCELERATION, &[("p", 1)], &clauses), [Some(true), Some(false)]);
    assert_eq!(verdicts(&ITERATION, &[("p", 1)], &clauses), [Some(true), None]);
}

#[test]
fn nested_loops_are_spelled_out() {
    // The inner count is constant in the first, and grows in the second.
    for (bound, goal) in [("10", "1000000"), ("x", "300")] {
        let inner = format!("(=> (and (p x y) (< y {bound})) (p x (+ y 1)))");
        let outer = format!("(=> (and (p x y) (>= y {bound})) (p (+ x 1) 0))");
        let query = format!("(=> (p {goal} 7) false)");
        let clauses = ["(p 0 0)", &inner, &outer, &query];
        assert_eq!(verdicts(&ACCELERATION, &[("p", 2)], &clauses), [Some(false); 2], "{bound}");
    }
}

#[test]
fn a_loop_that_may_stand_still_is_pushed() {
    let clauses = ["(p 0)", "(=> (and (p x) (<= x y (+ x 1))) (p y))", "(=> (p 1000000) false)"];
    assert_eq!(verdicts(&ACCELERATION, &[("p", 1)], &clauses), [Some(false); 2]);
}

#[test]
fn analysis_tells_phases_apart() {
    let clauses = [
        "(=> (> z 0) (p 0 z z))",
        "(=> (and (p x y z) (< x (* 2 z))) (p (+ x 1) (ite (< x z) y (+ y 1)) z))",
        "(=> (and (p x y z) (>= x (* 2 z)) (distinct x y)) false)",
    ];
    assert_eq!(verdicts(&ITERATION, &[("p", 3)], &clauses), [Some(true), None]);
}

#[test]
fn fractions_of_one_loop_do_not_hide_another() {
    let clauses =
        ["(p 0)", "(=> (p x) (p (+ x 7)))", "(=> (p x) (p (+ x 11)))", "(=> (p 1000003) false)"];
    assert_eq!(verdicts(&ACCELERATION, &[("p", 1)], &clauses), [Some(false); 2]);
}

#[test]
fn remainders_are_cases() {
    let wrapping = "(=> (p x y) (p (mod (+ x 1) 1000) (ite (< x 500) (+ y 1) (- y 1))))";
    let periodic = "(=> (p x y) (p (+ x 1) (ite (< (mod x 100) 50) (+ y 1) (- y 1))))";
    let ends_with = |step: &str, end: u32, bad: &str| {
        let query = format!("(=> (and (p {end} y) {bad}) false)");
        verdict(&ACCELERATION, &system("Int", &[("p", 2)], &["(p 0 0)", step, &query]))
    };
    assert_eq!(ends_with(wrapping, 0, "(distinct y 0)"), Some(true));
    assert_eq!(ends_with(wrapping, 0, "(= y 0)"), Some(false));
    assert_eq!(ends_with(periodic, 1_000_000, "(= y 0)"), Some(false));
    // Its patches cannot say that `y` follows the remainder, so they hold too much.
    assert_ne!(ends_with(periodic, 1_000_000, "(distinct y 0)"), Some(false));
}

#[test]
fn analysis_unrolls_a_short_first_phase() {
    let step = "(=> (p x y) (p (* 2 x) (ite (< x 16) (* 2 y) y)))";
    let clauses = ["(p 1 1)", step, "(=> (and (p x y) (> x 16) (distinct y 16)) false)"];
    assert_eq!(verdicts(&ITERATION, &[("p", 2)], &clauses), [Some(true); 2]);
}

#[test]
fn long_loops_with_phases_and_remainders_are_proved() {
    for (sort, step, bad) in [
        ("Int", "(+ x 7919) y", "(distinct (mod x 7919) 0)"),
        ("Int", "(mod (+ x 1) 600) (ite (< x 300) (+ y 1) (- y 1))", "(< y 0)"),
        ("Int", "(ite (< (div x 7) 900) (+ x 1) (+ x 7)) y", "(> x 7000) (= (mod x 7) 3)"),
        ("Int", "(ite (< y 900) (+ x 1) (+ x 50)) (+ y x)", "(> x 50) (distinct (mod x 50) 43)"),
        ("Real", "(+ x 1) (ite (< x 800) (+ y 0.5) (- y 1))", "(< x 1100) (< y 0)"),
    ] {
        let clauses =
            ["(p 0 0)", &format!("(=> (p x y) (p {step}))"), &format!("(not (and (p x y) {bad}))")];
        assert_eq!(verdict(&ITERATION, &system(sort, &[("p", 2)], &clauses)), Some(true), "{step}");
    }
}
