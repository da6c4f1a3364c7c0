//! From sources to a program.

use super::formula::Vocabulary;
use super::lower::Context;
use super::mistake::{Fault, Mistake, excerpt};
use super::reader::Reader;
use super::report::Report;
use super::tree::Sentence;
use super::{calls, free, prelude, strata};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::{Source, Span};
use crate::language::program::{Clause, Functor, Origin, Program, Symbol, Term};
use rustc_hash::{FxHashMap, FxHashSet};
use std::path::PathBuf;
use std::sync::Arc;

/// A fact of `property/2`.
#[derive(Clone, Debug)]
pub(crate) struct Property {
    pub(crate) name: Symbol,
    pub(crate) formula: Term,
}

#[derive(Clone, Debug)]
pub(crate) struct Loaded {
    pub(crate) program: Arc<Program>,
    pub(crate) properties: Vec<Property>,
    pub(crate) warnings: Vec<Diagnostic>,
    /// The files that `include` directives brought in.
    pub(crate) included: Vec<PathBuf>,
}

/// The one program that the sources make, with the prelude; or else all their errors.
pub(crate) fn load(sources: &[Arc<Source>]) -> Result<Loaded, Vec<Diagnostic>> {
    let mut reader = Reader::default();
    sources.iter().for_each(|source| reader.read(source));
    let Reader { mut words, mut report, clauses: sentences, numbers, included, .. } = reader;
    let mut lowered = Lowered { has_gaps: report.has_errors(), ..Lowered::default() };

    let defined: FxHashSet<Functor> =
        sentences.iter().filter_map(|sentence| sentence.sides().0.functor()).collect();
    let is_defined = |functor| defined.contains(&functor);
    let mut context = Context::new(&mut words, &mut report, &is_defined, numbers);
    sentences.into_iter().for_each(|sentence| lowered.add(sentence, &mut context));

    let mut clauses = lowered.clauses;
    clauses.extend(prelude::library(&clauses, is_defined));
    let is_kept = |clause: &&Arc<Clause>| !clause.head.functor().is_some_and(is_defined);
    clauses.extend(prelude::interpreter().iter().filter(is_kept).cloned());
    let mut program = Program::new(clauses, numbers);

    if !lowered.has_gaps {
        check_formulas(&program, &lowered.with_formulas, context.report);
        calls::warn_of_empty(&program, program.clauses(), context.report);
        context.report.accept(strata::check(&program));
    }
    if !context.report.has_errors() {
        program = free::close(&program, &mut context).unwrap_or(program);
    }
    let warnings = report.finish()?;
    Ok(Loaded { program: Arc::new(program), properties: lowered.properties, warnings, included })
}

#[derive(Default)]
struct Lowered {
    clauses: Vec<Arc<Clause>>,
    properties: Vec<Property>,
    /// Where the name of each property stands.
    places: FxHashMap<Symbol, Span>,
    /// The only trees that are kept: formulas are checked once all of `elem/2` is known.
    with_formulas: Vec<Sentence>,
    /// Whether a clause was lost to an error. It may be the one that defines a name.
    has_gaps: bool,
}

impl Lowered {
    fn add(&mut self, sentence: Sentence, context: &mut Context) {
        let clause = context.clause(&sentence, Origin::User);
        let Some(clause) = context.report.accept(clause) else { return self.has_gaps = true };
        let is_property = matches!(clause.head.parts(), ("property", [_, _]));
        if is_property {
            context.report.accept(self.add_property(&sentence, &clause.head));
        }
        self.clauses.push(Arc::new(clause));
        self.clauses.append(&mut context.auxiliary);
        self.with_formulas
            .extend((is_property || context.words.contains("sat")).then_some(sentence));
    }

    fn add_property(&mut self, sentence: &Sentence, head: &Term) -> Result<(), Fault> {
        let (node, body) = sentence.sides();
        let place = sentence.span_of(node.children().first().unwrap_or(node));
        let ([Term::Atom(name), formula], None) = (head.args(), body) else {
            return Err(Mistake::Property.at(body.map_or(place, |body| sentence.span_of(body))));
        };
        if let Some(first) = self.places.get(name) {
            let fault = Mistake::DuplicateProperty(excerpt(name.name())).at(place);
            return Err(fault.also(first.clone(), "this is the first"));
        }
        self.places.insert(*name, place);
        self.properties.push(Property { name: *name, formula: formula.clone() });
        Ok(())
    }
}

fn check_formulas(program: &Program, sentences: &[Sentence], report: &mut Report) {
    let vocabulary = Vocabulary::of(program);
    for sentence in sentences {
        match sentence.sides() {
            (_, Some(body)) => vocabulary.check_calls(sentence, body, report),
            (head, None) if let ("property", [_, formula]) = head.parts() => {
                vocabulary.check(sentence, formula, report);
            }
            _ => {}
        }
    }
}
