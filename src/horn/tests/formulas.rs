use super::{random_dag, tower};
use crate::arith::linear::{Expr, Form, Relation, Var};
use crate::arith::number::{Int, Rat};
use crate::logic::smt::testing::{atom, evaluate, points};
use crate::logic::{Formula, Sort};
use fastrand::Rng;

const SORTS: [Sort; 3] = [Sort::Int; 3];

fn name(var: Var) -> String {
    ["X", "Y", "Z"][var as usize].into()
}

#[test]
fn traversals_agree_with_the_definition_of_truth() {
    let mut rng = Rng::with_seed(1);
    let mut conjunctions = 0;
    for _ in 0..200 {
        let formula = random_dag(&mut rng, &SORTS);
        let renamed = formula.renamed(|var| [2, 0, 0][var as usize]);
        let value = |var| (&Expr::var(var) - &Expr::from(1)).scaled(&(Rat::from(3) / Rat::from(2)));
        let substituted = formula.substituted(value);
        let conjunction = formula.as_conjunction();
        conjunctions += usize::from(conjunction.is_some());
        for point in points(&SORTS) {
            let truth = evaluate(&formula, &point);
            assert_eq!(formula.holds_at(&point), truth);
            let moved = [2, 0, 0].map(|var| point[var].clone());
            assert_eq!(renamed.holds_at(&point), evaluate(&formula, &moved));
            let moved = [0, 1, 2].map(|var| value(var).value(&point));
            if moved.iter().all(Rat::is_integer) {
                assert_eq!(substituted.holds_at(&point), evaluate(&formula, &moved));
            }
            if let Some(atoms) = &conjunction {
                assert_eq!(atoms.iter().all(|atom| atom.holds_at(&point)), truth);
            }
        }
    }
    assert!(conjunctions >= 10);
}

#[test]
fn a_conjunction_is_seen_through_negations_but_not_through_a_disequation() {
    let [low, equal] = [Relation::Le, Relation::Eq].map(|relation| atom(&[(0, 1)], 0, relation));
    let neither = Formula::or([low.clone(), equal.negated()]).negated();
    assert_eq!(Formula::and([neither, low]).as_conjunction().unwrap().len(), 3);
    assert_eq!(equal.negated().as_conjunction(), None);
    assert_eq!(Formula::constant(false).as_conjunction().unwrap()[0].truth(), Some(false));
}

#[test]
fn a_deep_shared_formula_is_walked_once_and_dropped() {
    let formula = tower(30_000).renamed(|var| 1 - var);
    assert_eq!(formula.subformulas().filter_map(Formula::form).count(), 2);
    assert!(formula.holds_at(&[5.into(), 0.into()]) && !formula.holds_at(&[0.into(), 5.into()]));
    assert!(formula.display(&name).ends_with("..."));
}

#[test]
fn a_formula_reads_as_a_goal() {
    let odd = Formula::divides(2.into(), Form::new([(0, Int::ONE)], Int::ONE));
    let both = [atom(&[(0, 1), (1, -1)], 0, Relation::Eq), atom(&[(2, 1)], -3, Relation::Le)];
    let formula = Formula::and([odd, Formula::and(both).negated()]);
    assert_eq!(formula.display(&name), "X mod 2 =:= 1, (Y =\\= X ; Z > 3)");
    assert_eq!(formula.negated().display(&name), "X mod 2 =\\= 1 ; Y = X, Z =< 3");
    assert_eq!(Formula::constant(false).display(&name), "false");
}
