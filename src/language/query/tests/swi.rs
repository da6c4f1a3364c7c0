//! Generated queries against SWI-Prolog's `library(clpq)`, which is also the judge: the two
//! lists of answers must entail each other, answer by answer.

use super::{answers, load};
use crate::arith::linear::Relation;
use crate::arith::linear::testing::random_constraint;
use crate::language::program::print;
use fastrand::Rng;
use std::process::Command;

const QUERIES: u64 = 400;

const LIBRARY: &str = "
    same(V, V).
    magnitude(X, X) :- {X >= 0}.
    magnitude(X, Y) :- {X < 0, Y = -X}.
    pick(X, [X|_]).
    pick(X, [_|T]) :- pick(X, T).
    total([], S) :- {S = 0}.
    total([X|T], S) :- {S = X + R}, total(T, R).
    loan(P, _, T, B) :- {T = 0, B = P}.
    loan(P, R, T, B) :- {T >= 1, Q = P + P/2 - R, U = T - 1}, loan(Q, R, U, B).
";

const JUDGE: &str = r#"
    :- use_module(library(clpq)).
    :- style_check(-singleton).
    :- initialization((forall(case(N, Vars, Goal, Ours), judge(N, Vars, Goal, Ours)), halt)).

    judge(N, Vars, Goal, Ours) :-
        findall(Copy-Answer, (Goal, projection(Vars, Copy, Answer)), Theirs),
        (   maplist(equivalent(Vars), Ours, Theirs)
        ->  writeln(same)
        ;   Vars = ['X', 'Y', 'Z', 'S'], writeln(differs(N, Goal, Ours, Theirs))
        ).

    projection(Vars, Copy, Answer) :-
        term_variables(Vars, Free),
        same_length(Free, Names),
        dump(Free, Names, Rows),
        copy_term_nat(Free-Vars, Names-Values),
        distinct(Values, [], Copy, Rows, Answer).

    % A number or a repeated variable becomes a new variable and an equation.
    distinct([], _, [], Rows, Rows).
    distinct([V|Vs], Seen, [C|Cs], Rows, Answer) :-
        (   var(V), \+ (member(Old, Seen), Old == V)
        ->  C = V, More = Rows
        ;   More = [C = V|Rows]
        ),
        distinct(Vs, [V|Seen], Cs, More, Answer).

    equivalent(Vars, Ours, Copy-Theirs) :-
        \+ \+ (Copy = Vars, implies(Ours, Theirs), implies(Theirs, Ours)).

    implies(Given, Claims) :- \+ \+ (maplist({}, Given), maplist(entailed, Claims)).
"#;

fn random_goal(rng: &mut Rng) -> String {
    let name = |var| ["X", "Y", "Z", "_L"][var as usize].to_string();
    let row = |rng: &mut Rng, width| loop {
        let row = random_constraint(rng, width);
        if row.truth().is_none() {
            return row;
        }
    };
    let literal = |rng: &mut Rng| {
        let [a, b, c] = [(); 3].map(|()| name(rng.u32(..4)));
        let [first, second] = [(); 2].map(|()| print::constraint(&row(rng, 4), &name));
        match rng.usize(..20) {
            0 => format!("same({a}, {b})"),
            1 => format!("magnitude({a}, {b})"),
            2 => format!("pick({a}, [1, {b}, -2])"),
            3 => format!("total([{a}, 2, {b}], {c})"),
            4 => format!("loan({a}, {b}, 3, {c})"),
            5 | 6 => format!("({{{first}}} ; {{{second}}})"),
            7 => format!("{{{a} >= -1, {a} =< 2, {b} = 3, {c} =< {a}*{b}}}"),
            8..=10 => format!("{{{a} >= -3, {a} =< {b}}}"),
            _ => format!("{{{first}}}"),
        }
    };
    let mut goal: Vec<String> = (0..rng.usize(2..=5)).map(|_| literal(rng)).collect();
    let shown = row(rng, 3);
    let objective = print::sum(shown.terms(), shown.form().constant(), &name);
    let boxed = "{X =< 4, Y =< 4, Z =< 4, X + Y + Z >= -9}";
    goal.extend(match rng.usize(..12) {
        0 => Some(format!("{boxed}, sup({objective}, S)")),
        1 => Some(format!("{boxed}, inf({objective}, S)")),
        2 => Some(format!("{boxed}, entailed({objective} < 12)")),
        3 => {
            let equation = print::constraint(&shown.with_relation(Relation::Eq), &name);
            Some(format!("{{_L = 1, {}}}", equation.replace('=', "=\\=")))
        }
        _ => None,
    });
    goal.join(", ")
}

#[test]
fn answers_agree_with_library_clpq() {
    let program = load(LIBRARY);
    let mut script = format!("{JUDGE}{LIBRARY}");
    let mut answered = 0;
    for seed in 0..QUERIES {
        let goal = random_goal(&mut Rng::with_seed(seed));
        let ours = answers(&program, &goal).unwrap();
        answered += u64::from(!ours.is_empty());
        let ours: Vec<_> = ours.iter().map(|a| format!("[{}]", a.conjuncts().join(", "))).collect();
        script += &format!("case({seed}, [X, Y, Z, S], ({goal}), [{}]).\n", ours.join(", "));
    }
    assert!(answered > QUERIES / 2);
    let file = tempfile::Builder::new().suffix(".pl").tempfile().unwrap();
    std::fs::write(&file, script).unwrap();
    let Ok(output) = Command::new("swipl").args(["-q", "-f", "none"]).arg(file.path()).output()
    else {
        assert!(std::env::var_os("CI").is_none(), "CI needs swipl");
        return eprintln!("skipped: swipl is not installed");
    };
    let verdicts = String::from_utf8_lossy(&output.stdout);
    let (same, different): (Vec<_>, Vec<_>) = verdicts.lines().partition(|line| *line == "same");
    let errors = String::from_utf8_lossy(&output.stderr);
    assert_eq!(same.len() as u64, QUERIES, "{}\n{errors}", different.join("\n"));
}
