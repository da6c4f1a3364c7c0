//! The paper's procedure *Generalize&Fold*.
//!
//! ```text
//! while a clause  H :- e, G  of Γ has a call L of the original program:
//!     d := e projected on the numbers of L
//!     1. if a definition of L has a constraint that d entails, take it
//!     2. else if an ancestor defines L with a constraint c such that c ◁ d, define L with c ⊖ d
//!     3. else define L with d
//!     replace L by the head of that definition
//! ```

use super::atom::growth;
use super::call::{Call, image};
use super::event::{Event, Recorder};
use super::machine::Specializer;
use super::tree::{Definition, Generalized, Origin};
use crate::arith::linear::{Constraint, Polyhedron};
use crate::base::budget::{Budget, Stop};
use crate::language::program::{Shape, Symbol};
use crate::language::rules::{Atom, Mode, Signature};
use crate::method::unfold::Control;

impl Specializer {
    /// Introduces a definition for the next call if none covers it; else folds that call.
    pub(super) fn generalize_and_fold(
        &mut self,
        budget: &Budget,
        recorder: Option<&mut Recorder>,
    ) -> Result<(), Stop> {
        if let Some((definition, call)) = self.clauses[0].introduced.take() {
            self.fold(definition, call, true, recorder);
            return Ok(());
        }
        let (call, d, covering) = self.next_call(budget)?;
        if let Some(definition) = covering {
            self.fold(definition, call, false, recorder);
            return Ok(());
        }
        let d = d.minimized(budget)?;
        let definition = match self.firing_ancestor(&call, &d, budget)? {
            Some((ancestor, c)) => {
                let (atoms, mut general) = self.strategy.operator.apply(&c, &d, budget)?;
                general.extend(self.invariant_atoms(call.family, &d));
                let generalized = Generalized { ancestor, c, d };
                self.define(call, atoms, general, Some(generalized), budget)?
            }
            None => self.define(call, d.atoms(), d, None, budget)?,
        };
        recorder.into_iter().for_each(|recorder| recorder.record(|_| Event::Define { definition }));
        Ok(())
    }

    /// The paper's `L`, its `d`, and the definition of case 1 if there is one.
    pub(super) fn next_call(
        &mut self,
        budget: &Budget,
    ) -> Result<(Call, Polyhedron, Option<usize>), Stop> {
        if let Some((definition, call)) = self.call_of_own_definition() {
            return Ok((call, Polyhedron::universe(), Some(definition)));
        }
        let clause = &self.clauses[0];
        let site = clause.open.last().and_then(|at| clause.leaf.sites.get(*at)?.clone());
        let call = match site {
            Some(site) => self.generalized_atom(site, budget)?,
            None => self.generalized_conjunction(budget)?,
        };
        let projected = self.project(&call, budget)?;
        let covering = self.covering_definition(&call, &projected, budget)?;
        Ok((call, projected, covering))
    }

    fn project(&self, call: &Call, budget: &Budget) -> Result<Polyhedron, Stop> {
        if self.resolver.control == Control::ByShape {
            return Ok(Polyhedron::universe());
        }
        let (clause, family) = (&self.clauses[0], &self.tree.families[call.family]);
        let guard = clause.goal(call.goals[0]).mode().and_then(Mode::guard);
        let guarded = guard.map(|guard| clause.constraint.meet(guard));
        let numbers = &call.args[..family.pattern.holes as usize];
        image(guarded.as_ref().unwrap_or(&clause.constraint), numbers, self.rules.domain(), budget)
    }

    fn covering_definition(
        &self,
        call: &Call,
        projected: &Polyhedron,
        budget: &Budget,
    ) -> Result<Option<usize>, Stop> {
        let members = &self.tree.families[call.family].members;
        let Some(point) =
            members.first().map(|_| projected.point_within(budget)).transpose()?.flatten()
        else {
            return Ok(members.first().copied());
        };
        let mut entailment = projected.entailment();
        for member in members {
            budget.poll()?;
            let Definition { constraint, taught, .. } = &self.tree[*member];
            if constraint.contains_point(point)
                && constraint.constraints().all(|c| entailment.entails(c))
                && self.passed(taught, call)?.len() == taught.len()
            {
                return Ok(Some(*member));
            }
        }
        Ok(None)
    }

