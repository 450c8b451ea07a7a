//! What a light client makes of a waypoint, and what it keeps of these files.

use quorate::limits::HELD_BUNDLE_BYTES;
use quorate::{Anchor, LightClient, Network, Trust, TrustingPeriod, Update};
use quorate_fixtures::diem::wire::{BlockInfo, SignedLedgerInfo, encode, epoch_change_proof};

use super::{anchor, ledger};
use crate::hosted::Host;
use crate::{DAY, NOW, assert_refused};

fn named(trust: Trust) -> Anchor {
    Anchor::new(Network::Diem, Some(trust), None).unwrap()
}

fn start(anchor: &Anchor) -> LightClient {
    LightClient::new(anchor, TrustingPeriod::default(), NOW)
}

#[test]
fn a_bare_waypoint_places_other_files_by_their_version() {
    let mut first = ledger([1]);
    let rival = first.fork("mallory").hand_over(first.set().next());
    let mut second = first.hand_over(first.set().next());
    let third = second.hand_over(second.set().next());
    let refused = |trust, info: &SignedLedgerInfo, code, words| {
        assert_refused(start(&named(trust)).update(&encode(info), NOW), code, words)
    };
    let waypoint = second.waypoint();
    refused(waypoint, &first.ledger_info(1), "forgotten_epoch", "epoch 1 ");
    refused(waypoint, rival.anchor(), "untrusted_config", "hashes to");
    refused(waypoint, third.anchor(), "missing_config", "has not yet seen the epoch ending");
    refused(waypoint.hash.into(), third.anchor(), "untrusted_config", "hashes to");
}

#[test]
fn a_waypoint_and_its_hash_are_one_anchor() {
    let waypoint = ledger([]).waypoint();
    let (whole, hash) = (named(waypoint), named(waypoint.hash.into()));
    assert_eq!(start(&whole).check_anchor(&hash), Ok(()));
    assert_eq!(start(&hash).check_anchor(&whole), Ok(()));

    let elsewhere = Anchor::new(Network::Libra, Some(waypoint), None).unwrap();
    for other in [named(Trust { version: Some(9), ..waypoint }), elsewhere] {
        assert_refused(start(&whole).check_anchor(&other), "untrusted_config", "started from");
    }
}

#[test]
fn only_what_a_waypoint_covers_is_kept_of_an_ending() {
    let mut first = ledger([1]);
    let next = first.hand_over(first.set().next());
    let zero = first.set().dialect().empty_block();
    let mut bare = next.anchor().ledger_info.clone();
    bare.commit_info = BlockInfo { round: 0, id: zero.id.clone(), ..bare.commit_info };
    bare.consensus_data_hash = zero.id;
    assert_eq!(anchor(&next).epoch().unwrap().encode(), encode(&first.set().sign(bare, &[])));
}

#[test]
fn a_list_of_qcs_is_placed_by_its_epoch() {
    let mut first = ledger([1]);
    let mut second = first.hand_over(first.set().next());
    let [early, late] = [&first, second.extend(1..=3)].map(|it| encode(&it.quorum_certs(0)));
    let mut client = start(&anchor(&first));
    assert_refused(client.update(&late, NOW), "missing_epoch", "the bundle is of epoch 2");
    assert_eq!(client.update(&early, NOW), Ok(Update::EpochChanged));
    assert_eq!(client.update(&early, NOW), Ok(Update::Known));
    assert_eq!(client.update(&late, NOW), Ok(Update::Advanced));
}

#[test]
fn a_long_list_of_qcs_is_held_in_part_and_is_evidence_in_whole() {
    let main = ledger(1..=130);
    let mut client = start(&anchor(&main));
    let before = client.export().len();
    assert_eq!(client.update(&encode(&main.quorum_certs(0)), NOW + DAY), Ok(Update::Advanced));
    let grown = client.export().len() - before;
    assert!(grown.abs_diff(HELD_BUNDLE_BYTES) < 1024, "{grown}");

    let mut client = LightClient::import(&client.export()).unwrap();
    let rival = encode(&ledger([]).fork("mallory").extend(1..=130).quorum_certs(0));
    assert!(matches!(client.update(&rival, NOW + DAY), Ok(Update::Conflict(_))));
    assert!(client.evidence().unwrap().unwrap().b == rival);
}

