//! The state of Phase 1 as text.

use super::Specializer;
use super::draft::{Draft, GoalKind};
use super::event::{Event, Resolvent};
use super::leaf::Pending;
use super::resolve::Resolvents;
use crate::arith::linear::Constraint;
use crate::language::program::{Shape, Term, print};
use crate::language::rules::{Atom, ClauseText, LiteralText, Mode, Names, Naming};

/// A node of the Definition Tree.
#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub(crate) name: &'static str,
    pub(crate) clause: ClauseText,
    /// The state in its `sat/2` atom, or else the literals of its body.
    pub(crate) subject: Vec<String>,
    /// The formula in its `sat/2` atom.
    pub(crate) formula: Option<String>,
    pub(crate) parent: Option<usize>,
    pub(crate) generalized_from: Option<usize>,
    /// It has not been unfolded and folded to the end.
    pub(crate) is_pending: bool,
    /// The definitions, other than its children, that its clauses were folded with.
    pub(crate) folded_back: Vec<usize>,
}

fn terms_of(kind: &GoalKind) -> Vec<&Term> {
    match kind {
        GoalKind::Atom(_, atom) => vec![atom],
        GoalKind::Quantifier { condition, conclusion, .. } => vec![condition, conclusion],
        GoalKind::Delayed(left, _, right) => left.leaves().chain(right.leaves()).collect(),
    }
}

fn literal_text(kind: &GoalKind, naming: &Naming) -> LiteralText {
    let term = |term| print::term(term, &|var| naming.name(var));
    match kind {
        GoalKind::Atom(mode, atom) => LiteralText::new(mode, atom, naming),
        GoalKind::Quantifier { condition, conclusion, .. } => {
            LiteralText::Positive(format!("forall({}, {})", term(condition), term(conclusion)))
        }
        GoalKind::Delayed(left, comparison, right) => {
            LiteralText::comparison(left, *comparison, right, naming)
        }
    }
}

