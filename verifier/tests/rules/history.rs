//! A client never gives two answers.

use quorate::limits::{REMEMBERED_COMMITS, REMEMBERED_ENTRIES};
use quorate::native::Block;
use quorate::{LightClient, Status, TrustingPeriod, Update};
use quorate_fixtures::{Chain, Committee, MICROS};

use crate::{DAY, NOW, assert_refused, bytes, chain, epochs, fork, new_client};

fn compact(chain: &Chain) -> Vec<u8> {
    chain.bundle().compact().encode()
}

/// A client that has accepted the commits of `rounds`, in that order, and has been saved since.
fn after(rounds: &[u64]) -> LightClient {
    let mut client = new_client();
    for round in rounds {
        assert!(!matches!(
            client.update(&compact(&chain(1..=round + 2)), NOW).unwrap(),
            Update::Conflict(_)
        ));
    }
    LightClient::import(&client.export()).unwrap()
}

/// A commit of `round` whose records meet no others, with the header that `edit` gives it.
fn stray(round: u64, edit: impl FnOnce(&mut Block)) -> Vec<u8> {
    let mut block = chain(1..=round + 2).committed().block;
    edit(&mut block);
    let mut stray = fork(&chain([]), [1]);
    for round in round..round + 3 {
        stray.push_with(round, |it| *it = Block { round, parent: it.parent, ..block });
    }
    compact(&stray)
}

#[track_caller]
fn needs_evidence(client: &mut LightClient, bundle: &[u8], round: u64) {
    let before = client.export();
    assert_refused(
        client.update(bundle, NOW),
        "needs_evidence",
        &format!("round {round} in epoch 1"),
    );
    assert!(client.export() == before);

    let mut client = client.clone();
    client.submit_evidence(&compact(&chain(1..=round + 2)), bundle, NOW).unwrap();
    assert_eq!(client.status(NOW), Status::Frozen);
}

#[test]
fn a_rival_of_any_accepted_commit_is_refused_in_whatever_order_they_came() {
    for rounds in [[5, 10, 15, 40], [40, 15, 10, 5], [10, 40, 5, 15]] {
        let mut client = after(&rounds);
        for round in [5, 10, 15] {
            needs_evidence(&mut client, &stray(round, |_| {}), round);
            assert_eq!(client.checkpoint(1, round).unwrap().unwrap().header().size, round);
        }
    }
}

#[test]
fn a_commit_must_follow_the_one_below_it_and_be_followed_by_the_one_above() {
    for rounds in [[5, 15, 25, 40], [40, 5, 25, 15]] {
        let mut client = after(&rounds);
        needs_evidence(&mut client, &stray(10, |block| block.size = 4), 5);
        needs_evidence(&mut client, &stray(10, |block| block.size = 5), 5);
        needs_evidence(&mut client, &stray(10, |block| block.size = 15), 15);
        needs_evidence(&mut client, &stray(10, |block| block.size = 16), 15);
        needs_evidence(&mut client, &stray(10, |block| block.timestamp += 6 * MICROS), 15);
        needs_evidence(&mut client, &stray(2, |block| block.size = 6), 5);
        assert_eq!(client.update(&stray(10, |_| {}), NOW), Ok(Update::Known));
    }
}

#[test]
fn the_other_blocks_of_a_bundle_are_checked_too() {
    let mut client = after(&[5, 40]);
    let with_ancestor = fork(&chain(1..=4), 5..=12).bundle_from(5).encode();
    let going_around = fork(&chain(1..=4), 8..=12).bundle_from(4).encode();
    let with_descendant = compact(&fork(&chain(1..=4), [5]));
    for bundle in [with_ancestor, going_around, with_descendant] {
        needs_evidence(&mut client, &bundle, 5);
    }
    assert_eq!(client.update(&bytes(&chain(1..=12)), NOW), Ok(Update::Known));
}

#[test]
fn the_log_goes_on_from_one_epoch_to_the_next() {
    let (ended, second) = epochs(1);
    let mut restarted = Chain::new(second.committee().clone()).fork("mallory");
    restarted.extend(1..=3);
    for has_moved_on in [false, true] {
        let mut client = new_client();
        assert_eq!(client.update(&bytes(&ended[0]), NOW), Ok(Update::EpochChanged));
        if has_moved_on {
            let later = compact(second.clone().extend(1..=20));
            assert_eq!(client.update(&later, NOW), Ok(Update::Advanced));
        }
        assert_refused(
            client.update(&bytes(&restarted), NOW),
            "needs_evidence",
            "round 1 in epoch 1",
        );
    }
}

