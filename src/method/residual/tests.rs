//! Residual programs against runs of their originals.

use super::Dialect;
use crate::base::budget::{Budget, Stop};
use crate::base::source::Source;
use crate::language::program::Halt;
use crate::language::syntax;
use crate::method::derivation::{Derivation, Phase};
use crate::method::specialize::{Reach, Task};
use crate::session::Session;
use fastrand::Rng;
use std::collections::BTreeSet;

/// The distinct answers, and the steps that all of them took.
fn run(session: &Session, query: &str) -> (BTreeSet<String>, u64) {
    let mut answers = session.query(query).unwrap();
    let found = answers.by_ref().map(|answer| answer.unwrap().to_string()).collect();
    (found, answers.steps())
}

fn written(text: &str, goal: &str, dialect: Dialect) -> Vec<String> {
    let mut derivation = Session::from_text(text).unwrap().derive(goal).unwrap();
    derivation.run(Phase::Specialize).unwrap();
    let predicates = derivation.listing(dialect).unwrap().predicates.into_iter();
    let line = |clause: crate::language::rules::ClauseText| {
        [vec![clause.head.clone()], clause.goals(dialect == Dialect::Braces)].concat().join(" & ")
    };
    predicates.flat_map(|predicate| predicate.1).map(line).collect()
}

#[test]
fn each_task_keeps_its_answers_in_few_clauses() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/residual/tasks");
    let read = |file: &str| std::fs::read_to_string(format!("{folder}/{file}")).unwrap();
    for line in read("expected.tsv").lines().skip(1) {
        let [name, file, goal, _, most, queries] = Vec::from_iter(line.split('\t'))[..] else {
            panic!("{line}")
        };
        let original = Session::from_text(&read(file)).unwrap();
        let text = original.derive(goal).unwrap().residual().unwrap();
        let clauses = text.lines().filter(|line| line.starts_with(char::is_lowercase)).count();
        assert!(clauses <= most.parse::<usize>().unwrap(), "{name}:\n{text}");
        let residual = Session::from_text(&text).unwrap();
        for query in queries.split(" | ") {
            let (before, after) = (run(&original, query), run(&residual, query));
            assert_eq!(before.0, after.0, "{name}:\n{text}");
            assert!(after.1 <= before.1, "{name}: {} steps for {}", after.1, before.1);
        }
    }
}

#[test]
fn what_is_known_is_computed_and_the_rest_is_written_for_each_prolog() {
    assert_eq!(written("p(X) :- a \\= b, X = 1.", "p(X)", Dialect::Kripq), ["p(1)"]);
    assert_eq!(written("w(1/2, a).", "w(X, Y)", Dialect::Braces), ["w(1r2, a)"]);
    assert_eq!(written("same(X, X).", "same(X, Y)", Dialect::Braces), ["same(X, X)"]);
    let mixed = written("p(X) :- X > 0.\np(a).", "p(X)", Dialect::Braces);
    assert_eq!(mixed, ["p(X) & (var(X) ; rational(X)) & {X > 0}", "p(a)"]);
    let denied = written("p(X) :- X >= 0, \\+ q(X).\nq(X) :- X > 5.", "p(X)", Dialect::Kripq);
    assert_eq!(denied, ["p(X) & X >= 0 & X =< 5"]);
    let named = written("f(X, Y) :- e(X, A), Y = A + 1. e(V, V).", "f(In, Out)", Dialect::Kripq);
    assert_eq!(named, ["f(In, Out) & In = Out - 1"]);
    let sum = "s(0, 0).\ns(N, S) :- N > 0, M is N - 1, s(M, T), S is T + N.";
    let plain = written(sum, "s(N, S)", Dialect::Prolog);
    assert_eq!(plain[1], "s(N, S) & N > 0 & M is N - 1 & s(M, T) & S is N + T");
}

#[test]
fn an_undecided_if_then_else_stays_one() {
    let text = "has(X, [X|_]). has(X, [_|T]) :- has(X, T).
        get(K, [k(K, V)|_], V). get(K, [_|T], V) :- get(K, T, V).
        next(N, L, R) :- K is N + 1, (has(K, L) -> R is 2*K ; R = 0).
        look(E, V) :- (get(a, E, W) -> V = f(W) ; V = none).
        both(X, L, in) :- has(X, L).
        both(X, L, out) :- \\+ has(X, L).";
    let first = |goal, dialect| written(text, goal, dialect).remove(0);
    assert_eq!(
        first("look(E, V)", Dialect::Kripq),
        "look(E, V) & (get(a, E, W) -> V = f(W) ; V = none)"
    );
    let next = "next(N, L, R) & K is N + 1 & (new1(K, L) -> R is 2*N + 2 ; R = 0)";
    assert_eq!(first("next(N, L, R)", Dialect::Prolog), next);
    // Prolog finds every solution of a plain call, and only the first of a condition.
    assert!(!written(text, "both(X, L, R)", Dialect::Braces).concat().contains("->"));
}

#[test]
fn a_loop_of_the_library_is_called_and_not_copied() {
    let text = "slow([], []). slow([X|T], R) :- slow(T, S), slow(T, U), append(S, [X|U], R).";
    let clauses = written(text, "slow(L, R)", Dialect::Braces);
    assert!(clauses.last().unwrap().contains("& append("), "{clauses:?}");
    let once = "once([], []). once([X|T], R) :- (member(X, T) -> R = S ; R = [X|S]), once(T, S).";
    let expected =
        ["once([], [])", "once([X|T], R) & (member(X, T) -> once(T, R) ; R = [X|S], once(T, S))"];
    assert_eq!(written(once, "once(L, R)", Dialect::Braces), expected);
    assert!(!written(text, "slow(L, R)", Dialect::Prolog).concat().contains("append"));
}

