//! Gathers the clauses of a program's sources, and obeys the directives among them.

use super::decode::read_file;
use super::foreign;
use super::limits::{FILE_BYTES, INCLUDE_DEPTH, Limit};
use super::mistake::{Fault, Mistake, excerpt};
use super::parser::TOP;
use super::report::{Doubt, Report};
use super::sentences::Sentences;
use super::tree::{Kind, Node, Sentence};
use super::words::Words;
use crate::base::diagnostic::nearest;
use crate::base::source::Source;
use crate::language::program::Numbers;
use crate::language::program::operators::Operator;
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

#[derive(Default)]
pub(super) struct Reader {
    pub(super) words: Words,
    pub(super) report: Report,
    pub(super) clauses: Vec<Sentence>,
    pub(super) numbers: Numbers,
    pub(super) included: Vec<PathBuf>,
    /// The real paths of the included files, so that none is read twice.
    seen: rustc_hash::FxHashSet<PathBuf>,
    /// The sources being read, outermost first.
    open: Vec<Arc<Source>>,
    bytes: usize,
}

impl Reader {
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
            let Some(sentence) = self.report.accept(sentence) else { continue };
            match sentence.root.parts() {
                (":-" | "?-", [directives]) => {
                    for directive in directives.operands(",") {
                        let result = self.directive(&sentence, directive);
                        self.report.accept(result);
                    }
                }
                ("end_of_file", []) => break,
                _ => self.clauses.push(sentence),
            }
        }
        self.open.pop();
    }

    fn directive(&mut self, sentence: &Sentence, node: &Node) -> Result<(), Fault> {
        match node.parts() {
            ("integers", []) => self.numbers = Numbers::Integers,
            ("ensure_loaded", [file]) if file.parts().0 == "library" => {}
            ("include" | "ensure_loaded" | "consult", [file]) => self.include(sentence, file)?,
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
                let known = IGNORED.into_iter().chain(["integers", "include"]);
                let near = nearest(name, known).filter(|near| *near != name);
                return Err(Mistake::Directive(shown, near).at(span));
            }
        }
        Ok(())
    }

    fn include(&mut self, sentence: &Sentence, file: &Node) -> Result<(), Fault> {
        let span = sentence.span_of(file);
        let name = match (&file.kind, file.parts()) {
            (Kind::String, _) => span.text().trim_matches(['"', '`']),
            (Kind::Apply(..), (name, [])) => name,
            _ => return Err(Mistake::Arguments("include", ":- include('file.clp').").at(span)),
        };
        let path = locate(&sentence.source().name, name);
        let real = |path: &Path| path.canonicalize().unwrap_or_else(|_| path.into());
        let identity = real(&path);
        if self.open.iter().any(|source| real(source.name.as_ref()) == identity) {
            return Err(sentence.fault(file, Mistake::IncludeCycle(excerpt(name))));
        } else if self.open.len() > INCLUDE_DEPTH {
            return Err(sentence.fault(file, Limit::IncludeDepth));
        } else if self.seen.insert(identity) {
            let source = read_file(&path).map_err(|error| error.at(&span, "it is included here"));
            if let Some(source) = self.report.accept(source) {
                self.included.push(path);
                crate::base::stack::deep(|| self.read(&source));
            }
        }
        Ok(())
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

/// The file that `name` means in the source called `from`. Its extension may be left out.
fn locate(from: &str, name: &str) -> PathBuf {
    let path = Path::new(from).parent().unwrap_or(Path::new("")).join(name);
    if path.extension().is_some() || path.is_file() {
        return path;
    }
    let mut completed = ["clp", "pl"].into_iter().map(|extension| path.with_extension(extension));
    completed.find(|path| path.is_file()).unwrap_or(path)
}
