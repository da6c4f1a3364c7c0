//! Horn clauses and certificates as SMT-LIB text.

use super::print::{Notation, list};
use super::symbols::{Symbols, is_for_solvers, quoted};
use crate::arith::linear::{Constraint, Expr, Relation, Var};
use crate::base::budget::{Budget, Stop};
use crate::horn::{self, Horn};
use crate::logic::Formula;
use crate::theories::{
    Atom, Call, Clause, Definition, Function, Interpretation, Measure, System, Type, Variable, live,
};
use rustc_hash::FxHashSet;
use std::sync::Arc;

pub(crate) fn write(horn: &Horn) -> String {
    write_sorted(&System::from(horn))
}

/// The clauses in the grammar of CHC-COMP: each has a `forall`, the arguments of each atom are
/// distinct variables, and the last is the only query.
pub(crate) fn write_sorted(system: &System) -> String {
    let symbols = Symbols::of(system);
    let mut text = String::from("(set-logic HORN)\n");
    text.extend(system.types.declarations.iter().map(|command| format!("{command}\n")));
    for (name, predicate) in symbols.predicates.iter().zip(&system.predicates) {
        let sorts: Vec<String> = predicate.kinds.iter().map(|k| system.types.name(*k)).collect();
        text += &format!("(declare-fun {name} ({}) Bool)\n", sorts.join(" "));
    }
    let (queries, rules): (Vec<_>, Vec<_>) = system.clauses.iter().partition(|c| c.head.is_none());
    let failure = if queries.len() > 1 { &symbols.failure } else { "false" };
    if queries.len() > 1 {
        text += &format!("(declare-fun {failure} () Bool)\n");
    }
    text.extend(rules.iter().chain(&queries).map(|c| symbols.assertion(system, c, failure)));
    if queries.len() != 1 {
        let unused = symbols.notation(&[]).variable(0);
        text += &format!("(assert (forall (({unused} Bool))\n  (=> {failure}\n      false)))\n");
    }
    text + "(check-sat)\n"
}

/// A `define-fun` for each predicate, to stand in place of its `declare-fun`.
pub(crate) fn certificate(horn: &Horn, interpretation: &horn::Interpretation) -> String {
    let definition = |(predicate, formula): (&horn::Predicate, &Formula)| Definition {
        vars: predicate.sorts.iter().map(|sort| Variable::free((*sort).into())).collect(),
        cells: Vec::new(),
        formula: formula.clone(),
    };
    let definitions: Vec<_> = horn.predicates.iter().zip(interpretation).map(definition).collect();
    definitions_text(&System::from(horn), &definitions)
}

/// As [`certificate`], after the measures that it speaks of. It needs the input's own sorts.
pub(crate) fn sorted_certificate(
    system: &System,
    interpretation: &Interpretation,
    budget: &Budget,
) -> Result<String, Stop> {
    let definitions =
        (0..system.predicates.len()).map(|p| interpretation.definition(system, p, budget));
    Ok(definitions_text(system, &definitions.collect::<Result<Vec<_>, _>>()?))
}

/// It serves both the input and what [`write_sorted`] makes of that.
fn definitions_text(system: &System, definitions: &[Definition]) -> String {
    let symbols = Symbols::of(system);
    let mut text = symbols.measures(definitions);
    for ((name, predicate), definition) in
        symbols.predicates.iter().zip(&system.predicates).zip(definitions)
    {
        let rest = symbols.definition(definition, predicate.kinds.len());
        text += &format!("(define-fun {name} {rest})\n");
        if is_for_solvers(&predicate.name) {
            text += &format!("(define-fun {} {rest})\n", quoted(&predicate.name));
        }
    }
    if system.clauses.iter().filter(|clause| clause.head.is_none()).count() > 1 {
        text += &format!("(define-fun {} () Bool\n  false)\n", symbols.failure);
    }
    text
}

