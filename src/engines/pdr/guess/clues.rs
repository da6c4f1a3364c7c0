//! What the clauses suggest: tests to split a predicate by, and bounds to try.

use super::cell::Template;
use crate::arith::linear::{Constraint, Expr, Form, Polyhedron, Relation, Var};
use crate::arith::number::{Int, Rat};
use crate::base::budget::{Budget, Stop, charge};
use crate::engines::pdr::rule::{Call, Rule};
use crate::horn::{Horn, Interpretation};
use crate::logic::Sort;
use crate::logic::cube::tighten;
use crate::logic::project;
use crate::logic::smt::{Lit, Outcome};
use crate::logic::{Literal, implicant};
use std::collections::{BTreeMap, BTreeSet, VecDeque};

/// How many conjunctive cases of a clause are looked at.
const CASE_LIMIT: usize = 64;
/// How many clues of one kind a predicate takes.
const CLUE_LIMIT: usize = 40;
/// With more numbers than this, their sums and differences are not bounded.
const PAIR_LIMIT: usize = 10;
/// More Booleans than this are data rather than control.
const BOOLEAN_LIMIT: usize = 10;
/// A larger modulus would make too many cells.
const MODULUS_LIMIT: i64 = 12;

/// How finely the predicates are split. Each has the tests of those before it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Split {
    /// By Boolean arguments.
    Control,
    /// By what the clauses with a head test.
    Guards,
    /// As by guards, after the first points of a run that has no choices. Where values grow by
    /// more and more, only following them tells when a phase ends.
    Prefix,
    /// By all that the clauses test or establish.
    Everything,
}

/// Arguments that a clause copies from one predicate to another, or moves by a constant.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Flow {
    target: usize,
    places: Vec<Option<Var>>,
}

pub(super) struct Clues {
    /// For each predicate, literals over its arguments and the coarsest split that tests each.
    literals: Vec<BTreeSet<(Split, Literal)>>,
    /// For each predicate, the arguments that some test depends on.
    relevant: Vec<BTreeSet<Var>>,
}

/// Coprime coefficients, the last positive, and the factor that makes them those of `form`.
pub(super) fn direction(form: &Form) -> (Form, Int) {
    let content = form.content().max(Int::ONE);
    let is_flipped = form.terms().last().is_some_and(|term| term.1.is_negative());
    let scale = if is_flipped { -content } else { content };
    (form.clone().with_constant(Int::ZERO).divided(&scale), scale)
}

/// The one literal for all that split alike, if they are of use.
fn canonical(literal: &Literal, sorts: &[Sort]) -> Option<Literal> {
    match literal {
        _ if literal.form().vars().all(|var| sorts[var as usize] == Sort::Bool) => None,
        Literal::Linear(side) if direction(side.form()).1.is_negative() => {
            Some(Literal::Linear(tighten(side.complement(), sorts)))
        }
        Literal::Linear(_) => Some(literal.clone()),
        Literal::Divides(divisor, form) => (*divisor <= MODULUS_LIMIT.into())
            .then(|| Literal::divides(divisor, &form.clone().with_constant(Int::ZERO))),
    }
}

impl Flow {
    fn between(source: &Call, target: &Call, equations: &Polyhedron) -> Flow {
        let moving = |arg: &Expr| {
            let value = Expr::substitute(arg.numerator(), |var| equations.solved(var));
            value.numerator().clone().with_constant(Int::ZERO)
        };
        let places: BTreeMap<Form, Var> = target.args.iter().map(moving).zip(0..).collect();
        let place = |(at, arg): (usize, &Expr)| {
            let form = moving(arg);
            let stays = target.args.get(at).is_some_and(|t| t == arg || moving(t) == form);
            if form.terms().is_empty() {
                return target.args.iter().position(|t| t == arg).map(|at| at as Var);
            }
            if stays { Some(at as Var) } else { places.get(&form).copied() }
        };
        Flow {
            target: target.predicate,
            places: source.args.iter().enumerate().map(place).collect(),
        }
    }

    fn carry(&self, literal: &Literal, from: &[Sort], to: &[Sort]) -> Option<Literal> {
        charge(10);
        let place = |var: Var| {
            self.places[var as usize].filter(|place| to[*place as usize] == from[var as usize])
        };
        literal.form().vars().all(|var| place(var).is_some()).then_some(())?;
        canonical(&literal.substituted(|var| Expr::var(place(var).unwrap_or(var))), to)
    }
}

