//! Every way and strategy against enumeration, and against each other.

use super::models::{Formula, Kind, Random, State};
use super::*;
use crate::language::program::Term;
use crate::method::generalize::{Firing, Operator};
use crate::temporal::evidence::{Ending, Trace};
use fastrand::Rng;

const WORK: u64 = 1_000_000;

/// `KRIPQ_SEEDS=1000..9000` makes a longer run.
fn seeds(usual: u64) -> std::ops::Range<u64> {
    let range =
        |text: String| text.split_once("..").map(|(a, b)| a.parse().unwrap()..b.parse().unwrap());
    std::env::var("KRIPQ_SEEDS").ok().and_then(range).unwrap_or(0..usual)
}

struct Case {
    random: Random,
    formula: Formula,
    model: Model,
    goal: Goal,
}

impl Case {
    fn new(seed: u64, finite: bool) -> Case {
        let rng = &mut Rng::with_seed(seed);
        let random = Random::new(rng, Kind { integers: seed.is_multiple_of(2), finite });
        let formula = if seed.is_multiple_of(3) {
            Formula::safety(rng)
        } else {
            Formula::random(rng, 1 + seed as u32 % 7 / 2)
        };
        let model = model(&random.text());
        Case { goal: goal(&model, &formula.text()), random, formula, model }
    }

    fn text(&self, way: &str) -> String {
        format!("{way} on\n{}property(goal, {}).", self.random.text(), self.formula.text())
    }

    /// Whether the outcome is a verdict. It must be the right one, with sound evidence.
    fn judge(&self, outcome: &Outcome) -> bool {
        let (truth, text) = (self.random.truth(&self.formula), self.text(&outcome.way));
        let holds = self.random.initial().iter().all(|state| truth.contains(state));
        assert_ne!(outcome.verdict, if holds { Verdict::Fails } else { Verdict::Holds }, "{text}");
        assert!(outcome.verdict != Verdict::Fails || outcome.trace.is_some(), "no trace: {text}");
        if let Some(trace) = &outcome.trace {
            assert_eq!(truth.contains(&state(&trace.start)), holds, "{text}");
            self.follow(trace, &text);
        }
        outcome.verdict != Verdict::Unknown
    }

    fn follow(&self, trace: &Trace, text: &str) {
        let mut path: Vec<State> = trace.states().unwrap().into_iter().map(state).collect();
        assert!(self.random.initial().contains(&path[0]), "{text}");
        match &trace.ending {
            Ending::Loop { from, .. } => path.push(path[*from]),
            Ending::Deadlock => {
                assert_eq!(self.random.successors(state(trace.last())), [], "{text}")
            }
            Ending::Holds(left) => assert!(
                self.random.truth(&Formula::of(left)).contains(&state(trace.last())),
                "{text}"
            ),
            Ending::Stays(_) => panic!("a finite model has a lasso: {text}"),
        }
        assert!(
            path.windows(2).all(|pair| self.random.successors(pair[0]).contains(&pair[1])),
            "{text}"
        );
        if let Some((from, avoided)) = &trace.avoids {
            let avoided = self.random.truth(&Formula::of(avoided));
            assert!(path[*from..].iter().all(|state| !avoided.contains(state)), "{text}");
        }
    }
}

fn state(term: &Term) -> State {
    let text = |index: usize| term.args()[index].to_string();
    (text(0)[1..].parse().unwrap(), [1, 2].map(|index| text(index).parse().unwrap()))
}

#[test]
fn each_way_agrees_with_enumeration() {
    let mut decided = vec![0; every_way().count()];
    for case in seeds(240).map(|seed| Case::new(seed, true)) {
        for (way, count) in every_way().zip(&mut decided) {
            let outcome = alone(way, None, &case.model, &case.goal, WORK);
            *count += usize::from(case.judge(&outcome));
            if outcome.is_safe() {
                outcome
                    .certificate(&Budget::unlimited())
                    .unwrap_or_else(|e| panic!("{e}: {}", case.text(way.name)));
            }
        }
    }
    assert!(decided[0] * 100 >= seeds(240).count() * 95, "{decided:?}");
    assert!(decided.iter().all(|count| *count > 0), "{decided:?}");
}

#[test]
fn all_32_strategies_agree_with_enumeration() {
    for case in seeds(40).map(|seed| Case::new(seed, true)) {
        for (firing, operator) in
            Firing::ALL.iter().flat_map(|f| Operator::ALL.iter().map(move |o| (*f, *o)))
        {
            case.judge(&alone(
                paper(),
                Some(Strategy::new(firing, operator)),
                &case.model,
                &case.goal,
                WORK / 4,
            ));
        }
    }
}

#[test]
fn the_automatic_mode_decides_every_finite_model() {
    for case in seeds(120).map(|seed| Case::new(seed + 5000, true)) {
        assert!(
            case.judge(&automatic(&case.random.text(), &case.formula.text())),
            "{}",
            case.text("auto")
        );
    }
}

#[test]
fn no_two_ways_disagree_on_unbounded_models() {
    let mut decided = 0;
    for case in seeds(150).map(|seed| Case::new(seed, false)) {
        let outcomes = every_way()
            .map(|way| (way.name, alone(way, None, &case.model, &case.goal, WORK / 2).verdict));
        let verdicts: Vec<_> =
            outcomes.filter(|(_, verdict)| *verdict != Verdict::Unknown).collect();
        assert!(
            verdicts.windows(2).all(|pair| pair[0].1 == pair[1].1),
            "{verdicts:?} {}",
            case.text("")
        );
        decided += usize::from(verdicts.len() > 1);
    }
    assert!(decided * 100 >= seeds(150).count() * 80, "{decided}");
}

#[test]
fn stepping_and_a_plain_run_derive_the_same_clauses() {
    for case in seeds(40).map(|seed| Case::new(seed, true)) {
        let budget = &Budget::unlimited();
        let start = || {
            Derivation::new(
                case.model.task(&case.goal, budget).unwrap(),
                Strategy::default(),
                budget,
            )
            .unwrap()
        };
        let (mut plain, mut stepped) = (start(), start());
        plain
            .run(crate::method::derivation::Phase::Specialize, budget, &Progress::default())
            .unwrap();
        while !stepped.specializer().is_finished() {
            stepped.step(None, budget).unwrap();
        }
        let names = Default::default();
        let text = |run: &Derivation| {
            run.rules().rules.iter().map(|rule| run.rules().text(rule, &names)).collect::<Vec<_>>()
        };
        assert_eq!(text(&plain), text(&stepped), "{}", case.text("stepping"));
    }
}
