//! Each form of the language.

use super::*;
use crate::language::program::{Functor, Numbers};

fn read(text: &str) -> String {
    term(&source(text)).unwrap_or_else(|errors| panic!("{text}: {errors:?}")).0.to_string()
}

#[test]
fn the_prelude_and_the_library_are_clean() {
    let all = loaded(&[PRELUDE, include_str!("../library.clp"), "t(a, a). elem(a, p)."].concat());
    assert!(all.warnings.is_empty());
    let sat = |loaded: &Loaded| loaded.program.clauses_of(Functor::new("sat", 2)).len();
    assert_eq!(sat(&loaded("")), PRELUDE.matches("\nsat(").count());
    assert_eq!(sat(&loaded("")), sat(&all));
}

#[test]
fn numbers_are_exact() {
    let texts =
        "7 1/3 2r6 0.1 1.5e3 25E-2 -2 -(2) 0xff 0o17 0b101 36'z 0'a 0''' 0'\\n 1_000 0.1+0.2";
    let values = "7 1/3 1/3 1/10 1500 1/4 -2 -2 255 15 5 35 97 39 10 1000 3/10";
    assert_eq!(texts.split(' ').map(read).collect::<Vec<_>>().join(" "), values);
    assert_eq!(read("9223372036854775807 + 1"), "9223372036854775808");
    assert_eq!(read("2 - -3 * (4 - 1) / 2 - 1"), "11/2");
}

#[test]
fn terms_follow_prolog() {
    for (text, printed) in [
        ("f(X, _, X, _)", "f(_0, _1, _0, _2)"),
        ("[a, b | T]", "[a, b|_0]"),
        ("'[|]'(a, [ ])", "[a]"),
        ("'it''s\\x41\\\\u00e9\\n'", "'it\\'sAé\\n'"),
        ("état(Ωmega, 状態)", "état(_0, '状態')"),
        ("a - b - (c - d) /* . */ % .", "a - b - (c - d)"),
        ("f(a :- b, (c, d), {e})", "f((a :- b), (c, d), '{}'(e))"),
        ("s(table, dynamic, mod, -, [+])", "s('table', 'dynamic', mod, '-', ['+'])"),
        ("table = a", "'table' = a"),
        ("- a * b", "'-'(a) * b"),
    ] {
        assert_eq!(read(text), printed);
    }
}

#[test]
fn bodies_become_flat() {
    for (text, lowered) in [
        ("p(X) :- {X =< 2, X = 1}, true, X .>. 0.", "p(X) :- X Le 2, X = 1, X Gt 0."),
        ("p(X, Y) :- Y is 2*X - 1, X =\\= Y/2.", "p(X, Y) :- Y Eq (2*X + -1), X Ne (1/2*Y)."),
        ("p(X) :- X = f(X + 1), X = 1/2.", "p(X) :- _1 Eq (X + 1), X = f(_1), X Eq 1/2."),
        ("p(X + 1, 1/3) :- p(-X, 2).", "p(_1, 1/3) :- _1 Eq (X + 1), _2 Eq (-X), p(_2, 2)."),
        ("p(X*Y) :- X = 2, Y > 0.", "p(_2) :- X = 2, Y Gt 0, _2 Eq X*Y."),
        ("false :- fail.", "false :- 0 Eq 1."),
        (
            "p(X) :- (X = a ; X = f(Y), Y > 0 | false).",
            "p(X) :- p_or1(X). p_or1(X) :- X = a. p_or1(X) :- X = f(Y), Y Gt 0. p_or1(X) :- 0 Eq 1.",
        ),
        ("p(X) :- \\+ q(X), not(q(a)).", "p(X) :- \\+ q(X), \\+ q(a)."),
        ("p(X) :- \\+ q(X, _).", "p(X) :- \\+ p_not1(X). p_not1(X) :- q(X, _1)."),
        ("p(X) :- \\+ X > 0. p_not1.", "p(X) :- \\+ p_not2(X). p_not2(X) :- X Gt 0. p_not1."),
        ("p(X) :- X \\= f(_).", "p(X) :- \\+ p_equal1(X). p_equal1(X) :- X = f(_1)."),
        ("p(X) :- dif(X, a).", "p(X) :- \\+ p_equal1(X). p_equal1(X) :- X = a."),
        (
            "p(X) :- forall(Y >= X, p(Y)).",
            "p(X) :- forall Y (p_if1(Y, X), p(Y)). p_if1(Y, X) :- Y Ge X.",
        ),
        (
            "p :- forall(q(X), r(X, _)).",
            "p :- forall X (q(X), p_then1(X)). p_then1(X) :- r(X, _1).",
        ),
        (
            "p(X, Y) :- (X > 0 -> Y = a ; Y = b).",
            "p(X, Y) :- p_or1(X, Y). p_or1(X, Y) :- X Gt 0, Y = a. p_or1(X, Y) :- X Le 0, Y = b.",
        ),
        ("a --> [x], b, {c}.", "a(_0, _1) :- _0 = [x|_2], b(_2, _3), c, _3 = _1."),
        ("p(X) :- read(X, X), sup(X, X). read(a, a). sup(a, a).", ""),
    ] {
        assert_eq!(listing(text), if lowered.is_empty() { text } else { lowered });
    }
}

