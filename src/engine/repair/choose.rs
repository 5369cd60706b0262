//! The order in which the candidates for a repair are tried.
//!
//! 1. The repairs at the error that resume within the horizon.
//! 2. If the best of those leaves room for a better one: the repairs shortly before the error.
//! 3. If nothing has fitted: dropping tokens for as long as it takes.
//! 4. The winner is followed past the horizon. If it fails there, all of this is done once more, with the
//!    horizon beyond that failure.

use super::at_error::{AtError, Problem};
use super::before_error::BeforeError;
use super::simulator::Simulator;
use super::thread::Winner;
use super::trials::Trials;
use crate::engine::reuse::ReBack;

/// How many tokens a trial tries to match.
const HORIZON: usize = 48;
/// For how many operations the winner is followed. A bracket that it has paired wrongly shows only at the end
/// of the construct around it.
const FOLLOW_UP: u64 = 2048;

pub fn best_repair<'a>(
    simulator: &mut Simulator<'a>,
    problem: Problem<'_, 'a>,
) -> Result<Option<Winner<'a>>, ReBack> {
    let Some(mut winner) = best_within(simulator, problem, HORIZON)? else { return Ok(None) };
    let Some(survivors) = winner.survivors else { return Ok(Some(winner)) };
    let mut trials = Trials::new(simulator, problem.failure.token, problem.failure.room());
    let later_failure = trials.follow_up(survivors.threads, survivors.reached, FOLLOW_UP);
    let lookahead = winner.lookahead.max(trials.lookahead.furthest_read());
    drop(trials);
    if let Some(later_failure) = later_failure {
        winner = best_within(simulator, problem, later_failure + HORIZON)?.unwrap_or(winner);
    }
    Ok(Some(Winner { lookahead: lookahead.max(winner.lookahead), ..winner }))
}

fn best_within<'a>(
    simulator: &mut Simulator<'a>,
    problem: Problem<'_, 'a>,
    horizon: usize,
) -> Result<Option<Winner<'a>>, ReBack> {
    let mut at_error = AtError::new(simulator, problem, horizon);
    let is_complete = at_error.try_nearby();
    if is_complete && at_error.is_all_best_dropped() {
        return Ok(None);
    }
    let mut winner = None;
    let mut lookahead = 0;
    if let Some(to_beat) = at_error.scores_to_beat()
        && let Some(start) = at_error.simulator().stack.earlier_start()?
    {
        let mut before_error = BeforeError::new(at_error.simulator(), problem.failure, start, to_beat);
        winner = before_error.find(horizon);
        lookahead = before_error.lookahead();
    }
    // The search without a bound runs only if nothing else fits, so all that it reads is then dropped. That
    // keeps it linear: if it could lose to another candidate, each of a row of errors might read all the rest
    // of the text.
    if winner.is_none() && !is_complete {
        at_error.try_drops(usize::MAX);
    }
    let winner = winner.or_else(|| at_error.winner());
    Ok(winner.map(|winner| Winner { lookahead: lookahead.max(at_error.lookahead()), ..winner }))
}
