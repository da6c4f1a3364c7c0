use super::*;
use crate::base::source::Source;
use crate::language::syntax::load;

/// Each warning as `line: message: remark`.
fn lints(text: &str) -> Vec<String> {
    let loaded = load(&[Source::new("m.clp", text)]).unwrap();
    let shown = |warning: &Diagnostic| match warning.labels.first() {
        Some((span, remark)) => format!("{}: {}: {remark}", span.line(), warning.message),
        None => warning.message.clone(),
    };
    warnings(&loaded, &Budget::unlimited()).iter().map(shown).collect()
}

#[test]
fn a_state_with_an_odd_arity_is_shown_once() {
    let found = lints("initial(s(0, 0)).\nt(s(X), s(X)).\nt(s(X, Y), s(Y, X)).\nelem(s(_, 1), p).");
    assert_eq!(found, ["2: a state is `s/1` here, but `s/2` elsewhere: this clause has `s/1`"]);
}

#[test]
fn a_transition_whose_body_has_no_solution_never_fires() {
    for body in ["X > 1, X < 1, Y = X", "Y = X, X = X + 1", "low(X), X > 9, Y = 0", "X = Y, fail"] {
        let found = lints(&format!("initial(s(0)).\nt(s(X), s(Y)) :- {body}.\nlow(X) :- X < 3."));
        assert_eq!(
            found,
            ["2: this transition can never fire: its body has no solution"],
            "{body}"
        );
    }
    let between = "initial(s(0)).\nt(s(X), s(X)) :- X > 1, X < 2.";
    assert_eq!(lints(between).len(), 0);
    assert_eq!(lints(&format!("{between} :- integers.")).len(), 1);
}

#[test]
fn a_transition_from_a_misspelled_location_never_fires() {
    let model = "initial(s(idle, 0)).\nt(s(idle, X), s(wait, X)).\nt(s(wiat, X), s(wiat, X + 1)).";
    let remark = "no initial state and no successor has `wiat` there";
    assert_eq!(lints(model), [format!("3: this transition can never fire: {remark}")]);
    assert_eq!(
        lints(&format!("{model} t(s(P, X), s(Q, X)) :- go(P, Q). go(wait, wiat).")).len(),
        0
    );
    assert_eq!(lints("initial(a). t(a, b). t(b, a). t(c, a).").len(), 1);
}

#[test]
fn an_empty_initial_set_is_told() {
    let model = |sign| format!("initial(s(X, Y)) :- X >= 3, Y >= 3, X + Y {sign} 6. t(S, S).");
    let message = "there is no initial state, so every property holds";
    assert_eq!(lints(&model("<")), [format!("1: {message}: this has no solution")]);
    assert_eq!(lints(&model("=<")).len(), 0);
    assert_eq!(lints("t(a, b). elem(b, p)."), [message]);
    assert_eq!(lints(":- integers. initial(s(X)) :- 2*X = 1. t(S, S).").len(), 1);
}

#[test]
fn what_cannot_be_decided_gets_no_warning() {
    assert_eq!(
        lints("initial(s(X)) :- up(X). t(s(X), s(X)) :- up(X). up(X) :- up(X + 1).").len(),
        0
    );
    assert_eq!(lints("initial(s(0)). t(s(X), s(Y)) :- X*Y > 1, X*Y < 1.").len(), 0);
    assert_eq!(lints("t(a, b). t(c, d(1)). t(d, a).").len(), 0);
}
