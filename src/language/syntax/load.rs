//! From sources to a program.

use super::formula::Vocabulary;
use super::lower::Context;
use super::mistake::{Fault, Mistake, excerpt};
use super::reader::{Options, Reader};
use super::report::Report;
use super::sentence::{Role, Sentence};
use super::tree::Node;
use super::{calls, free, library, prelude, reading, strata};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::{Source, Span};
use crate::language::program::{Assumption, Clause, Declarations, Fair, Functor, Origin, Program};
use crate::language::program::{Reading, Symbol, Term, Texts};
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
    load_with(sources, &Options::default())
}

pub(crate) fn load_with(
    sources: &[Arc<Source>],
    options: &Options,
) -> Result<Loaded, Vec<Diagnostic>> {
    let mut reader = Reader::of(sources, options);
    let Reader { sentences, report, .. } = &mut reader;
    let has_choice = sentences.iter().any(reading::has_choice);
    let reading = has_choice.then(|| reading::decide(sentences, &Reading::default(), report));
    let included = std::mem::take(&mut reader.brought);
    build(reader, Some(Texts { sources: sources.to_vec(), included, reading }))
}

/// Lowers sentences whose operators are decided, and checks the program as a whole.
pub(super) fn build(reader: Reader, texts: Option<Texts>) -> Result<Loaded, Vec<Diagnostic>> {
    let Reader { mut words, mut report, sentences, numbers, mut claims, included, .. } = reader;
    let mut lowered = Lowered { has_gaps: report.has_errors(), ..Lowered::default() };

    let heads = sentences.iter().filter(|sentence| sentence.role == Role::Clause);
    let defined: FxHashSet<Functor> = heads.filter_map(|it| it.sides().0.functor()).collect();
    let is_defined = |functor| defined.contains(&functor);
    let mut context = Context::new(&mut words, &mut report, &is_defined, numbers);
    sentences.into_iter().for_each(|sentence| lowered.add(sentence, &mut context));

    let Lowered { mut clauses, fairness, .. } = lowered;
    library::complete(&mut clauses, &mut context);
    prelude::join(&mut clauses, &mut claims);
    let mut program =
        Program::declared(clauses, Declarations { numbers, fairness, claims, texts: None });

    if !lowered.has_gaps {
        check_formulas(&program, &lowered.with_formulas, context.report);
        calls::check_actions(&program, context.report);
        calls::warn_of_empty(&program, program.clauses(), context.report);
        context.report.accept(strata::check(&program));
    }
    if !context.report.has_errors() {
        program = free::close(&program, &mut context).unwrap_or(program);
    }
    if let Some(texts) = texts {
        program = program.with_texts(texts);
    }
    let warnings = report.finish()?;
    Ok(Loaded { program: Arc::new(program), properties: lowered.properties, warnings, included })
}

#[derive(Default)]
struct Lowered {
    clauses: Vec<Arc<Clause>>,
    properties: Vec<Property>,
    fairness: Vec<Assumption>,
    /// Where the name of each property stands.
    places: FxHashMap<Symbol, Span>,
    /// The only trees that are kept: formulas are checked once all of `elem/2` is known.
    with_formulas: Vec<Sentence>,
    /// Whether a clause was lost to an error. It may be the one that defines a name.
    has_gaps: bool,
}

impl Lowered {
    fn add(&mut self, sentence: Sentence, context: &mut Context) {
        if sentence.role == Role::Directive {
            for directive in sentence.directives() {
                let assumption = assumption(&sentence, directive, context);
                self.fairness.extend(context.report.accept(assumption).flatten());
            }
            return self.with_formulas.push(sentence);
        }
        let clause = context.clause(&sentence);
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

/// `None` for a directive that is not about fairness.
fn assumption(
    sentence: &Sentence,
    directive: &Node,
    context: &mut Context,
) -> Result<Option<Assumption>, Fault> {
    let kind = match (directive.parts(), directive.action()) {
        (("fair", [formula]), _) => Fair::Often(context.data(sentence, formula)?),
        (("weakly_fair", _), Some(action)) => Fair::Weakly(action),
        (("strongly_fair", _), Some(action)) => Fair::Strongly(action),
        _ => return Ok(None),
    };
    Ok(Some(Assumption { kind, span: sentence.span_of(directive) }))
}

fn check_formulas(program: &Program, sentences: &[Sentence], report: &mut Report) {
    let vocabulary = Vocabulary::of(program);
    let is_model = program.defines("initial", 1) || program.defines("elem", 2);
    let has_own_sat = program.origin(Functor::new("sat", 2)) == Some(Origin::User);
    if is_model || !has_own_sat {
        sentences.iter().for_each(|sentence| vocabulary.check(sentence, report));
    }
}
