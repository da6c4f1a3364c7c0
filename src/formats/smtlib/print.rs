//! Formulas as well-sorted SMT-LIB terms, with a `let` for what is shared.

use crate::arith::linear::{Constraint, Expr, Form, Relation, Var};
use crate::arith::number::Int;
use crate::base::stack::deep;
use crate::logic::{Formula, Node, Sort};
use crate::theories::{Type, Variable};
use rustc_hash::FxHashMap;

/// The variables in scope, and how to name them and shared formulas.
pub(super) struct Notation<'a> {
    pub(super) vars: &'a [Variable],
    pub(super) variable_prefix: &'a str,
    pub(super) let_prefix: &'a str,
}

/// `(function a b ...)`.
pub(super) fn list(function: &str, args: impl IntoIterator<Item = String>) -> String {
    args.into_iter().fold(format!("({function}"), |text, arg| text + " " + &arg) + ")"
}

fn number(value: &Int, is_real: bool) -> String {
    let digits = format!("{}{}", value.abs(), if is_real { ".0" } else { "" });
    if value.is_negative() { list("-", [digits]) } else { digits }
}

impl Notation<'_> {
    pub(super) fn variable(&self, var: Var) -> String {
        format!("{}{var}", self.variable_prefix)
    }

    /// A term where one of the given type is wanted.
    pub(super) fn term(&self, term: &Expr, kind: Type) -> String {
        match (term.as_var(), term.as_number()) {
            (Some(var), _) if self.vars[var as usize].kind == kind => self.variable(var),
            (_, Some(bit)) if kind == Type::Bool => (!bit.is_zero()).to_string(),
            _ if term.denominator().is_one() => self.sum(term.numerator(), kind == Type::Real),
            _ => list("/", [self.sum(term.numerator(), true), number(term.denominator(), true)]),
        }
    }

    pub(super) fn formula(&self, formula: &Formula) -> String {
        let mut parents: FxHashMap<usize, usize> = FxHashMap::default();
        for part in formula.subformulas().flat_map(Formula::parts) {
            *parents.entry(part.id()).or_default() += 1;
        }
        let mut printer =
            Printer { notation: self, parents, bound: FxHashMap::default(), levels: Vec::new() };
        let mut body = String::new();
        printer.write(formula, &mut body);
        let lets = printer.levels.iter().map(|level| format!("(let ({}) ", level.join(" ")));
        lets.collect::<String>() + &body + &")".repeat(printer.levels.len())
    }

    fn sort(&self, var: Var) -> Sort {
        self.vars.get(var as usize).and_then(|var| var.kind.sort()).unwrap_or(Sort::Real)
    }

    fn is_real(&self, form: &Form) -> bool {
        form.vars().any(|var| self.sort(var) == Sort::Real)
    }

    /// An atom over variables of sort `Bool` alone needs no arithmetic, in the usual cases.
    fn propositional(&self, atom: &Constraint) -> Option<String> {
        if atom.vars().any(|var| self.sort(var) != Sort::Bool) {
            return None;
        }
        match *atom.terms() {
            [(var, _)] => {
                let alone = atom.renamed(|_| 0);
                Some(match [0, 1].map(|bit| alone.holds_at(&[bit.into()])) {
                    [false, true] => self.variable(var),
                    [true, false] => list("not", [self.variable(var)]),
                    [constant, _] => constant.to_string(),
                })
            }
            [(a, _), (b, _)] if *atom == Constraint::equate(a, b) => {
                Some(list("=", [self.variable(a), self.variable(b)]))
            }
            _ => None,
        }
    }

    /// Each summand goes to the side on which it is positive.
    fn atom(&self, atom: &Constraint) -> String {
        let form = atom.form();
        let is_real = self.is_real(form);
        let is_flipped = form.terms().iter().all(|term| term.1.is_negative());
        let form = if is_flipped { form.negated() } else { form.clone() };
        let left = form.terms().iter().filter(|term| term.1.is_positive()).cloned();
        let right = form.terms().iter().filter(|term| term.1.is_negative());
        let right = Form::new(right.map(|(var, factor)| (*var, -factor)), -form.constant());
        let symbol = match (atom.relation(), is_flipped) {
            (Relation::Eq, _) => "=",
            (Relation::Le, false) => "<=",
            (Relation::Le, true) => ">=",
            (Relation::Lt, false) => "<",
            (Relation::Lt, true) => ">",
        };
        list(symbol, [Form::new(left, Int::ZERO), right].map(|side| self.sum(&side, is_real)))
    }

    /// Z3 cannot reason about `is_int` of a quotient. The reals in such a form are integers
    /// wherever it matters, so each is converted on its own.
    fn divides(&self, divisor: &Int, form: &Form) -> String {
        if divisor.is_one() && self.is_real(form) {
            return list("is_int", [self.sum(form, true)]);
        }
        list("=", [list("mod", [self.sum(form, false), number(divisor, false)]), "0".into()])
    }

    fn sum(&self, form: &Form, is_real: bool) -> String {
        let product = |(var, factor): &(Var, Int)| {
            let name = self.variable(*var);
            let value = match self.sort(*var) {
                Sort::Bool if is_real => format!("(ite {name} 1.0 0.0)"),
                Sort::Bool => format!("(ite {name} 1 0)"),
                Sort::Int if is_real => list("to_real", [name]),
                Sort::Real if !is_real => list("to_int", [name]),
                _ => name,
            };
            if factor.is_one() { value } else { list("*", [number(factor, is_real), value]) }
        };
        let mut summands: Vec<String> = form.terms().iter().map(product).collect();
        if !form.constant().is_zero() || summands.is_empty() {
            summands.push(number(form.constant(), is_real));
        }
        if summands.len() == 1 { summands.concat() } else { list("+", summands) }
    }
}

