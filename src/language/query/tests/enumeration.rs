//! Random programs, against their evaluation at each point of a grid.

use super::{answers, load};
use crate::arith::linear::testing::{grid, random_constraint};
use crate::arith::linear::{Constraint, Domain, Polyhedron, Relation, Var};
use crate::arith::number::Rat;
use crate::base::budget::{Budget, Stop};
use crate::language::program::{Halt, Term, print};
use crate::language::query::region::Region;
use crate::language::query::{Answer, solve_all};
use fastrand::Rng;

const NAMES: [&str; 3] = ["X", "Y", "Z"];

/// A body over `X` and `Y`, and under a quantifier `Z`.
enum Body {
    Holds(Constraint),
    Differs(Constraint),
    Call(usize, [usize; 2]),
    Not(Box<Body>),
    And(Box<[Body; 2]>),
    Or(Box<[Body; 2]>),
    /// For some `Z` of -1, 0 and 1.
    Some(Box<Body>),
    Every(Box<Body>),
}

impl Body {
    fn random(rng: &mut Rng, callable: usize, width: usize, depth: usize) -> Body {
        let kind = if depth == 0 { rng.usize(..4) } else { rng.usize(2..12) };
        let mut part = |width| Body::random(rng, callable, width, depth - 1);
        match kind {
            4 | 5 => Body::Not(part(width).into()),
            6..=8 => Body::And([part(width), part(width)].into()),
            9 => Body::Or([part(width), part(width)].into()),
            10 if width == 2 => Body::Some(part(3).into()),
            11 if width == 2 => Body::Every(part(3).into()),
            2 | 3 if callable > 0 => {
                Body::Call(rng.usize(..callable), [rng.usize(..width), rng.usize(..width)])
            }
            _ => {
                let rows = std::iter::repeat_with(|| random_constraint(rng, width));
                let row = { rows }.find(|row| row.truth().is_none()).unwrap();
                match rng.usize(..5) {
                    0 => Body::Differs(row.with_relation(Relation::Eq)),
                    _ => Body::Holds(row),
                }
            }
        }
    }

    /// Each quantifier gets its own name for `Z`.
    fn text(&self, names: [&str; 3], count: &mut usize) -> String {
        let row = |row| print::constraint(row, &|var| names[var as usize].into());
        match self {
            Body::Holds(constraint) => row(constraint),
            Body::Differs(equation) => row(equation).replace('=', "=\\="),
            Body::Call(callee, [a, b]) => format!("p{callee}({}, {})", names[*a], names[*b]),
            Body::Not(body) => format!("\\+ ({})", body.text(names, count)),
            Body::And(pair) | Body::Or(pair) => {
                let [a, b] = pair.each_ref().map(|body| body.text(names, count));
                format!("({a}{} {b})", if matches!(self, Body::And(_)) { "," } else { " ;" })
            }
            Body::Some(body) | Body::Every(body) => {
                *count += 1;
                let z = format!("Z{count}");
                let body = body.text([names[0], names[1], &z], count);
                let name = if matches!(self, Body::Every(_)) { "forall" } else { "" };
                format!("{name}(small({z}), {body})")
            }
        }
    }

    fn holds(&self, at: &[Rat], program: &[Body]) -> bool {
        let with = |body: &Body, z| body.holds(&[&at[..2], &[Rat::from(z)]].concat(), program);
        match self {
            Body::Holds(constraint) => constraint.holds_at(at),
            Body::Differs(equation) => !equation.holds_at(at),
            Body::Call(callee, args) => {
                program[*callee].holds(&args.map(|i| at[i].clone()), program)
            }
            Body::Not(body) => !body.holds(at, program),
            Body::And(pair) => pair.iter().all(|body| body.holds(at, program)),
            Body::Or(pair) => pair.iter().any(|body| body.holds(at, program)),
            Body::Some(body) => (-1..=1i64).any(|z| with(body, z)),
            Body::Every(body) => (-1..=1i64).all(|z| with(body, z)),
        }
    }
}

