//! The search for a path of an `eu`, or for an endless one that refutes an `af`, depth first.
//!
//! It follows Tarjan's algorithm, so it settles each state that it meets: a finished component has
//! no path, and every other state leads to the stack, and from there to what was found.

use super::evaluation::{End, Evaluation, Role, Truth};
use super::probe::Style;
use super::pump::MAX_TURN;
use super::table::Marks;
use crate::base::budget::{Stop, charge};
use crate::base::stack::deep;
use crate::language::program::Halt;
use crate::temporal::compiled::{Edge, State};
use crate::temporal::kripke::{Id, Op};

/// The mark of a state that is finished, and yet unknown. That of an open state is one more than
/// its position.
const DOUBTFUL: u32 = u32::MAX;
/// The most subformulas that one guess at a distance looks at.
const MAX_GUESSED: usize = 200;

struct Frame {
    mark: u32,
    /// The least mark that it is known to reach.
    low: u32,
    /// Where its edges begin among the untried ones.
    edges: u32,
    is_doubtful: bool,
}

#[derive(Default)]
struct Stack {
    frames: Vec<Frame>,
    untried: Vec<Edge>,
    /// The states whose components are not finished.
    open: Vec<State>,
    doubtful: Vec<State>,
    marks: Marks,
    /// The step from each frame, if a stride is looked for.
    steps: Option<Vec<(State, Edge)>>,
    /// The strides that were of no use, and the states to pass before the next is tried.
    misses: usize,
    pause: usize,
}

impl Stack {
    /// The last frame has an edge to a state with this mark.
    fn link(&mut self, mark: u32, is_doubtful: bool) {
        if let Some(frame) = self.frames.last_mut() {
            frame.low = frame.low.min(mark);
            frame.is_doubtful |= is_doubtful;
        }
    }
}

