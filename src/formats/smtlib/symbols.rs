//! What a written file calls its predicates, variables and functions.

use super::print::{Notation, list};
use super::sexp::is_symbol_character;
use super::vocabulary::Operator;
use crate::arith::linear::Expr;
use crate::horn::{Horn, Predicate};
use crate::theories::{self, Call, Case, Function, Measure, System, Type, Types, Variable};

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

pub(super) struct Symbols<'a> {
    pub(super) types: &'a Types,
    /// With bars where they need them.
    pub(super) predicates: Vec<String>,
    /// The predicate of the one query, where the clauses have several.
    pub(super) failure: String,
    variable_prefix: String,
    let_prefix: String,
    measure_prefix: String,
}

impl<'a> Symbols<'a> {
    pub(super) fn of(system: &'a System) -> Symbols<'a> {
        let predicates = system.predicates.iter().map(theories::Predicate::numeric).collect();
        let horn = Horn { predicates, clauses: Vec::new() };
        let stem =
            |name: &str| name.replace(defies_bars, "_").trim_start_matches(['@', '.']).into();
        let mut names = horn.distinct_names(is_allowed, stem);
        let predicates = names.iter().map(|name| quoted(name)).collect();
        for constructor in system.types.data.iter().flat_map(|data| &data.constructors) {
            names.push(constructor.name.clone());
            names.extend(constructor.fields.iter().map(|field| field.0.clone()));
        }
        names.extend(system.predicates.iter().map(|predicate| predicate.name.clone()));
        Symbols {
            types: &system.types,
            predicates,
            failure: Horn::free_prefix("failure", &names) + "0",
            variable_prefix: Horn::free_prefix("x", &names),
            let_prefix: Horn::free_prefix("f", &names),
            measure_prefix: Horn::free_prefix("measure", &names),
        }
    }

    pub(super) fn notation(&'a self, vars: &'a [Variable]) -> Notation<'a> {
        Notation { vars, variable_prefix: &self.variable_prefix, let_prefix: &self.let_prefix }
    }

    pub(super) fn measure(&self, measure: Measure, kind: Type) -> String {
        let at = self.types.measures(kind).iter().position(|own| *own == measure).unwrap_or(0);
        let data = self.types.cases(kind).next().map_or(0, |case| case.data);
        format!("{}{data}{at}", self.measure_prefix)
    }

    pub(super) fn field(&self, case: Case, at: u32, value: &str) -> String {
        list(&quoted(&self.types.constructor(case).fields[at as usize].0), [value.into()])
    }

    fn construct(&self, case: Case, fields: Vec<String>) -> String {
        let (data, name) =
            (&self.types.data[case.data as usize], &self.types.constructor(case).name);
        let name = match data.is_instance {
            true => list("as", [quoted(name), data.name.clone()]),
            false => quoted(name),
        };
        if fields.is_empty() { name } else { list(&name, fields) }
    }

    /// An `ite` with a branch for each constructor of the value.
    pub(super) fn by_cases(
        &self,
        value: &str,
        kind: Type,
        branch: impl Fn(Case) -> String,
    ) -> String {
        let test = |case: Case| match self.types.data[case.data as usize].is_instance {
            // The standard has no tester that says which instance it is of.
            true => {
                let fields = self.types.fields(case).map(|(at, _)| self.field(case, at, value));
                list("=", [value.into(), self.construct(case, fields.collect())])
            }
            false => format!("((_ is {}) {value})", quoted(&self.types.constructor(case).name)),
        };
        let mut cases = Vec::from_iter(self.types.cases(kind));
        let last = cases.pop().map(&branch).unwrap_or_default();
        cases.into_iter().rfold(last, |rest, case| list("ite", [test(case), branch(case), rest]))
    }

    /// A call whose value is of type `result`.
    pub(super) fn call(
        &self,
        notation: &Notation,
        Call { function, args }: &Call,
        result: Type,
    ) -> String {
        let first = args.first().and_then(Expr::as_var).map(|var| notation.vars[var as usize].kind);
        let first = first.unwrap_or(result);
        let [index, element] = self.types.parts(result).unwrap_or([first; 2]);
        let terms = |kinds: &[Type]| -> Vec<String> {
            args.iter().zip(kinds).map(|(arg, kind)| notation.term(arg, *kind)).collect()
        };
        match *function {
            Function::Equal => list("=", terms(&[first; 2])),
            Function::Select => {
                list("select", terms(&[first, self.types.parts(first).map_or(index, |p| p[0])]))
            }
            Function::Store => list("store", terms(&[first, index, element])),
            Function::Constant(kind) => {
                list(&list("as const", [self.types.name(kind)]), terms(&[element]))
            }
            Function::Construct(case) => {
                self.construct(case, terms(&Vec::from_iter(self.types.fields(case).map(|f| f.1))))
            }
            Function::Field(case, at) => self.field(case, at, &terms(&[first]).concat()),
            Function::Tag => self.by_cases(&terms(&[first]).concat(), first, |c| c.tag.to_string()),
            Function::Measure(measure) => list(&self.measure(measure, first), terms(&[first])),
            Function::Product => list("*", terms(&[result; 2])),
            Function::Quotient => list("/", terms(&[result; 2])),
            Function::Div => list("div", terms(&[result; 2])),
            Function::Mod => list("mod", terms(&[result; 2])),
        }
    }
}

/// The standard keeps such names for solvers, though Z3 takes them.
pub(super) fn is_for_solvers(name: &str) -> bool {
    name.starts_with(['@', '.']) && !name.contains(defies_bars)
}

fn defies_bars(c: char) -> bool {
    matches!(c, '|' | '\\') || c.is_control() && !matches!(c, '\n' | '\t')
}

fn is_allowed(Predicate { name, sorts }: &Predicate) -> bool {
    !name.contains(defies_bars)
        && !is_for_solvers(name)
        && !Operator::is_reserved(name)
        && !EXTENSIONS.contains(&(name, sorts.len()))
        && KEYWORDS.split(' ').all(|word| word != name)
}

pub(super) fn quoted(name: &str) -> String {
    let is_simple = name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.chars().all(|c| is_symbol_character(c) && c != '-')
        && NEED_BARS.split(' ').all(|word| word != name);
    if is_simple { name.into() } else { format!("|{name}|") }
}
