//! The rules of unfold/fold transformation, applied by hand to the clauses that are still open.
//!
//! They keep the meaning by the conditions of Tamaki and Sato: only the original program's atoms
//! are unfolded, only with its clauses, and a definition is unfolded before it is folded.

use super::event::{Event, Recorder};
use super::machine::{Specializer, Stage};
use super::matching::{Fit, Misfit};
use super::refusal::Refusal;
use super::tree::{Origin, conjunction};
use crate::arith::linear::{Polyhedron, Var};
use crate::base::budget::Budget;
use crate::language::program::{Clause, Functor, Halt, Program, Symbol, Term, print};
use crate::language::rules::{Atom, ClauseText, Mode, Names, Naming, Premise, Signature};
use crate::method::generalize::Pattern;
use crate::method::unfold::{Draft, Goal, GoalKind, Resolver};
use std::sync::Arc;

/// One step by hand. Clauses are counted from 0 in [`Specializer::open_clauses`].
#[derive(Clone, Debug)]
pub(crate) enum Hand {
    /// The constraint of the definition that the next step introduces.
    Choose(Polyhedron),
    /// A clause, with the program that has its auxiliary predicates.
    Define(Arc<Clause>, Arc<Program>),
    /// `literal` counts from 0; by default it is the first atom.
    Unfold {
        clause: usize,
        literal: Option<usize>,
    },
    Fold {
        clause: usize,
        name: Symbol,
    },
}

impl Specializer {
    pub(crate) fn by_hand(
        &mut self,
        hand: &Hand,
        budget: &Budget,
        recorder: &mut Recorder,
    ) -> Result<(), Refusal> {
        self.settle(budget)?;
        match hand {
            _ if self.is_finished() => return Err(Refusal::Finished),
            Hand::Choose(constraint) => self.choose(constraint, budget, recorder)?,
            Hand::Define(clause, program) => {
                self.define_by_hand(clause, program, budget, recorder)?
            }
            Hand::Unfold { clause, literal } => {
                self.unfold_by_hand(*clause, *literal, budget, recorder)?
            }
            Hand::Fold { clause, name } => self.fold_by_hand(*clause, *name, budget, recorder)?,
        }
        Ok(())
    }

    /// After a step by hand, goes on to where the next rule applies.
    pub(crate) fn resume(&mut self, budget: &Budget) -> Result<(), Halt> {
        self.settle(budget)
    }

    /// The clauses that are not yet in the specialized program, each with its definition.
    fn open(&self, budget: &Budget) -> Result<Vec<(usize, Draft)>, Halt> {
        let pending = self.clauses.iter().filter(|clause| !clause.is_removed).map(|c| c.draft());
        let current = pending.chain(self.todo().iter().rev().cloned());
        let mut all: Vec<_> = current.map(|draft| (self.current, draft)).collect();
        for later in self.current + 1..self.tree.len() {
            all.extend(
                self.clauses_of_later(later, budget)?.into_iter().map(|draft| (later, draft)),
            );
        }
        Ok(all)
    }

    pub(crate) fn open_clauses(&self, names: &Names) -> Vec<(usize, ClauseText)> {
        let mut pending = self.clauses.iter().filter(|clause| !clause.is_removed);
        let text = |(own, draft): (usize, Draft)| match pending.next() {
            Some(clause) => (own, self.pending_text(clause, names)),
            None => (own, self.draft_text(own, &draft, names)),
        };
        self.open(&Budget::unlimited()).unwrap_or_default().into_iter().map(text).collect()
    }

    /// Puts `drafts` in the place of an open clause. The strategy then looks at its definition anew.
    fn replace(&mut self, mut open: Vec<(usize, Draft)>, clause: usize, drafts: Vec<Draft>) {
        let definition = open[clause].0;
        open.splice(clause..=clause, drafts.into_iter().map(|draft| (definition, draft)));
        let own = open.into_iter().filter(|entry| entry.0 == definition).map(|entry| entry.1);
        if definition == self.current {
            self.clauses.clear();
            self.stage = Stage::Unfold(own.rev().collect());
        } else {
            self.worked.insert(definition, own.collect());
        }
        self.decisions += 1;
    }

