//! Orders of the registers, in which those that a transition touches lie close together.

use crate::base::budget::{Budget, Stop, charge};
use crate::temporal::compiled::{Counters, Register};
use std::cmp::Reverse;

/// The orders from which the search for good ones starts, and the work for all of them.
const STARTS: usize = 12;
const WORK: u64 = 3_000_000;
const FORCE_ROUNDS: usize = 40;

/// Groups of registers that should lie close together.
struct Groups {
    members: Vec<Vec<Register>>,
    /// The groups of each register.
    of: Vec<Vec<usize>>,
}

/// The register at each position, and the position of each register.
#[derive(Clone)]
struct Order {
    registers: Vec<Register>,
    positions: Vec<usize>,
}

impl Order {
    fn new(registers: Vec<Register>) -> Order {
        let mut positions = vec![0; registers.len()];
        registers.iter().enumerate().for_each(|(at, register)| positions[*register] = at);
        Order { registers, positions }
    }

    fn swap(&mut self, at: usize) {
        self.registers.swap(at, at + 1);
        self.positions.swap(self.registers[at], self.registers[at + 1]);
    }

    /// The first and the last position of a group.
    fn ends(&self, group: &[Register]) -> (usize, usize) {
        let positions = group.iter().map(|register| self.positions[*register]);
        positions.fold((usize::MAX, 0), |(first, last), at| (first.min(at), last.max(at)))
    }
}

/// The best that is found, in both directions: either may be several times as fast as the other.
pub(super) fn candidates(counters: &Counters, budget: &Budget) -> Result<[Vec<Register>; 2], Stop> {
    let groups = Groups::of_transitions(counters);
    let written = Order::new((0..counters.initial.len()).collect());
    let mut found = Vec::new();
    budget.attempt(WORK, |budget| {
        (0..STARTS).try_for_each(|start| {
            found.push(
                groups.forced(
                    if start == 0 { written.clone() } else { groups.spread(start) },
                    budget,
                )?,
            );
            groups.sift(&mut found[start], budget)
        })
    })?;
    let best = found.into_iter().min_by_key(|order| groups.span(order)).unwrap_or(written);
    let mut both = [Order::new(best.registers.iter().rev().copied().collect()), best];
    both.sort_by_cached_key(|order| Reverse(groups.depth(order)));
    Ok(both.map(|order| order.registers))
}

impl Groups {
    fn of_transitions(counters: &Counters) -> Groups {
        let mut is_changed = vec![false; counters.initial.len()];
        counters
            .transitions
            .iter()
            .flat_map(|it| &it.changes)
            .for_each(|it| is_changed[it.0] = true);
        let mut members = Vec::new();
        for transition in &counters.transitions {
            let mut group: Vec<Register> =
                transition.registers().filter(|it| is_changed[*it]).collect();
            group.sort_unstable();
            group.dedup();
            members.extend((group.len() > 1).then_some(group));
        }
        members.sort_unstable();
        members.dedup();
        let mut of = vec![Vec::new(); is_changed.len()];
        for (number, group) in members.iter().enumerate() {
            group.iter().for_each(|register| of[*register].push(number));
        }
        Groups { members, of }
    }

    /// What is to be small.
    fn span(&self, order: &Order) -> usize {
        charge(self.members.len() as u64 / 2);
        self.members.iter().map(|group| order.ends(group)).map(|(first, last)| last - first).sum()
    }

    /// Saturation does best when transitions begin far down.
    fn depth(&self, order: &Order) -> usize {
        self.members.iter().map(|group| order.ends(group).0).sum()
    }

    /// Breadth first or depth first from one register, which `start` chooses.
    fn spread(&self, start: usize) -> Order {
        let count = self.of.len();
        let (mut is_seen, mut registers) = (vec![false; count], Vec::new());
        let mut is_done = vec![false; self.members.len()];
        for root in (0..count).map(|at| (at + start * count / STARTS) % count) {
            let mut pending = std::collections::VecDeque::from([root]);
            while let Some(next) =
                if start.is_multiple_of(2) { pending.pop_front() } else { pending.pop_back() }
            {
                if !std::mem::replace(&mut is_seen[next], true) {
                    registers.push(next);
                    let groups = self.of[next]
                        .iter()
                        .filter(|it| !std::mem::replace(&mut is_done[**it], true));
                    pending.extend(groups.flat_map(|group| &self.members[*group]));
                }
            }
        }
        Order::new(registers)
    }

    /// FORCE (Aloul, Markov and Sakallah): each register moves to the mean of its groups' centres.
    fn forced(&self, mut order: Order, budget: &Budget) -> Result<Order, Stop> {
        let mut best = (self.span(&order), order.clone());
        for _ in 0..FORCE_ROUNDS {
            charge((self.members.len() + 2 * self.of.len()) as u64);
            budget.poll()?;
            let place = |register: &Register| order.positions[*register] << 10;
            let centre =
                |group: &Vec<Register>| group.iter().map(place).sum::<usize>() / group.len();
            let centres: Vec<usize> = self.members.iter().map(centre).collect();
            let mut registers = order.registers.clone();
            registers.sort_by_cached_key(|register| {
                let groups = &self.of[*register];
                groups
                    .iter()
                    .map(|it| centres[*it])
                    .sum::<usize>()
                    .checked_div(groups.len())
                    .unwrap_or(0)
            });
            if registers == order.registers {
                break;
            }
            order = Order::new(registers);
            if self.span(&order) < best.0 {
                best = (self.span(&order), order.clone());
            }
        }
        Ok(best.1)
    }

    /// Moves each register in turn to its best position, for as long as that helps.
    fn sift(&self, order: &mut Order, budget: &Budget) -> Result<(), Stop> {
        let mut is_better = true;
        while std::mem::take(&mut is_better) {
            for register in 0..self.of.len() {
                budget.poll()?;
                let (old, new) = (order.positions[register], self.best_position(order, register));
                is_better |= new != old;
                (old..new).chain((new..old).rev()).for_each(|at| order.swap(at));
            }
        }
        Ok(())
    }

    fn best_position(&self, order: &Order, register: Register) -> usize {
        let (own, count) = (order.positions[register], self.of.len());
        charge((self.members.len() / 2 + count / 8) as u64);
        // Without the register there are `count` gaps. This is by how much each costs more than the last.
        let mut slopes = vec![0i64; count + 1];
        for group in &self.members {
            let others =
                group.iter().filter(|other| **other != register).map(|it| order.positions[*it]);
            let others = others.map(|at| at - usize::from(at > own));
            let (first, last) =
                others.fold((usize::MAX, 0), |ends, at| (ends.0.min(at), ends.1.max(at)));
            if group.binary_search(&register).is_ok() {
                slopes[1..=first].iter_mut().for_each(|slope| *slope -= 1);
                slopes[last + 2..].iter_mut().for_each(|slope| *slope += 1);
            } else {
                slopes[first + 1] += 1;
                slopes[last + 1] -= 1;
            }
        }
        let costs = slopes[..count]
            .iter()
            .scan(0, |cost, slope| Some(*cost + slope).inspect(|sum| *cost = *sum));
        costs.enumerate().min_by_key(|(at, cost)| (*cost, *at != own)).map_or(own, |best| best.0)
    }
}
