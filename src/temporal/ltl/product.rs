//! The product of a model and a tableau, with the formula of CTL that replaces `ltl(P)` on it.
//!
//! `P` fails where a step into the tableau leads to a fair run all of whose states *fit* their
//! nodes. Transitions test nothing, so a state of the product is stuck only where the model's is.

use super::clauses::{Clauses, Words, model_node, with};
use super::tableau::{Node, Tableau};
use crate::base::budget::{Budget, Stop};
use crate::base::stack::deep;
use crate::language::program::{Fair, Symbol, Term};
use crate::temporal::kripke::{Ctl, Id, Op};
use crate::temporal::question::Temporal;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

/// The node that no state fits.
const REJECT: &str = "reject";
/// A formula with more symbols than this does not lend its text to a name.
const LONGEST_NAME: u32 = 40;

pub(super) struct Product {
    pub(super) question: Arc<Temporal>,
    /// The functor of the elementary properties that speak of nodes.
    pub(super) marker: Symbol,
    /// For each node of the tableau, the first `ltl(P)` that it serves.
    pub(super) goals: FxHashMap<Term, Term>,
    /// The nodes from which any run will do.
    pub(super) done: FxHashSet<Term>,
}

struct Builder<'a> {
    source: Ctl,
    tableau: Tableau,
    /// For each `ltl(P)` of the source, the nodes in which its violations start.
    starts: BTreeMap<Id, Vec<usize>>,
    /// Whether endless runs of the tableau count, or only those that get done.
    is_lasting: bool,
    clauses: Clauses<'a>,
    marker: Symbol,
    ctl: Ctl,
    copies: FxHashMap<Id, Id>,
    labels: FxHashMap<Term, Id>,
}

fn name(node: usize) -> Term {
    Term::atom(&format!("q{}", node + 1))
}

impl Product {
    pub(super) fn new(question: &Temporal, budget: &Budget) -> Result<Product, Stop> {
        let (mut source, mut tableau) = (question.ctl.clone(), Tableau::default());
        let (mut starts, mut goals) = (BTreeMap::new(), FxHashMap::default());
        for id in 0..=source.root() {
            let Some(formula) = question.ctl.path_formula(id) else { continue };
            starts.insert(id, tableau.add(formula, &mut source, budget)?);
            let goal = Term::call("ltl", [formula.clone()]);
            goals.extend((goals.len()..tableau.nodes.len()).map(|node| (name(node), goal.clone())));
        }
        question.with_formula(source.clone()).require_graph()?;
        let words = Words::new(&question.program);
        let mut builder = Builder {
            is_lasting: tableau.has_lasting_claims(),
            clauses: Clauses::of(&question.program, &words)?,
            marker: words.fresh("tableau"),
            ctl: Ctl::default(),
            copies: FxHashMap::default(),
            labels: FxHashMap::default(),
            source,
            tableau,
            starts,
        };
        builder.add_steps(words.fresh("edge"));
        builder.add_fairness();
        let root = builder.copy(builder.source.root());
        let program = Arc::new(builder.clauses.into_program());
        let ctl = builder.ctl.rooted(root).about(&program);
        let nodes = builder.tableau.nodes.iter().enumerate();
        let done = nodes.filter(|(_, node)| node.is_done()).map(|(at, _)| name(at)).collect();
        Ok(Product {
            question: Arc::new(Temporal::of(program, ctl)),
            marker: builder.marker,
            goals,
            done,
        })
    }
}

