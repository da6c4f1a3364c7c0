//! Gathers the clauses of a program's sources, and obeys the directives among them.

use super::decode::read_file;
use super::limits::{FILE_BYTES, INCLUDE_DEPTH, Limit};
use super::mistake::{Fault, Mistake, excerpt};
use super::parser::TOP;
use super::report::{Doubt, Report};
use super::sentence::{Role, Sentence};
use super::sentences::Sentences;
use super::shorthand::{self, Names};
use super::tree::{Kind, Node};
use super::words::Words;
use super::{foreign, grammar, smv};
use crate::base::diagnostic::{Diagnostic, nearest};
use crate::base::source::Source;
use crate::language::program::operators::Operator;
use crate::language::program::{Functor, Numbers, Texts};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// Declarations for other systems, which change nothing here.
const IGNORED: [&str; 11] = [
    "module",
    "use_module",
    "discontiguous",
    "dynamic",
    "table",
    "use_package",
    "multifile",
    "set_prolog_flag",
    "style_check",
    "encoding",
    "export",
];

const FAIRNESS: [&str; 3] = ["fair", "weakly_fair", "strongly_fair"];

#[derive(Clone, Copy, Debug)]
pub(crate) struct Options {
    /// As `:- integers.`
    pub(crate) integers: bool,
    /// What an `include` of this name brings in, if there is no such file.
    pub(crate) built_in: fn(&str) -> Option<Arc<Source>>,
}

impl Default for Options {
    fn default() -> Options {
        Options { integers: false, built_in: |_| None }
    }
}

#[derive(Default)]
pub(super) struct Reader {
    pub(super) words: Words,
    pub(super) report: Report,
    pub(super) sentences: Vec<Sentence>,
    pub(super) claims: Vec<Functor>,
    pub(super) numbers: Numbers,
    pub(super) included: Vec<PathBuf>,
    /// For each `include` in turn, what it brought in.
    pub(super) brought: Vec<Option<Arc<Source>>>,
    /// On a second reading, what the first brought in. The files may have changed since.
    replay: Option<std::vec::IntoIter<Option<Arc<Source>>>>,
    options: Options,
    /// The real paths of the included files, so that none is read twice.
    seen: rustc_hash::FxHashSet<PathBuf>,
    /// The sources being read, outermost first.
    open: Vec<Arc<Source>>,
    bytes: usize,
}

impl Reader {
    pub(super) fn of(sources: &[Arc<Source>], options: &Options) -> Reader {
        let numbers = if options.integers { Numbers::Integers } else { Numbers::Rationals };
        Reader { numbers, options: *options, ..Reader::default() }.read_all(sources)
    }

    pub(super) fn again(texts: &Texts, numbers: Numbers) -> Reader {
        let replay = Some(texts.included.clone().into_iter());
        Reader { numbers, replay, ..Reader::default() }.read_all(&texts.sources)
    }

    fn read_all(mut self, sources: &[Arc<Source>]) -> Reader {
        sources.iter().for_each(|source| self.read(source));
        let mut names = Names::of_sentences(&self.sentences, &self.words);
        shorthand::expand(&mut self.sentences, &mut names, &mut self.words, &mut self.report);
        Reader { claims: names.claims, ..self }
    }

    pub(super) fn read(&mut self, source: &Arc<Source>) {
        self.bytes += source.text.len();
        if self.bytes > FILE_BYTES {
            let start = crate::base::source::Span::new(source, 0..0);
            return self.report.error(Mistake::from(Limit::FileBytes).at(start));
        }
        self.open.push(source.clone());
        let mut sentences = Sentences::new(source);
        while !self.report.is_full()
            && let Some(sentence) = sentences.next(&mut self.words)
        {
            let Some(sentence) = self.report.accept(sentence.map_err(with_hint)) else { continue };
            match sentence.root.parts() {
                (":-" | "?-", [directives]) => {
                    for directive in directives.operands(",") {
                        let result = self.directive(&sentence, directive);
                        self.report.accept(result);
                    }
                    if directives.operands(",").any(|it| FAIRNESS.contains(&it.parts().0)) {
                        self.sentences.push(Sentence { role: Role::Directive, ..sentence });
                    }
                }
                ("end_of_file", []) => break,
                ("-->", [_, _]) => {
                    self.sentences.extend(self.report.accept(grammar::translate(sentence)))
                }
                _ => self.sentences.push(sentence),
            }
        }
        self.open.pop();
    }

