use crate::budget::Budget;
use crate::horn::{Answer, Application, Derivation, Horn, Inference, Split, Turn};
use crate::linear::Point;
use crate::smt::testing::{exactly, least_model, points};
use crate::smt::validate;
use crate::smtlib::tests::horn;
use fastrand::Rng;

fn split(horn: &Horn) -> Option<Split<'_>> {
    Split::of(horn, &Budget::unlimited()).unwrap()
}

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
        let predicates = split(&horn).map_or(Vec::new(), |split| split.horn.predicates);
        let names: Vec<_> =
            predicates.iter().map(|p| format!("{}/{}", p.name, p.sorts.len())).collect();
        assert_eq!(names.join(" "), expected, "{step}");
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
    assert_eq!(split(&horn).unwrap().horn.predicates[0].name, "p_7");
}

/// A derivation of `false` among small numbers, by saturation.
fn refutation(horn: &Horn) -> Derivation {
    let (mut facts, mut steps): (Vec<(usize, Point)>, _) = Default::default();
    loop {
        for (index, clause) in horn.clauses.iter().enumerate() {
            for values in points(&clause.sorts).iter().filter(|p| clause.constraint.holds_at(p)) {
                let fact = |atom: &Application| {
                    (
                        atom.predicate,
                        atom.args.iter().map(|v| values[*v as usize].clone()).collect(),
                    )
                };
                let find = |atom| facts.iter().position(|known| *known == fact(atom));
                let Some(premises) = clause.body.iter().map(find).collect() else { continue };
                if clause.head.as_ref().and_then(find).is_none() {
                    let step = Inference::Step { clause: index, values: values.clone(), premises };
                    Derivation::push(&mut steps, step);
                    let Some(head) = &clause.head else { return steps };
                    facts.push(fact(head));
                }
            }
        }
    }
}

#[test]
fn an_answer_for_the_split_system_is_one_for_the_given() {
    let rng = &mut Rng::with_seed(5);
    let mut pick =
        |choices: &str| rng.choice(Vec::from_iter(choices.split(';'))).unwrap().to_string();
    let mut counts = [0, 0];
    for _ in 0..150 {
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
        let Some(split) = split(&given) else { continue };
        let model = least_model(&split.horn);
        counts[usize::from(model.is_some())] += 1;
        let answer = match model {
            Some(model) => Answer::Safe(exactly(&model)),
            None => Answer::Unsafe(refutation(&split.horn)),
        };
        let is_right = match split.answer(&answer) {
            Answer::Safe(formulas) => validate(&given, &formulas, &Budget::unlimited()).unwrap(),
            Answer::Unsafe(steps) => given.replay(&steps),
        };
        assert!(is_right, "{step} {query}");
    }
    assert!(counts.iter().all(|count| *count > 20), "{counts:?}");
}

#[test]
fn a_loop_keeps_its_control_values() {
    let given = system("(and (= d 4) e (= y 0))", "(and (= d c) e (= y (+ x 1)))", "(= x 1000)");
    let point = |values: &[i64]| values.iter().map(|value| (*value).into()).collect();
    let step = |clause, x, premises| Inference::Step { clause, values: point(&[x]), premises };
    let cycle = vec![Turn { clause: 1, values: point(&[0, 1]), stride: point(&[1, 1]) }];
    let lap = Inference::Loop { premise: 0, cycle, count: 1000.into() };
    let answer = Answer::Unsafe(vec![step(0, 0, vec![]), lap, step(2, 1000, vec![1])]);
    let answer = split(&given).unwrap().answer(&answer);
    assert!(matches!(answer, Answer::Unsafe(steps) if given.replay(&steps)));
}
