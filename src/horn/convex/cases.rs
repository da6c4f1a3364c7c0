//! The conjunctive cases of a clause's constraint, found one at a time.

use crate::arith::linear::{Constraint, Form, Polyhedron, Relation, Var};
use crate::arith::number::Int;
use crate::base::budget::{Budget, Stop, charge};
use crate::base::stack::deep;
use crate::horn::HornClause;
use crate::logic::cube::tighten;
use crate::logic::{Formula, Node, Sort};
use rustc_hash::{FxHashMap, FxHashSet};

/// How deep into a disjunct to look for a reason to drop it.
const LOOKAHEAD: u32 = 3;

/// A node of a formula in negation normal form.
enum Part {
    Atom(Constraint),
    All(Vec<usize>),
    Any(Vec<usize>),
}

/// A search for cases in depth, which propagates before it splits.
pub(crate) struct Cases {
    /// The clause's variables, then the quotients and remainders that stand for divisibility.
    pub(crate) sorts: Vec<Sort>,
    parts: Vec<Part>,
    known: FxHashMap<(usize, bool), usize>,
    branches: Vec<Branch>,
}

#[derive(Clone, Default)]
struct Branch {
    set: Polyhedron,
    assumed: Vec<usize>,
    /// The disjunctions still to decide, each as the disjuncts that remain.
    open: Vec<Vec<usize>>,
}

/// `constant + factor*var =< 0`.
fn bound(var: Var, factor: i64, constant: Int) -> Constraint {
    Constraint::new(Form::new([(var, factor.into())], constant), Relation::Le)
}

impl Cases {
    pub(crate) fn of(clause: &HornClause) -> Cases {
        let mut cases = Cases {
            sorts: clause.sorts.clone(),
            parts: Vec::new(),
            known: FxHashMap::default(),
            branches: Vec::new(),
        };
        let booleans = (0..).zip(&clause.sorts).filter(|(_, sort)| **sort == Sort::Bool);
        let set = booleans
            .flat_map(|(var, _)| [bound(var, -1, Int::ZERO), bound(var, 1, Int::from(-1))])
            .collect();
        let assumed = vec![cases.normal(&clause.constraint, true)];
        cases.branches.push(Branch { set, assumed, open: Vec::new() });
        cases
    }

    fn push(&mut self, part: Part) -> usize {
        charge(6);
        self.parts.push(part);
        self.parts.len() - 1
    }

    fn atom(&mut self, atom: Constraint) -> usize {
        self.push(Part::Atom(tighten(atom, &self.sorts)))
    }

    fn fresh(&mut self) -> Var {
        self.sorts.push(Sort::Int);
        self.sorts.len() as Var - 1
    }

    fn normal(&mut self, formula: &Formula, positive: bool) -> usize {
        if let (Node::Atom(atom), true) = (formula.node(), positive) {
            return self.atom(atom.clone());
        }
        if let Some(part) = self.known.get(&(formula.id(), positive)) {
            return *part;
        }
        let part = deep(|| match formula.node() {
            Node::Atom(atom) if !atom.is_equation() => self.atom(atom.complement()),
            Node::Atom(atom) => {
                let sides = atom.negations().into_iter().map(|side| self.atom(side)).collect();
                self.push(Part::Any(sides))
            }
            Node::Divides(divisor, form) => self.division(divisor, form, positive),
            Node::Not(inner) => self.normal(inner, !positive),
            Node::And(parts) | Node::Or(parts) => {
                let parts = parts.iter().map(|part| self.normal(part, positive)).collect();
                let all = matches!(formula.node(), Node::And(_)) == positive;
                self.push(if all { Part::All(parts) } else { Part::Any(parts) })
            }
        });
        self.known.insert((formula.id(), positive), part);
        part
    }

