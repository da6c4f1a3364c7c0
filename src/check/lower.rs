//! Specialized clauses as numeric Horn clauses.
//!
//! A predicate that only tests its arguments may be negated, since it becomes part of a constraint.

use crate::arith::linear::{Constraint, Domain, Form, Polyhedron, Var};
use crate::base::budget::{Budget, Stop};
use crate::base::stack::deep;
use crate::horn::{Application, Horn, HornClause, Predicate};
use crate::language::program::{Numbers, Term};
use crate::language::rules::{Atom, Mode, Premise, Rule, Rules, variable_for};
use crate::logic::{Formula, Sort};
use rustc_hash::FxHashMap;

const MIXED: Stop = Stop::GaveUp("specialized clauses do not say which variables are integers");
const TERMS: Stop = Stop::GaveUp("a specialized clause has an argument that is not a number");
const WAITING: Stop = Stop::GaveUp("a specialized clause has a product or a test that still waits");
const NEGATION: Stop = Stop::GaveUp("a specialized clause has a negation that is not a constraint");

/// The clauses that `root` depends on, with `root` as `false`. Each predicate comes with its
/// position among those of `rules`.
pub(super) fn lower(
    rules: &Rules,
    root: usize,
    budget: &Budget,
) -> Result<(Horn, Vec<usize>), Stop> {
    let sort = match rules.numbers {
        Numbers::Rationals => Sort::Real,
        Numbers::Integers => Sort::Int,
        Numbers::Mixed => return Err(MIXED),
    };
    let mut by_head = vec![Vec::new(); rules.predicates.len()];
    rules.rules.iter().for_each(|rule| by_head[rule.head.predicate].push(rule));
    let (horn, reached, numbers, tests) = Default::default();
    let mut lowering =
        Lowering { rules, by_head: &by_head, sort, budget, horn, reached, numbers, tests };
    by_head[root].iter().try_for_each(|rule| lowering.add(rule, true))?;
    for next in 0.. {
        let Some(&predicate) = lowering.reached.get(next) else { break };
        by_head[predicate].iter().try_for_each(|rule| lowering.add(rule, false))?;
    }
    Ok((lowering.horn, lowering.reached))
}

struct Lowering<'a> {
    rules: &'a Rules,
    by_head: &'a [Vec<&'a Rule>],
    sort: Sort,
    budget: &'a Budget,
    horn: Horn,
    reached: Vec<usize>,
    /// The position of each predicate in `reached`.
    numbers: FxHashMap<usize, usize>,
    /// For each predicate that was asked about: its formula, if it only tests its arguments.
    tests: FxHashMap<usize, Option<Formula>>,
}

/// A rule's constraint, growing by a variable for each number among the arguments.
struct Body {
    constraint: Polyhedron,
    width: Var,
}

impl Body {
    fn of(rule: &Rule) -> Body {
        Body { constraint: rule.constraint.clone(), width: rule.numeric.len() as Var }
    }

    /// No variable of sort `Int` could pass a fraction on.
    fn variables(&mut self, atom: &Atom, sort: Sort) -> Result<Vec<Var>, Stop> {
        let is_number = |arg: &Term| match arg {
            Term::Number(value) => sort == Sort::Real || value.is_integer(),
            _ => arg.as_var().is_some(),
        };
        let (mut spare, mut equations) = (self.width.., Vec::new());
        let var = |arg| variable_for(arg, || spare.next().unwrap_or_default(), &mut equations);
        let vars = atom.args.iter().all(is_number).then(|| atom.args.iter().map(var).collect());
        self.width = spare.start;
        self.constraint.extend(equations);
        vars.ok_or(TERMS)
    }
}

/// A variable that may be any term is no number, and under a negation that makes a difference.
fn is_on_numbers(rule: &Rule, atom: &Atom) -> bool {
    atom.args.iter().flat_map(Term::vars).all(|var| rule.numeric[var as usize])
}

