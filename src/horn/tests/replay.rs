use super::random_dag;
use crate::arith::linear::Point;
use crate::arith::number::{Int, Rat};
use crate::formats::smtlib::tests::horn;
use crate::horn::{Horn, Inference, Turn};
use crate::logic::{Formula, Sort};
use fastrand::Rng;

fn point(values: &[i64]) -> Point {
    values.iter().map(|value| Rat::from(*value)).collect()
}

fn step(clause: usize, values: &[i64], premises: &[usize]) -> Inference {
    Inference::Step { clause, values: point(values), premises: premises.into() }
}

fn turn(clause: usize, values: &[i64], stride: &[i64]) -> Turn {
    Turn { clause, values: point(values), stride: point(stride) }
}

#[test]
fn each_flaw_in_a_step_is_found() {
    let horn = horn(
        "(declare-fun p (Int) Bool) (declare-fun q (Int) Bool)
         (assert (forall ((x Int) (b Bool)) (=> (and b (> x 0)) (p x))))
         (assert (forall ((x Int)) (q x)))
         (assert (forall ((x Int) (y Int)) (=> (and (p x) (p y) (< x y)) false)))",
    );
    let good = vec![step(0, &[1, 1], &[]), step(0, &[2, 1], &[]), step(2, &[1, 2], &[0, 1])];
    assert!(horn.replay(&good));
    assert!(!horn.replay(&good[..2].into()) && !horn.replay(&Vec::new()));
    for (index, flaw) in [
        (0, step(0, &[1, 0], &[])),
        (0, step(0, &[1, 2], &[])),
        (0, step(1, &[1], &[])),
        (0, step(9, &[1, 1], &[])),
        (2, step(2, &[1, 3], &[0, 1])),
        (2, step(2, &[1, 2], &[1, 0])),
        (2, step(2, &[1, 2], &[0])),
        (2, step(2, &[1, 2], &[0, 2])),
        (2, step(2, &[2, 1], &[1, 0])),
    ] {
        let mut bad = good.clone();
        bad[index] = flaw;
        assert!(!horn.replay(&bad), "{bad:?}");
    }
    let half = vec![Rat::from(3) / Rat::from(2), Rat::ONE];
    let fraction = Inference::Step { clause: 0, values: half, premises: Vec::new() };
    assert!(!horn.replay(&[good.clone(), vec![fraction, good[2].clone()]].concat()));
}

/// Any `p(x)` holds, and leads to `q(y)` and back under `guard` on `x`, `y` and a third value.
fn ring(guard: Formula, third: Sort) -> Horn {
    let mut horn = horn(
        "(declare-fun p (Int) Bool) (declare-fun q (Int) Bool)
         (assert (forall ((x Int)) (p x)))
         (assert (forall ((x Int) (y Int)) (=> (p x) (q y))))
         (assert (forall ((x Int) (y Int)) (=> (q x) (p y))))
         (assert (forall ((x Int)) (=> (p x) false)))",
    );
    horn.clauses[1].constraint = guard;
    horn.clauses[1].sorts.push(third);
    horn
}

#[test]
fn a_loop_is_accepted_exactly_when_its_unrolling_is() {
    let mut rng = Rng::with_seed(2);
    let mut accepted = 0;
    for _ in 0..4000 {
        let third = [Sort::Int, Sort::Int, Sort::Real, Sort::Bool][rng.usize(..4)];
        let guard = [(); 2].map(|()| random_dag(&mut rng, &[Sort::Int, Sort::Int, third]));
        let horn = ring(Formula::or(guard), third);
        let [x, y, z] = [rng.i64(-20..20), rng.i64(-20..20), rng.i64(0..2)];
        let [dx, dy, dz] = [(); 3].map(|()| rng.i64(-2..=2));
        let [a, b, c, d] = [(); 4].map(|()| i64::from(rng.u8(..16) == 0));
        let mut cycle = vec![
            turn(1, &[x, y, z], &[dx, dy, dz]),
            turn(2, &[y + a, x + dx + b], &[dy + c, dx + d]),
        ];
        cycle[0].stride[2] = Rat::from(dz) / Rat::from(1 + i64::from(rng.u8(..8) == 0));
        let count = if rng.bool() { rng.i64(1..4) } else { rng.i64(1..40) };
        let end = x + dx + b + (count - 1) * (dx + d);
        let mut unrolled = vec![step(0, &[x], &[])];
        for (k, turn) in (0..count).flat_map(|k| cycle.iter().map(move |turn| (k, turn))) {
            let (values, premises) = (turn.at(&k.into()), vec![unrolled.len() - 1]);
            unrolled.push(Inference::Step { clause: turn.clause, values, premises });
        }
        unrolled.push(step(3, &[end], &[unrolled.len() - 1]));
        let lap = Inference::Loop { premise: 0, cycle, count: count.into() };
        let short = vec![step(0, &[x], &[]), lap, step(3, &[end], &[1])];
        assert_eq!(horn.replay(&short), horn.replay(&unrolled), "{short:?}");
        accepted += usize::from(horn.replay(&short));
    }
    assert!((500..3500).contains(&accepted), "{accepted}");
}

#[test]
fn one_bad_turn_in_a_trillion_is_found() {
    const COUNT: i64 = 1_000_000_000_000;
    let replays = |guard: &str, count: i64| {
        let script = format!("(assert (forall ((x Int)) (not {guard})))");
        let horn = ring(horn(&script).clauses[0].constraint.clone(), Sort::Int);
        let cycle = vec![turn(1, &[0, 0], &[2, 0]), turn(2, &[0, 2], &[0, 2])];
        let lap = Inference::Loop { premise: 0, cycle, count: Int::from(count) };
        horn.replay(&vec![step(0, &[0], &[]), lap, step(3, &[2 * count], &[1])])
    };
    assert!(replays("(distinct x 777777777777)", COUNT));
    assert!(!replays("(distinct x 777777777778)", COUNT));
    assert!(replays("(distinct (mod x 1000) 501)", COUNT));
    assert!(!replays("(or (< x 5000) (> x 6000) (distinct (mod x 1000) 502))", COUNT));
    assert!(!replays("(>= x 0)", 0));
}