impl Builder<'_> {
    fn add_steps(&mut self, edge: Symbol) {
        let (t, reject) = (Symbol::new("t"), Term::atom(REJECT));
        let standing = |from, to| [with(from, Term::Var(0)), with(to, Term::Var(0))];
        if self.source.uses(|op| matches!(op, Op::Ex(_) | Op::Eu(..) | Op::Af(_))) {
            self.clauses.add(edge, [model_node(), model_node()]);
        }
        for start in BTreeSet::from_iter(self.starts.values().flatten()) {
            self.clauses.add(t, standing(model_node(), name(*start)));
        }
        for (at, (node, next)) in
            self.tableau.nodes.iter().zip(&self.tableau.successors).enumerate()
        {
            // What follows a node that is done matters only if it may be unfair.
            if node.is_done() && !self.source.has_conditions() {
                continue;
            }
            next.iter().for_each(|to| self.clauses.add(edge, [name(at), name(*to)]));
            // A run may end only where the model's does, and its node needs no next state.
            if node.goes_on && self.is_lasting {
                self.clauses.add(t, standing(name(at), reject.clone()));
            } else if !node.goes_on && next.is_empty() {
                self.clauses.add(edge, [name(at), reject.clone()]);
            }
        }
    }

    fn add_fairness(&mut self) {
        for assumption in self.source.fairness().to_vec() {
            let kind = match assumption.kind {
                Fair::Often(condition) => Fair::Often(self.copy(condition)),
                action => action,
            };
            self.ctl.assume(kind, &assumption.span);
        }
        let nodes = self.tableau.nodes.iter().filter(|_| self.is_lasting);
        let promises = BTreeSet::from_iter(nodes.flat_map(|node| node.postpones.iter().copied()));
        for (index, promise) in promises.into_iter().enumerate() {
            let name = Term::atom(&format!("postpones{}", index + 1));
            let postpones = self.nodes_where(name, |node| node.postpones.contains(&promise));
            let keeps = self.ctl.not(postpones);
            self.ctl.assume(Fair::Often(keeps), &self.clauses.span);
        }
    }

    /// The elementary property of being at one of the nodes.
    fn label(&mut self, name: Term, nodes: Vec<Term>) -> Id {
        let name = Term::apply(self.marker, vec![name]);
        *self.labels.entry(name).or_insert_with_key(|name| {
            for node in nodes {
                self.clauses.add(Symbol::new("elem"), [with(node, Term::Var(0)), name.clone()]);
            }
            self.ctl.add(Op::Elem(name.clone()))
        })
    }

    fn nodes_where(&mut self, label: Term, is_wanted: impl Fn(&Node) -> bool) -> Id {
        let nodes = self.tableau.nodes.iter().enumerate().filter(|(_, node)| is_wanted(node));
        let nodes = nodes.map(|(at, _)| name(at)).collect();
        self.label(label, nodes)
    }

    /// A subformula of the source, for states at the node `model`.
    fn copy(&mut self, id: Id) -> Id {
        if let Some(copy) = self.copies.get(&id) {
            return *copy;
        }
        let copy = deep(|| match self.source.op(id).clone() {
            _ if self.starts.contains_key(&id) => {
                let violated = self.violated(id);
                self.ctl.not(violated)
            }
            op @ (Op::True | Op::Elem(_)) => self.ctl.add(op),
            Op::Not(f) => {
                let f = self.copy(f);
                self.ctl.not(f)
            }
            Op::And(f, g) => {
                let (f, g) = (self.copy(f), self.copy(g));
                self.ctl.and(f, g)
            }
            Op::Ex(f) => {
                let f = self.copy_unwatched(f, true);
                self.ctl.add(Op::Ex(f))
            }
            Op::Eu(f, g) => {
                let (f, g) = (self.copy_unwatched(f, true), self.copy_unwatched(g, true));
                self.ctl.add(Op::Eu(f, g))
            }
            Op::Af(f) => self.inevitable(f),
        });
        self.copies.insert(id, copy);
        copy
    }

    fn unwatched(&mut self) -> Id {
        self.label(model_node(), vec![model_node()])
    }

    /// The state is at the node `model`, and the subformula has the given truth there.
    fn copy_unwatched(&mut self, id: Id, truth: bool) -> Id {
        let (unwatched, copy) = (self.unwatched(), self.copy(id));
        let claim = if truth { copy } else { self.ctl.not(copy) };
        self.ctl.and(unwatched, claim)
    }

    /// A deadlock of the model still has its steps into the tableau, so it is asked for by name.
    fn inevitable(&mut self, f: Id) -> Id {
        let (avoids, unwatched) = (self.copy_unwatched(f, false), self.unwatched());
        let moves = self.ctl.add(Op::Ex(unwatched));
        let is_stuck = self.ctl.not(moves);
        let end = self.ctl.and(avoids, is_stuck);
        let (ends, stays) = (self.ctl.add(Op::Eu(avoids, end)), self.ctl.eg(avoids));
        let escapes = self.ctl.or(ends, stays);
        self.ctl.not(escapes)
    }

    /// All that the node needs is true in the state.
    fn fits(&mut self) -> Id {
        let rejected = self.label(Term::atom(REJECT), vec![Term::atom(REJECT)]);
        let mut fits = self.ctl.not(rejected);
        let needs = self.tableau.nodes.iter().flat_map(|node| node.needs.iter().copied());
        for need in BTreeSet::from_iter(needs) {
            let text =
                Some(self.source.term(need, true)).filter(|term| term.size() <= LONGEST_NAME);
            let label = text.map_or_else(
                || Term::atom(&format!("needs{need}")),
                |text| Term::call("needs", [text]),
            );
            let (is_needed, need) =
                (self.nodes_where(label, |n| n.needs.contains(&need)), self.copy(need));
            let is_free = self.ctl.not(is_needed);
            let is_met = self.ctl.or(is_free, need);
            fits = self.ctl.and(fits, is_met);
        }
        fits
    }

    /// Some fair run from here violates an `ltl(P)` of the source.
    fn violated(&mut self, id: Id) -> Id {
        let (fits, done) = (self.fits(), self.nodes_where(Term::atom("done"), Node::is_done));
        let is_open = self.ctl.not(done);
        let (waits, mut arrives) = (self.ctl.and(is_open, fits), self.ctl.and(done, fits));
        if self.source.has_conditions() {
            arrives = self.ctl.fairly(arrives);
        }
        let run = match (self.tableau.nodes.iter().any(Node::is_done), self.is_lasting) {
            (false, true) => self.ctl.eg(fits),
            (_, false) => self.ctl.add(Op::Eu(waits, arrives)),
            (true, true) => {
                let (short, long) = (self.ctl.add(Op::Eu(waits, arrives)), self.ctl.eg(waits));
                self.ctl.or(short, long)
            }
        };
        let index = self.starts.range(..=id).count();
        let starts = self.starts[&id].iter().map(|node| name(*node)).collect();
        let is_start = self.label(Term::atom(&format!("starts{index}")), starts);
        let entered = self.ctl.and(is_start, run);
        self.ctl.add(Op::Ex(entered))
    }
}
