//! Answers a route from the cache, or else by asking the sources once for all who want the same.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, OnceLock};
use std::time::{Duration, Instant};

use quorate::Network;
use quorate::wallet::StateKey;
use serde_json::json;

use super::admit::{Caller, Fetches};
use super::cache::{Cache, Entry, Key};
use super::limits::Limits;
use super::race::{Question, Race};
use super::reply::{Refusal, Reply};
use super::route::Route;
use super::upstream::Answer;
use crate::error::{Error, Result};
use crate::several::Sources;
use crate::source::Query;
use crate::{chunk, lock};

/// How long the newest commit is served. However many callers poll, the sources are asked this often.
const MOMENT: Duration = Duration::from_secs(1);

/// The bytes after which a page takes no more endings. It bounds what slow readers can hold.
const PAGE_BYTES: usize = 512 << 10;

type Flight = Arc<OnceLock<Result<Vec<Entry>>>>;

pub(super) struct Relay {
    pub network: Network,
    pub race: Race,
    keep: Duration,
    cache: Mutex<Cache>,
    fetches: Fetches,
    flights: Mutex<HashMap<Key, Flight>>,
}

impl Relay {
    pub fn new(sources: &Sources, limits: Limits) -> Self {
        Self {
            network: sources.network,
            race: Race::new(sources, limits.fetches.saturating_add(1).saturating_mul(2)),
            keep: limits.keep,
            cache: Cache::new(limits.cache_bytes).into(),
            fetches: Fetches::new(limits),
            flights: Mutex::default(),
        }
    }

    pub fn answer(&self, route: &Route, caller: Caller) -> Result<Reply, Refusal> {
        let (key, question): (_, Question) = match *route {
            Route::Status => {
                let status = json!({ "gateway": "quorate", "network": self.network.as_str() });
                return Ok(Reply::json(200, &status));
            }
            Route::Latest => return Ok(Reply::file(self.latest()?.bytes, true)),
            Route::Endings { epoch, count } => return self.endings(epoch, count, caller),
            Route::State(ref keys) => return self.state(keys, caller),
            Route::Waypoint(version) => {
                (Key::Waypoint(version), Arc::new(move |it, call| it.ending_at(version, call)))
            }
            Route::Transaction(version) => {
                let query = Query::Transaction(version);
                (Key::Transaction(version), Arc::new(move |it, call| it.proof(&query, call)))
            }
        };
        let entry = match self.fresh(&key) {
            Some(entry) => entry,
            None => only(self.fetch(&key, Some(caller), &question, &|it| it.is_screened)?)?,
        };
        Ok(Reply::file(entry.bytes, false))
    }

    /// Every source is asked, so that one that lags hides nothing. It takes no permit: there is only
    /// ever one such question, and slow proofs must not starve it.
    fn latest(&self) -> Result<Entry, Refusal> {
        let question: Question = Arc::new(|upstream, call| upstream.latest(call));
        match self.fresh(&Key::Latest) {
            Some(entry) => Ok(entry),
            None => only(self.fetch(&Key::Latest, None, &question, &|_| false)?),
        }
    }

    fn endings(&self, epoch: u64, count: usize, caller: Caller) -> Result<Reply, Refusal> {
        let cached = (epoch..=u64::MAX).map_while(|epoch| self.fresh(&Key::Ending(epoch)));
        let mut entries: Vec<_> = cached.take(count).collect();
        // Most requests are for the epoch that is under way, and the newest commit answers those.
        let is_under_way = || self.latest().is_ok_and(|newest| newest.epoch <= epoch);
        if entries.is_empty() && !is_under_way() {
            let question: Question = Arc::new(move |upstream, call| upstream.endings(epoch, call));
            entries =
                self.fetch(&Key::Ending(epoch), Some(caller), &question, &|it| it.is_screened)?;
        }
        let mut size = 0;
        let has_room = |ending: &Arc<[u8]>| {
            let before = size;
            size += ending.len();
            before < PAGE_BYTES
        };
        let page = entries.into_iter().map(|entry| entry.bytes).take(count).take_while(has_room);
        Ok(match chunk::join(&page.collect::<Vec<_>>()) {
            chunk if chunk.is_empty() => Reply::nothing(),
            chunk => Reply::file(chunk.into(), false),
        })
    }

    /// State is proven at the last ending, so a proof serves until the next.
    fn state(&self, keys: &[StateKey], caller: Caller) -> Result<Reply, Refusal> {
        let key = Key::State(keys.iter().flat_map(StateKey::bytes).copied().collect());
        let epoch = self.latest().map_or(0, |newest| newest.epoch);
        let is_current = |entry: &Entry| entry.epoch >= epoch || entry.fetched.elapsed() < MOMENT;
        if let Some(entry) = self.fresh(&key).filter(is_current) {
            return Ok(Reply::file(entry.bytes, true));
        }
        let query = Query::State(keys.into());
        let question: Question = Arc::new(move |upstream, call| upstream.proof(&query, call));
        let is_enough = |answer: &Answer| answer.is_screened && answer.place.0 >= epoch;
        Ok(Reply::file(only(self.fetch(&key, Some(caller), &question, &is_enough)?)?.bytes, true))
    }

    fn fresh(&self, key: &Key) -> Option<Entry> {
        lock(&self.cache).get(key).filter(Entry::is_fresh)
    }

    fn fetch(
        &self,
        key: &Key,
        caller: Option<Caller>,
        question: &Question,
        is_enough: &dyn Fn(&Answer) -> bool,
    ) -> Result<Vec<Entry>, Refusal> {
        let (since, under_way) = (Instant::now(), lock(&self.flights).get(key).cloned());
        let payer = caller.filter(|_| under_way.is_none());
        let _permit = payer.map(|it| self.fetches.admit(it, self.race.patience())).transpose()?;
        let flight = under_way
            .unwrap_or_else(|| lock(&self.flights).entry(key.clone()).or_default().clone());
        let entries = flight.get_or_init(|| {
            // It may have come while this caller waited for a permit.
            let entries = match self.fresh(key).filter(|entry| entry.fetched >= since) {
                Some(entry) => Ok(vec![entry]),
                None => self.ask(key, question, is_enough),
            };
            lock(&self.flights).remove(key);
            entries
        });
        Ok(entries.clone()?)
    }

    /// An answer that has run out is asked of the next source first, so no source has the last word.
    fn ask(
        &self,
        key: &Key,
        question: &Question,
        is_enough: &dyn Fn(&Answer) -> bool,
    ) -> Result<Vec<Entry>> {
        let first = lock(&self.cache).get(key).map_or(0, |entry| entry.source + 1);
        let (source, answer) = self.race.run(first, question, is_enough)?;
        let life = match key {
            Key::Latest => MOMENT.min(self.keep),
            _ if answer.is_screened => self.keep,
            _ => self.keep / 10,
        };
        let (fetched, mut cache) = (Instant::now(), lock(&self.cache));
        let entries = (0..).zip(answer.files).map(|(index, bytes)| {
            let epoch = answer.place.0.saturating_add(index);
            let entry = Entry { bytes, epoch, source, fetched, life };
            match *key {
                Key::Ending(first) => {
                    cache.put(Key::Ending(first.saturating_add(index)), entry.clone())
                }
                _ => cache.put(key.clone(), entry.clone()),
            }
            entry
        });
        Ok(entries.collect())
    }
}

fn only(mut entries: Vec<Entry>) -> Result<Entry, Refusal> {
    Ok(entries.pop().ok_or_else(|| Error::missing("no source has it"))?)
}