impl Clues {
    pub(super) fn gather(
        horn: &Horn,
        rules: &[Rule],
        known: &Interpretation,
        budget: &Budget,
    ) -> Result<Clues, Stop> {
        let sorts = |predicate: usize| &horn.predicates[predicate].sorts[..];
        let mut flows: Vec<BTreeSet<Flow>> = known.iter().map(|_| BTreeSet::new()).collect();
        let (mut found, relevant) =
            (BTreeSet::new(), relevant_arguments(rules, known.len(), budget)?);
        for rule in rules {
            let head = Some(&rule.head).filter(|head| head.predicate < known.len());
            let guard = if head.is_some() { Split::Guards } else { Split::Everything };
            let atoms = rule.body.iter().map(|call| (guard, call));
            let atoms: Vec<_> = atoms.chain(head.map(|head| (Split::Everything, head))).collect();
            for (case, model) in cases(rule, known, budget)? {
                for (split, call) in &atoms {
                    let onto = (sorts(call.predicate), &call.args[..]);
                    let cube = project(case.clone(), (&rule.sorts, &model), onto, budget)?;
                    let clues = cube.literals().iter().filter_map(|l| canonical(l, onto.0));
                    found
                        .extend(clues.map(|l| (*split, l.form().terms().len(), call.predicate, l)));
                }
                let equations = case.iter().filter_map(Literal::linear).filter(|c| c.is_equation());
                let equations: Polyhedron = equations.cloned().collect();
                for (call, head) in rule.body.iter().filter_map(|call| Some((call, head?))) {
                    flows[call.predicate].insert(Flow::between(call, head, &equations));
                    flows[head.predicate].insert(Flow::between(head, call, &equations));
                }
            }
        }
        let mut pending: VecDeque<_> = found.into_iter().map(|(s, _, p, l)| (s, p, l)).collect();
        let mut clues = vec![BTreeSet::new(); known.len()];
        while let Some((split, predicate, literal)) = pending.pop_front() {
            budget.poll()?;
            let own: &mut BTreeSet<(Split, Literal)> = &mut clues[predicate];
            let is_full = own.iter().filter(|clue| clue.0 == split).count() >= CLUE_LIMIT;
            let matters = literal.form().vars().all(|var| relevant[predicate].contains(&var));
            if matters && !is_full && own.insert((split, literal.clone())) {
                pending.extend(flows[predicate].iter().filter_map(|flow| {
                    let carried = flow.carry(&literal, sorts(predicate), sorts(flow.target))?;
                    Some((split, flow.target, carried))
                }));
            }
        }
        Ok(Clues { literals: clues, relevant })
    }

    /// The splits worth a try: those that differ from the one before.
    pub(super) fn splits(&self) -> impl Iterator<Item = Split> {
        let is_new = |split: &Split| {
            matches!(split, Split::Control | Split::Prefix)
                || self.literals.iter().flatten().any(|clue| clue.0 == *split)
        };
        [Split::Control, Split::Guards, Split::Prefix, Split::Everything].into_iter().filter(is_new)
    }

    pub(super) fn templates(
        &self,
        horn: &Horn,
        split: Split,
        budget: &Budget,
    ) -> Result<Vec<Template>, Stop> {
        let mut templates = Vec::new();
        for ((clues, relevant), predicate) in
            self.literals.iter().zip(&self.relevant).zip(&horn.predicates)
        {
            budget.poll()?;
            let sorts = predicate.sorts.clone();
            let (mut booleans, numbers): (Vec<Var>, Vec<Var>) =
                relevant.iter().partition(|var| sorts[**var as usize] == Sort::Bool);
            let directions =
                directions(clues.iter().map(|clue| &clue.1), relevant, &numbers, &sorts);
            if booleans.len() > BOOLEAN_LIMIT {
                booleans.clear();
            }
            let is_off = |var| Literal::Linear(Constraint::new(Form::var(var), Relation::Le));
            let tests = clues.iter().filter(|clue| clue.0 <= split).map(|clue| clue.1.clone());
            let tests = booleans.into_iter().map(is_off).chain(tests).collect();
            templates.push(Template { sorts, numbers, tests, directions });
        }
        Ok(templates)
    }
}

