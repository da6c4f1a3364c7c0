//! Taking turns: several searches share the work, since nobody knows which will answer.
//!
//! The next turn goes to whoever has had least. Turns are counted in work and not in time, so
//! every run is the same.

use super::budget::{Budget, Stop};

/// How the work of a turn grows with all that a player has been given so far.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pace {
    pub(crate) first: u64,
    /// A later turn, in percent of the earlier ones together. A player that begins anew in each
    /// turn needs 100 or more; one that goes on where it stopped does well with less.
    pub(crate) percent: u64,
    pub(crate) longest: u64,
    /// A player that has been given this much gets no further turn.
    pub(crate) limit: u64,
}

impl Pace {
    pub(crate) fn turn_after(self, given: u64) -> u64 {
        (given.saturating_mul(self.percent) / 100).min(self.longest).max(self.first)
    }
}

/// The first answer of any player, or `None` once all have given up.
///
/// `play` takes one turn. With `Ok(None)` the player gives up, and with [`Stop::Work`] it asks for
/// another turn. Any other error ends the game.
pub(crate) fn take_turns<P, T, E: From<Stop> + PartialEq>(
    players: impl IntoIterator<Item = P>,
    pace: Pace,
    budget: &Budget,
    mut play: impl FnMut(&mut P, &Budget) -> Result<Option<T>, E>,
) -> Result<Option<T>, E> {
    let (mut players, mut given) = (Vec::from_iter(players), 0);
    while !players.is_empty() && given < pace.limit {
        let work = pace.turn_after(given);
        for mut player in std::mem::take(&mut players) {
            match play(&mut player, &budget.share(work)) {
                Ok(None) => {}
                Err(error) if error == Stop::Work.into() => players.push(player),
                end => return end,
            }
            budget.poll()?;
        }
        given = given.saturating_add(work);
    }
    Ok(None)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::budget::charge;

    const DOUBLING: Pace = Pace { first: 100, percent: 100, longest: u64::MAX, limit: 10_000 };

    /// Each player begins anew, and answers with the work that it needs.
    fn winner(needs: &[u64], budget: &Budget) -> Result<Option<u64>, Stop> {
        take_turns(needs, DOUBLING, budget, |need, budget| {
            (0..**need).step_by(10).try_for_each(|_| (charge(6), budget.poll()).1)?;
            Ok((**need > 0).then_some(**need))
        })
    }

    #[test]
    fn the_player_that_needs_least_answers() {
        assert_eq!(winner(&[0, 5000, 700, 3000], &Budget::unlimited()), Ok(Some(700)));
    }

    #[test]
    fn the_game_ends_at_its_limit_or_at_that_of_the_budget() {
        assert_eq!(winner(&[0, 50_000], &Budget::unlimited()), Ok(None));
        assert_eq!(winner(&[5000], &Budget::unlimited().share(1000)), Err(Stop::Work));
    }
}