impl Evaluation<'_> {
    pub(super) fn depth_first(&mut self, id: Id, start: State, style: Style, end: End) -> Truth {
        let mut stack =
            Stack { marks: self.spare_marks.pop().unwrap_or_default(), ..Stack::default() };
        if style != Style::Plain && matches!(self.ctl.op(id), Op::Af(_)) {
            stack.steps = Some(Vec::new());
        }
        if self.descend(id, start, &mut stack, style, end)? {
            stack.open.iter().for_each(|state| self.tables[id].set(*state, true));
        }
        stack.open.iter().chain(&stack.doubtful).for_each(|state| stack.marks.set(*state, 0));
        self.spare_marks.push(stack.marks);
        Ok(self.tables[id].get(start))
    }

    /// Whether it has found a path from the open states.
    fn descend(
        &mut self,
        id: Id,
        start: State,
        stack: &mut Stack,
        style: Style,
        end: End,
    ) -> Result<bool, Halt> {
        let is_endless = matches!(self.ctl.op(id), Op::Af(_));
        let (mut allowance, mut next) = (self.probes.allowance(end), Some(start));
        while let Some(state) = next {
            match (self.tables[id].get(state), stack.marks.get(state)) {
                (Some(true), _) => return Ok(true),
                (Some(false), 0) => {}
                (_, 0) if self.is_over(end)? => return Ok(false),
                (_, 0) => {
                    stack.open.push(state);
                    let (mark, edges) = (stack.open.len() as u32, stack.untried.len());
                    stack.marks.set(state, mark);
                    let (role, mut is_doubtful) = self.role(id, state, &mut allowance)?;
                    if role == Role::Passage {
                        is_doubtful |= !self.graph.edges(state, &mut stack.untried, self.budget)?;
                        self.arrange(id, state, &mut stack.untried[edges..], style)?;
                    }
                    let ends =
                        role == Role::Passage && !is_doubtful && stack.untried.len() == edges;
                    if role == Role::Goal || is_endless && ends {
                        return Ok(true);
                    }
                    if role == Role::Passage && self.goes_on(id, stack)? {
                        return Ok(true);
                    }
                    let edges = edges.try_into().map_err(|_| Stop::Memory)?;
                    stack.frames.push(Frame { mark, low: mark, edges, is_doubtful });
                }
                (_, DOUBTFUL) => stack.link(DOUBTFUL, true),
                _ if is_endless => return Ok(true),
                (_, mark) => stack.link(mark, false),
            }
            next = self.advance(id, stack)?;
        }
        Ok(false)
    }

    /// Whether the last steps can repeat for ever. Each miss makes it ask less often.
    fn goes_on(&mut self, id: Id, stack: &mut Stack) -> Result<bool, Halt> {
        stack.pause = stack.pause.saturating_sub(1);
        let (Some(steps), &Op::Af(f), 0) = (&stack.steps, self.ctl.op(id), stack.pause) else {
            return Ok(false);
        };
        let pumps = self.pumps(f, &steps[steps.len().saturating_sub(MAX_TURN)..])?;
        stack.misses += usize::from(pumps == Some(false));
        stack.pause = if pumps.is_some() { stack.misses * stack.misses / 4 } else { 3 };
        Ok(pumps == Some(true))
    }

    /// Takes the next untried edge, after it has finished the frames that have none.
    fn advance(&mut self, id: Id, stack: &mut Stack) -> Result<Option<State>, Stop> {
        while let Some(&Frame { mark, low, edges, is_doubtful }) = stack.frames.last() {
            charge(1);
            if stack.untried.len() > edges as usize
                && let Some(edge) = stack.untried.pop()
            {
                let state = stack.open[mark as usize - 1];
                if let Some(steps) = &mut stack.steps {
                    steps.truncate(stack.frames.len() - 1);
                    steps.push((state, edge));
                }
                return self.graph.follow(state, edge).map(Some);
            }
            stack.frames.pop();
            stack.link(low, is_doubtful);
            if low < mark {
                continue;
            }
            for state in stack.open.drain(mark as usize - 1..) {
                stack.marks.set(state, if is_doubtful { DOUBTFUL } else { 0 });
                if is_doubtful {
                    stack.doubtful.push(state)
                } else {
                    self.tables[id].set(state, false)
                }
            }
        }
        Ok(None)
    }

    /// Puts the edge to try first at the end.
    fn arrange(
        &mut self,
        id: Id,
        state: State,
        edges: &mut [Edge],
        style: Style,
    ) -> Result<(), Stop> {
        let (Style::Deep { is_guided, noise }, [_, _, ..]) = (style, &*edges) else {
            edges.reverse();
            return Ok(());
        };
        charge(2 + edges.len() as u64);
        let mut keyed = smallvec::SmallVec::<[_; 32]>::new();
        for edge in edges.iter() {
            let mut distance = 0;
            if is_guided {
                self.graph.peek(state, *edge);
                distance =
                    self.distance(id, matches!(self.ctl.op(id), Op::Eu(..)), &mut { MAX_GUESSED })?;
            }
            keyed.push(((distance, self.probes.priority(id, *edge, noise)), *edge));
        }
        keyed.sort_unstable_by_key(|pair| std::cmp::Reverse(pair.0));
        edges.iter_mut().zip(keyed).for_each(|(edge, pair)| *edge = pair.1);
        Ok(())
    }

    /// A guess at how far the peeked state is from one in which a subformula has this truth.
    fn distance(&mut self, id: Id, truth: bool, room: &mut usize) -> Result<u64, Stop> {
        *room = room.saturating_sub(1);
        match *self.ctl.op(id) {
            _ if *room == 0 => Ok(0),
            Op::True => Ok(if truth { 0 } else { u32::MAX.into() }),
            Op::Elem(ref name) => self.graph.distance((id, name), truth, self.budget),
            Op::Not(f) => self.distance(f, !truth, room),
            Op::And(f, g) => deep(|| {
                let (f, g) = (self.distance(f, truth, room)?, self.distance(g, truth, room)?);
                Ok(if truth { f + g } else { f.min(g) })
            }),
            Op::Ex(f) | Op::Eu(_, f) | Op::Af(f) => self.distance(f, truth, room),
        }
    }
}