#[test]
fn commits_that_agree_still_prove_only_one_entry_at_an_index() {
    let (honest, rival) = (chain(1..=7), fork(&chain([1]), 2..=22));
    let mut client = after(&[5]);
    assert_eq!(
        client.prove(&honest.proof(1).encode(), None, NOW).unwrap().bytes(),
        honest.entry(1)
    );

    let mut client = LightClient::import(&client.export()).unwrap();
    assert_eq!(client.update(&compact(&rival), NOW), Ok(Update::Advanced));
    let proof = rival.proof(1).encode();
    for refused in [
        client.include(&proof, None, NOW),
        client.include_at(1, 20, &proof, None, NOW),
        client.include_in(&compact(&rival), &proof, None, NOW),
        client.prove(&proof, None, NOW),
    ] {
        assert_refused(refused, "needs_evidence", "round 5 in epoch 1");
    }
    assert_eq!(client.prove(&rival.proof(0).encode(), None, NOW).unwrap().bytes(), honest.entry(0));
}

#[test]
fn the_highest_commits_and_entries_are_remembered_and_no_more() {
    let mut chain = Chain::new(Committee::seeded(1, 1));
    let mut client =
        LightClient::new(&chain.committee().hash().into(), TrustingPeriod::Unlimited, NOW);
    let rival = |round: u64| {
        compact(Chain::new(Committee::seeded(1, 1)).fork("mallory").extend(1..=round + 2))
    };
    let mut sizes = Vec::new();
    chain.extend(1..=2);
    let last = REMEMBERED_COMMITS as u64 + 10;
    for round in 1..=last {
        let bundle = chain.extend([round + 2]).bundle_from(round).encode();
        client.include_in(&bundle, &chain.proof(round - 1).encode(), None, NOW + DAY).unwrap();
        sizes.extend((round > last - 10).then(|| client.export().len()));
    }
    assert!(sizes[9] < sizes[0] + 128 && sizes[9] < 600 << 10, "{sizes:?}");
    assert_refused(client.update(&rival(11), NOW), "needs_evidence", "round 11 ");
    assert_eq!(client.update(&rival(5), NOW), Ok(Update::Known));
    assert_eq!(client.checkpoint(1, 10), Ok(None));

    let lowest = last - REMEMBERED_ENTRIES as u64;
    let mut other = Chain::new(chain.committee().clone()).fork("mallory");
    (0..=last + 10).for_each(|_| _ = other.append(b"another"));
    other.wait(DAY).extend([1, last + 10, last + 11, last + 12]);
    assert_eq!(client.update(&compact(&other), NOW + 2 * DAY), Ok(Update::Advanced));
    assert_refused(client.include(&other.proof(lowest).encode(), None, NOW), "needs_evidence", "");
    client.include(&other.proof(lowest - 1).encode(), None, NOW).unwrap();
}

/// With the commits below it forgotten, nothing says where it belongs but the epoch before.
#[test]
fn a_commit_below_all_that_are_remembered_must_still_go_on_from_the_epoch_before() {
    let mut first = Chain::new(Committee::seeded(1, 1));
    let mut second = first.hand_over(first.committee().next());
    let mut client =
        LightClient::new(&first.committee().hash().into(), TrustingPeriod::Unlimited, NOW);
    assert_eq!(client.update(&bytes(&first), NOW), Ok(Update::EpochChanged));
    second.extend(1..=2);
    for round in 1..=REMEMBERED_COMMITS as u64 + 10 {
        let bundle = second.extend([round + 2]).bundle_from(round).encode();
        assert_eq!(client.update(&bundle, NOW + DAY), Ok(Update::Advanced));
    }
    let mut restarted = Chain::new(second.committee().clone()).fork("mallory");
    let refused = client.update(&bytes(restarted.extend(1..=3)), NOW + DAY);
    assert_refused(refused, "needs_evidence", "round 1 in epoch 1");
}
