//! Derived clauses and definitions, as an embedding program reads them.

use super::values::{Constraint, Namer, Term};
use crate::language::program;
use crate::language::rules::{
    Atom, Mode, Names, Premise, Rule, Rules, Waiting, arithmetic, symbol,
};
use crate::method::bottomup::Fact;
use crate::method::specialize::Specializer;
use std::fmt;
use std::sync::Arc;

/// A derived clause or fact: `head :- constraints, body`. It prints as text that loads again.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Clause {
    /// What the clause derives.
    pub head: Term,
    /// The arithmetic of its body.
    pub constraints: Vec<Constraint>,
    /// The rest of its body. A fact has none.
    pub body: Vec<Literal>,
    text: String,
}

/// A call in the body of a [`Clause`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Literal {
    /// The atom holds. It may be a built-in that waits, such as a product of two unknowns.
    Positive(Term),
    /// The atom does not hold.
    Negative(Term),
    /// The atom holds for all values of the variables that satisfy the constraints.
    ForAll(Vec<String>, Vec<Constraint>, Term),
}

/// A node of the Definition Tree: `name(...) :- constraints, atom`. It prints as that clause.
/// Other nodes are given by their positions in [`Derivation::tree`](super::Derivation::tree).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Definition {
    /// The predicate that it introduces, such as `new1`.
    pub name: String,
    /// The call, or the conjunction of calls, that the predicate stands for. The root, which is the goal, has none.
    pub atom: Option<Term>,
    /// What is assumed of the variables of `atom`.
    pub constraints: Vec<Constraint>,
    /// The definition whose unfolding called for this one.
    pub parent: Option<usize>,
    /// The ancestor that it was generalized against, if it was.
    pub generalized_from: Option<usize>,
    /// Whether it has yet to be unfolded and folded to the end.
    pub is_pending: bool,
    text: String,
}

fn namer(names: &Names, terms: &[program::Term]) -> Namer {
    let naming = names.naming(terms);
    Arc::new(move |var| naming.name(var))
}

fn waiting(goal: &Waiting, namer: &Namer) -> Literal {
    let call = |name, args: Vec<program::Term>| Term::new(program::Term::call(name, args), namer);
    match goal {
        Waiting::Differ(pair) => Literal::Negative(call("=", pair.into())),
        Waiting::Prolog(goal, _) => Literal::Positive(Term::new(goal.clone(), namer)),
        Waiting::Compare(left, comparison, right) => {
            Literal::Positive(call(symbol(*comparison), vec![arithmetic(left), arithmetic(right)]))
        }
        Waiting::First([atom, own, uses]) => {
            let then = program::Term::call("=", [own.clone(), uses.clone()]);
            Literal::Positive(call("->", vec![atom.clone(), then]))
        }
    }
}

impl Clause {
    pub(super) fn of_rule(rule: &Rule, rules: &Rules, names: &Names) -> Clause {
        let atoms = [&rule.head].into_iter().chain(rule.body.iter().map(|premise| &premise.atom));
        let namer = &namer(names, &atoms.map(|atom| rules.meaning(atom)).collect::<Vec<_>>());
        let literal = |premise: &Premise| {
            let atom = Term::new(rules.term(&premise.atom), namer);
            match &premise.mode {
                Mode::Positive => Literal::Positive(atom),
                Mode::Negative => Literal::Negative(atom),
                Mode::ForAll { locals, guard } => {
                    let locals = locals.iter().map(|var| namer(*var)).collect();
                    Literal::ForAll(locals, Constraint::all(guard, namer), atom)
                }
            }
        };
        Clause {
            head: Term::new(rules.term(&rule.head), namer),
            constraints: Constraint::all(&rule.constraint, namer),
            body: rule.literals(literal, |goal| waiting(goal, namer)),
            text: rules.text(rule, names).to_string(),
        }
    }

    pub(super) fn of_fact(fact: &Fact, rules: &Rules, names: &Names) -> Clause {
        let head = Atom { predicate: fact.predicate, args: fact.args(rules) };
        let namer = &namer(names, &[rules.meaning(&head)]);
        Clause {
            head: Term::new(rules.term(&head), namer),
            constraints: Constraint::all(&fact.constraint, namer),
            body: Vec::new(),
            text: fact.text(rules, names).to_string(),
        }
    }
}

impl Definition {
    pub(super) fn new(specializer: &Specializer, index: usize, names: &Names) -> Definition {
        let node = specializer.node(index, names);
        let atom = specializer.body(index).cloned();
        let namer = &namer(names, atom.as_slice());
        Definition {
            name: node.name.into(),
            atom: atom.map(|atom| Term::new(atom, namer)),
            constraints: Constraint::all(&specializer.definitions()[index].constraint, namer),
            parent: node.parent,
            generalized_from: node.generalized_from,
            is_pending: node.is_pending,
            text: node.clause.to_string(),
        }
    }
}

impl fmt::Display for Clause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl fmt::Display for Definition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}
