//! `:generalize C with D`.

use super::Repl;
use super::input::typed;
use crate::arith::linear::{Constraint, Expr, Var};
use crate::arith::number::Rat;
use crate::base::diagnostic::Diagnostic;
use crate::language::program::{Arith, Clause, Comparison, Literal, LiteralKind, Term, Valuation};
use crate::language::syntax;
use crate::ui::explain;
use crate::ui::terminal::console::{self, Result, refuse};
use crate::ui::terminal::live;

/// Numbers the variables of several clauses by their names.
struct Variables<'a> {
    clause: &'a Clause,
    names: &'a mut Vec<String>,
}

impl Valuation for Variables<'_> {
    fn leaf(&mut self, term: &Term) -> Option<Expr> {
        if let Term::Number(value) = term {
            return Some(Expr::number(value));
        }
        let name = self.clause.names[term.as_var()? as usize]?.name();
        let known = self.names.iter().position(|known| known == name);
        let index = known.unwrap_or_else(|| {
            self.names.push(name.into());
            self.names.len() - 1
        });
        Some(Expr::var(index as Var))
    }

    fn fixed(&mut self, _: &Expr) -> Option<Rat> {
        None
    }
}

impl Variables<'_> {
    fn constraint(&mut self, literal: &Literal) -> std::result::Result<Constraint, Diagnostic> {
        let refusal = || {
            Diagnostic::error("`:generalize` takes conjunctions of linear constraints")
                .at(&literal.span, "this is not one")
                .help("use `=`, `<`, `=<`, `>` and `>=` on numbers and named variables")
        };
        let (left, comparison, right) = match &literal.kind {
            LiteralKind::Compare(left, comparison, right) => (left, *comparison, right),
            LiteralKind::Unify(a, b) => {
                (&Arith::Leaf(a.clone()), Comparison::Eq, &Arith::Leaf(b.clone()))
            }
            _ => return Err(refusal()),
        };
        let (left, right) =
            left.linearize(self)?.zip(right.linearize(self)?).ok_or_else(refusal)?;
        match &comparison.cases(&left, &right)[..] {
            [only] => Ok(only.clone()),
            _ => Err(refusal()),
        }
    }
}

fn conjunction(text: &str, names: &mut Vec<String>) -> Result<Vec<Constraint>> {
    let clause = &syntax::query(&Default::default(), &typed(text.trim()))?.clause;
    let mut variables = Variables { clause, names };
    let constraints = clause.body.iter().map(|literal| variables.constraint(literal));
    Ok(constraints.collect::<std::result::Result<_, _>>()?)
}

impl Repl {
    pub(super) fn generalize(&mut self, text: &str) -> Result {
        let with = syntax::tokens(text).into_iter().find(|(at, _)| text[at.clone()] == *"with");
        let Some((with, _)) = with else {
            let example = "for example, `:generalize X >= 0, X =< 2 with X >= 2, Y >= 1`";
            return refuse(
                "`:generalize` needs two constraints, with `with` between them",
                example,
            );
        };
        let mut names = Vec::new();
        let c = conjunction(&text[..with.start], &mut names)?;
        let d = conjunction(&text[with.end..], &mut names)?;
        let budget = self.session.settings.budget();
        console::show(live::watch(&Default::default(), || {
            explain::generalize(&c, &d, &names, &budget)
        })?)
    }
}
