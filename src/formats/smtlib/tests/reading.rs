use super::{derives, horn, is_refuted};
use crate::base::source::Source;
use crate::formats::smtlib::{Clauses, read_script, write, z3::Z3};
use crate::logic::{Node, Sort};

/// Whether a term without free variables is true.
fn is_true(term: &str) -> bool {
    let [yes, no] = [format!("(not {term})"), term.into()].map(|t| horn(&format!("(assert {t})")));
    assert_ne!(is_refuted(&yes), is_refuted(&no), "{term}");
    is_refuted(&yes)
}

fn numeral(value: i64) -> String {
    if value < 0 { format!("(- {})", -value) } else { value.to_string() }
}

#[test]
fn operators_have_the_standard_meaning() {
    for term in [
        "(= (- 10 3 2) 5)",
        "(= (/ 12 2 3) 2.0 (* 0.5 4))",
        "(= (div 100 7 2) 7)",
        "(= (+ 0.1 0.2) 0.30)",
        "(= (+ 9223372036854775807 1) 9223372036854775808)",
        "(=> false true false)",
        "(xor true true true)",
        "(not (distinct 1 2 1))",
        "(not (distinct true false true))",
        "(not (= false false true))",
        "(and (< 1 2 3) (not (< 1 3 2)) (>= 3 3 2) (and) (not (or)))",
        "(= (to_int (- 1.5)) (- 2) -2)",
        "(and (is_int 2.0) (not (is_int 2.5)) ((_ divisible 3) 9))",
        "(= (abs (- 3)) (to_real 3))",
        "(and (= (div 7.5 2) 3) (= (div (- 7.5) 2.5) (- 4)) (= (mod 7.5 2.0) 1))",
        "(let ((x 2)) (= (as x Int) 2))",
        "(and (! (< 1 2) :named small) small)",
        "(let ((x 1) (y 2)) (let ((x y) (y x)) (> x y)))",
        "(let ((x 1)) (and (let ((x 2)) (= x 2)) (= |x| 1)))",
        "(! (< 1 2) :named first :weight 0 :pattern (a b))",
        "(∧ (≤ −1 (− 1)) (≥ (× 2 3) 6) (¬ (≠ 1 1)) (→ false false))",
    ] {
        assert!(is_true(term), "{term}");
    }
}

#[test]
fn div_and_mod_are_euclidean_for_every_sign() {
    for divisor in [-3, -2, -1, 1, 2, 3] {
        let k = numeral(divisor);
        let relation = |term: &str| {
            horn(&format!(
                "(declare-fun p (Int Int) Bool)
                 (assert (forall ((x Int) (y Int)) (=> {term} (p x y))))"
            ))
        };
        let [div, modulo] = ["div", "mod"].map(|f| relation(&format!("(= y ({f} x {k}))")));
        for (x, y) in (-5..=5_i64).flat_map(|x| (-3..=3).map(move |y| (x, y))) {
            let (point, a, b) = ([x.into(), y.into()], numeral(x), numeral(y));
            let (is_quotient, is_rest) = (x.div_euclid(divisor) == y, x.rem_euclid(divisor) == y);
            assert_eq!(derives(&div, 0, &point), is_quotient);
            assert_eq!(derives(&modulo, 0, &point), is_rest);
            assert_eq!(derives(&relation(&format!("(= (mod x {k}) {b})")), 0, &point), is_rest);
            assert_eq!(is_true(&format!("(= (div {a} {k}) {b})")), is_quotient);
        }
    }
}

#[test]
fn a_predicate_used_twice_has_two_instances() {
    let script = |end| {
        horn(&format!(
            "(declare-fun gap (Real Real) Bool) (declare-fun a () Bool) (declare-fun b () Bool)
             (assert (forall ((x Real) (m Real) (y Real)) (=> (and (= m (+ x 2)) (> y m)) (gap x y))))
             (assert (=> (gap 0.0 3.0) a)) (assert (=> (gap 10.0 {end}) b))
             (assert (=> (and a b) false))"
        ))
    };
    assert!(is_refuted(&script("13.0")) && !is_refuted(&script("12.0")));
}

#[test]
fn two_ites_share_their_condition_under_a_parallel_let() {
    let script = |bad| {
        horn(&format!(
            "(declare-fun two (Real Real) Bool) (assert (two 1.0 4.0))
             (assert (forall ((x Real) (y Real) (u Real) (v Real) (c Bool))
               (=> (and (two x y) (let ((x y) (y x)) (and (= u (ite c x y)) (= v (ite c y x)))))
                   (two u v))))
             (assert (forall ((x Real) (y Real)) (=> (and (two x y) ({bad} x y)) false)))"
        ))
    };
    assert!(is_refuted(&script(">")) && !is_refuted(&script("=")));
    assert_eq!(script("=").clauses[1].sorts.len(), 5);
}