    fn define_by_hand(
        &mut self,
        clause: &Clause,
        program: &Arc<Program>,
        budget: &Budget,
        recorder: &mut Recorder,
    ) -> Result<(), Refusal> {
        let Functor { symbol, arity } = clause.head.functor().ok_or(Refusal::Head)?;
        if self.rules.named(symbol.name()).next().is_some() || program.defines(symbol.name(), arity)
        {
            return Err(Refusal::Taken(symbol.name()));
        }
        let drafts = Resolver::of(program, self.resolver.control).drafts_of(clause, budget)?;
        let [draft] = <[Draft; 1]>::try_from(drafts).map_err(|_| Refusal::Body)?;
        let mut draft = self.as_definition(draft, budget)?;
        let constraint = std::mem::take(&mut draft.constraint).minimized(budget)?;
        let body: Vec<GoalKind> = draft.goals.iter().map(|goal| goal.kind.clone()).collect();
        let is_closed = draft.numeric[..arity].iter().all(|is_number| *is_number);
        let atom =
            draft.goals[0].atom().filter(|_| body.len() == 1 && arity == draft.numeric.len());
        let shape =
            atom.map(|atom| (draft.shape_of(atom).0, atom)).filter(|(s, a)| s.general() == **a);
        let family = match shape.filter(|_| !self.is_conjunctive()) {
            Some((shape, _)) => self.tree.family_of_shape(shape),
            None => {
                let (term, arity) = (conjunction(&body), draft.numeric.len() as Var);
                self.tree.add_family(Pattern { term, holes: 0, arity }, None, Some(draft))
            }
        };
        let (meaning, extent) =
            (self.tree.families[family].meaning(), is_closed.then(|| constraint.clone()));
        self.rules.predicates.push(Signature { symbol, meaning: Some(meaning), extent });
        let origin = Origin::by_hand(self.current, self.strategy);
        let definition = self.tree.add(family, constraint.atoms(), constraint, origin);
        self.tree.own.push(definition);
        self.decisions += 1;
        recorder.record(|_| Event::Define { definition });
        Ok(())
    }

    /// With the variables of the head first, if it has the form of a definition.
    fn as_definition(&self, draft: Draft, budget: &Budget) -> Result<Draft, Refusal> {
        let draft = draft.compacted(self.rules.domain(), budget)?;
        let is_original =
            |atom: &Term| atom.functor().is_some_and(|f| self.task.program.origin(f).is_some());
        let is_fit = |goal: &Goal| match &goal.kind {
            GoalKind::Atom(_, atom) => is_original(atom),
            kind => kind.as_term().is_some(),
        };
        if !draft.goals.iter().all(is_fit) || draft.goals.iter().all(|goal| goal.atom().is_none()) {
            return Err(Refusal::Body);
        }
        let (mut order, counts): (Vec<Var>, _) = (Vec::new(), draft.occurrences());
        for arg in &draft.head {
            let var = arg.as_var().filter(|var| !order.contains(var) && counts[*var as usize] > 1);
            order.push(var.ok_or(Refusal::Head)?);
        }
        if !draft.constraint.constraints().all(|row| row.vars().all(|var| order.contains(&var))) {
            return Err(Refusal::Body);
        }
        order.extend(Vec::from_iter((0..counts.len() as Var).filter(|var| !order.contains(var))));
        let numeric = order.iter().map(|var| draft.numeric[*var as usize]).collect();
        let place = |var| order.iter().position(|other| *other == var).unwrap_or(0) as Var;
        Ok(Draft { is_unchecked: true, ..draft.renamed(&place, numeric).forced() })
    }

