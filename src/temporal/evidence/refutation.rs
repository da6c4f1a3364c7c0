//! A derivation of `false`, as ground atoms of the user's predicates.

use crate::arith::linear::{Point, coordinate};
use crate::arith::number::{Int, Rat};
use crate::base::budget::{Budget, Stop};
use crate::base::source::Span;
use crate::base::stack::deep;
use crate::horn::{self, Horn, Inference};
use crate::language::program::Term;
use crate::language::rules::{Atom, Mode};
use crate::method::bottomup::Bound;
use crate::method::derivation::Derivation;
use rustc_hash::FxHashMap;

/// One line of a derivation.
#[derive(Clone, Debug)]
pub(crate) struct Derived {
    pub(crate) atom: Term,
    /// Earlier lines.
    pub(crate) premises: Vec<usize>,
    /// The clause that derives it, or the clauses of one turn of a loop; none if not known.
    pub(crate) clauses: Vec<Span>,
    /// More than 1 for a loop.
    pub(crate) turns: Int,
}

impl Derived {
    /// The lines of a derivation that has been replayed.
    pub(crate) fn of_horn(horn: &Horn, derivation: &horn::Derivation) -> Vec<Derived> {
        let head = |clause: usize, values: &[Rat]| {
            horn.clauses[clause].head.as_ref().map_or(Term::atom("false"), |head| {
                let args = head.args.iter().map(|var| Term::Number(coordinate(values, *var)));
                Term::call(&horn.predicates[head.predicate].name, args.collect::<Vec<_>>())
            })
        };
        let span = |clause: usize| horn.clauses[clause].span.clone();
        let line = |inference: &Inference| match inference {
            Inference::Step { clause, values, premises } => Some(Derived {
                atom: head(*clause, values),
                premises: premises.clone(),
                clauses: span(*clause).into_iter().collect(),
                turns: Int::ONE,
            }),
            Inference::Loop { premise, cycle, count } => Some(Derived {
                atom: cycle.last().map(|last| head(last.clause, &last.at(&(count - &Int::ONE))))?,
                premises: vec![*premise],
                clauses: cycle.iter().filter_map(|turn| span(turn.clause)).collect(),
                turns: count.clone(),
            }),
        };
        derivation.iter().filter_map(line).collect()
    }

    /// How Phase 2 derived the root of the Definition Tree. Empty if terms take part in that.
    pub(crate) fn of_facts(derivation: &Derivation, budget: &Budget) -> Result<Vec<Derived>, Stop> {
        let root = derivation.specializer().definitions()[0].predicate;
        let fact =
            derivation.bottom_up().and_then(|model| model.facts_of(root, Bound::Under).next());
        let mut walk = Walk { derivation, budget, lines: Vec::new(), seen: FxHashMap::default() };
        let last = fact.map(|fact| walk.line(fact, Vec::new())).transpose()?.flatten();
        Ok(if last.is_some() { walk.lines } else { Vec::new() })
    }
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
