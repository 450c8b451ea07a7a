//! Trust follows the evidence.

use quorate::limits::MAX_DRIFT_SECONDS;
use quorate::{LightClient, Status, TrustingPeriod, Update};
use quorate_fixtures::{Committee, START};

use crate::{DAY, NOW, anchor, assert_refused, bytes, chain, fork};

fn first_used(now: u64) -> LightClient {
    LightClient::new(&anchor(), TrustingPeriod::default(), now)
}

#[test]
fn an_old_commit_never_shortens_trust() {
    let (late, mut chain) = (NOW + 30 * DAY, chain(1..=3));
    let mut client = first_used(late);
    for _ in 0..2 {
        assert_eq!(client.update(&bytes(&chain), late), Ok(Update::Advanced));
        assert_eq!(client.expires_at(), Some(late + 14 * DAY));
        chain.extend([chain.round() + 1]);
    }
    assert_eq!(
        client.update(&bytes(chain.wait(30 * DAY).extend(6..=8)), late),
        Ok(Update::Advanced)
    );
}

#[test]
fn a_hand_over_shows_how_old_the_anchor_was() {
    let late = NOW + 30 * DAY;
    for takes_a_commit_first in [false, true] {
        let (mut client, mut chain) = (first_used(late), chain(1..=3));
        if takes_a_commit_first {
            assert_eq!(client.update(&bytes(&chain), late), Ok(Update::Advanced));
        }
        let mut next = chain.hand_over(chain.committee().next());
        assert_eq!(client.update(&bytes(&chain), late), Ok(Update::EpochChanged));
        assert_eq!(client.expires_at(), Some(START + 4 + 14 * DAY));
        assert_refused(
            client.update(&bytes(next.wait(30 * DAY).extend(1..=3)), late),
            "expired",
            "",
        );
    }
}

#[test]
fn a_client_with_no_commit_starts_afresh_from_its_anchor() {
    for wrong in [DAY, NOW + 1000 * DAY] {
        let mut client = LightClient::import(&first_used(wrong).export()).unwrap();
        let other = Committee::seeded(9, 4).hash().into();
        assert_refused(client.take_anchor(&other, NOW), "untrusted_config", "");
        assert_eq!(client.expires_at(), Some(wrong + 14 * DAY));
        client.take_anchor(&anchor(), NOW).unwrap();
        assert_eq!(client.export(), first_used(NOW).export());
    }
}

#[test]
fn its_anchor_revives_no_client_that_has_a_commit_or_is_frozen() {
    let (mut synced, mut frozen) = (first_used(NOW), first_used(NOW));
    assert_eq!(synced.update(&bytes(&chain(1..=3)), NOW), Ok(Update::Advanced));
    frozen.submit_evidence(&bytes(&chain(1..=3)), &bytes(&fork(&chain([]), 1..=3)), NOW).unwrap();
    for (mut client, status) in [(synced, Status::Expired), (frozen, Status::Frozen)] {
        client.take_anchor(&anchor(), NOW + 20 * DAY).unwrap();
        assert_eq!(client.status(NOW + 20 * DAY), status);
    }
}

#[test]
fn a_clock_that_was_ahead_at_first_use_does_not_stretch_trust() {
    let drift = MAX_DRIFT_SECONDS;
    for (ahead, gained) in [(1000 * DAY, 0), (drift + 1, 0), (drift, drift)] {
        let mut client = first_used(NOW + ahead);
        assert_eq!(client.update(&bytes(&chain(1..=3)), NOW), Ok(Update::Advanced));
        assert_eq!(client.expires_at(), Some(NOW + gained + 14 * DAY));
    }
}

#[test]
fn an_epoch_is_remembered_for_as_long_as_it_is_trusted_and_then_dropped() {
    let (mut client, mut current) = (first_used(NOW), chain([]));
    let (mut ended, mut sizes) = (Vec::new(), Vec::new());
    for day in 1..=40 {
        let committee = current.committee().edited(|config| config.epoch += 1);
        let next = current.wait(DAY - 3).hand_over(committee);
        ended.push(std::mem::replace(&mut current, next));
        let now = START + day * DAY;
        assert_eq!(client.update(&bytes(&ended[ended.len() - 1]), now), Ok(Update::EpochChanged));
        client = LightClient::import(&client.export()).unwrap();
        sizes.push(client.export().len());
    }
    let mut prove = |day: usize| {
        let chain = &ended[day - 1];
        client.include_in(&bytes(chain), &chain.proof(0).encode(), None, START + 40 * DAY)
    };
    assert_eq!(prove(27).unwrap().commit().epoch(), 27);
    assert_refused(prove(26), "forgotten_epoch", "epoch 26 ");
    // Only the numbers get longer.
    assert!(sizes[39] < sizes[14] + 512, "{sizes:?}");
}
