//! Large input loads, on a test thread's small stack; past a limit it is refused.

use super::*;
use crate::language::syntax::limits::*;

fn nested(open: &str, inside: &str, close: &str, depth: usize) -> String {
    [&open.repeat(depth), inside, &close.repeat(depth)].concat()
}

#[test]
fn long_lists_sums_and_bodies_load() {
    let chain = |item: &str, operator| vec![item; 100_000].join(operator);
    let text = format!(
        "p([{}]). q(X) :- X = {}. r({}). s :- {}.",
        chain("a", ","),
        chain("X", "+"),
        chain("a", "-"),
        chain("s", ",")
    );
    let program = loaded(&text).program;
    let clauses = program.clauses();
    assert_eq!([clauses[0].head.size(), clauses[2].head.size()], [200_002, 200_000]);
    assert_eq!(clauses[3].body.len(), 100_000);
}

#[test]
fn nesting_loads_up_to_its_limit() {
    for (open, close, limit) in [
        ("f(", ")", TERM_DEPTH),
        ("[", "]", TERM_DEPTH),
        ("(", ")", TERM_DEPTH),
        ("- ", "", TERM_DEPTH),
        ("X*(", ")", EXPRESSION_DEPTH),
        ("", "*X", EXPRESSION_DEPTH),
    ] {
        let text = |depth| format!("initial({}) :- X = _.", nested(open, "X", close, depth));
        assert_eq!(errors(&text(limit - 1)), [""; 0], "{open}{close}");
        assert!(errors(&text(limit + 1))[0].contains(&format!("limit of {limit} levels")));
    }
    for (open, close) in [("\\+ ", ""), ("{", "}"), ("(q ; q, ", ")")] {
        let text = |depth| format!("q. p :- {}.", nested(open, "q", close, depth));
        assert_eq!(errors(&text(EXPRESSION_DEPTH)), [""; 0]);
        assert!(errors(&text(EXPRESSION_DEPTH + 2))[0].contains("limit of 500 levels"));
    }
}

#[test]
fn numbers_load_up_to_their_limit() {
    assert_eq!(errors(&format!("p({}, 1e99999, 1e-99999).", "9".repeat(DIGITS))), [""; 0]);
    let long = "9".repeat(DIGITS + 1);
    for number in [&long, "1e100000", "1.0e-99999999999999999999", "9^9^9", "1e60000*1e60000"] {
        let found = errors(&format!("p(X) :- X is {number}."));
        assert_eq!(found, ["this number is longer than the limit of 100000 digits"]);
    }
    assert!(errors(&"p(1e2000).\n".repeat(10_001))[0].ends_with("digits in all"));
}

#[test]
fn size_is_limited() {
    let refusal = |text: String| errors(&text).remove(0);
    assert!(refusal(" ".repeat(FILE_BYTES + 1)).ends_with("limit of 16 MiB"));
    assert!(refusal(format!("p({}).", " ".repeat(CLAUSE_BYTES))).ends_with("limit of 4 MiB"));
    assert!(refusal("(".repeat(CLAUSE_TOKENS + 1)).ends_with("limit of 1000000 tokens"));
    let vars: Vec<String> = (0..2300).map(|number| format!("X{number}")).collect();
    let wide = format!("p({}) :- {} = a.", vars.join(","), vars.join(" = a ; "));
    assert!(refusal(wide).contains("limit of 5000000 variables"));
    assert_eq!(errors(&"p q.\n".repeat(1000)).len(), REPORTS + 1);
}

#[test]
fn a_few_warnings_of_a_kind_are_shown_and_the_rest_are_counted() {
    let all = warnings(&("p(X).\n".repeat(1000) + "q :- r."));
    assert_eq!(all.len(), 6);
    assert_eq!(all[3], "the variable `X` occurs only once");
    assert_eq!(all[4], "the variable `X` occurs only once (and 995 more like it)");
    assert_eq!(all[5], "`r/0` has no clauses, so it is always false");
}