/// For each of the `count` predicates, the arguments that a rule tests or passes on to a test.
fn relevant_arguments(
    rules: &[Rule],
    count: usize,
    budget: &Budget,
) -> Result<Vec<BTreeSet<Var>>, Stop> {
    let mut relevant = vec![BTreeSet::new(); count + 1];
    let mut is_growing = true;
    while std::mem::take(&mut is_growing) {
        for rule in rules.iter().rev() {
            budget.poll()?;
            let passed =
                relevant[rule.head.predicate].iter().map(|at| &rule.head.args[*at as usize]);
            let args = passed.chain(rule.body.iter().flat_map(|call| &call.args));
            let mut uses = vec![0_usize; rule.sorts.len()];
            charge(4 * uses.len() as u64);
            for var in args.flat_map(|arg| arg.numerator().vars()).chain(rule.constraint.vars()) {
                uses[var as usize] += 1;
            }
            for call in &rule.body {
                for (at, arg) in (0..).zip(&call.args) {
                    let is_idle = arg.as_var().is_some_and(|var| uses[var as usize] == 1);
                    is_growing |= !is_idle && relevant[call.predicate].insert(at);
                }
            }
        }
    }
    Ok(relevant)
}

/// A conjunction, and a model of it.
type Case = (Vec<Literal>, Vec<Rat>);

/// Some of the conjunctive cases of a rule.
fn cases(rule: &Rule, known: &Interpretation, budget: &Budget) -> Result<Vec<Case>, Stop> {
    let (mut solver, mut cases) = (rule.solver(known), Vec::new());
    while cases.len() < CASE_LIMIT && solver.check(&[], budget)? == Outcome::Sat {
        let model = solver.model();
        let Some(case) = implicant(&rule.constraint, &model) else { break };
        let is_telling =
            |l: &&Literal| !matches!(l, Literal::Divides(d, _) if *d > MODULUS_LIMIT.into());
        let others: Vec<Lit> =
            case.iter().filter(is_telling).map(|l| !solver.literal(&l.formula())).collect();
        solver.add_clause(Lit::TRUE, &others);
        cases.push((case, model));
    }
    Ok(cases)
}

/// Both ways along each argument, each pair and each clue, with bounds around 0 and the clues.
fn directions<'a>(
    clues: impl Iterator<Item = &'a Literal>,
    vars: &BTreeSet<Var>,
    numbers: &[Var],
    sorts: &[Sort],
) -> Vec<(Form, Vec<Constraint>)> {
    let mut forms: Vec<Form> = vars.iter().copied().map(Form::var).collect();
    for (at, &b) in numbers.iter().enumerate().filter(|_| numbers.len() <= PAIR_LIMIT) {
        let pair = |a, sign| Form::new([(a, Int::from(sign)), (b, Int::ONE)], Int::ZERO);
        forms.extend(numbers[..at].iter().flat_map(|&a| [pair(a, -1), pair(a, 1)]));
    }
    let signs = forms.into_iter().flat_map(|form| {
        [Relation::Le, Relation::Lt].map(|relation| Constraint::new(form.clone(), relation))
    });
    let mut found: BTreeMap<Form, BTreeSet<(Rat, bool, Constraint)>> = BTreeMap::new();
    for clue in signs.chain(clues.filter_map(Literal::linear).cloned()) {
        for side in [clue.complement(), clue] {
            // A loop that tests `X < N` ends with `X =< N`.
            let next = tighten(side.complement(), sorts).complement().with_relation(Relation::Le);
            for bound in [next, side] {
                let bound = tighten(bound, sorts);
                let content = bound.form().content();
                let limit = -Rat::from(bound.form().constant()) / Rat::from(&content);
                let form = bound.form().clone().with_constant(Int::ZERO).divided(&content);
                found.entry(form).or_default().insert((limit, !bound.is_strict(), bound));
            }
        }
    }
    let thresholds = |all: BTreeSet<(_, _, Constraint)>| all.into_iter().map(|t| t.2).collect();
    found.into_iter().map(|(form, all)| (form, thresholds(all))).collect()
}
