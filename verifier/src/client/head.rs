//! The small part of a client's state, which every call needs.

use std::prelude::v1::*;

use super::{Status, TrustingPeriod};
use crate::base::error::{Error, Result};
use crate::formats::network::Network;
use crate::formats::seam::Bundle;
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
    /// The time of the newest trusted commit, or of first use, in seconds since 1970.
    pub trusted_since: u64,
    /// The epoch whose commits come next.
    pub current: Slot,
    /// The epochs before it, oldest first.
    pub past: Vec<Ended>,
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
            past: Vec::new(),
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

    /// The remembered epochs, newest first.
    pub fn slots(&self) -> impl Iterator<Item = &Slot> {
        [&self.current].into_iter().chain(self.past.iter().rev().map(|ended| &ended.slot))
    }

    /// The remembered epoch that `bundle` is of.
    ///
    /// An epoch that ended a trusting period ago no longer counts. Its validators may have left, and
    /// could then prove false entries, or freeze the client, at no cost.
    pub fn locate(&self, bundle: &dyn Bundle, now: u64) -> Result<Slot> {
        let is_of = |slot: &Slot| bundle.is_of(&slot.trust.hash, slot.number);
        // A hand-over may name an epoch that has ended. That must not hide it from evidence.
        let is_repeat = self.past.iter().any(|ended| ended.slot.trust == self.current.trust);
        if !is_repeat && is_of(&self.current) {
            return Ok(self.current);
        }
        match self.past.iter().rfind(|ended| is_of(&ended.slot)) {
            Some(ended) if self.period.covers(ended.at, now) => Ok(ended.slot),
            Some(ended) => Err(Error::ForgottenEpoch { epoch: ended.slot.number.unwrap_or(0) }),
            None => Err(self.explain_stranger(bundle)),
        }
    }

    /// Why a bundle of no remembered epoch cannot be checked, going by what it says of itself.
    fn explain_stranger(&self, bundle: &dyn Bundle) -> Error {
        let untrusted = |found: &Trust| match self.current.trust.require(found) {
            Ok(()) => Error::untrusted("it is not of the trusted epoch"),
            Err(error) => error,
        };
        let by_number = |found: u64| {
            let (current, oldest) = (self.current.number?, self.slots().last()?.number?);
            match found {
                _ if found > current => Some(Error::MissingEpoch { current, found }),
                _ if found < oldest => Some(Error::ForgottenEpoch { epoch: found }),
                _ => None,
            }
        };
        if let Some(config) = bundle.config() {
            let other_chain =
                self.latest.as_ref().is_some_and(|latest| latest.chain != config.chain);
            let by_number = by_number(config.number).filter(|_| !other_chain);
            return by_number.unwrap_or_else(|| untrusted(&config.trust));
        }
        let Some((epoch, header)) = bundle.claim() else {
            return Error::MissingConfig {
                reason: "the bundle leaves it out, and its ids fit no epoch that the client holds",
            };
        };
        // Without a number, the client has only a waypoint, which places it by version.
        let anchor_size = self.current.trust.version.map(|version| version.saturating_add(1));
        by_number(epoch).unwrap_or_else(|| match self.network.format().successor(&header) {
            _ if Some(header.size) < anchor_size => Error::ForgottenEpoch { epoch },
            Some(found) if anchor_size.is_none_or(|size| size == header.size) => untrusted(&found),
            _ => Error::MissingConfig {
                reason: "the client has not yet seen the epoch ending that its waypoint names",
            },
        })
    }
}
