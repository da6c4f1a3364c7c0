//! What a definition assumes. A version that gains nothing by it gives way to a more general one,
//! and the others do not test again what their callers have made sure of.

use super::program::{Residual, calls};
use crate::arith::linear::{Constraint, Expr, Polyhedron};
use crate::base::budget::Stop;
use crate::language::program::Term;
use crate::method::unfold::Draft;
use rustc_hash::FxHashSet;

/// A predicate, a more general one, and the arguments of that in the variables of the first.
struct Instance {
    special: usize,
    general: usize,
    args: Vec<Term>,
}

/// A constraint on arguments, said of what they are. `None` if one that it mentions is no number.
fn applied(row: &Constraint, args: &[Term]) -> Option<Constraint> {
    let expr = |var| match &args[var as usize] {
        Term::Number(value) => Some(Expr::number(value)),
        arg => arg.as_var().map(Expr::var),
    };
    let is_arithmetic = row.vars().all(|var| expr(var).is_some());
    is_arithmetic.then(|| row.substituted(|var| expr(var).unwrap_or_else(|| Expr::var(var))))
}

impl Residual<'_> {
    pub(super) fn merge_versions(&mut self) -> Result<(), Stop> {
        // Known numbers save a test or two, which is not worth a copy of a loop.
        let mut instances = self.instances()?;
        instances.retain(|Instance { special, general, args }| {
            args.iter().all(|arg| arg.functor().is_none())
                && self.predicates[*special].clauses.len()
                    >= self.predicates[*general].clauses.len()
        });
        self.redirect(&instances);
        let mut instances = self.instances()?;
        loop {
            self.budget.poll()?;
            let pairs: FxHashSet<_> =
                instances.iter().map(|own| (own.special, own.general)).collect();
            instances.retain(|instance| self.runs_alike(instance, &pairs));
            if instances.len() == pairs.len() {
                self.redirect(&instances);
                return Ok(());
            }
        }
    }

    fn instances(&self) -> Result<Vec<Instance>, Stop> {
        let (inner, mut instances) = (self.inner(), Vec::new());
        for &special in &inner {
            for &general in inner.iter().rev().filter(|general| **general != special) {
                self.budget.poll()?;
                let args = self.arguments(special - self.root, general - self.root);
                instances.extend(args.map(|args| Instance { special, general, args }));
            }
        }
        Ok(instances)
    }

    /// How to call one definition in the place of another, if it covers all the calls of that.
    fn arguments(&self, special: usize, general: usize) -> Option<Vec<Term>> {
        let (own, all) = (self.specializer.pattern(special)?, self.specializer.definitions());
        let args = self.specializer.pattern(general)?.matching(&own.term, |t| own.is_number(t))?;
        let (special, general) = (&all[special], &all[general]);
        let is_met = |row| applied(row, &args).is_some_and(|row| special.constraint.entails(&row));
        let is_tested = |denial: &Term| {
            special.taught.contains(&denial.substituted(&mut |var| args[var as usize].clone()))
        };
        (general.constraint.constraints().all(is_met) && general.taught.iter().all(is_tested))
            .then_some(args)
    }

    /// Whether both have clauses of the same lengths, which call the same or such `pairs`.
    fn runs_alike(&self, instance: &Instance, pairs: &FxHashSet<(usize, usize)>) -> bool {
        let [special, general] =
            [instance.special, instance.general].map(|p| &self.predicates[p].clauses);
        let is_alike = |(a, b): (&Draft, &Draft)| {
            let mut callees =
                calls(a).zip(calls(b)).map(|(a, b)| (a.1.atom.predicate, b.1.atom.predicate));
            a.goals.len() >= b.goals.len()
                && callees.all(|pair| pair.0 == pair.1 || pairs.contains(&pair))
        };
        special.len() == general.len() && special.iter().zip(general).all(is_alike)
    }

    fn redirect(&mut self, instances: &[Instance]) {
        for Instance { special, general, args } in instances {
            if [special, general].iter().all(|index| !self.predicates[**index].clauses.is_empty()) {
                self.predicates[*special].clauses.clear();
                self.change_calls(|atom| {
                    if atom.predicate == *special {
                        let own = &mut |var| atom.args[var as usize].clone();
                        atom.args = args.iter().map(|arg| arg.substituted(own)).collect();
                        atom.predicate = *general;
                    }
                });
            }
        }
        self.remove_uncalled();
    }

    /// Takes from each clause what follows from the constraint of its definition.
    pub(super) fn drop_assumptions(&mut self) -> Result<(), Stop> {
        let domain = self.specializer.rules().domain();
        for index in self.inner() {
            let assumed = &self.specializer.definitions()[index - self.root].constraint;
            for clause in &mut self.predicates[index].clauses {
                let known: Polyhedron =
                    assumed.constraints().filter_map(|r| applied(r, &clause.head)).collect();
                let all = clause.constraint.clone().minimized(self.budget)?;
                let mut rows: Vec<Constraint> = all.constraints().cloned().collect();
                for at in (0..rows.len()).rev() {
                    self.budget.poll()?;
                    let row = rows.remove(at);
                    if !known.with(rows.iter().cloned()).entails(&row) {
                        rows.insert(at, row);
                    }
                }
                let constraint = rows.into_iter().collect();
                *clause = Draft { constraint, ..std::mem::take(clause) }
                    .compacted(domain, self.budget)?;
            }
        }
        Ok(())
    }
}
