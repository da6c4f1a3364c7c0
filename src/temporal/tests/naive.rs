//! A checker that shares nothing with the engines: one graph of guesses for every path formula,
//! and Emerson and Lei's fixpoint for each choice of the strongly fair actions that stay enabled.

use super::models::{Directive, Formula, Model, State};
use crate::temporal::evidence::{Ending, Mark, Trace};

/// A formula about a run. Its formulas about one state have been evaluated.
enum Run {
    In(Vec<State>),
    Not(Box<Run>),
    And(Box<Run>, Box<Run>),
    /// Each of these has a bit, for the guess that there is a next state where it goes on.
    Next(u32, Box<Run>),
    Until(u32, Box<Run>, Box<Run>),
}

/// A state with its guesses.
type Node = (State, u32);

impl Run {
    fn is_true(&self, node: Node) -> bool {
        match self {
            Run::In(states) => states.contains(&node.0),
            Run::Not(f) => !f.is_true(node),
            Run::And(f, g) => f.is_true(node) && g.is_true(node),
            Run::Next(bit, _) => node.1 >> bit & 1 == 1,
            Run::Until(bit, f, g) => g.is_true(node) || f.is_true(node) && node.1 >> bit & 1 == 1,
        }
    }

    fn parts(&self) -> Vec<&Run> {
        let below = match self {
            Run::In(_) => Vec::new(),
            Run::Not(f) | Run::Next(_, f) => f.parts(),
            Run::And(f, g) | Run::Until(_, f, g) => [f.parts(), g.parts()].concat(),
        };
        [below, vec![self]].concat()
    }

    /// The guesses that are right in a state before this node.
    fn guesses_before(&self, node: Node) -> u32 {
        let guess = |part: &Run| match part {
            Run::Next(bit, f) => u32::from(f.is_true(node)) << bit,
            Run::Until(bit, ..) => u32::from(part.is_true(node)) << bit,
            _ => 0,
        };
        self.parts().into_iter().fold(0, |all, part| all | guess(part))
    }
}

fn call<const N: usize>(name: &'static str, parts: [&Formula; N]) -> Formula {
    Formula(name, parts.map(Formula::clone).into())
}

fn not(f: &Formula) -> Formula {
    call("not", [f])
}

impl Model {
    /// The states in which a formula holds.
    pub(crate) fn truth(&self, formula: &Formula) -> Vec<State> {
        let weak = |f, g| call("or", [&call("until", [f, g]), &call("always", [f])]);
        let (is_universal, path) = match (formula.0, &formula.1[..]) {
            ("ltl", [f]) => (true, f.clone()),
            ("ex", [f]) => (false, call("next", [f])),
            ("ax", [f]) => (true, not(&call("next", [&not(f)]))),
            (name @ ("ef" | "af"), [f]) => (name == "af", call("eventually", [f])),
            (name @ ("eg" | "ag"), [f]) => (name == "ag", call("always", [f])),
            (name @ ("eu" | "au"), [f, g]) => (name == "au", call("until", [f, g])),
            (name @ ("ew" | "aw"), [f, g]) => (name == "aw", weak(f, g)),
            (name, []) => {
                let has = |state: &State| match name {
                    "deadlock" => self.successors(*state).is_empty(),
                    name => name == "true" || self.has(name, *state),
                };
                return Model::states().filter(has).collect();
            }
            _ => {
                let run = self.run(formula, &mut Vec::new());
                return Model::states().filter(|state| run.is_true((*state, 0))).collect();
            }
        };
        let some = self.with_fair_run(&if is_universal { not(&path) } else { path });
        Model::states().filter(|state| some.contains(state) != is_universal).collect()
    }