impl Lowering<'_> {
    fn add(&mut self, rule: &Rule, is_query: bool) -> Result<(), Stop> {
        self.budget.poll()?;
        if !rule.waiting.is_empty() {
            return Err(WAITING);
        }
        let mut own = Body::of(rule);
        let head = (!is_query).then(|| self.application(&rule.head, &mut own)).transpose()?;
        let (mut body, mut parts) = (Vec::new(), Vec::new());
        let is_positive = |premise: &&Premise| matches!(premise.mode, Mode::Positive);
        // The only call stays a call, so that the state after a transition is an argument.
        let is_linear = rule.body.iter().filter(is_positive).count() == 1;
        for premise in &rule.body {
            let stays = is_positive(&premise) && is_linear;
            match if stays { None } else { self.premise(rule, premise, &mut own)? } {
                Some(test) => parts.push(test),
                None if is_positive(&premise) => {
                    body.push(self.application(&premise.atom, &mut own)?)
                }
                None => return Err(NEGATION),
            }
        }
        self.horn.clauses.push(HornClause {
            sorts: vec![self.sort; own.width as usize],
            head,
            body,
            constraint: Formula::and([Formula::from(&own.constraint)].into_iter().chain(parts)),
            span: rule.transition.clone(),
            names: Vec::new(),
        });
        Ok(())
    }

    fn application(&mut self, atom: &Atom, own: &mut Body) -> Result<Application, Stop> {
        let predicate = *self.numbers.entry(atom.predicate).or_insert_with(|| {
            let name = self.rules.predicates[atom.predicate].symbol.name().into();
            self.horn.predicates.push(Predicate { name, sorts: vec![self.sort; atom.args.len()] });
            self.reached.push(atom.predicate);
            self.reached.len() - 1
        });
        Ok(Application { predicate, args: own.variables(atom, self.sort)? })
    }

    /// A premise as a formula over the variables of its rule, if its predicate is a test.
    fn premise(
        &mut self,
        rule: &Rule,
        premise: &Premise,
        own: &mut Body,
    ) -> Result<Option<Formula>, Stop> {
        if premise.mode.guard().is_some() || !is_on_numbers(rule, &premise.atom) {
            return Ok(None);
        }
        let Some(test) = deep(|| self.test(premise.atom.predicate))? else { return Ok(None) };
        let args = own.variables(&premise.atom, self.sort)?;
        let test = test.renamed(|var| args[var as usize]);
        Ok(Some(if matches!(premise.mode, Mode::Positive) { test } else { test.negated() }))
    }

    fn test(&mut self, predicate: usize) -> Result<Option<Formula>, Stop> {
        if let Some(known) = self.tests.get(&predicate) {
            return Ok(known.clone());
        }
        // A predicate that comes up again meanwhile is recursive.
        self.tests.insert(predicate, None);
        let mut cases = Vec::new();
        for rule in &self.by_head[predicate] {
            self.budget.poll()?;
            let Some(case) = self.case(rule)? else { return Ok(None) };
            cases.push(case);
        }
        Ok(self.tests.entry(predicate).insert_entry(Some(Formula::or(cases))).get().clone())
    }

    /// One rule of a test, over the positions of its head.
    fn case(&mut self, rule: &Rule) -> Result<Option<Formula>, Stop> {
        let (mut own, mut parts) = (Body::of(rule), Vec::new());
        let head = own.variables(&rule.head, self.sort)?;
        if !rule.waiting.is_empty() || !head.iter().copied().eq(0..head.len() as Var) {
            return Ok(None);
        }
        for premise in &rule.body {
            let Some(part) = self.premise(rule, premise, &mut own)? else { return Ok(None) };
            parts.push(part.substituted(|var| own.constraint.solved(var)));
        }
        let arity = head.len() as Var;
        if parts.iter().flat_map(Formula::vars).any(|var| var >= arity) {
            return Ok(None);
        }
        let guard = eliminated(&own.constraint, arity, self.rules.domain(), self.budget)?;
        Ok(guard.map(|guard| Formula::and([guard].into_iter().chain(parts))))
    }
}

/// The set without its variables from `arity` on, if that can be said exactly. Over Z, one that
/// occurs in nothing but one equation leaves a test of divisibility.
fn eliminated(
    set: &Polyhedron,
    arity: Var,
    domain: Domain,
    budget: &Budget,
) -> Result<Option<Formula>, Stop> {
    let shadow = set.project(|var| var < arity, domain, budget)?;
    if shadow.exact {
        return Ok(Some(Formula::from(&shadow.polyhedron)));
    }
    let is_lone = |var| set.constraints().filter(|c| c.vars().any(|v| v == var)).count() == 1;
    let part = |c: &Constraint| match c.terms().split_last()? {
        ((var, _), _) if *var < arity => Some(Formula::atom(c.clone())),
        ((var, factor), rest) => {
            let is_quotient =
                c.is_equation() && is_lone(*var) && rest.iter().all(|term| term.0 < arity);
            let dividend = Form::new(rest.iter().cloned(), c.form().constant().clone());
            is_quotient.then(|| Formula::divides(factor.abs(), dividend))
        }
    };
    Ok(set.constraints().map(part).collect::<Option<Vec<_>>>().map(Formula::and))
}
