//! The small part of a client's state, which every call needs.

use std::ops::Range;

use super::{Status, TrustingPeriod};
use crate::base::error::{Error, Result};
use crate::formats::network::Network;
use crate::formats::trust::Trust;
use crate::verified::anchor::Anchor;
use crate::verified::checkpoint::Checkpoint;
use crate::verified::epoch::Epoch;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Head {
    pub network: Network,
    /// What the client was started from.
    pub anchor: Trust,
    pub period: TrustingPeriod,
    /// When the trusting period began, in seconds since 1970.
    pub trusted_since: u64,
    /// The epoch whose commits come next.
    pub current: Slot,
    /// How many epochs before it are remembered, and the bytes of their configs and bundles.
    pub past: u64,
    pub past_bytes: u64,
    pub latest: Option<Checkpoint>,
    pub waypoint: Option<Trust>,
    pub frozen: bool,
}

/// A trusted epoch. Its config may be yet to come, and for an anchor its number too.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Slot {
    pub trust: Trust,
    pub number: Option<u64>,
}

impl Slot {
    pub fn of(epoch: &Epoch) -> Self {
        Self { trust: epoch.trust(), number: Some(epoch.number()) }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Ended {
    pub slot: Slot,
    /// When it handed over, in seconds since 1970.
    pub at: u64,
}

impl Head {
    pub fn new(anchor: &Anchor, period: TrustingPeriod, now: u64) -> Self {
        let trust = anchor.trust();
        Self {
            network: anchor.network(),
            anchor: trust,
            period,
            trusted_since: now,
            current: Slot { trust, number: None },
            past: 0,
            past_bytes: 0,
            latest: None,
            waypoint: trust.version.map(|_| trust),
            frozen: false,
        }
    }

    pub fn status(&self, now: u64) -> Status {
        match self.require_active(now) {
            Ok(()) => Status::Active,
            Err(Error::Frozen) => Status::Frozen,
            Err(_) => Status::Expired,
        }
    }

    pub fn require_active(&self, now: u64) -> Result<()> {
        match self.period.end(self.trusted_since) {
            _ if self.frozen => Err(Error::Frozen),
            Some(at) if now >= at => Err(Error::Expired { at }),
            _ => Ok(()),
        }
    }

    /// Whether the client holds a commit of this remembered epoch: of each but the current, it does.
    pub fn has_commit_of(&self, epoch: u64) -> bool {
        self.latest.as_ref().is_some_and(|latest| latest.epoch >= epoch)
    }

    /// The numbers of the remembered epochs that have ended.
    pub fn past_epochs(&self) -> Range<u64> {
        let current = self.current.number.unwrap_or(0);
        current.saturating_sub(self.past)..current
    }
}
