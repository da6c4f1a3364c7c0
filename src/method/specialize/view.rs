//! The state of Phase 1 as text.

use super::event::{Event, Resolvent};
use super::machine::Specializer;
use super::pending::Pending;
use crate::arith::linear::{Constraint, Polyhedron};
use crate::language::program::{Term, print};
use crate::language::rules::{Atom, ClauseText, LiteralText, Names, Naming, Waiting};
use crate::method::unfold::{Draft, GoalKind, Unfolding};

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
    /// It covers more than the call that it was introduced for.
    pub(crate) is_more_general: bool,
    /// It has not been unfolded and folded to the end.
    pub(crate) is_pending: bool,
    /// The definitions, other than its children, that its clauses were folded with.
    pub(crate) folded_back: Vec<usize>,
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
        let atom = self.tree.shape(definition).map(|shape| shape.general());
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
            is_more_general: own.is_more_general(),
            is_pending: definition >= self.current && !self.is_finished(),
            folded_back,
        }
    }

    pub(crate) fn definition_text(&self, definition: usize, names: &Names) -> ClauseText {
        let draft = self.tree.draft(definition);
        self.text(
            definition,
            &draft,
            &[&self.tree[definition].constraint, &draft.constraint],
            names,
        )
    }

    /// What the definition stands for, as one term over its arguments.
    pub(crate) fn body(&self, definition: usize) -> Option<&Term> {
        self.rules.predicates[self.tree[definition].predicate].meaning.as_ref()
    }

    /// The names of a definition's variables.
    pub(crate) fn variables(&self, definition: usize, names: &Names) -> Naming {
        let draft = self.tree.draft(definition);
        self.naming(definition, &draft, &draft.constraint, names)
    }

    fn head(&self, definition: usize, args: &[Term]) -> Atom {
        Atom { predicate: self.tree[definition].predicate, args: args.to_vec() }
    }

    fn naming(
        &self,
        definition: usize,
        draft: &Draft,
        constraint: &Polyhedron,
        names: &Names,
    ) -> Naming {
        let head = self.rules.meaning(&self.head(definition, &draft.head));
        let terms = draft.goals.iter().flat_map(|goal| match &goal.kind {
            GoalKind::Folded(premise) => vec![self.rules.meaning(&premise.atom)],
            kind => kind.terms().into_iter().cloned().collect(),
        });
        let terms: Vec<Term> = terms.chain(draft.subject.clone()).collect();
        let name = if self.is_conjunctive() { Names::source_naming } else { Names::clause_naming };
        name(names, &head, &Vec::from_iter(&terms), constraint, &draft.names)
    }

    fn literal_text(&self, kind: &GoalKind, numeric: &[bool], naming: &Naming) -> LiteralText {
        let term = |term| print::term(term, &|var| naming.name(var));
        match kind {
            GoalKind::Atom(mode, atom) => LiteralText::new(mode, atom, naming),
            GoalKind::Folded(call) => {
                LiteralText::new(&call.mode, &self.rules.term(&call.atom), naming)
            }
            GoalKind::Quantifier { condition, conclusion, .. } => {
                LiteralText::Positive(format!("forall({}, {})", term(condition), term(conclusion)))
            }
            GoalKind::Waiting(goal) => LiteralText::waiting(goal, numeric, naming),
        }
    }

    /// What the callers have tested stands among the constraints.
    fn text(
        &self,
        definition: usize,
        draft: &Draft,
        sets: &[&Polyhedron],
        names: &Names,
    ) -> ClauseText {
        let naming = self.naming(definition, draft, sets[sets.len() - 1], names);
        let literal = |kind: &GoalKind| self.literal_text(kind, &draft.numeric, &naming);
        let mut text = ClauseText::new(
            &self.rules.term(&self.head(definition, &draft.head)),
            sets.iter().flat_map(|set| set.constraints()),
            draft.goals.iter().map(|goal| literal(&goal.kind)).collect(),
            &naming,
        );
        text.constraints.extend(draft.taught.iter().map(|denial| match denial.args() {
            [a, b] => {
                literal(&GoalKind::Waiting(Waiting::Differ([a.clone(), b.clone()]))).to_string()
            }
            atom => format!("\\+ {}", print::term(&atom[0], &|var| naming.name(var))),
        }));
        text
    }

    pub(super) fn draft_text(&self, definition: usize, draft: &Draft, names: &Names) -> ClauseText {
        self.text(definition, draft, &[self.context(definition), &draft.constraint], names)
    }

    /// A clause of Γ, with the atoms that are not yet folded in full.
    pub(super) fn pending_text(&self, clause: &Pending, names: &Names) -> ClauseText {
        let draft = Draft { subject: None, ..clause.draft() };
        self.text(self.current, &draft, &[&clause.constraint], names)
    }

    /// Without an unfolding, the clause was found unsatisfiable.
    pub(super) fn unfold_event(
        &self,
        definition: usize,
        draft: &Draft,
        unfolding: Option<&Unfolding>,
        names: &Names,
    ) -> Event {
        let Some(&Unfolding { at, ref resolvents, hopeless, is_computed }) = unfolding else {
            return self.unsatisfiable_event(definition, draft, names);
        };
        let after = draft.goals.len() - at - 1;
        let describe = |(via, result): &(_, Draft)| {
            let mut new = (0..result.goals.len()).filter(|at| result.goals[*at].is_new());
            let new_literals = match (self.is_conjunctive(), new.next()) {
                (false, _) => at..result.goals.len().saturating_sub(after),
                (true, first) => {
                    first.unwrap_or(0)..new.next_back().or(first).map_or(0, |at| at + 1)
                }
            };
            let clause = self.draft_text(definition, result, names);
            Resolvent { via: Clone::clone(via), clause, new_literals }
        };
        let clause = self.draft_text(definition, draft, names);
        let is_first = clause == self.definition_text(definition, names);
        let resolvents = resolvents.iter().map(describe).collect();
        Event::Unfold { definition, is_first, clause, at, resolvents, hopeless, is_computed }
    }

    fn unsatisfiable_event(&self, definition: usize, draft: &Draft, names: &Names) -> Event {
        let mut core: Vec<&Constraint> =
            self.context(definition).constraints().chain(draft.constraint.constraints()).collect();
        for index in (0..core.len()).rev() {
            let removed = core.remove(index);
            let rest = core.iter().copied().cloned().collect();
            if self.rules.domain().tighten_all(rest).is_satisfiable() {
                core.insert(index, removed);
            }
        }
        let naming = self.naming(definition, draft, &draft.constraint, names);
        let conflict = print::conjunction(core, &|var| naming.name(var));
        let mut clause = self.draft_text(definition, draft, names);
        // Printing may have merged an inequation of the conflict into an equation.
        let merged: Vec<String> =
            conflict.iter().filter(|c| !clause.constraints.contains(c)).cloned().collect();
        clause.constraints.extend(merged);
        Event::Unsatisfiable { clause, conflict }
    }
}
