use super::least_model;
use super::transform::{applied, is_safe_after};
use crate::base::budget::Budget;
use crate::formats::smtlib::tests::horn;
use crate::horn::{CONTROL, Horn, control_graph};
use fastrand::Rng;

/// One predicate `p(c, b, x)` with a fact, a step to `p(d, e, y)` and a query.
fn system(fact: &str, step: &str, query: &str) -> Horn {
    let all = "forall ((c Int) (b Bool) (x Int) (d Int) (e Bool) (y Int))";
    horn(&format!(
        "(declare-fun p (Int Bool Int) Bool)
         (assert ({all} (=> {fact} (p d e y))))
         (assert ({all} (=> (and (p c b x) {step}) (p d e y))))
         (assert ({all} (=> (and (p c b x) {query}) false)))"
    ))
}

#[test]
fn control_is_what_stays_among_constants() {
    for (step, expected) in [
        ("(and (= d (ite (= c 0) 5 0)) (= e b) (= y (+ x 1)))", "p_0_1/1 p_5_1/1"),
        ("(and (= d c) (= e (> x 3)) (= y (+ x 1)))", "p_0_1/1 p_0_0/1"),
        ("(exists ((k Int)) (and (= d k) (= k 2) (= y (+ x 1))))", "p_0/2 p_2/2"),
        ("(and (= d c) e (= y (+ x c)))", "p_1/2"),
        ("(and (= d (+ c 1)) (= y (+ x 1)))", ""),
        ("(and (or (= d 1) (> d 7)) (= y (+ x 1)))", ""),
    ] {
        let horn = system("(and (= d 0) e (= y 0))", step, "(< x 0)");
        let predicates = applied(&CONTROL, &horn).map_or(Vec::new(), |new| new.predicates.clone());
        let names: Vec<_> =
            predicates.iter().map(|p| format!("{}/{}", p.name, p.sorts.len())).collect();
        assert_eq!(names.join(" "), expected, "{step}");
    }
}

#[test]
fn arithmetic_may_make_a_few_values_of_control() {
    for (step, expected) in [
        ("(and (= d (- 1 c)) e (= y (+ x 1)))", 2),
        ("(and (< c 2) (= d (+ c 1)) e (> y x))", 3),
        ("(and (< c 9) (= d (+ c 1)) e (> y x))", 1),
    ] {
        let horn = system("(and (= d 0) e (= y 0))", step, "(< x 0)");
        let locations = |is_computed| {
            control_graph(&horn, is_computed, &Budget::unlimited()).unwrap().unwrap().nodes.len()
        };
        assert_eq!([locations(true), locations(false)], [expected, 1], "{step}");
    }
}

#[test]
fn flags_stay_data_if_they_make_too_many_locations() {
    let each = |text: &str| (0..12).map(|i| text.replace('#', &i.to_string())).collect::<String>();
    let horn = horn(&format!(
        "(declare-fun p (Int {}) Bool) (assert (forall ({}) (p 7 {})))",
        each("Bool "),
        each("(x# Int)"),
        each("(> x# 0)")
    ));
    assert_eq!(applied(&CONTROL, &horn).unwrap().predicates[0].name, "p_7");
}

#[test]
fn an_answer_for_the_split_system_is_one_for_the_given() {
    let rng = &mut Rng::with_seed(5);
    let mut pick =
        |choices: &str| rng.choice(Vec::from_iter(choices.split(';'))).unwrap().to_string();
    let mut counts = [0, 0];
    for _ in 0..80 {
        let mut case = || {
            let guard =
                pick("(= c 0);(= c 1);(distinct c 2);b;(not b);(< x 2);(p 1 e x);(p c e 1)");
            let control = pick("(= d 0);(= d 1);(= d 2);(= d c);(= d (ite b 2 c));(<= 0 d 1)");
            let flag = pick("e;(not e);(= e b);(xor e b);(= e (> x 0));true");
            let data = pick("(= y x);(= y 1);(= y (+ x 1));(= y (+ x 1));(= y c)");
            format!("(and {guard} {control} {flag} {data} (<= 0 y 2))")
        };
        let step = format!("(or {} {} {})", case(), case(), case());
        let query = pick("(= c 2);(and (= c 1) b);(= x 2);(and (p 1 b x) (p 0 b x) (not b))");
        let given = system("(and (= d 0) e (= y 0))", &step, &query);
        let is_safe = least_model(&given).is_some();
        counts[usize::from(is_safe)] += usize::from(applied(&CONTROL, &given).is_some());
        assert_eq!(is_safe_after(&[&CONTROL], &given), is_safe, "{step} {query}");
    }
    assert!(counts.iter().all(|count| *count > 10), "{counts:?}");
}
