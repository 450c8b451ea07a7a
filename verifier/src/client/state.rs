//! One call's view of a client's state, and how it gets verified values back from it.

use std::prelude::v1::*;
use std::sync::Arc;

use super::Evidence;
use super::codec::{self, damaged};
use super::head::{Ended, Head, Slot};
use super::packed::{Packed, pack};
use super::parts::{Key, Parts, Storage, Store};
use crate::base::error::{Error, Result};
use crate::formats::seam::Bundle;
use crate::model::Relation;
use crate::verified::commit::Commit;
use crate::verified::epoch::Epoch;

/// The store is only read. What a call changes is here, and is kept only if the call succeeds.
#[derive(Clone)]
pub(super) struct State<'a> {
    pub head: Head,
    /// The newest epoch that was used, with its keys prepared.
    pub prepared: Option<Epoch>,
    pub changes: Parts,
    pub store: &'a Store,
    pub host: &'a dyn Storage,
}

/// An epoch's newest commit, and the bundle that proves it.
pub(super) struct Held {
    pub commit: Commit,
    pub bundle: Box<dyn Bundle>,
}

impl State<'_> {
    /// A part as it is stored.
    pub fn read(&self, key: Key) -> Option<Arc<[u8]>> {
        self.changes.get(&key).cloned().unwrap_or_else(|| self.store.read(key, self.host))
    }

    pub fn require(&self, key: Key) -> Result<Arc<[u8]>> {
        self.read(key).ok_or_else(|| Error::invalid_state(format!("{key} is missing")))
    }

    pub fn write(&mut self, key: Key, value: Vec<u8>) {
        self.changes.insert(key, Some(value.into()));
    }

    pub fn remove(&mut self, key: Key) {
        self.changes.insert(key, None);
    }

    /// A remembered epoch that has ended.
    pub fn ended(&self, number: u64) -> Result<Ended> {
        codec::decode_ended(&self.require(Key::Ended(number))?, number)
    }

    /// The name of a remembered epoch.
    pub fn slot(&self, number: u64) -> Result<Option<Slot>> {
        if self.head.past_epochs().contains(&number) {
            return Ok(Some(self.ended(number)?.slot));
        }
        Ok(Some(self.head.current).filter(|slot| slot.number == Some(number)))
    }

    /// A remembered epoch, if its config has come.
    pub fn epoch(&self, slot: &Slot) -> Result<Option<Epoch>> {
        if let Some(epoch) = self.prepared.as_ref().filter(|epoch| Slot::of(epoch) == *slot) {
            return Ok(Some(epoch.clone()));
        }
        let Some(stored) = slot.number.and_then(|number| self.read(Key::Config(number))) else {
            return Ok(None);
        };
        let config = self.head.network.format().stored_config(&self.config(stored)?, slot.trust);
        let epoch = config.and_then(Epoch::restore).map_err(damaged)?;
        if Slot::of(&epoch) != *slot {
            return Err(Error::invalid_state("a config is not that of its epoch"));
        }
        Ok(Some(epoch.sharing_keys_with(self.prepared.as_ref())))
    }

    /// The remembered epoch with this number, if its config has come.
    pub fn numbered(&self, number: u64) -> Result<Option<Epoch>> {
        self.slot(number)?.map_or(Ok(None), |slot| self.epoch(&slot))
    }

    /// What is held of a remembered epoch.
    pub fn held(&self, epoch: &Epoch) -> Result<Option<Held>> {
        if !self.head.has_commit_of(epoch.number()) {
            return Ok(None);
        }
        let stored = self.require(Key::Bundle(epoch.number()))?;
        let Some(packed) = Packed::open(&stored) else { return restore(epoch, &stored).map(Some) };
        let config = self.config(self.require(Key::Config(packed.epoch))?)?;
        restore(epoch, &packed.unpack(&config)?).map(Some)
    }

    pub fn evidence(&self) -> Result<Option<Evidence>> {
        if !self.head.frozen {
            return Ok(None);
        }
        let (number, a, b) = codec::decode_evidence(&self.require(Key::Evidence)?)?;
        let epoch = self.numbered(number)?;
        let epoch = epoch.ok_or_else(|| Error::invalid_state("the evidence has no config"))?;
        match restore(&epoch, &a)?.commit.compare(&restore(&epoch, &b)?.commit)? {
            Relation::Conflict(conflict) => Ok(Some(Evidence { conflict, epoch, a, b })),
            _ => Err(Error::invalid_state("the evidence shows no conflict")),
        }
    }

    /// Keeps the current epoch's config: packed, like the one before it, on the last that is whole.
    /// So any config takes two reads at most.
    pub fn keep_config(&mut self, epoch: &Epoch) -> Result<()> {
        let mut config = epoch.encode();
        if let Some(previous) = self.head.past_epochs().next_back() {
            let base = self.base_of(previous);
            let packed = pack(&config, base, &self.require(Key::Config(base))?);
            let pays = |packed: &Vec<u8>| self.drift(base, previous, packed) <= config.len() as u64;
            config = packed.filter(pays).unwrap_or(config);
        }
        self.write(Key::Config(epoch.number()), config);
        Ok(())
    }

    /// The packed configs grow as the set moves away from that of `base`. This is about how many bytes
    /// that has cost since: once it is more than a whole config, starting anew is the cheaper.
    fn drift(&self, base: u64, previous: u64, packed: &[u8]) -> u64 {
        let first = self.read(Key::Config(base.saturating_add(1)));
        let growth = first.map_or(0, |first| packed.len().saturating_sub(first.len()));
        (growth as u64).saturating_mul(previous.saturating_sub(base)) / 2
    }

    /// Keeps an epoch's newest bundle, packed on the `next` epoch's config if it brought that.
    pub fn keep_bundle(&mut self, epoch: u64, bundle: Vec<u8>, next: Option<&Epoch>) {
        let packed = next.and_then(|next| pack(&bundle, next.number(), &next.config().source));
        self.write(Key::Bundle(epoch), packed.unwrap_or(bundle));
    }

    /// The epoch whose config is stored whole, and is this one's or unpacks it.
    pub fn base_of(&self, epoch: u64) -> u64 {
        let base = self.read(Key::Config(epoch)).and_then(|it| Some(Packed::open(&it)?.epoch));
        base.unwrap_or(epoch)
    }

    fn config(&self, stored: Arc<[u8]>) -> Result<Arc<[u8]>> {
        let Some(packed) = Packed::open(&stored) else { return Ok(stored) };
        Ok(packed.unpack(&self.require(Key::Config(packed.epoch))?)?.into())
    }
}

fn restore(epoch: &Epoch, bytes: &[u8]) -> Result<Held> {
    let bundle = epoch.network().format().bundle(bytes).map_err(damaged)?;
    Ok(Held { commit: Commit::restore(epoch, &*bundle).map_err(damaged)?, bundle })
}
