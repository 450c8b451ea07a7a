//! A backup's epoch endings.

use std::sync::{Arc, Mutex};
use std::time::Instant;
use std::{panic, thread};

use quorate::Network;
use quorate::limits::MAX_INPUT_BYTES;

use super::MAX_CHUNK;
use super::index::{Index, Kind, Scope};
use super::manifest::{Entry, Manifest};
use super::store::{Store, unpack};
use crate::call::Call;
use crate::chunk::Records;
use crate::claim::{self, MAX_LEDGER_INFO};
use crate::error::{Error, Result};
use crate::lock;
use crate::source::PAGE;

/// A live chain's backup has three small files for each epoch. This many epochs are fetched at once.
const SIDE_BY_SIDE: u64 = 8;

/// The most endings that are read from a chunk at once.
const MAX_RUN: usize = 100 * PAGE;

/// The bytes after which no more are: some hundreds of main-net endings.
const MAX_RUN_BYTES: usize = MAX_INPUT_BYTES / 4;

#[derive(Debug)]
pub(super) struct Endings {
    network: Network,
    store: Arc<dyn Store>,
    index: Index,
    /// What was read beyond the last page, and its first epoch. A chunk can only be read from its
    /// start, and may hold thousands.
    rest: Mutex<Option<(u64, Vec<Vec<u8>>)>>,
}

impl Endings {
    pub fn new(network: Network, store: Arc<dyn Store>, scope: Scope) -> Self {
        let index = Index::new(store.clone(), scope, Kind::Endings);
        Self { network, store, index, rest: Mutex::default() }
    }

    pub fn page(&self, epoch: u64, call: &Call) -> Result<Vec<Vec<u8>>> {
        let rest = lock(&self.rest).take_if(|(first, _)| *first == epoch);
        let mut page = match rest {
            Some((_, rest)) => rest,
            None => self.gather(epoch, call)?,
        };
        if page.len() > PAGE {
            *lock(&self.rest) = Some((epoch.saturating_add(PAGE as u64), page.split_off(PAGE)));
        }
        Ok(page)
    }

    pub fn at(&self, version: u64, call: &Call) -> Result<Vec<u8>> {
        let none = || Error::missing(format_args!("the backup has no ending at version {version}"));
        let entry = self.index.find_version(version, call)?.ok_or_else(none)?;
        let manifest = Manifest::read(&*self.store, &entry.manifest, call)?;
        let position = manifest.position(version);
        let epoch = entry.range.start().saturating_add(position.unwrap_or(0));
        // A manifest's waypoints only save a search.
        let count = if position.is_some() { 1 } else { MAX_RUN };
        for ending in self.read(&entry, &manifest, epoch, count, call)? {
            if claim::of(self.network, &ending)?.version == version {
                return Ok(ending);
            }
        }
        Err(none())
    }

    pub fn last(&self, call: &Call) -> Result<Vec<u8>> {
        let epoch = self.index.last(call)?;
        self.run(epoch, call)?.into_iter().next().ok_or_else(|| self.index.lacks(epoch))
    }

    /// Goes on from chunk to chunk while that is quick. What was fetched before a failure is kept,
    /// and the next page meets the failure.
    fn gather(&self, epoch: u64, call: &Call) -> Result<Vec<Vec<u8>>> {
        let until = Instant::now() + call.wait()? / 8;
        let mut endings = self.run(epoch, call)?;
        let mut last_run = endings.len();
        while last_run > 0 && endings.len() < PAGE && Instant::now() < until && !is_full(&endings) {
            let Some(next) = epoch.checked_add(endings.len() as u64) else { break };
            let width = if last_run == 1 { SIDE_BY_SIDE } else { 1 };
            let runs = thread::scope(|scope| {
                let fetch = |epoch| scope.spawn(move || self.run(epoch, call).unwrap_or_default());
                let threads: Vec<_> = (next..next.saturating_add(width)).map(fetch).collect();
                let runs = threads.into_iter().map(|thread| thread.join());
                runs.collect::<Result<Vec<_>, _>>().unwrap_or_else(|it| panic::resume_unwind(it))
            });
            last_run = 0;
            for run in runs {
                last_run = run.len();
                endings.extend(run);
                if last_run != 1 {
                    break;
                }
            }
        }
        Ok(endings)
    }

    /// The endings from `epoch` on, as far as its chunk goes.
    fn run(&self, epoch: u64, call: &Call) -> Result<Vec<Vec<u8>>> {
        let Some(entry) = self.index.find(epoch, call)? else { return Ok(Vec::new()) };
        let manifest = Manifest::read(&*self.store, &entry.manifest, call)?;
        self.read(&entry, &manifest, epoch, MAX_RUN, call)
    }

    /// At least one ending, and at most `count`.
    fn read(
        &self,
        entry: &Entry,
        manifest: &Manifest,
        epoch: u64,
        count: usize,
        call: &Call,
    ) -> Result<Vec<Vec<u8>>> {
        let chunk = manifest.chunks(Kind::Endings).find(|chunk| chunk.range.contains(&epoch));
        let chunk = chunk.ok_or_else(|| self.index.lacks(epoch))?;
        let place = entry.root.join(&chunk.records);
        let mut endings = Vec::new();
        let mut read = || {
            let file = self.store.open(&place, call)?.watched(call);
            let mut records = Records::new(unpack(file, MAX_CHUNK, call)?, MAX_LEDGER_INFO);
            let mut size = 0;
            for number in chunk.range.clone() {
                let keep = if number < epoch { 0 } else { MAX_LEDGER_INFO };
                let record = records.expect(keep)?;
                if number >= epoch {
                    size += record.len();
                    endings.push(record.to_vec());
                }
                if endings.len() == count || size >= MAX_RUN_BYTES {
                    break;
                }
            }
            Ok::<_, Error>(())
        };
        match read() {
            Err(error) if endings.is_empty() => Err(error.within(&place)),
            _ => Ok(endings),
        }
    }
}

fn is_full(endings: &[Vec<u8>]) -> bool {
    endings.iter().map(Vec::len).sum::<usize>() >= MAX_RUN_BYTES
}
