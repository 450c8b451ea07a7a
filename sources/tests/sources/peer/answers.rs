//! An honest node, with each of its habits.

use std::thread;
use std::time::Instant;

use quorate_fixtures::diem::state::StateKey;
use quorate_fixtures::diem::{ValidatorSet, account};
use quorate_sources::ErrorKind;

use super::*;

fn all_endings(peer: &dyn Source) -> Vec<Vec<u8>> {
    let mut endings = Vec::new();
    loop {
        match peer.endings(endings.len() as u64, &call()).unwrap() {
            page if page.is_empty() => return endings,
            page => endings.extend(page),
        }
    }
}

#[test]
fn it_gives_the_very_proofs_that_the_chain_would() {
    let open_libra = Story::new(Network::OpenLibra, START, 600);
    let one_item = Settings { state_items: 1, chain_id: 1, ..Settings::default() };
    for (story, settings) in [
        (&*STORY, Settings::default()),
        (&*STORY, Settings::cramped()),
        (&*STORY, one_item),
        (&open_libra, Settings::cramped()),
    ] {
        let chain = &story.chain;
        let (node, peer) = start(chain, settings);
        assert_eq!(peer.latest(&call()).unwrap(), encode(chain.newest()));
        assert_eq!(all_endings(&*peer), chain.endings().iter().map(encode).collect::<Vec<_>>());

        let newest = chain.newest().ledger_info.commit_info.version;
        for version in 0..=newest {
            let expected = chain.transaction_proof(version, newest).encode();
            assert_eq!(peer.transaction(version, &call()).unwrap(), expected, "{version}");
        }
        let strangers = (0..12).map(|number| account(&number.to_string()));
        for owner in story.accounts.iter().map(|holder| holder.address).chain(strangers) {
            let expected = chain.balance_proof(owner, ending(chain, 0)).encode();
            assert_eq!(balance_proof(&*peer, chain, owner, &call()).unwrap(), expected);
        }
        assert_eq!((node.counts().connections, node.counts().invalid), (1, 0));
    }
}

#[test]
fn the_verifier_takes_a_balance_and_a_payment() {
    let (_node, peer) = start(&STORY.chain, Settings::default());
    for holder in &STORY.accounts {
        let proof = balance_proof(&*peer, &STORY.chain, holder.address, &call()).unwrap();
        let question = Question::balance(Address(holder.address), None);
        let balance = anchor(&STORY.chain, 3).answer(&question, &proof, START).unwrap();
        assert_eq!(balance.amount(), holder.balance);
    }
    let commit = anchor(&STORY.chain, 4).verify(&peer.latest(&call()).unwrap()).unwrap();
    for payment in &STORY.payments {
        let entry =
            commit.include(&peer.transaction(payment.index, &call()).unwrap(), None).unwrap();
        assert_eq!(entry.received(Address(payment.to), None).unwrap(), payment.amount.into());
    }
}

#[test]
fn a_balance_among_200_000_items_takes_at_most_150_requests() {
    let mut chain = Economy::new(ValidatorSet::new(Network::Aptos, 1, &[1], 1), START, 200_000);
    let version = chain.end_epoch();
    let (node, peer) = start(&chain, Settings::default());
    for owner in ["alice", "bob", "nobody"].map(account) {
        let before = node.counts().requests;
        let proof = balance_proof(&*peer, &chain, owner, &call()).unwrap();
        assert_eq!(proof, chain.balance_proof(owner, version).encode());
        assert!(node.counts().requests - before <= 150, "{:?}", node.counts());
    }
}