#[test]
fn pasted_signs_read_as_meant() {
    let typed = listing("p(X) :- X =< 2*X - 1, X >= -3, \\+ q(X), X =< 0, X \\= 5.");
    assert_eq!(listing("p(X) ← X ≤ 2×X − 1 ∧ X≥−3, ¬q(X), X <= 0, X ≠ 5."), typed);
    assert_eq!(listing("p <- q."), "p :- q.");
}

#[test]
fn functions_agree_with_machine_arithmetic() {
    let program = loaded(
        ":- integers.
        f(X, [A, B, C, D, E, F]) :-
            A is abs(X), B is min(X, 1), {C = max(2*X, -X)}, D is X mod 3, E is X div 3, F is X mod -3.",
    );
    for x in -4i64..=4 {
        let values = [
            x.abs(),
            x.min(1),
            (2 * x).max(-x),
            x.rem_euclid(3),
            x.div_euclid(3),
            -(-x).rem_euclid(3),
        ];
        assert_eq!(solutions(&program, &format!("f({x}, _)")), [format!("f({x}, {values:?})")]);
        let folded =
            listing(&format!("f(A, B, C) :- A is {x} // 3, B is {x} rem 3, C is {x} ** 3."));
        assert_eq!(
            folded,
            format!("f(A, B, C) :- A Eq {}, B Eq {}, C Eq {}.", x / 3, x % 3, x.pow(3))
        );
    }
    let rounded = listing("f(A) :- A is round(-5/2), A is floor(2^ -1), A is ceiling(0.1).");
    assert_eq!(rounded, "f(A) :- A Eq -3, A Eq 0, A Eq 1.");
}

#[test]
fn programs_for_other_prologs_load() {
    let program = loaded(
        ":- module(m, [p/1]). :- use_module(library(clpq)). :- use_package(clpq).
        :- dynamic p/1, q/2. :- discontiguous(p/1). :- table p/1.
        :- op(700, xfx, [===>]). :- op(200, fy, up).
        up a ===> b.
        p(X) :- A ===> _, reverse([A, c], L), append(L, [d], M), member(X, M).",
    );
    assert!(program.warnings.is_empty());
    assert_eq!(solutions(&program, "p(_)"), ["p(c)", "p(d)", "p(up(a))"]);
    let program = loaded(
        "p(N, S, X) :- between(2, 3, N), length([_|L], N), L = [4|_], sum_list([N, 1], S), nth1(N, [a, b, c], X).",
    );
    assert_eq!(solutions(&program, "p(_, _, _)"), ["p(2, 3, b)", "p(3, 4, c)"]);
}

#[test]
fn the_library_answers_as_other_prologs_do() {
    for (goal, expected) in [
        ("permutation(X, [a, b])", "p([a, b]) p([b, a])"),
        ("nextto(b, X, [a, b, c])", "p(c)"),
        ("numlist(2, 4, X)", "p([2, 3, 4])"),
        ("max_list([2, 7, 7, 1], A), min_list([2, 7, 1], B), sumlist([A, B], X)", "p(8)"),
        ("succ(A, 4), plus(A, X, 5)", "p(2)"),
        ("succ(X, 0)", ""),
        ("between(1, inf, 3), between(2, infinite, 2), \\+ between(4, inf, 3), X = a", "p(a)"),
    ] {
        assert_eq!(solutions(&loaded(&format!("p(X) :- {goal}.")), "p(_)").join(" "), expected);
    }
}

#[test]
fn annotations_are_skipped_but_hide_no_clause() {
    let annotations = ":- doc(title, \"A. B\"). :- entry p/1. :- block p(-). :- mode p(+).
        :- pred p(X) : num(X)
            => num(X) # \"positive\".\n";
    assert_eq!(listing(&format!("{annotations}p(1).")), "p(1).");
    for text in [":- mode p(+)\np(1).", ":- mode p(+) p(X) :- X > 0.", ":- doc(\"a).\n p(1)."] {
        assert!(!errors(text).is_empty(), "{text}");
    }
}

