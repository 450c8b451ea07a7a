//! A light client in a contract's storage.

use std::cell::RefCell;
use std::collections::BTreeMap;

use quorate::host::{Batch, SignatureCheck, Standalone, Storage};
use quorate::limits::PAST_EPOCHS;
use quorate::{Anchor, Error, LightClient, TrustingPeriod, Update};

use crate::{DAY, NOW, anchor, assert_refused, bytes, chain, epochs, fork, without_config};

#[derive(Default)]
pub(crate) struct Host {
    stored: RefCell<BTreeMap<String, Vec<u8>>>,
    reads: RefCell<Vec<String>>,
}

impl Storage for &Host {
    fn read(&self, key: &str) -> Option<Vec<u8>> {
        self.reads.borrow_mut().push(key.into());
        self.stored.borrow().get(key).cloned()
    }
}

impl SignatureCheck for &Host {
    fn verify_batch(&self, batch: &Batch<'_>) -> bool {
        Standalone.verify_batch(batch)
    }
}

impl Host {
    fn new() -> Self {
        Self::anchored(&anchor())
    }

    pub fn anchored(anchor: &Anchor) -> Self {
        let host = Self::default();
        host.save(LightClient::start_on(&host, anchor, TrustingPeriod::default(), NOW));
        host
    }

    /// Returns the keys that changed.
    fn save(&self, client: LightClient<&Self>) -> Vec<String> {
        let apply = |(key, value): (String, _)| {
            match value {
                Some(value) => self.stored.borrow_mut().insert(key.clone(), value),
                None => self.stored.borrow_mut().remove(&key),
            };
            key
        };
        client.changes().into_iter().map(apply).collect()
    }

    pub fn update(&self, bundle: &[u8]) -> Result<(Update, Vec<String>), Error> {
        let mut client = LightClient::load(self)?;
        Ok((client.update(bundle, NOW + DAY)?, self.save(client)))
    }
}

#[test]
fn an_update_touches_only_its_own_epoch_and_a_repeat_writes_nothing() {
    let (host, (ended, mut current)) = (Host::new(), epochs(PAST_EPOCHS + 2));
    for chain in ended.iter().chain([&*current.extend(1..=3)]) {
        assert_ne!(host.update(&bytes(chain)).unwrap().0, Update::Known);
    }
    let count = |kind| host.stored.borrow().keys().filter(|key| key.starts_with(kind)).count();
    let remembered = PAST_EPOCHS + 1;
    assert_eq!(
        ["config/", "bundle/", "commit/"].map(count),
        [remembered, remembered, remembered + 2]
    );
    assert!(host.stored.borrow()["head"].len() < 512);

    host.reads.take();
    let keys = |keys: &str| keys.replace('E', &(PAST_EPOCHS + 3).to_string());
    let (_, written) = host.update(&current.extend([4]).bundle().compact().encode()).unwrap();
    assert_eq!(host.reads.take().join(" "), keys("head bundle/E commit/E/2"));
    assert_eq!(written.join(" "), keys("bundle/E commit/E/2 head"));
    assert_eq!(host.update(&bytes(&current)), Ok((Update::Known, vec![])));
    host.reads.take();
    assert_eq!(host.update(&without_config(&current)), Ok((Update::Known, vec![])));
    assert_eq!(host.reads.take().join(" "), keys("head config/E bundle/E commit/E/2"));

    // Its epoch is long forgotten, and its root is not.
    let entry =
        LightClient::load(&host).unwrap().include_at(1, 1, &ended[0].proof(0).encode(), None, NOW);
    assert_eq!(entry.unwrap().bytes(), ended[0].entry(0));
}

#[test]
fn a_recorded_root_is_never_replaced() {
    let host = Host::new();
    for bundle in [chain(1..=3).bundle(), chain(1..=20).bundle().compact()] {
        assert_eq!(host.update(&bundle.encode()).unwrap().0, Update::Advanced);
    }
    assert_refused(host.update(&bytes(&fork(&chain([]), 1..=3))), "needs_evidence", "round 1");
}

#[test]
fn lost_storage_is_an_error_and_not_a_fresh_start() {
    assert_refused(LightClient::load(&Host::default()), "invalid_state", "no head");
    let host = Host::new();
    assert_eq!(host.update(&bytes(&chain(1..=3))).unwrap().0, Update::Advanced);
    host.stored.borrow_mut().remove("bundle/1");
    assert_refused(host.update(&bytes(&chain(1..=4))), "invalid_state", "bundle/1 is missing");
}

#[test]
fn an_old_commit_cannot_expire_a_new_contract() {
    let (host, late) = (Host::default(), NOW + 30 * DAY);
    let mut client = LightClient::start_on(&host, &anchor(), TrustingPeriod::default(), late);
    assert_eq!(client.update(&bytes(&chain(1..=3)), late), Ok(Update::Advanced));
    assert_eq!(
        client.update(&bytes(chain(1..=3).wait(29 * DAY).extend(4..=6)), late),
        Ok(Update::Advanced)
    );
}
