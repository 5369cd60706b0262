//! Chooses a repair: at the error, before it, and once more if the winner fails a long way on.

use super::ahead::Ahead;
use super::earlier::Earlier;
use super::hindsight::Place;
use super::options::Search;
use super::parser::Stop;
use super::trail::FrameId;
use super::trial::{Thread, Trials};
use crate::store::{Kind, TokenId};

/// How many tokens a trial tries to match.
const HORIZON: usize = 48;
/// The operations for which the winner is followed. A bracket that it has paired wrongly shows only
/// at the end of the construct around it.
const FOLLOW_UP: u64 = 2048;

/// Where the parse has failed.
pub(super) struct Failure<'f, 'b> {
    pub at: u32,
    pub token: TokenId,
    pub arrivals: &'f [Thread<'b>],
    pub expected: &'f [Kind],
    /// How many tokens come before the fence.
    pub room: usize,
    /// The operations that finishing the text may take.
    pub fuel: u64,
}

pub(super) struct Chosen<'b> {
    /// If its script does not start at the failure.
    pub earlier: Option<Origin<'b>>,
    pub dropped: usize,
    /// Its script ends by matching the token after the dropped ones.
    pub thread: Thread<'b>,
    /// How many tokens past the failure were read.
    pub looked: usize,
    /// If its trial can go on: how many tokens past the failure it got, and its threads there.
    pub onward: Option<(usize, &'b [Thread<'b>])>,
}

#[derive(Clone, Copy)]
pub(super) struct Origin<'b> {
    pub place: Place<'b>,
    pub frame: FrameId,
    /// How many tokens the script matches before it repairs.
    pub passed: usize,
}

impl<'b> Failure<'_, 'b> {
    /// Gives `None` if all up to the fence is best dropped, or if the fuel runs out.
    pub fn choose(&self, trials: &mut Trials<'_, '_, 'b>) -> Result<Option<Chosen<'b>>, Stop> {
        let Some(mut chosen) = self.choose_within(trials, HORIZON)? else { return Ok(None) };
        let Some((reached, threads)) = chosen.onward else { return Ok(Some(chosen)) };
        let mut ahead = Ahead::new(trials, self.token, self.room);
        let stop = ahead.follow_up(threads, reached, FOLLOW_UP);
        let looked = chosen.looked.max(ahead.looked());
        drop(ahead);
        if let Some(stop) = stop {
            chosen = self.choose_within(trials, stop + HORIZON)?.unwrap_or(chosen);
        }
        Ok(Some(Chosen { looked: looked.max(chosen.looked), ..chosen }))
    }

    fn choose_within(
        &self,
        trials: &mut Trials<'_, '_, 'b>,
        horizon: usize,
    ) -> Result<Option<Chosen<'b>>, Stop> {
        let mut search = Search::new(trials, self, horizon);
        let is_near = search.look_nearby();
        if is_near && search.is_all_best_dropped() {
            return Ok(None);
        }
        let (mut earlier, mut looked) = (None, 0);
        if let Some(to_beat) = search.score_to_beat() {
            let trials = &mut *search.ahead.trials;
            if let Some(place) = trials.parser.earlier_place(trials.bump)? {
                (earlier, looked) = Earlier::new(trials, self, place, to_beat).find(horizon);
            }
        }
        // A long search comes last. If it could lose, each of a row of errors might read all the rest.
        if earlier.is_none() && !is_near {
            search.consider_drops(usize::MAX);
        }
        let chosen = earlier.or_else(|| search.conclude());
        Ok(chosen.map(|chosen| Chosen { looked: looked.max(search.ahead.looked()), ..chosen }))
    }
}
