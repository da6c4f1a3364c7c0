//! The check of a refutation must say no to each kind of wrong one.

use super::system;
use crate::arith::number::Rat;
use crate::base::budget::Budget;
use crate::theories::evaluate::Instance;
use crate::theories::value::Value;

fn instance(clause: usize, values: &[Value], premises: &[usize]) -> Instance {
    Instance { clause, values: (0..).zip(values.to_vec()).collect(), premises: premises.into() }
}

fn confirms(text: &str, refutation: &[Instance]) -> bool {
    system(text).confirm(refutation, &Budget::unlimited()).unwrap().is_some()
}

#[test]
fn every_step_must_be_right() {
    let text = "(declare-fun p ((Array Int Int)) Bool)
        (assert (forall ((x Int)) (=> (> x 0) (p ((as const (Array Int Int)) x)))))
        (assert (forall ((a (Array Int Int))) (=> (and (p a) (< (select a 1) 3)) false)))";
    let steps = |x: Value, element: Value, premises: &[usize]| {
        [instance(0, &[x], &[]), instance(1, &[Value::constant(element)], premises)]
    };
    let half = Value::Number(Rat::from(1) / Rat::from(2));
    assert!(confirms(text, &steps(2.into(), 2.into(), &[0])));
    assert!(!confirms(text, &steps(2.into(), 2.into(), &[0])[..1]));
    for wrong in [
        steps(0.into(), 0.into(), &[0]),
        steps(3.into(), 3.into(), &[0]),
        steps(1.into(), 2.into(), &[0]),
        steps(2.into(), 2.into(), &[]),
        steps(2.into(), 2.into(), &[1]),
        steps(half.clone(), half, &[0]),
    ] {
        assert!(!confirms(text, &wrong));
    }
}

#[test]
fn arrays_with_few_indices_are_equal_when_all_elements_are() {
    let is_true = |index: &str, [a, b]: [&str; 2], relation: &str| {
        let all = |element| format!("((as const (Array {index} Int)) {element})");
        let text = format!(
            "(declare-datatype Two ((one) (two))) (declare-datatype Box ((box (bit Bool))))
             (assert (not ({relation} {} (store (store {} {a} 1) {b} 1))))",
            all(1),
            all(0)
        );
        confirms(&text, &[instance(0, &[], &[])])
    };
    assert!(is_true("Two", ["one", "two"], "=") && !is_true("Two", ["one", "two"], "distinct"));
    assert!(is_true("Two", ["one", "one"], "distinct") && is_true("Int", ["1", "2"], "distinct"));
    assert!(!is_true("Box", ["(box false)", "(box false)"], "="));
}
