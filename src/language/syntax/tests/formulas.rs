//! Formulas and the directives of fairness.

use super::*;
use crate::language::program::Fair;

const MODEL: &str =
    "initial(s(a, 0)). t(s(a, N), s(b, N + 1)). elem(s(a, _), p). elem(s(b, _), q). ";

#[test]
fn formulas_are_checked_against_the_model() {
    let program = loaded("elem(a, idle). elem(a, at(home)). elem(N, level(N)).").program;
    let check = |text| goal(&program, &source(text)).map(drop).map_err(|all| all[0].help.clone());
    assert!(check("au(or(idle, true), ax(and(at(home), level(3)))).").is_ok());
    for (text, near) in [("ef(idel)", "idle"), ("at(hom)", "at(home)"), ("nto(idle)", "not")] {
        assert_eq!(check(text), Err(Some(format!("did you mean `{near}`?"))));
    }
    assert!(["ef(F)", "eu(idle)", "ef", "3", "[idle]"].iter().all(|text| check(text).is_err()));
    assert!(goal(&loaded("elem(s(P), P).").program, &source("ef(wait)")).is_ok());
}

#[test]
fn the_spelling_that_works_is_shown() {
    let program = loaded(MODEL).program;
    for (text, help) in [
        ("AG (p -> AF q)", "write `ag(implies(p, af(q)))`"),
        ("AG(!p | EX q & TRUE)", "write `ag(or(not(p), and(ex(q), true)))`"),
        ("E [p U q] <-> p", "write `iff(eu(p, q), p)`"),
        ("G F p", "write `ltl(always(eventually(p)))`"),
        ("AG n >= 0", "write `ag(state(Pattern, N >= 0))`"),
        ("ag(N >= 0)", "write `state(s(_, N), N >= 0)`"),
        ("always(p)", "write `ltl(always(...))`, or `ag(...)` in CTL"),
        ("ltl(not(af(p)))", "write `eventually(...)` there"),
    ] {
        assert_eq!(goal(&program, &source(text)).unwrap_err()[0].help.as_deref(), Some(help));
    }
    let errors = load(&[source("property(live, AG (p -> AF q)).")]).unwrap_err();
    assert_eq!(errors[0].help.as_deref(), Some("write `ag(implies(p, af(q)))`"));
}

#[test]
fn state_and_deadlock_are_elementary() {
    let text =
        "property(x, and(ef(deadlock), ag(or(state(s(_, N), N > 0), state(s(a, N), N = 0))))).";
    let model = loaded(&format!("{MODEL}{text}"));
    assert!(model.warnings.is_empty());
    assert!(model.properties[0].formula.is_ground());
    assert_eq!(
        solutions(&model, "elem(s(b, 1), _)"),
        ["elem(s(b, 1), 'state(s(_, N), N > 0)')", "elem(s(b, 1), deadlock)", "elem(s(b, 1), q)"]
    );
    assert_eq!(solutions(&model, "elem(s(a, -1), _)"), ["elem(s(a, -1), p)"]);
    let (program, formula) = goal(&model.program, &source("state(s(_, N), N < 0)")).unwrap();
    let atom = format!("elem(s(a, -1), {formula})");
    assert_eq!(solutions(&Loaded { program, ..model }, &atom), [atom]);
    let shared = errors(&format!("{MODEL}r(N) :- sat(_, state(s(_, M), M > N))."));
    assert_eq!(shared, ["the variable `N` of `state/2` also occurs outside it"]);
}

#[test]
fn a_new_name_yields_to_the_programs_own() {
    let own =
        "elem(s(a, _), deadlock). elem(s(A, N), state(A, N)). elem(_, iff(x, y)). elem(_, next(x)).
        property(x, and(and(deadlock, state(a, 0)), and(iff(x, y), next(x)))).";
    let model = loaded(&format!("{MODEL}{own}"));
    assert!(solutions(&model, "elem(s(b, 0), deadlock)").is_empty());
    let formula = &model.properties[0].formula;
    assert_eq!(solutions(&model, &format!("sat(s(a, 0), {formula})")).len(), 1);
    let located = loaded("initial(deadlock). t(deadlock, b). elem(S, S). property(x, deadlock).");
    assert!(solutions(&located, "elem(b, deadlock)").is_empty());
}

#[test]
fn fairness_is_kept_in_order() {
    let directives =
        "up(s(_, N), s(_, N + 1)). :- weakly_fair(up), fair(not(p)). :- strongly_fair(t/2).
        initial(s(_, 1)).";
    let program = loaded(&format!("{MODEL}{directives}")).program;
    let shown = program.fairness().iter().map(|assumption| match &assumption.kind {
        Fair::Often(formula) => formula.to_string(),
        Fair::Weakly(action) => format!("weak {action:?}"),
        Fair::Strongly(action) => format!("strong {action:?}"),
    });
    assert_eq!(shown.collect::<Vec<_>>(), ["weak up", "not(p)", "strong t"]);
    for (directive, error) in [
        (":- weakly_fair(initial).", "the program has no `initial/2`"),
        (":- strongly_fair(X).", "the arguments of `strongly_fair`"),
        (":- fair(not(ef(p))).", "`ef` cannot stand within `fair(...)`"),
        (":- fair(ltl(p)).", "`ltl` cannot stand within `fair(...)`"),
        (":- fair(F).", "cannot hold a variable"),
        (":- fair(r).", "no `elem/2` clause defines `r`"),
        ("x :- sat(_, ltl(p)).", "no clause for `ltl(...)`"),
    ] {
        let errors = errors(&format!("{MODEL}{directive}"));
        assert!(errors.len() == 1 && errors[0].contains(error), "{directive}: {errors:?}");
    }
}
