//! `deadlock` and `state(Pattern, Condition)` in formulas. Each becomes an elementary property
//! with a clause of `elem/2`, so no engine need know of them.

use super::mistake::{Mistake, excerpt};
use super::report::Report;
use super::sentence::{Role, Sentence};
use super::sentences::Sentences;
use super::tree::{Kind, Node};
use super::words::Words;
use crate::base::source::Source;
use crate::language::program::ctl::{self, YIELDING};
use crate::language::program::{Functor, Origin, Program, Symbol};
use rustc_hash::FxHashSet;

const DEADLOCK: &str = "elem(State, deadlock) :- \\+ t(State, _).";

/// The names that a program has for formulas.
#[derive(Default)]
pub(super) struct Names {
    /// Those of [`YIELDING`] that it defines itself.
    pub(super) claims: Vec<Functor>,
    /// In the heads of its own `sat/2`.
    operators: FxHashSet<Functor>,
    /// In the heads of `elem/2`.
    elementary: FxHashSet<Functor>,
}

impl Names {
    pub(super) fn of_program(program: &Program) -> Names {
        let elem = program.clauses_of(Functor::new("elem", 2));
        Names {
            claims: program.declarations().claims.clone(),
            operators: program
                .own_formulas()
                .patterns
                .iter()
                .filter_map(|it| it.functor())
                .collect(),
            elementary: elem.iter().filter_map(|clause| clause.head.args()[1].functor()).collect(),
        }
    }

    pub(super) fn of_sentences(sentences: &[Sentence], words: &Words) -> Names {
        let (mut names, mut is_open) = (Names::default(), false);
        for sentence in sentences {
            match sentence.sides().0.parts() {
                ("sat", [_, formula]) => names.operators.extend(formula.functor()),
                ("elem", [_, name]) => {
                    is_open |= matches!(name.kind, Kind::Var(_));
                    names.elementary.extend(name.functor());
                }
                _ => {}
            }
        }
        for (name, arity) in YIELDING.into_iter().filter(|(name, _)| words.contains(name)) {
            let functor = Functor::new(name, arity);
            let is_claimed = names.operators.contains(&functor)
                || names.elementary.contains(&functor)
                || is_open && sentences.iter().any(|sentence| has_as_data(sentence, functor));
            names.claims.extend(is_claimed.then_some(functor));
        }
        names
    }

    /// The parts of a sentence's formulas that are not operators.
    fn leaves<'a>(&self, sentence: &'a Sentence) -> Vec<&'a Node> {
        let (mut pending, mut leaves): (Vec<&Node>, _) =
            (sentence.formulas().collect(), Vec::new());
        while let Some(node) = pending.pop() {
            let Some(functor) = node.functor() else { continue };
            let is_claimed = self.claims.contains(&functor);
            if self.operators.contains(&functor)
                || !is_claimed && ctl::scope(functor.key()).is_some()
            {
                pending.extend(node.children());
            } else if !is_claimed {
                leaves.push(node);
            }
        }
        leaves
    }

    /// Whether an elementary property is new.
    fn introduce(&mut self, symbol: Symbol) -> bool {
        self.elementary.insert(Functor { symbol, arity: 0 })
    }
}

/// Whether a term with this functor stands in an argument that is not a formula.
fn has_as_data(sentence: &Sentence, functor: Functor) -> bool {
    let count = |node: &Node| node.descendants().filter(|it| it.functor() == Some(functor)).count();
    let goals = sentence.body().into_iter().flat_map(Node::goals).map(|goal| goal.0);
    let args = goals.chain([sentence.sides().0]).flat_map(Node::children);
    sentence.role == Role::Clause
        && args.map(count).sum::<usize>() > sentence.formulas().map(count).sum::<usize>()
}

/// Rewrites the formulas of `sentences`, and adds the clauses that they then need.
pub(super) fn expand(
    sentences: &mut Vec<Sentence>,
    names: &mut Names,
    words: &mut Words,
    report: &mut Report,
) {
    if !words.contains("state") && !words.contains("deadlock") {
        return;
    }
    let mut added = Vec::new();
    for sentence in sentences.iter_mut() {
        let (mut places, mut has_deadlock) = (FxHashSet::default(), false);
        for leaf in names.leaves(sentence) {
            has_deadlock |= matches!(leaf.parts(), ("deadlock", []));
            places.extend(
                matches!(leaf.parts(), ("state", [_, _])).then_some((leaf.start, leaf.end)),
            );
        }
        if has_deadlock && names.introduce(Symbol::new("deadlock")) {
            let source = Source::new("prelude/deadlock", DEADLOCK);
            added.extend(Sentences::new(&source).only(words));
        }
        if !places.is_empty() {
            added.extend(name_states(sentence, &places, names, report));
        }
    }
    sentences.extend(added.into_iter().map(|it| Sentence { origin: Origin::Auxiliary, ..it }));
}

/// Puts an atom for each `state/2` at `places`. Its name is the text that it stands for.
fn name_states(
    sentence: &mut Sentence,
    places: &FxHashSet<(u32, u32)>,
    names: &mut Names,
    report: &mut Report,
) -> Vec<Sentence> {
    let (whole, mut roots) = (sentence.span.clone(), Vec::new());
    sentence.root.visit_mut(|node| {
        let place @ (start, end) = (node.start, node.end);
        if places.contains(&place)
            && let Ok([pattern, condition]) = <[Node; 2]>::try_from(node.take_children())
        {
            let text = whole.source().text[start as usize..end as usize].lines().map(str::trim);
            let name = text.collect::<Vec<_>>().join(" ");
            *node = Node::call(&name, Vec::new(), place);
            let head =
                Node::call("elem", vec![pattern, Node::call(&name, Vec::new(), place)], place);
            roots.push((Symbol::new(&name), Node::call(":-", vec![head, condition], place)));
        }
    });
    let outer: FxHashSet<_> = sentence.root.vars().collect();
    let mut clauses = Vec::new();
    for (name, root) in roots {
        let is_outer = |it: &&Node| matches!(it.kind, Kind::Var(var) if outer.contains(&var));
        if let Some(shared) = root.descendants().find(is_outer) {
            let name = excerpt(sentence.span_of(shared).text());
            report.error(sentence.fault(shared, Mistake::StateVariable(name)));
        }
        if names.introduce(name) {
            let (span, variables) = (sentence.span_of(&root), sentence.variables.clone());
            clauses.push(Sentence::new(root, variables, span));
        }
    }
    clauses.iter_mut().chain([sentence]).for_each(Sentence::recount);
    clauses
}
