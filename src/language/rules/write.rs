//! A rule as text that reads back with the same meaning.

use super::{Atom, ClauseText, LiteralText, Mode, Names, Naming, Rule, Rules, Waiting};
use crate::arith::linear::{Constraint, Polyhedron};
use crate::base::budget::Budget;
use crate::language::program::Term;

/// Tidying a clause is a courtesy, so it gets a fixed amount of work.
const TIDY_WORK: u64 = 2_000_000;

impl Rules {
    pub(crate) fn term(&self, atom: &Atom) -> Term {
        Term::apply(self.predicates[atom.predicate].symbol, atom.args.clone())
    }

    /// What the atom stands for in the original program.
    pub(crate) fn meaning(&self, atom: &Atom) -> Term {
        match &self.predicates[atom.predicate].meaning {
            Some(meaning) => meaning.substituted(&mut |var| atom.args[var as usize].clone()),
            None => self.term(atom),
        }
    }

    /// The names of a rule's variables, with `_` for those that occur once.
    pub(crate) fn naming(&self, rule: &Rule, constraint: &Polyhedron, names: &Names) -> Naming {
        let calls = rule.body.iter().map(|premise| self.meaning(&premise.atom));
        let calls: Vec<Term> = calls.collect();
        let waiting = rule.waiting.iter().flat_map(|goal| goal.1.terms());
        let (head, body) = (self.meaning(&rule.head), Vec::from_iter(calls.iter().chain(waiting)));
        let mut naming = match rule.names.is_empty() {
            true => names.clause_naming(&head, &body, constraint, &[]),
            false => names.source_naming(&head, &body, constraint, &rule.names),
        };
        for (var, uses) in (0..).zip(occurrences(rule, constraint)) {
            let is_constrained = constraint.constraints().any(|c| c.vars().any(|v| v == var));
            if matches!(uses, Uses { outside: 1, inside: 0 }) && !is_constrained {
                naming.hide(var)
            }
        }
        naming
    }

    pub(crate) fn text(&self, rule: &Rule, names: &Names) -> ClauseText {
        let tidy = rule.tidy_constraint(self.domain(), &Budget::unlimited().share(TIDY_WORK));
        let constraint = tidy.as_ref().unwrap_or(&rule.constraint);
        self.text_with(rule, constraint, &self.naming(rule, constraint, names))
    }

    pub(crate) fn text_with(
        &self,
        rule: &Rule,
        constraint: &Polyhedron,
        naming: &Naming,
    ) -> ClauseText {
        let body = rule.literals(
            |premise| LiteralText::new(&premise.mode, &self.term(&premise.atom), naming),
            |goal| LiteralText::waiting(goal, &rule.numeric, naming),
        );
        let mut text =
            ClauseText::new(&self.term(&rule.head), constraint.constraints(), body, naming);
        // Unless it stands outside too, a variable would be read as local to a negation.
        let uses = (0..).zip(occurrences(rule, constraint));
        let anchors = uses.filter(|(_, uses)| uses.outside == 0 && uses.inside > 0).map(|u| u.0);
        for var in anchors {
            let name = naming.name(var);
            match rule.numeric[var as usize] {
                true => text.constraints.push(format!("{name} =:= {name}")),
                false => text.body.insert(0, LiteralText::Positive(format!("{name} = {name}"))),
            }
        }
        text
    }
}

/// How often a variable occurs outside, and inside, the negations and quantifiers of a rule.
#[derive(Clone, Copy, Default)]
struct Uses {
    outside: usize,
    inside: usize,
}

fn occurrences(rule: &Rule, constraint: &Polyhedron) -> Vec<Uses> {
    let mut uses = vec![Uses::default(); rule.numeric.len()];
    let vars_of =
        |set: &Polyhedron| set.constraints().flat_map(Constraint::vars).collect::<Vec<_>>();
    rule.head
        .args
        .iter()
        .flat_map(Term::vars)
        .chain(vars_of(constraint))
        .for_each(|var| uses[var as usize].outside += 1);
    for (_, goal) in &rule.waiting {
        for var in goal.terms().into_iter().flat_map(Term::vars) {
            match goal {
                Waiting::Differ(_) => uses[var as usize].inside += 1,
                _ => uses[var as usize].outside += 1,
            }
        }
    }
    for premise in &rule.body {
        for var in premise
            .atom
            .args
            .iter()
            .flat_map(Term::vars)
            .chain(premise.mode.guard().map(vars_of).unwrap_or_default())
        {
            match &premise.mode {
                Mode::Positive => uses[var as usize].outside += 1,
                Mode::ForAll { locals, .. } if locals.contains(&var) => {}
                _ => uses[var as usize].inside += 1,
            }
        }
    }
    uses
}
