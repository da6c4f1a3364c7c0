//! Numeric Horn clauses in which each predicate has its views for arguments.
//!
//! They derive the views of all that the given clauses derive, so a model carries over. With only
//! records and enumerations they derive nothing else.

use super::axioms::Axioms;
use super::builder::Builder;
use super::meaning::{Answer, Interpretation, Meaning};
use super::plan::Plan;
use super::reads;
use super::simplify::simplified;
use super::system::{Atom, Clause, System};
use super::terms::{Function, Variable};
use super::types::Type;
use super::views::{Coordinate, Precision, Viewer, Views};
use crate::arith::linear::{Expr, Relation};
use crate::base::budget::{Budget, Stop};
use crate::horn::{self, Application, Horn, HornClause};
use crate::language::program::Halt;
use crate::logic::Sort;
use crate::pipeline::Transformed;
use std::sync::Arc;

/// How often an atom of a body may be repeated, each time at other cells.
const MAX_INSTANCES: usize = 8;

/// The views of each predicate that the clauses have.
pub(crate) struct Abstraction {
    system: Arc<System>,
    precision: Precision,
    /// Each with its number among the numeric predicates.
    views: Vec<Option<(usize, Arc<Views>)>>,
}

/// The clause that a numeric clause comes from, and where each atom of its body is first seen.
type Origin = (usize, Vec<usize>);

impl Abstraction {
    pub(crate) fn new(
        system: &Arc<System>,
        precision: Precision,
        budget: &Budget,
    ) -> Result<Abstraction, Stop> {
        let mut is_used = vec![false; system.predicates.len()];
        system.clauses.iter().flat_map(|c| c.atoms()).for_each(|a| is_used[a.predicate] = true);
        let predicates = system.predicates.iter().zip(&is_used);
        let mut viewers: Vec<Viewer> = predicates
            .map(|(p, is_used)| Viewer::new(&system.types, if *is_used { &p.kinds } else { &[] }))
            .collect();
        reads::find(system, &mut viewers, precision.reads, budget)?;
        let mut numbers = 0..;
        let views = viewers.into_iter().zip(is_used).map(|(viewer, is_used)| {
            is_used.then(|| (numbers.next().unwrap_or(0), Arc::new(viewer.finish(&precision))))
        });
        Ok(Abstraction { system: system.clone(), views: views.collect(), precision })
    }

    fn all_views(&self) -> impl Iterator<Item = &Views> {
        self.views.iter().flatten().map(|(_, views)| &**views)
    }

    /// The numbers of views and of coordinates. A finer precision that has the same sees no more.
    pub(crate) fn size(&self) -> (usize, usize) {
        let add = |(a, b), views: &Views| (a + views.terms.len(), b + views.coordinates.len());
        self.all_views().fold((0, 0), add)
    }

    /// The stage's name: what is seen, beyond the fields of records.
    pub(crate) fn name(&self) -> &'static str {
        let calls = |test: fn(Function) -> bool| self.all_views().any(|views| views.calls(test));
        match () {
            _ if self.size().1 > 0 => "cells",
            _ if calls(|f| matches!(f, Function::Select | Function::Equal)) => "elements",
            _ if calls(|f| matches!(f, Function::Measure(_))) => "measured",
            _ if self.system.has_products() => "linearized",
            _ => "flattened",
        }
    }

    pub(crate) fn apply(&self, budget: &Budget) -> Result<Transformed<System, Horn>, Stop> {
        let (mut horn, mut origins) = (Horn::default(), Vec::<Origin>::new());
        for (predicate, views) in self.system.predicates.iter().zip(&self.views) {
            let Some((_, views)) = views else { continue };
            let sorts = views.kinds.iter().filter_map(|kind| kind.sort()).collect();
            horn.predicates.push(horn::Predicate { name: predicate.name.clone(), sorts });
        }
        for (at, clause) in self.system.clauses.iter().enumerate() {
            let (clause, firsts) = self.clause(clause, budget)?;
            if let Some(clause) = simplified(&self.system.types, clause, budget)? {
                horn.clauses.push(self.numeric(clause, &horn));
                origins.push((at, firsts));
            }
        }
        let views = self.views.clone();
        Ok(Transformed::new(horn, move |answer, _| back(answer, &views, &origins)))
    }

    fn of(&self, atom: &Atom) -> Option<(usize, &Views)> {
        self.views[atom.predicate].as_ref().map(|(number, views)| (*number, &**views))
    }

    /// The clause over views, without calls.
    fn clause(&self, clause: &Clause, budget: &Budget) -> Result<(Clause, Vec<usize>), Stop> {
        let mut to = Builder::resume(&self.system.types, &clause.vars);
        to.facts.push(clause.constraint.clone());
        let mut axioms = Axioms::new(to, &self.precision.tangents);
        for arg in clause.atoms().flat_map(|atom| &atom.args) {
            [true, false].into_iter().for_each(|truth| axioms.rely_on(arg, truth, 0));
        }
        let head = clause.head.as_ref().and_then(|head| {
            let (predicate, views) = self.of(head)?;
            let cells = views.any_cells(&mut axioms.to);
            Some(Atom { predicate, args: views.at(&mut axioms.to, &head.args, &cells) })
        });
        let (mut body, mut firsts) = (Vec::new(), Vec::new());
        for atom in &clause.body {
            let Some((predicate, views)) = self.of(atom) else { continue };
            firsts.push(body.len());
            for cells in instances(&mut axioms, views, atom, budget)? {
                body.push(Atom { predicate, args: views.at(&mut axioms.to, &atom.args, &cells) });
            }
        }
        // An equality that is seen to be false says nothing, so each side needs only one half.
        let given: Vec<&Expr> = body.iter().flat_map(|atom| &atom.args).collect();
        given.iter().for_each(|view| axioms.rely_on(view, true, 0));
        let new = head.iter().flat_map(|head| &head.args).filter(|view| !given.contains(view));
        new.for_each(|view| axioms.rely_on(view, false, 0));
        axioms.saturate(budget)?;
        axioms.add_transitivity();
        axioms.to.vars.iter_mut().for_each(|var| var.call = None);
        Ok((axioms.to.finish(head, body, clause.span.clone()), firsts))
    }

    /// With a variable of the right sort for each argument.
    fn numeric(&self, clause: Clause, horn: &Horn) -> HornClause {
        let mut to = Builder::resume(&self.system.types, &clause.vars);
        to.facts = clause.constraint.operands(true);
        let mut application = |Atom { predicate, args }: &Atom| {
            let typed = args.iter().zip(&horn.predicates[*predicate].sorts);
            let args = typed.filter_map(|(arg, sort)| {
                let kind = Type::from(*sort);
                arg.as_var().filter(|_| to.kind(arg) == kind).or_else(|| {
                    let var = to.variable(kind);
                    to.facts.push(to.compare(&var, Relation::Eq, arg));
                    var.as_var()
                })
            });
            Application { predicate: *predicate, args: args.collect() }
        };
        let body = clause.body.iter().map(&mut application).collect();
        let head = clause.head.as_ref().map(application);
        let Clause { vars, constraint, span, .. } = to.finish(None, Vec::new(), clause.span);
        let sort = |var: &Variable| var.kind.sort().unwrap_or(Sort::Int);
        let (sorts, names) = vars.iter().map(|var| (sort(var), var.name)).unzip();
        HornClause { sorts, head, body, constraint, span, names }
    }
}

