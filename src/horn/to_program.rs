//! Horn clauses as a program, together with a text that reads as that program.
//!
//! A disjunction, or a conjunction that is shared, becomes an auxiliary predicate. So the program
//! is never multiplied out, and each of its clauses has a text of its own.

use super::goals::{Goal, Goals};
use super::names::{numbered, variable_names};
use super::written::{Call, Step, Written};
use super::{Application, Horn, HornClause, Predicate};
use crate::arith::linear::{Constraint, Var};
use crate::base::budget::{Budget, Stop, charge};
use crate::base::source::Source;
use crate::language::program::formula::literal;
use crate::language::program::{Functor, Numbers, Origin, Program, Symbol, operators};
use crate::logic::{Formula, Sort};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;
use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

/// A shared conjunction of up to this many tests is repeated and gets no name.
const MAX_REPEATED: usize = 4;
const LINE_WIDTH: usize = 80;

/// Names with a meaning of their own in a program, whatever the arity.
const RESERVED: &str = "true false fail otherwise safe prop negprop property initial elem t ts \
    ts_infinite sat sat_all not dif forall entailed sup inf maximize minimize";

/// A system of Horn clauses as a program.
#[derive(Debug)]
pub(crate) struct Translation {
    /// Every argument is a number. A query has the head `false`. There is no prelude.
    pub(crate) program: Program,
    /// The name in the program of each of the system's predicates.
    pub(crate) functors: Vec<Functor>,
    /// The whole program as text. The clauses' spans point into it.
    pub(crate) source: Arc<Source>,
}

/// The text gets the name `source_name` in messages.
pub(crate) fn to_program(
    horn: &Horn,
    source_name: &str,
    budget: &Budget,
) -> Result<Translation, Stop> {
    let names = horn.distinct_names(is_allowed, str::to_string);
    let functor =
        |(name, predicate): (&String, &Predicate)| Functor::new(name, predicate.sorts.len());
    let functors: Vec<Functor> = names.iter().zip(&horn.predicates).map(functor).collect();
    let numbers = numbers(horn);
    let mut output = Output { prefix: Horn::free_prefix("case", &names), ..Output::default() };
    output.text += match numbers {
        Numbers::Rationals => "",
        Numbers::Integers => ":- integers.\n",
        Numbers::Mixed => "% Some of these variables are integers, which the clauses do not say.\n",
    };
    for clause in horn.clauses.iter().chain(&empty_definitions(horn)) {
        let (goals, whole) = Goals::of(clause, numbers == Numbers::Rationals, budget)?;
        let scopes = goals.scopes(clause.sorts.len() as Var, budget)?;
        let names = variable_names(&clause.names, goals.sorts.len()).into();
        let (named, pending) = Default::default();
        Writer { output: &mut output, goals: &goals, scopes, names, named, pending, budget }
            .horn_clause(clause, whole, &functors)?;
    }
    let source = Source::new(source_name, output.text);
    let clause = |written: Written| budget.poll().map(|()| written.finish(&source));
    let clauses = output.clauses.into_iter().map(clause).collect::<Result<_, _>>()?;
    Ok(Translation { program: Program::new(clauses, numbers), functors, source })
}

fn is_allowed(Predicate { name, .. }: &Predicate) -> bool {
    name.contains(char::is_alphanumeric)
        && numbered(name) != Some("new")
        && operators::infix(name).or(operators::prefix(name)).is_none()
        && RESERVED.split(' ').all(|word| word != name)
}

/// A clause that never applies for each predicate without one, so that the text loads cleanly.
fn empty_definitions(horn: &Horn) -> Vec<HornClause> {
    let heads = horn.clauses.iter().flat_map(|clause| &clause.head);
    let defined: FxHashSet<usize> = heads.map(|head| head.predicate).collect();
    let never = |(predicate, Predicate { sorts, .. }): (usize, &Predicate)| HornClause {
        names: Vec::new(),
        sorts: vec![Sort::Real; sorts.len()],
        head: Some(Application { predicate, args: (0..sorts.len() as Var).collect() }),
        body: Vec::new(),
        constraint: Formula::constant(false),
        span: None,
    };
    horn.predicates.iter().enumerate().filter(|(i, _)| !defined.contains(i)).map(never).collect()
}

fn numbers(horn: &Horn) -> Numbers {
    let has = |sort| horn.clauses.iter().any(|clause| clause.sorts.contains(&sort));
    match (has(Sort::Real), has(Sort::Int)) {
        (false, _) => Numbers::Integers,
        (true, false) => Numbers::Rationals,
        (true, true) => Numbers::Mixed,
    }
}

#[derive(Default)]
struct Output {
    text: String,
    clauses: Vec<Written>,
    /// Of the auxiliary predicates' names, and how many there are.
    prefix: String,
    auxiliaries: usize,
}

/// Writes one Horn clause and its auxiliary clauses.
struct Writer<'a> {
    output: &'a mut Output,
    goals: &'a Goals,
    scopes: Vec<(usize, Vec<Var>)>,
    names: Rc<[String]>,
    named: FxHashMap<usize, Call>,
    /// Goals that have a name, and no clauses yet.
    pending: VecDeque<(usize, Call)>,
    budget: &'a Budget,
}

