//! Checks CTL formulas against the elementary properties of a model.

use super::mistake::{Fault, Mistake, excerpt};
use super::report::Report;
use super::tree::{Kind, Node, Sentence};
use crate::base::diagnostic::nearest;
use crate::base::stack::deep;
use crate::language::program::ctl::OPERATORS;
use crate::language::program::{Functor, Origin, Program, Term};
use rustc_hash::FxHashMap;

/// The elementary properties that a program defines.
pub(super) struct Vocabulary<'a> {
    /// The second arguments of the heads of `elem/2`.
    patterns: FxHashMap<Functor, Vec<&'a Term>>,
    /// Whether any name may be defined: by a variable there, or by the user's own `sat/2`.
    is_open: bool,
    has_numbers: bool,
}

impl<'a> Vocabulary<'a> {
    pub(super) fn of(program: &'a Program) -> Vocabulary<'a> {
        let is_open = program.origin(Functor::new("sat", 2)) == Some(Origin::User);
        let mut vocabulary =
            Vocabulary { patterns: Default::default(), is_open, has_numbers: false };
        for clause in program.clauses_of(Functor::new("elem", 2)) {
            let name = &clause.head.args()[1];
            match name.functor() {
                Some(functor) => vocabulary.patterns.entry(functor).or_default().push(name),
                None if name.is_ground() => vocabulary.has_numbers = true,
                None => vocabulary.is_open = true,
            }
        }
        vocabulary
    }

    /// Checks a formula that must be ground.
    pub(super) fn check(&self, sentence: &Sentence, formula: &Node, report: &mut Report) {
        match formula.descendants().find(|node| matches!(node.kind, Kind::Var(_))) {
            Some(variable) => report.error(sentence.fault(variable, Mistake::OpenFormula)),
            None => self.check_names(sentence, formula, report),
        }
    }

    /// Checks the formula of each call of `sat/2` in a body.
    pub(super) fn check_calls(&self, sentence: &Sentence, body: &Node, report: &mut Report) {
        let mut pending = vec![body];
        while let Some(goal) = pending.pop() {
            match goal.parts() {
                ("sat", [_, formula]) => self.check_names(sentence, formula, report),
                ("," | ";" | "\\+" | "not" | "forall" | "{}" | "?-", goals) => {
                    pending.extend(goals)
                }
                _ => {}
            }
        }
    }

    fn check_names(&self, sentence: &Sentence, formula: &Node, report: &mut Report) {
        let mut pending = vec![formula];
        while let Some(node) = pending.pop().filter(|_| !report.is_full()) {
            let (name, args) = node.parts();
            if node.functor().is_some() && OPERATORS.contains(&(name, args.len())) {
                pending.extend(args.iter().rev());
            } else if !self.defines(node) {
                report.error(self.unknown(sentence, node));
            }
        }
    }

    fn defines(&self, node: &Node) -> bool {
        let patterns = match node.kind {
            Kind::Var(_) => return true,
            Kind::Number(_) | Kind::Arithmetic(..) => return self.is_open || self.has_numbers,
            Kind::List(_) => self.patterns.get(&Functor::new("[|]", 2)),
            _ => node.functor().and_then(|functor| self.patterns.get(&functor)),
        };
        let is_misused = operator_arity(node.parts().0).is_some();
        self.is_open && !is_misused
            || patterns.is_some_and(|patterns| patterns.iter().any(|term| may_match(term, node)))
    }

    fn unknown(&self, sentence: &Sentence, node: &Node) -> Fault {
        let (name, args) = node.parts();
        let text = excerpt(sentence.span_of(node).text());
        let names = self.patterns.keys().map(|functor| functor.symbol.name());
        let operators = OPERATORS.iter().filter(|(_, arity)| args.is_empty() == (*arity == 0));
        let near = nearest(name, names.chain(operators.map(|(name, _)| *name)));
        let mistake = match (operator_arity(name), near) {
            (Some(arity), _) => {
                let expected = ["no arguments", "one argument", "two arguments"][arity];
                Mistake::Arity(name, expected, args.len())
            }
            (_, Some(near)) if near == name => {
                let same =
                    self.patterns.iter().filter(|(functor, _)| functor.symbol.name() == name);
                let shown = same.flat_map(|(_, terms)| terms).take(100);
                let shown: Vec<String> = shown
                    .map(|term| crate::language::program::print::term(term, &|_| "_".into()))
                    .collect();
                let near = nearest(&text, shown.iter().map(String::as_str)).map(excerpt);
                Mistake::Elementary(text, near.or(shown.first().map(|first| excerpt(first))))
            }
            _ if args.is_empty() || name.is_empty() => Mistake::Elementary(text, near.map(excerpt)),
            _ => {
                let spelled = match name {
                    "," | "/\\" => Some("and(F, G)"),
                    ";" | "\\/" => Some("or(F, G)"),
                    "->" => Some("implies(F, G)"),
                    "\\+" | "-" => Some("not(F)"),
                    _ => near,
                };
                Mistake::Connective(excerpt(name), spelled.map(excerpt))
            }
        };
        sentence.fault(node, mistake)
    }
}

fn operator_arity(name: &str) -> Option<usize> {
    OPERATORS.iter().find(|(operator, _)| *operator == name).map(|(_, arity)| *arity)
}

/// False only if their functors clash somewhere.
fn may_match(pattern: &Term, node: &Node) -> bool {
    match (pattern, &node.kind) {
        (Term::Atom(_) | Term::Compound(_), Kind::Apply(..)) => {
            let mut pairs = pattern.args().iter().zip(node.children());
            pattern.functor() == node.functor() && pairs.all(|(a, b)| deep(|| may_match(a, b)))
        }
        _ => true,
    }
}
