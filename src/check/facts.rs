//! What the facts of Phase 2 show: where subformulas are true, and how the goal was refuted.

use crate::arith::linear::{Point, Polyhedron, Var, coordinate};
use crate::arith::number::Int;
use crate::base::budget::{Budget, Stop};
use crate::base::stack::deep;
use crate::language::program::{Shape, Term};
use crate::language::rules::{Atom, Mode};
use crate::method::bottomup::Bound;
use crate::method::derivation::Derivation;
use crate::temporal::evidence::{Derived, Knowledge};
use crate::temporal::kripke::{Ctl, Id};
use rustc_hash::FxHashMap;

/// The facts of each definition of a `sat/2` atom. The formulas are added to `ctl`.
pub(super) fn knowledge(derivation: &Derivation, ctl: &mut Ctl) -> Knowledge {
    let mut knowledge = Knowledge::default();
    let Some(model) = derivation.bottom_up() else { return knowledge };
    let specializer = derivation.specializer();
    let mut subjects = vec![None; derivation.rules().predicates.len()];
    for (index, definition) in specializer.definitions().iter().enumerate() {
        let constraint = &definition.constraint;
        let Some((id, shape)) = specializer.shape(index).and_then(|s| subject(s, constraint, ctl))
        else {
            continue;
        };
        if model.is_complete(definition.predicate) {
            let facts = model.facts_of(definition.predicate, Bound::Over);
            let except = facts.map(|fact| on_state(&model.facts()[fact].constraint, &shape));
            knowledge.add_falsehood((id, &shape), on_state(constraint, &shape), except.collect());
        }
        subjects[definition.predicate] = Some((id, shape));
    }
    for fact in model.facts().iter().filter(|fact| fact.belongs_to(Bound::Under)) {
        if let Some((id, shape)) = &subjects[fact.predicate] {
            knowledge.add_truth((*id, shape), on_state(&fact.constraint, shape), fact.round, None);
        }
    }
    knowledge
}

/// The formula and the shape of state that a definition speaks of, if it fixes the formula.
fn subject(shape: &Shape, constraint: &Polyhedron, ctl: &mut Ctl) -> Option<(Id, Shape)> {
    let atom = shape.general();
    let ("sat", [state, formula]) = atom.parts() else { return None };
    let value = |var: Var| constraint.solved(var).as_number();
    if !shape.is_closed() || formula.vars().any(|var| value(var).is_none()) {
        return None;
    }
    let formula = formula.substituted(&mut |var| Term::Number(value(var).unwrap_or_default()));
    Some((ctl.intern(&formula), Shape::of(state, &|_| true).0))
}

/// Without the equations that fix the numbers in the formula.
fn on_state(set: &Polyhedron, shape: &Shape) -> Polyhedron {
    if set.width() <= shape.holes() {
        return set.clone();
    }
    set.constraints().filter(|c| c.vars().all(|var| var < shape.holes())).cloned().collect()
}

/// The initial state from which `negprop` was derived.
pub(super) fn failing_state(
    derivation: &Derivation,
    budget: &Budget,
) -> Result<Option<Term>, Stop> {
    let (Some(model), rules) = (derivation.bottom_up(), derivation.rules()) else {
        return Ok(None);
    };
    let root = derivation.specializer().definitions()[0].predicate;
    let Some(fact) = model.facts_of(root, Bound::Under).next() else { return Ok(None) };
    let rule = &rules.rules[model.facts()[fact].rule];
    let is_numeric = |state: &&Term| state.vars().all(|var| rule.numeric[var as usize]);
    let state =
        rule.subject.as_ref().filter(is_numeric).zip(model.instance(rules, fact, &[], budget)?);
    Ok(state.map(|(state, at)| state.substituted(&mut |var| Term::Number(coordinate(&at, var)))))
}

/// How Phase 2 derived the root of the Definition Tree. Empty if terms take part in that.
pub(super) fn refutation(derivation: &Derivation, budget: &Budget) -> Result<Vec<Derived>, Stop> {
    let root = derivation.specializer().definitions()[0].predicate;
    let fact = derivation.bottom_up().and_then(|model| model.facts_of(root, Bound::Under).next());
    let mut walk = Walk { derivation, budget, lines: Vec::new(), seen: FxHashMap::default() };
    let last = fact.map(|fact| walk.line(fact, Vec::new())).transpose()?.flatten();
    Ok(if last.is_some() { walk.lines } else { Vec::new() })
}

struct Walk<'a> {
    derivation: &'a Derivation,
    budget: &'a Budget,
    lines: Vec<Derived>,
    seen: FxHashMap<(usize, Point), usize>,
}

impl Walk<'_> {
    /// The line that derives a point of a fact.
    fn line(&mut self, index: usize, point: Point) -> Result<Option<usize>, Stop> {
        self.budget.poll()?;
        let (Some(model), rules) = (self.derivation.bottom_up(), self.derivation.rules()) else {
            return Ok(None);
        };
        let (fact, key) = (&model.facts()[index], (index, point));
        if fact.shape.is_some() || self.seen.contains_key(&key) {
            return Ok(self.seen.get(&key).copied());
        }
        let Some(values) = model.instance(rules, index, &key.1, self.budget)? else {
            return Ok(None);
        };
        let value = |arg: &Term| match arg {
            Term::Number(value) => value.clone(),
            _ => coordinate(&values, arg.as_var().unwrap_or_default()),
        };
        let body = rules.rules[fact.rule].body.iter().filter(|p| matches!(p.mode, Mode::Positive));
        let mut premises = Vec::new();
        for (premise, fact) in body.zip(&fact.premises) {
            let point = premise.atom.args.iter().map(value).collect();
            let Some(line) = deep(|| self.line(*fact, point))? else { return Ok(None) };
            premises.push(line);
        }
        let args = key.1.iter().cloned().map(Term::Number).collect();
        let atom = rules.meaning(&Atom { predicate: fact.predicate, args });
        self.seen.insert(key, self.lines.len());
        self.lines.push(Derived { atom, premises, clauses: Vec::new(), turns: Int::ONE });
        Ok(Some(self.lines.len() - 1))
    }
}
