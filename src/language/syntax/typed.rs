//! What is typed at the prompt or given as an argument: a query, a term or a formula.

use super::formula::Vocabulary;
use super::lower::Context;
use super::report::Report;
use super::sentences::Sentences;
use super::tree::Sentence;
use super::words::Words;
use super::{calls, prelude};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Source;
use crate::language::program::{Clause, Numbers, Program, Symbol, Term};
use std::sync::Arc;

#[derive(Clone, Debug)]
pub(crate) struct Query {
    /// The program, with the auxiliary clauses that the query needs.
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
    let (mut words, mut report) = (Words::default(), Report::default());
    let sentence = Sentences::new(source).only(&mut words)?;
    let is_defined = |functor| program.origin(functor).is_some();
    let mut context = Context::new(&mut words, &mut report, &is_defined, program.numbers());
    let clause = context.query(&sentence)?;
    let mut added = context.auxiliary;
    let callers = [&[Arc::new(clause.clone())], &added[..]].concat();
    added.extend(prelude::library(&callers, is_defined));
    let program = match added.is_empty() {
        true => program.clone(),
        false => Arc::new(Program::new([program.clauses(), &added].concat(), program.numbers())),
    };
    if words.contains("sat") {
        Vocabulary::of(&program).check_calls(&sentence, &sentence.root, &mut report);
    }
    calls::warn_of_empty(&program, &callers, &mut report);
    Ok(Query { program, clause, warnings: report.finish()? })
}

/// Reads a term, and gives the names of its variables. Only constant arithmetic is evaluated.
pub(crate) fn term(source: &Arc<Source>) -> Result<(Term, Vec<Option<Symbol>>), Vec<Diagnostic>> {
    data(source).map(|(term, sentence)| (term, sentence.names()))
}

/// Reads a ground CTL formula over the elementary properties of `program`.
pub(crate) fn formula(program: &Program, source: &Arc<Source>) -> Result<Term, Vec<Diagnostic>> {
    let (term, sentence) = data(source)?;
    let mut report = Report::default();
    Vocabulary::of(program).check(&sentence, &sentence.root, &mut report);
    report.finish().map(|_| term)
}

fn data(source: &Arc<Source>) -> Result<(Term, Sentence), Vec<Diagnostic>> {
    let (mut words, mut report) = (Words::default(), Report::default());
    let sentence = Sentences::new(source).only(&mut words)?;
    let mut context = Context::new(&mut words, &mut report, &|_| false, Numbers::Rationals);
    Ok((context.data(&sentence, &sentence.root)?, sentence))
}
