//! Seeded random input.

use super::*;
use crate::arith::number::Rat;
use fastrand::Rng;

const PIECES: &str = "p q t initial elem sat property ts s ef not forall dif op include mod is \
    abs max table X Y _ _Z 0 1 2.5 1r3 1e9 0' 0x 'a' ' \" ` \\ ( ( ) ) [ ] { } | , , , . .\n :- ?- ; \
    -> \\+ ! = \\= =:= < =< <- .=. + - * / ** ^ : % /* */ \n é ≤ ¬ ’ \u{a0} \u{feff} \u{1} 😀";

const MODEL: &str = ":- integers .\n:- op ( 200 , xfy , to ) .\ninitial( s( _ , [ a | L ] ) ) :- \
    { X = 1 / 2 } , member( X , L ) .\nt( s( P , X ) , s( Q , X + 1 ) ) :- ( P = a ; \\+ h( P , Q ) ) \
    , Y is abs( X ) mod 2 , Y > 0 .\nh( a , 'b' ) :- forall( t( X , Y ) , X \\= Y ) , sup( 1 , _ ) .\n\
    elem( S , e ) :- sat( S , ex( true ) ) .\nproperty( p , ag( e ) ) .\n";

fn exercise(text: &str, model: &Loaded) {
    let source = decode("m.clp", text.as_bytes()).unwrap();
    let tokens = tokens(text);
    assert!(tokens.iter().all(|(range, _)| !text[range.clone()].is_empty()), "{text}");
    assert!(tokens.is_sorted_by(|a, b| a.0.end <= b.0.start), "{text}");
    is_complete(text);
    let results = [
        load(std::slice::from_ref(&source)).map(|loaded| {
            crate::language::lint::warnings(&loaded, &Budget::unlimited().share(10_000));
        }),
        query(&model.program, &source).map(drop),
        goal(&model.program, &source).map(drop),
    ];
    for errors in results.into_iter().filter_map(Result::err) {
        assert!(!errors[0].labels.is_empty(), "{text}");
    }
}

#[test]
fn no_text_causes_a_panic() {
    let rng = &mut Rng::with_seed(1);
    let pieces: Vec<&str> = PIECES.split(' ').collect();
    let model = loaded("elem(a, p).");
    for _ in 0..4000 {
        let soup = (0..rng.usize(..12))
            .flat_map(|_| [pieces[rng.usize(..pieces.len())], if rng.bool() { " " } else { "" }]);
        exercise(&soup.collect::<String>(), &model);

        let mut words: Vec<&str> = MODEL.split(' ').collect();
        for _ in 0..rng.usize(1..3) {
            let (at, piece) = (rng.usize(..words.len()), pieces[rng.usize(..pieces.len())]);
            match rng.u8(..4) {
                0 => _ = words.remove(at),
                1 => words.insert(at, piece),
                2 => words[at] = piece,
                _ => words[at] = words[rng.usize(..words.len())],
            }
        }
        exercise(&words.join(" ").replace("op (", "op("), &model);

        let bytes: Vec<u8> =
            (0..rng.usize(..9)).map(|_| rng.u8(..) & rng.u8(..) | rng.u8(..2) << 7).collect();
        if let Ok(source) = decode("m.clp", &bytes) {
            assert!(!source.text.contains(['\r', '\0']));
        }
    }
}

fn random_term(rng: &mut Rng, depth: usize) -> Term {
    let names = [
        "a", "f", "é", "A b", "it's", "\\", "\n\u{1}", "", "[]", "{}", "[|]", "table", "mod", "is",
        ",", ";", "|", ":-", "\\+", "=", "-", "*", "^", ":", ".=.", ".", "<=", "≤", "!", "%",
    ];
    match rng.u8(..if depth == 0 { 3 } else { 8 }) {
        0 => Term::Var(rng.u32(..3)),
        1 => Term::Number(Rat::from(rng.i64(-9..9)) / Rat::from(rng.i64(1..4))),
        2 => Term::atom(names[rng.usize(..names.len())]),
        _ => {
            let name = names[rng.usize(..names.len())];
            let mut args: Vec<Term> =
                (0..rng.usize(1..4)).map(|_| random_term(rng, depth - 1)).collect();
            // Arithmetic never stands in a term.
            if matches!(name, "-" | "*") && args.iter().all(|arg| arg.functor().is_none()) {
                args[0] = Term::atom("a");
            }
            Term::call(name, args)
        }
    }
}

#[test]
fn what_is_printed_reads_back() {
    let rng = &mut Rng::with_seed(2);
    for _ in 0..5000 {
        let written =
            Term::call("p", [Term::Var(0), Term::Var(1), Term::Var(2), random_term(rng, 3)]);
        let text = format!("{written}.");
        assert_eq!(loaded(&text).program.clauses()[0].head, written, "{text}");
    }
}
