use super::{derives, horn, read};
use crate::arith::number::Rat;
use crate::base::budget::Budget;
use crate::formats::smtlib::{write, z3::Z3};
use crate::horn::to_program;
use crate::logic::Sort;
use fastrand::Rng;

/// A random term over `x`, `y` (Int), `r` (Real) and `b` (Bool). In a pattern, `I`, `R` and `B`
/// stand for terms of those sorts, and `K` for a constant other than zero.
fn term(rng: &mut Rng, sort: Sort, depth: usize) -> String {
    let patterns = match (sort, depth) {
        (Sort::Int, 0) => "x,y,x,y,K,0",
        (Sort::Real, 0) => "r,r,0.5,(- 1.25),(to_real x)",
        (Sort::Bool, 0) => "b,b,true,(< x y),(> r 0.0)",
        (Sort::Int, _) => {
            "(+ I I I),(- I I),(- I),(* K I),(div I K),(mod I K),(rem I K),(abs I),(ite B I I),\
             (ite B I I),(to_int R),(let ((x I) (y I)) I)"
        }
        (Sort::Real, _) => "(+ R R R),(- R R),(* R 1.5),(/ R K),(abs R),(ite B R R),(to_real I)",
        (Sort::Bool, _) => {
            "(not B),(and B B),(or B B B),(=> B B B),(xor B B),(= B B),(ite B B B),(= I I),(= I I),\
             (= R R),(<= I I I),(> I I),(< R R),(>= R R),(distinct I I I),(= (mod I K) K),\
             (is_int R),(let ((b B) (r R)) B),(let ((x I)) (or B B)),(= R (to_real I))"
        }
    };
    let patterns: Vec<&str> = patterns.split(',').collect();
    let pattern = patterns[rng.usize(..patterns.len())];
    let expand = |c| {
        let depth = rng.usize(depth / 2..depth.max(1));
        match c {
            'I' => term(rng, Sort::Int, depth),
            'R' => term(rng, Sort::Real, depth),
            'B' => term(rng, Sort::Bool, depth),
            'K' => ["1", "2", "3", "(- 1)", "(- 2)", "(- 3)"][rng.usize(..6)].into(),
            _ => c.to_string(),
        }
    };
    pattern.chars().map(expand).collect()
}

fn script(term: &str) -> String {
    format!(
        "(declare-fun p (Int Int Real Bool) Bool)
         (assert (forall ((x Int) (y Int) (r Real) (b Bool)) (=> {term} (p x y r b))))"
    )
}

#[test]
fn random_terms_mean_what_they_mean_to_z3() {
    let Some(z3) = Z3::find() else { return };
    let mut rng = Rng::with_seed(7);
    let (mut questions, mut ours) = (String::new(), Vec::new());
    for _ in 0..600 {
        let depth = rng.usize(1..=4);
        let term = term(&mut rng, Sort::Bool, depth);
        let horn = horn(&script(&term));
        for _ in 0..6 {
            let ([x, y, r], b) = ([(); 3].map(|()| rng.i64(-4..=4)), rng.bool());
            let values = format!("(x {x}) (y {y}) (r (/ {r}.0 2.0)) (b {b})");
            questions += &format!("(simplify (let ({values}) {term}))\n");
            let point = [x.into(), y.into(), Rat::from(r) / Rat::from(2), i64::from(b).into()];
            ours.push(derives(&horn, 0, &point).to_string());
        }
    }
    let theirs = z3.run(&questions);
    assert_eq!(theirs.len(), ours.len());
    for ((question, ours), theirs) in questions.lines().zip(ours).zip(theirs) {
        assert_eq!(ours, theirs, "{question}");
    }
}

#[test]
fn a_damaged_script_is_refused_with_a_place_or_is_usable() {
    const PIECES: &str = "( ) () | \" ; # : ! _ - 0 1. ≤ − é \u{0} let forall exists ite not and \
        => = p (p) x b true (not) (_) (!) (let) ((x)) (query) (rule) define-fun (p~x~y~r~b) \
        (exists~((x~Int))~b) ((_~divisible~0)~x) ((_~divisible~2)~x) (-) (/~0) as";
    let pieces: Vec<String> = PIECES.split(' ').map(|piece| piece.replace('~', " ")).collect();
    let mut rng = Rng::with_seed(8);
    let mut accepted = 0;
    for _ in 0..10_000 {
        let text = script(&term(&mut rng, Sort::Bool, 2)).replace('(', "( ").replace(')', " )");
        let mut words: Vec<&str> = text.split_whitespace().collect();
        for _ in 0..rng.usize(1..=2) {
            let (at, piece) = (rng.usize(..words.len()), &pieces[rng.usize(..pieces.len())]);
            match rng.u8(..6) {
                0 => drop(words.remove(at)),
                1 => words.insert(at, piece),
                _ if !matches!(words[at], "(" | ")") => words[at] = piece,
                _ => {}
            }
        }
        match read(&words.join(" ")) {
            Ok(system) => {
                assert_eq!(horn(&write(&system)).predicates.len(), system.predicates.len());
                to_program(&system, "fuzz.clp", &Budget::unlimited()).unwrap();
                accepted += 1;
            }
            Err(errors) => {
                assert!(!errors.is_empty() && errors.iter().all(|e| e.labels.len() == 1))
            }
        }
    }
    assert!((500..9000).contains(&accepted), "{accepted}");
}
