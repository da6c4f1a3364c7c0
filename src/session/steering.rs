//! Steps by hand, read from what the user typed.

use super::{Derivation, Error};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Source;
use crate::language::program::{Clause, LiteralKind, Symbol};
use crate::language::rules::ClauseText;
use crate::language::syntax::{self, TokenKind};
use crate::method::derivation::{self, Step};
use crate::method::specialize::{Hand, Refusal};
use std::sync::Arc;

impl From<Refusal> for Error {
    fn from(refusal: Refusal) -> Error {
        let help = match &refusal {
            Refusal::Halt(halt) => return halt.clone().into(),
            Refusal::Finished => "`:back` undoes steps, and `:start` begins again".into(),
            Refusal::NoChoice => "`:step definition` and then `:back` go to the next choice".into(),
            Refusal::Variable(_, numbers) if numbers.is_empty() => "the call has no numbers".into(),
            Refusal::Variable(_, numbers) => format!("its numbers are {}", numbers.join(", ")),
            Refusal::LeavesOut(_) | Refusal::NoConstraint => {
                "`:hint` shows what holds of the call".into()
            }
            Refusal::Head | Refusal::Body | Refusal::Taken(_) => {
                "for example, `:define both(A, C) :- p(A, B), q(B, C).`".into()
            }
            Refusal::NoDefinition(_) => {
                "`:tree` shows the definitions, and `:define` adds one".into()
            }
            _ => String::from("`:unfold` alone lists the open clauses"),
        };
        Diagnostic::error(refusal).help(help).into()
    }
}

impl Derivation {
    fn query(&self, source: &Arc<Source>) -> Result<syntax::Query, Error> {
        Ok(syntax::query(&self.machine.specializer().task().program, source)?)
    }

    fn by_hand(&mut self, hand: Hand) -> Result<Option<Step>, Error> {
        Ok(self.machine.by_hand(hand, Some(&self.names), &self.settings.budget())?)
    }

    /// Introduces the next definition, with this constraint.
    pub(crate) fn choose(&mut self, constraint: &Arc<Source>) -> Result<Option<Step>, Error> {
        let query = self.query(constraint)?;
        let hand = self.machine.choice(&query, &self.names, &self.settings.budget())?;
        self.by_hand(hand)
    }

    pub(crate) fn define(&mut self, clause: &Arc<Source>) -> Result<Option<Step>, Error> {
        // It is read as the query `Head, Body`, in which all keeps its column.
        let mut tokens = syntax::tokens(&clause.text).into_iter();
        let neck = tokens
            .find(|(at, kind)| *kind == TokenKind::Symbol && &clause.text[at.clone()] == ":-");
        let mut text = clause.text.to_string();
        text.replace_range(neck.ok_or(Refusal::Body)?.0, ", ");
        let syntax::Query { program, clause: mut query, .. } =
            self.query(&Source::new(&*clause.name, text))?;
        let Some(LiteralKind::Call(head)) = query.body.first().map(|literal| literal.kind.clone())
        else {
            return Err(Refusal::Head.into());
        };
        let body = query.body.split_off(1);
        self.by_hand(Hand::Define(Arc::new(Clause { head, body, ..query }), program))
    }

    /// `atom` is the number of a literal, its predicate's name or its text; by default the first
    /// atom. Clauses and literals are counted from 1.
    pub(crate) fn unfold(&mut self, clause: usize, atom: &str) -> Result<Option<Step>, Error> {
        let (clause, open) = (clause.wrapping_sub(1), self.open_clauses());
        let body = &open.get(clause).ok_or(Refusal::NoClause(clause))?.body;
        let squeezed = |text: &str| text.replace(' ', "");
        let is_meant = |text: String| {
            let name = text.split('(').next().unwrap_or_default();
            squeezed(&text) == squeezed(atom) || name == atom.split('/').next().unwrap_or(atom)
        };
        let literal = match atom.parse::<usize>() {
            _ if atom.is_empty() => None,
            Ok(number) => Some(number.wrapping_sub(1)),
            Err(_) => {
                Some(body.iter().position(|own| is_meant(own.to_string())).unwrap_or(usize::MAX))
            }
        };
        if literal.is_some_and(|at| at >= body.len()) {
            return Err(Refusal::NoLiteral(clause, atom.into()).into());
        }
        self.by_hand(Hand::Unfold { clause, literal })
    }

    pub(crate) fn fold(&mut self, clause: usize, name: &str) -> Result<Option<Step>, Error> {
        let name = name.rsplit_once('/').map_or(name, |(name, _)| name).trim_matches('\'');
        self.by_hand(Hand::Fold { clause: clause.wrapping_sub(1), name: Symbol::new(name) })
    }

    pub(crate) fn open_clauses(&self) -> Vec<ClauseText> {
        let open = self.machine.specializer().open_clauses(&self.names);
        open.into_iter().map(|(_, clause)| clause).collect()
    }

    /// The next step with its number, and a copy of the derivation that has taken it.
    pub(crate) fn foresee(
        &mut self,
    ) -> Result<Option<(Step, usize, derivation::Derivation)>, Error> {
        let budget = self.settings.budget();
        let steps = self.machine.steps(&budget)?;
        let mut copy = self.machine.at_step(steps, &budget)?;
        Ok(copy.step(Some(&self.names), &budget)?.map(|step| (step, steps + 1, copy)))
    }
}
