//! A URL, which is a gateway's or a backup's. Only asking tells which.

use std::io;
use std::sync::OnceLock;

use quorate::Network;
use quorate::wallet::StateKey;

use crate::backup::Backup;
use crate::call::Call;
use crate::error::Result;
use crate::gateway;
use crate::http::Site;
use crate::source::{Source, refuse};

const BUCKETS: &str = "https://storage.googleapis.com";

#[derive(Debug)]
pub(crate) struct Remote {
    gateway: gateway::Client,
    backup: Backup,
    is_gateway: OnceLock<bool>,
}

impl Remote {
    pub fn open(network: Network, text: &str) -> io::Result<Self> {
        let site = match text.strip_prefix("gs://") {
            Some(path) if path.split('/').next() == Some("") => {
                return Err(refuse("a bucket's URL is gs://BUCKET/FOLDER"));
            }
            Some(path) => Site::new(&format!("{BUCKETS}/{path}"))?,
            None => Site::new(text)?,
        };
        let is_backup = site.origin == BUCKETS || site.path.ends_with(".manifest/");
        Ok(Self {
            backup: Backup::remote(network, text, &site)?,
            gateway: gateway::Client::new(network, text, site),
            is_gateway: if is_backup { false.into() } else { OnceLock::new() },
        })
    }

    /// What it is counts as known only once it has served something as that: a server that is
    /// starting up may say 404 to everything.
    fn ask<T>(&self, call: &Call, question: impl FnOnce(&dyn Source) -> Result<T>) -> Result<T> {
        let is_gateway = match self.is_gateway.get() {
            Some(&known) => known,
            None => self.gateway.answers(call)?,
        };
        let answer = question(if is_gateway { &self.gateway } else { &self.backup })?;
        self.is_gateway.get_or_init(|| is_gateway);
        Ok(answer)
    }
}

impl Source for Remote {
    fn name(&self) -> &str {
        self.backup.name()
    }

    fn endings(&self, epoch: u64, call: &Call) -> Result<Vec<Vec<u8>>> {
        self.ask(call, |source| source.endings(epoch, call))
    }

    fn ending_at(&self, version: u64, call: &Call) -> Result<Vec<u8>> {
        self.ask(call, |source| source.ending_at(version, call))
    }

    fn latest(&self, call: &Call) -> Result<Vec<u8>> {
        self.ask(call, |source| source.latest(call))
    }

    fn transaction(&self, version: u64, call: &Call) -> Result<Vec<u8>> {
        self.ask(call, |source| source.transaction(version, call))
    }

    fn state(&self, keys: &[StateKey], call: &Call) -> Result<Vec<u8>> {
        self.ask(call, |source| source.state(keys, call))
    }
}
