//! Each script has a `?` in it, with a filling that makes it safe and one that does not.

use super::{certificate, settled, system};
use crate::formats::smtlib::{write_sorted, z3::Z3};
use crate::language::program::print;
use std::time::Duration;

const PATIENCE: Duration = Duration::from_secs(40);

/// `A` and `L` are sorts. A line is a command, or else a clause over `vars`.
fn script(vars: &str, lines: &str) -> String {
    let line = |line: &str| match line.trim() {
        command if command.starts_with("(de") => format!("{command}\n"),
        clause => format!("(assert (forall ({vars}) {clause}))\n"),
    };
    let sorts = "(define-sort A () (Array Int Int))
        (declare-datatypes ((L 0)) (((nil) (cons (hd Int) (tl L)))))\n";
    sorts.to_string() + &lines.lines().map(line).collect::<String>()
}

/// Gives the stage that proves the safe one, and the last fact that refutes the other.
#[track_caller]
fn decided(vars: &str, lines: &str, [safe, unsafe_]: [&str; 2]) -> (&'static str, String) {
    let decide = |text: &str| {
        let system = system(text);
        let answer = settled(&system, PATIENCE).unwrap_or_else(|why| panic!("{why:?}\n{text}"));
        (certificate(&system, &answer), answer, write_sorted(&system))
    };
    let text = script(vars, &lines.replace('?', safe));
    let (proof, proved, written) = decide(&text);
    let proof = proof.expect("it is safe");
    if let Some(z3) = Z3::find() {
        assert!(z3.accepts(&text, &proof), "{proof}");
        assert!(z3.accepts(&written, &proof), "{written}{proof}");
    }
    let (none, refuted, written) = decide(&script(vars, &lines.replace('?', unsafe_)));
    assert_eq!((none, decide(&written).0), (None, None));
    let last = refuted.lines.iter().rev().nth(1).unwrap_or(&refuted.lines[0]);
    (proved.stages[2].name, print::term(&last.atom, &|_| String::new()))
}

#[test]
fn records_and_enumerations_are_flattened() {
    let borrow = "(declare-datatypes ((Ref 0)) (((ref (now Int) (last Int)))))
        (declare-fun p (Ref) Bool)
        (p (ref 0 0))
        (=> (and (p r) (< (now r) 3)) (p (ref (+ (now r) 1) (now r))))
        (=> (and (p r) (> (last r) ?)) false)";
    assert_eq!(decided("(r Ref)", borrow, ["2", "1"]), ("flattened", "p(ref(3, 2))".into()));
    let light = "(declare-datatypes () ((Light red green amber broken)))
        (declare-fun p (Light Int) Bool)
        (p red 0)
        (=> (p c n) (p (match c ((red green) (green amber) (other red))) (+ n 1)))
        (=> (and (p c n) (= c ?)) false)";
    assert_eq!(decided("(c Light) (n Int)", light, ["broken", "amber"]).1, "p(amber, 2)");
}

#[test]
fn a_data_type_may_have_parameters() {
    let option = "(declare-datatype Maybe (par (T) ((none) (some (it T)))))
        (declare-fun p ((Maybe Int) (Maybe Real)) Bool)
        (p (as none (Maybe Int)) (some 0.5))
        (=> (p m r) (p (some (ite (= m (as none (Maybe Int))) 1 (+ (it m) 2))) r))
        (=> (and (p m r) (= m (some ?))) false)";
    let vars = "(m (Maybe Int)) (r (Maybe Real))";
    assert_eq!(decided(vars, option, ["0", "5"]).1, "p(some(5), some(1/2))");
}

