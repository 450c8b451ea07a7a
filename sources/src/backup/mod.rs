//! Backups, as the networks' own tool writes them: metadata names manifests, which name chunks.

mod endings;
mod folder;
mod index;
mod manifest;
mod store;
mod transactions;
mod web;

use std::collections::HashSet;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use percent_encoding::percent_decode_str;
use quorate::Network;
use quorate::wallet::StateKey;

use self::endings::Endings;
use self::folder::Folder;
use self::index::{Index, Kind, Scope};
use self::manifest::Manifest;
use self::store::Store;
use self::transactions::Transactions;
use crate::call::{Call, Options};
use crate::error::{Error, Result};
use crate::http::Site;
use crate::place::Place;
use crate::source::{Source, refuse};

/// The most bytes in a chunk, packed or unpacked. The backup tool's default is 128 MiB.
const MAX_CHUNK: usize = 512 << 20;

#[derive(Debug)]
pub(crate) struct Backup {
    name: String,
    endings: Endings,
    transactions: Transactions,
}

impl Backup {
    pub fn local(network: Network, name: &str, path: &Path) -> io::Result<Self> {
        let (folder, scope) = Folder::around(path)?;
        Ok(Self::new(network, name, Arc::new(folder), scope))
    }

    /// A manifest's URL stands for that manifest, whose paths start one folder above its own.
    pub fn remote(network: Network, name: &str, site: &Site) -> io::Result<Self> {
        if !site.path.ends_with(".manifest/") {
            return Ok(Self::new(network, name, Arc::new(site.clone()), Scope::All));
        }
        let start = site.path.rmatch_indices('/').take(3).last().map_or(0, |(at, _)| at + 1);
        let (root, manifest) = site.path.split_at(start);
        let manifest = percent_decode_str(manifest.trim_end_matches('/')).decode_utf8_lossy();
        let manifest = Place::new(&manifest).map_err(|error| refuse(error.to_string()))?;
        Ok(Self::new(network, name, Arc::new(site.at(root)), Scope::Manifest(manifest)))
    }

    fn new(network: Network, name: &str, store: Arc<dyn Store>, scope: Scope) -> Self {
        let endings = Endings::new(network, store.clone(), scope.clone());
        Self { name: name.into(), endings, transactions: Transactions::new(network, store, scope) }
    }
}

impl Source for Backup {
    fn name(&self) -> &str {
        &self.name
    }

    fn endings(&self, epoch: u64, call: &Call) -> Result<Vec<Vec<u8>>> {
        self.endings.page(epoch, call)
    }

    fn ending_at(&self, version: u64, call: &Call) -> Result<Vec<u8>> {
        self.endings.at(version, call)
    }

    fn latest(&self, call: &Call) -> Result<Vec<u8>> {
        self.endings.last(call)
    }

    fn transaction(&self, version: u64, call: &Call) -> Result<Vec<u8>> {
        self.transactions.proof(version, call)
    }

    fn state(&self, _keys: &[StateKey], _call: &Call) -> Result<Vec<u8>> {
        Err(Error::missing("a backup cannot prove state: that takes a peer or a gateway"))
    }
}

/// The chunks of epoch endings that `path` stands for, oldest first. It may be a backup's root, one
/// of its folders, a folder of backups, a manifest or a metadata file. One of another kind, such as
/// a manifest of transactions, stands for none.
///
/// # Errors
///
/// If a manifest or metadata file cannot be read, or names a file that is missing or outside the
/// backup.
pub fn ending_chunks(path: &Path) -> Result<Vec<PathBuf>> {
    let (folder, scope) = Folder::around(path)?;
    let call = Call::new(&Options::default());
    let (mut paths, mut seen) = (Vec::new(), HashSet::new());
    for entry in Index::new(Arc::new(folder.clone()), scope, Kind::Endings).all(&call)? {
        for chunk in Manifest::read(&folder, &entry.manifest, &call)?.chunks(Kind::Endings) {
            let place = entry.root.join(&chunk.records);
            let path = folder.file(&place).map_err(|error| error.within(&place))?;
            paths.extend(seen.insert(path.clone()).then_some(path));
        }
    }
    Ok(paths)
}
