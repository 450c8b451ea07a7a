//! Updates, epoch changes and expiry.

use quorate::native::{Bundle, Record};
use quorate_fixtures::{Chain, Committee, MICROS, Rng};
use serde_json::{Value, json};

use crate::support::bridge::*;
use crate::support::machine::SHIPPED;

fn chain() -> Chain {
    Chain::new(Committee::new("demo", 1, &[1; 4], 1)).extend(1..=3).clone()
}

fn relay(chain: &Chain) -> Value {
    json!({ "update": { "bundle": base64(&chain.bundle().encode()) } })
}

fn expiry(chain: &Chain) -> u64 {
    chain.committed().block.timestamp / MICROS + 14 * DAY
}

#[test]
fn the_event_says_where_the_bridge_stands() {
    let mut chain = chain();
    let mut bridge = Bridge::following(&chain);
    chain.hand_over(chain.committee().next());
    let expected = json!({
        "outcome": "epoch_changed", "epoch": "1", "round": "4", "size": "4",
        "root": chain.committed().block.root.to_string(),
        "trusted_epoch": "2", "expires_at": expiry(&chain).to_string(),
    });
    assert_eq!(event(&bridge.execute(&relay(&chain)).unwrap(), "quorate_update"), expected);
}

#[test]
fn a_proof_outlives_its_commit_and_its_epoch() {
    let first = chain();
    let (mut bridge, mut chain) = (Bridge::following(&first), first.clone());
    // An epoch a week: the last three have ended within the trusting period.
    for week in 1..=6 {
        chain.wait(7 * DAY - 60);
        bridge.at(NOW + week * 7 * DAY);
        let next = chain.hand_over(chain.committee().next());
        assert_eq!(bridge.update(&chain.bundle().encode()).unwrap(), "epoch_changed");
        chain = next;
    }
    assert_eq!(code(bridge.execute(&relay(&first))), "forgotten_epoch");
    assert_eq!(bridge.keys("client/bundle/").len(), 3);

    let mut asked = inclusion(&first, 0);
    let entry = bridge.query(&json!({ "inclusion": asked })).unwrap();
    assert_eq!(entry["commit"]["root"], first.committed().block.root.to_string());
    let commit = bridge.query(&json!({ "commit": { "at": asked["at"] } })).unwrap();
    assert_eq!(commit["commit"], entry["commit"]);
    assert_eq!(bridge.execute(&json!({ "deliver": asked })).unwrap().messages.len(), 1);

    asked["at"]["round"] = json!("2");
    assert_eq!(code(bridge.query(&json!({ "inclusion": asked }))), "unknown_commit");
    asked["at"] = Value::Null;
    assert_eq!(code(bridge.query(&json!({ "inclusion": asked }))), "not_included");
}

#[test]
fn an_older_commit_is_kept_for_its_proofs_and_moves_nothing() {
    let older = chain();
    let mut bridge = Bridge::following(older.clone().extend(7..=9));
    let (status, latest) = (bridge.status(), bridge.latest());
    assert_eq!(bridge.update(&older.bundle().encode()).unwrap(), "known");
    assert_eq!((bridge.status(), bridge.latest()), (status, latest));
    assert_eq!(code(bridge.query(&json!({ "inclusion": inclusion(&older, 0) }))), "accepted");
}

/// Every way to prove `chain`'s commit again that we can think of.
fn disguises(chain: &Chain) -> Vec<Vec<u8>> {
    let with_qcs = |signers: &[usize]| {
        let mut bundle = chain.bundle();
        for record in &mut bundle.records {
            if let Record::Qc(qc) = record {
                *qc = chain.committee().qc(qc.round, qc.block, signers);
            }
        }
        bundle
    };
    let bundles = [
        chain.bundle(),
        chain.bundle().compact(),
        chain.bundle_from(chain.committed().block.round),
        Bundle { config: None, ..chain.bundle() },
        with_qcs(&[2, 1, 0]),
        with_qcs(&[1, 2, 3]),
        with_qcs(&[0, 1, 2, 3]),
    ];
    let encodings = |plain: Vec<u8>| {
        let self_described = [&[0xd9, 0xd9, 0xf7], &plain[..]].concat();
        let indefinite = [&[0xbf], &plain[1..], &[0xff]].concat();
        [plain, self_described, indefinite]
    };
    bundles.iter().map(Bundle::encode).flat_map(encodings).collect()
}

