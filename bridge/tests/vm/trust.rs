//! No one validator stops the bridge, no stranger misleads it, and it never gives two answers.

use quorate::Network;
use quorate_fixtures::diem::wire::{Validators, encode, epoch_change_proof};
use quorate_fixtures::diem::{Ledger, ValidatorSet};
use quorate_fixtures::{Chain, Committee};
use serde_json::json;

use crate::freezing::blamed_by_evidence;
use crate::networks::diem_bridge;
use crate::support::bridge::*;
use crate::support::machine::BLS;
use crate::transactions::economy;

fn root() -> Chain {
    Chain::new(Committee::new("demo", 1, &[1; 4], 1))
}

fn ledger(network: Network) -> Ledger {
    Ledger::new(ValidatorSet::new(network, 1, &[1; 4], 1))
}

/// The BLS networks' odd sets are in `pairing`.
#[test]
fn an_odd_member_stops_nobody_on_diem() {
    let set = ValidatorSet::new(Network::Diem, 2, &[1, 1, 1, 1, 0], 2);
    let small_order = [&[1][..], &[0; 31]].concat();
    let not_canonical = [&[0xee][..], &[0xff; 30], &[0x7f]].concat();
    for key in [None, Some(small_order), Some(not_canonical)] {
        let mut first = ledger(Network::Diem);
        let mut next = first.hand_over(set.clone());
        let mut block = next.anchor().ledger_info.commit_info.clone();
        let state = &mut block.next_epoch_state.as_mut().unwrap().validators;
        let Validators::Ed25519 { members, .. } = state else { unreachable!() };
        let key = key.unwrap_or_else(|| members[&set.address(0)].key.clone());
        members.get_mut(&set.address(3)).unwrap().key = key;

        let mut bridge = diem_bridge(&first);
        let ending = encode(&first.set().attest(block, &[0, 1, 2]));
        assert_eq!(bridge.update(&ending).unwrap(), "epoch_changed");
        let block = next.extend([1]).block(1).clone();
        let mut relay = |signers| bridge.update(&encode(&set.attest(block.clone(), signers)));
        assert_eq!(code(relay(&[0, 1, 4])), "no_quorum");
        assert_eq!(code(relay(&[0, 1, 3])), "bad_signature");
        assert_eq!(relay(&[0, 1, 2]).unwrap(), "advanced");
    }
}

#[test]
fn a_stale_waypoint_takes_no_commit_dated_today() {
    let (mut chain, _) = economy(Network::Aptos);
    let (genesis, today) = (encode(chain.newest()), NOW + 400 * DAY);
    assert_eq!(code(Bridge::from_ending(Network::Aptos, &genesis, today)), "expired");

    let trust = chain.waypoint().to_string();
    let mut bridge = Bridge::blank(&BLS);
    let msg = json!({ "network": "aptos", "trust": trust, "trusting_period": "14d" });
    bridge.at(today).instantiate(&msg).unwrap();
    bridge.update(&genesis).unwrap();
    chain.wait(400 * DAY);
    chain.close_block();
    assert_eq!(code(bridge.update(&encode(chain.newest()))), "expired");
}

#[test]
fn a_fork_twenty_epochs_back_is_noticed() {
    let mut chain = root();
    let first = chain.extend(1..=3).clone();
    let mut bridge = Bridge::following(&first);
    for _ in 0..20 {
        let next = chain.hand_over(chain.committee().next());
        bridge.update(&chain.bundle().encode()).unwrap();
        chain = next;
    }
    assert_eq!(bridge.update(&first.bundle().encode()).unwrap(), "known");
    let fork = root().fork("mallory").extend(1..=3).bundle().encode();
    assert_eq!(bridge.update(&fork).unwrap(), "conflict");
    assert_eq!(blamed_by_evidence(&mut bridge), [0, 1, 2]);
}

#[test]
fn a_rival_of_an_older_commit_proves_nothing_and_is_evidence() {
    let (older, rival) =
        (root().extend(1..=7).clone(), root().fork("mallory").extend(1..=7).clone());
    let mut bridge = Bridge::following(&older);
    bridge.update(&older.clone().extend(100..=102).bundle_from(100).encode()).unwrap();

    let [a, b] = [&older, &rival].map(|chain| chain.bundle_from(5).encode());
    assert_eq!(code(bridge.update(&b)), "needs_evidence");
    assert_eq!(code(bridge.query(&json!({ "inclusion": inclusion(&rival, 1) }))), "not_included");
    bridge.submit_evidence(&a, &b).unwrap();
    assert_eq!(bridge.status()["status"], "frozen");
}

/// Two commits far apart can be of two forks without showing it.
#[test]
fn a_delivered_index_has_no_second_answer() {
    let honest = root().extend(1..=7).clone();
    let rival = root().fork("mallory").extend(100..=109).clone();
    for delivery in [inclusion(&honest, 1), json!({ "proof": base64(&honest.proof(1).encode()) })] {
        let mut bridge = Bridge::following(&honest);
        bridge.execute(&json!({ "deliver": delivery })).unwrap();
        assert_eq!(bridge.update(&rival.bundle_from(107).encode()).unwrap(), "advanced");
        let outcome = bridge.query(&json!({ "inclusion": inclusion(&rival, 1) }));
        assert_eq!(code(outcome), "needs_evidence");
    }
}

#[test]
fn the_culprits_of_every_round_are_named() {
    let (mut a, mut b) = (root(), root().fork("mallory"));
    a.signed_by(&[0, 1, 3]).extend(1..=3);
    b.signed_by(&[0, 2, 3]).extend([1]).signed_by(&[1, 2, 3]).extend(2..=3);
    let mut bridge = Bridge::following(&a);
    assert_eq!(bridge.update(&b.bundle().encode()).unwrap(), "conflict");
    assert_eq!(bridge.culprits(), [0, 1, 3]);
}

#[test]
fn an_empty_epoch_change_proof_is_known() {
    let mut bridge = diem_bridge(&ledger(Network::Diem));
    assert_eq!(bridge.update(&epoch_change_proof(&[])).unwrap(), "known");
    assert_eq!(bridge.writes, 0);
}

#[test]
fn a_newer_transaction_info_is_unsupported() {
    let (mut chain, mut bridge) = economy(Network::Aptos);
    let version = chain.close_block();
    let mut proof = chain.transaction_proof(version, version);
    // The tag comes after the count of siblings, and the one sibling.
    proof.proof[33] = 1;
    assert_eq!(code(bridge.deliver(&proof.encode())), "unsupported_version");
}
