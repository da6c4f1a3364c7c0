use super::omega::{Omega, Row};
use super::testing::*;
use super::*;
use crate::arith::linear::testing::random_constraint;
use crate::arith::linear::{Constraint, Form, Polyhedron, Relation};
use crate::arith::number::{Int, Rat};
use crate::base::budget::Budget;
use crate::logic::{Formula, Sort};
use fastrand::Rng;

fn outcome(sorts: &[Sort], formula: &Formula) -> Outcome {
    let mut solver = Solver::new(sorts);
    solver.assert(formula);
    let outcome = solver.check(&[], &Budget::unlimited()).unwrap();
    if outcome == Outcome::Sat {
        let model = solver.model();
        assert!(evaluate(formula, &model));
        assert!(sorts.iter().zip(&model).all(|(s, value)| *s == Sort::Real || value.is_integer()));
    }
    outcome
}

#[test]
fn incremental_checks_models_and_cores_agree_with_enumeration() {
    let mut counts = [0, 0];
    for seed in 0..300 {
        let rng = &mut Rng::with_seed(seed);
        let sorts = random_sorts(rng);
        let (mut solver, mut left) = (Solver::new(&sorts), points(&sorts));
        (0..).zip(&sorts).for_each(|(var, sort)| solver.assert(&in_range(var, *sort)));
        let mut assumed: Vec<(Lit, Formula)> = Vec::new();
        for _ in 0..12 {
            let depth = rng.usize(..3);
            let formula = random_formula(rng, &sorts, depth);
            if rng.u8(..5) == 0 {
                solver.assert(&formula);
                left.retain(|point| evaluate(&formula, point));
            } else {
                assumed.truncate(rng.usize(..6));
                assumed.push((!solver.literal(&formula), formula.negated()));
            }
            let lits: Vec<Lit> = assumed.iter().map(|pair| pair.0).collect();
            let outcome = solver.check(&lits, &Budget::unlimited()).unwrap();
            assert_ne!(outcome, Outcome::Unknown);
            counts[usize::from(outcome == Outcome::Sat)] += 1;
            let used =
                assumed.iter().filter(|a| outcome == Outcome::Sat || solver.core().contains(&a.0));
            let used = Formula::and(used.map(|pair| pair.1.clone()));
            if outcome == Outcome::Sat {
                let model = solver.model()[..4].to_vec();
                assert!(left.contains(&model) && evaluate(&used, &model), "seed {seed}");
            } else {
                assert!(!left.iter().any(|point| evaluate(&used, point)), "seed {seed}");
            }
        }
    }
    assert!(counts.iter().all(|count| *count > 500), "{counts:?}");
}

#[test]
fn unbounded_reals_agree_with_the_polyhedra_of_the_normal_form() {
    for seed in 0..300 {
        let rng = &mut Rng::with_seed(seed);
        let pairs: Vec<[Constraint; 2]> =
            (0..7).map(|_| [random_constraint(rng, 2), random_constraint(rng, 2)]).collect();
        let expected = (0..1 << 7).any(|choice: usize| {
            let chosen = pairs.iter().enumerate().map(|(i, pair)| pair[choice >> i & 1].clone());
            chosen.collect::<Polyhedron>().is_satisfiable()
        });
        let formula = Formula::and(pairs.into_iter().map(|p| Formula::or(p.map(Formula::atom))));
        assert_eq!(outcome(&[Sort::Real; 2], &formula) == Outcome::Sat, expected, "seed {seed}");
    }
}

#[test]
fn unbounded_integers_are_decided() {
    for seed in 0..500 {
        let rng = &mut Rng::with_seed(seed);
        let sorts = random_sorts(rng);
        let formula = Formula::and((0..5).map(|_| random_formula(rng, &sorts, 0)));
        match outcome(&sorts, &formula) {
            Outcome::Unsat => assert!(!points(&sorts).iter().any(|p| evaluate(&formula, p))),
            outcome => assert_eq!(outcome, Outcome::Sat, "seed {seed}"),
        }
    }
}

#[test]
fn the_omega_test_gives_a_point_or_reasons_that_leave_none() {
    let (budget, mut counts) = (Budget::unlimited(), [0, 0]);
    let grid = points(&[Sort::Int; 3]);
    for seed in 0..1500 {
        let rng = &mut Rng::with_seed(seed);
        let (reals, centre) = (u32::from(seed % 4 == 0), &grid[rng.usize(..grid.len())]);
        let mut rows = Vec::new();
        for _ in 0..rng.usize(3..7) {
            let form = Form::new((0..3).map(|var| (var, rng.i64(-9..=9).into())), 0.into());
            let constant = Int::from(rng.i64(-7..=4)) - form.value(centre).floor();
            let relation =
                [Relation::Eq, Relation::Lt, Relation::Le][rng.usize(..10).min(rng.usize(1..=2))];
            rows.push(Constraint::new(form.with_constant(constant), relation));
        }
        let row = |(at, constraint): (usize, &Constraint)| Row {
            constraint: constraint.clone(),
            reasons: [Lit::positive(at)].into(),
        };
        let omega = Omega { is_integer: &|var| var >= reals, budget: &budget };
        let verdict = omega.solve(rows.iter().enumerate().map(row).collect()).unwrap();
        counts[usize::from(verdict.is_ok())] += 1;
        match verdict {
            Ok(point) => {
                assert!(rows.iter().all(|row| row.holds_at(&point)), "seed {seed}");
                assert!(point.iter().skip(reals as usize).all(Rat::is_integer), "seed {seed}");
            }
            Err(reasons) => {
                let core: Polyhedron = reasons.iter().map(|lit| rows[lit.var()].clone()).collect();
                let fixed = |(y, z): (i64, i64)| {
                    core.with([(1, y), (2, z)].map(|(var, n)| Constraint::assign(var, &n.into())))
                };
                let pairs = (-3..=6).flat_map(|y| (-3..=6).map(move |z| (y, z)));
                for line in pairs.map(fixed).filter(Polyhedron::is_satisfiable) {
                    let has =
                        |x: i64| line.with([Constraint::assign(0, &x.into())]).is_satisfiable();
                    assert!(reals == 0 && !(-9..=12).any(has), "seed {seed}");
                }
            }
        }
    }
    assert!(counts.iter().all(|count| *count > 300), "{counts:?}");
}

