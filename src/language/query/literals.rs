//! Runs bodies literal by literal.

use super::context::Context;
use super::machine::{Continuation, Flow, Frame, Machine};
use super::tasks::Task;
use crate::language::program::{Builtin, Halt, LiteralKind, Term};

impl Machine {
    /// Goes on for as long as each call has a clause that fits.
    pub(super) fn run(&mut self, mut at: Continuation, context: &Context) -> Result<Flow, Halt> {
        loop {
            let Some(index) = at.frame.checked_sub(1) else { return self.finish(context) };
            let frame = self.frames[index as usize];
            match self.run_body(at, frame, context)? {
                Flow::At(next) => at = next,
                end => return Ok(end),
            }
        }
    }

    /// Up to the first literal that may have several solutions, and into it.
    #[inline(always)]
    fn run_body(
        &mut self,
        mut at: Continuation,
        frame: Frame,
        context: &Context,
    ) -> Result<Flow, Halt> {
        let (body, Frame { base, depth, .. }) = (&context.clause(frame.clause).body, frame);
        while let Some(literal) = body.get(at.next as usize) {
            context.budget.poll()?;
            let after = Continuation { next: at.next + 1, ..at };
            let then = if after.next as usize == body.len() { frame.parent } else { after };
            let holds = match &literal.kind {
                LiteralKind::Unify(a, b) => self.equate(a, b, base)?,
                LiteralKind::Compare(left, how, right) => {
                    self.compare((left, *how, right), base, context)?
                }
                LiteralKind::Builtin(Builtin::Prolog(goal))
                    if let Some(holds) = self.at_once(goal, base)? =>
                {
                    holds
                }
                _ if self.needs_attention() => return self.attend(at, context),
                LiteralKind::Call(atom) => {
                    let Some(functor) = self.load(atom, base) else { return Ok(Flow::Fails) };
                    return self.call(functor, depth, then, context);
                }
                LiteralKind::Not(atom) => {
                    let task = Task::not(self.heap.build(atom, base), depth);
                    return self.attempt(task, None, then, context);
                }
                LiteralKind::ForAll { locals, condition, conclusion } => {
                    let task = self.counterexample(locals, [condition, conclusion], frame);
                    return self.attempt(task, None, then, context);
                }
                LiteralKind::Builtin(builtin) => return self.builtin(builtin, at, then, context),
            };
            if !holds {
                return Ok(Flow::Fails);
            }
            at = after;
        }
        Ok(Flow::At(frame.parent))
    }

    /// A side that is a new variable takes the other as it is, and a term is matched, not built.
    fn equate(&mut self, a: &Term, b: &Term, base: u32) -> Result<bool, Halt> {
        let is_new = |var| self.heap.slots[(base + var) as usize].is_unset();
        let (pattern, value) = match (a.as_var(), b.as_var()) {
            (Some(var), _) if is_new(var) => (a, b),
            (_, Some(var)) if is_new(var) => (b, a),
            (Some(_), _) => (b, a),
            _ => (a, b),
        };
        let value = self.heap.build(value, base);
        Ok(self.heap.unify_head(pattern, base, value)? && self.add_equations())
    }
}
