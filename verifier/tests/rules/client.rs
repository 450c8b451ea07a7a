//! How a light client moves, and when it stops.

use quorate::limits::{MAX_DRIFT_SECONDS, PAST_EPOCHS};
use quorate::native::{Bundle, Config, Record};
use quorate::{Anchor, LightClient, Network, Relation, Status, TrustingPeriod, Update};
use quorate_fixtures::{Chain, START};

use crate::{
    DAY, NOW, anchor, assert_refused, bytes, chain, committee, epochs, fork, new_client,
    without_config,
};

fn synced(chains: &[Chain]) -> LightClient {
    let mut client = new_client();
    for chain in chains {
        assert_ne!(client.update(&bytes(chain), NOW + DAY).unwrap(), Update::Known);
    }
    client
}

/// Also checks that the refusal changed nothing.
#[track_caller]
fn refuses(client: &mut LightClient, bundle: &[u8], now: u64, code: &str, words: &str) {
    let before = client.export();
    assert_refused(client.update(bundle, now), code, words);
    assert_eq!(client.export(), before);
}

#[test]
fn it_advances_and_never_moves_back() {
    let mut client = new_client();
    assert_eq!((client.latest(), client.epoch()), (None, None));
    refuses(&mut client, &without_config(&chain(1..=4)), NOW, "missing_config", "must bring it");
    refuses(&mut client, &bytes(&chain([1, 2, 4])), NOW, "no_commit", "");
    assert_eq!(client.update(&bytes(&chain(1..=4)), NOW), Ok(Update::Advanced));
    assert_eq!(client.update(&without_config(&chain(1..=5)), NOW), Ok(Update::Advanced));

    let before = client.export();
    for seen in [chain(1..=5).bundle().compact(), chain(1..=4).bundle()] {
        assert_eq!(client.update(&seen.encode(), NOW), Ok(Update::Known));
    }
    assert_eq!(client.export(), before);
    assert_eq!(client.update(&bytes(&chain(1..=3)), NOW), Ok(Update::Known));
    assert_eq!((client.latest().unwrap().header().round, client.epoch()), (3, Some(1)));
}

#[test]
fn one_broken_link_does_not_hide_the_epoch_of_a_bundle() {
    let mut client = synced(&[chain(1..=3)]);
    for place in [0, 3] {
        let mut bundle = Bundle { config: None, ..chain(1..=4).bundle().compact() };
        match &mut bundle.records[place] {
            Record::Block(block) => block.timestamp += 1,
            Record::Qc(qc) => qc.block.0[0] ^= 1,
        }
        refuses(&mut client, &bundle.encode(), NOW, "broken_chain", "");
    }
}

#[test]
fn it_follows_hand_overs_one_at_a_time() {
    let (ended, mut third) = epochs(2);
    third.extend(1..=3);
    let mut client = new_client();
    refuses(&mut client, &bytes(&third), NOW, "untrusted_config", "hashes to");
    assert_eq!(client.update(&bytes(&ended[0]), NOW), Ok(Update::EpochChanged));
    assert_eq!((client.epoch(), client.trust()), (Some(2), ended[1].committee().hash().into()));
    refuses(
        &mut client,
        &bytes(&third),
        NOW,
        "missing_epoch",
        "from epoch 2 to epoch 3 is missing",
    );
    refuses(&mut client, &without_config(&third), NOW, "missing_config", "fit no epoch");
    assert_eq!(client.update(&bytes(&ended[1]), NOW), Ok(Update::EpochChanged));
    assert_eq!(client.update(&bytes(&third), NOW), Ok(Update::Advanced));

    for rival in [
        committee().edited(|c| c.epoch = 3),
        committee().edited(|c| c.validators[0].power = 2),
        committee().edited(|c| (c.chain, c.epoch) = ("other".into(), 9)),
    ] {
        refuses(
            &mut client,
            &bytes(Chain::new(rival).extend(1..=3)),
            NOW,
            "untrusted_config",
            "hashes to",
        );
    }
}

#[test]
fn the_next_epoch_is_of_the_same_chain_with_the_next_number_and_valid_keys() {
    let refused = |edit: &dyn Fn(&mut Config), words| {
        let mut first = chain([]);
        let mut second = first.hand_over(committee().edited(edit));
        second.extend(5..=7);
        refuses(&mut synced(&[first]), &bytes(&second), NOW, "invalid_config", words);
    };
    refused(&|config| config.validators[0].power = 2, "epoch 1 hands over to epoch 1");
    refused(&|config| config.epoch = 3, "epoch 1 hands over to epoch 3");
    refused(&|config| (config.epoch, config.chain) = (2, "other".into()), "another chain");
    refused(
        &|config| (config.epoch, config.validators[3].key) = (2, [0; 32]),
        "member 3 has small order",
    );
}

