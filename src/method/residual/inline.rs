//! Predicates that are not worth a name: their clauses take the place of their calls.

use super::program::{Residual, calls};
use crate::arith::linear::Var;
use crate::language::program::{Bindings, Halt, Term};
use crate::language::rules::{Mode, Waiting};
use crate::method::unfold::{Draft, Goal, GoalKind};

/// A body with no more goals than this is copied to any number of calls.
const SHORT: usize = 3;
/// Clauses are not multiplied if that copies more goals than this.
const COPIES: usize = 40;

/// A clause by its predicate and its place, and what it becomes.
type Replacement = ((usize, usize), Vec<Draft>);

impl Residual<'_> {
    pub(super) fn inline(&mut self) -> Result<bool, Halt> {
        let mut has_changed = false;
        for index in self.inner().into_iter().rev() {
            self.budget.poll()?;
            let Some(replacements) = self.replacements(index)? else { continue };
            for ((caller, at), clauses) in replacements.into_iter().rev() {
                self.predicates[caller].clauses.splice(at..=at, clauses);
                has_changed = true;
            }
            self.remove_uncalled();
        }
        Ok(has_changed | self.unwrap_root())
    }

    /// The callers without their calls of a predicate, if the program then has no more clauses.
    fn replacements(&self, callee: usize) -> Result<Option<Vec<Replacement>>, Halt> {
        let own = &self.predicates[callee].clauses;
        let mut sites = Vec::new();
        for (caller, predicate) in self.predicates.iter().enumerate() {
            for (place, clause) in predicate.clauses.iter().enumerate() {
                let found: Vec<_> =
                    calls(clause).filter(|c| c.1.atom.predicate == callee).collect();
                let is_plain = found
                    .iter()
                    .all(|(_, call)| matches!(call.mode, Mode::Positive) && !call.is_condition);
                match found.first() {
                    Some(_)
                        if caller == callee || own.len() > 1 && (found.len() > 1 || !is_plain) =>
                    {
                        return Ok(None);
                    }
                    Some((at, _)) if is_plain => sites.push(((caller, place), clause, *at)),
                    _ => {}
                }
            }
        }
        if own.len() == 1 && sites.len() > 1 && own[0].goals.len() > SHORT {
            return Ok(None);
        }
        let (mut replacements, mut clauses) = (Vec::new(), 0);
        for (place, caller, at) in &sites {
            let Some(resolvents) = self.resolvents(caller, *at)? else { return Ok(None) };
            clauses += resolvents.len();
            if clauses > sites.len() + own.len() {
                return Ok(None);
            }
            replacements.push((*place, resolvents));
        }
        Ok(Some(replacements))
    }

    /// `None` if they would do some work twice, or have a call that Phase 1 has not seen.
    fn resolvents(&self, caller: &Draft, at: usize) -> Result<Option<Vec<Draft>>, Halt> {
        let GoalKind::Folded(call) = &caller.goals[at].kind else { return Ok(None) };
        let mut caller = caller.clone();
        caller.goals.iter_mut().for_each(Goal::grow_old);
        let mut resolvents = Vec::new();
        for clause in &self.predicates[call.atom.predicate].clauses {
            resolvents.extend(self.resolvent(&caller, at, &call.atom.args, clause)?);
        }
        let is_test = |goal: &Goal| matches!(goal.kind, GoalKind::Waiting(Waiting::Differ(_)));
        let before = Vec::from_iter(caller.goals[..at].iter().filter(|goal| goal.is_work()));
        let tests = |own: &&Draft| own.goals.iter().take_while(|goal| !goal.is_new()).any(is_test);
        let is_shared = before.is_empty()
            || before.iter().all(|goal| is_test(goal))
                && resolvents.iter().filter(tests).count() <= 1;
        let copies = resolvents.len().saturating_sub(1) * (caller.goals.len() - 1);
        let is_folded =
            resolvents.iter().flat_map(|own| &own.goals).all(|goal| goal.atom().is_none());
        Ok((is_folded && copies <= COPIES && (is_shared || resolvents.len() <= 1))
            .then_some(resolvents))
    }

    fn resolvent(
        &self,
        caller: &Draft,
        at: usize,
        args: &[Term],
        clause: &Draft,
    ) -> Result<Option<Draft>, Halt> {
        let (width, sorts) =
            (caller.numeric.len() as Var, [&caller.numeric[..], &clause.numeric].concat());
        let mut bindings = Bindings::with_sorts(sorts.iter().copied());
        let clause = clause.clone().renamed(&|var| var + width, sorts);
        let mut added: Vec<_> = clause.constraint.constraints().cloned().collect();
        for (arg, own) in args.iter().zip(&clause.head) {
            if !bindings.unify(arg, own, &mut added)? {
                return Ok(None);
            }
        }
        let goals: Vec<Goal> = clause.goals.into_iter().map(|goal| Goal::new(goal.kind)).collect();
        let mut resolvent = caller.rewritten(at, &goals, &bindings, added)?;
        resolvent.names.extend(clause.names);
        self.simplified(resolvent)
    }

    /// A root that only passes its arguments on becomes the predicate that it calls.
    fn unwrap_root(&mut self) -> bool {
        let (root, own) = (self.root, &self.predicates[self.root]);
        let [clause] = &own.clauses[..] else { return false };
        let ([_], Some((_, call))) = (&clause.goals[..], calls(clause).next()) else {
            return false;
        };
        let place =
            |arg: &Term| call.atom.args.iter().position(|own| own == arg && arg.as_var().is_some());
        let Some(order) = clause.head.iter().map(place).collect::<Option<Vec<_>>>() else {
            return false;
        };
        let is_renaming =
            order.len() == call.atom.args.len() && (0..order.len()).all(|at| order.contains(&at));
        let is_plain = matches!(call.mode, Mode::Positive) && !clause.numeric.contains(&true);
        let callee = call.atom.predicate;
        if !is_renaming || !is_plain || root > 0 || callee == root {
            return false;
        }
        self.rearrange(callee, &order);
        self.predicates[root].clauses = std::mem::take(&mut self.predicates[callee].clauses);
        self.change_calls(|atom| {
            atom.predicate = if atom.predicate == callee { root } else { atom.predicate }
        });
        true
    }
}
