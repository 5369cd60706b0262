//! Makes a long sentence of a short one, where a long derivation cannot be mended.
//!
//! In LaTeX the mending of one fault makes about one more, so a thousand tokens are never all sound
//! at once. Here the sentence stays sound: many small parts grow at a time, and those near a fault
//! are put back as they were.

use std::ops::Range;

use super::derivation::{Derivation, Deriver, LARGE};
use super::search::{Found, Search, Verdict};
use crate::lab::budget::Counted;

/// The tokens that are left between two parts that grow, so that a fault shows which is to blame.
const SPACING: usize = 2;
/// The stride is the most that a part is to gain in one round. It doubles while parts grow well.
const LEAST_STRIDE: usize = 4;
const PASSES: usize = 10;
/// After so many passes, a fault is blamed on ever more parts on both its sides, since a token such
/// as LaTeX's `[` depends on text far from it.
const LENIENT_PASSES: usize = 2;
/// After so many rounds in a row that add nothing, the sentence stays short.
const IDLE_ROUNDS: usize = 32;

impl Search<'_> {
    pub(super) fn grow(&mut self, (mut derivation, mut spelling): Found, size: usize) -> Counted<Found> {
        let (mut stride, mut excess, mut idle) = (LEAST_STRIDE, 1, 0);
        while derivation.tokens.len() + size / 32 < size && idle < IDLE_ROUNDS {
            let length = derivation.tokens.len();
            let asked = self.mark_parts(&mut derivation, excess * (size - length), stride);
            let is_better = |(new, _): &Found| (length + 1..=size + size / 8).contains(&new.tokens.len());
            let grown = self.sound_growth(&mut derivation)?.filter(is_better);
            derivation.nodes.iter_mut().for_each(|node| node.redo = None);
            idle = if grown.is_some() { 0 } else { idle + 1 };
            (derivation, spelling) = grown.unwrap_or((derivation, spelling));
            // Each round costs the whole sentence, so the next asks for enough to make up for its losses.
            let gained = derivation.tokens.len() - length;
            excess = asked.checked_div(gained).unwrap_or(1).max(1);
            stride = (if 2 * gained > asked { 2 * stride } else { stride / 2 }).clamp(LEAST_STRIDE, size);
        }
        Ok((derivation, spelling))
    }

    /// Marks small nodes to gain up to `stride` tokens each, and `missing` in all. Gives their sum.
    fn mark_parts(&mut self, derivation: &mut Derivation, missing: usize, stride: usize) -> usize {
        let (nodes, rules) = (&mut derivation.nodes, &self.rules);
        let can_grow = |&index: &usize| {
            let (node, length) = (&nodes[index], nodes[index].tokens.len());
            let most = rules.sizes.of_nonterminal(rules.plain.productions[node.production].left).most;
            !node.is_fixed && length <= LARGE && length < most
        };
        let candidates: Vec<usize> = (0..nodes.len()).filter(can_grow).collect();
        let count = 1 + (2 * missing / stride).min(derivation.tokens.len() / SPACING);
        let mut picked: Vec<usize> =
            (0..count).filter_map(|_| self.random.pick(&candidates).copied()).collect();
        picked.sort_unstable();
        let (mut asked, mut free_from) = (0, 0);
        for index in picked {
            let node = &mut nodes[index];
            if node.tokens.start >= free_from && asked < missing {
                let gain = (1 + self.random.below(stride)).min(missing - asked);
                (node.redo, free_from) = (Some(node.tokens.len() + gain), node.tokens.end + SPACING);
                asked += gain;
            }
        }
        asked
    }

    /// Takes the marks off the parts near faults, until the others give a sound sentence.
    fn sound_growth(&mut self, old: &mut Derivation) -> Counted<Option<Found>> {
        let seed = self.random.word();
        for pass in 0..PASSES {
            let new = Deriver::new(&self.rules, &[], &mut self.random).grown(old, seed, self.budget)?;
            if new.redone.is_empty() {
                break;
            }
            let faults = match self.judge(&new)? {
                Verdict::Sound(spelling) => return Ok(Some((new, spelling))),
                Verdict::Misspelt(faults) | Verdict::Refused(faults) => faults,
            };
            for part in faults.into_iter().flat_map(|token| parts_near(&new, token, pass)) {
                old.nodes[new.redone[part].old].redo = None;
            }
        }
        Ok(None)
    }
}

/// As indices into [`Derivation::redone`].
fn parts_near(Derivation { nodes, redone, .. }: &Derivation, token: usize, pass: usize) -> Range<usize> {
    let next = redone.partition_point(|part| nodes[part.new].tokens.start <= token);
    let around = |reach: usize| next.saturating_sub(reach)..redone.len().min(next + reach);
    let distance = |&part: &usize| {
        let tokens = &nodes[redone[part].new].tokens;
        tokens.start.saturating_sub(token).max((token + 1).saturating_sub(tokens.end))
    };
    match pass.checked_sub(LENIENT_PASSES) {
        Some(late) => around(2 << late),
        None => around(1).min_by_key(distance).map_or(0..0, |nearest| nearest..nearest + 1),
    }
}
