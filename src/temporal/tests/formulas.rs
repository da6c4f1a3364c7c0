//! What a formula unfolds to, and which ways may take it.

use super::question;
use crate::base::budget::Budget;
use crate::pipeline::Question;
use crate::temporal::PRODUCT;

const MODEL: &str =
    "initial(s(0)). up(s(X), s(X + 1)). t(S, T) :- up(S, T). elem(s(0), p). elem(s(1), q).";

fn unfolded(more: &str, formula: &str) -> Option<String> {
    let question = question(&format!("{MODEL} {more}"), formula);
    question.require_graph().ok().map(|()| question.ctl.term(question.ctl.root(), true).to_string())
}

#[test]
fn an_operator_means_what_its_clauses_say() {
    assert_eq!(
        unfolded("", "au(p, q)").unwrap(),
        "and(af(q), not(eu(not(q), and(not(p), not(q)))))"
    );
    let twice = "sat(X, twice(F)) :- sat(X, ex(ex(F))).";
    assert_eq!(unfolded(twice, "twice(twice(p))").unwrap(), "ex(ex(ex(ex(p))))");
    let either = "sat(X, xor(F, G)) :- sat(X, F), sat(X, not(G)). sat(X, xor(F, G)) :- sat(X, G), \\+ sat(X, F).";
    assert_eq!(unfolded(either, "xor(p, q)").unwrap(), "or(and(p, not(q)), and(q, not(p)))");
}

#[test]
fn another_meaning_is_declined_only_where_the_formula_uses_it() {
    for (clause, formula) in [
        ("sat(X, back(F)) :- t(Y, X), sat(Y, F).", "back(p)"),
        ("sat(X, far(F)) :- sat(X, or(F, ex(far(F)))).", "far(p)"),
        ("sat(s(7), ex(_)).", "ax(p)"),
        ("sat(s(7), q).", "ef(q)"),
        ("ts(S, [S]).", "af(p)"),
    ] {
        assert_eq!(unfolded(clause, formula), None, "{clause}");
        assert_eq!(unfolded(clause, "ef(p)").unwrap(), "ef(p)", "{clause}");
    }
}

#[test]
fn fairness_to_actions_bears_only_on_endless_paths() {
    let is_plain = |directive, formula| {
        question(&format!("{MODEL} {directive}"), formula).require_prelude().is_ok()
    };
    assert!(is_plain(":- strongly_fair(up).", "ag(ex(p))") && is_plain(":- fair(p).", "not(q)"));
    assert!(!is_plain(":- weakly_fair(up).", "af(p)") && !is_plain(":- fair(p).", "ag(q)"));
    assert!(!is_plain("", "not(ltl(p))"));
}

#[test]
fn the_product_is_listed_as_a_model_that_loads() {
    let (budget, model) = (&Budget::unlimited(), format!("{MODEL} :- weakly_fair(up)."));
    let product = (PRODUCT.apply)(&question(&model, "ltl(always(eventually(p)))"), budget).unwrap();
    let text = product.unwrap().question.text(budget).unwrap();
    assert!(text.contains(":- weakly_fair(up).\n:- fair(not(tableau(postpones1)))."), "{text}");
    assert!(question(&text, "true").ctl.has_conditions());
}
