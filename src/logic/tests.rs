use super::smt::testing::*;
use super::*;
use crate::arith::linear::Expr;
use crate::base::budget::Budget;
use fastrand::Rng;

#[test]
fn an_implicant_holds_at_its_model_and_implies_its_formula() {
    for seed in 0..200 {
        let rng = &mut Rng::with_seed(seed);
        let sorts = random_sorts(rng);
        let (formula, points) = (random_formula(rng, &sorts, 2), points(&sorts));
        let model = &points[rng.usize(..points.len())];
        let literals = implicant(&formula, model);
        assert_eq!(literals.is_some(), evaluate(&formula, model));
        let Some(literals) = literals else { continue };
        let cube = Formula::and(literals.iter().map(Literal::formula));
        assert!(evaluate(&cube, model));
        assert!(points.iter().all(|point| !evaluate(&cube, point) || evaluate(&formula, point)));
    }
}

#[test]
fn a_projection_holds_at_its_model_and_only_where_there_is_a_solution() {
    let sorts = [Sort::Int, Sort::Bool, Sort::Int, Sort::Int, Sort::Bool];
    let all = points(&sorts);
    for seed in 0..400 {
        let rng = &mut Rng::with_seed(seed);
        let ranges = (0..).zip(sorts).map(|(var, sort)| in_range(var, sort));
        let formula = Formula::and(ranges.chain([random_formula(rng, &sorts, 2)]));
        let solutions: Vec<_> = all.iter().filter(|point| formula.holds_at(point)).collect();
        let Some(&model) = rng.choice(&solutions) else { continue };
        let (literals, targets) = (implicant(&formula, model).unwrap(), [0, 1, 2].map(Expr::var));
        let onto = (&sorts[..3], &targets[..]);
        let cube = project(literals, (&sorts, model), onto, &Budget::unlimited()).unwrap();
        assert!(cube.holds_at(model), "seed {seed}");
        for point in points(&sorts[..3]).iter().filter(|point| cube.holds_at(point)) {
            assert!(solutions.iter().any(|solution| solution.starts_with(point)), "seed {seed}");
        }
    }
}

#[test]
fn formulas_that_read_the_same_share_a_node_and_keep_their_meaning() {
    let (mut sharing, sorts) = (Sharing::default(), [Sort::Int, Sort::Bool, Sort::Real]);
    for seed in 0..100 {
        let [first, second] = [0, 1].map(|_| random_formula(&mut Rng::with_seed(seed), &sorts, 2));
        let copy = sharing.share(&first);
        assert_eq!(copy.id(), sharing.share(&second).id());
        assert!(points(&sorts).iter().all(|p| evaluate(&copy, p) == evaluate(&first, p)));
    }
}

#[test]
fn an_elimination_holds_exactly_where_there_is_a_solution() {
    for seed in 0..100 {
        let rng = &mut Rng::with_seed(seed);
        let sorts = [Sort::Int, [Sort::Bool, Sort::Real][seed as usize % 2], Sort::Int];
        let ranges = (0..).zip(sorts).map(|(var, sort)| in_range(var, sort));
        let formula = Formula::and(ranges.chain([random_formula(rng, &sorts, 2)]));
        let shadow = eliminate(&formula, &sorts, &|var| var < 2, &Budget::unlimited()).unwrap();
        let all = points(&sorts);
        for point in &all {
            let has_solution = all.iter().any(|p| p[2] == point[2] && evaluate(&formula, p));
            assert_eq!(evaluate(&shadow, point), has_solution, "seed {seed}");
        }
    }
}
