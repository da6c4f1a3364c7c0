//! Trees to clauses with flat bodies.

mod arith;
mod conditional;
mod draft;
mod functions;
mod goal;
mod negation;

use super::foreign;
use super::limits::{AUXILIARY_ARGUMENTS, EXPRESSION_DEPTH, Limit};
use super::mistake::{Fault, Mistake};
use super::report::{Doubt, Report};
use super::sentence::Sentence;
use super::tree::{Kind, Node};
use super::words::Words;
use crate::arith::linear::Var;
use crate::base::source::Span;
use crate::base::stack::deep;
use crate::language::program::{Arith, Clause, Comparison, Functor, Literal, LiteralKind};
use crate::language::program::{Numbers, Origin, Symbol, Term};
use draft::{Draft, Met};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// What the sentences of one program share while they are lowered.
pub(super) struct Context<'a> {
    pub(super) words: &'a mut Words,
    pub(super) report: &'a mut Report,
    /// Whether a predicate has clauses. Those win over a built-in of the same name.
    is_defined: &'a dyn Fn(Functor) -> bool,
    numbers: Numbers,
    /// How many auxiliary predicates each stem has named.
    stems: FxHashMap<String, usize>,
    /// The auxiliary clauses made so far.
    pub(super) auxiliary: Vec<Arc<Clause>>,
    /// The arguments in their heads.
    arguments: usize,
}

impl<'a> Context<'a> {
    pub(super) fn new(
        words: &'a mut Words,
        report: &'a mut Report,
        is_defined: &'a dyn Fn(Functor) -> bool,
        numbers: Numbers,
    ) -> Context<'a> {
        let (stems, auxiliary) = Default::default();
        Context { words, report, is_defined, numbers, stems, auxiliary, arguments: 0 }
    }

    /// Each branch of a disjunction repeats all its variables, so the size can be quadratic.
    fn spend(&mut self, arguments: usize) -> Result<(), Limit> {
        self.arguments += arguments;
        if self.arguments > AUXILIARY_ARGUMENTS { Err(Limit::AuxiliaryArguments) } else { Ok(()) }
    }

    /// A name such as `t_or1` that nothing else has.
    pub(super) fn fresh_name(&mut self, owner: &str, role: &str, arity: usize) -> Symbol {
        let count = self.stems.entry(format!("{owner}_{role}")).or_default();
        loop {
            *count += 1;
            let name = format!("{owner}_{role}{count}");
            if !self.words.contains(&name) && !(self.is_defined)(Functor::new(&name, arity)) {
                return Symbol::new(&name);
            }
        }
    }

    pub(super) fn clause(&mut self, sentence: &Sentence) -> Result<Clause, Fault> {
        let (head, body) = sentence.sides();
        if sentence.origin == Origin::User {
            check_head(sentence, head)?;
        }
        let mut lowering = Lowering::new(self, sentence, head.parts().0, false);
        lowering.met.extend(head);
        let head = lowering.atom(head)?;
        // A product in the head is linear only once the body has run.
        let is_late = |literal: &mut Literal| match &literal.kind {
            LiteralKind::Compare(_, _, value) => !arith::is_linear(value),
            _ => false,
        };
        let late: Vec<Literal> = lowering.draft.body.extract_if(.., is_late).collect();
        body.map_or(Ok(()), |body| lowering.goal(body))?;
        lowering.draft.body.extend(late);
        lowering.warn_of_variables();
        Ok(lowering.draft.finish(head, sentence.origin, sentence.span.clone()))
    }

    /// A clause whose body is the goal, and whose head is the atom `query`.
    pub(super) fn query(&mut self, sentence: &Sentence) -> Result<Clause, Fault> {
        let mut lowering = Lowering::new(self, sentence, "query", true);
        match sentence.root.parts() {
            ("?-", [goal]) => lowering.goal(goal)?,
            _ => lowering.goal(&sentence.root)?,
        }
        Ok(lowering.draft.finish(Term::atom("query"), Origin::User, sentence.span.clone()))
    }

    /// A part of a sentence as a term. Constants are folded; other arithmetic stays as written.
    pub(super) fn data(&mut self, sentence: &Sentence, node: &Node) -> Result<Term, Fault> {
        let mut lowering = Lowering::new(self, sentence, "", false);
        lowering.keeps_arithmetic = true;
        lowering.term(node)
    }
}

fn check_head(sentence: &Sentence, head: &Node) -> Result<(), Fault> {
    let mistake = match (&head.kind, head.functor()) {
        (_, Some(functor)) if functor.key() == (":", 2) => {
            foreign::refusal(functor).unwrap_or(Mistake::Head("`:`".into()))
        }
        (Kind::Apply(..), Some(functor)) if goal::is_reserved(functor) => {
            Mistake::Head(format!("the built-in `{}`", foreign::written(functor)))
        }
        (Kind::Apply(..), _) => return Ok(()),
        (kind, _) => Mistake::Head(goal::noun(kind).into()),
    };
    Err(sentence.fault(head, mistake))
}

/// The lowering of one sentence.
struct Lowering<'a, 'c> {
    context: &'a mut Context<'c>,
    sentence: &'a Sentence,
    draft: Draft,
    /// The name that auxiliary predicates start with.
    owner: &'a str,
    is_query: bool,
    in_braces: bool,
    keeps_arithmetic: bool,
    /// Whether a variable may stand for an expression here.
    evaluates: bool,
    met: Met,
    depth: usize,
    /// The places of the outermost negations.
    negations: Vec<std::ops::Range<u32>>,
}