    /// `guessed` has the formula of each bit.
    fn run(&self, formula: &Formula, guessed: &mut Vec<Formula>) -> Run {
        let mut bit = 0;
        if matches!(formula.0, "next" | "until") {
            guessed.extend((!guessed.contains(formula)).then(|| formula.clone()));
            bit = guessed.iter().position(|old| old == formula).unwrap() as u32;
        }
        let mut of = |f: &Formula| Box::new(self.run(f, guessed));
        match (formula.0, &formula.1[..]) {
            ("not", [f]) => Run::Not(of(f)),
            ("and", [f, g]) => Run::And(of(f), of(g)),
            ("or", [f, g]) => Run::Not(of(&call("and", [&not(f), &not(g)]))),
            ("implies", [f, g]) => *of(&call("or", [&not(f), g])),
            ("iff", [f, g]) => Run::And(of(&call("implies", [f, g])), of(&call("implies", [g, f]))),
            ("next", [f]) => Run::Next(bit, of(f)),
            ("until", [f, g]) => Run::Until(bit, of(f), of(g)),
            ("eventually", [f]) => *of(&call("until", [&call("true", []), f])),
            ("always", [f]) => Run::Not(of(&call("eventually", [&not(f)]))),
            _ => Run::In(self.truth(formula)),
        }
    }

    fn with_fair_run(&self, path: &Formula) -> Vec<State> {
        let mut guessed = Vec::new();
        let run = self.run(path, &mut guessed);
        let nodes = Vec::from_iter(
            Model::states().flat_map(|s| (0..1 << guessed.len()).map(move |g| (s, g))),
        );
        let mut edges = Vec::new();
        for (to, node) in nodes.iter().enumerate() {
            let before =
                Model::states().enumerate().filter(|(_, s)| self.successors(*s).contains(&node.0));
            let guesses = run.guesses_before(*node) as usize;
            edges.extend(before.map(|(at, _)| (at << guessed.len() | guesses, to)));
        }
        let mut goal =
            Vec::from_iter(nodes.iter().map(|(s, g)| *g == 0 && self.successors(*s).is_empty()));
        for enabled in 0..4 {
            let stays = self.fair_cycles(&run, &nodes, &edges, enabled);
            goal.iter_mut().zip(stays).for_each(|(is_goal, stays)| *is_goal |= stays);
        }
        let is_fair = reach(goal, &edges);
        nodes
            .iter()
            .zip(is_fair)
            .filter(|(node, fair)| *fair && run.is_true(**node))
            .map(|(node, _)| node.0)
            .collect()
    }

    /// The nodes with a fair endless path on which a strongly fair action is either among
    /// `enabled`, and taken again and again, or never enabled.
    fn fair_cycles(
        &self,
        run: &Run,
        nodes: &[Node],
        edges: &[(usize, usize)],
        enabled: usize,
    ) -> Vec<bool> {
        let mut allowed = edges.to_vec();
        let mut musts: Vec<Box<dyn Fn(Node, Node) -> bool>> = vec![Box::new(|_, _| true)];
        for directive in &self.directives {
            match *directive {
                Directive::Fair(ref condition) => {
                    let states = self.truth(condition);
                    musts.push(Box::new(move |from, _| states.contains(&from.0)));
                }
                Directive::Weakly(a) => musts.push(Box::new(move |from, to| {
                    self.takes(a, from.0, to.0) || !self.is_enabled(a, from.0)
                })),
                Directive::Strongly(a) if enabled >> a & 1 == 1 => {
                    musts.push(Box::new(move |from, to| self.takes(a, from.0, to.0)))
                }
                Directive::Strongly(a) => {
                    allowed.retain(|edge| !self.is_enabled(a, nodes[edge.0].0))
                }
            }
        }
        for part in run.parts() {
            if let Run::Until(_, _, goal) = part {
                musts.push(Box::new(move |from, _| !part.is_true(from) || goal.is_true(from)));
            }
        }
        let good = |must: &dyn Fn(Node, Node) -> bool| {
            Vec::from_iter(allowed.iter().filter(|e| must(nodes[e.0], nodes[e.1])))
        };
        let (good, mut stays) =
            (Vec::from_iter(musts.iter().map(|must| good(must))), vec![true; nodes.len()]);
        loop {
            let before = stays.clone();
            for edges in &good {
                let mut sources = vec![false; nodes.len()];
                edges.iter().for_each(|edge| sources[edge.0] |= stays[edge.1]);
                stays
                    .iter_mut()
                    .zip(reach(sources, &allowed))
                    .for_each(|(stays, reaches)| *stays &= reaches);
            }
            if stays == before {
                return stays;
            }
        }
    }

