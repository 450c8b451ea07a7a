//! The host's limits. The VM ends a call that exceeds one, which fails the test.

use cosmwasm_std::HexBinary;
use quorate::Network;
use quorate::native::Record;
use quorate_fixtures::diem::wire::encode;
use quorate_fixtures::diem::{Ledger, ValidatorSet};
use quorate_fixtures::{Chain, Committee};
use serde_json::json;

use crate::freezing::blamed_by_evidence;
use crate::networks::diem_bridge;
use crate::support::bridge::*;

fn equals(validators: usize) -> Chain {
    Chain::new(Committee::new("demo", 1, &vec![1; validators], 1))
}

#[test]
fn a_bad_signature_is_found_on_either_side_of_each_cut() {
    let mut chain = equals(300);
    chain.signed_by(&(0..257).collect::<Vec<_>>()).extend(1..=3);
    let mut bridge = Bridge::anchored(&chain);
    bridge.update(&chain.bundle().compact().encode()).unwrap();

    let full = [0, 255, 256, 257, 511, 512, 767, 768, 770].map(|place| (chain.bundle(), place));
    let compact = [255, 256].map(|place| (chain.bundle().compact(), place));
    for (mut bundle, place) in full.into_iter().chain(compact) {
        let qcs = bundle.records.iter_mut().filter_map(|record| match record {
            Record::Qc(qc) => Some(qc),
            Record::Block(_) => None,
        });
        let vote = qcs.flat_map(|qc| &mut qc.votes).nth(place).unwrap();
        vote.signature[40] ^= 1;
        let expected = format!("the signature of member {} does not verify", vote.member);
        let error = bridge.update(&bundle.encode()).unwrap_err();
        assert!(code_in(&error) == "bad_signature" && error.ends_with(&expected), "{error}");
    }
}

#[test]
fn a_thousand_validators_update_and_fork() {
    let mut chain = equals(1000);
    let everyone = chain.committee().everyone();
    let mut bridge = Bridge::following(chain.signed_by(&everyone).extend(1..=3));
    assert_eq!(bridge.keys("client/bundle/"), ["client/bundle/1", "client/bundle/1#1"]);

    // A short bundle takes the place of a long one, and leaves no piece of it.
    let mut fork = chain.fork("mallory");
    bridge.update(&chain.extend(4..=6).bundle().compact().encode()).unwrap();
    assert_eq!(bridge.keys("client/bundle/"), ["client/bundle/1"]);

    assert_eq!(bridge.update(&fork.extend(4..=6).bundle_from(4).encode()).unwrap(), "conflict");
    assert_eq!(bridge.culprits(), everyone);
    assert_eq!(blamed_by_evidence(&mut bridge), everyone);
}

#[test]
fn the_largest_epoch_fits_in_memory_and_storage() {
    let mut powers = vec![1; quorate::limits::MAX_VALIDATORS];
    powers[0] = 100_000;
    let mut chain = Chain::new(Committee::new("demo", 1, &powers, 1));
    let mut bridge = Bridge::following(chain.extend(1..=3));
    assert!(bridge.keys("client/config/").len() > 2);
    assert_eq!(bridge.update(&chain.extend(4..=6).bundle().encode()).unwrap(), "advanced");
}

/// Each of 667 signatures is over 57 KB, in three QCs too. Together that is more than the memory.
#[test]
fn a_diem_epoch_of_a_thousand_ends() {
    let mut ledger = Ledger::new(ValidatorSet::new(Network::Diem, 1, &[1; 1000], 1));
    let bridge = diem_bridge(&ledger);
    let mut next = ledger.hand_over(ValidatorSet::new(Network::Diem, 2, &[1; 1000], 1));
    let commit = encode(&next.extend([1]).ledger_info(1));
    for ending in [encode(next.anchor()), encode(&ledger.quorum_certs(1))] {
        let mut bridge = bridge.clone();
        assert_eq!(bridge.update(&ending).unwrap(), "epoch_changed");
        assert_eq!(bridge.update(&commit).unwrap(), "advanced");
    }
}

/// The batch call bounds its messages together, where the single check bounds each.
#[test]
fn a_diem_ending_may_sign_more_than_128_kib() {
    let mut ledger = Ledger::new(ValidatorSet::new(Network::Diem, 1, &[1; 4], 1));
    let mut bridge = diem_bridge(&ledger);
    let next = ledger.hand_over(ValidatorSet::new(Network::Diem, 2, &[1; 2400], 1));
    assert!(encode(&next.anchor().ledger_info).len() > 128 << 10);
    assert_eq!(bridge.update(&encode(next.anchor())).unwrap(), "epoch_changed");
}

#[test]
fn an_entry_of_90_kib_is_delivered() {
    let (mut chain, entry) = (equals(4), vec![7; 90 << 10]);
    let mut bridge = Bridge::following(chain.append(&entry).extend(1..=3));
    assert_eq!(code(bridge.query(&json!({ "inclusion": inclusion(&chain, 0) }))), "accepted");

    let response = bridge.execute(&json!({ "deliver": inclusion(&chain, 0) })).unwrap();
    assert!(sent(&response)["receive_entry"]["entry"] == HexBinary::from(entry).to_hex());
}