impl<'a, 'c> Lowering<'a, 'c> {
    fn new(
        context: &'a mut Context<'c>,
        sentence: &'a Sentence,
        owner: &'a str,
        is_query: bool,
    ) -> Self {
        let has_arrow = ["->", "*->"].iter().any(|arrow| context.words.contains(arrow));
        // The library's sentences have words of their own.
        let met =
            Met { is_kept: has_arrow || sentence.span.text().contains("->"), ..Met::default() };
        Lowering {
            context,
            sentence,
            draft: Draft { names: sentence.names(), ..Draft::default() },
            owner,
            is_query,
            in_braces: false,
            keeps_arithmetic: false,
            evaluates: false,
            met,
            depth: 0,
            negations: Vec::new(),
        }
    }

    fn push(&mut self, node: &Node, kind: LiteralKind) {
        self.draft.body.push(Literal { kind, span: self.sentence.span_of(node) });
    }

    fn var(&mut self, var: Var) -> Term {
        let Some(renaming) = &mut self.draft.renaming else { return Term::Var(var) };
        Term::Var(*renaming.entry(var).or_insert_with(|| {
            self.draft.names.push(self.sentence.variables[var as usize].name);
            self.draft.names.len() as Var - 1
        }))
    }

    /// A term. Arithmetic in it becomes a fresh variable, and an equation joins the body.
    fn term(&mut self, node: &Node) -> Result<Term, Fault> {
        match &node.kind {
            Kind::Var(var) => Ok(self.var(*var)),
            Kind::Number(value) => Ok(Term::Number(value.clone())),
            Kind::Arithmetic(..) if self.keeps_arithmetic && node.vars().next().is_some() => {
                Ok(deep(|| self.verbatim(node)))
            }
            Kind::Arithmetic(..) => self.arith(node).map(|value| self.named(node, value)),
            Kind::Apply(..) => {
                self.warn_if_unevaluated(node, false);
                self.atom(node)
            }
            Kind::List(_) => {
                let mut items = self.terms(node.children())?;
                let tail = items.pop().unwrap_or_else(Term::nil);
                Ok(Term::list(items.into_iter(), tail))
            }
            Kind::String => {
                let advice = "write an atom in single quotes";
                Err(self.sentence.fault(node, Mistake::Unsupported("a string".into(), advice)))
            }
        }
    }

    /// Arithmetic as a plain term.
    fn verbatim(&mut self, node: &Node) -> Term {
        match &node.kind {
            Kind::Var(var) => self.var(*var),
            Kind::Number(value) => Term::Number(value.clone()),
            _ => {
                let args = node.children().iter().map(|arg| deep(|| self.verbatim(arg)));
                Term::call(node.parts().0, args.collect::<Vec<_>>())
            }
        }
    }

    fn terms(&mut self, nodes: &[Node]) -> Result<Vec<Term>, Fault> {
        let mut terms = Vec::with_capacity(nodes.len());
        for node in nodes {
            terms.push(match node.kind {
                Kind::Var(var) => self.var(var),
                _ => deep(|| self.term(node))?,
            });
        }
        Ok(terms)
    }

    /// The functor of `node` on its lowered arguments.
    fn atom(&mut self, node: &Node) -> Result<Term, Fault> {
        let not_callable = || self.sentence.fault(node, Mistake::Goal(goal::noun(&node.kind)));
        let symbol = node.functor().ok_or_else(not_callable)?.symbol;
        Ok(Term::apply(symbol, self.terms(node.children())?))
    }

    /// A number, or a fresh variable that the body equates with `value`.
    fn named(&mut self, node: &Node, value: Arith) -> Term {
        if let Arith::Leaf(number @ Term::Number(_)) = value {
            return number;
        }
        let var = self.draft.fresh(None);
        self.push(node, LiteralKind::Compare(Arith::Leaf(var.clone()), Comparison::Eq, value));
        var
    }

    /// One level further into an expression or a body.
    fn nested<T>(
        &mut self,
        node: &Node,
        inside: impl FnOnce(&mut Self) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        if self.depth == EXPRESSION_DEPTH {
            return Err(self.sentence.fault(node, Limit::ExpressionDepth));
        }
        self.depth += 1;
        let result = deep(|| inside(self));
        self.depth -= 1;
        result
    }

    fn warn_of_variables(&mut self) {
        let shared = self.shared_by_negations();
        let successor = match self.sentence.sides().0.parts() {
            ("t", [_, target]) if (self.context.is_defined)(Functor::new("initial", 1)) => {
                Some(target)
            }
            _ => None,
        };
        for (var, variable) in (0..).zip(&self.sentence.variables) {
            let Some(name) = variable.name.map(Symbol::name) else { continue };
            let doubt = match variable.first == variable.last {
                false if shared.contains(&var) => Doubt::SharedByNegations,
                _ if name.starts_with('_') => continue,
                _ if successor.is_some_and(|node| node.confines(*variable)) => Doubt::FreeSuccessor,
                true => Doubt::Singleton,
                false => continue,
            };
            let start = variable.first as usize;
            let span = Span::new(self.sentence.source(), start..start + name.len());
            self.context.report.warn(span, doubt(super::mistake::excerpt(name)));
        }
    }
}