#[test]
fn lists_and_trees_are_measured() {
    let append = "(declare-fun cat (L L L) Bool) (declare-fun len (L Int) Bool)
        (cat nil b b)
        (=> (cat a b c) (cat (cons x a) b (cons x c)))
        (len nil 0)
        (=> (len a x) (len (cons y a) (+ x 1)))
        (=> (and (cat a b c) (len a x) (len b y) (len c z) (distinct z ?)) false)";
    let vars = "(a L) (b L) (c L) (x Int) (y Int) (z Int)";
    assert_eq!(decided(vars, append, ["(+ x y)", "x"]).0, "measured");
    let mirror = "(declare-datatypes ((T 0)) (((leaf) (node (left T) (key Int) (right T)))))
        (declare-fun flip (T T) Bool) (declare-fun sum (T Int) Bool)
        (flip leaf leaf)
        (=> (and (flip a c) (flip b d)) (flip (node a x b) (node d ? c)))
        (sum leaf 0)
        (=> (and (sum a x) (sum b y)) (sum (node a z b) (+ x y z)))
        (=> (and (flip a b) (sum a x) (sum b y) (distinct x y)) false)";
    let vars = "(a T) (b T) (c T) (d T) (x Int) (y Int) (z Int)";
    assert_eq!(decided(vars, mirror, ["x", "(abs x)"]).0, "measured");
}

#[test]
fn lists_are_told_apart_and_are_finite() {
    let copy = "(declare-fun copy (L L) Bool)
        (copy nil nil)
        (=> (copy a b) (copy (cons x a) (cons ? b)))
        (=> (and (copy a b) (distinct a b)) false)";
    decided("(a L) (b L) (x Int)", copy, ["x", "(ite (= a nil) x 7)"]);
    let head = "(declare-fun p (L) Bool)
        (p (cons 1 nil))
        (=> (p a) (p (cons (+ (hd a) 1) a)))
        (=> (and (p a) (or (= a nil) (= (hd a) ?))) false)";
    assert_eq!(decided("(a L)", head, ["0", "2"]).1, "p(cons(2, cons(1, nil)))");
}

#[test]
fn a_counter_in_an_array_is_one_element() {
    let counter = "(declare-fun p (A Int) Bool)
        (p ((as const A) 0) 0)
        (=> (and (p a n) (< n 200)) (p (store a 7 (+ (select a 7) 1)) (+ n 1)))
        (=> (and (p a n) (> (select a 7) ?)) false)";
    let found = decided("(a A) (n Int)", counter, ["200", "199"]);
    assert_eq!(found, ("elements", "p(array(0, [7 = 200]), 200)".into()));
}

#[test]
fn arrays_that_do_not_matter_are_sliced_away() {
    let log = "(declare-fun p ((Array A A) A Int) Bool)
        (p m a 0)
        (=> (p m a n) (p (store m a a) (store a i (* i i)) (+ n 2)))
        (=> (and (p m a n) (= n ?)) false)";
    let vars = "(m (Array A A)) (a A) (n Int) (i Int)";
    assert_eq!(decided(vars, log, ["(- 2)", "4"]).0, "flattened");
}

#[test]
fn a_test_that_nothing_uses_leaves_no_quantifier_in_the_proof() {
    let lines = "(declare-fun p (A Int) Bool)
        (=> (and (= b (<= n 7)) (> (select a n) 0)) (p a n))
        (=> (and (p a n) (= (select a n) 0)) false)";
    let system = system(&script("(a A) (n Int) (b Bool)", lines));
    let proof = certificate(&system, &settled(&system, PATIENCE).unwrap()).unwrap();
    assert!(proof.contains("select") && !proof.contains("exists"), "{proof}");
}

#[test]
fn a_cell_stands_for_every_index() {
    let fill = "(declare-fun p (A Int Int) Bool)
        (p a 0 n)
        (=> (and (p a i n) (< i n)) (p (store a i 5) (+ i 1) n))
        (=> (and (p a i n) (>= i n 2) (<= 0 k) (? k n) (distinct (select a k) 5)) false)";
    assert_eq!(decided("(a A) (i Int) (n Int) (k Int)", fill, ["<", "<="]).0, "cells");
    let nested = "(declare-fun p ((Array Int A)) Bool)
        (p ((as const (Array Int A)) ((as const A) 1)))
        (=> (p m) (p (store m i (store (select m i) k (+ (select (select m k) i) ?)))))
        (=> (and (p m) (< (select (select m i) k) 0)) false)";
    assert_eq!(decided("(m (Array Int A)) (i Int) (k Int)", nested, ["1", "(- 1)"]).0, "cells");
}

