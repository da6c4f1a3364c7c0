use super::{is_safe, random_horn, tower};
use crate::base::budget::Budget;
use crate::engines::{pdr, polyhedra};
use crate::formats::smtlib::tests::horn;
use crate::horn::{Answer, CASES, CONTROL, Horn, INLINED, INTEGERS, REVERSED, SLICED, validate};
use crate::logic::Sort;
use crate::pipeline::{Engine, Transformation};
use fastrand::Rng;
use std::sync::Arc;

type Row<'a> = &'a [&'a Transformation<Horn>];

pub(super) fn applied(transformation: &Transformation<Horn>, given: &Horn) -> Option<Arc<Horn>> {
    let step = (transformation.apply)(&Arc::new(given.clone()), &Budget::unlimited());
    step.unwrap().map(|step| step.question)
}

/// The engine's answer, brought back through each transformation and checked after each.
pub(crate) fn answer(row: Row, engine: &Engine<Horn>, given: &Horn) -> Option<Answer> {
    let budget = Budget::unlimited();
    let answer = match row.split_first() {
        None => (engine.solve)(given, &budget.share(20_000_000)).ok()?,
        Some((first, rest)) => match (first.apply)(&Arc::new(given.clone()), &budget).unwrap() {
            Some(step) => step.back(answer(rest, engine, &step.question)?, &budget).unwrap(),
            None => return answer(rest, engine, given),
        },
    };
    match &answer {
        Answer::Safe(model) => assert!(validate(given, model, &budget).unwrap(), "{given:?}"),
        Answer::Unsafe(run) => assert!(given.replay(run), "{given:?}"),
    }
    Some(answer)
}

pub(super) fn is_safe_after(row: Row, given: &Horn) -> bool {
    matches!(answer(row, &pdr::PDR, given).unwrap(), Answer::Safe(_))
}

/// Predicates like `p/2`, and clauses over the integers `x y z u v w` and the Booleans `a b`.
fn system(predicates: &str, clauses: &[&str]) -> Horn {
    let declare = |predicate: &str| {
        let (name, arity) = predicate.split_once('/').unwrap();
        format!("(declare-fun {name} ({}) Bool)", "Int ".repeat(arity.parse().unwrap()))
    };
    let vars = "(x Int) (y Int) (z Int) (u Int) (v Int) (w Int) (a Bool) (b Bool)";
    let clauses = clauses.iter().map(|clause| format!("(assert (forall ({vars}) {clause}))"));
    horn(&predicates.split(' ').map(declare).chain(clauses).collect::<String>())
}

fn signature(horn: &Horn) -> String {
    let all = horn.predicates.iter().map(|p| format!("{}/{}", p.name, p.sorts.len()));
    all.collect::<Vec<_>>().join(" ")
}

#[test]
fn each_row_keeps_the_answer_of_enumeration() {
    let rows: [Row; 5] = [
        &[&SLICED],
        &[&INLINED],
        &[&CASES],
        &[&REVERSED, &INLINED],
        &[&CONTROL, &SLICED, &INLINED],
    ];
    let rng = &mut Rng::with_seed(8);
    for round in 0..150 {
        let width = if round % 5 == 3 { 1 } else { 2 };
        let given = random_horn(rng, [Sort::Int, Sort::Real][round % 2], width);
        assert_eq!(is_safe_after(rows[round % 5], &given), is_safe(&given), "{given:?}");
    }
}

#[test]
fn evidence_comes_back_through_random_programs() {
    let rng = &mut Rng::with_seed(9);
    let mut pick = |all: &str| rng.choice(Vec::from_iter(all.split(';'))).unwrap().to_string();
    let mut counts = [0, 0];
    for _ in 0..100 {
        let mut clause = |body: &str, head: &str| {
            let guard =
                pick("true;true;(< x 3);(= a (> y 0));(and (= a b) b);(< 0 z x);(=> a (> x y))");
            let first =
                pick("(= u x);(= u (+ x 1));(= u (ite a 0 x));(= u (mod x 2));(<= x u (+ x 1))");
            let second =
                pick("(= v y);(= v (+ x y));(= v (div y 2));(> v z);(= v (ite (> y 1) x z))");
            let more = pick("true;true;true;(f x u);(and (f x z) (f z u))");
            format!("(=> (and {body} {more} {guard} {first} {second}) {head})")
        };
        let clauses = [
            "(=> (or (= y x) (< x y z (+ x 3))) (f x y))".to_string(),
            clause("(= x 0) (= y 1)", "(p u v)"),
            clause("(p x y)", "(q u v)"),
            clause("(p x y)", "(q u v)"),
            clause("(q x y) (< x 4)", "(p u v)"),
            clause("(q x y)", "(r u v)"),
            format!("(=> (and (r x y) {}) false)", pick("(< x 0);(= x 3);(> x 9);(= x 2 y)")),
        ];
        let given = system("f/2 p/2 q/2 r/2", &clauses.each_ref().map(String::as_str));
        if let Some(answer) = answer(&[&SLICED, &INLINED], &pdr::PDR, &given) {
            counts[usize::from(matches!(answer, Answer::Safe(_)))] += 1;
        }
    }
    assert!(counts.iter().all(|count| *count > 10), "{counts:?}");
}

#[test]
fn slicing_keeps_just_the_arguments_that_a_test_depends_on() {
    for (step, expected) in [
        ("(= v (+ x y))", "p/1"),
        ("(= v (ite (> y x) (+ y 1) (ite a 0 x)))", "p/1"),
        ("(and (= a (> y 0)) (= v (ite a (div y 3) (mod y 5))))", "p/1"),
        ("(and (<= y z (+ y 9)) (distinct v z))", "p/1"),
        ("(= (* 2 v) y)", "p/2"),
        ("(< x v y)", "p/2"),
        ("(and (=> (> y 0) (= v 1)) (=> (> y 5) (= v 2)))", "p/2"),
        ("(p z y)", "p/2"),
    ] {
        let step = format!("(=> (and (p x y) (= u (+ x 1)) {step}) (p u v))");
        let dead = ["(=> (p x y) (log y))", "(=> (and (never x) (> x 0)) (p 0 x))"];
        let clauses = ["(p 0 4)", &step, dead[0], dead[1], "(not (p 2 y))"];
        let given = system("never/1 p/2 log/1", &clauses);
        assert_eq!(signature(&applied(&SLICED, &given).unwrap()), expected, "{step}");
        assert_eq!(is_safe_after(&[&SLICED], &given), is_safe_after(&[], &given), "{step}");
    }
}

#[test]
fn a_long_chain_is_inlined_up_to_its_loop() {
    let names: Vec<String> = (0..=300).map(|i| format!("p{i}/1")).collect();
    let step = |i: usize| format!("(=> (and (p{i} x) (< x 1000)) (p{} (+ x 1)))", (i + 1) % 301);
    let clauses: Vec<String> = (0..=300).map(step).collect();
    let clauses = clauses.iter().map(String::as_str).chain(["(p0 0)", "(not (p0 (- 1)))"]);
    let given = system(&names.join(" "), &clauses.collect::<Vec<_>>());
    let inlined = applied(&INLINED, &given).unwrap();
    assert_eq!((signature(&inlined).as_str(), inlined.clauses.len()), ("p0/1", 3));
    assert!(inlined.clauses.iter().all(|clause| clause.constraint.subformulas().count() <= 3));
    assert!(is_safe_after(&[&INLINED], &given));
}

#[test]
fn inlining_does_not_blow_up() {
    let names: Vec<String> = (0..=40).map(|i| format!("p{i}/2")).collect();
    let twice =
        |i: usize| format!("(=> (and (p{i} x z) (p{i} z y) (distinct x y)) (p{} x y))", i + 1);
    let clauses: Vec<String> = (0..40).map(twice).collect();
    let clauses = clauses.iter().map(String::as_str).chain(["(p0 x y)", "(not (p40 0 1))"]);
    let mut given = system(&names.join(" "), &clauses.collect::<Vec<_>>());
    given.clauses[40].constraint = tower(40);
    for transformation in [&SLICED, &INLINED] {
        let Some(new) = applied(transformation, &given) else { continue };
        assert!(
            new.clauses.iter().map(|c| c.constraint.subformulas().count()).sum::<usize>() < 20_000
        );
    }
}

#[test]
fn a_deep_loop_comes_back_as_a_loop() {
    let clauses = [
        "(p 0 5)",
        "(=> (and (p x y) (< x 3000000)) (q (+ x 1) (+ y 2)))",
        "(=> (q x y) (p (+ x 1) (ite (> x 1) y 7)))",
        "(not (p 2000000 y))",
    ];
    let rows: [Row; 3] =
        [&[&SLICED, &INLINED], &[&CASES, &INLINED], &[&REVERSED, &CASES, &INLINED]];
    for row in rows {
        let answer = answer(row, &polyhedra::ACCELERATION, &system("p/2 q/2", &clauses));
        assert!(matches!(answer, Some(Answer::Unsafe(run)) if run.len() < 30));
    }
}

#[test]
fn whole_reals_have_congruences() {
    let given = horn(
        "(declare-fun p (Real) Bool) (assert (p 0.0)) (assert (not (p 1000001.0)))
         (assert (forall ((x Real)) (=> (p x) (p (+ x 2.0)))))",
    );
    assert!(answer(&[&INTEGERS], &polyhedra::ITERATION, &given).is_some());
}
