//! Random models and formulas, with their meaning worked out state by state.

use fastrand::Rng;
use std::collections::BTreeSet;

/// In a finite model both numbers lie in `0..=TOP`.
const TOP: i64 = 3;

pub type State = (usize, [i64; 2]);

#[derive(Clone, Copy, PartialEq)]
pub struct Kind {
    pub integers: bool,
    pub finite: bool,
}

/// `a*X + b*Y + c`.
#[derive(Clone, Copy)]
struct Sum([i64; 3]);

impl Sum {
    fn at(self, [x, y]: [i64; 2]) -> i64 {
        self.0[0] * x + self.0[1] * y + self.0[2]
    }

    fn text(self) -> String {
        format!("({})*X + ({})*Y + ({})", self.0[0], self.0[1], self.0[2])
    }
}

#[derive(Clone, Copy)]
struct Test(Sum, &'static str);

impl Test {
    fn random(rng: &mut Rng) -> Test {
        let [a, b] =
            [[1, 0], [0, 1], [1, 0], [0, 1], [1, -1], [1, 1], [2, -1], [2, -3]][rng.usize(..8)];
        let relation = ["<", "=<", ">", ">=", ">", "<", "=:=", "=\\="][rng.usize(..8)];
        Test(Sum([a, b, rng.i64(-3..=0)]), relation)
    }

    fn holds(self, at: [i64; 2]) -> bool {
        let sign = ["<", "=", ">"][(self.0.at(at).signum() + 1) as usize];
        if self.1 == "=\\=" { sign != "=" } else { self.1.contains(sign) }
    }

    fn text(self) -> String {
        format!("{} {} 0", self.0.text(), self.1)
    }
}

/// The new value lies between the sum and the sum plus the slack.
#[derive(Clone, Copy)]
struct Update(Sum, i64);

impl Update {
    fn random(rng: &mut Rng, var: usize, may_choose: bool) -> Update {
        let (mut sum, slack) =
            ([0; 3], if may_choose && rng.u8(..6) == 0 { rng.i64(1..=2) } else { 0 });
        match rng.u8(..12) {
            0 => sum[2] = rng.i64(0..=2),
            1 => sum[1 - var] = 1,
            2 => (sum[var], sum[1 - var]) = (1, [-1, 1][rng.usize(..2)]),
            3 => sum[var] = 2,
            _ => (sum[var], sum[2]) = (1, [0, 0, 0, 1, 1, -1, -1, 2, -2][rng.usize(..9)]),
        }
        Update(Sum(sum), slack)
    }

    fn text(self, new: &str) -> String {
        match (self.0.text(), self.1) {
            (sum, 0) => format!("{new} = {sum}"),
            (sum, slack) => format!("{new} >= {sum}, {new} =< {sum} + {slack}"),
        }
    }
}

struct Transition {
    ends: [usize; 2],
    guard: Vec<Test>,
    updates: [Update; 2],
}

pub struct Random {
    kind: Kind,
    locations: usize,
    /// The initial states are at location 0, with `X` in a range.
    initial: ([i64; 2], i64),
    transitions: Vec<Transition>,
    /// For `p` and `q`, alternatives, each maybe at one location only.
    labels: [Vec<(Option<usize>, Test)>; 2],
}

pub struct Formula(&'static str, Vec<Formula>);

impl Formula {
    pub fn random(rng: &mut Rng, depth: u32) -> Formula {
        const UNARY: [&str; 7] = ["not", "ex", "ax", "ef", "af", "eg", "ag"];
        const BINARY: [&str; 5] = ["and", "or", "implies", "eu", "au"];
        let (name, arity) = match rng.usize(..13) {
            _ if depth == 0 => (["p", "q", "p", "q", "p", "q", "true", "false"][rng.usize(..8)], 0),
            index @ 0..7 => (UNARY[index], 1),
            index @ 7..12 => (BINARY[index - 7], 2),
            _ => ("p", 0),
        };
        Formula(name, (0..arity).map(|_| Formula::random(rng, depth - 1)).collect())
    }

    pub fn of(term: &crate::language::program::Term) -> Formula {
        Formula(term.parts().0, term.args().iter().map(Formula::of).collect())
    }

    /// One that the ways for Horn clauses take on.
    pub fn safety(rng: &mut Rng) -> Formula {
        let atom = |name| Formula(name, Vec::new());
        let inner = match rng.u8(..5) {
            0 => Formula(
                "implies",
                vec![atom("q"), Formula(["ax", "ag"][rng.usize(..2)], vec![atom("p")])],
            ),
            1 => Formula("or", vec![atom("p"), atom("q")]),
            2 => Formula("not", vec![Formula("and", vec![atom("p"), atom("q")])]),
            _ => Formula("not", vec![atom("p")]),
        };
        let always = Formula("ag", vec![inner]);
        if rng.u8(..4) == 0 { Formula("not", vec![always]) } else { always }
    }

    pub fn text(&self) -> String {
        let parts: Vec<String> = self.1.iter().map(Formula::text).collect();
        if parts.is_empty() { self.0.into() } else { format!("{}({})", self.0, parts.join(", ")) }
    }
}

impl Random {
    pub fn new(rng: &mut Rng, kind: Kind) -> Random {
        let locations = rng.usize(1..=3);
        // Over Q a choice has infinitely many outcomes.
        let may_choose = kind.integers || !kind.finite;
        let transitions = (0..rng.usize(2..=5)).map(|index| Transition {
            ends: [index % locations, rng.usize(..locations)],
            guard: (0..[0, 1, 1, 2][rng.usize(..4)]).map(|_| Test::random(rng)).collect(),
            updates: [0, 1].map(|var| Update::random(rng, var, may_choose)),
        });
        let transitions = transitions.collect();
        let label = |rng: &mut Rng| (rng.bool().then(|| rng.usize(..locations)), Test::random(rng));
        let labels = [0, 1].map(|_| (0..rng.usize(1..=2)).map(|_| label(rng)).collect());
        let spread = if may_choose {
            [0, 1, if kind.finite { 2 } else { 1_000_000 }][rng.usize(..3)]
        } else {
            0
        };
        let initial = ([rng.i64(0..=1), rng.i64(0..=TOP)], spread);
        Random { kind, locations, initial, transitions, labels }
    }

    pub fn text(&self) -> String {
        let ([x, y], spread) = self.initial;
        let mut text = String::from(if self.kind.integers { ":- integers.\n" } else { "" });
        text += &format!("initial(s(l0, X, {y})) :- X >= {x}, X =< {}.\n", x + spread);
        for Transition { ends: [from, to], guard, updates } in &self.transitions {
            let mut body: Vec<String> = guard.iter().map(|test| test.text()).collect();
            body.extend([updates[0].text("U"), updates[1].text("V")]);
            body.extend(
                self.kind.finite.then(|| format!("U >= 0, U =< {TOP}, V >= 0, V =< {TOP}")),
            );
            text += &format!("t(s(l{from}, X, Y), s(l{to}, U, V)) :- {}.\n", body.join(", "));
        }
        for (name, labels) in ["p", "q"].iter().zip(&self.labels) {
            for (location, test) in labels {
                let location = location.map_or("_".into(), |location| format!("l{location}"));
                text += &format!("elem(s({location}, X, Y), {name}) :- {}.\n", test.text());
            }
        }
        text
    }

    pub fn initial(&self) -> Vec<State> {
        let ([x, y], spread) = self.initial;
        (x..=x + spread).map(|x| (0, [x, y])).collect()
    }

    fn states(&self) -> impl Iterator<Item = State> + '_ {
        (0..self.locations)
            .flat_map(|at| (0..=TOP).flat_map(move |x| (0..=TOP).map(move |y| (at, [x, y]))))
    }

    pub fn successors(&self, (location, values): State) -> Vec<State> {
        let allows = |t: &Transition, next: &State| {
            let fits = |var: usize| {
                (0..=t.updates[var].1).contains(&(next.1[var] - t.updates[var].0.at(values)))
            };
            t.ends == [location, next.0]
                && t.guard.iter().all(|test| test.holds(values))
                && fits(0)
                && fits(1)
        };
        self.states().filter(|next| self.transitions.iter().any(|t| allows(t, next))).collect()
    }

    /// The states of a finite model in which the formula is true. Each operator has its own
    /// fixpoint here, so the identities between them are put to the test too.
    pub fn truth(&self, formula: &Formula) -> BTreeSet<State> {
        let parts: Vec<BTreeSet<State>> = formula.1.iter().map(|part| self.truth(part)).collect();
        let mut set: BTreeSet<State> =
            self.states().filter(|_| matches!(formula.0, "eg" | "ag")).collect();
        loop {
            let next =
                self.states().filter(|state| self.holds(formula.0, &parts, &set, *state)).collect();
            if set == next {
                return set;
            }
            set = next;
        }
    }

    fn holds(
        &self,
        operator: &str,
        parts: &[BTreeSet<State>],
        own: &BTreeSet<State>,
        state: State,
    ) -> bool {
        let next = self.successors(state);
        let some = |set: &BTreeSet<State>| next.iter().any(|state| set.contains(state));
        let all = |set: &BTreeSet<State>| next.iter().all(|state| set.contains(state));
        let [f, g] = [0, 1].map(|index| parts.get(index).is_some_and(|part| part.contains(&state)));
        let has = |label: usize| {
            self.labels[label]
                .iter()
                .any(|(at, test)| at.is_none_or(|at| at == state.0) && test.holds(state.1))
        };
        match operator {
            "p" => has(0),
            "q" => has(1),
            "true" | "false" => operator == "true",
            "not" => !f,
            "and" => f && g,
            "or" => f || g,
            "implies" => !f || g,
            "ex" => some(&parts[0]),
            "ax" => all(&parts[0]),
            "ef" => f || some(own),
            "ag" => f && all(own),
            "af" => f || !next.is_empty() && all(own),
            "eg" => f && (next.is_empty() || some(own)),
            "eu" => g || f && some(own),
            _ => g || f && !next.is_empty() && all(own),
        }
    }
}