#[test]
fn clauses_may_take_any_shape_that_is_horn() {
    // With p(1) and q(2), each derives r at 1 and at 2 as stated.
    for (clause, expected) in [
        ("(or (not (p x)) (r x))", [true, false]),
        ("(=> (> x 0) (=> (q x) (r x)))", [false, true]),
        ("(=> (or (p x) (q x)) (r x))", [true, true]),
        ("(=> (ite (> x 1) (p x) (q (+ x 1))) (r x))", [true, false]),
        ("(=> (exists ((y Int)) (and (p y) (> x y))) (r x))", [false, true]),
        ("(not (exists ((y Int)) (and (q y) (= x y) (not (r x)))))", [false, true]),
        ("(=> (p x) (and (r x) (forall ((y Int)) (=> (> y x) (r y)))))", [true, true]),
        ("(=> (p x) (ite (> x 5) (r x) (r (* 2 x))))", [false, true]),
        (
            "(let ((both (or (p x) (= x 2)))) (=> (and both both) (or (= x 1) (r x))))",
            [false, true],
        ),
        ("(=> (and (p x) false) (r x))", [false, false]),
    ] {
        let horn = horn(&format!(
            "(declare-fun r (Int) Bool) (declare-fun p (Int) Bool) (declare-fun q (Int) Bool)
             (assert (p 1)) (assert (q 2)) (assert (forall ((x Int)) {clause}))"
        ));
        assert_eq!([1, 2].map(|x| derives(&horn, 0, &[x.into()])), expected, "{clause}");
        assert!(!is_refuted(&horn));
    }
}

#[test]
fn a_head_may_be_a_constraint() {
    let script = |head| {
        format!(
            "(declare-fun p (Int) Bool) (assert (p 1)) (assert (forall ((x Int)) (=> (p x) {head})))"
        )
    };
    assert!(!is_refuted(&horn(&script("(< 0 x 2)"))) && is_refuted(&horn(&script("(> x 1)"))));
}

#[test]
fn rules_and_queries_read_as_assertions() {
    let script = |query| {
        horn(&format!(
            "(set-option :fp.engine spacer) (set-info :source |two\nlines|) (echo \"a \"\" ) b\")
             (declare-rel p (Int Bool) interval_relation) (declare-rel bad (Int))
             (declare-var x Int) (declare-var b Bool)
             (rule (p 0 true) start) (rule (=> (and (p x b) (< x 3)) (p (+ x 1) (not b))))
             (rule (=> (and (p x b) (> x 2)) (bad x))) (query {query} :print-certificate true)"
        ))
    };
    assert!(is_refuted(&script("bad")) && is_refuted(&script("(p 3 false)")));
    assert!(!is_refuted(&script("(and (p x b) b (= x 3))")));
}

#[test]
fn each_request_asks_about_what_stands_before_it() {
    let text = "(declare-rel p (Int)) (declare-var x Int) (rule (p 1)) (query (p 2))
        (query (p 1)) (rule (p 2)) (query (p 2)) (query (p 3)) (get-model)
        (check-sat) (assert (not (p 1))) (check-sat)";
    let script = read_script(&Source::new("test.smt2", text)).unwrap();
    let word = |at: usize| match script.clauses(Some(at)) {
        Clauses::Numeric(horn) => script.requests[at].word(!is_refuted(&horn)),
        Clauses::Sorted(_) => panic!("they are numeric"),
    };
    assert_eq!([0, 1, 2, 3, 4, 5].map(word), ["unsat", "sat", "sat", "unsat", "sat", "unsat"]);
    assert_eq!(script.requests.iter().position(|request| request.wants_model), Some(3));
}

#[test]
fn a_name_from_named_serves_later_assertions() {
    let horn = horn(
        "(declare-fun p (Int) Bool) (assert (! (p 1) :named start)) (assert (=> start (p 2)))",
    );
    assert!(derives(&horn, 0, &[2.into()]) && !derives(&horn, 0, &[3.into()]));
}

