//! CTL on a model with few reachable states, by labelling each of them.
//!
//! A ground state makes every guard a plain test, so this also decides what no polyhedron can say,
//! such as "is not divisible by".

mod graph;

use crate::arith::linear::Sample;
use crate::base::budget::{Budget, Stop, charge};
use crate::language::program::{Halt, Program, Term};
use crate::language::query::solve_all;
use crate::logic::Formula;
use crate::pipeline::Engine;
use crate::temporal::kripke::{Ctl, Id, Op, StateSet, require_usual_operators};
use crate::temporal::{Notes, Solution, Temporal};
use graph::{Graph, State};

const UNSURE: Stop = Stop::GaveUp("it could not tell whether a constraint has an integer solution");

/// For each state where a subformula is true, the steps that it takes to show that.
type Labels = Vec<Option<usize>>;

pub(crate) static GROUND: Engine<Temporal> = Engine {
    accepts: Temporal::require_usual_meaning,
    solve: |question, budget| decide(&question.program, &question.ctl, budget),
};

fn decide(program: &Program, ctl: &Ctl, budget: &Budget) -> Result<Solution, Halt> {
    require_usual_operators(program, budget)?;
    let graph = Graph::explore(program, budget)?;
    let (mut labels, mut notes) = (Vec::<Labels>::new(), Notes::default());
    for id in 0..=ctl.root() {
        charge(graph.states.len() as u64);
        budget.poll()?;
        labels.push(label(ctl.op(id), &labels, &graph, program, budget)?);
        if matches!(ctl.op(id), Op::Ex(_) | Op::Eu(..) | Op::Af(_)) {
            note(&mut notes, (id, ctl.term(id, true)), &labels[id], &graph, budget)?;
        }
    }
    let failing = graph.initial.iter().find(|at| labels[ctl.root()][**at].is_none());
    Ok(Solution { failing: failing.map(|at| graph.states[*at].term.clone()), notes })
}

fn label(
    op: &Op,
    parts: &[Labels],
    graph: &Graph,
    program: &Program,
    budget: &Budget,
) -> Result<Labels, Halt> {
    let has = |id: &Id, at: usize| parts[*id][at].is_some();
    let each = |test: &dyn Fn(usize) -> bool| -> Labels {
        (0..graph.states.len()).map(|at| test(at).then_some(0)).collect()
    };
    Ok(match op {
        Op::True => each(&|_| true),
        Op::Elem(name) => {
            let label = |state| Ok(is_labelled(state, name, program, budget)?.then_some(0));
            graph.states.iter().map(label).collect::<Result<_, Halt>>()?
        }
        Op::Not(f) => each(&|at| !has(f, at)),
        Op::And(f, g) => each(&|at| has(f, at) && has(g, at)),
        Op::Ex(f) => {
            let mut labels = each(&|_| false);
            let targets = graph.states.iter().enumerate().filter(|(at, _)| has(f, *at));
            targets.flat_map(|(_, state)| &state.predecessors).for_each(|at| labels[*at] = Some(1));
            labels
        }
        Op::Eu(f, g) => spread(each(&|at| has(g, at)), graph, |at| has(f, at)),
        Op::Af(f) => {
            // A deadlock is nobody's predecessor, so it is never asked.
            let mut open: Vec<usize> = graph.states.iter().map(|state| state.moves).collect();
            spread(each(&|at| has(f, at)), graph, |at| {
                open[at] -= 1;
                open[at] == 0
            })
        }
    })
}

/// The least fixpoint, breadth first. `joins` is asked once for each move from a state without the
/// label to one with it.
fn spread(mut labels: Labels, graph: &Graph, mut joins: impl FnMut(usize) -> bool) -> Labels {
    let mut queue: Vec<usize> = (0..labels.len()).filter(|at| labels[*at].is_some()).collect();
    for index in 0.. {
        let Some(&to) = queue.get(index) else { break };
        for &from in &graph.states[to].predecessors {
            if labels[from].is_none() && joins(from) {
                labels[from] = labels[to].map(|steps| steps + 1);
                queue.push(from);
            }
        }
    }
    labels
}

fn is_labelled(
    state: &State,
    name: &Term,
    program: &Program,
    budget: &Budget,
) -> Result<bool, Halt> {
    let atom = Term::call("elem", [state.term.clone(), name.clone()]);
    for solution in solve_all(program, &atom, &[], budget)? {
        match solution.constraint.sample(program.domain(), budget)? {
            Sample::Found(_) => return Ok(true),
            Sample::Empty => {}
            Sample::Unknown => return Err(UNSURE.into()),
        }
    }
    Ok(false)
}

fn note(
    notes: &mut Notes,
    (id, formula): (Id, Term),
    labels: &Labels,
    graph: &Graph,
    budget: &Budget,
) -> Result<(), Stop> {
    for (state, label) in graph.states.iter().zip(labels) {
        budget.poll()?;
        notes.knowledge.add_state((id, &state.shape), &state.point, *label);
        if label.is_some() {
            let term = Term::call("sat", [state.term.clone(), formula.clone()]);
            notes.sets.push(StateSet { term, condition: Formula::constant(true) });
        }
    }
    Ok(())
}
