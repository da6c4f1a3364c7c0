//! The tableau of a formula of LTL: a graph whose fair paths spell out the runs that violate it.
//!
//! A node says what must be true in one state, and what is left for the next. A run may end, so
//! `next` comes in two strengths: the strong one needs a next state, and the weak one does not.

use crate::base::budget::{Budget, Stop, charge};
use crate::base::stack::deep;
use crate::language::program::Term;
use crate::temporal::kripke::{Ctl, Id, Op};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

const MAX_NODES: usize = 2_000;
const TOO_LARGE: Stop = Stop::GaveUp("the tableau of the formula has more than 2,000 nodes");
const BRANCHING: Stop = Stop::GaveUp("an operator of CTL stands inside ltl(...)");

/// A position among the formulas of a tableau.
type Part = usize;

/// Negation stands only in formulas about one state.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Linear {
    State(Id),
    And(Part, Part),
    Or(Part, Part),
    Next(Part),
    WeakNext(Part),
    Until(Part, Part),
    /// The second holds up to and with the first state where the first does, or for ever.
    Release(Part, Part),
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Node {
    /// What is true in this state.
    pub(super) needs: BTreeSet<Id>,
    /// The `until`s that it puts off. A fair path does not put one off for ever.
    pub(super) postpones: BTreeSet<Part>,
    /// Whether there must be a next state.
    pub(super) goes_on: bool,
    later: BTreeSet<Part>,
}

impl Node {
    /// Whether any run from here will do.
    pub(super) fn is_done(&self) -> bool {
        self.later.is_empty()
    }

    fn asks_no_more_than(&self, other: &Node) -> bool {
        charge(8);
        self.goes_on <= other.goes_on
            && self.needs.is_subset(&other.needs)
            && self.later.is_subset(&other.later)
            && self.postpones.is_subset(&other.postpones)
    }
}

/// The tableaux of some formulas, with equal nodes shared.
#[derive(Default)]
pub(super) struct Tableau {
    pub(super) nodes: Vec<Node>,
    pub(super) successors: Vec<Vec<usize>>,
    numbers: FxHashMap<Node, usize>,
    formulas: Vec<Linear>,
    parts: FxHashMap<Linear, Part>,
}

impl Tableau {
    /// Adds the nodes for the runs that violate a formula, and gives those in which they start.
    pub(super) fn add(
        &mut self,
        formula: &Term,
        ctl: &mut Ctl,
        budget: &Budget,
    ) -> Result<Vec<usize>, Stop> {
        let [violated, _] = self.read(formula, ctl, budget)?;
        let starts = self.nodes_for(vec![violated], ctl, budget)?;
        while let Some(node) = self.nodes.get(self.successors.len()) {
            let next = self.nodes_for(node.later.iter().copied().collect(), ctl, budget)?;
            self.successors.push(next);
        }
        Ok(starts)
    }

    /// Whether a run can violate a formula although each of its beginnings could still satisfy it,
    /// or just by ending.
    pub(super) fn has_lasting_claims(&self) -> bool {
        let mut later = self.nodes.iter().flat_map(|node| &node.later);
        later.any(|part| matches!(self.formulas[*part], Linear::Release(..)))
            || self.nodes.iter().any(|node| !node.goes_on && !node.is_done())
    }

    fn part(&mut self, formula: Linear) -> Part {
        *self.parts.entry(formula).or_insert_with(|| {
            self.formulas.push(formula);
            self.formulas.len() - 1
        })
    }

    fn state(&mut self, id: Id, ctl: &mut Ctl) -> [Part; 2] {
        [ctl.not(id), id].map(|id| self.part(Linear::State(id)))
    }

    fn and(&mut self, [not_f, f]: [Part; 2], [not_g, g]: [Part; 2]) -> [Part; 2] {
        [self.part(Linear::Or(not_f, not_g)), self.part(Linear::And(f, g))]
    }

    fn implies(&mut self, f: [Part; 2], g: [Part; 2]) -> [Part; 2] {
        not(self.and(f, not(g)))
    }

    fn until(&mut self, [not_f, f]: [Part; 2], [not_g, g]: [Part; 2]) -> [Part; 2] {
        [self.part(Linear::Release(not_f, not_g)), self.part(Linear::Until(f, g))]
    }

