//! A light client that follows peers, directly and through a gateway.

use quorate::Status;
use quorate_fixtures::diem::account;
use quorate_sources::ErrorKind;

use super::*;
use crate::support::{balance, client, extend, gateway, payment, sources, sync, through};

#[test]
fn a_waypoint_and_a_peer_lead_to_a_balance_and_a_payment() {
    let (node, peer) = start(&STORY.chain, Settings::cramped());
    let direct = || sources([peer.clone()]);
    let relay = gateway(direct(), |_| {});
    for sources in [through(&relay), direct()] {
        let (balance, seen) = balance(&sources, &mut client(&STORY.chain));
        assert_eq!((balance.unwrap(), seen.faults()), (STORY.accounts[2].balance, vec![]));
        let paid = &STORY.payments[1];
        let (amount, _) = payment(&sources, &mut client(&STORY.chain), paid.index);
        assert_eq!(amount.unwrap(), paid.amount.into());
    }
    assert_eq!((node.counts().connections, node.counts().invalid), (1, 0));
}

#[test]
fn the_chain_moves_on_between_a_sync_and_a_balance() {
    let (node, peer) = start(&STORY.chain, Settings::default());
    let (sources, mut client) = (sources([peer]), client(&STORY.chain));
    sync(&sources, &mut client).0.unwrap();

    let longer = extend(STORY.chain.clone(), 2);
    node.serve(&longer);
    assert_eq!(balance(&sources, &mut client).0.unwrap(), longer.balance(account("carol")));
}

#[test]
fn a_bad_peer_is_named_and_a_good_one_followed() {
    let (_node, good) = start(&STORY.chain, Settings::default());
    for (fault, kind) in [
        (Fault::Lie, ErrorKind::Invalid),
        (Fault::LieState, ErrorKind::Invalid),
        (Fault::Withhold, ErrorKind::Behind),
        (Fault::Full, ErrorKind::Down),
    ] {
        let (node, bad) = faulty(fault);
        let (balance, seen) = balance(&sources([bad, good.clone()]), &mut client(&STORY.chain));
        assert_eq!(balance.unwrap(), STORY.accounts[2].balance);
        assert_eq!(seen.faults().first(), Some(&(&*node.address(), kind)), "{fault:?}");
        assert!(seen.faults().iter().all(|(name, _)| *name != good.name()));
    }
}

#[test]
fn two_peers_on_two_sides_of_a_fork_freeze_the_client() {
    let [(_a, ours), (_b, theirs)] =
        [&STORY.chain, &STORY.rival].map(|chain| start(chain, Settings::default()));
    let mut client = client(&STORY.chain);
    sync(&sources([ours, theirs]), &mut client).0.unwrap();
    assert_eq!(client.status(START), Status::Frozen);
}
