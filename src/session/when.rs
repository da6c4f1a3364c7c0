//! The initial states in which a goal holds.

use super::{Error, Session};
use crate::arith::linear::{Domain, Polyhedron, Var};
use crate::base::budget::{Budget, Stop};
use crate::base::diagnostic::Diagnostic;
use crate::check::Goal;
use crate::check::when::{Start, Starts, when};
use crate::language::program::{Shape, Term, print};
use crate::language::rules::{ClauseText, Names};
use std::fmt;

/// Tidying the answer is a courtesy, so it gets a fixed amount of work, past the deadline too.
const TIDY_WORK: u64 = 20_000_000;

#[derive(Debug, thiserror::Error)]
#[error("the goal `{0}` is not a formula, so it does not depend on the initial state")]
struct NoFormula(String);

/// The result of [`Session::when`]. It prints as a program that defines `holds_in/1`.
#[derive(Clone, Debug)]
pub struct InitialStates {
    pub(crate) goal: String,
    pub(crate) holds: Vec<ClauseText>,
    pub(crate) open: Vec<ClauseText>,
    pub(crate) planes: Vec<Plane>,
    pub(crate) is_whole: bool,
    stop: Option<Stop>,
}

/// Initial states that two parameters determine. The sets are over those two.
#[derive(Clone, Debug)]
pub(crate) struct Plane {
    pub(crate) state: String,
    pub(crate) axes: [String; 2],
    pub(crate) all: Polyhedron,
    pub(crate) holds: Vec<Polyhedron>,
    pub(crate) open: Vec<Polyhedron>,
}

impl Session {
    /// The initial states in which a property or a formula holds. A limit is no error: the states
    /// that are not decided by then stay open.
    ///
    /// ```
    /// let session = kripq::Session::from_text(
    ///     "initial(s(0, Limit)) :- Limit >= 0.
    ///      t(s(X, Limit), s(Y, Limit)) :- Y > X, Y =< Limit.
    ///      elem(s(X, _), low) :- X =< 5.",
    /// )?;
    /// let states = session.when("ag(low)")?;
    /// assert_eq!(states.clauses(), ["holds_in(s(0, Limit)) :- Limit >= 0, Limit =< 5."]);
    /// assert!(states.is_exact());
    /// # Ok::<(), kripq::Error>(())
    /// ```
    pub fn when(&self, goal: &str) -> Result<InitialStates, Error> {
        self.when_goal(&self.goal(goal)?)
    }

    pub(crate) fn when_goal(&self, goal: &Goal) -> Result<InitialStates, Error> {
        let no_formula = || {
            Diagnostic::error(NoFormula(goal.name.clone()))
                .help("`when` takes a property, or a formula such as `ag(not(unsafe))`")
        };
        let Starts { starts, domain, stop } =
            when(&self.model, goal, &self.options())?.ok_or_else(no_formula)?;
        let (names, budget) = (self.names(), &Budget::unlimited().share(TIDY_WORK));
        let clauses = |name, sets: fn(&Start) -> &[Polyhedron]| {
            let sets = merged(&starts, sets, domain, budget);
            Vec::from_iter(sets.iter().map(|(shape, set)| clause(name, shape, set, &names)))
        };
        Ok(InitialStates {
            goal: goal.name.clone(),
            holds: clauses("holds_in", |start| &start.holds),
            open: clauses("open_in", |start| &start.open),
            planes: starts.iter().filter_map(|start| plane(start, &names, budget)).collect(),
            is_whole: domain == Domain::Integer,
            stop,
        })
    }
}

impl InitialStates {
    /// Clauses of `holds_in/1` for the initial states in which the goal surely holds.
    pub fn clauses(&self) -> Vec<String> {
        self.holds.iter().map(ToString::to_string).collect()
    }

    /// Clauses of `open_in/1` for the initial states in which it may hold as well.
    pub fn open(&self) -> Vec<String> {
        self.open.iter().map(ToString::to_string).collect()
    }

    /// Whether the goal fails in every initial state that [`InitialStates::clauses`] leaves out.
    pub fn is_exact(&self) -> bool {
        self.stop.is_none()
    }

