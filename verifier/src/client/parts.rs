//! The parts of a client's state, each under its own key, and the two places where they are kept.
//!
//! A contract pays for every byte that it reads or writes, so a call touches only the parts it needs.

use std::collections::BTreeMap;
use std::fmt;
use std::ops::RangeInclusive;
use std::prelude::v1::*;
use std::sync::Arc;

use crate::base::limits::{REMEMBERED_COMMITS, REMEMBERED_ENTRIES};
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

/// The name of any part but the head.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Key {
    /// The two bundles that froze the client.
    Evidence,
    /// An ended epoch's name, and when it ended.
    Ended(u64),
    /// An epoch's validator set.
    Config(u64),
    /// The bundle of an epoch's newest commit.
    Bundle(u64),
    /// An accepted commit, by epoch and round.
    Commit(u64, u64),
    /// What was proven at an index of the log.
    Entry(u64),
}

impl Key {
    pub fn parse(text: &str) -> Option<Self> {
        let mut words = text.split('/');
        let kind = words.next()?;
        let mut number = || words.next()?.parse().ok();
        let key = match kind {
            "evidence" => Self::Evidence,
            "ended" => Self::Ended(number()?),
            "config" => Self::Config(number()?),
            "bundle" => Self::Bundle(number()?),
            "commit" => Self::Commit(number()?, number()?),
            "entry" => Self::Entry(number()?),
            _ => return None,
        };
        words.next().is_none().then_some(key)
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Evidence => f.write_str("evidence"),
            Self::Ended(epoch) => write!(f, "ended/{epoch}"),
            Self::Config(epoch) => write!(f, "config/{epoch}"),
            Self::Bundle(epoch) => write!(f, "bundle/{epoch}"),
            Self::Commit(epoch, round) => write!(f, "commit/{epoch}/{round}"),
            Self::Entry(index) => write!(f, "entry/{index}"),
        }
    }
}

/// Parts by key. `None` marks one that is removed. Clones share the bytes.
pub(super) type Parts = BTreeMap<Key, Option<Arc<[u8]>>>;

/// As `collect`, which would link a sort for each caller.
pub(super) fn gather(parts: impl IntoIterator<Item = (Key, Option<Arc<[u8]>>)>) -> Parts {
    let mut gathered = Parts::new();
    gathered.extend(parts);
    gathered
}

/// Where a client's parts are between calls. Nothing else differs between a wallet and a contract.
#[derive(Clone)]
pub(super) enum Store {
    /// Here are all of them.
    Memory(Parts),
    /// A host has them, and here are those that it is yet to write.
    Host(Parts),
}

impl Store {
    pub fn parts(&self) -> &Parts {
        let (Self::Memory(parts) | Self::Host(parts)) = self;
        parts
    }

    pub fn read(&self, key: Key, host: &dyn Storage) -> Option<Arc<[u8]>> {
        match (self.parts().get(&key), self) {
            (Some(value), _) => value.clone(),
            (None, Self::Memory(_)) => None,
            (None, Self::Host(_)) => host.read(&key.to_string()).map(Arc::from),
        }
    }

    /// Takes in what a call changed. A host was paid to store each commit and entry, and keeps them.
    /// Memory keeps the highest, and no commit from before the `oldest` remembered epoch.
    pub fn apply(&mut self, changes: Parts, oldest: u64) {
        let parts = match self {
            Self::Host(parts) => return parts.extend(changes),
            Self::Memory(parts) => parts,
        };
        for (key, value) in changes {
            match value {
                Some(_) => parts.insert(key, value),
                None => parts.remove(&key),
            };
        }
        if let Some(forgotten) = oldest.checked_sub(1) {
            keep_last(parts, Key::Commit(0, 0)..=Key::Commit(forgotten, u64::MAX), 0);
        }
        keep_last(parts, Key::Commit(0, 0)..=Key::Commit(u64::MAX, u64::MAX), REMEMBERED_COMMITS);
        keep_last(parts, Key::Entry(0)..=Key::Entry(u64::MAX), REMEMBERED_ENTRIES);
    }
}

fn keep_last(parts: &mut Parts, range: RangeInclusive<Key>, count: usize) {
    let surplus: Vec<_> = parts.range(range).rev().skip(count).map(|(key, _)| *key).collect();
    for key in surplus {
        parts.remove(&key);
    }
}