    fn directive(&mut self, sentence: &Sentence, node: &Node) -> Result<(), Fault> {
        match node.parts() {
            ("integers", []) => self.numbers = Numbers::Integers,
            ("fair", [_]) => {}
            _ if node.action().is_some() => {}
            ("fair", _) => {
                return Err(sentence.fault(node, Mistake::Arguments("fair", ":- fair(not(lost)).")));
            }
            (name @ ("weakly_fair" | "strongly_fair"), _) => {
                return Err(
                    sentence.fault(node, Mistake::Arguments(name, ":- weakly_fair(first_moves)."))
                );
            }
            ("ensure_loaded", [file]) if file.parts().0 == "library" => {}
            ("include" | "ensure_loaded" | "consult", [file]) => {
                let source = match &mut self.replay {
                    Some(replay) => replay.next().flatten(),
                    None => self.included_source(sentence, file)?,
                };
                self.brought.push(source.clone());
                source.inspect(|source| crate::base::stack::deep(|| self.read(source)));
            }
            ("op", args) => {
                let example = Mistake::Arguments("op", ":- op(700, xfx, ===>).");
                self.operator(args).ok_or_else(|| sentence.fault(node, example))?;
            }
            ("initialization", [_, ..]) => {
                self.report.warn(sentence.span_of(node), Doubt::Ignored("initialization".into()));
            }
            (name, [_, ..]) if IGNORED.contains(&name) => {}
            (name, _) => {
                let span = sentence.span_of(node);
                let shown = node.functor().map_or_else(|| excerpt(span.text()), foreign::written);
                let known = IGNORED.into_iter().chain(["integers", "include"]).chain(FAIRNESS);
                let near = nearest(name, known).filter(|near| *near != name);
                return Err(Mistake::Directive(shown, near).at(span));
            }
        }
        Ok(())
    }

    /// `None` if it has been read before, or cannot be.
    fn included_source(
        &mut self,
        sentence: &Sentence,
        file: &Node,
    ) -> Result<Option<Arc<Source>>, Fault> {
        let span = sentence.span_of(file);
        let name = match (&file.kind, file.parts()) {
            (Kind::String, _) => span.text().trim_matches(['"', '`']),
            (Kind::Apply(..), (name, [])) => name,
            _ => return Err(Mistake::Arguments("include", ":- include('file.clp').").at(span)),
        };
        let path = locate(&sentence.source().name, name);
        let real = |path: &Path| path.canonicalize().unwrap_or_else(|_| path.into());
        let built_in = if path.exists() { None } else { (self.options.built_in)(name) };
        let identity = real(built_in.as_ref().map_or(&path, |source| source.name.as_ref()));
        if self.open.iter().any(|source| real(source.name.as_ref()) == identity) {
            return Err(sentence.fault(file, Mistake::IncludeCycle(excerpt(name))));
        } else if self.open.len() > INCLUDE_DEPTH {
            return Err(sentence.fault(file, Limit::IncludeDepth));
        } else if !self.seen.insert(identity) {
            return Ok(None);
        } else if built_in.is_some() {
            return Ok(built_in);
        }
        let source = read_file(&path).map_err(|error| error.at(&span, "it is included here"));
        Ok(self.report.accept(source).inspect(|_| self.included.push(path)))
    }

    /// Declares prefix or infix operators; `None` if the arguments say anything else.
    fn operator(&mut self, args: &[Node]) -> Option<()> {
        let [Node { kind: Kind::Number(priority), .. }, fixity, names] = args else { return None };
        let whole = priority.numerator().to_i64().filter(|_| priority.is_integer())?;
        let priority = u32::try_from(whole).ok().filter(|priority| *priority <= TOP)?;
        let (fixity @ ("fx" | "fy" | "xfx" | "xfy" | "yfx"), []) = fixity.parts() else {
            return None;
        };
        let side = |is_equal: bool| priority.saturating_sub(u32::from(!is_equal));
        let (left, right) = (side(fixity.starts_with('y')), side(fixity.ends_with('y')));
        let operator = (priority > 0).then_some(Operator { priority, left, right });
        let names = match &names.kind {
            Kind::List(_) => names.children().split_last()?.1,
            _ => std::slice::from_ref(names),
        };
        for name in names {
            let functor = name.functor().filter(|f| f.arity == 0 && f.symbol.name() != ",")?;
            let word = self.words.entry(functor.symbol.name());
            *(if fixity.len() == 2 { &mut word.prefix } else { &mut word.infix }) = operator;
        }
        Some(())
    }
}

/// A formula that does not read may be in NuSMV's spelling.
fn with_hint(fault: Fault) -> Diagnostic {
    let error = Diagnostic::from(fault);
    let hint = error.labels.first().and_then(|(span, _)| {
        let (before, after) = span.source().text.split_at(span.range().start);
        let line = [before.rsplit('\n').next()?, after.split('\n').next()?];
        smv::hint_in_line(&line.concat())
    });
    Diagnostic { help: hint.or(error.help.clone()), ..error }
}

/// The file that `name` means in the source called `from`. Its extension may be left out.
fn locate(from: &str, name: &str) -> PathBuf {
    let path = Path::new(from).parent().unwrap_or(Path::new("")).join(name);
    if path.extension().is_some() || path.is_file() {
        return path;
    }
    let mut completed = ["clp", "pl"].into_iter().map(|extension| path.with_extension(extension));
    completed.find(|path| path.is_file()).unwrap_or(path)
}