#[test]
fn two_cells_see_an_order() {
    let rising = "(declare-fun p (A Int Int) Bool)
        (p a 0 v)
        (=> (and (p a n v) (> w (- v ?))) (p (store a n w) (+ n 1) w))
        (=> (and (p a n v) (< (- 1) i k n) (>= (select a i) (select a k))) false)";
    decided("(a A) (n Int) (v Int) (w Int) (i Int) (k Int)", rising, ["0", "1"]);
}

#[test]
fn two_programs_keep_their_heaps_equal() {
    let both = "(declare-fun p (A A Int Int) Bool)
        (p a a i i)
        (=> (p a b i k) (p (store a i (select b k)) (store b k (select a ?)) (+ i 1) (+ k 1)))
        (=> (and (p a b i k) (distinct a b)) false)";
    assert_eq!(decided("(a A) (b A) (i Int) (k Int)", both, ["i", "0"]).0, "elements");
}

#[test]
fn a_product_is_exact_where_a_factor_has_few_values() {
    let fixed = "(declare-fun p (Int Int) Bool)
        (p 0 0)
        (=> (and (p n s) (= rate 3)) (p (+ n 1) (* rate (+ n 1))))
        (=> (and (p n s) (distinct s (* ? n))) false)";
    let vars = "(n Int) (s Int) (rate Int)";
    assert_eq!(decided(vars, fixed, ["3", "2"]), ("flattened", "p(1, 3)".into()));
    let few = "(declare-fun p (Int Int Int) Bool)
        (=> (or (= rate 2) (= rate 5)) (p rate 0 0))
        (=> (p rate n s) (p rate (+ n 1) (* rate (+ n 1))))
        (=> (and (p rate n s) (> s (* ? n))) false)";
    let (stage, last) = decided(vars, few, ["5", "4"]);
    assert_eq!(stage, "linearized");
    assert!((1..10).any(|n| last == format!("p(5, {n}, {})", 5 * n)), "{last}");
}

#[test]
fn other_products_and_quotients_are_abstracted() {
    let vars = "(x Int) (y Int) (z Int)";
    let factorial = "(declare-fun f (Int Int) Bool)
        (f 0 1)
        (=> (f x y) (f (+ x 1) (* (+ x 1) y)))
        (=> (and (f x y) ?) false)";
    assert_eq!(decided(vars, factorial, ["(< y x)", "(= y 120)"]).1, "f(5, 120)");
    let times = "(declare-fun m (Int Int Int) Bool)
        (m 0 y 0)
        (=> (m x y z) (m (+ x 1) y (+ z y)))
        (=> (and (m x y z) (distinct z (* x ?))) false)";
    decided(vars, times, ["y", "x"]);
    decided(vars, "(=> (and (> y 0) (>= x 0) (? (div x y) x) (= (mod x y) z)) false)", [">", "<"]);
    decided("(r Real) (s Real)", "(=> (and (> r 0) (= s (/ 1 r)) (= s ?)) false)", ["(- 4)", "4"]);
}

#[test]
fn what_cannot_be_settled_is_unknown_with_the_reason() {
    let why = |clause: &str| {
        let attempts = settled(&system(&script("(x Int) (a L)", clause)), PATIENCE);
        attempts.err().unwrap()[0].stop.to_string()
    };
    assert!(why("(=> (and (= a nil) (= (hd a) 3)) false)").contains("unspecified"));
    assert!(why("(=> (and (= x 0) (= (div 1 x) 3)) false)").contains("unspecified"));
}
