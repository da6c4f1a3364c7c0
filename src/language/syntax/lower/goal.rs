//! The goals of a body.

use super::Lowering;
use super::functions::is_evaluable;
use crate::arith::number::Rat;
use crate::language::program::{Arith, Builtin, Comparison, Functor, LiteralKind, Term, prolog};
use crate::language::syntax::foreign;
use crate::language::syntax::mistake::{Fault, Mistake};
use crate::language::syntax::tree::{Kind, Node, comparison};

/// Whether no clause may define it. Clauses for `false` are the goal `safe`.
pub(super) fn is_reserved(functor: Functor) -> bool {
    match functor.key() {
        ("true" | "fail" | "!", 0) | ("\\+" | "{}", 1) => true,
        ("," | ";" | "->" | "*->" | ":-" | "=" | "\\=" | "==" | "\\==", 2) => true,
        (name, arity) => arity == 2 && comparison(name).is_some(),
    }
}

/// What to call a term that is not a goal.
pub(super) fn noun(kind: &Kind) -> &'static str {
    match kind {
        Kind::Var(_) => "a variable",
        Kind::Number(_) => "a number",
        Kind::Arithmetic(..) | Kind::Apply(..) => "an arithmetic expression",
        Kind::List(_) => "a list",
        Kind::String => "a string",
    }
}

impl Lowering<'_, '_> {
    /// Adds a conjunction to the body. A wrong goal is reported, and the rest are still read.
    pub(super) fn goal(&mut self, node: &Node) -> Result<(), Fault> {
        for conjunct in node.operands(",") {
            match self.conjunct(conjunct) {
                Err(fault) if self.depth == 0 => self.context.report.error(fault),
                result => result?,
            }
            self.met.extend(conjunct);
        }
        Ok(())
    }

    /// Whether the goal is a call of one of the program's predicates.
    pub(super) fn is_call(&self, node: &Node) -> bool {
        let (Kind::Apply(..), Some(functor)) = (&node.kind, node.functor()) else { return false };
        let is_library = matches!(
            functor.key(),
            ("otherwise", 0)
                | ("not" | "entailed" | "maximize" | "minimize", 1)
                | ("dif" | "forall" | "sup" | "inf", 2)
                | ("sup" | "inf", 4)
                | ("bb_inf", 3..=5)
                | ("dump", 3)
        );
        let is_built_in =
            is_library || prolog::is_builtin(functor.key()) || foreign::refusal(functor).is_some();
        !is_reserved(functor)
            && functor.key() != ("false", 0)
            && (!is_built_in || (self.context.is_defined)(functor))
    }

    fn conjunct(&mut self, node: &Node) -> Result<(), Fault> {
        let kind = match node.parts() {
            ("=", [left, right]) => self.equation(left, right)?,
            ("is", [value @ Node { kind: Kind::Var(_), .. }, right]) => {
                LiteralKind::Compare(self.arith(value)?, Comparison::Eq, self.evaluated(right)?)
            }
            (name, [left, right]) if let Some(how) = comparison(name) => {
                self.comparison(left, how, right)?
            }
            _ if self.is_call(node) => LiteralKind::Call(self.atom(node)?),
            ("true" | "otherwise", []) => return Ok(()),
            ("false" | "fail", []) => {
                let [zero, one] = [Rat::ZERO, Rat::ONE].map(|n| Arith::Leaf(Term::Number(n)));
                LiteralKind::Compare(zero, Comparison::Eq, one)
            }
            ("{}", [inside]) => return self.braces(inside),
            (";", [_, _]) => self.disjunction(node)?,
            ("->" | "*->", [_, then]) => return self.if_then(node, then),
            ("call", [goal]) if goal.functor().is_some() => {
                return self.nested(goal, |this| this.goal(goal));
            }
            ("\\+" | "not", [goal]) => self.negation(goal)?,
            ("\\=" | "\\==" | "dif", [left, right]) => self.difference(node, left, right)?,
            ("forall", [condition, goal]) => self.for_all(node, condition, goal)?,
            _ => LiteralKind::Builtin(self.builtin(node)?),
        };
        self.push(node, kind);
        Ok(())
    }

    pub(super) fn comparison(
        &mut self,
        left: &Node,
        how: Comparison,
        right: &Node,
    ) -> Result<LiteralKind, Fault> {
        Ok(LiteralKind::Compare(self.evaluated(left)?, how, self.evaluated(right)?))
    }