    /// The negation of a formula, and the formula.
    fn read(&mut self, formula: &Term, ctl: &mut Ctl, budget: &Budget) -> Result<[Part; 2], Stop> {
        budget.poll()?;
        if !is_about_a_run(formula, ctl) {
            let id = ctl.intern(formula);
            return if ctl.is_propositional(id) { Ok(self.state(id, ctl)) } else { Err(BRANCHING) };
        }
        let parts = formula.args().iter().map(|arg| deep(|| self.read(arg, ctl, budget)));
        let (parts, truth) = (parts.collect::<Result<Vec<_>, _>>()?, ctl.add(Op::True));
        let truth = self.state(truth, ctl);
        Ok(match (formula.parts().0, &parts[..]) {
            ("not", &[f]) => not(f),
            ("and", &[f, g]) => self.and(f, g),
            ("or", &[f, g]) => self.implies(not(f), g),
            ("implies", &[f, g]) => self.implies(f, g),
            ("iff", &[f, g]) => {
                let (there, back) = (self.implies(f, g), self.implies(g, f));
                self.and(there, back)
            }
            ("next", &[[not_f, f]]) => {
                [self.part(Linear::WeakNext(not_f)), self.part(Linear::Next(f))]
            }
            ("until", &[f, g]) => self.until(f, g),
            ("eventually", &[f]) => self.until(truth, f),
            ("always", &[f]) => not(self.until(truth, not(f))),
            _ => return Err(BRANCHING),
        })
    }

    /// The ways to make some formulas true, without those that ask more than another.
    fn nodes_for(
        &mut self,
        formulas: Vec<Part>,
        ctl: &mut Ctl,
        budget: &Budget,
    ) -> Result<Vec<usize>, Stop> {
        let mut pending = vec![(Node::default(), formulas, BTreeSet::new())];
        let mut found: Vec<Node> = Vec::new();
        while let Some((node, mut open, mut seen)) = pending.pop() {
            charge(20 + 4 * seen.len() as u64);
            budget.poll()?;
            match open.pop() {
                Some(part) if seen.insert(part) => {
                    for more in self.choices(part, ctl) {
                        let (mut node, mut open) = (node.clone(), open.clone());
                        more.add_to(&mut node, &mut open);
                        if !more.needs.is_some_and(|id| is_refuted(id, &node, ctl)) {
                            pending.push((node, open, seen.clone()));
                        }
                    }
                }
                Some(_) => pending.push((node, open, seen)),
                None if found.iter().any(|old| old.asks_no_more_than(&node)) => {}
                None => {
                    found.retain(|old| !node.asks_no_more_than(old));
                    found.push(node);
                }
            }
        }
        let numbers = Vec::from_iter(found.into_iter().map(|node| self.number(node)));
        if self.nodes.len() <= MAX_NODES { Ok(numbers) } else { Err(TOO_LARGE) }
    }

    /// The laws by which a formula splits into now and later.
    fn choices(&self, part: Part, ctl: &Ctl) -> Vec<Choice> {
        let now = |parts: &[Part]| Choice { now: parts.to_vec(), ..Choice::default() };
        match self.formulas[part] {
            Linear::State(id) => {
                vec![Choice { needs: Some(id).filter(|id| *ctl.op(*id) != Op::True), ..now(&[]) }]
            }
            Linear::And(f, g) => vec![now(&[f, g])],
            Linear::Or(f, g) => vec![now(&[g]), now(&[f])],
            Linear::Next(f) => vec![Choice { later: Some(f), goes_on: true, ..now(&[]) }],
            Linear::WeakNext(f) => vec![Choice { later: Some(f), ..now(&[]) }],
            Linear::Until(f, g) => {
                vec![
                    Choice { later: Some(part), goes_on: true, postpones: true, ..now(&[f]) },
                    now(&[g]),
                ]
            }
            Linear::Release(f, g) => vec![Choice { later: Some(part), ..now(&[g]) }, now(&[f, g])],
        }
    }

    fn number(&mut self, node: Node) -> usize {
        *self.numbers.entry(node).or_insert_with_key(|node| {
            self.nodes.push(node.clone());
            self.nodes.len() - 1
        })
    }
}

/// One way to make a formula true.
#[derive(Default)]
struct Choice {
    needs: Option<Id>,
    now: Vec<Part>,
    later: Option<Part>,
    goes_on: bool,
    postpones: bool,
}

impl Choice {
    fn add_to(&self, node: &mut Node, open: &mut Vec<Part>) {
        open.extend(&self.now);
        node.needs.extend(self.needs);
        node.later.extend(self.later);
        node.postpones.extend(self.later.filter(|_| self.postpones));
        node.goes_on |= self.goes_on;
    }
}

fn not([negative, positive]: [Part; 2]) -> [Part; 2] {
    [positive, negative]
}

fn is_refuted(id: Id, node: &Node, ctl: &mut Ctl) -> bool {
    let opposite = ctl.not(id);
    *ctl.op(opposite) == Op::True || node.needs.contains(&opposite)
}

/// Whether an operator of LTL stands in it, outside the names of elementary properties.
fn is_about_a_run(formula: &Term, ctl: &Ctl) -> bool {
    charge(4);
    match formula.parts() {
        ("next" | "eventually" | "always", [_]) | ("until", [_, _]) => ctl.is_built_in(formula),
        ("not", parts @ [_]) | ("and" | "or" | "implies" | "iff", parts @ [_, _]) => {
            ctl.is_built_in(formula) && parts.iter().any(|part| deep(|| is_about_a_run(part, ctl)))
        }
        _ => false,
    }
}