    fn division(&mut self, divisor: &Int, form: &Form, exact: bool) -> usize {
        let mut terms = form.terms().to_vec();
        terms.push((self.fresh(), -divisor));
        let mut atoms = Vec::new();
        if !exact {
            let remainder = self.fresh();
            terms.push((remainder, Int::from(-1)));
            atoms.extend([bound(remainder, -1, Int::ONE), bound(remainder, 1, Int::ONE - divisor)]);
        }
        atoms.push(Constraint::new(Form::new(terms, form.constant().clone()), Relation::Eq));
        let parts = atoms.into_iter().map(|atom| self.atom(atom)).collect();
        self.push(Part::All(parts))
    }

    /// The truth of `part` on all of `set`, where that is plain to see.
    fn truth(&self, part: usize, set: &Polyhedron, depth: u32) -> Option<bool> {
        charge(3);
        let (parts, unit) = match &self.parts[part] {
            Part::Atom(atom) => {
                let atom = set.reduce(atom);
                let listed = |atom: &Constraint| set.inequations().contains(atom);
                return atom.truth().or_else(|| listed(&atom).then_some(true));
            }
            _ if depth == 0 => return None,
            Part::All(parts) => (parts, true),
            Part::Any(parts) => (parts, false),
        };
        let mut result = Some(unit);
        for part in parts {
            match self.truth(*part, set, depth - 1) {
                Some(truth) if truth != unit => return Some(truth),
                Some(_) => {}
                None => result = None,
            }
        }
        result
    }

    /// Takes in all that the branch assumes or is forced to. False on a contradiction.
    fn propagate(&self, branch: &mut Branch, budget: &Budget) -> Result<bool, Stop> {
        let mut seen = FxHashSet::default();
        while !branch.assumed.is_empty() {
            while let Some(part) = branch.assumed.pop() {
                budget.poll()?;
                match &self.parts[part] {
                    Part::Atom(atom) => branch.set.add(atom.clone()),
                    _ if !seen.insert(part) => {}
                    Part::All(parts) => branch.assumed.extend(parts.iter().rev()),
                    Part::Any(parts) => branch.open.push(parts.clone()),
                }
            }
            if branch.set.is_plainly_empty() {
                return Ok(false);
            }
            for mut options in std::mem::take(&mut branch.open) {
                budget.poll()?;
                let mut holds = false;
                options.retain(|option| {
                    let truth = self.truth(*option, &branch.set, LOOKAHEAD);
                    holds |= truth == Some(true);
                    truth.is_none()
                });
                match options[..] {
                    _ if holds => {}
                    [] => return Ok(false),
                    [only] => branch.assumed.push(only),
                    _ => branch.open.push(options),
                }
            }
        }
        branch.set.is_satisfiable_within(budget)
    }

    /// One branch for each option. Each denies the inequations before it, to keep them apart.
    fn split(&mut self, mut branch: Branch, options: &[usize]) {
        let first = self.branches.len();
        for option in options {
            charge(8 + 2 * (branch.set.len() + 2 * branch.open.len()) as u64);
            self.branches.push(Branch { assumed: vec![*option], ..branch.clone() });
            if let Part::Atom(atom) = &self.parts[*option]
                && !atom.is_equation()
            {
                branch.set.add(tighten(atom.complement(), &self.sorts));
            }
        }
        self.branches[first..].reverse();
    }

    /// The next case that is satisfiable over Q.
    pub(crate) fn next(&mut self, budget: &Budget) -> Result<Option<Polyhedron>, Stop> {
        while let Some(mut branch) = self.branches.pop() {
            if !self.propagate(&mut branch, budget)? {
                continue;
            }
            let narrowest = (0..branch.open.len()).min_by_key(|index| branch.open[*index].len());
            let Some(index) = narrowest else { return Ok(Some(branch.set)) };
            let options = branch.open.remove(index);
            self.split(branch, &options);
        }
        Ok(None)
    }

    /// One polyhedron that holds every case, found without a split.
    pub(crate) fn envelope(&mut self, budget: &Budget) -> Result<Option<Polyhedron>, Stop> {
        let Some(mut root) = self.branches.pop() else { return Ok(None) };
        Ok(self.propagate(&mut root, budget)?.then_some(root.set))
    }
}
