//! The paper's procedure *Generalize&Fold*.

use super::Specializer;
use super::event::{Event, Recorder};
use super::tree::Origin;
use crate::arith::linear::{Constraint, Polyhedron, Var};
use crate::base::budget::{Budget, Stop};
use crate::language::program::{Shape, Symbol, Term};
use crate::language::rules::{Atom, Premise, Signature};
use crate::method::generalize::terms::{embeds, msg};

/// How much a state must have grown before its terms are generalized. Bounded structures, such
/// as a short queue, are then left exact, while any unbounded growth is still caught.
const STATE_SLACK: u32 = 16;

/// An atom to fold, after any generalization of its terms.
struct Call {
    family: usize,
    args: Vec<Term>,
    embedded: Option<usize>,
}

/// The size of what may grow in an atom, by how much it may, and what must stay the same.
fn growth(shape: &Shape) -> (u32, u32, Option<&Term>) {
    match shape.pattern().parts() {
        ("sat", [state, formula]) => (state.size(), STATE_SLACK, Some(formula)),
        _ => (shape.pattern().size(), 0, None),
    }
}

impl Specializer {
    /// Introduces a definition for the next atom if none covers it; else folds that atom.
    pub(super) fn generalize_and_fold(
        &mut self,
        budget: &Budget,
        recorder: Option<&mut Recorder>,
    ) -> Result<(), Stop> {
        if let Some((definition, args)) = self.clauses[0].introduced.take() {
            self.fold(definition, args, true, recorder);
            return Ok(());
        }
        let call = self.next_call(budget)?;
        let projected = self.project(&call, budget)?;
        match self.covering_definition(call.family, &projected, budget)? {
            Some(definition) => self.fold(definition, call.args, false, recorder),
            None => {
                let definition = self.define(&call, projected.minimized(budget)?, budget)?;
                self.clauses[0].introduced = Some((definition, call.args));
                self.decisions += 1;
                recorder
                    .into_iter()
                    .for_each(|recorder| recorder.record(|_| Event::Define { definition }));
            }
        }
        Ok(())
    }

    fn next_call(&mut self, budget: &Budget) -> Result<Call, Stop> {
        let leaf = self.clauses[0].leaf.clone();
        let site = &leaf.sites[self.clauses[0].open.last().copied().unwrap_or(0)];
        let mut call = Call { family: site.family, args: site.args.clone(), embedded: None };
        while let Some((ancestor, earlier)) = self.embedded_ancestor(call.family, budget)? {
            let atom = self.tree.families[call.family]
                .shape
                .fill(|index| call.args[index as usize].clone());
            let (shape, args) = msg(earlier, &atom, &|var| leaf.numeric[var as usize]);
            call = Call { family: self.tree.family_of(shape), args, embedded: Some(ancestor) };
        }
        Ok(call)
    }

    /// For a shape without definitions: an ancestor whose smaller atom is embedded in it.
    fn embedded_ancestor(
        &self,
        family: usize,
        budget: &Budget,
    ) -> Result<Option<(usize, &Shape)>, Stop> {
        let family = &self.tree.families[family];
        let (size, slack, formula) = growth(&family.shape);
        if !family.members.is_empty() || size <= self.tree.least_size.saturating_add(slack) {
            return Ok(None);
        }
        for (ancestor, earlier) in self
            .tree
            .ancestors(self.current)
            .filter_map(|index| Some((index, self.tree.shape(index)?)))
        {
            budget.poll()?;
            let (earlier_size, _, earlier_formula) = growth(earlier);
            if earlier_size + slack < size
                && earlier_formula == formula
                && embeds(earlier, &family.shape)
            {
                return Ok(Some((ancestor, earlier)));
            }
        }
        Ok(None)
    }

    /// The paper's `e_p`. Over Z it may be too large, which is sound: a definition need only
    /// cover its calls.
    fn project(&self, call: &Call, budget: &Budget) -> Result<Polyhedron, Stop> {
        if self.resolver.by_shape {
            return Ok(Polyhedron::universe());
        }
        let clause = &self.clauses[0];
        let holes = self.tree.families[call.family].shape.holes() as usize;
        let vars: Vec<Var> = call.args[..holes].iter().filter_map(Term::as_var).collect();
        let guard = clause.open.last().and_then(|site| clause.leaf.sites[*site].mode.guard());
        let guarded = guard.map(|guard| clause.constraint.meet(guard));
        Ok(guarded
            .as_ref()
            .unwrap_or(&clause.constraint)
            .image(&vars, self.rules.domain(), budget)?
            .polyhedron)
    }

