//! Phase 1: stepped and plain, steered, and on a program's own interpreter.

use crate::base::source::Source;
use crate::session::{Derivation, Session, Step, samples};
use crate::{Firing, Operator, Phase, Strategy, Verdict};

const DEFOREST: &str = include_str!("../../../samples/deforest.clp");

fn derive(text: &str, goal: &str) -> Derivation {
    Session::from_text(text).unwrap().derive(goal).unwrap()
}

fn clauses(derivation: &Derivation) -> Vec<String> {
    derivation.clauses().iter().map(ToString::to_string).collect()
}

#[test]
fn stepping_gives_the_clauses_of_a_plain_run() {
    let compiler = include_str!("../../../samples/compiler.clp");
    for (text, goal) in [(DEFOREST, "summary(L, S, N)"), (compiler, "run(triangle, N, S)")] {
        let (mut plain, mut stepped) = (derive(text, goal), derive(text, goal));
        plain.run(Phase::Specialize).unwrap();
        while stepped.phase() == Some(Phase::Specialize) {
            stepped.step().unwrap();
        }
        assert_eq!(clauses(&plain), clauses(&stepped));
    }
}

#[test]
fn one_can_deforest_by_hand_but_not_fold_a_definition_with_itself() {
    let mut run = derive(DEFOREST, "join3(A, B, C, D)");
    run.unfold(1, "").unwrap();
    run.define(&Source::new("<define>", "j(A, B, C, D) :- join(A, B, X), join(X, C, D).")).unwrap();
    assert!(run.fold(2, "j").unwrap_err().to_string().contains("must be unfolded"));
    run.unfold(2, "").unwrap();
    assert!(run.fold(3, "j").unwrap_err().to_string().contains("instance of the body"));
    run.unfold(3, "2").unwrap();
    run.fold(3, "j").unwrap();
    run.fold(1, "j").unwrap();
    run.run(Phase::Specialize).unwrap();
    let is_loop = |clause: &String| clause.starts_with("j([X|") && clause.contains(":- j(");
    assert!(clauses(&run).iter().any(is_loop), "{:?}", clauses(&run));
}

#[test]
fn a_chosen_constraint_must_cover_its_call_and_can_make_the_proof() {
    let mut run = derive(samples::find("example1").unwrap().text, "prop");
    run.set_strategy(Strategy::new(Firing::Always, Operator::Top));
    while !matches!(run.step().unwrap(), Some(Step::Define { .. })) {}
    run.back(1).unwrap();
    let refusal = run.choose(&Source::new("<choose>", "X2 > 0")).unwrap_err();
    assert!(refusal.to_string().contains("X2 = 0"), "{refusal}");
    run.choose(&Source::new("<choose>", "X1 =< 0, X2 >= 0")).unwrap();
    run.run(Phase::BottomUp).unwrap();
    assert_eq!((run.verdict(), run.tree().len()), (Verdict::Holds, 2));
}

#[test]
fn a_students_interpreter_may_negate_a_smaller_formula() {
    let text = "t(s(X), s(X + 2)).\nelem(s(X), negative) :- X < 0.
        holds(X, p(F)) :- elem(X, F).
        holds(X, neg(F)) :- \\+ holds(X, F).
        holds(X, some(F)) :- holds(X, F).
        holds(X, some(F)) :- t(X, Y), holds(Y, some(F)).
        good :- holds(s(0), neg(some(p(negative)))).
        bad :- holds(s(-1), neg(some(p(negative)))).";
    let session = Session::from_text(text).unwrap();
    assert_eq!(session.check("good").unwrap().verdict(), Verdict::Holds);
    assert_eq!(session.check("bad").unwrap().verdict(), Verdict::Fails);
}

#[test]
fn the_manual_shows_the_compiled_program() {
    let mut run = derive(include_str!("../../../samples/compiler.clp"), "run(triangle, N, Sum)");
    let (residual, manual) =
        (run.residual().unwrap(), include_str!("../../../docs/specialization.md"));
    for clause in residual.lines().filter(|line| !line.starts_with('%')) {
        assert!(manual.contains(clause), "{residual}");
    }
}
