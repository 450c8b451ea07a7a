//! The answers that a gateway holds. When it is full, the one that was used longest ago goes.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;
use std::time::{Duration, Instant};

/// About what an entry costs beside its bytes.
pub(super) const OVERHEAD: usize = 256;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Key {
    Waypoint(u64),
    Ending(u64),
    Latest,
    Transaction(u64),
    /// The keys, one after another.
    State(Arc<[u8]>),
}

#[derive(Clone, Debug)]
pub(super) struct Entry {
    pub bytes: Arc<[u8]>,
    /// The first epoch that had not ended, as of its ledger info.
    pub epoch: u64,
    /// Which source it came from.
    pub source: usize,
    pub fetched: Instant,
    /// For how long it is served. It stays after that, to tell whose turn is next.
    pub life: Duration,
}

impl Entry {
    pub fn is_fresh(&self) -> bool {
        self.fetched.elapsed() < self.life
    }
}

#[derive(Default)]
pub(super) struct Cache {
    limit: usize,
    size: usize,
    clock: u64,
    entries: HashMap<Key, (u64, Entry)>,
    by_use: BTreeMap<u64, Key>,
}

impl Cache {
    pub fn new(limit: usize) -> Self {
        Self { limit, ..Self::default() }
    }

    pub fn get(&mut self, key: &Key) -> Option<Entry> {
        let (used, entry) = self.entries.get_mut(key)?;
        self.clock += 1;
        let key = self.by_use.remove(used)?;
        self.by_use.insert(self.clock, key);
        *used = self.clock;
        Some(entry.clone())
    }

    pub fn put(&mut self, key: Key, entry: Entry) {
        self.remove(&key);
        // One large answer must not push out all the others.
        if size(&key, &entry) > self.limit / 4 {
            return;
        }
        self.size += size(&key, &entry);
        self.clock += 1;
        self.by_use.insert(self.clock, key.clone());
        self.entries.insert(key, (self.clock, entry));
        while self.size > self.limit
            && let Some((_, oldest)) = self.by_use.pop_first()
        {
            self.remove(&oldest);
        }
    }

    fn remove(&mut self, key: &Key) {
        if let Some((used, entry)) = self.entries.remove(key) {
            self.by_use.remove(&used);
            self.size -= size(key, &entry);
        }
    }
}

fn size(key: &Key, entry: &Entry) -> usize {
    OVERHEAD + entry.bytes.len() + if let Key::State(keys) = key { keys.len() } else { 0 }
}
