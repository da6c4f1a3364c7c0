//! A specialized program as text for kripq, for `library(clpq)`, or for any Prolog.

use super::clause::Writer;
use super::listing::{Caveat, Dialect, Listing, Unwritable};
use super::tidy::tidy;
use super::touches::with_checks;
use crate::base::budget::Budget;
use crate::language::program::{Functor, Halt, Numbers, Origin, Term, print, prolog};
use crate::language::rules::{Atom, ClauseText, LiteralText, Names, Rules, Waiting};
use crate::method::specialize::{Specializer, Task, rules_of};

/// The result of Phase 1, which must have ended. The paper's is left as it is; any other is tidied.
pub(crate) fn listing(
    specializer: &Specializer,
    names: &Names,
    dialect: Dialect,
    budget: &Budget,
) -> Result<Listing, Unwritable> {
    let (task, is_tidy) = (specializer.task(), specializer.is_conjunctive());
    let (rules, comments) = match is_tidy {
        true => tidied(specializer, names, dialect, budget)?,
        false => (specializer.rules().clone(), Vec::new()),
    };
    let mut listing = Listing::default();
    let originals = originals(task, &rules, &mut listing, budget)?;
    preamble(rules.numbers, dialect, &mut listing);
    let arity = if task.is_denial() { 0 } else { task.root_head().args().len() };
    let goal = Functor { symbol: task.goal(), arity };
    if originals.rules.iter().all(|rule| originals.term(&rule.head).functor() != Some(goal)) {
        let mut writer = Writer::new(&rules, &task.program, names, dialect, &mut listing);
        if dialect == Dialect::Prolog {
            writer.find_modes(goal)?;
        }
        let (mut texts, callees) = writer.clauses(is_tidy);
        add_failures(&mut texts, &rules, Some(goal), dialect);
        if is_tidy {
            keep_called(&mut texts, callees);
        }
        let comments = comments.into_iter().chain(std::iter::repeat(None));
        listing.predicates.extend(comments.zip(texts));
    }
    if dialect == Dialect::Prolog && !originals.rules.is_empty() {
        return Err(Unwritable::Originals);
    }
    let mut texts =
        Writer::new(&originals, &task.program, names, dialect, &mut listing).clauses(is_tidy).0;
    add_failures(&mut texts, &originals, None, dialect);
    listing.predicates.extend(texts.into_iter().map(|clauses| (None, clauses)));
    listing.predicates.retain(|(_, clauses)| !clauses.is_empty());
    Ok(listing)
}

/// With the definition of each new predicate.
fn tidied(
    specializer: &Specializer,
    names: &Names,
    dialect: Dialect,
    budget: &Budget,
) -> Result<(Rules, Vec<Option<ClauseText>>), Halt> {
    let mut residual = tidy(specializer, budget)?;
    residual.check_numbers();
    residual.inline_negations();
    // The modes of the library's predicates are not known.
    if dialect != Dialect::Prolog {
        residual.call_library();
    }
    let (rules, used) = residual.rules();
    let comment = |index: &usize| {
        let own = specializer.definition_of(*index).filter(|own| *own > 0)?;
        let args = residual.predicates[*index].args.iter().copied().map(Term::Var);
        let head = Term::call(specializer.name(own), Vec::from_iter(args));
        let naming = specializer.variables(own, names);
        let head = print::term(&head, &|var| naming.name(var));
        Some(ClauseText { head, ..specializer.definition_text(own, names) })
    };
    Ok((rules, used.iter().map(comment).collect()))
}

fn preamble(numbers: Numbers, dialect: Dialect, listing: &mut Listing) {
    match (dialect, numbers) {
        (Dialect::Kripq, Numbers::Integers) => listing.preamble.push(":- integers.".into()),
        (Dialect::Braces, Numbers::Integers) | (_, Numbers::Mixed) => {
            listing.warn(Caveat::Rationals)
        }
        _ => {}
    }
    if dialect == Dialect::Braces {
        listing.preamble.push(":- use_module(library(clpq)).".into());
    }
}

/// The predicates of the original program that waiting goals may call.
fn originals(
    task: &Task,
    rules: &Rules,
    listing: &mut Listing,
    budget: &Budget,
) -> Result<Rules, Halt> {
    let (program, goal) = (&task.program, task.root_head().functor());
    let conditions = waiting(rules).filter_map(|goal| match goal {
        Waiting::First([atom, ..]) => atom.functor(),
        _ => None,
    });
    let mut called = Vec::from_iter(conditions);
    let mut originals = rules_of(program, &called, budget)?;
    if waiting(rules).chain(waiting(&originals)).any(has_closure) {
        listing.warn(Caveat::Closure);
        let own = program.clauses().iter().filter(|clause| clause.origin == Origin::User);
        called.extend(own.filter_map(|c| c.head.functor()).filter(|f| Some(*f) != goal));
        originals = rules_of(program, &called, budget)?;
    }
    for rule in originals.rules.iter_mut().filter(|_| !program.is_numeric()) {
        *rule = with_checks(rule, program.domain(), budget)?;
    }
    Ok(originals)
}

fn waiting(rules: &Rules) -> impl Iterator<Item = &Waiting> {
    rules.rules.iter().flat_map(|rule| &rule.waiting).map(|goal| &goal.1)
}

fn has_closure(goal: &Waiting) -> bool {
    let Waiting::Prolog(goal, _) = goal else { return false };
    goal.subterms().take(2).filter_map(Term::functor).any(|it| prolog::is_meta_call(it.key()))
}

/// A goal without clauses would be no goal of the file, and in Prolog a call of one is an error.
fn add_failures(
    texts: &mut [Vec<ClauseText>],
    rules: &Rules,
    goal: Option<Functor>,
    dialect: Dialect,
) {
    let calls =
        rules.rules.iter().flat_map(|rule| &rule.body).filter(|_| dialect != Dialect::Kripq);
    let called = calls.map(|call| (call.atom.predicate, call.atom.args.len()));
    for (predicate, arity) in goal.map(|goal| (0, goal.arity)).into_iter().chain(called) {
        if texts[predicate].is_empty() {
            let head = rules.term(&Atom { predicate, args: vec![Term::Var(0); arity] });
            let (head, body) =
                (print::term(&head, &|_| "_".into()), vec![LiteralText::Positive("fail".into())]);
            texts[predicate].push(ClauseText { head, constraints: Vec::new(), body });
        }
    }
}

/// Takes away the predicates that only a condition called, which now stands in its place.
fn keep_called(texts: &mut [Vec<ClauseText>], mut callees: Vec<Vec<usize>>) {
    let (mut is_called, mut todo) = (vec![false; texts.len()], vec![0]);
    while let Some(predicate) = todo.pop() {
        is_called[predicate] = true;
        todo.append(&mut callees[predicate]);
    }
    texts.iter_mut().zip(is_called).filter(|own| !own.1).for_each(|own| own.0.clear());
}