#[test]
fn tests_of_one_remainder_agree_with_enumeration() {
    for seed in 0..1000 {
        let rng = &mut Rng::with_seed(seed);
        let (divisor, factor) = (rng.i64(2..=4), rng.i64(1..=4));
        let test = |_| {
            let term = (0, Int::from(if rng.bool() { factor } else { -factor }));
            let test = Formula::divides(divisor.into(), Form::new([term], rng.i64(-4..4).into()));
            if rng.bool() { test } else { test.negated() }
        };
        let formula = Formula::and((0..3).map(test));
        let expected = points(&[Sort::Int]).iter().any(|point| evaluate(&formula, point));
        assert_eq!(outcome(&[Sort::Int], &formula) == Outcome::Sat, expected, "seed {seed}");
    }
}

#[test]
fn an_unbounded_strip_between_lattice_points_is_empty() {
    let strip = Formula::and([
        atom(&[(0, 1), (1, -3)], 0, Relation::Eq),
        atom(&[(0, -1), (2, 3)], 1, Relation::Le),
        atom(&[(0, 1), (2, -3)], -2, Relation::Le),
    ]);
    assert_eq!(outcome(&[Sort::Int; 3], &strip), Outcome::Unsat);
    assert_eq!(outcome(&[Sort::Int, Sort::Real, Sort::Int], &strip), Outcome::Sat);
}

#[test]
fn pigeons_do_not_fit_after_restarts_and_forgetting() {
    let holes = 8;
    let sits = |pigeon: u32, hole: u32| atom(&[(pigeon * holes + hole, -1)], 1, Relation::Le);
    let mut parts: Vec<Formula> =
        (0..=holes).map(|p| Formula::or((0..holes).map(|hole| sits(p, hole)))).collect();
    for (a, b) in (0..=holes).flat_map(|a| (0..a).map(move |b| (a, b))) {
        parts.extend((0..holes).map(|h| Formula::and([sits(a, h), sits(b, h)]).negated()));
    }
    assert_eq!(outcome(&[Sort::Bool; 72], &Formula::and(parts[1..].to_vec())), Outcome::Sat);
    assert_eq!(outcome(&[Sort::Bool; 72], &Formula::and(parts)), Outcome::Unsat);
}

#[test]
fn equalities_with_offsets_agree_with_enumeration() {
    let mut counts = [0, 0];
    for seed in 0..60 {
        let rng = &mut Rng::with_seed(seed);
        let sorts = [[Sort::Int, Sort::Real][seed as usize % 2]; 5];
        let scale = if sorts[0] == Sort::Real { 2 } else { 1 };
        let mut random = |_| {
            let pair = [(rng.u32(..5), scale), (rng.u32(..5), -scale)];
            let relation = if rng.u8(..5) == 0 { Relation::Le } else { Relation::Eq };
            let leaf = atom(&pair[..rng.usize(1..=4).min(2)], rng.i64(-2..=1), relation);
            if rng.u8(..3) == 0 { leaf.negated() } else { leaf }
        };
        let (mut solver, mut left) = (Solver::new(&sorts), points(&sorts));
        (0..).zip(sorts).for_each(|(var, sort)| solver.assert(&in_range(var, sort)));
        for round in 0..14 {
            let [test, a, b, x, y] = [0; 5].map(&mut random);
            let cases = [[test.clone(), a], [test.negated(), b]].map(Formula::and);
            let (choice, assumed) = (Formula::or(cases), [x, y]);
            if round % 3 == 0 {
                solver.assert(&choice);
                left.retain(|point| evaluate(&choice, point));
            }
            let lits = [&choice, &assumed[0], &assumed[1]].map(|formula| solver.literal(formula));
            let all = Formula::and([choice].into_iter().chain(assumed));
            let is_sat = solver.check(&lits, &Budget::unlimited()) == Ok(Outcome::Sat);
            assert_eq!(is_sat, left.iter().any(|point| evaluate(&all, point)), "seed {seed}");
            if is_sat {
                let model = solver.model();
                assert!(left.contains(&model) && evaluate(&all, &model), "seed {seed}");
            }
            counts[usize::from(is_sat)] += 1;
        }
    }
    assert!(counts.iter().all(|count| *count > 100), "{counts:?}");
}

#[test]
fn equalities_do_not_mistake_numbers_beyond_a_word() {
    for big in [1 << 31, 1 << 40, i64::MAX] {
        let step = |from, to| atom(&[(to, 1), (from, -1)], -big, Relation::Eq);
        let chain = [atom(&[(0, 1)], 0, Relation::Eq), step(0, 1), step(1, 2)];
        for last in [Relation::Le, Relation::Eq] {
            let all = Formula::and(chain.iter().cloned().chain([atom(&[(2, 1)], -big, last)]));
            assert_eq!(outcome(&[Sort::Int; 3], &all), Outcome::Unsat);
        }
        assert_eq!(outcome(&[Sort::Real; 3], &Formula::and(chain)), Outcome::Sat);
    }
}