impl Symbols<'_> {
    /// `((x0 Int) (x1 Real))`.
    fn declarations(&self, notation: &Notation, vars: impl Iterator<Item = Var>) -> String {
        let kind = |var: Var| self.types.name(notation.vars[var as usize].kind);
        let pairs = vars.map(|var| list(&notation.variable(var), [kind(var)]));
        format!("({})", pairs.collect::<Vec<_>>().join(" "))
    }

    /// The formula within a `let` for the calls that it needs, one for each level of them.
    fn with_calls(&self, notation: &Notation, formula: &Formula) -> String {
        let is_live = live(notation.vars, formula.vars());
        let (mut depths, mut levels) = (vec![0; is_live.len()], Vec::<Vec<String>>::new());
        for (at, variable) in notation.vars.iter().enumerate().filter(|(at, _)| is_live[*at]) {
            let Some(call) = &variable.call else { continue };
            let level = variable.operands().map(|var| depths[var as usize]).max().unwrap_or(0);
            levels.resize(levels.len().max(level + 1), Vec::new());
            let value = self.call(notation, call, variable.kind);
            levels[level].push(list(&notation.variable(at as Var), [value]));
            depths[at] = level + 1;
        }
        let lets = levels.iter().map(|level| format!("(let ({}) ", level.join(" ")));
        lets.collect::<String>() + &notation.formula(formula) + &")".repeat(levels.len())
    }

    fn assertion(&self, system: &System, clause: &Clause, failure: &str) -> String {
        let Clause { vars, head, body, constraint, .. } = with_distinct_arguments(system, clause);
        let notation = self.notation(&vars);
        let atom = |atom: &Atom| match &self.predicates[atom.predicate] {
            name if atom.args.is_empty() => name.clone(),
            name => list(name, atom.vars().map(|var| notation.variable(var))),
        };
        let mut premises: Vec<String> = body.iter().map(atom).collect();
        if premises.is_empty() || constraint.truth() != Some(true) {
            premises.push(self.with_calls(&notation, &constraint));
        }
        let body = match &premises[..] {
            [only] => only.clone(),
            _ => format!("(and {})", premises.join("\n           ")),
        };
        let head = head.as_ref().map_or(failure.into(), atom);
        let free = (0..vars.len() as Var).filter(|var| vars[*var as usize].call.is_none());
        let free = self.declarations(&notation, free);
        format!("(assert (forall {free}\n  (=> {body}\n      {head})))\n")
    }

    /// The parameters, the sort and the body.
    fn definition(&self, Definition { vars, cells, formula }: &Definition, arity: usize) -> String {
        let (notation, is_live) = (self.notation(vars), live(vars, formula.vars()));
        let is_bound = |var: &Var| is_live[*var as usize] && vars[*var as usize].call.is_none();
        let bound = (arity as Var..vars.len() as Var).filter(is_bound);
        let (all, some): (Vec<Var>, Vec<Var>) = bound.partition(|var| cells.contains(var));
        let mut body = self.with_calls(&notation, formula);
        for (quantifier, vars) in [("forall", all), ("exists", some)] {
            if !vars.is_empty() {
                body = list(quantifier, [self.declarations(&notation, vars.into_iter()), body]);
            }
        }
        format!("{} Bool\n  {body}", self.declarations(&notation, 0..arity as Var))
    }

    /// The recursive functions that the definitions need.
    fn measures(&self, definitions: &[Definition]) -> String {
        let mut wanted: Vec<(Measure, Type)> = Vec::new();
        for Definition { vars, formula, .. } in definitions {
            let used = vars.iter().zip(live(vars, formula.vars())).filter(|(_, is_live)| *is_live);
            wanted.extend(used.filter_map(|(var, _)| match var.call.as_ref()?.function {
                Function::Measure(measure) => {
                    Some((measure, vars[var.operands().next()? as usize].kind))
                }
                _ => None,
            }));
        }
        let (mut seen, mut heads, mut bodies) = (FxHashSet::default(), Vec::new(), Vec::new());
        while let Some((measure, kind)) = wanted.pop() {
            if seen.insert((measure, kind)) {
                let (name, x) = (self.measure(measure, kind), self.notation(&[]).variable(0));
                heads.push(format!("({name} (({x} {})) Int)", self.types.name(kind)));
                bodies.push(self.measure_of(measure, kind, &x));
                let fields = self.types.cases(kind).flat_map(|case| self.types.fields(case));
                let parts = fields.filter(|field| self.types.measures(field.1).contains(&measure));
                wanted.extend(parts.map(|field| (measure, field.1)));
            }
        }
        match &heads[..] {
            [] => String::new(),
            _ => format!("(define-funs-rec ({})\n  ({}))\n", heads.join(" "), bodies.join("\n   ")),
        }
    }

    /// A count takes the `abs` of its parts, so that it is plainly natural without induction.
    fn measure_of(&self, measure: Measure, kind: Type, value: &str) -> String {
        self.by_cases(value, kind, |case| {
            let parts = self.types.fields(case).filter_map(|(at, kind)| {
                let field = self.field(case, at, value);
                if !self.types.measures(kind).contains(&measure) {
                    return (measure == Measure::Sum && kind == Type::Int).then_some(field);
                }
                let part = list(&self.measure(measure, kind), [field]);
                Some(if measure == Measure::Sum { part } else { list("abs", [part]) })
            });
            let own = u8::from(measure == Measure::Count(case)).to_string();
            parts.fold(own, |sum, part| list("+", [sum, part]))
        })
    }
}

/// With a free variable of its own for each argument of an atom, and at least one in all.
fn with_distinct_arguments(system: &System, clause: &Clause) -> Clause {
    let (mut clause, mut equations) = (clause.clone(), Vec::new());
    let vars = Arc::make_mut(&mut clause.vars);
    for atom in clause.body.iter_mut().chain(&mut clause.head) {
        let mut seen = FxHashSet::default();
        for (arg, kind) in atom.args.iter_mut().zip(&system.predicates[atom.predicate].kinds) {
            if arg.as_var().is_some_and(|v| vars[v as usize].call.is_none() && seen.insert(v)) {
                continue;
            }
            let copy = Expr::var(vars.len() as Var);
            vars.push(Variable::free(*kind));
            let args = vec![std::mem::replace(arg, copy.clone()), copy];
            equations.push(if kind.is_scalar() {
                Formula::atom(Constraint::compare(&args[0], Relation::Eq, &args[1]))
            } else {
                let call = Some(Arc::new(Call { function: Function::Equal, args }));
                vars.push(Variable { call, ..Variable::free(Type::Bool) });
                Formula::flag(vars.len() as Var - 1)
            });
        }
    }
    if vars.iter().all(|var| var.call.is_some()) {
        vars.push(Variable::free(Type::Bool));
    }
    clause.constraint = Formula::and(std::iter::once(clause.constraint).chain(equations));
    clause
}