    /// Case 1: a definition whose constraint `projected` entails.
    fn covering_definition(
        &self,
        family: usize,
        projected: &Polyhedron,
        budget: &Budget,
    ) -> Result<Option<usize>, Stop> {
        let members = &self.tree.families[family].members;
        let Some(point) = members.first().and_then(|_| projected.point()) else {
            return Ok(members.first().copied());
        };
        let mut entailment = projected.entailment();
        for member in members {
            budget.poll()?;
            let constraint = &self.tree[*member].constraint;
            if constraint.contains_point(point)
                && constraint.constraints().all(|c| entailment.entails(c))
            {
                return Ok(Some(*member));
            }
        }
        Ok(None)
    }

    /// Cases 2 and 3: a new definition, generalized if the firing relation says so.
    fn define(
        &mut self,
        call: &Call,
        projected: Polyhedron,
        budget: &Budget,
    ) -> Result<usize, Stop> {
        let own = projected.atoms();
        let fires =
            |ancestor: &usize| self.strategy.firing.fires(&self.tree[*ancestor].atoms, &own);
        let ancestor = self.tree.ancestors_in(call.family, self.current).find(fires);
        let (atoms, mut constraint, generalized) = match ancestor {
            Some(ancestor) => {
                let (atoms, mut constraint) =
                    self.strategy.operator.apply(&self.tree[ancestor].atoms, &projected, budget)?;
                constraint.extend(self.invariant_atoms(call.family, &projected));
                (atoms, constraint, Some((ancestor, projected)))
            }
            None => (own, projected, None),
        };
        if self.invariants.is_some() {
            constraint = constraint.minimized(budget)?;
        }
        let shape = &self.tree.families[call.family].shape;
        let extent = shape.is_closed().then(|| constraint.clone());
        self.rules.predicates.push(Signature {
            symbol: self.next_name(),
            meaning: Some(shape.general()),
            extent,
        });
        self.tree.least_size = self.tree.least_size.min(growth(shape).0);
        let place = (self.rules.rules.len(), self.clauses[0].folded.len());
        let origin = Origin {
            parent: self.current,
            call: place,
            generalized,
            embedded: call.embedded,
            strategy: self.strategy,
        };
        Ok(self.tree.add(call.family, atoms, constraint, origin))
    }

    /// What the invariants say of the state in an atom, as far as `projected` bears it out.
    fn invariant_atoms(&self, family: usize, projected: &Polyhedron) -> Vec<Constraint> {
        let ("sat", [state, _]) = self.tree.families[family].shape.pattern().parts() else {
            return Vec::new();
        };
        let invariant = self
            .invariants
            .as_ref()
            .and_then(|invariants| invariants.get(&Shape::of(state, &|_| false).0));
        let mut entailment = projected.entailment();
        invariant
            .into_iter()
            .flat_map(Polyhedron::atoms)
            .filter(|atom| entailment.entails(atom))
            .collect()
    }

    fn next_name(&self) -> Symbol {
        let name = format!("new{}", self.tree.len());
        let is_taken =
            [self.task.goal(), self.task.root_symbol()].iter().any(|symbol| symbol.name() == name);
        Symbol::new(&if is_taken { name + "_" } else { name })
    }

    fn fold(
        &mut self,
        definition: usize,
        args: Vec<Term>,
        is_new: bool,
        recorder: Option<&mut Recorder>,
    ) {
        let before = recorder
            .as_ref()
            .and_then(|recorder| recorder.names())
            .map(|names| self.pending_text(&self.clauses[0], names));
        let clause = &mut self.clauses[0];
        let (Some(site), at) = (clause.open.pop(), clause.folded.len()) else { return };
        let atom = Atom { predicate: self.tree[definition].predicate, args };
        clause.folded.push(Premise { mode: clause.leaf.sites[site].mode.clone(), atom });
        self.decisions += 1;
        if let Some((recorder, before)) = recorder.zip(before) {
            recorder.record(|names| Event::Fold {
                before,
                after: self.pending_text(&self.clauses[0], names),
                at,
                definition,
                is_new,
            });
        }
    }
}