/// Otherwise a faulty quorum could have its fork believed, and make sure that nothing froze the client.
#[test]
fn a_hand_over_to_an_ended_epoch_does_not_hide_that_epoch_from_evidence() {
    for count in [0, 2] {
        let (mut ended, mut last) = epochs(count);
        last.hand_over(committee());
        ended.push(last);
        let (honest, rival) = (bytes(&ended[0]), bytes(&fork(&chain([]), 1..=3)));
        let mut client = synced(&ended);
        assert_eq!(client.update(&honest, NOW), Ok(Update::Known));
        client.clone().submit_evidence(&honest, &rival, NOW).unwrap();
        assert!(matches!(client.update(&rival, NOW), Ok(Update::Conflict(_))));
    }
}

#[test]
fn a_past_epoch_is_checked_while_it_is_remembered() {
    let (ended, _) = epochs(PAST_EPOCHS + 1);
    let mut client = synced(&ended);
    refuses(&mut client, &bytes(&ended[0]), NOW, "forgotten_epoch", "cannot tell: epoch 1 ");

    let before = client.latest().cloned();
    let mut longer = ended[1].clone();
    longer.extend([4]);
    for bundle in [bytes(&ended[1]), without_config(&ended[1]), bytes(&longer)] {
        assert_eq!(client.update(&bundle, NOW), Ok(Update::Known));
    }
    let proof = ended[1].proof(0).encode();
    assert_eq!(
        client.include_in(&bytes(&ended[1]), &proof, None, NOW).unwrap().commit().epoch(),
        2
    );
    assert_eq!(client.include_at(2, 1, &proof, None, NOW).unwrap().bytes(), ended[1].entry(0));
    assert_refused(client.include_at(2, 3, &proof, None, NOW), "unknown_commit", "");
    assert_refused(client.include_at(1, 1, &proof, None, NOW), "unknown_commit", "");
    assert_eq!(client.latest().cloned(), before);

    let rival = fork(&ended[0].next_epoch(), 1..=3);
    assert!(matches!(client.update(&bytes(&rival), NOW), Ok(Update::Conflict(_))));
}

/// Its validators may have left, and could otherwise prove anything, or freeze the client.
#[test]
fn a_past_epoch_is_not_trusted_past_the_trusting_period() {
    let (ended, mut current) = epochs(1);
    let mut client = synced(&ended);
    current.wait(10 * DAY).extend(1..=3);
    assert_eq!(client.update(&bytes(&current), START + 11 * DAY), Ok(Update::Advanced));

    let (forged, end) = (bytes(&fork(&chain([]), 1..=3)), START + 1 + 14 * DAY);
    refuses(&mut client, &forged, end, "forgotten_epoch", "epoch 1 ");
    assert!(matches!(client.update(&forged, end - 1), Ok(Update::Conflict(_))));
}

#[test]
fn trust_runs_from_first_use_and_then_from_the_newest_commit() {
    let mut client = new_client();
    assert_eq!(client.expires_at(), Some(NOW + 14 * DAY));
    refuses(&mut client, &bytes(&chain(1..=3)), NOW + 14 * DAY, "expired", "it needs a new anchor");

    let mut chain = chain([]);
    let first = bytes(chain.wait(DAY).extend(1..=3));
    assert_eq!(client.update(&first, NOW + 13 * DAY), Ok(Update::Advanced));
    let end = START + 1 + 15 * DAY;
    assert_eq!([client.status(end - 1), client.status(end)], [Status::Active, Status::Expired]);
    assert_refused(client.include(&chain.proof(0).encode(), None, end), "expired", "");
    let second = bytes(chain.extend([4]));
    refuses(&mut client, &second, end, "expired", &end.to_string());
    assert_eq!(client.update(&second, end - 1), Ok(Update::Advanced));
    assert_eq!(client.expires_at(), Some(end + 1));

    client.set_trusting_period(TrustingPeriod::Unlimited);
    assert_eq!((client.expires_at(), client.status(u64::MAX)), (None, Status::Active));
}

#[test]
fn a_commit_from_the_future_is_refused() {
    let (mut client, mut chain) = (new_client(), chain([]));
    let bundle = bytes(chain.wait(DAY).extend(1..=3));
    let earliest = START + DAY + 1 - MAX_DRIFT_SECONDS;
    refuses(&mut client, &bundle, earliest - 1, "future_commit", "301 seconds in the future");
    assert_eq!(client.update(&bundle, earliest), Ok(Update::Advanced));
}

