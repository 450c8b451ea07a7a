//! The large parts of a client's state, each under its own key.
//!
//! A contract pays for every byte that it reads or writes, so a call touches only the parts it needs.

use std::prelude::v1::*;
use std::sync::Arc;

use crate::signature::Standalone;

/// Gives back what was written from [`LightClient::changes`](crate::LightClient::changes).
///
/// The client trusts what it reads here, so nothing else may write to these keys.
pub trait Storage {
    /// The value last written under `key`, unless it was removed since.
    fn read(&self, key: &str) -> Option<Vec<u8>>;
}

impl Storage for Standalone {
    fn read(&self, _key: &str) -> Option<Vec<u8>> {
        None
    }
}

pub(super) const HEAD: &str = "head";
pub(super) const EVIDENCE: &str = "evidence";

/// An epoch's validator set.
pub(super) fn config_key(epoch: u64) -> String {
    format!("config/{epoch}")
}

/// The bundle of an epoch's newest commit.
pub(super) fn bundle_key(epoch: u64) -> String {
    format!("bundle/{epoch}")
}

/// A verified commit. Only a host keeps these, because they have no bound.
pub(super) fn checkpoint_key(epoch: u64, round: u64) -> String {
    format!("commit/{epoch}/{round}")
}

/// All the parts or, on a host, those that differ from its storage. Clones share the bytes.
#[derive(Clone)]
pub(super) struct Parts {
    pub on_host: bool,
    /// `None` marks a part that the host is to remove.
    entries: Vec<(String, Option<Arc<[u8]>>)>,
}

impl Parts {
    pub fn new(on_host: bool) -> Self {
        Self { on_host, entries: Vec::new() }
    }

    pub fn read(&self, key: &str, storage: &dyn Storage) -> Option<Arc<[u8]>> {
        match self.entries.iter().find(|(known, _)| known == key) {
            Some((_, value)) => value.clone(),
            None => storage.read(key).map(Arc::from),
        }
    }

    pub fn write(&mut self, key: String, value: Option<Vec<u8>>) {
        self.entries.retain(|(known, _)| *known != key);
        if value.is_some() || self.on_host {
            self.entries.push((key, value.map(Arc::from)));
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = (&str, Option<&[u8]>)> {
        self.entries.iter().map(|(key, value)| (key.as_str(), value.as_deref()))
    }
}
