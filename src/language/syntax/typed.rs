//! What is typed at the prompt or given as an argument: a query, a term or a formula.

use super::formula::Vocabulary;
use super::lower::Context;
use super::reader::Reader;
use super::report::Report;
use super::sentence::{Role, Sentence};
use super::sentences::Sentences;
use super::shorthand::{self, Names};
use super::words::Words;
use super::{calls, library, load, reading, smv};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Source;
use crate::language::program::{Clause, Numbers, Place, Program, Reading, Symbol, Term};
use std::sync::Arc;

#[derive(Clone, Debug)]
pub(crate) struct Query {
    /// The program as the query reads it, with the auxiliary clauses that the query needs.
    pub(crate) program: Arc<Program>,
    /// Its body is the goal, and its names are the query's variables.
    pub(crate) clause: Clause,
    pub(crate) warnings: Vec<Diagnostic>,
}

/// Reads a goal. The `?-` before it and the full stop after it are optional.
pub(crate) fn query(
    program: &Arc<Program>,
    source: &Arc<Source>,
) -> Result<Query, Vec<Diagnostic>> {
    let mut words = Words::default();
    let sentence = Sentence { role: Role::Goal, ..Sentences::new(source).only(&mut words)? };
    let (program, clause, warnings) = read(program, sentence, words, |context, sentence| {
        let clause = context.query(sentence)?;
        context.auxiliary.insert(0, Arc::new(clause.clone()));
        Ok(clause)
    })?;
    Ok(Query { program, clause, warnings })
}

/// Reads a ground formula over the elementary properties of `program`. It is to be checked on the
/// program that comes with it, which has the clauses for its `state/2` and `deadlock`.
pub(crate) fn goal(
    program: &Arc<Program>,
    source: &Arc<Source>,
) -> Result<(Arc<Program>, Term), Vec<Diagnostic>> {
    let mut words = Words::default();
    let sentence = Sentence { role: Role::Formula, ..parse_formula(source, &mut words)? };
    let lower = |context: &mut Context, it: &Sentence| Ok(context.data(it, &it.root)?);
    read(program, sentence, words, lower).map(|(program, formula, _)| (program, formula))
}

/// Reads a term, and gives the names of its variables. Only constant arithmetic is evaluated.
pub(crate) fn term(source: &Arc<Source>) -> Result<(Term, Vec<Option<Symbol>>), Vec<Diagnostic>> {
    let (mut words, mut report) = (Words::default(), Report::default());
    let sentence = parse_formula(source, &mut words)?;
    let mut context = Context::new(&mut words, &mut report, &|_| false, Numbers::Rationals);
    Ok((context.data(&sentence, &sentence.root)?, sentence.names()))
}

fn parse_formula(source: &Arc<Source>, words: &mut Words) -> Result<Sentence, Vec<Diagnostic>> {
    Sentences::new(source).only(words).map_err(|fault| {
        let error = Diagnostic::from(fault);
        vec![Diagnostic { help: smv::hint(&source.text).or(error.help.clone()), ..error }]
    })
}

/// What `lower` makes of a sentence, with the program for it and the warnings. The clause of a
/// query comes first among the auxiliary ones, and does not join the program.
fn read<T>(
    program: &Arc<Program>,
    sentence: Sentence,
    mut words: Words,
    lower: impl FnOnce(&mut Context, &Sentence) -> Result<T, Vec<Diagnostic>>,
) -> Result<(Arc<Program>, T, Vec<Diagnostic>), Vec<Diagnostic>> {
    let (mut report, mut typed) = (Report::default(), vec![sentence]);
    shorthand::expand(&mut typed, &mut Names::of_program(program), &mut words, &mut report);
    let mut program = decide_operators(program, &mut typed, &mut report)?;
    let is_defined = |functor| library::is_defined(&program, functor);
    let mut context = Context::new(&mut words, &mut report, &is_defined, program.numbers());
    let lowered = lower(&mut context, &typed[0])?;
    for implied in &typed[1..] {
        let clause = context.clause(implied)?;
        context.auxiliary.push(Arc::new(clause));
    }
    let callers = std::mem::take(&mut context.auxiliary);
    let mut clauses = [program.clauses(), &callers].concat();
    library::complete(&mut clauses, &mut context);
    if typed[0].role == Role::Goal {
        clauses.remove(program.clauses().len());
    }
    if clauses.len() > program.clauses().len() {
        program = Arc::new(program.with_clauses(clauses));
    }
    if typed.iter().any(|sentence| sentence.formulas().next().is_some()) {
        let vocabulary = Vocabulary::of(&program);
        typed.iter().for_each(|sentence| vocabulary.check(sentence, &mut report));
    }
    calls::warn_of_empty(&program, &callers, &mut report);
    Ok((program, lowered, report.finish()?))
}

/// Decides the operators of what was typed together with those of the program, which is read
/// again if that changes one of its own.
fn decide_operators(
    program: &Arc<Program>,
    typed: &mut Vec<Sentence>,
    report: &mut Report,
) -> Result<Arc<Program>, Vec<Diagnostic>> {
    let texts = program.declarations().texts.clone().unwrap_or_default();
    if texts.reading.is_none() && !typed.iter().any(reading::has_choice) {
        return Ok(program.clone());
    }
    let mut reader = Reader::again(&texts, program.numbers());
    let (count, none) = (reader.sentences.len(), Reading::default());
    let known = texts.reading.as_ref().unwrap_or(&none);
    reader.sentences.append(typed);
    let now = reading::decide(&mut reader.sentences, known, report);
    *typed = reader.sentences.split_off(count);
    let is_kept =
        |old: &[Place], new: &[Place]| *old == new[..new.partition_point(|it| it.0 < count)];
    if is_kept(&known.terms, &now.terms) && is_kept(&known.expressions, &now.expressions) {
        return Ok(program.clone());
    }
    load::build(reader, None).map(|loaded| loaded.program)
}
