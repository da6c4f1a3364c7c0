//! Horn clauses and certificates as SMT-LIB text.

use super::operators::Operator;
use super::print::{Notation, list};
use super::sexp::is_symbol_character;
use crate::arith::linear::{Constraint, Var};
use crate::horn::{Application, Horn, HornClause, Interpretation, Predicate};
use crate::logic::{Formula, Sort};
use rustc_hash::FxHashSet;

/// Names that Z3 does not let a predicate have, even between bars.
const KEYWORDS: &str = "! _ as exists forall lambda let match root-obj abs ~ &&";
/// Z3's own functions, which clash only at their arity.
const EXTENSIONS: [(&str, usize); 9] = [
    ("rem", 2),
    ("mod0", 2),
    ("div0", 2),
    ("^", 2),
    ("implies", 2),
    ("iff", 2),
    ("equals", 2),
    ("equiv", 2),
    ("if", 3),
];
/// Words that the standard reserves. Between bars they are names like any other.
const NEED_BARS: &str =
    "BINARY DECIMAL HEXADECIMAL NUMERAL STRING par assert echo exit pop push reset";

/// The clauses in the format of CHC-COMP: the arguments of each atom are distinct variables.
pub(crate) fn write(horn: &Horn) -> String {
    let names = Names::of(horn);
    let mut text = String::from("(set-logic HORN)\n");
    for (name, predicate) in names.predicates.iter().zip(&horn.predicates) {
        let sorts: Vec<&str> = predicate.sorts.iter().map(|sort| sort.name()).collect();
        text += &format!("(declare-fun {name} ({}) Bool)\n", sorts.join(" "));
    }
    for clause in &horn.clauses {
        text += &names.assertion(clause);
    }
    text + "(check-sat)\n"
}

/// A `define-fun` for each predicate, to stand in place of its `declare-fun`.
pub(crate) fn certificate(horn: &Horn, interpretation: &Interpretation) -> String {
    let names = Names::of(horn);
    let definition = |((name, predicate), formula): ((&String, &Predicate), &Formula)| {
        let notation = names.notation(&predicate.sorts);
        let (parameters, body) = (notation.declarations(), notation.formula(formula));
        format!("(define-fun {name} {parameters} Bool\n  {body})\n")
    };
    names.predicates.iter().zip(&horn.predicates).zip(interpretation).map(definition).collect()
}

struct Names {
    /// With bars where they need them.
    predicates: Vec<String>,
    variable_prefix: String,
    let_prefix: String,
}

impl Names {
    fn of(horn: &Horn) -> Names {
        let names = horn.distinct_names(is_allowed, |name| name.replace(defies_bars, "_"));
        Names {
            variable_prefix: Horn::free_prefix("x", &names),
            let_prefix: Horn::free_prefix("f", &names),
            predicates: names.into_iter().map(quoted).collect(),
        }
    }

    fn notation<'a>(&'a self, sorts: &'a [Sort]) -> Notation<'a> {
        Notation { sorts, variable_prefix: &self.variable_prefix, let_prefix: &self.let_prefix }
    }

    fn assertion(&self, clause: &HornClause) -> String {
        let clause = with_distinct_arguments(clause);
        let notation = self.notation(&clause.sorts);
        let atom = |atom: &Application| match &self.predicates[atom.predicate] {
            name if atom.args.is_empty() => name.clone(),
            name => list(name, atom.args.iter().map(|var| notation.variable(*var))),
        };
        let mut premises: Vec<String> = clause.body.iter().map(atom).collect();
        if premises.is_empty() || clause.constraint.truth() != Some(true) {
            premises.push(notation.formula(&clause.constraint));
        }
        let body = match &premises[..] {
            [only] => only.clone(),
            _ => format!("(and {})", premises.join("\n           ")),
        };
        let head = clause.head.as_ref().map_or("false".into(), atom);
        let rule = format!("\n  (=> {body}\n      {head})");
        if clause.sorts.is_empty() {
            return format!("(assert{rule})\n");
        }
        format!("(assert (forall {}{rule}))\n", notation.declarations())
    }
}

fn defies_bars(c: char) -> bool {
    matches!(c, '|' | '\\') || c.is_control() && !matches!(c, '\n' | '\t')
}

fn is_allowed(Predicate { name, sorts }: &Predicate) -> bool {
    !name.contains(defies_bars)
        && !Operator::is_reserved(name)
        && !EXTENSIONS.contains(&(name, sorts.len()))
        && KEYWORDS.split(' ').all(|word| word != name)
}

fn quoted(name: String) -> String {
    let is_simple = name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.chars().all(|c| is_symbol_character(c) && c != '-')
        && NEED_BARS.split(' ').all(|word| word != name);
    if is_simple { name } else { format!("|{name}|") }
}

fn with_distinct_arguments(clause: &HornClause) -> HornClause {
    let mut clause = clause.clone();
    let mut equations = Vec::new();
    for atom in clause.body.iter_mut().chain(&mut clause.head) {
        let mut seen = FxHashSet::default();
        for arg in atom.args.iter_mut().filter(|arg| !seen.insert(**arg)) {
            let copy = clause.sorts.len() as Var;
            clause.sorts.push(clause.sorts[*arg as usize]);
            equations.push(Formula::atom(Constraint::equate(*arg, copy)));
            *arg = copy;
        }
    }
    clause.constraint = Formula::and(std::iter::once(clause.constraint).chain(equations));
    clause
}