    /// As in Prolog, a variable that is bound to an expression stands for its value.
    fn evaluated(&mut self, node: &Node) -> Result<Arith, Fault> {
        self.evaluates = true;
        let value = self.arith(node);
        self.evaluates = false;
        value
    }

    fn braces(&mut self, inside: &Node) -> Result<(), Fault> {
        let outer = std::mem::replace(&mut self.in_braces, true);
        let result = self.nested(inside, |this| this.goal(inside));
        self.in_braces = outer;
        result
    }

    /// An equation between arithmetic terms, and unification otherwise.
    pub(super) fn equation(&mut self, left: &Node, right: &Node) -> Result<LiteralKind, Fault> {
        let is_numeric = |node: &Node| node.is_arithmetic() || self.in_braces && is_evaluable(node);
        if !(is_numeric(left) && is_numeric(right)) {
            self.warn_if_unevaluated(left, true);
            self.warn_if_unevaluated(right, true);
            return Ok(LiteralKind::Unify(self.term(left)?, self.term(right)?));
        }
        // As a constraint, a fraction has no solution over the integers.
        let is_plain = |side: &Node, term: &Term| match term {
            Term::Number(value) => value.is_integer(),
            _ => matches!(side.kind, Kind::Var(_)),
        };
        Ok(match (self.arith(left)?, self.arith(right)?) {
            (Arith::Leaf(a), Arith::Leaf(b)) if is_plain(left, &a) && is_plain(right, &b) => {
                LiteralKind::Unify(a, b)
            }
            (left, right) => LiteralKind::Compare(left, Comparison::Eq, right),
        })
    }

    fn builtin(&mut self, node: &Node) -> Result<Builtin, Fault> {
        Ok(match node.parts() {
            _ if let Kind::Var(var) = node.kind
                && !node.confines(self.sentence.variables[var as usize]) =>
            {
                Builtin::Prolog(Term::call("call", [self.var(var)]))
            }
            (name, args) if prolog::is_builtin((name, args.len())) => {
                Builtin::Prolog(self.atom(node)?)
            }
            ("entailed", [constraints]) => Builtin::Entailed(self.comparisons(constraints)?),
            (name @ ("sup" | "inf"), [value, bound, rest @ ..]) => {
                let shown = self.terms(rest)?;
                let [shown, vertex] = shown.try_into().unwrap_or([Term::nil(), Term::nil()]);
                let (value, is_upper) = (self.arith(value)?, name == "sup");
                Builtin::Bound {
                    value,
                    is_upper,
                    lists: [Term::nil(), shown],
                    results: [self.term(bound)?, vertex],
                }
            }
            // Arithmetic is exact, so a fifth argument, the tolerance, has no use.
            ("bb_inf", [integers, value, bound, rest @ ..]) => {
                let vertex =
                    self.terms(rest)?.into_iter().next().unwrap_or_else(|| self.draft.fresh(None));
                let (integers, value) = (self.term(integers)?, self.arith(value)?);
                Builtin::Bound {
                    value,
                    is_upper: false,
                    lists: [integers.clone(), integers],
                    results: [self.term(bound)?, vertex],
                }
            }
            ("dump", [targets, names, result]) => {
                Builtin::Dump([self.term(targets)?, self.term(names)?, self.term(result)?])
            }
            ("maximize", [value]) => Builtin::Maximize(self.arith(value)?),
            ("minimize", [value]) => Builtin::Minimize(self.arith(value)?),
            _ => {
                let refusal = node.functor().and_then(foreign::refusal);
                let mistake = refusal.unwrap_or(Mistake::Goal(noun(&node.kind)));
                return Err(self.sentence.fault(node, mistake));
            }
        })
    }

    fn comparisons(&mut self, node: &Node) -> Result<Vec<(Arith, Comparison, Arith)>, Fault> {
        let mut all = Vec::new();
        for conjunct in node.operands(",") {
            let (name, args) = conjunct.parts();
            match (name, comparison(if name == "=" { "=:=" } else { name }), args) {
                ("{}", _, [inside]) => {
                    all.extend(self.nested(inside, |this| this.comparisons(inside))?)
                }
                (_, Some(comparison), [left, right]) => {
                    all.push((self.arith(left)?, comparison, self.arith(right)?));
                }
                _ => return Err(self.sentence.fault(conjunct, Mistake::Entailed)),
            }
        }
        Ok(all)
    }
}