    /// The definition to generalize against, with the paper's `c`.
    fn firing_ancestor(
        &self,
        call: &Call,
        d: &Polyhedron,
        budget: &Budget,
    ) -> Result<Option<(usize, Vec<Constraint>)>, Stop> {
        let own = d.atoms();
        let fires = |c: &[Constraint]| self.strategy.firing.fires(c, &own);
        let mut relatives = self.relatives(call.family, self.current);
        if let Some(ancestor) = relatives.find(|other| fires(&self.tree[*other].atoms)) {
            return Ok(Some((ancestor, self.tree[ancestor].atoms.clone())));
        }
        Ok(self.constraint_of_embedded(call, budget)?.filter(|(_, c)| fires(c)))
    }

    /// The definitions of a family that may fire, the latest first. For a conjunction that is all
    /// of them, so that the branches of the tree do not each repeat the same generalizations.
    pub(super) fn relatives(
        &self,
        family: usize,
        parent: usize,
    ) -> Box<dyn Iterator<Item = usize> + '_> {
        match self.is_conjunctive() {
            true => Box::new(self.tree.families[family].members.iter().rev().copied()),
            false => self.tree.ancestors_in(family, parent),
        }
    }

    /// Adds a child to the current definition, to fold the call with.
    pub(super) fn define(
        &mut self,
        call: Call,
        atoms: Vec<Constraint>,
        mut constraint: Polyhedron,
        generalized: Option<Generalized>,
        budget: &Budget,
    ) -> Result<usize, Stop> {
        if self.invariants.is_some() {
            constraint = constraint.minimized(budget)?;
        }
        let (taught, family) = (self.taught(&call)?, &self.tree.families[call.family]);
        let extent = (family.pattern.holes == family.pattern.arity).then(|| constraint.clone());
        let meaning = Some(family.meaning());
        let size = family.shape.as_ref().map_or(u32::MAX, |shape| growth(shape).0);
        self.tree.least_size = self.tree.least_size.min(size);
        self.rules.predicates.push(Signature { symbol: self.next_name(), meaning, extent });
        let origin = Origin {
            call: Some((self.rules.rules.len(), self.clauses[0].folded.len())),
            generalized,
            embedded: call.embedded,
            cut: call.cut,
            ..Origin::by_hand(self.current, self.strategy)
        };
        let definition = self.tree.add(call.family, atoms, constraint, origin);
        self.tree[definition].taught = taught;
        self.clauses[0].introduced = Some((definition, call));
        self.decisions += 1;
        Ok(definition)
    }

    /// What the invariants say of the state in an atom, as far as `projected` bears it out.
    fn invariant_atoms(&self, family: usize, projected: &Polyhedron) -> Vec<Constraint> {
        let atom = self.tree.families[family].shape.as_ref().map(|shape| shape.pattern().parts());
        let (Some(invariants), Some(("sat", [state, _]))) = (&self.invariants, atom) else {
            return Vec::new();
        };
        let invariant = invariants.get(&Shape::of(state, &|_| false).0);
        let mut entailment = projected.entailment();
        let atoms = invariant.into_iter().flat_map(Polyhedron::atoms);
        atoms.filter(|atom| entailment.entails(atom)).collect()
    }

    fn next_name(&self) -> Symbol {
        let mut name = format!("new{}", self.tree.len());
        while self.is_taken(&name) {
            name.push('_');
        }
        Symbol::new(&name)
    }

    /// Whether the name is the goal's, or was given by hand.
    fn is_taken(&self, name: &str) -> bool {
        [self.task.goal(), self.task.root_symbol()].iter().any(|symbol| symbol.name() == name)
            || self.is_conjunctive()
                && self.task.program.clauses().iter().any(|c| c.head.parts().0 == name)
            || self.tree.own.iter().any(|definition| self.name(*definition) == name)
    }

    fn fold(
        &mut self,
        definition: usize,
        call: Call,
        is_new: bool,
        recorder: Option<&mut Recorder>,
    ) {
        let names = recorder.as_ref().and_then(|recorder| recorder.names());
        let before = names.map(|names| {
            (self.pending_text(&self.clauses[0], names), self.clauses[0].places(&call.goals))
        });
        let atom = Atom { predicate: self.tree[definition].predicate, args: call.args };
        self.clauses[0].fold(&call.goals, atom);
        self.decisions += 1;
        if let Some((recorder, (before, places))) = recorder.zip(before) {
            recorder.record(|names| {
                let (after, cut) = (self.pending_text(&self.clauses[0], names), call.cut);
                Event::Fold { before, after, places, definition, is_new, cut }
            });
        }
    }
}