/// The coordinates at which an atom of the body is used: those at which its arrays are read.
fn instances(
    axioms: &mut Axioms,
    views: &Views,
    atom: &Atom,
    budget: &Budget,
) -> Result<Vec<Vec<Expr>>, Stop> {
    let Some(cells) = views.coordinates.iter().map(|(at, _)| at.cell + 1).max() else {
        return Ok(vec![Vec::new()]);
    };
    let arrays = views.arrays(&mut axioms.to, &atom.args);
    axioms.spread(budget)?;
    let mut paths: Vec<Vec<Expr>> = Vec::new();
    arrays.iter().for_each(|array| collect_paths(axioms, array, &mut Vec::new(), &mut paths));
    if paths.is_empty() {
        paths.push(Vec::new());
    }
    let anywhere = views.any_cells(&mut axioms.to);
    let instance = |choice: Vec<usize>| {
        let value = |((at, _), any): (&(Coordinate, _), &Expr)| {
            let fits = |index: &&Expr| axioms.to.fits(index, at.kind);
            paths[choice[at.cell]].get(at.level).filter(fits).unwrap_or(any).clone()
        };
        views.coordinates.iter().zip(&anywhere).map(value).collect()
    };
    Ok(choices(paths.len(), cells).take(MAX_INSTANCES).map(instance).collect())
}

/// The indices of each read, through all the levels of an array.
fn collect_paths(axioms: &Axioms, array: &Expr, path: &mut Vec<Expr>, paths: &mut Vec<Vec<Expr>>) {
    for (index, element) in axioms.reads(array) {
        path.push(index.clone());
        if axioms.to.types.parts(axioms.to.kind(element)).is_some() {
            collect_paths(axioms, element, path, paths);
        }
        if !paths.iter().any(|known| known.starts_with(path)) {
            paths.push(path.clone());
        }
        path.pop();
    }
}

/// One of `count` paths for each cell, all different if there are enough.
fn choices(count: usize, cells: usize) -> impl Iterator<Item = Vec<usize>> {
    let digits =
        move |number: usize| (0..cells as u32).map(move |at| number / count.pow(at) % count);
    let is_varied = move |choice: &Vec<usize>| {
        count < cells || (0..cells).all(|at| !choice[..at].contains(&choice[at]))
    };
    (0..count.pow(cells as u32)).map(move |number| digits(number).collect()).filter(is_varied)
}

fn back(
    answer: horn::Answer,
    views: &[Option<(usize, Arc<Views>)>],
    origins: &[Origin],
) -> Result<Answer, Halt> {
    Ok(match answer {
        horn::Answer::Safe(formulas) => {
            let meaning = |views: &Option<(usize, Arc<Views>)>| match views {
                Some((at, views)) => Meaning::Views(views.clone(), formulas[*at].clone()),
                None => Meaning::Constant(false),
            };
            let meanings = views.iter().map(meaning).collect();
            Answer::Safe(Interpretation { meanings, kept: None })
        }
        horn::Answer::Unsafe(refutation) => {
            Answer::Unsafe(Plan::of(&refutation)?.translated(|plan, at, premises| {
                let (clause, firsts) = &origins[at];
                plan.push(*clause, firsts.iter().map(|first| premises[*first]).collect())
            }))
        }
    })
}
