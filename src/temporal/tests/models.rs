//! Random finite models with fairness, and random formulas. Each has a text and a meaning.

use fastrand::Rng;

pub(crate) const TOP: i64 = 4;
const PLACES: [&str; 3] = ["a", "b", "c"];
const PROPERTIES: [&str; 2] = ["p", "q"];
const ACTIONS: [&str; 2] = ["m", "n"];

/// A position among the places, and a number from 0 to [`TOP`].
pub(crate) type State = (usize, i64);

/// A place or any, with bounds on the number.
#[derive(Clone, Copy)]
struct Guard(Option<usize>, i64, i64);

#[derive(Clone, Copy)]
enum Update {
    /// A factor and a summand.
    Affine(i64, i64),
    AtMost(i64),
}

#[derive(Clone, Copy)]
struct Rule(Guard, Option<usize>, Update);

#[derive(Clone)]
pub(crate) enum Directive {
    Fair(Formula),
    Weakly(usize),
    Strongly(usize),
}

pub(crate) struct Model {
    pub(crate) is_whole: bool,
    rules: Vec<Rule>,
    /// Their rules need not be the model's.
    actions: [Vec<Rule>; 2],
    properties: [Vec<Guard>; 2],
    pub(crate) directives: Vec<Directive>,
}

#[derive(Clone, PartialEq)]
pub(crate) struct Formula(pub(crate) &'static str, pub(crate) Vec<Formula>);

impl Guard {
    fn random(rng: &mut Rng) -> Guard {
        let (place, bound) =
            ((rng.u8(..5) > 0).then(|| rng.usize(..PLACES.len())), rng.i64(0..=TOP));
        [Guard(place, 0, TOP), Guard(place, 0, bound), Guard(place, bound, TOP)][rng.usize(..3)]
    }

    fn holds(self, (place, x): State) -> bool {
        self.0.is_none_or(|own| own == place) && (self.1..=self.2).contains(&x)
    }

    fn text(self, any: &'static str) -> (&'static str, String) {
        (self.0.map_or(any, |place| PLACES[place]), format!("X >= {}, X =< {}", self.1, self.2))
    }
}

impl Rule {
    fn random(rng: &mut Rng, is_whole: bool) -> Rule {
        let (guard, value) = (Guard::random(rng), rng.i64(0..=TOP));
        let update = match rng.u8(..7) {
            0 if is_whole => Update::AtMost(value),
            1 => Update::Affine(0, value),
            2 => Update::Affine(-1, TOP),
            _ => Update::Affine(1, rng.i64(-1..=1)),
        };
        Rule(guard, guard.0.map(|_| rng.usize(..PLACES.len())), update)
    }

    fn leads(self, from: State, to: State) -> bool {
        let is_updated = match self.2 {
            Update::Affine(factor, summand) => to.1 == factor * from.1 + summand,
            Update::AtMost(most) => to.1 <= most,
        };
        self.0.holds(from) && to.0 == self.1.unwrap_or(from.0) && is_updated
    }

    fn text(self, name: &str) -> String {
        let ((from, guard), to) = (self.0.text("L"), self.1.map_or("L", |place| PLACES[place]));
        let update = match self.2 {
            Update::Affine(factor, summand) => format!("Y = {factor} * X + {summand}"),
            Update::AtMost(most) => format!("Y =< {most}"),
        };
        format!("{name}(s({from}, X), s({to}, Y)) :- {guard}, {update}, Y >= 0, Y =< {TOP}.\n")
    }
}

impl Model {
    pub(crate) fn random(rng: &mut Rng) -> Model {
        let is_whole = rng.bool();
        let mut rules = Vec::from_iter((0..rng.usize(4..9)).map(|_| Rule::random(rng, is_whole)));
        rules.extend(rng.bool().then_some(Rule(Guard(None, 0, TOP), None, Update::Affine(1, 0))));
        let actions = [(); 2].map(|()| {
            let stray = Rule::random(rng, is_whole);
            rules.iter().copied().filter(|_| rng.u8(..3) == 0).chain([stray]).collect()
        });
        let properties = [(); 2].map(|()| vec![Guard::random(rng), Guard::random(rng)]);
        let directive = |rng: &mut Rng| match rng.u8(..3) {
            0 => Directive::Fair(Formula::random(rng, 1, &[("not", 1), ("or", 2)])),
            1 => Directive::Weakly(rng.usize(..2)),
            _ => Directive::Strongly(rng.usize(..2)),
        };
        let directives = (0..rng.usize(..4)).map(|_| directive(rng)).collect();
        Model { is_whole, rules, actions, properties, directives }
    }

    /// Without `initial/1`.
    pub(crate) fn text(&self) -> String {
        let mut text = String::from(if self.is_whole { ":- integers.\n" } else { "" });
        text.extend(self.rules.iter().map(|rule| rule.text("t")));
        for index in 0..2 {
            text.extend(self.actions[index].iter().map(|rule| rule.text(ACTIONS[index])));
            for (place, guard) in self.properties[index].iter().map(|guard| guard.text("_")) {
                text += &format!("elem(s({place}, X), {}) :- {guard}.\n", PROPERTIES[index]);
            }
        }
        text.extend(self.directives.iter().map(|directive| match directive {
            Directive::Fair(condition) => format!(":- fair({condition}).\n"),
            Directive::Weakly(action) => format!(":- weakly_fair({}).\n", ACTIONS[*action]),
            Directive::Strongly(action) => format!(":- strongly_fair({}).\n", ACTIONS[*action]),
        }));
        text
    }

    pub(crate) fn states() -> impl Iterator<Item = State> {
        (0..PLACES.len()).flat_map(|place| (0..=TOP).map(move |x| (place, x)))
    }

    pub(crate) fn state_text((place, x): State) -> String {
        format!("s({}, {x})", PLACES[place])
    }

    pub(crate) fn successors(&self, from: State) -> Vec<State> {
        Model::states().filter(|to| self.rules.iter().any(|rule| rule.leads(from, *to))).collect()
    }

    pub(crate) fn takes(&self, action: usize, from: State, to: State) -> bool {
        self.actions[action].iter().any(|rule| rule.leads(from, to))
    }

    pub(crate) fn is_enabled(&self, action: usize, from: State) -> bool {
        self.successors(from).into_iter().any(|to| self.takes(action, from, to))
    }

    pub(crate) fn has(&self, property: &str, state: State) -> bool {
        self.properties[usize::from(property == "q")].iter().any(|guard| guard.holds(state))
    }
}

impl Formula {
    fn random(rng: &mut Rng, depth: u32, operators: &[(&'static str, usize)]) -> Formula {
        if depth == 0 || rng.u8(..8) == 0 {
            let name = if rng.u8(..16) == 0 { "deadlock" } else { PROPERTIES[rng.usize(..2)] };
            return Formula(name, Vec::new());
        }
        match operators[rng.usize(..operators.len())] {
            ("ltl", _) => Formula::linear(rng, 2),
            (name, arity) => Formula(
                name,
                (0..arity).map(|_| Formula::random(rng, depth - 1, operators)).collect(),
            ),
        }
    }

    fn linear(rng: &mut Rng, depth: u32) -> Formula {
        let unary =
            ["not", "next", "eventually", "always", "eventually", "always"].map(|name| (name, 1));
        let binary = ["and", "or", "implies", "iff", "until"].map(|name| (name, 2));
        Formula("ltl", vec![Formula::random(rng, depth, &[&unary[..], &binary].concat())])
    }

    /// Of CTL, of LTL, or of CTL with LTL inside.
    pub(crate) fn any(rng: &mut Rng) -> Formula {
        let unary =
            ["not", "ex", "ax", "ef", "af", "eg", "ag", "af", "eg", "ltl"].map(|name| (name, 1));
        let binary = ["and", "or", "implies", "iff", "eu", "au", "ew", "aw"].map(|name| (name, 2));
        match rng.u32(..5) {
            0 | 1 => Formula::linear(rng, 3),
            depth => Formula::random(rng, depth - 1, &[&unary[..], &binary].concat()),
        }
    }
}

impl std::fmt::Display for Formula {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let parts = Vec::from_iter(self.1.iter().map(Formula::to_string)).join(", ");
        if parts.is_empty() { f.write_str(self.0) } else { write!(f, "{}({parts})", self.0) }
    }
}
