//! The two clauses that an undecided if-then-else has become, as one again, so that its condition
//! runs once and for its first solution only.

use crate::arith::linear::{Constraint, Expr, Polyhedron, Relation, Var};
use crate::base::budget::Budget;
use crate::language::program::{Literal, LiteralKind, Origin, Program, Term};
use crate::language::rules::{Mode, Premise, Rule, Rules, Waiting};
use crate::method::generalize::terms::common;
use crate::method::unfold::{Draft, Goal, GoalKind};

/// `head :- before, (condition -> then ; otherwise)`, as four rules with the same head and the
/// same variables.
pub(super) struct Conditional {
    pub(super) parts: [Rule; 4],
}

impl Conditional {
    pub(super) fn of(rules: &Rules, program: &Program, both: [&Rule; 2]) -> Option<Conditional> {
        let predicate =
            Some(both[0].head.predicate).filter(|own| *own == both[1].head.predicate)?;
        let [mut then, mut otherwise] = both.map(Draft::of_rule);
        let (asked, denied) = conditions(rules, program, &then, &mut otherwise)?;
        // For each variable of the one clause, what it is in each of the two.
        let mut pairs = Vec::new();
        let heads = then.head.iter().zip(&otherwise.head);
        let head: Vec<Term> = heads.map(|(a, b)| common(a, b, &mut pairs)).collect();
        let shown = pairs.len();
        let asked = common(&asked, &denied, &mut pairs);
        let first = then.goals.remove(0).kind;
        otherwise.goals.remove(0);
        let computed = place_outputs(&first, &mut pairs, shown, both[1].numeric.len(), &mut then)?;
        let (ours, theirs): (Vec<Term>, Vec<Term>) = pairs.iter().cloned().unzip();
        let offset = pairs.len() + then.numeric.len();
        let width = offset + otherwise.numeric.len();
        let mut then = branch(then, &head, (&ours, shown), pairs.len()..width)?;
        let mut otherwise = branch(otherwise, &head, (&theirs, shown), offset..width)?;
        let constraint = computed
            .iter()
            .map(|at| hoisted(*at as Var, shown, [&mut then, &mut otherwise]))
            .collect::<Option<_>>()?;
        for branch in [&mut then, &mut otherwise] {
            branch.constraint = branch.constraint.clone().minimized(&Budget::unlimited()).ok()?;
        }
        let numeric = then.numeric.iter().zip(&otherwise.numeric).map(|(a, b)| *a && *b).collect();
        let before = Draft { head, constraint, numeric, ..Draft::default() };
        let condition = condition(rules, first, asked, &before);
        let mut parts = [before, condition, then, otherwise];
        let width = parts[1].numeric.len();
        parts.iter_mut().for_each(|part| part.numeric.resize(width, false));
        Some(Conditional { parts: parts.map(|part| part.into_rule(predicate)) })
    }

    /// A rule that mentions each variable as often as all the parts do, to name them by.
    pub(super) fn whole(&self) -> Rule {
        let mut whole = Draft {
            head: self.parts[0].head.args.clone(),
            numeric: self.parts[0].numeric.clone(),
            ..Draft::default()
        };
        for part in &self.parts {
            let Draft { goals, names, constraint, .. } = Draft::of_rule(part);
            let constrained = constraint.constraints().flat_map(Constraint::vars).map(Term::Var);
            whole
                .goals
                .extend(goals.into_iter().chain(constrained.map(|var| equation(var.clone(), var))));
            whole.names.extend(names);
        }
        whole.into_rule(self.parts[0].head.predicate)
    }
}

/// The atom that one clause starts by asking, and the one that the other starts by denying.
fn conditions(
    rules: &Rules,
    program: &Program,
    then: &Draft,
    otherwise: &mut Draft,
) -> Option<(Term, Term)> {
    let GoalKind::Folded(Premise { mode: Mode::Negative, atom: denied, .. }) =
        &otherwise.goals.first()?.kind
    else {
        return None;
    };
    let (asked, denied) = match &then.goals.first()?.kind {
        GoalKind::Folded(call) if call.is_condition => (rules.term(&call.atom), rules.term(denied)),
        GoalKind::Waiting(Waiting::First([asked, ..])) => {
            // The negation is of an auxiliary predicate, whose body is the condition.
            let denied = rules.meaning(denied);
            let [clause] = program.clauses_of(denied.functor()?) else { return None };
            let [Literal { kind: LiteralKind::Call(body), .. }] = &clause.body[..] else {
                return None;
            };
            if clause.origin != Origin::Auxiliary {
                return None;
            }
            let width = otherwise.numeric.len() as Var;
            otherwise.numeric.resize(width as usize + clause.names.len(), false);
            let place = |var| clause.head.args().iter().position(|arg| arg.as_var() == Some(var));
            let value = &mut |var| {
                place(var).map_or(Term::Var(width + var), |at| denied.args()[at].clone())
            };
            (asked.clone(), body.substituted(value))
        }
        _ => return None,
    };
    (asked.functor() == denied.functor()).then_some((asked, denied))
}

