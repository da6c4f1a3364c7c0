//! Random sessions: whatever is typed, the REPL answers and goes on.

use crate::support::Folder;
use fastrand::Rng;

const COMMANDS: &str = "load reload list add check specialize bottomup start step step step back \
    compare tree clauses model why generalize export set all help s ? x";

const ARGUMENTS: &[&str] = &[
    "",
    "",
    "",
    "",
    "0",
    "1",
    "2",
    "7",
    "40",
    "-1",
    "18446744073709551615",
    "99999999999999999999",
    "prop",
    "negprop",
    "safe",
    "safety",
    "liveness",
    "new1",
    "new2",
    "new99",
    "sat",
    "t/2",
    "append",
    "ef(negative)",
    "af(using)",
    "ag(ex(true))",
    "not(",
    "ef(X)",
    "append([a|T], Y, Z)",
    "t(A, B)",
    "sat(S, F)",
    "X > 1, X < 0",
    "X >= 0 with X >= 1, Y = X",
    "X * Y > 1 with 1 > 2",
    "true with true",
    "with",
    "X = 1/0",
    "p(X) :- X > 0",
    "p(1)",
    "false :- p(1)",
    "\\+ prop",
    "definition",
    "stratum",
    "gen",
    "phase",
    "generalize top",
    "generalize chmax",
    "firing homeocoeff",
    "generalize auto",
    "jobs 2",
    "jobs 0",
    "timeout -1",
    "out.dot",
    "out.html",
    "out.smt2",
    "out.clp",
    "no/such/out.dot",
    "example1.clp",
    "bakery_bug",
    "counter.smt2",
    "append.clp",
    "..",
    "'",
    "\"",
    "% note",
    ".",
];

const NOISE: &[&str] = &[
    "(", ")", "[", "]", "{", "}", ",", ";", ":", ":-", "?-", "\\+", "'", "é", "≤", "←", "\t",
    "\u{A0}", "\u{1b}", "\u{2028}", "_", "X", "1e9", "0'", "|", ". ", "%", " ", "\r", "世界",
];

fn line(random: &mut Rng) -> String {
    let mut line = match random.u8(0..10) {
        0 => String::new(),
        _ => format!(":{} ", random.choice(COMMANDS.split(' ').collect::<Vec<_>>()).unwrap()),
    };
    line += random.choice(ARGUMENTS).unwrap();
    while random.u8(0..6) == 0 {
        let at = line.floor_char_boundary(random.usize(0..=line.len()));
        line.insert_str(at, random.choice(NOISE).unwrap());
    }
    line + "\n"
}

#[test]
fn no_command_line_ends_the_session() {
    let sessions = std::env::var("KRIPQ_FUZZ_SESSIONS").map_or(8, |count| count.parse().unwrap());
    for seed in 0..sessions {
        let random = &mut Rng::with_seed(seed);
        let sample = ["example1", "bakery", "append", "counter"][seed as usize % 4];
        let lines: String = (0..150).map(|_| line(random)).collect();
        let script =
            format!(":set timeout 0.02\n:load {sample}\n{lines}:set timeout 9\nX = 6 * 7.\n");
        let run = Folder::new().script(&script);
        assert!(
            run.code == Some(2) && run.out.ends_with("X = 42.\n"),
            "seed {seed}:\n{script}\n{run:?}"
        );
        assert!(!run.out.contains('\x1b') && !run.err.contains('\x1b'), "seed {seed}");
    }
}
