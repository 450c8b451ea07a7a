//! A node that misbehaves.

use std::thread;

use quorate::ErrorCode;
use quorate_fixtures::diem::account;
use quorate_sources::ErrorKind;

use super::*;

#[test]
fn each_fault_has_its_error_and_the_peer_serves_again_after_it() {
    let cases = [
        (Fault::Mute, ErrorKind::Slow, "silent"),
        (Fault::Stall, ErrorKind::Slow, ""),
        (Fault::Drip, ErrorKind::Slow, ""),
        (Fault::Garble, ErrorKind::Invalid, "does not parse"),
        (Fault::Flood, ErrorKind::Invalid, "floods"),
        (Fault::Nag, ErrorKind::Invalid, "floods"),
        (Fault::Bloat, ErrorKind::Invalid, "over 16777216 bytes"),
        (Fault::Full, ErrorKind::Down, "full"),
    ];
    thread::scope(|scope| {
        for (fault, kind, words) in cases {
            scope.spawn(move || {
                let (node, peer) = faulty(fault);
                let short = || within(1_000);
                let error = peer.latest(&if kind == ErrorKind::Slow { short() } else { call() });
                let error = error.unwrap_err();
                assert_eq!(error.kind(), kind, "{fault:?}: {error}");
                assert!(error.to_string().contains(words), "{fault:?}: {error}");
                let tries = if fault == Fault::Full { 4..=4 } else { 0..=1 };
                assert!(tries.contains(&node.counts().connections), "{fault:?}");

                node.set_fault(None);
                assert_eq!(peer.latest(&call()).unwrap(), encode(STORY.chain.newest()));
            });
        }
    });
}

#[test]
fn the_deadline_ends_a_wait_that_the_timeout_would_allow() {
    let (_node, peer) = faulty(Fault::Stall);
    let mut options = Options::default();
    (options.timeout, options.deadline) = (Duration::from_secs(3_600), Duration::from_millis(500));
    assert_eq!(peer.latest(&Call::new(&options)).unwrap_err().kind(), ErrorKind::Slow);
}

#[test]
fn a_look_up_goes_on_across_dropped_connections() {
    let (node, peer) = faulty(Fault::Cut);
    let (chain, bob) = (&STORY.chain, account("bob"));
    let expected = chain.balance_proof(bob, ending(chain, 0)).encode();
    assert_eq!(balance_proof(&*peer, chain, bob, &call()).unwrap(), expected);
    assert!(node.counts().connections > 2);

    node.disconnect();
    assert_eq!(peer.latest(&call()).unwrap(), encode(chain.newest()));
}

#[test]
fn a_node_with_no_room_left_is_called_full() {
    let (node, first) = start(&STORY.chain, Settings { strangers: 1, ..Settings::default() });
    first.latest(&call()).unwrap();
    let second = open(Network::Aptos, &node.address(), &Options::default()).unwrap();
    assert!(second.latest(&call()).unwrap_err().to_string().contains("full"));
    first.latest(&call()).unwrap();
    drop(first);
    crate::support::eventually(|| second.latest(&call()).is_ok());
}

#[test]
fn a_refusal_for_too_many_invalid_requests_is_not_evaded() {
    let (node, peer) = start(&STORY.chain, Settings { invalid_requests: 0, ..Settings::default() });
    assert_eq!(peer.latest(&call()).unwrap_err().kind(), ErrorKind::Down);
    assert_eq!((node.counts().connections, node.counts().requests), (1, 1));
}

#[test]
fn the_verifier_refuses_what_a_liar_alters() {
    let (chain, bob) = (&STORY.chain, account("bob"));
    let question = Question::balance(Address(bob), None);
    for (fault, code) in
        [(Fault::Lie, ErrorCode::BadSignature), (Fault::LieState, ErrorCode::NotIncluded)]
    {
        let (_node, peer) = faulty(fault);
        let proof = balance_proof(&*peer, chain, bob, &call()).unwrap();
        assert_eq!(anchor(chain, 3).answer(&question, &proof, START).unwrap_err().code(), code);

        let proof = peer.transaction(STORY.payments[0].index, &call()).unwrap();
        let commit = anchor(chain, 4).verify(&peer.latest(&call()).unwrap());
        assert_eq!(
            commit.and_then(|commit| commit.include(&proof, None)).unwrap_err().code(),
            code
        );
    }
}
