use super::{horn, read};
use crate::base::source::Source;
use crate::formats::smtlib::limits::{MAX_DIGITS, MAX_ERRORS, MAX_NESTING};
use crate::formats::smtlib::read_script;

const DECLARATIONS: &str = "(declare-fun p (Int) Bool) (declare-fun q (Int) Bool)";

/// The script has one error, whose message or help has `words` and whose place starts so.
#[track_caller]
fn refused(script: &str, words: &str, place: &str) {
    let source = Source::new("test.smt2", format!("{DECLARATIONS} {script}"));
    let errors = read_script(&source).err().unwrap_or_default();
    let [error] = &errors[..] else { panic!("{script:.200}: {errors:?}") };
    let said = format!("{} {}", error.message, error.help.as_deref().unwrap_or_default());
    assert!(said.contains(words), "{said}");
    assert!(
        error.labels[0].0.text().starts_with(place),
        "{error}: {:.80}",
        error.labels[0].0.text()
    );
}

fn rule(body: &str) -> String {
    format!("(assert (forall ((x Int) (y Int) (r Real)) (=> {body} (p x))))")
}

#[test]
fn other_theories_are_named() {
    for (script, words, place) in [
        ("(declare-var v (_ BitVec 8)) (rule (p v))", "bit vectors", "BitVec"),
        ("(declare-sort U 0) (declare-fun u (U) Bool)", "uninterpreted sorts", "declare-sort"),
        ("(declare-fun f (Int) Int)", "uninterpreted functions", "f"),
        ("(declare-const c Real)", "constants", "c"),
        ("(define-fun-rec f () Int 1)", "recursive functions", "define-fun-rec"),
        ("(push 1)", "incremental", "push"),
    ] {
        refused(script, words, place);
    }
}

#[test]
fn terms_outside_the_fragment_are_named() {
    for (body, words, place) in [
        ("(= x (^ y 2))", "non-linear functions", "^"),
        ("(= x (* 0 (div y (- 1 1))))", "division by zero", "(- 1 1)"),
        ("(= x #xff)", "bit vectors", "#xff"),
        ("(= x ((_ extract 1 0) y))", "bit vectors", "extract"),
        ("(= x (select y 1))", "sort Array, but this one is Int", "y"),
        ("(= x \"one\")", "strings", "\"one\""),
        ("(forall ((z Int)) (> (* z z) x))", "universal quantifier", "forall"),
        ("(not (exists ((z Int)) (q z)))", "universal quantifier", "exists"),
        ("(not (q x))", "not a Horn clause: `q`", "(q x)"),
        ("(= x (ite (q y) 1 0))", "cannot stand in the condition", "(q y)"),
    ] {
        refused(&rule(body), words, place);
    }
}

#[test]
fn slips_are_explained() {
    for (body, words, place) in [
        ("(q r)", "sort Int, but this one is Real", "r"),
        ("(and x true)", "sort Bool, but this one is Int", "x"),
        ("(< x true)", "sort Int or Real", "true"),
        ("(q x y)", "`q` takes 1 argument, but has 2", "q"),
        ("(<= x)", "at least 2 arguments", "<="),
        ("(distinkt x y)", "did you mean `distinct`?", "distinkt"),
        ("(x y)", "not a variable", "x"),
        ("(= x 1e3)", "a number such as", "1e3"),
        ("(let ((a 1) (a 2)) true)", "`a` is declared twice", "true"),
        ("(← (q x) true)", "write `(=> BODY HEAD)`", "←"),
        ("(q ‘x’)", "U+2018", "‘"),
        ("(q [x])", "`[`", "["),
    ] {
        refused(&rule(body), words, place);
    }
    for (script, words, place) in [
        ("(assert (p 1)", "never closed", "("),
        ("(assert (p 1)))", "closes nothing", ")"),
        ("(assert |p)", "never closed", "|"),
        ("(asert true)", "did you mean `assert`?", "asert"),
        ("(declare-fun p () Bool)", "declared twice", "p"),
        ("(declare-fun and () Bool)", "built in", "and"),
        ("(declare-fun s (int) Bool)", "did you mean `Int`?", "int"),
        ("(define-fun f () Bool f) (assert f)", "unknown symbol `f`", "f"),
        ("check-sat", "expected a command", "check-sat"),
    ] {
        refused(script, words, place);
    }
}

