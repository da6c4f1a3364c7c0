//! Clauses and models as a person reads them, in the style of a program.

use super::meaning::{Answer, Definition, Interpretation};
use super::system::{Atom, Clause, System};
use super::terms::{Call, Function, Variable, live};
use super::types::{Measure, Types};
use crate::arith::linear::{Expr, Var};
use crate::base::budget::{Budget, Stop};
use crate::language::program::{Halt, print};
use crate::logic::Formula;
use crate::pipeline::Question;
use rustc_hash::FxHashSet;

const LINE_WIDTH: usize = 80;

impl Question for System {
    type Answer = Answer;

    fn text(&self, budget: &Budget) -> Result<String, Halt> {
        let clauses = self.clauses.iter().filter(|c| c.constraint.truth() != Some(false));
        let text = |clause: &Clause| {
            let Clause { vars, head, body, constraint, .. } = clause;
            let roots = clause.atoms().flat_map(Atom::vars);
            let names = Names::new(self, vars, roots.chain(constraint.vars()));
            let head = head.as_ref().map_or("false".into(), |head| names.atom(head));
            sentence(head, names.goals(constraint).chain(body.iter().map(|atom| names.atom(atom))))
        };
        clauses.map(|clause| budget.poll().map(|()| text(clause)).map_err(Halt::from)).collect()
    }
}

impl Interpretation {
    /// A clause for each predicate.
    pub(crate) fn text(&self, system: &System, budget: &Budget) -> Result<String, Stop> {
        let text = |(predicate, arity): (usize, usize)| {
            let Definition { vars, cells, formula } = self.definition(system, predicate, budget)?;
            let head = Atom { predicate, args: (0..arity as Var).map(Expr::var).collect() };
            let names = Names::new(system, &vars, head.vars().chain(formula.vars()));
            let cells = cells.iter().filter(|cell| names.is_live[**cell as usize]);
            let cells: Vec<&str> = cells.map(|cell| names.names[*cell as usize].as_str()).collect();
            let remark = match &cells[..] {
                [] => String::new(),
                _ => format!("% For all {}:\n", cells.join(", ")),
            };
            Ok(remark + &sentence(names.atom(&head), names.goals(&formula)))
        };
        system.predicates.iter().map(|p| p.kinds.len()).enumerate().map(text).collect()
    }
}

fn sentence(mut text: String, goals: impl Iterator<Item = String>) -> String {
    for (at, goal) in goals.enumerate() {
        text += if at == 0 { " :-" } else { "," };
        let column = text.len() - text.rfind('\n').map_or(0, |end| end + 1);
        text += if column + goal.len() + 2 > LINE_WIDTH { "\n    " } else { " " };
        text += &goal;
    }
    text + ".\n"
}

struct Names<'a> {
    system: &'a System,
    vars: &'a [Variable],
    is_live: Vec<bool>,
    names: Vec<String>,
}

impl<'a> Names<'a> {
    /// The input's own names, with a capital, where they are words and do not clash.
    fn new(system: &'a System, vars: &'a [Variable], roots: impl Iterator<Item = Var>) -> Self {
        let is_live = live(vars, roots);
        let mut taken = FxHashSet::default();
        let own = |var: &Variable| {
            let name = var.name?.name();
            let is_word = name.starts_with(|c: char| c.is_ascii_alphabetic())
                && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
            is_word.then(|| name[..1].to_uppercase() + &name[1..])
        };
        let own: Vec<_> = vars.iter().map(|v| own(v).filter(|n| taken.insert(n.clone()))).collect();
        let mut spare = (1..).map(|number| format!("V{number}")).filter(|n| !taken.contains(n));
        let name = |(own, is_live): (Option<String>, &bool)| {
            own.or_else(|| is_live.then(|| spare.next()).flatten()).unwrap_or_default()
        };
        Names { system, vars, names: own.into_iter().zip(&is_live).map(name).collect(), is_live }
    }

    fn term(&self, term: &Expr) -> String {
        let form = term.numerator();
        let sum =
            print::sum(form.terms(), form.constant(), &|var| self.names[var as usize].clone());
        if term.denominator().is_one() { sum } else { format!("({sum})/{}", term.denominator()) }
    }

    fn applied(&self, name: &str, args: &[Expr]) -> String {
        let args: Vec<String> = args.iter().map(|arg| self.term(arg)).collect();
        let name = print::atom(name);
        if args.is_empty() { name.into() } else { format!("{name}({})", args.join(", ")) }
    }

    fn atom(&self, Atom { predicate, args }: &Atom) -> String {
        self.applied(&self.system.predicates[*predicate].name, args)
    }

    /// What each variable with a call stands for, and then the formula.
    fn goals(&self, formula: &Formula) -> impl Iterator<Item = String> {
        let defined = (0..self.vars.len()).filter(|at| self.is_live[*at]).filter_map(|at| {
            let Call { function, args } = &**self.vars[at].call.as_ref()?;
            let call = self.applied(&function_name(&self.system.types, *function), args);
            Some(format!("{} = {call}", self.names[at]))
        });
        let conjuncts = formula.operands(true).into_iter().map(|conjunct| {
            let text = conjunct.display(&|var| self.names[var as usize].clone());
            if conjunct.operands(false).len() > 1 { format!("({text})") } else { text }
        });
        defined.chain(conjuncts)
    }
}

fn function_name(types: &Types, function: Function) -> String {
    String::from(match function {
        Function::Equal => "equal",
        Function::Select => "select",
        Function::Store => "store",
        Function::Constant(_) => "array",
        Function::Construct(case) => &types.constructor(case).name,
        Function::Field(case, at) => &types.constructor(case).fields[at as usize].0,
        Function::Tag => "constructor",
        Function::Measure(Measure::Sum) => "sum",
        Function::Measure(Measure::Count(case)) => {
            return format!("count_{}", types.constructor(case).name);
        }
        Function::Product => "times",
        Function::Quotient => "quotient",
        Function::Div => "div",
        Function::Mod => "mod",
    })
}