#[test]
fn a_universal_quantifier_over_constraints_is_eliminated() {
    type Truth = fn(i64) -> bool;
    let cases: [(&str, Truth); 5] = [
        ("(forall ((k Int)) (distinct n (* 2 k)))", |n| n % 2 != 0),
        ("(not (exists ((k Int)) (and (< 0 k 3) (= n (ite (> k 1) k (- k))))))", |n| {
            n != 2 && n != -1
        }),
        ("(forall ((r Real)) (=> (< 0 r 1) (> (abs n) r)))", |n| n != 0),
        ("(forall ((k Int)) (=> (<= 0 k n) (exists ((j Int)) (= (div k 3) (* 2 j)))))", |n| n < 3),
        ("(xor (> n 0) (forall ((b Bool)) (or b (> n 2))))", |n| n == 1 || n == 2),
    ];
    for (body, holds) in cases {
        let horn =
            horn(&format!("(declare-rel p (Int)) (declare-var n Int) (rule (=> {body} (p n)))"));
        (-4..=4).for_each(|n| assert_eq!(derives(&horn, 0, &[n.into()]), holds(n), "{body} {n}"));
    }
}

#[test]
fn variables_keep_their_names_and_a_repeated_ite_is_one() {
    let horn = horn(
        "(assert (forall ((idle Int) (n Int)) (> (+ (ite (> n 0) n 1) 1) (* 2 (ite (> n 0) n 1)))))",
    );
    let names = horn.clauses[0].names.iter().map(|name| name.map(|name| name.name()));
    assert_eq!(names.collect::<Vec<_>>(), [Some("n"), None]);
}

#[test]
fn a_function_does_not_see_the_variables_of_its_caller() {
    let horn = horn(
        "#!/usr/bin/env kripq\n(define-sort N () Int) (declare-fun p (N) Bool) (define-const k N 3)
         (define-fun add ((x N)) N (+ x k)) (define-fun abs ((x N)) N 7)
         (assert (forall ((k N) (x N)) (=> (= k 10) (p (add (abs x))))))
         (check-sat) (get-model) (exit) (whatever follows)",
    );
    assert_eq!([10, 17].map(|x| derives(&horn, 0, &[x.into()])), [true, false]);
}

#[test]
fn atoms_are_tight_and_no_variable_is_made_in_vain() {
    let clause = |term: &str| {
        let vars = "((x Int) (y Int) (b Bool))";
        horn(&format!("(assert (forall {vars} (not {term})))")).clauses.remove(0)
    };
    let shown = |term| clause(term).constraint.display(&|var| format!("V{var}"));
    assert_eq!(shown("(not (<= (* 2 x) 5))"), "V0 >= 3");
    assert_eq!(shown("(and b (< x y))"), "V2 >= 1, V0 =< V1 - 1");
    assert_eq!(clause("(= x (ite b y (ite (> y 0) 1 2)))").sorts.len(), 3);
    assert!(matches!(clause("(= (mod x 4) 1)").constraint.node(), Node::Divides(..)));
    let reals = horn("(assert (forall ((r Real)) (> r (+ (ite (> r 0) 1 0) 2))))");
    assert_eq!(reals.clauses[0].sorts, [Sort::Real; 2]);
}

#[test]
fn sharing_and_depth_cost_only_their_size() {
    const LEVELS: usize = 5000;
    for (first, next, last) in [
        ("(> x 0)", "(xor a (and a b))", "a"),
        ("x", "(ite (> a 0) a (- a 1))", "(= y a)"),
        ("(p x)", "(and a (or a b))", "a"),
    ] {
        let lets = format!("(let ((a {next})) ").repeat(LEVELS);
        let horn = horn(&format!(
            "(declare-fun p (Int) Bool) (assert (forall ((x Int) (y Int) (b Bool))
               (not (let ((a {first})) {lets} {last} {}))))",
            ")".repeat(LEVELS)
        ));
        assert!(write(&horn).len() < 400 * LEVELS);
    }
    let doubling = |i| format!("(define-fun f{} ((x Int)) Int (+ (f{i} x) (f{i} x)))", i + 1);
    let functions: String = (0..64).map(doubling).collect();
    let script = format!(
        "(define-fun f0 ((x Int)) Int x) {functions} (assert (= (f64 1) 18446744073709551616))"
    );
    assert!(horn(&script).clauses.is_empty());
}

#[test]
fn z3_gives_the_sample_the_same_verdict_after_rewriting() {
    let Some(z3) = Z3::find() else { return };
    let text = crate::session::samples::find("counter").unwrap().text;
    for (text, verdict) in [(text.into(), "sat"), (text.replace("any 1 2", "any 1 3"), "unsat")] {
        assert_eq!(z3.run(&text), [verdict]);
        assert_eq!(z3.run(&write(&horn(&text))), [verdict]);
    }
}