/// Whether the variables of `region` can give these terms the values of `point`.
fn admits(mut region: Region, terms: &[Term], point: &[Rat], domain: Domain) -> bool {
    for (term, value) in terms.iter().zip(point) {
        match term {
            Term::Var(var) => region.polyhedron.add(Constraint::assign(*var, value)),
            _ if *term == Term::Number(value.clone()) => {}
            _ => region.polyhedron = Polyhedron::empty(),
        }
    }
    region.is_inhabited(domain, &Budget::unlimited()).unwrap()
}

fn covers(answer: &Answer, point: &[Rat], domain: Domain) -> bool {
    let terms = [0, 1].map(|index| {
        let unbound = answer.names.iter().position(|name| name.name() == NAMES[index]);
        let bound = answer.bindings.iter().find(|(name, _)| name.name() == NAMES[index]);
        let unmentioned = 20 + index;
        bound.map_or(Term::Var(unbound.unwrap_or(unmentioned) as Var), |(_, value)| value.clone())
    });
    let region = Region { polyhedron: answer.constraint.clone(), denied: answer.denied.clone() };
    admits(region, &terms, point, domain)
}

/// `false` if the engine gave up.
fn agrees_on_a_random_program(seed: u64, domain: Domain) -> bool {
    let rng = &mut Rng::with_seed(seed);
    let bodies: Vec<Body> = (0..3).map(|callable| Body::random(rng, callable, 2, 3)).collect();
    let (mut text, points) = match domain {
        Domain::Rational => ("small(-1). small(0). small(1).\n".to_string(), grid(2, 5, 2)),
        Domain::Integer => (":- integers. small(Z) :- Z > -2, Z < 2.\n".into(), grid(2, 4, 1)),
    };
    for (index, body) in bodies.iter().enumerate() {
        text += &format!("p{index}(X, Y) :- {}.\n", body.text(NAMES, &mut 0));
    }
    let (program, atom) = (load(&text), Term::call("p2", [Term::Var(0), Term::Var(1)]));
    let solutions = solve_all(&program, &atom, &[true, true], &Budget::unlimited());
    let (found, solutions) = match (answers(&program, "p2(X, Y)"), solutions) {
        (Ok(found), Ok(solutions)) => (found, solutions),
        (Err(Halt::Stop(Stop::GaveUp(_))), _) | (_, Err(Halt::Stop(Stop::GaveUp(_)))) => {
            return false;
        }
        (Err(halt), _) | (_, Err(halt)) => panic!("{halt} in {text}"),
    };
    let reread = found.iter().map(|answer| answers(&program, &answer.to_string()).unwrap());
    let reread: Vec<_> = reread.collect();
    assert!(reread.iter().all(|again| !again.is_empty()), "an empty answer in {text}");
    for point in &points {
        let expected = bodies[2].holds(point, &bodies);
        let inside: Vec<bool> = found.iter().map(|answer| covers(answer, point, domain)).collect();
        assert_eq!(inside.contains(&true), expected, "{point:?} in {text}");
        let again = reread.iter().map(|all| all.iter().any(|a| covers(a, point, domain)));
        assert_eq!(again.collect::<Vec<_>>(), inside, "read back at {point:?} in {text}");
        let solved = solutions.iter().any(|solution| {
            let region = Region { polyhedron: solution.constraint.clone(), denied: Vec::new() };
            admits(region, solution.atom.args(), point, domain)
        });
        assert_eq!(solved, expected, "solved at {point:?} in {text}");
    }
    true
}

#[test]
fn rational_answers_are_exact_and_read_back() {
    let answered = (0..300).filter(|seed| agrees_on_a_random_program(*seed, Domain::Rational));
    assert!(answered.count() >= 290);
}

#[test]
fn integer_answers_are_exact_and_read_back() {
    let answered = (0..300).filter(|seed| agrees_on_a_random_program(*seed, Domain::Integer));
    assert!(answered.count() >= 270);
}
