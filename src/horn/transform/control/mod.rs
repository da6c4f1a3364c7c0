//! Arguments that take a few constant values become control: each combination of their values
//! that may be derived gets a predicate of its own, which no generalization can then blur.
//!
//! A convex set cannot say that a bit is 1 just when another is 0 and a counter is positive.

mod candidates;
mod explore;
mod partial;

use super::lineage::Lineage;
use super::rewrite::{Argument, Location, Rewrite, Rewrites};
use super::tidy::has_value;
use crate::arith::linear::Expr;
use crate::base::budget::{Budget, Stop};
use crate::horn::{Horn, HornClause};
use crate::logic::Formula;
use crate::pipeline::Transformation;
use candidates::Candidates;
use explore::{Edge, Graph, Node, explore};

/// The split only helps, so a system that needs more work than this goes without.
const WORK: u64 = 5_000_000;

/// It changes nothing if no argument is control, or if there would be too many predicates. A person
/// may read the result, whose short loops should stay loops, so no computed value counts as control.
pub(crate) static CONTROL: Transformation<Horn> = Transformation {
    name: "control",
    apply: |given, budget| {
        let pass = budget.attempt(WORK, |budget| {
            let graph = control_graph(given, false, budget)?;
            graph.map(|graph| rewritten(given, graph, budget)).transpose()
        })?;
        Ok(Rewrites::new(given).then(pass.flatten()).finish())
    },
};

/// `None` if no argument is control. With `is_computed`, one may get its values by arithmetic.
pub(crate) fn control_graph(
    given: &Horn,
    is_computed: bool,
    budget: &Budget,
) -> Result<Option<Graph>, Stop> {
    let mut candidates = Candidates::of(given, is_computed);
    while candidates.count() > 0 {
        let before = candidates.count();
        let graph = explore(given, &mut candidates, budget)?;
        if candidates.count() == before && (graph.is_some() || !candidates.reduce(given)) {
            let has_value = |node: &Node| node.1.iter().any(Option::is_some);
            return Ok(graph.filter(|graph| graph.nodes.iter().any(has_value)));
        }
    }
    Ok(None)
}

fn rewritten(given: &Horn, graph: Graph, budget: &Budget) -> Result<Rewrite, Stop> {
    let mut split = Rewrite::default();
    for (predicate, values) in graph.nodes {
        let args = values.into_iter().map(|value| value.map_or(Argument::Kept, Argument::Fixed));
        split.add_location(Location { predicate, args: args.collect() }, given);
    }
    for Edge { clause, body, head, values, rest } in graph.edges {
        let old = &given.clauses[clause];
        let head = old.head.as_ref().zip(head).map(|(atom, at)| split.atom(atom, at));
        let body = old.body.iter().zip(body).map(|(atom, at)| split.atom(atom, at)).collect();
        let values = (0..).zip(&old.sorts).zip(values);
        let values = values
            .filter_map(|((var, sort), value)| Some(has_value(var, *sort, &Expr::number(&value?))));
        let constraint = Formula::and(values.chain([rest]));
        let new = HornClause { head, body, constraint, ..old.clone() };
        if let Some((new, values)) = new.tidied(budget)? {
            split.add_clause(new, Lineage::new(clause, values));
        }
    }
    Ok(split)
}