/// Gives the condition's outputs to `then`. The result is its other pairs past those `shown` in the
/// head. `None` if the negation, whose clause has `width` variables, does not leave an output free.
fn place_outputs(
    first: &GoalKind,
    pairs: &mut [(Term, Term)],
    shown: usize,
    width: usize,
    then: &mut Draft,
) -> Option<Vec<usize>> {
    let mut others = Vec::from_iter(shown..pairs.len());
    let GoalKind::Waiting(Waiting::First([_, own, uses])) = first else { return Some(others) };
    for (own, used) in own.items()?.into_iter().zip(uses.items()?) {
        let at = others.remove(others.iter().position(|at| pairs[*at].0 == own)?);
        pairs[at].1.as_var().filter(|var| *var as usize >= width)?;
        match used.as_var().is_some() && pairs.iter().all(|pair| pair.0 != used) {
            true => pairs[at].0 = used,
            false => then.goals.insert(0, equation(used, own)),
        }
    }
    Some(others)
}

fn equation(a: Term, b: Term) -> Goal {
    Goal::built_in(Term::call("=", [a, b]))
}

/// A clause under the common head, whose variables are the first so many `shown` of those that have
/// `values` in it. Its other variables start at `own`. A value that is more becomes an equation.
fn branch(
    clause: Draft,
    head: &[Term],
    (values, shown): (&[Term], usize),
    own: std::ops::Range<usize>,
) -> Option<Draft> {
    let place = |var| values.iter().position(|value| value.as_var() == Some(var));
    let rename = |var: Var| place(var).map_or(own.start as Var + var, |at| at as Var);
    let mut numeric = vec![false; own.end];
    (0..).zip(&clause.numeric).for_each(|(var, is)| numeric[rename(var) as usize] = *is);
    let mut equations = Vec::new();
    for (at, value) in (0..).zip(values) {
        let value = value.substituted(&mut |var| Term::Var(rename(var)));
        if value.as_var() != Some(at) {
            // Beside `=`, a pair such as `K-V` would read back as a number.
            if at as usize >= shown || matches!(value.parts(), ("+" | "-" | "*" | "/", _)) {
                return None;
            }
            equations.push(equation(Term::Var(at), value));
        }
    }
    let mut clause = Draft { head: head.to_vec(), ..clause.renamed(&rename, numeric) };
    clause.goals.splice(..0, equations);
    Some(clause)
}

/// Takes from both branches the equation that computes a number of the condition from the head's.
fn hoisted(var: Var, shown: usize, branches: [&mut Draft; 2]) -> Option<Constraint> {
    let [value, other] = branches.each_ref().map(|own| own.constraint.solved(var));
    if value != other || value.numerator().vars().any(|var| var as usize >= shown) {
        return None;
    }
    for Draft { constraint, .. } in branches {
        *constraint =
            constraint.constraints().filter(|row| row.vars().all(|v| v != var)).cloned().collect();
    }
    Some(Constraint::compare(&Expr::var(var), Relation::Eq, &value))
}

/// The call `asked`, or the body of its predicate if that has one clause on plain variables.
fn condition(rules: &Rules, first: GoalKind, asked: Term, before: &Draft) -> Draft {
    let mut condition = Draft { constraint: Polyhedron::universe(), ..before.clone() };
    let GoalKind::Folded(mut call) = first else {
        return Draft { goals: vec![Goal::built_in(asked)], ..condition };
    };
    let args: Option<Vec<Var>> = asked.args().iter().map(Term::as_var).collect();
    let clauses = rules.rules.iter().filter(|rule| rule.head.predicate == call.atom.predicate);
    if let ([only], Some(args)) = (&Vec::from_iter(clauses)[..], args) {
        let place = |var| only.head.args.iter().position(|arg| arg.as_var() == Some(var));
        let width = condition.numeric.len() as Var;
        let rename = |var| place(var).map_or(width + var, |at| args[at]);
        let is_plain =
            (0..args.len()).all(|at| only.head.args[at].as_var().and_then(place) == Some(at));
        if is_plain && only.body.len() + only.waiting.len() > 0 {
            condition.numeric.resize(width as usize + only.numeric.len(), false);
            (0..)
                .zip(&only.numeric)
                .for_each(|(var, is)| condition.numeric[rename(var) as usize] |= *is);
            return Draft {
                head: condition.head,
                ..Draft::of_rule(only).renamed(&rename, condition.numeric)
            };
        }
    }
    call.atom.args = asked.args().to_vec();
    Draft { goals: vec![Goal::new(GoalKind::Folded(call))], ..condition }
}
