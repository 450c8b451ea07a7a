//! A host for which every Ed25519 signature is good, so that a fuzzer gets past them.

use std::collections::BTreeMap;

use quorate::host::{Batch, SignatureCheck, Storage};
use quorate::{Anchor, Error, LightClient, TrustingPeriod};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Credulous(pub BTreeMap<String, Vec<u8>>);

impl SignatureCheck for &Credulous {
    fn verify_batch(&self, batch: &Batch<'_>) -> bool {
        assert!(!batch.items().is_empty(), "a host is never given an empty batch");
        true
    }
}

impl Storage for &Credulous {
    fn read(&self, key: &str) -> Option<Vec<u8>> {
        self.0.get(key).cloned()
    }
}

impl Credulous {
    /// A host with a new client in its storage.
    pub fn start(anchor: &Anchor, period: TrustingPeriod, now: u64) -> Self {
        let mut host = Self::default();
        host.write(LightClient::start_on(&host, anchor, period, now).changes());
        host
    }

    /// Makes one call as a contract does, and checks that a refusal leaves nothing to write but the
    /// upgrade of an earlier version.
    pub fn call<T>(
        &mut self,
        work: impl FnOnce(&mut LightClient<&Self>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let mut client = LightClient::load(&*self)?;
        let outcome = work(&mut client);
        let changes = client.changes();
        if outcome.is_err() {
            let upgrade = LightClient::load(&*self)?.changes();
            assert_eq!(changes, upgrade, "a refusal changed the storage");
        }
        self.write(changes);
        outcome
    }

    fn write(&mut self, changes: Vec<(String, Option<Vec<u8>>)>) {
        for (key, value) in changes {
            match value {
                Some(value) => self.0.insert(key, value),
                None => self.0.remove(&key),
            };
        }
    }
}