/// Four functions on lists that always end: each recurs on a tail, and calls lower ones freely.
fn random_program(rng: &mut Rng) -> String {
    let mut text = String::new();
    for own in 0..4 {
        text += &format!("p{own}([], {}).\n", ["[]", "[a]", "[1]"][rng.usize(..3)]);
        for _ in 0..rng.usize(1..3) {
            let (lower, any) = (rng.usize(..own.max(1)), rng.usize(..=own));
            let head = ["[X|T]", "[X|T]", "[X, _|T]", "[X, X|T]", "[a, X|T]"][rng.usize(..5)];
            let test = match rng.usize(..11) {
                0 => "Y = X, X \\= a".into(),
                1 => "Y = X, T \\= [X|_]".into(),
                2 => "X < 2, Y is X + 1".into(),
                3 => "(X = a -> Y = b ; Y = X)".into(),
                4 => "(Y = X ; Y = 1)".into(),
                5 if own > 0 => format!("Y = X, \\+ p{lower}(T, [_])"),
                6 if own > 0 => format!("(p{lower}(T, [X|_]) -> Y = b ; Y = X)"),
                7 if own > 0 => format!("(p{lower}([X|T], [W|_]) -> Y = W ; Y = 1)"),
                _ => String::from("Y = X"),
            };
            let calls = match own > 0 && rng.bool() {
                true => {
                    format!("p{any}(T, U), p{lower}({}, V)", ["U", "[X|U]", "T"][rng.usize(..3)])
                }
                false => format!("p{any}(T, V)"),
            };
            let result = ["V", "[Y|V]", "[Y|V]", "[b|V]"][rng.usize(..4)];
            text += &format!("p{own}({head}, {result}) :- {test}, {calls}.\n");
        }
    }
    text
}

fn assert_same_answers(rng: &mut Rng, text: &str, residual: &str, front: &str) {
    let sessions = [text, residual].map(|text| Session::from_text(text).unwrap());
    for length in [0, 1, 2, 2, 3] {
        let items = Vec::from_iter((0..length).map(|_| ["a", "b", "1", "2"][rng.usize(..4)]));
        let query = format!("p3({}, R)", front.replace('L', &format!("[{}]", items.join(", "))));
        let [before, after] = sessions.each_ref().map(|session| run(session, &query).0);
        assert_eq!(before, after, "{query}\n{text}\n{residual}");
    }
}

/// A derivation with this reach, and no trial of others.
fn begin(text: &str, goal: &str, reach: Reach) -> crate::Derivation {
    let session = Session::from_text(text).unwrap();
    let query = syntax::query(session.program().unwrap(), &Source::new("<goal>", goal)).unwrap();
    let task = Task::query(query.program, &query.clause).reaching(reach);
    let mut derivation = session.derive("p0([], R)").unwrap();
    derivation.machine = Derivation::new(task, super::STRATEGY, &Budget::unlimited()).unwrap();
    derivation
}

/// `None` if it comes out too large for a quick test.
fn finish(mut derivation: crate::Derivation) -> Option<String> {
    let budget = Budget::unlimited().share(400_000);
    match derivation.machine.run(Phase::Specialize, &budget, &Default::default()) {
        Err(Halt::Stop(Stop::Work)) => None,
        outcome => outcome.map(|()| Some(derivation.residual().unwrap())).unwrap(),
    }
}

#[test]
fn random_programs_keep_their_answers() {
    let mut finished = 0;
    for seed in 0..40 {
        let rng = &mut Rng::with_seed(seed);
        let (text, front) = (random_program(rng), ["L", "[a|L]", "[1|L]"][rng.usize(..3)]);
        let atoms = [1, 2, 200][rng.usize(..3)];
        let reach = Reach { atoms, patience: rng.usize(..2), is_wary: rng.bool() };
        if let Some(residual) = finish(begin(&text, &format!("p3({front}, R)"), reach)) {
            assert_same_answers(rng, &text, &residual, front);
            finished += 1;
        }
    }
    assert!(finished >= 15, "only {finished} programs were compared");
}

#[test]
fn accepted_steps_by_hand_keep_the_answers() {
    let mut compared = 0;
    for seed in 100..120 {
        let (rng, mut folds) = (&mut Rng::with_seed(seed), 0);
        let text = random_program(rng);
        let mut derivation =
            begin(&text, "p3(L, R)", Reach { atoms: 1, patience: 0, is_wary: true });
        for step in 0..30 {
            let (clause, [a, b]) = (rng.usize(1..5), [0; 2].map(|_| rng.usize(..4)));
            let body = match rng.usize(..3) {
                0 => format!("(A, C) :- p{a}(A, B), p{b}(B, C)."),
                1 => format!("(A) :- p{a}(A, _)."),
                _ => format!("(A, B) :- p{a}(A, B)."),
            };
            let _ = match rng.usize(..8) {
                _ if step < 3 => {
                    derivation.define(&Source::new("<define>", format!("d{step}{body}")))
                }
                0 | 1 => derivation.unfold(clause, ["", "1", "2"][rng.usize(..3)]),
                2 => derivation.step().map(|_| None).map_err(|error| panic!("{error}")),
                _ => {
                    derivation.fold(clause, &format!("d{}", rng.usize(..3))).inspect(|_| folds += 1)
                }
            };
        }
        let open = derivation.open_clauses();
        derivation.back(0).unwrap();
        assert_eq!(derivation.open_clauses(), open, "the steps replay");
        if let Some(residual) = finish(derivation) {
            assert_same_answers(rng, &text, &residual, "L");
            compared += folds;
        }
    }
    assert!(compared >= 5, "only {compared} folds were accepted and compared");
}
