use super::{random_dag, tower};
use crate::arith::number::Rat;
use crate::base::budget::Budget;
use crate::base::source::Source;
use crate::formats::smtlib::tests::{derives, horn};
use crate::horn::to_program::Translation;
use crate::horn::{Horn, from_program, to_program};
use crate::language::program::{Functor, Numbers, Origin, Program};
use crate::language::syntax::load;
use crate::logic::smt::testing::points;
use crate::logic::{Formula, Node, Sort};
use fastrand::Rng;

fn translate(horn: &Horn) -> Translation {
    to_program(horn, "horn.clp", &Budget::unlimited()).unwrap()
}

fn back(program: &Program) -> Option<Horn> {
    from_program(program, Functor::new("false", 0))
}

fn converted(text: &str) -> Option<Horn> {
    back(&load(&[Source::new("test.clp", text)]).unwrap().program)
}

/// `p` holds where `formula` does, and is queried.
fn system(sorts: &[Sort; 3], formula: Formula) -> Horn {
    let [a, b, c] = sorts.map(Sort::name);
    let all = format!("forall ((x {a}) (y {b}) (z {c}))");
    let mut horn = horn(&format!(
        "(declare-fun p ({a} {b} {c}) Bool)
         (assert ({all} (p x y z))) (assert ({all} (not (p x y z))))"
    ));
    horn.clauses[0].constraint = formula;
    horn
}

#[test]
fn the_program_and_its_text_mean_what_the_clauses_do() {
    let mut rng = Rng::with_seed(3);
    for round in 0..40 {
        let number = [Sort::Int, Sort::Real][round % 2];
        let sorts = [number, number, Sort::Bool];
        let formula = random_dag(&mut rng, &sorts);
        let is_over_q = |part: &Formula| !matches!(part.node(), Node::Divides(..));
        if number == Sort::Real && !formula.subformulas().all(is_over_q) {
            continue;
        }
        let Translation { program, source, .. } = translate(&system(&sorts, formula.clone()));
        let loaded = load(std::slice::from_ref(&source)).unwrap();
        for horn in [back(&program).unwrap(), back(&loaded.program).unwrap()] {
            let p = horn.predicates.iter().position(|predicate| predicate.name == "p").unwrap();
            for mut point in points(&sorts) {
                assert_eq!(derives(&horn, p, &point), formula.holds_at(&point), "{}", source.text);
                point[2] = Rat::from([-1, 2][round / 2 % 2]);
                assert!(!derives(&horn, p, &point));
            }
        }
    }
}

#[test]
fn the_text_has_plain_constraints_first_and_spans_that_fit() {
    let translation = translate(&horn(
        "(declare-fun inv (Int Bool) Bool)
         (assert (forall ((x Int) (b Bool) (y Int))
           (=> (and (inv x b) (= y (ite b (+ x 1) x)) (< x 9) (= (mod x 2) 0)) (inv y b))))
         (assert (forall ((x Int) (b Bool)) (=> (inv x b) (distinct x 3))))",
    ));
    let text = ":- integers.
inv(Y, B) :- X =< 8, X = 2*A, B >= 0, B =< 1, case1(X, B, Y), inv(X, B).
case1(X, B, Y) :- B = 1, Y = X + 1.
case1(X, B, Y) :- B = 0, Y = X.
false :- X = 3, B >= 0, B =< 1, inv(X, B).
";
    assert_eq!(translation.source.text, text);
    let clauses = translation.program.clauses();
    assert_eq!(clauses[0].body[4].span.text(), "case1(X, B, Y)");
    assert_eq!(clauses[2].span.text(), "case1(X, B, Y) :- B = 0, Y = X.");
    assert_eq!(clauses[2].origin, Origin::Auxiliary);
    assert!(translation.program.is_numeric());
}

#[test]
fn the_sorts_decide_what_the_numbers_are() {
    for (sorts, numbers) in [
        ([Sort::Bool; 3], Numbers::Integers),
        ([Sort::Real, Sort::Real, Sort::Bool], Numbers::Rationals),
        ([Sort::Real, Sort::Int, Sort::Bool], Numbers::Mixed),
    ] {
        let program = translate(&system(&sorts, Formula::constant(true))).program;
        assert_eq!(program.numbers(), numbers);
        assert_eq!(back(&program).is_none(), numbers == Numbers::Mixed);
    }
}

#[test]
fn names_keep_clear_of_the_language_and_of_each_other() {
    let names = ["t", "t_1", "new7", "safe", "is", ";", "case1", "Main@x", "write", "[]", "a'b"];
    let declare = |name| format!("(declare-fun |{name}| (Int Int) Bool)");
    let query = |name| format!("(assert (forall ((x Int)) (not (|{name}| x x))))");
    let translation = translate(&horn(&(names.map(declare).concat() + &names.map(query).concat())));
    let given: Vec<&str> = translation.functors.iter().map(|f| f.symbol.name()).collect();
    let expected = [
        "t_2", "t_1", "new7_1", "safe_1", "is_1", ";_1", "case1", "Main@x", "write", "[]_1", "a'b",
    ];
    assert_eq!(given, expected);
    let loaded = load(&[translation.source]).unwrap();
    assert!(translation.functors.iter().all(|f| loaded.program.origin(*f) == Some(Origin::User)));
}

#[test]
fn sharing_survives_the_way_there_and_back() {
    let translation = translate(&system(&[Sort::Int; 3], tower(2000)));
    assert!(translation.program.clauses().len() < 3 * 2000);
    let horn = back(&translation.program).unwrap();
    assert_eq!(horn.predicates.len(), 1);
    let holds = |x: i64| horn.clauses[0].constraint.holds_at(&[x.into()]);
    assert!(holds(0) && !holds(1));
}

#[test]
fn only_what_the_goal_reaches_is_converted() {
    let horn = converted(
        "p(0). p(Y) :- p(X), (X < 5, Y = X + 1 ; X >= 5, Y is max(X, 7)), X =\\= 3.
         other([a]) :- \\+ p(1).
         false :- (p(X) ; q(X)), X > 9.",
    )
    .unwrap();
    let names: Vec<&str> = horn.predicates.iter().map(|p| p.name.as_str()).collect();
    assert_eq!((&names[1..], horn.clauses.len()), (&["p", "q"][..], 5));
    assert_eq!([3, 4].map(|x| derives(&horn, 1, &[x.into()])), [true, false]);
}

#[test]
fn other_programs_are_declined() {
    for text in [
        "p(1). false :- \\+ p(2).",
        "p(a). false :- p(_).",
        "false :- X = f(Y), X = Y.",
        "false :- X * Y > 0, X < Y.",
    ] {
        assert!(converted(text).is_none(), "{text}");
    }
}

#[test]
fn variables_keep_the_names_that_the_input_gave_them() {
    let mut horn = system(&[Sort::Int; 3], Formula::constant(true));
    let name = |name| Some(crate::language::program::Symbol::new(name));
    horn.clauses[0].names = vec![name("main@%i.0"), None, name("a")];
    horn.clauses[1].names = vec![name("n"), name("N"), name("%1")];
    let text = translate(&horn).source.text.clone();
    assert!(text.contains("p(Main_i_0, B, A).") && text.contains("p(N, N_2, A)."), "{text}");
}
