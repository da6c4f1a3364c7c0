//! From sources to a program.

use super::formula::Vocabulary;
use super::lower::Context;
use super::mistake::{Fault, Mistake, excerpt};
use super::reader::Reader;
use super::report::Report;
use super::tree::Sentence;
use super::{calls, prelude};
use crate::diagnostic::Diagnostic;
use crate::program::{Functor, Origin, Program, Symbol, Term};
use crate::source::{Source, Span};
use rustc_hash::{FxHashMap, FxHashSet};
use std::path::PathBuf;
use std::sync::Arc;

/// A fact of `property/2`.
#[derive(Clone, Debug)]
pub(crate) struct Property {
    pub(crate) name: Symbol,
    pub(crate) formula: Term,
    /// The whole fact.
    pub(crate) span: Span,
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
    // A clause that could not be read may be the one that defines a name.
    let is_whole = !report.has_errors();

    let defined: FxHashSet<Functor> =
        sentences.iter().filter_map(|sentence| sentence.sides().0.functor()).collect();
    let is_defined = |functor| defined.contains(&functor);
    let mut context = Context::new(&mut words, &mut report, &is_defined, numbers);
    let mut clauses = Vec::with_capacity(sentences.len() + prelude::interpreter().len());
    let mut properties = Properties::default();
    // Only the trees that may hold formulas are kept for later.
    let (mut with_formulas, calls_sat) = (Vec::new(), context.words.contains("sat"));
    let mut has_all_heads = is_whole;
    for sentence in sentences {
        let clause = context.clause(&sentence, Origin::User);
        let Some(clause) = context.report.accept(clause) else {
            has_all_heads = false;
            continue;
        };
        let is_property = matches!(clause.head.parts(), ("property", [_, _]));
        if is_property {
            context.report.accept(properties.add(&sentence, &clause.head));
        }
        clauses.push(Arc::new(clause));
        clauses.append(&mut context.auxiliary);
        with_formulas.extend((is_property || calls_sat).then_some(sentence));
    }
    let kept =
        |clause: &&Arc<crate::program::Clause>| !clause.head.functor().is_some_and(is_defined);
    clauses.extend(prelude::interpreter().iter().filter(kept).cloned());
    let program = Program::new(clauses, numbers);

    if has_all_heads {
        check_formulas(&program, &with_formulas, &mut report);
        calls::warn_of_empty(&program, program.clauses(), &mut report);
        report.accept(super::strata::check(&program));
    }
    let warnings = report.finish()?;
    Ok(Loaded { program: Arc::new(program), properties: properties.all, warnings, included })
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

#[derive(Default)]
struct Properties {
    all: Vec<Property>,
    /// Where each name stands.
    places: FxHashMap<Symbol, Span>,
}

impl Properties {
    fn add(&mut self, sentence: &Sentence, head: &Term) -> Result<(), Fault> {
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
        let span = sentence.span.clone();
        self.all.push(Property { name: *name, formula: formula.clone(), span });
        Ok(())
    }
}
