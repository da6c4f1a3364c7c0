//! Queries beside SWI-Prolog: plain programs, and constraints with its `library(clpq)`.
//!
//! Each time is that of a whole process, less that of one that loads the program and proves `true`.

#[allow(dead_code)]
mod process;

use process::{KRIPQ, Run};
use std::path::Path;
use std::process::Command;

const PLAIN: &str = r"
    app([], L, L).
    app([H|T], L, [H|R]) :- app(T, L, R).
    nrev([], []).
    nrev([H|T], R) :- nrev(T, S), app(S, [H], R).
    upto(N, N, [N]).
    upto(I, N, [I|T]) :- I < N, J is I + 1, upto(J, N, T).

    tak(X, Y, Z, Z) :- X =< Y.
    tak(X, Y, Z, A) :- X > Y, X1 is X - 1, Y1 is Y - 1, Z1 is Z - 1,
        tak(X1, Y, Z, A1), tak(Y1, Z, X, A2), tak(Z1, X, Y, A3), tak(A1, A2, A3, A).

    pick(X, [X|T], T).
    pick(X, [H|T], [H|R]) :- pick(X, T, R).
    queens([], Qs, Qs).
    queens(Free, Qs, All) :- pick(Q, Free, Rest), apart(Q, Qs, 1), queens(Rest, [Q|Qs], All).
    apart(_, [], _).
    apart(Q, [P|Ps], D) :- Q =\= P + D, Q =\= P - D, E is D + 1, apart(Q, Ps, E).

    sieve([], []).
    sieve([P|T], [P|Ps]) :- strike(T, P, R), sieve(R, Ps).
    strike([], _, []).
    strike([X|T], P, R) :- (X mod P =:= 0 -> R = S ; R = [X|S]), strike(T, P, S).

    get(K, [K-V|_], V).
    get(K, [J-_|E], V) :- K \= J, get(K, E, V).
    lookups(0, _).
    lookups(N, E) :- N > 0, get(e, E, _), M is N - 1, lookups(M, E).

    add(X, Y, Z) :- Z is X + Y.
    rounds(0, _).
    rounds(N, L) :- N > 0, maplist(add(1), L, M), foldl(add, M, 0, _), K is N - 1, rounds(K, L).
";

const CONSTRAINTS: &str = r"
    :- use_module(library(clpq)).
    loan(P, T, _, B) :- {T = 0, B = P}.
    loan(P, T, R, B) :- {T >= 1, Q = P + P/100 - R, U = T - 1}, loan(Q, U, R, B).
    fib(N, F) :- {N =< 1, F = 1}.
    fib(N, F) :- {N >= 2, F = A + B, I = N - 1, J = N - 2}, fib(I, A), fib(J, B).
    rising(0, _).
    rising(N, X) :- N > 0, {Y > X}, M is N - 1, rising(M, Y).
";

const TASKS: [(&str, &str, &str); 9] = [
    ("naive reverse", PLAIN, "upto(1, 2000, _L), nrev(_L, _)"),
    ("tak", PLAIN, "tak(24, 16, 8, _)"),
    ("queens", PLAIN, "upto(1, 9, _L), \\+ (queens(_L, [], _), fail)"),
    ("sieve", PLAIN, "upto(2, 10000, _L), sieve(_L, _)"),
    ("lookups", PLAIN, "lookups(100000, [a-1, b-2, c-3, d-4, e-5])"),
    ("maplist", PLAIN, "upto(1, 1000, _L), rounds(300, _L)"),
    ("loan", CONSTRAINTS, "loan(100000, 360, _, 0)"),
    ("fibonacci", CONSTRAINTS, "fib(15, _)"),
    ("inequations", CONSTRAINTS, "rising(200, 0)"),
];

fn kripq(file: &Path, goal: &str) -> Command {
    let mut command = Command::new(KRIPQ);
    command.arg("query").arg(file).arg(goal);
    command
}

fn swipl(file: &Path, goal: &str) -> Command {
    let mut command = Command::new("swipl");
    command
        .args(["-q", "-f", "none", "-g", &format!("{goal}, writeln(true)"), "-t", "halt"])
        .arg(file);
    command
}

fn main() -> std::io::Result<()> {
    let folder = tempfile::tempdir()?;
    let file = folder.path().join("program.pl");
    println!("{:<14}{:>10}{:>10}{:>8}", "query", "kripq ms", "swipl ms", "ratio");
    for (name, program, goal) in TASKS {
        std::fs::write(&file, program)?;
        let time = |system: fn(&Path, &str) -> Command| -> std::io::Result<f64> {
            let [idle, busy] = ["true", goal].map(|goal| Run::best_of(&mut system(&file, goal)));
            let (idle, busy) = (idle?, busy?);
            assert_eq!(busy.output, "true\n", "{name}");
            Ok(busy.milliseconds() - idle.milliseconds())
        };
        let (ours, theirs) = (time(kripq)?, time(swipl)?);
        println!("{name:<14}{ours:>10.1}{theirs:>10.1}{:>8.2}", ours / theirs);
    }
    Ok(())
}