impl Writer<'_> {
    fn horn_clause(
        &mut self,
        clause: &HornClause,
        whole: usize,
        functors: &[Functor],
    ) -> Result<(), Stop> {
        let call = |atom: &Application| Call(functors[atom.predicate].symbol, atom.args.clone());
        let head = clause.head.as_ref().map_or(Call(Symbol::new("false"), Vec::new()), call);
        self.clause(
            head,
            self.flattened(whole, true),
            clause.body.iter().map(call).collect(),
            Origin::User,
        )?;
        while let Some((goal, head)) = self.pending.pop_front() {
            for case in self.flattened(goal, false) {
                let conjuncts =
                    if case == goal { self.flattened(goal, true) } else { self.conjuncts(case) };
                self.clause(head.clone(), conjuncts, Vec::new(), Origin::Auxiliary)?;
            }
        }
        Ok(())
    }

    fn clause(
        &mut self,
        head: Call,
        conjuncts: Vec<usize>,
        calls: Vec<Call>,
        origin: Origin,
    ) -> Result<(), Stop> {
        let start = self.output.text.len();
        self.output.text += &head.text(&self.names);
        let mut body = Vec::new();
        if !conjuncts.is_empty() || !calls.is_empty() {
            self.output.text += " :-";
            body = self.body(conjuncts)?;
        }
        for call in calls {
            self.output.text += if body.is_empty() { "" } else { "," };
            body.push(self.call(call));
        }
        self.output.text += ".\n";
        let range = start..self.output.text.len() - 1;
        self.output.clauses.push(Written { head, body, names: self.names.clone(), origin, range });
        Ok(())
    }

    /// The parts of `goal` as a conjunction (`is_all`) or a disjunction. A shared part stays whole.
    fn flattened(&self, goal: usize, is_all: bool) -> Vec<usize> {
        let (mut pending, mut found) = (vec![goal], Vec::new());
        let mut seen = FxHashSet::default();
        while let Some(next) = pending.pop() {
            charge(2);
            match (&self.goals.goals[next], is_all) {
                _ if self.scopes[next].0 > 1 && !seen.insert(next) => {}
                (Goal::All(parts), true) | (Goal::Any(parts), false)
                    if next == goal || !self.needs_name(next) =>
                {
                    pending.extend(parts.iter().rev());
                }
                _ => found.push(next),
            }
        }
        found
    }

    fn conjuncts(&self, case: usize) -> Vec<usize> {
        if self.needs_name(case) { vec![case] } else { self.flattened(case, true) }
    }

    fn needs_name(&self, goal: usize) -> bool {
        let is_test =
            |part: &usize| matches!(self.goals.goals[*part], Goal::Test(_) | Goal::Differs(..));
        self.scopes[goal].0 > 1
            && match &self.goals.goals[goal] {
                Goal::Test(_) | Goal::Differs(..) => false,
                Goal::All(parts) => parts.len() > MAX_REPEATED || !parts.iter().all(is_test),
                Goal::Any(_) => true,
            }
    }

    /// Plain constraints come first, so that they prune the cases of the rest.
    fn body(&mut self, mut conjuncts: Vec<usize>) -> Result<Vec<(Step, Range<usize>)>, Stop> {
        conjuncts.sort_by_key(|goal| match self.goals.goals[*goal] {
            Goal::Test(_) => 0,
            Goal::All(_) => 1,
            Goal::Any(_) => 2,
            Goal::Differs(..) => 3,
        });
        let mut body = Vec::new();
        for goal in conjuncts {
            self.budget.poll()?;
            self.output.text += if body.is_empty() { "" } else { "," };
            body.push(match &self.goals.goals[goal] {
                test @ (Goal::Test(atom) | Goal::Differs(atom, _)) => {
                    let truth = matches!(test, Goal::Test(_));
                    let range =
                        self.word(&literal(atom, truth, &|var| self.names[var as usize].clone()));
                    (Step::Test(atom.clone(), truth), range)
                }
                Goal::Any(cases) if cases.is_empty() => {
                    (Step::Test(Constraint::falsity(), true), self.word("1 =< 0"))
                }
                _ => {
                    let call = self.name(goal);
                    self.call(call)
                }
            });
        }
        Ok(body)
    }

    fn name(&mut self, goal: usize) -> Call {
        let call = self.named.entry(goal).or_insert_with(|| {
            self.output.auxiliaries += 1;
            let name = format!("{}{}", self.output.prefix, self.output.auxiliaries);
            let call = Call(Symbol::new(&name), self.scopes[goal].1.clone());
            self.pending.push_back((goal, call.clone()));
            call
        });
        call.clone()
    }

    fn call(&mut self, call: Call) -> (Step, Range<usize>) {
        let range = self.word(&call.text(&self.names));
        (Step::Call(call), range)
    }

    /// Writes a literal, on a new line if it does not fit this one.
    fn word(&mut self, word: &str) -> Range<usize> {
        charge(20 + word.len() as u64 / 2);
        let text = &mut self.output.text;
        let column = text.bytes().rev().take(LINE_WIDTH).take_while(|byte| *byte != b'\n').count();
        *text += if column + word.len() + 3 > LINE_WIDTH { "\n    " } else { " " };
        *text += word;
        text.len() - word.len()..text.len()
    }
}
