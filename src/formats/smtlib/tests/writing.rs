use super::{derives, horn, is_refuted};
use crate::formats::smtlib::z3::Z3;
use crate::formats::smtlib::{certificate, write};
use crate::horn::tests::{exactly, least_model, random_dag, random_horn};
use crate::horn::{Horn, Predicate};
use crate::logic::smt::testing::points;
use crate::logic::{Formula, Sort};
use fastrand::Rng;

#[test]
fn what_is_written_reads_back_with_the_same_meaning() {
    let mut rng = Rng::with_seed(4);
    let mut system = horn(
        "(declare-fun p (Int Real Bool Int Bool) Bool)
         (assert (forall ((x Int) (r Real) (b Bool)) (p x r b x b)))",
    );
    for _ in 0..60 {
        let formula = random_dag(&mut rng, &system.clauses[0].sorts);
        system.clauses[0].constraint = formula.clone();
        let text = write(&system);
        assert!(text.contains("(p x0 x1 x2 x3 x4)"));
        let copy = horn(&text);
        for point in points(&system.clauses[0].sorts) {
            let args = [0, 1, 2, 0, 2].map(|var| point[var].clone());
            assert_eq!(derives(&copy, 0, &args), formula.holds_at(&point), "{text}");
        }
    }
}

#[test]
fn z3_evaluates_a_certificate_over_mixed_sorts_as_we_do() {
    let Some(z3) = Z3::find() else { return };
    let mut rng = Rng::with_seed(5);
    let sorts = vec![Sort::Int, Sort::Real, Sort::Bool, Sort::Bool];
    let predicate = |i| Predicate { name: format!("p{i}"), sorts: sorts.clone() };
    let system = Horn { predicates: (0..40).map(predicate).collect(), clauses: Vec::new() };
    let formulas: Vec<Formula> = (0..40).map(|_| random_dag(&mut rng, &sorts)).collect();
    // This option makes Z3 refuse an Int in the place of a Real.
    let mut script = "(set-option :int-real-coercions false)".to_string();
    script += &certificate(&system, &formulas);
    let mut expected = Vec::new();
    for (index, formula) in formulas.iter().enumerate() {
        for point in points(&sorts) {
            let (x, top, bottom) = (&point[0], point[1].numerator(), point[1].denominator());
            let [a, b] = [2, 3].map(|var| point[var].is_positive());
            script += &format!("(simplify (p{index} {x} (/ {top}.0 {bottom}.0) {a} {b}))\n");
            expected.push(formula.holds_at(&point).to_string());
        }
    }
    assert_eq!(z3.run(&script), expected);
}

#[test]
fn z3_accepts_a_least_model_and_rejects_it_with_a_fact_missing() {
    let Some(z3) = Z3::find() else { return };
    let mut rng = Rng::with_seed(6);
    let mut damaged = 0;
    for round in 0..16 {
        let system = random_horn(&mut rng, [Sort::Int, Sort::Real][round % 2], 2);
        let (text, model) = (write(&system), least_model(&system));
        assert_eq!(z3.run(&text), [if model.is_some() { "sat" } else { "unsat" }], "{text}");
        let Some(mut model) = model else { continue };
        assert!(z3.accepts(&text, &certificate(&system, &exactly(&model))));
        if model[0].pop_first().is_some() {
            assert!(!z3.accepts(&text, &certificate(&system, &exactly(&model))));
            damaged += 1;
        }
    }
    assert!(damaged >= 3);
}

#[test]
fn any_name_can_be_written() {
    let names = [
        "p",
        "p",
        "p_1",
        "a b",
        "a|b",
        "a\\b",
        "a_b",
        "and",
        "let",
        "abs",
        "rem",
        "x0",
        "x_0",
        "f0",
        "1st",
        "-5",
        "",
        "été",
        "'</script>\"'",
        "assert",
        "_",
        "true",
        ";",
        "\u{0}",
        "select",
    ];
    let declare = |i| format!("(declare-fun n{i} (Int Int) Bool)");
    let link = |i| format!("(assert (forall ((x Int)) (=> (n{} x x) (n{i} x x))))", i - 1);
    let mut text: String =
        (0..names.len()).map(declare).chain((1..names.len()).map(link)).collect();
    text += "(assert (n0 1 1)) (assert (not (n3 1 1)))";
    let mut system = horn(&text);
    system.predicates.iter_mut().zip(names).for_each(|(p, name)| p.name = name.into());
    let text = write(&system);
    let copy = horn(&text);
    let written: Vec<&str> = copy.predicates.iter().map(|p| p.name.as_str()).collect();
    assert_eq!(written[..8], ["p", "p_2", "p_1", "a b", "a_b_1", "a_b_2", "a_b", "and_1"]);
    assert!(is_refuted(&copy));
    assert_eq!(
        write(&copy).lines().take(30).collect::<Vec<_>>(),
        text.lines().take(30).collect::<Vec<_>>()
    );
    let Some(z3) = Z3::find() else { return };
    assert_eq!(z3.run(&text), ["unsat"]);
    system.clauses.pop();
    let everything = vec![Formula::constant(true); names.len()];
    assert!(z3.accepts(&write(&system), &certificate(&system, &everything)));
}

#[test]
fn what_is_written_has_one_query_last_and_no_name_of_a_solver() {
    let text = "(declare-fun @p () Bool) (declare-fun .q () Bool) (declare-fun failure0 () Bool)
        (assert (not .q)) (assert @p) (assert (not failure0))";
    let (system, proof) = (horn(text), [true, false, false].map(Formula::constant).to_vec());
    let written = write(&system);
    assert_eq!(written.matches("(assert (forall ((").count(), 4);
    assert_eq!(written.matches("(assert").count(), 4);
    assert!(
        written.matches(" false)").count() == 1 && written.ends_with("false)))\n(check-sat)\n")
    );
    assert!(!written.contains(['@', '.']) && !is_refuted(&horn(&written)));
    assert!(write(&horn("(assert true)")).contains("(=> false\n      false)"));
    let Some(z3) = Z3::find() else { return };
    let proof = certificate(&system, &proof);
    assert!(z3.accepts(text, &proof) && z3.accepts(&written, &proof));
}