    fn unfold_by_hand(
        &mut self,
        clause: usize,
        literal: Option<usize>,
        budget: &Budget,
        recorder: &mut Recorder,
    ) -> Result<(), Refusal> {
        let mut open = self.open(budget)?;
        let (definition, draft) = open.get_mut(clause).ok_or(Refusal::NoClause(clause))?;
        let is_unfoldable = |at: &usize| match draft.goals.get(*at).map(|goal| &goal.kind) {
            Some(GoalKind::Atom(Mode::Negative, atom)) => {
                self.resolver.synonym(draft, atom).is_some()
            }
            kind => matches!(
                kind,
                Some(GoalKind::Atom(Mode::Positive, _) | GoalKind::Quantifier { .. })
            ),
        };
        let mut places = literal.map_or(0..draft.goals.len(), |at| at..at.saturating_add(1));
        let at = places.find(is_unfoldable).ok_or(Refusal::NoAtom)?;
        draft.goals.iter_mut().for_each(Goal::grow_old);
        let unfolding = self.resolver.unfold_once(draft, at, self.context(*definition), budget)?;
        let unfolding = self.resolver.settled(unfolding, budget)?;
        recorder.record(|names| self.unfold_event(*definition, draft, Some(&unfolding), names));
        // Unfolding a negation or a quantifier is no step towards a proof.
        let owed = |own: Draft| if own.steps == 0 { own.forced() } else { own };
        self.replace(open, clause, unfolding.resolvents.into_iter().map(|r| owed(r.1)).collect());
        Ok(())
    }

    fn fold_by_hand(
        &mut self,
        clause: usize,
        name: Symbol,
        budget: &Budget,
        recorder: &mut Recorder,
    ) -> Result<(), Refusal> {
        let open = self.open(budget)?;
        let (owner, draft) = open.get(clause).ok_or(Refusal::NoClause(clause))?;
        let definition = (1..self.tree.len()).find(|own| self.name(*own) == name.name());
        let definition = definition.ok_or(Refusal::NoDefinition(name.name()))?;
        if draft.steps == 0 && !draft.is_root {
            return Err(Refusal::NotUnfolded);
        }
        let known = self.rules.domain().tighten_all(self.context(*owner).meet(&draft.constraint));
        let fit = self.fit(definition, draft, &known, &Vec::from_iter(0..draft.goals.len()));
        let Fit { goals: mut places, args } = fit.map_err(|misfit| {
            let naming = recorder.names().map(|names| self.variables(definition, names));
            refusal(misfit, name.name(), &naming.unwrap_or_default())
        })?;
        let is_negated = places.len() == 1 && draft.goals[places[0]].atom().is_none();
        let mode = if is_negated { Mode::Negative } else { Mode::Positive };
        let atom = Atom { predicate: self.tree[definition].predicate, args };
        let mut folded = draft.clone();
        places.sort_unstable();
        places[1..].iter().rev().for_each(|at| _ = folded.goals.remove(*at));
        folded.goals[places[0]] = Goal::new(GoalKind::Folded(Premise::new(mode, atom)));
        recorder.record(|names| {
            let [before, after] =
                [draft, &folded].map(|draft| self.draft_text(*owner, draft, names));
            Event::Fold { before, after, places, definition, is_new: false, cut: None }
        });
        self.replace(open, clause, vec![folded]);
        Ok(())
    }
}

fn refusal(misfit: Misfit, name: &'static str, naming: &Naming) -> Refusal {
    match misfit {
        Misfit::Body => Refusal::NoInstance(name),
        Misfit::Sort(var) => {
            Refusal::Unentailed(format!("that {} is a number", naming.name(var)), name)
        }
        Misfit::Constraint(atom) => {
            Refusal::Unentailed(print::constraint(&atom, &|var| naming.name(var)), name)
        }
        Misfit::Untested => Refusal::Unentailed("the disequations".into(), name),
        Misfit::Local(var) => Refusal::Local(naming.name(var), name),
    }
}