struct Printer<'a> {
    notation: &'a Notation<'a>,
    parents: FxHashMap<usize, usize>,
    /// For each shared formula written so far, its name and the `let`s that its uses need.
    bound: FxHashMap<usize, (String, usize)>,
    /// The bindings of each `let`, outermost first. They use names of earlier levels only.
    levels: Vec<Vec<String>>,
}

impl Printer<'_> {
    /// Returns how many levels of `let` the text depends on.
    fn write(&mut self, formula: &Formula, text: &mut String) -> usize {
        let leaf = if let Node::Not(inner) = formula.node() { inner } else { formula };
        let is_short = leaf.form().is_some_and(|form| form.terms().len() <= 2);
        if is_short || self.parents.get(&formula.id()).is_none_or(|parents| *parents == 1) {
            return self.spell_out(formula, text);
        }
        if !self.bound.contains_key(&formula.id()) {
            let mut value = String::new();
            let level = self.spell_out(formula, &mut value);
            let name = format!("{}{}", self.notation.let_prefix, self.bound.len());
            self.levels.resize(self.levels.len().max(level + 1), Vec::new());
            self.levels[level].push(list(&name, [value]));
            self.bound.insert(formula.id(), (name, level + 1));
        }
        let (name, levels) = &self.bound[&formula.id()];
        *text += name;
        *levels
    }

    fn spell_out(&mut self, formula: &Formula, text: &mut String) -> usize {
        let notation = self.notation;
        let leaf = match (formula.node(), formula.truth()) {
            (_, Some(truth)) => truth.to_string(),
            (Node::Atom(atom), _) => {
                notation.propositional(atom).unwrap_or_else(|| notation.atom(atom))
            }
            (Node::Divides(divisor, form), _) => notation.divides(divisor, form),
            (Node::Not(_), _) => return self.connective("(not", formula, text),
            (Node::And(_), _) => return self.connective("(and", formula, text),
            (Node::Or(_), _) => return self.connective("(or", formula, text),
        };
        *text += &leaf;
        0
    }

    fn connective(&mut self, opening: &str, formula: &Formula, text: &mut String) -> usize {
        *text += opening;
        let mut levels = 0;
        for part in formula.parts() {
            text.push(' ');
            levels = levels.max(deep(|| self.write(part, text)));
        }
        text.push(')');
        levels
    }
}
