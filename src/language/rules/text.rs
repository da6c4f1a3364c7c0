//! Clauses in printable parts, for a front end to lay out and colour.

use super::{Atom, Mode, Names, Naming, Rule, Rules};
use crate::arith::linear::{Constraint, Polyhedron, Var};
use crate::arith::number::Rat;
use crate::base::budget::Budget;
use crate::base::stack::deep;
use crate::language::program::{Arith, Comparison, Term, print};
use std::fmt;

/// Tidying a clause is a courtesy, so it gets a fixed amount of work.
const TIDY_WORK: u64 = 2_000_000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct ClauseText {
    pub(crate) head: String,
    pub(crate) constraints: Vec<String>,
    pub(crate) body: Vec<LiteralText>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum LiteralText {
    Positive(String),
    Negative(String),
    /// `forall((guard), atom)`; each part of the guard is a constraint.
    ForAll {
        guard: Vec<String>,
        atom: String,
    },
}

impl LiteralText {
    pub(crate) fn new(mode: &Mode, atom: &Term, naming: &Naming) -> LiteralText {
        let name = |var| naming.name(var);
        let atom = print::term(atom, &name);
        match mode {
            Mode::Positive => LiteralText::Positive(atom),
            Mode::Negative => LiteralText::Negative(atom),
            Mode::ForAll { locals, guard } => {
                // A local that the guard did not mention would be read as local to the atom.
                let is_free =
                    |var: &&Var| guard.constraints().all(|c| c.form().coefficient(**var).is_none());
                let free =
                    locals.iter().filter(is_free).map(|var| format!("{0} =:= {0}", name(*var)));
                LiteralText::ForAll {
                    guard: print::conjunction(guard.constraints(), &name)
                        .into_iter()
                        .chain(free)
                        .collect(),
                    atom,
                }
            }
        }
    }

    /// A comparison that is not linear yet.
    pub(crate) fn comparison(
        left: &Arith,
        comparison: Comparison,
        right: &Arith,
        naming: &Naming,
    ) -> LiteralText {
        let symbol = match comparison {
            Comparison::Eq => "=",
            Comparison::Ne => "=\\=",
            Comparison::Lt => "<",
            Comparison::Le => "=<",
            Comparison::Gt => ">",
            Comparison::Ge => ">=",
        };
        let [left, right] =
            [left, right].map(|side| print::term(&arithmetic(side), &|var| naming.name(var)));
        LiteralText::Positive(format!("{left} {symbol} {right}"))
    }

    fn text(&self, braces: bool) -> String {
        match self {
            LiteralText::Positive(atom) => atom.clone(),
            LiteralText::Negative(atom) => format!("\\+ {atom}"),
            LiteralText::ForAll { guard, atom } => match guard.join(", ") {
                guard if guard.is_empty() => atom.clone(),
                guard if braces => format!("forall({{{guard}}}, {atom})"),
                guard => format!("forall(({guard}), {atom})"),
            },
        }
    }
}

fn arithmetic(arith: &Arith) -> Term {
    let operand = |arith| deep(|| arithmetic(arith));
    let times = |factor: Rat, arith| match factor == Rat::ONE {
        true => operand(arith),
        false => Term::call("*", [Term::Number(factor), operand(arith)]),
    };
    match arith {
        Arith::Leaf(term) => term.clone(),
        Arith::Product(pair, _) => Term::call("*", pair.each_ref().map(operand)),
        Arith::Quotient(pair, _) => Term::call("/", pair.each_ref().map(operand)),
        Arith::Sum(summands) => {
            let first = summands.first().map(|(factor, arith)| times(factor.clone(), arith));
            summands.iter().skip(1).fold(
                first.unwrap_or(Term::Number(Rat::ZERO)),
                |sum, (factor, arith)| {
                    Term::call(
                        if factor.is_negative() { "-" } else { "+" },
                        [sum, times(factor.abs(), arith)],
                    )
                },
            )
        }
    }
}

impl ClauseText {
    pub(crate) fn new<'a>(
        head: &Term,
        constraints: impl IntoIterator<Item = &'a Constraint>,
        body: Vec<LiteralText>,
        naming: &Naming,
    ) -> ClauseText {
        let name = |var| naming.name(var);
        ClauseText {
            head: print::term(head, &name),
            constraints: print::conjunction(constraints, &name),
            body,
        }
    }

    /// The constraints, then the literals. With `braces`, as `library(clpq)` wants them.
    pub(crate) fn goals(&self, braces: bool) -> Vec<String> {
        let constraints =
            self.constraints.iter().map(|c| if braces { format!("{{{c}}}") } else { c.clone() });
        constraints.chain(self.body.iter().map(|literal| literal.text(braces))).collect()
    }
}

impl fmt::Display for LiteralText {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text(false))
    }
}

impl fmt::Display for ClauseText {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.goals(false).join(", ") {
            body if body.is_empty() => write!(f, "{}.", self.head),
            body => write!(f, "{} :- {body}.", self.head),
        }
    }
}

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

    /// The rule as a clause that reads back with the same meaning.
    pub(crate) fn text(&self, rule: &Rule, names: &Names) -> ClauseText {
        let tidy = rule.tidy_constraint(self.domain(), &Budget::unlimited().share(TIDY_WORK));
        let constraint = tidy.as_ref().unwrap_or(&rule.constraint);
        let calls: Vec<Term> =
            rule.body.iter().map(|premise| self.meaning(&premise.atom)).collect();
        let calls: Vec<&Term> = calls.iter().collect();
        let mut naming = names.clause_naming(&self.meaning(&rule.head), &calls, constraint, &[]);
        let mut anchors = Vec::new();
        for (var, uses) in (0..).zip(occurrences(rule, constraint)) {
            match uses {
                // Unless it stands outside too, the variable would be read as local to a negation.
                Uses { outside: 0, inside: 1.. } => anchors.push(var),
                Uses { outside: 1, inside: 0 }
                    if constraint.constraints().all(|c| c.vars().all(|v| v != var)) =>
                {
                    naming.hide(var)
                }
                _ => {}
            }
        }
        let body = rule
            .body
            .iter()
            .map(|premise| LiteralText::new(&premise.mode, &self.term(&premise.atom), &naming));
        let mut text = ClauseText::new(
            &self.term(&rule.head),
            constraint.constraints(),
            body.collect(),
            &naming,
        );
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
