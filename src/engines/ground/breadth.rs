//! The search for a path of an `eu`, breadth first.

use super::evaluation::{End, Evaluation, Role, Truth};
use crate::temporal::compiled::State;
use crate::temporal::kripke::Id;

impl Evaluation<'_> {
    pub(super) fn breadth_first(&mut self, id: Id, start: State, end: End) -> Truth {
        // The mark of a state is one more than the state before it.
        let mut marks = self.spare_marks.pop().unwrap_or_default();
        let (mut queue, mut edges, mut nexts) = (vec![start], Vec::new(), Vec::new());
        let (mut allowance, mut is_sure, mut goal) = (self.probes.allowance(end), true, None);
        marks.set(start, start + 1);
        for at in 0.. {
            let Some(&state) = queue.get(at) else { break };
            let (role, is_doubtful) = match self.tables[id].get(state) {
                Some(has_path) => (if has_path { Role::Goal } else { Role::Wall }, false),
                None if self.is_over(end)? => {
                    is_sure = false;
                    break;
                }
                None => self.role(id, state, &mut allowance)?,
            };
            is_sure &= !is_doubtful;
            match role {
                Role::Goal => goal = Some(state),
                Role::Passage => is_sure &= self.graph.edges(state, &mut edges, self.budget)?,
                Role::Wall => {}
            }
            if goal.is_some() {
                break;
            }
            self.graph.follow_all(state, &edges, &mut nexts)?;
            edges.clear();
            for next in nexts.drain(..) {
                if marks.get(next) == 0 {
                    marks.set(next, state + 1);
                    queue.push(next);
                }
            }
        }
        let before = |state: &State| (*state != start).then(|| marks.get(*state) - 1);
        std::iter::successors(goal, before).for_each(|state| self.tables[id].set(state, true));
        for state in queue {
            marks.set(state, 0);
            if is_sure && goal.is_none() {
                self.tables[id].set(state, false);
            }
        }
        self.spare_marks.push(marks);
        Ok(if goal.is_some() { Some(true) } else { is_sure.then_some(false) })
    }
}
