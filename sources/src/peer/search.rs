//! Finds the state items that a proof needs, at a node that serves them only by index.
//!
//! A key's proof needs the first item of each subtree at which the way to the key turns right, and
//! of the whole tree. Those subtrees begin at the key's own prefixes, so all are known at the start
//! and are sought side by side. Key hashes are uniform: with `n` unseen items between two seen ones,
//! a hash's index can be guessed to within about `√n`. So each round takes the square root of what
//! is left, until one chunk covers it, and the rounds grow as `log log` of the items.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

/// The hash of a state key.
pub type Key = [u8; 32];

/// The most items in a request. Values can be large, and all come whether wanted or not.
pub const WIDEST: u64 = 64;

/// How many standard deviations a chunk covers on each side of a guess. One in 370 misses.
const MARGIN: f64 = 3.0;

/// After this many rounds the keys are not as even as they should be: someone has ground out a
/// cluster, or the node lies. From then on each round also halves what is left.
const GUESSING_ROUNDS: usize = 6;

/// Where a search gives up. A key among a billion items takes a quarter of this, one item at a time.
const MAX_REQUESTS_PER_KEY: usize = 400;

/// Why a node's answers cannot be those of a state tree.
pub type Lie = &'static str;

pub struct Search {
    count: u64,
    widest: u64,
    /// The places at which the first item is still to be found.
    sought: BTreeSet<Key>,
    /// The index of each item that was seen.
    seen: BTreeMap<Key, u64>,
    rounds: usize,
    requests_left: usize,
}

/// The unseen items around a place.
struct Gap {
    indexes: Range<u64>,
    /// The share of them that can be expected before the place.
    share: f64,
}

impl Search {
    /// A search for `keys` among `count` items, of which a node sends at most `widest` at a time.
    pub fn new(keys: &[Key], count: u64, widest: u64) -> Self {
        Self {
            count,
            widest: widest.clamp(1, WIDEST),
            sought: keys.iter().flat_map(|key| (0..=256).map(|bits| prefix(key, bits))).collect(),
            seen: BTreeMap::new(),
            rounds: 0,
            requests_left: keys.len() * MAX_REQUESTS_PER_KEY,
        }
    }

    /// The chunks to ask for next, side by side. None once all is found.
    pub fn next_round(&mut self) -> Result<Vec<Range<u64>>, Lie> {
        let (mut chunks, mut probes) = (Vec::new(), Vec::<u64>::new());
        for gap in self.sought.iter().filter_map(|place| self.gap(place)) {
            let (guess, likely) = gap.guess();
            if likely.end - likely.start <= WIDEST {
                let start = likely.start.max(guess.saturating_sub(self.widest / 2));
                chunks.push(start..likely.end.min(start.saturating_add(self.widest)));
            } else if probes.last().is_none_or(|probe| !likely.contains(probe)) {
                // Too wide to cover, so one item says as much as many, and it serves its neighbours.
                probes.push(guess);
            }
            if self.rounds >= GUESSING_ROUNDS {
                let middle = gap.indexes.start.midpoint(gap.indexes.end - 1);
                chunks.push(middle..middle + 1);
            }
        }
        chunks.extend(probes.into_iter().map(|index| index..index + 1));
        let chunks = self.merge(chunks);
        self.rounds += 1;
        let left = self.requests_left.checked_sub(chunks.len());
        self.requests_left = left.ok_or("its state keys are not spread as hashes are")?;
        Ok(chunks)
    }

    /// Takes the keys that came for `asked`: those at its start, and perhaps not all.
    pub fn see(&mut self, asked: Range<u64>, keys: impl Iterator<Item = Key>) -> Result<(), Lie> {
        let mut received = 0;
        for (index, key) in asked.clone().zip(keys) {
            let below = self.seen.range(..key).next_back().is_none_or(|(_, &other)| other < index);
            let above = self.seen.range(key..).next().is_none_or(|(other_key, &other)| {
                if *other_key == key { other == index } else { other > index }
            });
            if !(below && above) {
                return Err("its state items are out of order");
            }
            self.seen.insert(key, index);
            received += 1;
        }
        if received < asked.end - asked.start {
            self.narrow(received);
        }
        Ok(())
    }

    /// Asks for no more than `widest` items at a time from here on.
    pub fn narrow(&mut self, widest: u64) {
        self.widest = widest.clamp(1, self.widest);
    }

    /// `None` if the first item at or after `place` has been seen, or there is none.
    fn gap(&self, place: &Key) -> Option<Gap> {
        let below = self.seen.range(..*place).next_back();
        let above = self.seen.range(*place..).next();
        let (low, start) = below.map_or((0, 0), |(key, index)| (top(key), index + 1));
        let (high, end) = above.map_or((u128::MAX, self.count), |(key, &index)| (top(key), index));
        let share = (top(place) - low) as f64 / (high - low).max(1) as f64;
        let is_found = start >= end || above.is_some_and(|(key, _)| key == place);
        (!is_found).then_some(Gap { indexes: start..end, share })
    }

    /// Asks for no item twice, and joins chunks that touch.
    fn merge(&self, mut chunks: Vec<Range<u64>>) -> Vec<Range<u64>> {
        chunks.sort_by_key(|chunk| chunk.start);
        let mut merged: Vec<Range<u64>> = Vec::new();
        for chunk in chunks {
            match merged.last_mut() {
                Some(last) if chunk.start > last.end => merged.push(chunk),
                Some(last) if chunk.end <= last.end => {}
                Some(last) if chunk.end - last.start <= self.widest => last.end = chunk.end,
                Some(&mut Range { end, .. }) => merged.push(end..chunk.end),
                None => merged.push(chunk),
            }
        }
        merged
    }
}

impl Gap {
    /// The likeliest index next to the place, and the indexes that very likely hold the items on
    /// both sides of it. The number of items before it is binomial.
    fn guess(&self) -> (u64, Range<u64>) {
        let Range { start, end } = self.indexes;
        let expected = (end - start) as f64 * self.share;
        let margin = MARGIN * (expected * (1.0 - self.share)).sqrt();
        let index = |offset: f64| start + (offset as u64).min(end - start - 1);
        (index(expected), index(expected - margin - 0.5)..index(expected + margin + 0.5) + 1)
    }
}

/// The first `bits` of `key`, and then zeros: where its subtree at that depth begins.
pub fn prefix(key: &Key, bits: usize) -> Key {
    std::array::from_fn(|i| key[i] & (0xff00u16 >> bits.saturating_sub(8 * i).min(8)) as u8)
}

fn top(key: &Key) -> u128 {
    u128::from_be_bytes(std::array::from_fn(|i| key[i]))
}
