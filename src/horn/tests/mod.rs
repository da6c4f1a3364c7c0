mod control;
mod cycle;
mod formulas;
mod programs;
mod random;
mod replay;
mod transform;
mod validate;

pub(crate) use random::{exactly, is_safe, least_model, random_horn};
pub(crate) use transform::answer;

use crate::arith::linear::Relation;
use crate::logic::smt::testing::{atom, random_formula};
use crate::logic::{Formula, Sort};
use fastrand::Rng;

/// A formula whose parts are shared, in both polarities.
pub(crate) fn random_dag(rng: &mut Rng, sorts: &[Sort]) -> Formula {
    let mut pool: Vec<Formula> = (0..4).map(|i| random_formula(rng, sorts, i % 2)).collect();
    for _ in 0..rng.usize(..9) {
        let mut pick = |from: usize| {
            let part = &pool[rng.usize(from..pool.len())];
            if rng.u8(..4) == 0 { part.negated() } else { part.clone() }
        };
        let parts = [pick(0), pick(pool.len() - 1)];
        pool.push(if rng.bool() { Formula::and(parts) } else { Formula::or(parts) });
    }
    pool.pop().unwrap()
}

/// `x0 =< 0`, as a formula of `3 * levels` nodes that is `2^levels` as a tree.
pub(crate) fn tower(levels: usize) -> Formula {
    let side = atom(&[(1, 1)], 0, Relation::Le);
    (0..levels).fold(atom(&[(0, 1)], 0, Relation::Le), |below, _| {
        let cases = [side.clone(), side.negated()];
        Formula::or(cases.map(|case| Formula::and([below.clone(), case])))
    })
}
