//! Refuses a program in which a predicate depends on its own negation.
//!
//! The prelude's `sat/2` negates itself, but always on a smaller formula. So a call of it counts
//! as calls of what its formula needs: `t/2`, and `elem/2` for the names in that formula.
//! An operator of the program's own counts as such a name. Other predicates may negate themselves
//! where `descent` finds a formula that gets smaller.

use super::calls::is_derived;
use super::descent;
use super::mistake::{Fault, Mistake};
use crate::base::source::Span;
use crate::language::program::strata::{Dependency, stratify};
use crate::language::program::{Clause, Functor, Origin, Program, Term};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use rustc_hash::FxHashMap;

/// Steps of a cycle that a message shows.
const SHOWN: usize = 8;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Vertex {
    /// For `elem/2`, all its clauses.
    Predicate(Functor),
    /// The clauses of `elem/2` and `sat/2` for one name, or those that have none in the head.
    Elementary(Option<Functor>),
}

struct Graph<'a> {
    program: &'a Program,
    elem: Functor,
    numbers: FxHashMap<Vertex, usize>,
    vertices: Vec<Vertex>,
    dependencies: Vec<Dependency>,
    /// For each dependency, the literal that makes it.
    places: Vec<Option<&'a Span>>,
}

pub(super) fn check(program: &Program) -> Result<(), Fault> {
    let (numbers, vertices, dependencies, places) = Default::default();
    let elem = Functor::new("elem", 2);
    let mut graph = Graph { program, elem, numbers, vertices, dependencies, places };
    let written = program.clauses().iter().filter(|clause| clause.origin != Origin::Prelude);
    written.for_each(|clause| graph.add_clause(clause));
    if !graph.dependencies.iter().any(|dependency| dependency.negative) {
        return Ok(());
    }
    graph.allow_descents();
    stratify(graph.vertices.len(), &graph.dependencies)
        .map(drop)
        .or_else(|cycle| graph.explain(&cycle))
}

impl<'a> Graph<'a> {
    fn number(&mut self, vertex: Vertex) -> usize {
        *self.numbers.entry(vertex).or_insert_with(|| {
            self.vertices.push(vertex);
            self.vertices.len() - 1
        })
    }

    fn add(&mut self, from: Vertex, to: Vertex, negative: bool, place: Option<&'a Span>) {
        let (from, to) = (self.number(from), self.number(to));
        self.dependencies.push(Dependency { from, to, negative });
        self.places.push(place);
    }

    fn add_clause(&mut self, clause: &'a Clause) {
        let Some(functor) = clause.head.functor() else { return };
        let mut from = Vertex::Predicate(functor);
        if functor == self.elem {
            let part = Vertex::Elementary(clause.head.args()[1].functor());
            self.add(from, part, false, None);
            from = part;
        }
        let extended = match clause.head.parts() {
            ("sat", [_, formula]) if self.program.has_prelude() => Some(formula),
            _ => None,
        };
        if let Some(formula) = extended {
            from = Vertex::Elementary(formula.functor());
        }
        for literal in &clause.body {
            for (atom, negative) in literal.calls() {
                let negative = negative && !descends(&clause.head, atom);
                for (to, negative) in self.needs(atom, negative, extended) {
                    self.add(from, to, negative, Some(&literal.span));
                }
            }
        }
    }

    /// Forgets the negations among predicates that negate each other only on smaller formulas.
    fn allow_descents(&mut self) {
        let edges = self.dependencies.iter().map(|it| (it.from as u32, it.to as u32));
        let components = kosaraju_scc(&DiGraph::<(), ()>::from_edges(edges));
        let mut numbers = vec![0; self.vertices.len()];
        for (number, component) in components.iter().enumerate() {
            component.iter().for_each(|node| numbers[node.index()] = number);
        }
        let mut verdicts = vec![None; components.len()];
        for dependency in &mut self.dependencies {
            let number = numbers[dependency.from];
            if dependency.negative && number == numbers[dependency.to] {
                dependency.negative = !*verdicts[number].get_or_insert_with(|| {
                    let members =
                        components[number].iter().map(|it| match self.vertices[it.index()] {
                            Vertex::Predicate(functor) if functor.key() != ("t", 2) => {
                                Some(functor)
                            }
                            _ => None,
                        });
                    let members: Option<Vec<Functor>> = members.collect();
                    members.is_some_and(|members| descent::descends(self.program, &members))
                });
            }
        }
    }