impl Specializer {
    pub(crate) fn name(&self, definition: usize) -> &'static str {
        self.rules.predicates[self.tree[definition].predicate].symbol.name()
    }

    /// The definition in hand, which is the paper's γ. `None` at the end.
    pub(crate) fn current(&self) -> Option<usize> {
        (!self.is_finished()).then_some(self.current)
    }

    pub(crate) fn node(&self, definition: usize, names: &Names) -> Node {
        let own = &self.tree[definition];
        let end = if definition == self.current { self.rules.rules.len() } else { own.rules.end };
        let unfinished = self
            .clauses
            .front()
            .filter(|_| definition == self.current)
            .map(|clause| &clause.folded);
        let bodies =
            self.rules.rules[own.rules.start..end].iter().map(|rule| &rule.body).chain(unfinished);
        let called =
            bodies.flatten().filter_map(|premise| self.definition_of(premise.atom.predicate));
        let mut folded_back: Vec<usize> =
            called.filter(|other| self.tree[*other].parent() != Some(definition)).collect();
        folded_back.sort_unstable();
        folded_back.dedup();
        let clause = self.definition_text(definition, names);
        let atom = self.tree.shape(definition).map(Shape::general);
        let naming = names.naming(&atom);
        let text = |term| print::term(term, &|var| naming.name(var));
        let (subject, formula) = match atom.as_ref().map(Term::parts) {
            Some(("sat", [state, formula])) => (vec![text(state)], Some(text(formula))),
            _ => (clause.body.iter().map(LiteralText::to_string).collect(), None),
        };
        Node {
            name: self.name(definition),
            clause,
            subject,
            formula,
            parent: own.parent(),
            generalized_from: own.generalized_from(),
            is_pending: definition >= self.current && !self.is_finished(),
            folded_back,
        }
    }

    pub(crate) fn definition_text(&self, definition: usize, names: &Names) -> ClauseText {
        let draft = self
            .tree
            .shape(definition)
            .map(Draft::of_shape)
            .or_else(|| self.tree.root.clone())
            .unwrap_or_default();
        self.text(definition, &draft, names)
    }

    /// The clauses of the definition in hand that are not yet in the specialized program.
    pub(crate) fn unfinished_clauses(&self, names: &Names) -> Vec<ClauseText> {
        let pending = self
            .clauses
            .iter()
            .filter(|clause| !clause.is_removed)
            .map(|clause| self.pending_text(clause, names));
        pending.chain(self.drafts().map(|draft| self.draft_text(draft, names))).collect()
    }

    fn head(&self, definition: usize, args: &[Term]) -> Atom {
        Atom { predicate: self.tree[definition].predicate, args: args.to_vec() }
    }

    fn naming(&self, definition: usize, draft: &Draft, names: &Names) -> Naming {
        let meaning = self.rules.meaning(&self.head(definition, &draft.head));
        let goals: Vec<&Term> = draft
            .goals
            .iter()
            .flat_map(|goal| terms_of(&goal.kind))
            .chain(&draft.subject)
            .collect();
        names.clause_naming(&meaning, &goals, &draft.constraint, &draft.names)
    }

    fn text(&self, definition: usize, draft: &Draft, names: &Names) -> ClauseText {
        let (head, context) =
            (self.head(definition, &draft.head), &self.tree[definition].constraint);
        let naming = self.naming(definition, draft, names);
        let body = draft.goals.iter().map(|goal| literal_text(&goal.kind, &naming)).collect();
        ClauseText::new(
            &self.rules.term(&head),
            context.constraints().chain(draft.constraint.constraints()),
            body,
            &naming,
        )
    }

    pub(super) fn draft_text(&self, draft: &Draft, names: &Names) -> ClauseText {
        self.text(self.current, draft, names)
    }

    /// A clause of Γ, with the atoms that are not yet folded in full.
    pub(super) fn pending_text(&self, clause: &Pending, names: &Names) -> ClauseText {
        let folded = clause.folded.iter().map(|premise| {
            (&premise.mode, self.rules.term(&premise.atom), self.rules.meaning(&premise.atom))
        });
        let open = clause.open.iter().rev().map(|index| {
            let site = &clause.leaf.sites[*index];
            let atom =
                self.tree.families[site.family].shape.fill(|arg| site.args[arg as usize].clone());
            (&site.mode, atom.clone(), atom)
        });
        let body: Vec<(&Mode, Term, Term)> = folded.chain(open).collect();
        let head = self.head(self.current, &clause.leaf.head);
        let calls: Vec<&Term> = body.iter().map(|literal| &literal.2).collect();
        let naming = names.clause_naming(
            &self.rules.meaning(&head),
            &calls,
            &clause.constraint,
            &clause.leaf.names,
        );
        let body =
            body.iter().map(|(mode, atom, _)| LiteralText::new(mode, atom, &naming)).collect();
        ClauseText::new(&self.rules.term(&head), clause.constraint.constraints(), body, &naming)
    }

    pub(super) fn unsatisfiable_event(&self, draft: &Draft, names: &Names) -> Event {
        let context = &self.tree[self.current].constraint;
        let mut core: Vec<&Constraint> =
            context.constraints().chain(draft.constraint.constraints()).collect();
        for index in (0..core.len()).rev() {
            let removed = core.remove(index);
            let rest = core.iter().copied().cloned().collect();
            if self.rules.domain().tighten_all(rest).is_satisfiable() {
                core.insert(index, removed);
            }
        }
        let naming = self.naming(self.current, draft, names);
        let conflict = print::conjunction(core, &|var| naming.name(var));
        let mut clause = self.draft_text(draft, names);
        // Printing may have merged an inequation of the conflict into an equation.
        let merged: Vec<String> =
            conflict.iter().filter(|c| !clause.constraints.contains(c)).cloned().collect();
        clause.constraints.extend(merged);
        Event::Unsatisfiable { clause, conflict }
    }

    pub(super) fn unfold_event(
        &self,
        draft: &Draft,
        at: usize,
        resolvents: &Resolvents,
        names: &Names,
    ) -> Event {
        let after = draft.goals.len() - at - 1;
        let describe = |(via, result): &(_, Draft)| Resolvent {
            via: Clone::clone(via),
            clause: self.draft_text(result, names),
            new_literals: at..result.goals.len() - after,
        };
        let clause = self.draft_text(draft, names);
        let is_first = clause == self.definition_text(self.current, names);
        Event::Unfold {
            definition: self.current,
            is_first,
            clause,
            at,
            resolvents: resolvents.iter().map(describe).collect(),
        }
    }
}
