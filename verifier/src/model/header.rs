//! What the rules know of a block.

use std::prelude::v1::*;

use crate::base::error::{Error, Result};
use crate::base::hash::Hash;
use crate::base::limits::MAX_DRIFT_SECONDS;

/// A block: the paper's `Block`, with the state of the chain's log after it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Header {
    /// The round in which it was proposed.
    pub round: u64,
    /// Its id.
    pub id: Hash,
    /// Microseconds since 1970.
    pub timestamp: u64,
    /// How many entries the log holds. On Diem and its descendants, the ledger version plus one.
    pub size: u64,
    /// The Merkle root of those entries.
    pub root: Hash,
    /// If the block ends its epoch, the next epoch's hash, or the hash in its waypoint.
    pub next_epoch: Option<Hash>,
    /// A hash over all of the above, which the rules use wherever the paper uses an id. A native id is
    /// one already. A Diem id covers the proposal and not its execution, so it could be signed with
    /// two different roots.
    pub(crate) digest: Hash,
}

/// The whole seconds in a chain's timestamp.
pub(crate) fn seconds(timestamp: u64) -> u64 {
    timestamp / 1_000_000
}

impl Header {
    /// Refuses a date that is further ahead of the caller's clock than clocks drift.
    pub(crate) fn check_not_ahead(&self, now: u64) -> Result<()> {
        let (round, ahead) = (self.round, seconds(self.timestamp).saturating_sub(now));
        if ahead > MAX_DRIFT_SECONDS {
            return Err(Error::FutureCommit { round, ahead, allowed: MAX_DRIFT_SECONDS });
        }
        Ok(())
    }

    /// Why this block does not *follow* an `earlier` one, if it does not: time and the log only grow,
    /// and both the log and the hand-over are fixed once an epoch has ended.
    ///
    /// The relation is transitive, so it must hold between a block and any of its ancestors.
    pub(crate) fn departure_from(&self, earlier: &Self) -> Option<String> {
        let ended = earlier.next_epoch.is_some();
        Some(if self.timestamp < earlier.timestamp {
            format!("the timestamp falls from {} to {}", earlier.timestamp, self.timestamp)
        } else if let Some(reason) = self.log_departure_from(earlier) {
            reason
        } else if ended && self.next_epoch != earlier.next_epoch {
            "the hand-over to the next epoch is dropped or changed".into()
        } else if ended && self.size != earlier.size {
            "the log grows after the hand-over to the next epoch".into()
        } else {
            return None;
        })
    }

    /// The part of that which holds across epochs too: a chain has one log.
    pub(crate) fn log_departure_from(&self, earlier: &Self) -> Option<String> {
        if self.size < earlier.size {
            return Some(format!("the log shrinks from {} entries to {}", earlier.size, self.size));
        }
        let has_two_roots = self.size == earlier.size && self.root != earlier.root;
        has_two_roots.then(|| format!("the log of {} entries has two different roots", self.size))
    }

    pub(crate) fn check_follows(&self, parent: &Self) -> Result<()> {
        match self.departure_from(parent) {
            Some(reason) => Err(Error::InvalidHeader { round: self.round, reason }),
            None => Ok(()),
        }
    }
}
