//! Checks formulas against the operators and the elementary properties of a program.

use super::mistake::{Fault, Mistake, excerpt};
use super::report::{Doubt, Report};
use super::sentence::{Role, Sentence};
use super::tree::{Kind, Node};
use crate::base::diagnostic::nearest;
use crate::base::stack::deep;
use crate::language::program::ctl::{OPERATORS, Scope, YIELDING};
use crate::language::program::{Clause, Functor, LiteralKind, Origin, Program, Term, print};
use rustc_hash::FxHashMap;

/// Auxiliary predicates within each other, through which a part of a formula is followed.
const DEPTH: usize = 3;

/// Where a formula stands.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    Goal,
    /// In a call of `sat/2`.
    Call,
    Ltl,
    Fair,
}

/// The formulas that a program's interpreter can match.
pub(super) struct Vocabulary<'a> {
    program: &'a Program,
    /// The second arguments of the heads of `elem/2` and of the program's own `sat/2`.
    patterns: FxHashMap<Functor, Vec<&'a Term>>,
    /// Whether any name may be defined, by a variable there.
    is_open: bool,
    has_numbers: bool,
}

impl<'a> Vocabulary<'a> {
    pub(super) fn of(program: &'a Program) -> Vocabulary<'a> {
        let (own, patterns) = (program.own_formulas(), Default::default());
        let mut vocabulary =
            Vocabulary { program, patterns, is_open: own.is_open, has_numbers: false };
        let elem = program.clauses_of(Functor::new("elem", 2)).iter();
        let elem = elem.filter(|_| program.has_prelude() || own.asks_elem);
        for name in elem.map(|clause| &clause.head.args()[1]).chain(&own.patterns) {
            match name.functor() {
                Some(functor) => vocabulary.patterns.entry(functor).or_default().push(name),
                None if name.is_ground() => vocabulary.has_numbers = true,
                None => vocabulary.is_open = true,
            }
        }
        vocabulary
    }

    /// Checks the formulas that a sentence states, and those on which it calls `sat/2`.
    pub(super) fn check(&self, sentence: &Sentence, report: &mut Report) {
        let is_interpreter = matches!(sentence.sides().0.parts(), ("sat" | "sat_all", [_, _]))
            && sentence.role == Role::Clause;
        let place = match sentence.role {
            Role::Directive => Place::Fair,
            _ if sentence.body().is_some() => Place::Call,
            _ => Place::Goal,
        };
        // An interpreter of its own, or an unrelated `sat/2`, may call itself as it likes.
        let has_interpreter = self.clauses_for(Functor::new("not", 1)).next().is_some();
        if place == Place::Call
            && (!has_interpreter || is_interpreter && !self.program.has_prelude())
        {
            return;
        }
        for formula in sentence.formulas() {
            if !has_interpreter {
                return report.error(sentence.fault(formula, Mistake::NoInterpreter));
            }
            self.check_names(sentence, formula, place, report);
            let is_temporal = |it: &Node| {
                it.functor().and_then(|it| self.program.scope(it)) == Some(Scope::Branching)
            };
            let is_fair =
                place != Place::Call || is_interpreter || self.program.fairness().is_empty();
            if !is_fair && formula.descendants().any(is_temporal) {
                report.warn(sentence.span_of(formula), Doubt::Unfair);
            }
        }
    }

    fn clauses_for(&self, operator: Functor) -> impl Iterator<Item = &'a Clause> + use<'a> {
        let clauses = self.program.clauses_of(Functor::new("sat", 2)).iter().map(|it| &**it);
        clauses.filter(move |clause| clause.head.args()[1].functor() == Some(operator))
    }

    fn check_names(&self, sentence: &Sentence, formula: &Node, place: Place, report: &mut Report) {
        let is_open = |node: &&Node| place != Place::Call && matches!(node.kind, Kind::Var(_));
        let mut pending = vec![(formula, place)];
        while let Some((node, place)) = pending.pop().filter(|_| !report.is_full()) {
            let (name, args) = node.parts();
            let scope = node.functor().and_then(|functor| self.scope(functor));
            if let Some(mistake) = scope.and_then(|scope| misplaced(name, scope, place)) {
                report.error(sentence.fault(node, mistake));
            } else if scope.is_some() {
                let within = if name == "ltl" { Place::Ltl } else { place };
                pending.extend(args.iter().rev().map(|arg| (arg, within)));
            } else if !self.defines(node) {
                report.error(self.unknown(sentence, node));
            } else if let Some(variable) = node.descendants().find(is_open) {
                report.error(sentence.fault(variable, Mistake::OpenFormula));
            } else if let Some(operator) = node.functor() {
                let parts = args
                    .iter()
                    .enumerate()
                    .rev()
                    .filter(|(at, _)| self.takes_formula(operator, *at));
                pending.extend(parts.map(|(_, arg)| (arg, place)));
            }
        }
    }

    /// `None` unless it is an operator that has the prelude's clauses.
    fn scope(&self, functor: Functor) -> Option<Scope> {
        let is_given = self.program.has_prelude()
            || self.clauses_for(functor).any(|clause| clause.origin == Origin::Prelude);
        self.program.scope(functor).filter(|_| is_given)
    }

    /// Whether an operator of the program's own hands this argument to `sat/2`.
    fn takes_formula(&self, operator: Functor, at: usize) -> bool {
        self.clauses_for(operator).any(|clause| {
            let part = &clause.head.args()[1].args()[at];
            part.as_var().is_some() && self.is_asked(clause, part, DEPTH)
        })
    }

    fn is_asked(&self, clause: &Clause, part: &Term, depth: usize) -> bool {
        clause.body.iter().flat_map(|literal| literal.calls()).any(|(atom, _)| match atom.parts() {
            ("sat" | "sat_all", [_, formula]) => self.is_subformula(part, formula),
            (_, args) => {
                let clauses = atom.functor().map_or(&[][..], |it| self.program.clauses_of(it));
                let mut helpers =
                    clauses.iter().filter(|it| depth > 0 && it.origin == Origin::Auxiliary);
                let at = args.iter().position(|arg| arg == part);
                at.is_some_and(|at| {
                    helpers.any(|it| self.is_asked(it, &it.head.args()[at], depth - 1))
                })
            }
        })
    }

    fn is_subformula(&self, part: &Term, formula: &Term) -> bool {
        part == formula
            || self.program.is_operator(formula)
                && formula.args().iter().any(|arg| deep(|| self.is_subformula(part, arg)))
    }

    fn defines(&self, node: &Node) -> bool {
        let patterns = match node.kind {
            Kind::Var(_) => return true,
            Kind::Number(_) | Kind::Arithmetic(..) => return self.is_open || self.has_numbers,
            Kind::List(_) => self.patterns.get(&Functor::new("[|]", 2)),
            _ => node.functor().and_then(|functor| self.patterns.get(&functor)),
        };
        let is_operator = OPERATORS.iter().any(|operator| operator.0 == node.parts().0);
        let is_misused =
            is_operator && (self.program.has_prelude() || !self.program.own_formulas().is_open);
        self.is_open && !is_misused
            || patterns.is_some_and(|patterns| patterns.iter().any(|term| may_match(term, node)))
    }

    fn unknown(&self, sentence: &Sentence, node: &Node) -> Fault {
        let (name, args) = node.parts();
        let text = excerpt(sentence.span_of(node).text());
        let names = self.patterns.keys().map(|functor| functor.symbol.name());
        let known = || OPERATORS.iter().chain(&YIELDING);
        let operators = known().filter(|(_, arity)| args.is_empty() == (*arity == 0));
        let near = nearest(name, names.clone().chain(operators.map(|(name, _)| *name)));
        let arity = known().find(|it| it.0 == name).filter(|_| names.clone().all(|it| it != name));
        let mistake = match (arity, near) {
            (Some(&(_, arity)), _) if arity != args.len() => {
                let expected = ["no arguments", "one argument", "two arguments"][arity];
                Mistake::Arity(name, expected, args.len())
            }
            (Some(_), _) if !self.program.has_prelude() => Mistake::Uninterpreted(text),
            _ if node.is_constraint(true) || matches!(node.parts(), ("=" | "\\=", [_, _])) => {
                Mistake::Comparison(format!("state({}, {text})", self.pattern_for(sentence, node)))
            }
            (_, Some(near)) if near == name => {
                let same =
                    self.patterns.iter().filter(|(functor, _)| functor.symbol.name() == name);
                let shown = same.flat_map(|(_, terms)| terms).take(100);
                let shown: Vec<String> =
                    shown.map(|term| print::term(term, &|_| "_".into())).collect();
                let near = nearest(&text, shown.iter().map(String::as_str)).map(excerpt);
                Mistake::Elementary(text, near.or(shown.first().map(|first| excerpt(first))))
            }
            _ if !self.program.has_prelude() && !self.program.own_formulas().asks_elem => {
                Mistake::Uninterpreted(text)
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

    /// A state with the variables of a comparison, where a clause of the model has them.
    fn pattern_for(&self, sentence: &Sentence, comparison: &Node) -> String {
        let wanted: Vec<_> =
            comparison.vars().filter_map(|var| sentence.variables[var as usize].name).collect();
        let model =
            [("t", 2), ("elem", 2), ("initial", 1)].map(|(name, arity)| Functor::new(name, arity));
        let pattern = |clause: &Clause| {
            let state = &clause.head.args()[0];
            let name = |var| clause.names[var as usize].filter(|name| wanted.contains(name));
            let has_all = wanted.iter().all(|it| state.vars().any(|var| name(var) == Some(*it)));
            let is_unified = clause
                .body
                .iter()
                .any(|it| matches!(&it.kind, LiteralKind::Unify(a, _) if a == state));
            let blank = Term::Var(clause.names.len() as u32);
            let general = state.map_args(|arg| {
                if arg.vars().any(|var| name(var).is_some()) { arg } else { &blank }.clone()
            });
            let shown = |var| {
                clause
                    .names
                    .get(var as usize)
                    .and_then(|_| name(var))
                    .map_or("_", |it| it.name())
                    .into()
            };
            (has_all && !is_unified && !wanted.is_empty()).then(|| print::term(&general, &shown))
        };
        let mut clauses = model.iter().flat_map(|functor| self.program.clauses_of(*functor));
        clauses.find_map(|clause| pattern(clause)).unwrap_or_else(|| "Pattern".into())
    }
}

fn misplaced(name: &'static str, scope: Scope, place: Place) -> Option<Mistake> {
    let (path, branching) = match name {
        "ex" | "ax" | "next" => ("next", "ax"),
        "ef" | "af" | "eventually" => ("eventually", "af"),
        "eg" | "ag" | "always" => ("always", "ag"),
        _ => ("until", "au"),
    };
    match (scope, place) {
        (Scope::Boolean, _) | (Scope::Linear, Place::Ltl) => None,
        (_, Place::Fair) => Some(Mistake::TemporalInFair(name)),
        (Scope::Linear, _) => Some(Mistake::OutsideLtl(name, branching)),
        (Scope::Branching, Place::Ltl) => Some(Mistake::InsideLtl(name, path)),
        (Scope::Branching, _) => {
            (name == "ltl" && place == Place::Call).then_some(Mistake::LtlInCall)
        }
    }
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
