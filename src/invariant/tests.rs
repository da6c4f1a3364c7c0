use super::*;
use crate::budget::Budget;
use crate::horn::{Formula, Horn, Sort};
use crate::linear::Polyhedron;
use crate::linear::Relation::{Eq, Le, Lt};
use crate::linear::testing::row;
use crate::smt::testing::random_horn;
use crate::smt::validate;
use crate::source::Source;
use fastrand::Rng;

/// A system over `sort`, from predicates with their arities and clauses over `x y z u v w`.
fn system(sort: &str, predicates: &[(&str, usize)], clauses: &[&str]) -> Horn {
    let mut text = String::from("(set-logic HORN)");
    for (name, arity) in predicates {
        text += &format!("(declare-fun {name} ({}) Bool)", vec![sort; *arity].join(" "));
    }
    let vars = ["x", "y", "z", "u", "v", "w"].map(|var| format!("({var} {sort})")).concat();
    for clause in clauses {
        text += &format!("(assert (forall ({vars}) {clause}))");
    }
    crate::smtlib::read(&Source::new("test.smt2", text)).unwrap()
}

fn random_systems(count: usize, width: usize) -> impl Iterator<Item = Horn> {
    let mut rng = Rng::with_seed(width as u64);
    (0..count).map(move |index| random_horn(&mut rng, [Sort::Int, Sort::Real][index % 2], width))
}

fn is_inductive(horn: &Horn, sets: &[Polyhedron]) -> bool {
    let mut horn = horn.clone();
    horn.clauses.retain(|clause| clause.head.is_some());
    validate(&horn, &sets.iter().map(Formula::from).collect(), &Budget::unlimited()).unwrap()
}

#[test]
fn invariants_are_inductive() {
    let budget = Budget::unlimited();
    for horn in random_systems(300, 2) {
        let (coarse, fine) = (affine(&horn, &budget).unwrap(), convex(&horn, &budget).unwrap());
        assert!(is_inductive(&horn, &coarse), "{horn:?}");
        assert!(is_inductive(&horn, &fine), "{horn:?}");
        assert!(fine.iter().zip(&coarse).all(|(fine, coarse)| fine.is_subset_of(coarse)));
    }
}

#[test]
fn affine_finds_conservation_laws_and_signs() {
    let clauses = [
        "(p 50 0 0)",
        "(=> (and (p x y z) (>= x 1)) (p (- x 1) (+ y 2) z))",
        "(=> (and (p x y z) (>= (+ y z) 2)) (p x 0 (+ y z)))",
        "(=> (and (p x y z) (< z 0)) (q x))",
    ];
    let sets = affine(&system("Real", &[("p", 3), ("q", 1)], &clauses), &Budget::unlimited());
    let sets = sets.unwrap();
    assert!(sets[0].entails(&row(&[2, 1, 1], -100, Eq)));
    assert!(sets[0].entails(&row(&[-1], 0, Le)) && sets[0].entails(&row(&[0, 0, -1], 0, Le)));
    assert!(sets[1].is_plainly_empty());
}

#[test]
fn convex_finds_relations_and_loop_bounds() {
    let clauses = ["(p 0 0)", "(=> (and (p x y) (< x 100) (<= y u (+ y 2))) (p (+ x 1) u))"];
    let find = |sort| convex(&system(sort, &[("p", 2)], &clauses), &Budget::unlimited()).unwrap();
    assert!(find("Int")[0].entails(&row(&[-2, 1], 0, Le)));
    assert!(find("Int")[0].entails(&row(&[1], -100, Le)));
    assert!(find("Real")[0].entails(&row(&[1], -101, Lt)));
}