    /// Asserts that a trace is a fair run of the model, which violates `P` if the formula is `ltl(P)`.
    pub(crate) fn assert_follows(&self, trace: &Trace, formula: &Formula, context: &str) {
        let state = |term: &_| {
            Model::states().find(|s| Model::state_text(*s) == format!("{term}")).unwrap()
        };
        let mut path = Vec::from_iter(trace.states().unwrap().into_iter().map(state));
        let (last, mut from) = (path.len() - 1, None);
        match trace.ending {
            Ending::Loop { from: at, .. } => from = Some(at),
            Ending::Deadlock => assert!(self.successors(path[last]).is_empty(), "{context}"),
            Ending::Stays(_) => panic!("a finite model has a lasso: {context}"),
            Ending::Holds(_) => {}
        }
        path.extend(from.map(|at| path[at]));
        assert!(
            path.windows(2).all(|step| self.successors(step[0]).contains(&step[1])),
            "{context}"
        );
        for directive in self.directives.iter().filter(|_| from.is_some()) {
            let steps = || path[from.unwrap()..].windows(2);
            let takes = |a| steps().any(|step| self.takes(a, step[0], step[1]));
            let is_met = match *directive {
                Directive::Fair(ref f) => steps().any(|step| self.truth(f).contains(&step[0])),
                Directive::Weakly(a) => {
                    takes(a) || steps().any(|step| !self.is_enabled(a, step[0]))
                }
                Directive::Strongly(a) => {
                    takes(a) || steps().all(|step| !self.is_enabled(a, step[0]))
                }
            };
            assert!(is_met, "an unfair cycle: {context}");
        }
        if formula.0 == "ltl" && !matches!(trace.ending, Ending::Holds(_)) {
            assert!(
                trace.marks.iter().any(|mark| matches!(mark, (0, Mark::Violates(_)))),
                "{context}"
            );
            assert!(
                !values(&self.run(&formula.1[0], &mut Vec::new()), &path[..=last], from)[0],
                "{context}"
            );
        }
    }
}

fn reach(mut goal: Vec<bool>, edges: &[(usize, usize)]) -> Vec<bool> {
    while edges.iter().fold(false, |grew, &(from, to)| {
        (goal[to] && !std::mem::replace(&mut goal[from], true)) | grew
    }) {}
    goal
}

/// The truth of a formula at each position of a path that ends, or goes back to `from`.
fn values(run: &Run, path: &[State], from: Option<usize>) -> Vec<bool> {
    let (of, positions) = (|part| values(part, path, from), 0..path.len());
    let next = |at: usize| if at + 1 < path.len() { Some(at + 1) } else { from };
    match run {
        Run::In(states) => path.iter().map(|state| states.contains(state)).collect(),
        Run::Not(f) => of(f).into_iter().map(|value| !value).collect(),
        Run::And(f, g) => of(f).into_iter().zip(of(g)).map(|(f, g)| f && g).collect(),
        Run::Next(_, f) => positions.map(|at| next(at).is_some_and(|at| of(f)[at])).collect(),
        Run::Until(_, f, g) => {
            let holds = of(f);
            reach(
                of(g),
                &Vec::from_iter(
                    positions.filter(|at| holds[*at]).filter_map(|at| Some((at, next(at)?))),
                ),
            )
        }
    }
}