    /// The comments that follow the clauses.
    pub(crate) fn remarks(&self) -> Vec<String> {
        let goal = self.goal.split_whitespace().collect::<Vec<_>>().join(" ");
        let first = match (self.stop, self.holds.is_empty()) {
            (None, false) => return Vec::new(),
            (None, true) => format!("{goal} holds in no initial state."),
            (Some(stop), _) => format!("It is open whether {goal} holds in these, as {stop}:"),
        };
        [first].into_iter().chain(self.open()).map(|line| format!("% {line}")).collect()
    }
}

impl fmt::Display for InitialStates {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let directive = self.is_whole.then(|| ":- integers.".to_string());
        directive
            .into_iter()
            .chain(self.clauses())
            .chain(self.remarks())
            .try_for_each(|line| writeln!(f, "{line}"))
    }
}

/// The sets of all the starts, in as few pieces as the budget allows.
fn merged(
    starts: &[Start],
    sets: fn(&Start) -> &[Polyhedron],
    domain: Domain,
    budget: &Budget,
) -> Vec<(Shape, Polyhedron)> {
    let mut groups: Vec<(&Shape, Vec<Polyhedron>)> = Vec::new();
    for start in starts {
        // Sets with existential variables are not for merging.
        let is_plain = |set: &Polyhedron| set.width() <= start.shape.holes();
        for set in sets(start).iter().map(|set| set.meet(&start.all)) {
            let mut groups_of_shape = groups.iter_mut().filter(|group| *group.0 == start.shape);
            match groups_of_shape.find(|group| is_plain(&set) && group.1.iter().all(is_plain)) {
                Some((_, pieces)) => {
                    let mut fewer = pieces.clone();
                    match set.clone().merge_into(&mut fewer, domain, budget) {
                        Ok(()) => *pieces = fewer,
                        Err(_) => pieces.push(set),
                    }
                }
                None => {
                    groups.push((&start.shape, vec![set.clone().minimized(budget).unwrap_or(set)]))
                }
            }
        }
    }
    groups
        .into_iter()
        .flat_map(|(shape, sets)| sets.into_iter().map(|set| (shape.clone(), set)))
        .collect()
}

/// The most general state, but for the numbers that a set fixes.
fn state(shape: &Shape, set: &Polyhedron) -> Term {
    shape.fill(|hole| set.solved(hole).as_number().map_or(Term::Var(hole), Term::Number))
}

fn clause(name: &str, shape: &Shape, set: &Polyhedron, names: &Names) -> ClauseText {
    let head = Term::call(name, [state(shape, set)]);
    let rows = set.constraints().filter(|row| !row.is_equation() || row.terms().len() > 1);
    let naming = names.clause_naming(&head, &[], set, &[]);
    let is_used = |var| rows.clone().any(|row| row.vars().any(|other| other == var));
    let name = |var| if is_used(var) { naming.name(var) } else { "_".into() };
    let constraints = print::conjunction(rows.clone(), &name);
    ClauseText { head: print::term(&head, &name), constraints, body: Vec::new() }
}

fn plane(start: &Start, names: &Names, budget: &Budget) -> Option<Plane> {
    let Start { shape, all, holds, open, .. } = start;
    let all = all.clone().minimized(budget).ok().filter(|all| all.width() <= shape.holes())?;
    let free = (0..shape.holes()).filter(|hole| all.solved(*hole).as_var() == Some(*hole));
    let axes: [Var; 2] = Vec::from_iter(free).try_into().ok()?;
    let flat = |set: &Polyhedron| {
        Some(set.meet(&all).image(&axes, Domain::Rational, budget).ok()?.polyhedron)
    };
    let state = state(shape, &all);
    let naming = names.naming([&state]);
    Some(Plane {
        state: print::term(&state, &|var| naming.name(var)),
        axes: axes.map(|var| naming.name(var)),
        holds: holds.iter().map(flat).collect::<Option<_>>()?,
        open: open.iter().map(flat).collect::<Option<_>>()?,
        all: flat(&all)?,
    })
}
