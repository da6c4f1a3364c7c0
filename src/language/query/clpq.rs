//! The built-ins of `library(clpq)` that ask about the constraints gathered so far.

use super::context::Context;
use super::machine::{Continuation, Flow, Machine, Outcome};
use super::optimum::Problem;
use super::region::Numbering;
use crate::arith::linear::{Constraint, Expr, Relation, Var};
use crate::arith::number::{Int, Rat};
use crate::base::source::Span;
use crate::language::program::{Arith, Builtin, Comparison, EvalError, Halt, Term};

/// The literal that asks.
#[derive(Clone, Copy)]
struct Asker<'a> {
    base: u32,
    span: &'a Span,
    context: &'a Context<'a>,
}

impl Machine {
    pub(super) fn ask_constraints(
        &mut self,
        builtin: &Builtin,
        at: Continuation,
        then: Continuation,
        context: &Context,
    ) -> Result<Flow, Halt> {
        let frame = self.frames[at.frame as usize - 1];
        let span = &context.clause(frame.clause).body[at.next as usize].span;
        let asker = Asker { base: frame.base, span, context };
        // To make numbers of its variables may wake a negation, which comes first.
        let operands: Vec<&Arith> = match builtin {
            Builtin::Entailed(tests) => tests.iter().flat_map(|(a, _, b)| [a, b]).collect(),
            Builtin::Bound { value, .. } | Builtin::Maximize(value) | Builtin::Minimize(value) => {
                vec![value]
            }
            _ => Vec::new(),
        };
        for leaf in operands.into_iter().flat_map(Arith::leaves) {
            let cell = self.heap.build(leaf, frame.base);
            self.heap.numeric(cell);
        }
        if self.needs_attention() {
            return self.attend(at, context);
        }
        let outcomes = match builtin {
            Builtin::Entailed(tests) => {
                Vec::from_iter(self.entails(tests, asker)?.then(Outcome::default))
            }
            Builtin::Bound { value, is_upper, lists, results } => {
                Vec::from_iter(self.bound(value, *is_upper, lists, results, asker)?)
            }
            Builtin::Maximize(value) => Vec::from_iter(self.reach(value, Rat::ONE, asker)?),
            Builtin::Minimize(value) => Vec::from_iter(self.reach(value, -Rat::ONE, asker)?),
            Builtin::Dump(args) => self.dump(args, asker)?,
            Builtin::Prolog(_) | Builtin::First { .. } => Vec::new(),
        };
        Ok(self.offer(outcomes, then))
    }

