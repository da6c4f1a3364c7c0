//! If-then-else, as a disjunction whose second branch negates the condition.

use super::Lowering;
use crate::arith::linear::Var;
use crate::language::program::{Builtin, LiteralKind, Symbol, Term, prolog};
use crate::language::syntax::mistake::Fault;
use crate::language::syntax::tree::{Node, comparison};
use rustc_hash::FxHashSet;

struct Condition<'n> {
    node: &'n Node,
    /// `->` takes its first solution, and `*->` all.
    commits: bool,
    form: Form,
    /// The variables that nothing before it can have bound, and that it may bind.
    outputs: Vec<Var>,
    /// Its other variables, but for those that it alone has.
    inputs: Vec<Var>,
    has_locals: bool,
}

enum Form {
    /// Built-ins with one solution at most, which stand in the branch as they are.
    Tests,
    Call,
    /// An auxiliary predicate on the inputs and the outputs.
    Named(Symbol),
}

/// Whether the goal binds no variable.
fn is_test(goal: &Node) -> bool {
    let (name, args) = goal.parts();
    prolog::is_type_test((name, args.len()))
        || args.len() == 2 && matches!(name, "==" | "\\==" | "\\=" | "dif")
        || args.len() == 2 && name != "is" && comparison(name).is_some()
}

impl Lowering<'_, '_> {
    /// Adds a clause of the predicate `name` for each branch of `node`.
    pub(super) fn branches(
        &mut self,
        name: Symbol,
        shared: &[Var],
        node: &Node,
    ) -> Result<(), Fault> {
        let mut pending = vec![node];
        while let Some(node) = pending.pop() {
            match node.parts() {
                (";", [left, otherwise]) if let ("->" | "*->", [_, then]) = left.parts() => {
                    let condition = self.condition(left, shared)?;
                    self.define(name, shared, left, |this| this.then(&condition, then))?;
                    self.define(name, shared, otherwise, |this| {
                        this.deny(&condition).and_then(|()| this.goal(otherwise))
                    })?;
                }
                (";", [left, right]) => pending.extend([right, left]),
                _ => self.define(name, shared, node, |this| this.goal(node))?,
            }
        }
        Ok(())
    }

    /// `Condition -> Then`, with no other branch.
    pub(super) fn if_then(&mut self, node: &Node, then: &Node) -> Result<(), Fault> {
        let condition = self.condition(node, &[])?;
        self.nested(node, |this| this.then(&condition, then))
    }

    fn condition<'n>(&mut self, arrow: &'n Node, shared: &[Var]) -> Result<Condition<'n>, Fault> {
        let node = &arrow.children()[0];
        let binders = node.goals().map(|goal| goal.0).filter(|goal| !is_test(goal));
        let bound =
            binders.map(|goal| if let ("is", [value, _]) = goal.parts() { value } else { goal });
        let bound: FxHashSet<Var> = bound.flat_map(Node::vars).collect();
        let is_local = |var| self.is_local(var, node) && !shared.contains(&var);
        let has_locals = node.vars().any(is_local);
        let (outputs, inputs): (Vec<Var>, Vec<Var>) = (self
            .distinct_vars(node, |var| !is_local(var)))
        .into_iter()
        .partition(|var| bound.contains(var) && !self.met.contains(*var));
        let form = if self.are_tests(node) {
            Form::Tests
        } else if self.is_plain_call(node) && !has_locals {
            Form::Call
        } else {
            let all = [&inputs[..], &outputs].concat();
            let name = self.context.fresh_name(self.owner, "if", all.len());
            self.branches(name, &all, node)?;
            Form::Named(name)
        };
        Ok(Condition { node, commits: arrow.parts().0 == "->", form, outputs, inputs, has_locals })
    }

    fn are_tests(&self, node: &Node) -> bool {
        let conjuncts = node.operands(",").flat_map(|goal| match goal.parts() {
            ("{}", [inside]) => inside.operands(","),
            _ => goal.operands(","),
        });
        conjuncts.into_iter().all(|goal| {
            let is_function =
                matches!(goal.parts(), ("=" | "is" | "=..", [_, _]) | ("functor", [_, _, _]));
            (is_function || is_test(goal)) && !self.is_call(goal)
        })
    }

    /// `None` if the condition is made of tests.
    fn atom_of(&mut self, condition: &Condition) -> Result<Option<Term>, Fault> {
        match condition.form {
            Form::Tests => Ok(None),
            Form::Call => self.atom(condition.node).map(Some),
            Form::Named(name) => {
                Ok(Some(self.call(name, &[&condition.inputs[..], &condition.outputs].concat())))
            }
        }
    }

    /// The condition with all its solutions.
    fn assume(&mut self, condition: &Condition) -> Result<(), Fault> {
        let Some(atom) = self.atom_of(condition)? else { return self.goal(condition.node) };
        self.push(condition.node, LiteralKind::Call(atom));
        Ok(())
    }

    fn then(&mut self, condition: &Condition, then: &Node) -> Result<(), Fault> {
        if condition.commits
            && let Some(goal) = self.atom_of(condition)?
        {
            let outputs = condition.outputs.iter().filter_map(|var| self.var(*var).as_var());
            let first = Builtin::First { outputs: outputs.collect(), goal };
            self.push(condition.node, LiteralKind::Builtin(first));
        } else {
            self.assume(condition)?;
        }
        self.met.extend(condition.node);
        self.goal(then)
    }

    fn deny(&mut self, condition: &Condition) -> Result<(), Fault> {
        let Condition { node, inputs, .. } = condition;
        let is_closed = condition.outputs.is_empty() && !condition.has_locals;
        let test = if let ("{}", [inside]) = node.parts() { inside } else { node };
        let kind = match test.parts() {
            (name, [left, right])
                if is_closed
                    && is_test(test)
                    && let Some(how) = comparison(name) =>
            {
                self.comparison(left, how.opposite(), right)?
            }
            _ if condition.outputs.is_empty()
                && let Some(atom) = self.atom_of(condition)? =>
            {
                LiteralKind::Not(atom)
            }
            _ => {
                let name = self.context.fresh_name(self.owner, "not", inputs.len());
                self.define(name, inputs, node, |this| this.assume(condition))?;
                LiteralKind::Not(self.call(name, inputs))
            }
        };
        self.push(node, kind);
        Ok(())
    }
}