#[test]
fn a_commit_in_a_hosts_storage_is_still_of_its_network() {
    let ledger = ledger(1..=2);
    let host = Host::anchored(&anchor(&ledger));
    for round in 1..=2 {
        assert_eq!(host.update(&encode(&ledger.ledger_info(round))).unwrap().0, Update::Advanced);
    }
    let proof = encode(&ledger.proof(0, 1));
    let entry = LightClient::load(&host).unwrap().include_at(1, 1, &proof, Some(0), NOW).unwrap();
    assert_eq!(entry.commit().network(), Network::Diem);
}

#[test]
fn a_waypoint_is_dated_by_its_ending() {
    let mut ledger = ledger([1]);
    let mut next = ledger.hand_over(ledger.set().next());
    let ended = next.anchor().ledger_info.commit_info.timestamp_usecs / 1_000_000;
    let (ending, late) = (encode(next.anchor()), ended + 400 * DAY);
    let mut today = next.extend([1]).last().clone();
    today.timestamp_usecs = late * 1_000_000;
    let today = encode(&next.set().attest(today, &[0, 1, 2]));

    for anchor in [named(next.waypoint()), anchor(&next)] {
        let mut client = LightClient::new(&anchor, TrustingPeriod::default(), late);
        // The first is given its ending here, and the second has it, and is expired already.
        let _ = client.update(&ending, late);
        client.take_anchor(&anchor, late).unwrap();
        assert_eq!(client.expires_at(), Some(ended + 14 * DAY));
        assert_refused(client.update(&today, late), "expired", "");
    }
}

#[test]
fn a_genesis_that_tells_no_time_is_trusted_from_first_use() {
    let mut genesis = ledger([]).anchor().clone();
    genesis.ledger_info.commit_info.timestamp_usecs = 0;
    let anchor = Anchor::new(Network::Diem, None, Some(&encode(&genesis))).unwrap();
    assert_eq!(start(&anchor).expires_at(), Some(NOW + 14 * DAY));
}

#[test]
fn an_empty_epoch_change_proof_changes_nothing() {
    let mut client = start(&anchor(&ledger([])));
    let before = client.export();
    assert_eq!(client.update(&epoch_change_proof(&[]), NOW), Ok(Update::Known));
    assert_eq!(client.export(), before);
}

#[test]
fn a_proof_brings_its_own_commit() {
    let ledger = ledger(1..=5);
    let mut client = start(&anchor(&ledger));
    for (round, latest) in [(2, 2), (5, 5), (3, 5)] {
        let entry = client.prove(&encode(&ledger.proof(1, round)), Some(1), NOW).unwrap();
        assert_eq!(
            (entry.commit().header().round, client.latest().unwrap().header().round),
            (round, latest)
        );
    }
}

#[test]
fn a_waypoint_proves_what_is_in_its_own_log() {
    let mut first = ledger([1]);
    let next = first.hand_over(first.set().next());
    let mut proof = first.proof(1, 2);
    proof.ledger_info.ledger_info.commit_info.round = 77;
    let (mut client, proof) = (start(&named(next.waypoint())), encode(&proof));
    for _ in 0..2 {
        let entry = client.prove(&proof, Some(1), NOW).unwrap();
        assert_eq!(entry.transaction().unwrap().hash, first.transaction(1).hash());
        assert_eq!(
            (entry.commit().basis().as_str(), entry.commit().header().round),
            ("waypoint", 0)
        );
        assert_eq!(entry.commit().successor(), Some(next.waypoint()));
        client = LightClient::import(&client.export()).unwrap();
    }
    assert_eq!(client.latest(), None);

    let late = NOW + 400 * DAY;
    let mut stale = LightClient::new(&named(next.waypoint()), TrustingPeriod::default(), late);
    assert_refused(stale.prove(&proof, Some(1), late), "expired", "");
}