#[test]
fn slips_in_sorts_and_their_terms_are_explained() {
    const LIST: &str = "(declare-datatypes ((L 1)) ((par (T) ((nil) (cons (hd T) (tl (L T)))))))
        (declare-var a (L Int)) (declare-var b (L Bool)) (declare-var m (Array Int Bool))";
    for (script, words, place) in [
        ("(declare-datatype S ((more (rest S))))", "`S` has no values", "S"),
        ("(declare-datatype S ((one) (one)))", "declared twice", "one"),
        ("(declare-datatype S ((s (f (_ BitVec 8))))) (declare-var s S)", "bit vectors", "BitVec"),
        (
            "(declare-datatype N (par (T) ((z) (n (f (N (L T))))))) (declare-var n (N Int))",
            "parts",
            "",
        ),
        ("(declare-var c (L Int Int))", "`L` takes 1 argument, but has 2", "L"),
        ("(declare-var c (Array Int))", "`Array` takes 2 arguments", "Array"),
        ("(rule (= a b))", "sort (L Int), but this one is (L Bool)", "b"),
        ("(rule (= a nil))", "write `(as nil SORT)`", "nil"),
        ("(rule (p (hd m)))", "but this one is (Array Int Bool)", "m"),
        ("(rule (p (head a)))", "did you mean `hd`?", "head"),
        ("(rule (select m true))", "sort Int, but this one is Bool", "true"),
        ("(rule ((_ is con) a))", "did you mean `cons`?", "con"),
        ("(rule (match a ((nil true))))", "no case for `cons`", "(match"),
        ("(rule (=> (forall ((i Int)) (select m i)) (p 0)))", "linear constraints only", "forall"),
    ] {
        refused(&format!("{LIST} {script}"), words, place);
    }
    let doubling = |i| format!("(define-sort A{} () (Array A{i} A{i}))", i + 1);
    let sorts: String = (0..10).map(doubling).collect();
    refused(&format!("(define-sort A0 () Int) {sorts}"), "parts", "(Array A9");
}

#[test]
fn what_is_refused_gets_no_misleading_hint() {
    for sort in ["(_ BitVec 8)", "String", "Float32", "(_ FloatingPoint 8 24)"] {
        let errors = read(&format!("(declare-fun v ({sort}) Bool) (assert (v 1))")).unwrap_err();
        assert!(errors.len() == 1 && errors[0].message.contains("are not supported"));
        assert_eq!(errors[0].help, None);
    }
}

#[test]
fn a_file_without_commands_is_not_called_safe() {
    assert!(read("; nothing\n").unwrap_err()[0].message.starts_with("expected a command"));
}

#[test]
fn errors_come_together_up_to_a_limit() {
    assert_eq!(read("(assert a) (assert true) (assert b)").unwrap_err().len(), 2);
    assert_eq!(read(&"(assert a)".repeat(100)).unwrap_err().len(), MAX_ERRORS);
}

#[test]
fn nesting_is_limited() {
    let nested = |depth| format!("(assert {}true{})", "(not ".repeat(depth), ")".repeat(depth));
    assert_eq!(horn(&nested(MAX_NESTING - 1)).clauses.len(), 1);
    refused(&nested(MAX_NESTING), "nested more than", "(");
    let chain: String =
        (0..MAX_NESTING).map(|i| format!("(define-const c{} Int c{i})", i + 1)).collect();
    refused(
        &format!("(define-const c0 Int 0) {chain} (assert (p c{MAX_NESTING}))"),
        "nested",
        "c1",
    );
}

#[test]
fn digits_are_limited() {
    let fact = |digits| format!("(assert (p {}))", "9".repeat(digits));
    assert_eq!(horn(&format!("{DECLARATIONS} {}", fact(MAX_DIGITS))).clauses.len(), 1);
    refused(&fact(MAX_DIGITS + 1), "digits", "99");
    let squares =
        format!("(let ((a 9)) {} (q a){}", "(let ((a (* a a))) ".repeat(40), ")".repeat(41));
    refused(&rule(&squares), "digits", "(* a a)");
}

#[test]
fn expansion_is_limited() {
    let level = |i| {
        format!("(define-fun f{} ((x Int)) Int (+ (f{i} (* 2 x)) (f{i} (+ (* 2 x) 1))))", i + 1)
    };
    let functions: String = (0..50).map(level).collect();
    let script = format!("(define-fun f0 ((x Int)) Int x) {functions} (assert (p (f50 0)))");
    refused(&script, "expands to more than", "");
    refused(&rule(&format!("(and {})", "(or (p y) (q y))".repeat(20))), "clauses", "(assert");
}
