//! A light client in a contract's storage.

use std::cell::RefCell;
use std::collections::BTreeMap;

use quorate::host::{Batch, SignatureCheck, Standalone, Storage};
use quorate::limits::{PAST_EPOCH_BYTES, PAST_EPOCHS};
use quorate::{Anchor, Error, LightClient, TrustingPeriod, Update};
use serde_cbor::Value;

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

    fn count(&self, kind: &str) -> usize {
        self.stored.borrow().keys().filter(|key| key.starts_with(kind)).count()
    }
}

#[test]
fn an_update_touches_only_its_own_epoch_and_a_repeat_writes_nothing() {
    let (host, (ended, mut current)) = (Host::new(), epochs(PAST_EPOCHS + 2));
    for chain in ended.iter().chain([&*current.extend(1..=3)]) {
        assert_ne!(host.update(&bytes(chain)).unwrap().0, Update::Known);
    }
    let remembered = PAST_EPOCHS + 1;
    assert_eq!(
        ["config/", "bundle/", "commit/"].map(|kind| host.count(kind)),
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
    assert_refused(LightClient::load(Standalone), "invalid_state", "no head");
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

#[test]
fn a_trusting_period_is_written_only_when_it_changes() {
    let host = Host::new();
    let set = |period| {
        let mut client = LightClient::load(&host).unwrap();
        client.set_trusting_period(period);
        host.save(client)
    };
    assert_eq!(set(TrustingPeriod::Seconds(DAY)), ["head"]);
    assert_eq!(LightClient::load(&host).unwrap().expires_at(), Some(NOW + DAY));
    assert!(set(TrustingPeriod::Seconds(DAY)).is_empty());
}

#[test]
fn a_hand_over_forgets_at_most_16_epochs_for_their_age() {
    let (host, (ended, mut current)) = (Host::new(), epochs(20));
    for chain in &ended {
        assert_eq!(host.update(&bytes(chain)).unwrap().0, Update::EpochChanged);
    }
    let (mut remembered, mut now) = (Vec::new(), NOW);
    for wait in [10 * DAY, 10 * DAY, 0] {
        let committee = current.committee().next();
        let next = current.wait(wait).hand_over(committee);
        let mut client = LightClient::load(&host).unwrap();
        now += wait;
        assert_eq!(client.update(&bytes(&current), now), Ok(Update::EpochChanged));
        host.save(client);
        remembered.push(host.count("bundle/"));
        current = next;
    }
    assert_eq!(remembered, [21, 22 - 16, 23 - 20]);
}

/// The head is told that the first epoch was huge, which is quicker than making it so.
#[test]
fn the_oldest_epoch_goes_once_they_take_too_many_bytes() {
    let (ended, _) = epochs(3);
    let remembered = |extra: usize| {
        let host = Host::new();
        for chain in &ended[..2] {
            assert_eq!(host.update(&bytes(chain)).unwrap().0, Update::EpochChanged);
        }
        let stored = host.stored.borrow()["head"].clone();
        let (version, body) = stored.split_at(2);
        let mut head: BTreeMap<String, Value> = serde_cbor::from_slice(body).unwrap();
        let Some(Value::Integer(counted)) = head.get_mut("bytes") else { panic!("{head:?}") };
        *counted += extra as i128;
        let stored = [version, &serde_cbor::to_vec(&head).unwrap()].concat();
        host.stored.borrow_mut().insert("head".into(), stored);
        assert_eq!(host.update(&bytes(&ended[2])).unwrap().0, Update::EpochChanged);
        host
    };
    let stored = remembered(0).stored.take();
    let parts = (1..=3).flat_map(|epoch| ["config", "bundle"].map(|it| format!("{it}/{epoch}")));
    let room = PAST_EPOCH_BYTES - parts.map(|key| stored[&key].len()).sum::<usize>();
    assert_eq!([room, room + 1].map(|extra| remembered(extra).count("bundle/")), [3, 2]);
}