#[test]
fn a_known_commit_writes_nothing_however_it_is_proven() {
    let older = chain();
    let mut ended = older.clone();
    let mut latest = ended.hand_over(older.committee().next());
    latest.extend(1..=5);
    let mut bridge = Bridge::following(&older);
    for chain in [&ended, &latest] {
        bridge.update(&chain.bundle().compact().encode()).unwrap();
    }
    let before = bridge.storage.clone();
    bridge.at(NOW + DAY);
    for bundle in [&older, &ended, &latest].into_iter().flat_map(disguises) {
        assert_eq!(bridge.update(&bundle).unwrap(), "known");
        assert_eq!(bridge.writes, 0);
    }
    assert!(bridge.storage == before);
}

#[test]
fn no_edit_of_a_bundle_writes_anything() {
    let chain = chain();
    let (mut bridge, mut rng) = (Bridge::following(&chain), Rng::new(7));
    let known = chain.bundle().compact().encode();
    for place in (0..known.len()).step_by(3) {
        let mut edited = known.clone();
        edited[place] ^= 1 << (rng.number() % 8);
        assert_ne!(code(bridge.update(&edited)), "accepted", "byte {place}");
        assert_ne!(code(bridge.submit_evidence(&known, &edited)), "accepted", "byte {place}");
    }
}

#[test]
fn a_genuine_config_is_not_kept_without_a_genuine_commit() {
    let mut unsigned = Chain::new(chain().committee().clone());
    let mut bridge = Bridge::anchored(&unsigned);
    assert_eq!(code(bridge.execute(&relay(unsigned.signed_by(&[]).extend(1..=3)))), "no_quorum");
    assert_eq!(bridge.keys("client/"), ["client/head"]);
}

#[test]
fn an_expired_bridge_does_nothing() {
    let chain = chain();
    let mut bridge = Bridge::following(&chain);
    // The commit is older than the bridge, and a commit never shortens trust.
    assert_eq!(bridge.at(NOW + 14 * DAY - 1).status()["status"], "active");
    assert_eq!(bridge.at(NOW + 14 * DAY).status()["status"], "expired");

    assert_eq!(code(bridge.execute(&relay(chain.clone().wait(13 * DAY).extend(4..=6)))), "expired");
    assert_eq!(code(bridge.execute(&json!({ "deliver": inclusion(&chain, 0) }))), "expired");
    assert_eq!(code(bridge.query(&json!({ "inclusion": inclusion(&chain, 0) }))), "expired");
    assert_eq!(bridge.query(&json!({ "commit": {} })).unwrap()["status"], "expired");
}

#[test]
fn a_newer_commit_puts_expiry_off() {
    let mut chain = chain();
    let (mut bridge, first_expiry) = (Bridge::following(&chain), expiry(&chain));
    bridge.at(first_expiry - 1).execute(&relay(chain.wait(13 * DAY).extend(4..=6))).unwrap();
    assert_eq!(bridge.at(expiry(&chain) - 1).status()["status"], "active");
}

#[test]
fn replaying_an_old_commit_cannot_end_a_new_bridge() {
    let old = chain();
    let mut bridge = Bridge::blank(&SHIPPED);
    bridge.at(expiry(&old)).instantiate(&settings(&old)).unwrap();
    assert_eq!(bridge.update(&old.bundle().encode()).unwrap(), "advanced");
    assert_eq!(bridge.status()["status"], "active");

    bridge.execute(&relay(old.clone().wait(13 * DAY).extend(4..=6))).unwrap();
    assert_eq!(bridge.update(&old.bundle().encode()).unwrap(), "known");
    assert_eq!(bridge.status()["status"], "active");
}