    /// What a call depends on, each with whether it does so negatively. `head` is the formula of
    /// the caller, if that adds to the prelude.
    fn needs(&self, atom: &Term, negative: bool, head: Option<&Term>) -> Vec<(Vertex, bool)> {
        let Some(functor) = atom.functor() else { return Vec::new() };
        match (self.program.origin(functor), atom.args()) {
            (Some(Origin::Prelude), [_, formula]) => {
                let mut needs = self.formula_needs(formula, negative, head);
                // The prelude's `sat_all/2` may be calling the user's own `sat/2`.
                needs.push((predicate("sat", 2), negative));
                needs
            }
            (None, _) if is_derived(functor) => vec![(predicate("t", 2), true)],
            (_, [_, name]) if functor == self.elem && name.functor().is_some() => {
                [name.functor(), None].map(|name| (Vertex::Elementary(name), negative)).into()
            }
            _ => vec![(Vertex::Predicate(functor), negative)],
        }
    }

    fn formula_needs(
        &self,
        formula: &Term,
        negative: bool,
        head: Option<&Term>,
    ) -> Vec<(Vertex, bool)> {
        let (mut needs, mut pending) = (Vec::new(), vec![(formula, negative)]);
        let own = head.map(|head| Vertex::Elementary(head.functor()));
        let mut recursions = Vec::new();
        while let Some((formula, outer)) = pending.pop() {
            let (name, args) = formula.parts();
            let is_unknown = formula.as_var().is_some();
            // Whoever uses an operator accounts for its parts.
            if head.is_some_and(|head| is_unknown || head.subterms().any(|part| part == formula)) {
                recursions.extend(own.filter(|_| head == Some(formula)).map(|own| (own, outer)));
                continue;
            }
            let is_operator = self.program.is_operator(formula);
            let is_own = formula.functor().is_some_and(|it| self.program.own_formulas().has(it));
            let negates = match is_operator {
                true => {
                    !matches!(name, "true" | "false" | "and" | "or" | "ex" | "ef" | "eu" | "af")
                }
                false => is_own && !args.is_empty(),
            };
            let negative = outer || negates || is_unknown;
            needs.push((Vertex::Elementary(formula.functor()), outer));
            needs.push((Vertex::Elementary(None), negative));
            if is_unknown {
                needs.push((Vertex::Predicate(self.elem), true));
            }
            if is_unknown || is_operator && matches!(name, "af" | "eg" | "au" | "ew") {
                // To know all the successors of a state is to know what is none.
                needs.push((predicate("t", 2), true));
                needs
                    .extend([predicate("ts", 2), predicate("sat_all", 2)].map(|to| (to, negative)));
            } else if is_operator && matches!(name, "ex" | "ax" | "ef" | "ag" | "eu" | "aw") {
                needs.push((predicate("t", 2), negative));
            }
            pending
                .extend(args.iter().filter(|_| is_operator || is_own).map(|arg| (arg, negative)));
        }
        // The operator may recur on other arguments, such as a smaller bound.
        needs.retain(|need| Some(need.0) != own);
        needs.extend(recursions);
        needs
    }

    /// The predicate of a vertex, unless it is auxiliary.
    fn visible(&self, number: usize) -> Option<Functor> {
        match self.vertices[number] {
            Vertex::Elementary(Some(name)) if self.program.own_formulas().has(name) => {
                Some(Functor::new("sat", 2))
            }
            Vertex::Elementary(_) => Some(self.elem),
            Vertex::Predicate(functor) => {
                (self.program.origin(functor) != Some(Origin::Auxiliary)).then_some(functor)
            }
        }
    }

    /// Shows a cycle as steps between the user's predicates, a negative step first.
    fn explain(&self, cycle: &[usize]) -> Result<(), Fault> {
        let mut edges: Vec<usize> = cycle.into();
        let start = |edge: &usize| self.visible(self.dependencies[*edge].from);
        if edges.first().and_then(start).is_none() {
            let last = edges.iter().rposition(|edge| start(edge).is_some()).unwrap_or(0);
            edges.rotate_left(last);
        }
        let mut steps = edges.chunk_by(|_, next| start(next).is_none()).filter_map(|step| {
            let (from, last) = (start(step.first()?)?, *step.last()?);
            let to = self.visible(self.dependencies[last].to)?;
            let is_negative = step.iter().any(|edge| self.dependencies[*edge].negative);
            let how = if is_negative { "the negation of " } else { "" };
            Some((from, self.places[last]?.clone(), format!("`{from}` depends on {how}`{to}`")))
        });
        steps.next().map_or(Ok(()), |(culprit, span, remark)| {
            let fault = Mistake::Unstratified(culprit).remarked(span, remark);
            Err(steps.take(SHOWN).fold(fault, |fault, (_, span, remark)| fault.also(span, remark)))
        })
    }
}

fn predicate(name: &str, arity: usize) -> Vertex {
    Vertex::Predicate(Functor::new(name, arity))
}

/// Whether a user's own `sat/2` calls itself on a proper part of its formula.
fn descends(head: &Term, atom: &Term) -> bool {
    let (("sat", [_, whole]), ("sat", [_, part])) = (head.parts(), atom.parts()) else {
        return false;
    };
    whole.subterms().skip(1).any(|term| term == part)
}