#[test]
fn a_waypoints_ending_is_found_among_many_in_few_requests() {
    let mut chain = Economy::new(ValidatorSet::new(Network::Aptos, 1, &[1], 1), START, 0);
    for epoch in 1..130 {
        if epoch % 3 == 0 {
            chain.close_block();
        }
        chain.end_epoch();
    }
    let (node, peer) = start(&chain, Settings::default());
    let endings = chain.endings();
    for (epoch, most) in [(0, 2), (1, 3), (64, 28), (65, 28), (128, 28), (129, 21)] {
        let (before, ending) = (node.counts().requests, &endings[epoch]);
        let found = peer.ending_at(ending.ledger_info.commit_info.version, &call()).unwrap();
        assert_eq!(found, encode(ending));
        assert!(node.counts().requests - before <= most, "epoch {epoch}");
    }
    for no_ending in [3, 83, u64::MAX] {
        assert_eq!(peer.ending_at(no_ending, &call()).unwrap_err().kind(), ErrorKind::Missing);
    }
    assert_eq!(peer.endings(5, &call()).unwrap().len(), 100);
    assert_eq!(node.counts().invalid, 0);
}

#[test]
fn nothing_is_asked_that_the_summary_rules_out() {
    let chain = &STORY.chain;
    let (node, peer) = start(chain, Settings { kept_versions: 2, ..Settings::default() });
    let pruned = peer.transaction(9, &call()).unwrap_err();
    assert_eq!(pruned.to_string(), "it has the transactions of versions 10 to 12, and not 9");
    let state = balance_proof(&*peer, chain, account("bob"), &call()).unwrap_err();
    assert!(state.to_string().contains("only at an epoch's end"), "{state}");
    for error in [pruned, state, peer.transaction(u64::MAX, &call()).unwrap_err()] {
        assert_eq!(error.kind(), ErrorKind::Missing);
    }
    assert!(peer.transaction(10, &call()).is_ok());
    assert!(peer.endings(u64::MAX, &call()).unwrap().is_empty());
    assert_eq!(node.counts().invalid, 0);
}

#[test]
fn state_comes_from_the_ending_before_while_the_newest_has_no_tree() {
    let (chain, carol) = (&STORY.chain, account("carol"));
    let proof = |missing_trees| {
        let (_node, peer) = start(chain, Settings { missing_trees, ..Settings::default() });
        balance_proof(&*peer, chain, carol, &call())
    };
    assert_eq!(proof(1).unwrap(), chain.balance_proof(carol, ending(chain, 1)).encode());
    assert_eq!(proof(2).unwrap_err().kind(), ErrorKind::Missing);
}

#[test]
fn a_chunk_too_large_for_the_nodes_frames_is_asked_for_in_single_items() {
    let mut chain = Economy::new(ValidatorSet::new(Network::Aptos, 1, &[1], 1), START, 0);
    for number in 0..20 {
        chain.put(&StateKey::Raw(vec![number]), vec![number; 40_000]);
    }
    let version = chain.end_epoch();
    let (node, peer) = start(&chain, Settings { frame_bytes: 256, ..Settings::default() });
    let proof = balance_proof(&*peer, &chain, account("bob"), &within(4_000));
    assert_eq!(proof.unwrap(), chain.balance_proof(account("bob"), version).encode());
    assert_eq!(node.counts().connections, 2);
}

#[test]
fn many_callers_share_one_connection_and_a_bound_on_what_is_in_flight() {
    let (chain, latency) = (&STORY.chain, Duration::from_millis(50));
    let (node, peer) = start(chain, Settings { latency, ..Settings::default() });
    thread::scope(|scope| {
        for number in 0..24 {
            let (peer, owner) = (&*peer, account(&number.to_string()));
            scope.spawn(move || {
                let proof = balance_proof(peer, chain, owner, &call()).unwrap();
                assert_eq!(proof, chain.balance_proof(owner, ending(chain, 0)).encode());
            });
        }
    });
    assert_eq!(node.counts().connections, 1);
    assert!((2..=48).contains(&node.counts().most_in_flight), "{:?}", node.counts());
}

#[test]
fn pings_are_answered_while_nobody_asks_anything() {
    let ping_interval = Duration::from_millis(200);
    let (node, peer) = start(&STORY.chain, Settings { ping_interval, ..Settings::default() });
    peer.latest(&call()).unwrap();
    let began = Instant::now();
    while node.counts().pongs < 7 {
        assert!(began.elapsed() < Duration::from_secs(60), "{:?}", node.counts());
        thread::sleep(ping_interval);
    }
    peer.latest(&call()).unwrap();
    assert_eq!(node.counts().connections, 1);
}
