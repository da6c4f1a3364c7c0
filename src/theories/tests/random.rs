//! Random clauses. Z3 checks each proof, and must not prove safe what has been refuted.

use super::{certificate, settled, system};
use crate::formats::smtlib::z3::Z3;
use fastrand::Rng;
use std::time::Duration;

const SORTS: &str = "(declare-datatypes ((Rec 0) (Opt 0) (Lst 0))
    (((rec (num Int) (arr (Array Int Int)))) ((no) (yes (it Int)) (two (on Bool)))
     ((nil) (cons (hd Int) (tl Lst)))))\n";

/// A capital stands for a term: `I` of `Int`, `B` of `Bool`, `T` of the theory's own sort, whose
/// variables are `s` and `t`.
struct Theory {
    sort: &'static str,
    /// The patterns that it adds for `T`, `I` and `B`.
    patterns: [&'static str; 3],
}

const THEORIES: [Theory; 6] = [
    Theory {
        sort: "(Array Int Int)",
        patterns: [
            "(store T I I),(store T I I),((as const (Array Int Int)) I)",
            "(select T I)",
            "(= T T)",
        ],
    },
    Theory {
        sort: "(Array Int (Array Int Int))",
        patterns: [
            "(store T I (store (select T I) I I)),(store T I (select T I))",
            "(select (select T I) I)",
            "(= (select T I) (select T I))",
        ],
    },
    Theory {
        sort: "Rec",
        patterns: [
            "(rec I (arr T)),(rec I (store (arr T) I I))",
            "(num T),(select (arr T) I)",
            "(= T T)",
        ],
    },
    Theory {
        sort: "Opt",
        patterns: [
            "no,(yes I),(two B)",
            "(let ((u T)) (ite ((_ is yes) u) (it u) I))",
            "(= T T),((_ is two) T)",
        ],
    },
    Theory {
        sort: "Lst",
        patterns: [
            "nil,(cons I T),(cons I T),(let ((u T)) (ite ((_ is cons) u) (tl u) u))",
            "(let ((u T)) (ite ((_ is cons) u) (hd u) I))",
            "(= T T),((_ is nil) T)",
        ],
    },
    Theory {
        sort: "Int",
        patterns: [
            "I",
            "T,(* T I),(* I I),(div I (+ 1 (abs T))),(mod I (- (- 1) (abs T)))",
            "(< T I)",
        ],
    },
];

impl Theory {
    fn term(&self, rng: &mut Rng, letter: char, depth: usize) -> String {
        let (leaves, common, own) = match letter {
            'T' => ("s,t", "s,(ite B T T)", self.patterns[0]),
            'I' => ("x,y,x,y,0,1,2", "x,(+ I I),(- I 1),(ite B I I)", self.patterns[1]),
            'B' => (
                "b,(< x y),(= x 0)",
                "(not B),(or B B),(= B B),(= I I),(<= I I),(< I I)",
                self.patterns[2],
            ),
            _ => return letter.into(),
        };
        let patterns = if depth == 0 { leaves } else { [common, own][rng.usize(..2)] };
        let patterns: Vec<&str> = patterns.split(',').collect();
        let pattern = patterns[rng.usize(..patterns.len())];
        self.filled(rng, pattern, depth.saturating_sub(1))
    }

    fn filled(&self, rng: &mut Rng, pattern: &str, depth: usize) -> String {
        let mut last = ' ';
        let piece = |c: char| {
            let is_alone = std::mem::replace(&mut last, c) == ' ';
            let depth = rng.usize(depth / 2..=depth);
            if is_alone && "TIB".contains(c) { self.term(rng, c, depth) } else { c.into() }
        };
        pattern.replace("Int", "int").chars().map(piece).collect::<String>().replace("int", "Int")
    }

    fn script(&self, rng: &mut Rng) -> String {
        let sort = self.sort;
        let mut text = format!("(set-logic HORN)\n{SORTS}");
        text.extend(["p", "q"].map(|p| format!("(declare-fun {p} ({sort} {sort} Int) Bool)\n")));
        let shapes = [
            ["(=> (and B B) (p T T I))", "(=> (and (= s T) (= x 0)) (p s s x))"],
            ["(=> (and (p s t x) B) (p T t I))", "(=> (and (p s t x) (p t s y) B) (p T T x))"],
            ["(=> (and (p s t x) B) (q s T x))", "(=> (and (p s t x) (= y I)) (q t s y))"],
            ["(=> (and (q s t x) B B B) false)", "(=> (and (q s t x) B (not (= I I))) false)"],
        ];
        for shape in shapes {
            let shape = shape[rng.usize(..2)];
            let clause = self.filled(rng, shape, 2);
            text += &format!(
                "(assert (forall ((s {sort}) (t {sort}) (x Int) (y Int) (b Bool)) {clause}))\n"
            );
        }
        text
    }
}

#[test]
fn random_clauses_never_contradict_z3() {
    let Some(z3) = Z3::find() else { return };
    let number = |name, usual| std::env::var(name).map_or(usual, |text| text.parse().unwrap());
    let (mut rng, rounds) = (Rng::with_seed(number("SEED", 16)), number("ROUNDS", 8));
    let (mut proved, mut refuted) = (0, 0);
    for theory in (0..rounds).flat_map(|_| &THEORIES) {
        let text = theory.script(&mut rng);
        let system = system(&text);
        let Ok(answer) = settled(&system, Duration::from_secs(2)) else { continue };
        if let Some(proof) = certificate(&system, &answer) {
            assert!(z3.accepts(&text, &proof), "{text}{proof}");
            proved += 1;
        } else {
            assert!(!z3.proves_safe(&text), "{text}");
            refuted += 1;
        }
    }
    assert!(proved >= rounds / 2 && refuted >= rounds, "{proved} proved, {refuted} refuted");
}
