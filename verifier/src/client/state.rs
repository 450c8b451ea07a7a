//! Everything that a client holds, and how it gets verified values back from it.

use std::prelude::v1::*;
use std::sync::Arc;

use super::codec::damaged;
use super::head::{Head, Slot};
use super::parts::{EVIDENCE, Parts, Storage, bundle_key, checkpoint_key, config_key};
use super::{Evidence, TrustingPeriod, codec};
use crate::base::error::{Error, Result};
use crate::formats::seam::Bundle;
use crate::model::Relation;
use crate::verified::anchor::Anchor;
use crate::verified::checkpoint::Checkpoint;
use crate::verified::commit::Commit;
use crate::verified::epoch::Epoch;

/// Cheap to clone, so an update works on a copy, and a refusal leaves the original as it was.
#[derive(Clone)]
pub(super) struct State {
    pub head: Head,
    pub parts: Parts,
    /// The newest epoch that was used, with its keys prepared.
    pub prepared: Option<Epoch>,
}

/// An epoch's newest commit, and the bundle that proves it.
pub(super) struct Held {
    pub commit: Commit,
    pub bundle: Box<dyn Bundle>,
}

impl State {
    pub fn new(anchor: &Anchor, period: TrustingPeriod, now: u64, on_host: bool) -> Self {
        let head = Head::new(anchor, period, now);
        let mut state = Self { head, parts: Parts::new(on_host), prepared: None };
        if let Some(epoch) = anchor.epoch() {
            state.adopt(epoch);
        }
        state
    }

    /// Keeps the config of the current epoch.
    pub fn adopt(&mut self, epoch: &Epoch) {
        self.head.current = Slot::of(epoch);
        self.head.waypoint = epoch.config().waypoint;
        self.parts.write(config_key(epoch.number()), Some(epoch.encode()));
        self.prepared = Some(epoch.clone());
    }

    /// A remembered epoch, if its config has come.
    pub fn epoch(&self, slot: &Slot, storage: &dyn Storage) -> Result<Option<Epoch>> {
        if let Some(epoch) = self.prepared.as_ref().filter(|epoch| Slot::of(epoch) == *slot) {
            return Ok(Some(epoch.clone()));
        }
        let Some(bytes) = slot.number.and_then(|n| self.parts.read(&config_key(n), storage)) else {
            return Ok(None);
        };
        let format = self.head.network.format();
        let config = if self.parts.on_host {
            format.stored_config(&bytes, slot.trust)
        } else {
            format.config(&bytes, None)
        };
        let epoch = config.and_then(Epoch::restore).map_err(damaged)?;
        if Slot::of(&epoch) != *slot {
            return Err(Error::invalid_state("a config is not that of its epoch"));
        }
        Ok(Some(epoch))
    }

    /// The remembered epoch with this number, if its config has come.
    pub fn numbered(&self, number: u64, storage: &dyn Storage) -> Result<Option<Epoch>> {
        let slot = self.head.slots().find(|slot| slot.number == Some(number));
        slot.map_or(Ok(None), |slot| self.epoch(slot, storage))
    }

    /// What is held of a remembered epoch.
    pub fn held(&self, epoch: &Epoch, storage: &dyn Storage) -> Result<Option<Held>> {
        if !self.head.has_commit_of(epoch.number()) {
            return Ok(None);
        }
        restore(epoch, &self.require(&bundle_key(epoch.number()), storage)?).map(Some)
    }

    /// A commit that a host keeps.
    pub fn recorded(
        &self,
        epoch: u64,
        round: u64,
        storage: &dyn Storage,
    ) -> Result<Option<Checkpoint>> {
        let bytes = self.parts.read(&checkpoint_key(epoch, round), storage);
        bytes.map(|bytes| codec::decode_checkpoint(&bytes, self.head.network)).transpose()
    }

    pub fn evidence(&self, storage: &dyn Storage) -> Result<Option<Evidence>> {
        if !self.head.frozen {
            return Ok(None);
        }
        let (number, a, b) = codec::decode_evidence(&self.require(EVIDENCE, storage)?)?;
        let epoch = self.numbered(number, storage)?;
        let epoch = epoch.ok_or_else(|| Error::invalid_state("the evidence has no config"))?;
        match restore(&epoch, &a)?.commit.compare(&restore(&epoch, &b)?.commit)? {
            Relation::Conflict(conflict) => Ok(Some(Evidence { conflict, epoch, a, b })),
            _ => Err(Error::invalid_state("the evidence shows no conflict")),
        }
    }

    fn require(&self, key: &str, storage: &dyn Storage) -> Result<Arc<[u8]>> {
        self.parts
            .read(key, storage)
            .ok_or_else(|| Error::invalid_state(format!("{key} is missing")))
    }
}

fn restore(epoch: &Epoch, bytes: &[u8]) -> Result<Held> {
    let bundle = epoch.network().format().bundle(bytes).map_err(damaged)?;
    Ok(Held { commit: Commit::restore(epoch, &*bundle).map_err(damaged)?, bundle })
}