    fn entails(
        &mut self,
        tests: &[(Arith, Comparison, Arith)],
        asker: Asker,
    ) -> Result<bool, Halt> {
        let Asker { base, context, .. } = asker;
        for (left, comparison, right) in tests {
            let left = self.linearize(left, base, context)?;
            let Some((left, right)) = left.zip(self.linearize(right, base, context)?) else {
                return Ok(false);
            };
            for case in comparison.opposite().cases(&left, &right) {
                let mut vars = Numbering::default();
                let case = case.renamed(|var| vars.number(var));
                let region = self.store.region(&mut vars, context.budget)?;
                if region.meets(Some(case), self.store.domain(), context.budget)? {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    /// A term of the clause, as the heap has it.
    fn known(&mut self, term: &Term, asker: Asker) -> Result<Term, Halt> {
        let cell = self.heap.build(term, asker.base);
        Ok(self.heap.resolve(cell)?)
    }

    fn items(&mut self, list: &Term, asker: Asker) -> Result<Vec<Term>, Halt> {
        let items = self.known(list, asker)?.items();
        Ok(items.ok_or_else(|| EvalError::Argument(asker.span.clone(), "a list"))?)
    }

    fn numbers(&mut self, list: &Term, asker: Asker) -> Result<Vec<Expr>, Halt> {
        let numbers = self.items(list, asker)?.into_iter().map(|item| {
            let cell = self.heap.import(&item);
            self.expression(cell)
        });
        let numbers: Option<_> = numbers.collect();
        Ok(numbers.ok_or_else(|| EvalError::Argument(asker.span.clone(), "a list of numbers"))?)
    }

    fn supremum(
        &mut self,
        objective: &Expr,
        lists: [&[Expr]; 2],
        context: &Context,
    ) -> Result<Option<(Rat, Vec<Rat>)>, Halt> {
        let mut vars = Numbering::default();
        let mut renamed = |expr: &Expr| expr.renamed(|var| vars.number(var));
        let objective = renamed(objective);
        let [integers, shown] = lists.map(|list| list.iter().map(&mut renamed).collect::<Vec<_>>());
        let (domain, budget) = (self.store.domain(), context.budget);
        let region = self.store.region(&mut vars, budget)?;
        Ok(Problem { region, integers: &integers, domain, budget }.solve(&objective, &shown)?)
    }

    fn bound(
        &mut self,
        value: &Arith,
        is_upper: bool,
        lists: &[Term; 2],
        results: &[Term; 2],
        asker: Asker,
    ) -> Result<Option<Outcome>, Halt> {
        let Some(expr) = self.linearize(value, asker.base, asker.context)? else { return Ok(None) };
        let (integers, shown) = (self.numbers(&lists[0], asker)?, self.numbers(&lists[1], asker)?);
        let sign = if is_upper { Rat::ONE } else { -Rat::ONE };
        let Some((bound, vertex)) =
            self.supremum(&expr.scaled(&sign), [&integers, &shown], asker.context)?
        else {
            return Ok(None);
        };
        let found = [
            Term::Number(bound * sign),
            Term::list(vertex.into_iter().map(Term::Number), Term::nil()),
        ];
        let wanted = [self.known(&results[0], asker)?, self.known(&results[1], asker)?];
        let unify = Some((Term::call("-", wanted), Term::call("-", found)));
        Ok(Some(Outcome { constraints: Vec::new(), unify }))
    }

    fn reach(&mut self, value: &Arith, sign: Rat, asker: Asker) -> Result<Option<Outcome>, Halt> {
        let Some(expr) = self.linearize(value, asker.base, asker.context)? else { return Ok(None) };
        let expr = expr.scaled(&sign);
        Ok(self.supremum(&expr, [&[], &[]], asker.context)?.map(|(bound, _)| {
            let reached = Constraint::compare(&expr, Relation::Eq, &Expr::number(&bound));
            Outcome { constraints: vec![reached], unify: None }
        }))
    }

    /// The constraints on some variables, as terms on other names.
    fn dump(
        &mut self,
        [targets, names, result]: &[Term; 3],
        asker: Asker,
    ) -> Result<Vec<Outcome>, Halt> {
        let (domain, budget) = (self.store.domain(), asker.context.budget);
        let targets = self.numbers(targets, asker)?;
        let mut copies: Vec<Term> = targets.iter().map(|_| Term::Var(self.heap.fresh())).collect();
        let wanted = Term::call("-", [self.known(names, asker)?, self.known(result, asker)?]);
        // The first variables stand for the targets, and are in no constraint of the store.
        let mut vars = Numbering::of(copies.iter().filter_map(Term::as_var));
        let width = vars.len();
        let equation = |(at, target): (Var, &Expr)| {
            let copy = Expr::var(vars.original(at));
            Constraint::compare(&copy, Relation::Eq, target).renamed(|var| vars.number(var))
        };
        let equations: Vec<Constraint> = (0..).zip(&targets).map(equation).collect();
        let mut region = self.store.region(&mut vars, budget)?;
        region.polyhedron.extend(equations);
        let mut outcomes = Vec::new();
        for shadow in region.shadows(width, true, domain, budget)? {
            let tidy = shadow.minimized(domain, budget)?;
            let count = copies.len().max(tidy.polyhedron.width() as usize);
            copies.resize_with(count, || Term::Var(self.heap.fresh()));
            let rows = tidy.polyhedron.constraints().map(|row| written(row, false, &copies));
            let rows: Vec<Term> =
                rows.chain(tidy.denied.iter().map(|row| written(row, true, &copies))).collect();
            let found = [copies[..width as usize].to_vec(), rows]
                .map(|it| Term::list(it.into_iter(), Term::nil()));
            let unify = Some((wanted.clone(), Term::call("-", found)));
            outcomes.push(Outcome { constraints: Vec::new(), unify });
        }
        Ok(outcomes)
    }
}

/// `x + 2*y =< 4`, with the variables on the left and the first of them positive.
fn written(row: &Constraint, is_denied: bool, names: &[Term]) -> Term {
    let is_flipped = row.terms().first().is_some_and(|term| term.1.is_negative());
    let product = |(var, factor): &(Var, Int)| match factor.is_unit() {
        true => names[*var as usize].clone(),
        false => Term::call("*", [Term::Number(factor.abs().into()), names[*var as usize].clone()]),
    };
    let sum = row.terms().iter().fold(None, |sum, term| {
        let sign = if term.1.is_negative() == is_flipped { "+" } else { "-" };
        Some(sum.map_or_else(|| product(term), |sum| Term::call(sign, [sum, product(term)])))
    });
    let symbol = match (row.relation(), is_flipped) {
        (Relation::Eq, _) => {
            if is_denied {
                "=\\="
            } else {
                "="
            }
        }
        (Relation::Le, _) => {
            if is_flipped {
                ">="
            } else {
                "=<"
            }
        }
        (Relation::Lt, _) => {
            if is_flipped {
                ">"
            } else {
                "<"
            }
        }
    };
    let constant = Rat::from(row.form().constant());
    let constant = Term::Number(if is_flipped { constant } else { -constant });
    Term::call(symbol, [sum.unwrap_or(Term::Number(Rat::ZERO)), constant])
}