#[test]
fn a_conflict_freezes_it_for_good_with_evidence_that_anyone_can_check() {
    let (honest, rival) = (chain(1..=5), fork(&chain([1]), 6..=8));
    let mut client = synced(std::slice::from_ref(&honest));
    let mut forged = bytes(&rival);
    *forged.last_mut().unwrap() ^= 1;
    refuses(&mut client, &forged, NOW, "bad_signature", "");
    assert!(client.evidence().unwrap().is_none());

    let Ok(Update::Conflict(conflict)) = client.update(&without_config(&rival), NOW) else {
        panic!()
    };
    let mut client = LightClient::import(&client.export()).unwrap();
    client.set_trusting_period(TrustingPeriod::Unlimited);
    assert_eq!((client.status(NOW), client.latest().unwrap().header().round), (Status::Frozen, 3));
    refuses(&mut client, &bytes(&chain(1..=6)), NOW, "frozen", "");
    assert_refused(client.include(&honest.proof(0).encode(), None, NOW), "frozen", "");
    assert_refused(client.submit_evidence(&bytes(&honest), &bytes(&rival), NOW), "frozen", "");

    let evidence = client.evidence().unwrap().unwrap();
    let (a, b) = (anchor().verify(&evidence.a).unwrap(), anchor().verify(&evidence.b).unwrap());
    assert_eq!((&evidence.conflict, evidence.epoch.trust()), (&conflict, anchor().trust()));
    assert_eq!(a.compare(&b), Ok(Relation::Conflict(conflict)));
}

#[test]
fn a_conflicting_bundle_proves_no_entry() {
    let (mut client, rival) = (synced(&[chain(1..=3)]), fork(&chain([]), 1..=3));
    assert_refused(
        client.include_in(&bytes(&rival), &rival.proof(0).encode(), None, NOW),
        "frozen",
        "",
    );
    assert_eq!(client.status(NOW), Status::Frozen);
    assert_refused(new_client().include(&rival.proof(0).encode(), None, NOW), "unknown_commit", "");
}

#[test]
fn two_bundles_freeze_it_only_if_both_verify_and_conflict() {
    let (a, b) = (chain(1..=3), fork(&chain([]), 1..=3));
    let mut client = new_client();
    let unsigned = bytes(chain([]).fork("eve").signed_by(&[1]).extend(1..=3));
    assert_refused(
        client.submit_evidence(&bytes(&a), &bytes(&chain(1..=4)), NOW),
        "no_conflict",
        "",
    );
    assert_refused(client.submit_evidence(&bytes(&a), &unsigned, NOW), "no_quorum", "");
    assert_refused(client.submit_evidence(&unsigned, &bytes(&a), NOW), "no_quorum", "");
    assert_eq!(client.export(), new_client().export());

    for (a, b) in [(bytes(&a), without_config(&b)), (without_config(&a), bytes(&b))] {
        let mut client = new_client();
        assert_eq!(client.submit_evidence(&a, &b, NOW).unwrap().power(), 2);
        assert_eq!(LightClient::import(&client.export()).unwrap().status(NOW), Status::Frozen);
    }
}

#[test]
fn an_anchor_agrees_if_it_is_the_first_or_a_remembered_epoch() {
    let (ended, current) = epochs(PAST_EPOCHS + 2);
    let client = synced(&ended);
    let check = |chain: &Chain| client.check_anchor(&Anchor::from(chain.committee().hash()));
    assert_eq!([check(&ended[0]), check(&ended[2]), check(&current)], [Ok(()), Ok(()), Ok(())]);
    assert_refused(check(&ended[1]), "untrusted_config", "the client started from");
}

#[test]
fn the_next_config_may_come_apart_from_its_bundles() {
    let (ended, mut current) = epochs(1);
    let config = |chain: &Chain| {
        Anchor::new(Network::Native, None, Some(&chain.committee().config().encode())).unwrap()
    };
    let mut client = synced(&ended);
    let before = client.export();
    assert_eq!(
        [client.take_config(&anchor()), client.take_config(&config(&ended[0]))],
        [Ok(()), Ok(())]
    );
    assert_refused(client.take_config(&config(&epochs(2).1)), "untrusted_config", "");
    assert_eq!(client.export(), before);

    client.take_config(&config(&current)).unwrap();
    let mut client = LightClient::import(&client.export()).unwrap();
    assert_eq!(client.update(&without_config(current.extend(1..=3)), NOW), Ok(Update::Advanced));
    let before = client.export();
    assert_eq!((client.take_config(&config(&current)), client.export()), (Ok(()), before));
}