#[test]
fn a_comment_may_touch_the_full_stop() {
    assert_eq!(listing("a.% b.\nc./* d. */e."), "a. c. e.");
}

#[test]
fn sources_make_one_program() {
    let sources = [source("property(p, ef(e)). t(a, b)."), source(":- integers. elem(b, e).")];
    let loaded = load(&sources).unwrap();
    assert_eq!(loaded.program.numbers(), Numbers::Integers);
    let Property { name, formula } = &loaded.properties[0];
    assert_eq!((name.name(), &*formula.to_string()), ("p", "ef(e)"));
    assert_eq!(loaded.program.clauses()[0].span.text(), "property(p, ef(e)).");
}

#[test]
fn the_named_variables_of_a_query_are_never_local() {
    let program = loaded("low(X) :- X =< 7. r(a, b).").program;
    let read = |text| query(&program, &source(text)).unwrap();
    assert_eq!(shown(&read("?- \\+ low(X).").clause), "query :- \\+ low(X).");
    let hidden = read("\\+ (r(X, _Y), \\+ low(X))");
    assert_eq!(shown(&hidden.clause), "query :- \\+ query_not1(X).");
    assert!(hidden.program.defines("query_not1", 1) && !program.defines("query_not1", 1));
    assert!(read("member(X, [a])").program.defines("member", 2));
    assert_eq!(read("lo(X)").warnings[0].help.as_deref(), Some("did you mean `low/1`?"));
    assert_eq!(read("entailed(X = 1), sup(X, S), minimize(X + S)").clause.body.len(), 3);
    for wrong in ["", "a. b.", "X", "low(X), !", "sat(a, ef(nothing))"] {
        assert!(query(&program, &source(wrong)).is_err(), "{wrong}");
    }
}

#[test]
fn only_a_cycle_through_a_negation_is_refused() {
    for (text, is_stratified) in [
        ("p :- p. q :- \\+ p.", true),
        ("p :- (q ; \\+ (q, p)). q.", false),
        ("p(X) :- forall(q(Y), p(X + Y)). q(1).", true),
        ("p(X) :- forall(p(Y), q(X + Y)). q(1).", false),
        ("elem(a, p). elem(X, q) :- sat(X, ag(p)).", true),
        ("elem(a, p). elem(X, p) :- sat(X, ex(p)).", true),
        ("elem(a, p). elem(X, q) :- \\+ elem(X, p).", true),
        ("elem(X, p) :- sat(X, not(p)).", false),
        ("elem(X, p) :- sat(X, ax(q)). elem(X, q) :- elem(X, p).", false),
        ("elem(X, p) :- f(F), sat(X, F). f(true).", false),
        ("elem(a, p). t(X, b) :- sat(X, not(p)).", true),
        ("elem(a, p). t(X, b) :- sat(X, af(p)).", false),
        ("t(X, Y) :- ts(X, [Y]).", false),
        ("sat(X, not(F)) :- \\+ sat(X, F).", true),
        ("sat(X, F) :- \\+ sat(X, F).", false),
    ] {
        let expected = vec![true; usize::from(!is_stratified)];
        let found: Vec<bool> = errors(text).iter().map(|e| e.contains("not stratified")).collect();
        assert_eq!(found, expected, "{text}");
    }
}

#[test]
fn what_is_meant_gets_no_warning() {
    let text = "initial(s(_Any)). t(s(X), s(_Free)) :- X > 0. p(X) :- ts(X, _), ts_infinite(X).
        q(X) :- \\+ p(X), \\+ (p(Y), Y > X), X = min(a, b).";
    assert_eq!(warnings(text), [""; 0]);
}

#[test]
fn typed_text_is_complete_at_a_full_stop() {
    for text in ["p.", "p. % why", "X = 1.5.\n", "", "% only", "p('a", "a. b."] {
        assert!(is_complete(text), "{text}");
    }
    for text in
        ["p", "p :- q,", "X = 1.5", "p('a.')", "p. /* .", "p % .", "X .=.", "a. b", "X = 0'."]
    {
        assert!(!is_complete(text), "{text}");
    }
    use TokenKind::*;
    let kinds: Vec<TokenKind> = tokens("p(X):-'a'>1.\t%\n§\"").into_iter().map(|t| t.1).collect();
    let start = [Name, Punctuation, Variable, Punctuation, Symbol, Quoted, Symbol, Number, Stop];
    assert_eq!(kinds, [&start[..], &[Comment, Stray, Unclosed]].concat());
}
