//! From a decoded bundle to a commit.

use std::cell::RefCell;

use quorate::host::{Batch, SignatureCheck, Standalone};
use quorate::native::{Block, Bundle, Config, Qc, Record};
use quorate::{Anchor, Basis, Hash, Network};
use quorate_fixtures::{Chain, Committee};

use crate::{anchor, assert_refused, bytes, chain, committee, verify, without_config};

/// The QC of the `nth` block of a full bundle.
fn qc(bundle: &mut Bundle, nth: usize) -> &mut Qc {
    let Record::Qc(qc) = &mut bundle.records[2 * nth + 1] else { panic!("not a full bundle") };
    qc
}

#[test]
fn a_commit_gives_its_block_and_what_surrounds_it() {
    let mut chain = chain([1, 2, 4, 7, 8]);
    chain.signed_by(&[3, 0, 2, 1]).extend([9]);
    let commit = verify(&chain.bundle_after(1)).unwrap();

    let (header, link) = (commit.header(), chain.committed());
    assert_eq!((header.round, header.id), (7, link.qc.block));
    assert_eq!((header.size, header.root), (link.block.size, link.block.root));
    assert_eq!((header.timestamp, header.next_epoch), (link.block.timestamp, None));
    assert!(commit.ancestors().iter().map(|block| block.round).eq([2, 4]));
    assert!(commit.descendants().iter().map(|block| block.round).eq([8, 9]));
    assert!(commit.certificates().iter().map(|qc| qc.round()).eq([1, 2, 4, 7, 8, 9]));
    assert_eq!(commit.certificates()[5].signers(), [3, 0, 2, 1]);
    assert_eq!((commit.power(), commit.basis()), (4, Basis::ThreeChain));
    assert_eq!(commit.origin(), Some(chain.links()[0].qc.block));
    assert_eq!((commit.checkpoint().chain(), commit.checkpoint().epoch()), ("test", 1));
    assert_eq!(verify(&chain.bundle()).unwrap().origin(), None);
}

#[test]
fn a_compact_bundle_proves_the_same_commit() {
    let full = chain([1, 3, 4, 5]).bundle();
    let compact = full.clone().compact();
    assert_eq!(compact.records.len(), 4);
    assert_eq!(verify(&compact).unwrap().header(), verify(&full).unwrap().header());
    assert_eq!(compact.clone().compact(), compact);
}

#[test]
fn a_config_counts_only_through_the_anchor() {
    let (chain, config) = (chain(1..=3), committee().config().encode());
    let (trust, other) = (Some(committee().hash().into()), Some(Hash([1; 32]).into()));
    let new = |trust, config: Option<&[u8]>| Anchor::new(Network::Native, trust, config);

    for anchor in
        [new(None, Some(&config)), new(trust, Some(&config)), new(trust, Some(&bytes(&chain)))]
    {
        let anchor = anchor.unwrap();
        assert_eq!(anchor.epoch().unwrap().encode(), config);
        anchor.verify(&without_config(&chain)).unwrap();
        let mut stranger = Chain::new(committee().next());
        assert_refused(
            anchor.verify(&bytes(stranger.extend(1..=3))),
            "untrusted_config",
            "hashes to",
        );
    }
    assert_refused(anchor().verify(&without_config(&chain)), "missing_config", "only a hash");
    assert_refused(new(None, None), "invalid_argument", "an anchor needs");
    assert_refused(new(other, Some(&config)), "untrusted_config", "the trusted epoch is 0101");
    assert_refused(new(None, Some(&bytes(&chain))), "malformed", "this is a bundle");
    assert_refused(new(trust, Some(&without_config(&chain))), "missing_config", "leaves it out");
    let waypoint = format!("5:{}", committee().hash()).parse().unwrap();
    assert_refused(new(Some(waypoint), None), "invalid_argument", "needs its network");
}

#[test]
fn one_config_serves_both_bundles_of_a_pair() {
    let (with, without) = (bytes(&chain(1..=3)), without_config(&chain(1..=4)));
    for (a, b) in [(&with, &without), (&without, &with)] {
        assert!(matches!(anchor().verify_both(a, b), (Ok(_), Ok(_))));
    }
    assert!(matches!(anchor().verify_both(&without, &without), (Err(_), Err(_))));
    assert!(matches!(anchor().verify_both(b"junk", &with), (Err(_), Ok(_))));
}

#[test]
fn each_rule_of_a_config_is_enforced() {
    let outcome = |edit: &dyn Fn(&mut Config)| {
        verify(&Chain::new(committee().edited(edit)).signed_by(&[0, 1, 2]).extend(1..=3).bundle())
    };
    let refused =
        |edit: &dyn Fn(&mut Config), words| assert_refused(outcome(edit), "invalid_config", words);
    outcome(&|config| config.chain = "é".repeat(32)).unwrap();
    refused(&|config| config.chain = "é".repeat(32) + "e", "65 bytes");
    refused(&|config| config.chain = "e".repeat(300), "300 bytes");
    refused(&|config| config.chain.clear(), "0 bytes");
    refused(&|config| config.validators.clear(), "no validators");
    refused(&|config| config.validators[3].power = 0, "member 3 has no power");
    refused(&|config| config.validators[3].key = config.validators[0].key, "listed twice");
    outcome(&|config| config.validators[0].power = u64::MAX - 3).unwrap();
    refused(&|config| config.validators[0].power = u64::MAX - 2, "64 bits");

    let key = |first: u8, rest: u8, last: u8| {
        let mut key = [rest; 32];
        (key[0], key[31]) = (first, last);
        move |config: &mut Config| config.validators[3].key = key
    };
    refused(&key(1, 0, 0), "member 3 has small order");
    refused(&key(2, 0, 0), "not a curve point");
    // y = 3, and y = p + 3 with either sign.
    outcome(&key(3, 0, 0)).unwrap();
    refused(&key(0xf0, 0xff, 0x7f), "not canonically encoded");
    refused(&key(0xf0, 0xff, 0xff), "not canonically encoded");
}

#[test]
fn records_must_extend_one_another() {
    let broken = |bundle: &Bundle, words| assert_refused(verify(bundle), "broken_chain", words);
    let edited = |edit: &dyn Fn(&mut Bundle)| {
        let mut bundle = chain(1..=4).bundle();
        edit(&mut bundle);
        bundle
    };
    broken(&chain(0..=2).bundle(), "block of round 0: rounds start at 1");
    broken(&chain(0..=3).bundle_after(0), "QC of round 0: rounds start at 1");
    broken(&chain([2, 2, 3, 4]).bundle(), "block of round 2: its round is not above");
    broken(&chain([5, 2, 3, 4]).bundle_after(5), "block of round 2: its round is not above");
    broken(
        &chain([1]).push_with(2, |b| b.parent = None).extend(3..=4).bundle(),
        "its parent is not",
    );
    broken(&edited(&|b| drop(b.records.drain(2..4))), "block of round 3: its parent is not");
    broken(&edited(&|b| qc(b, 1).round = 3), "QC of round 3: it does not certify");
    broken(&edited(&|b| qc(b, 1).block = Hash([0; 32])), "QC of round 2: it does not certify");
    broken(&edited(&|b| b.records.insert(2, b.records[1].clone())), "after another QC");
    broken(&edited(&|b| b.records[0] = b.records[1].clone()), "after another QC");
}

#[test]
fn a_block_must_follow_its_parent() {
    let outcome = |next_epoch, edit: &dyn Fn(&mut Block)| {
        let mut chain = chain(1..=2);
        chain.push_with(3, |block| block.next_epoch = next_epoch);
        let parent = chain.links()[2].block;
        chain.push_with(4, |block| {
            *block = Block { round: 4, parent: block.parent, ..parent };
            edit(block);
        });
        verify(&chain.bundle())
    };
    let refused = |next, edit: &dyn Fn(&mut Block), words| {
        assert_refused(outcome(next, edit), "invalid_header", words)
    };
    let ending = Some(Hash([9; 32]));
    outcome(None, &|_| {}).unwrap();
    outcome(None, &|block| block.next_epoch = ending).unwrap();
    outcome(ending, &|block| block.timestamp += 1).unwrap();
    refused(
        None,
        &|block| block.timestamp -= 1,
        "round 4 does not follow its parent: the timestamp falls",
    );
    refused(None, &|block| block.size -= 1, "shrinks from 3 entries to 2");
    refused(None, &|block| block.root = Hash([1; 32]), "two different roots");
    refused(ending, &|block| block.next_epoch = None, "dropped or changed");
    refused(ending, &|block| block.next_epoch = Some(Hash([8; 32])), "dropped or changed");
    refused(ending, &|block| block.size += 1, "grows after the hand-over");
}

#[test]
fn only_a_certified_three_chain_commits() {
    let refused = |bundle: &Bundle, words| assert_refused(verify(bundle), "no_commit", words);
    refused(&chain([]).bundle(), "the bundle has 0");
    refused(&chain(1..=3).bundle_after(1), "the bundle has 2");
    refused(&chain([1, 3, 4]).bundle(), "rounds 1, 3 and 4");
    refused(&chain([1, 2, 3, 5]).bundle(), "rounds 2, 3 and 5");
    let mut uncertified = chain(1..=4).bundle();
    uncertified.records.pop();
    refused(&uncertified, "of round 4, has no QC");
    assert_eq!(
        verify(&chain(u64::MAX - 2..=u64::MAX).bundle()).unwrap().header().round,
        u64::MAX - 2
    );
}

#[test]
fn a_quorum_is_more_than_two_thirds_for_any_total() {
    for total in (2..=12).chain(u64::MAX - 3..=u64::MAX) {
        let most_that_fails = (2 * u128::from(total) / 3) as u64;
        let outcome = |power: u64| {
            let powers: Vec<_> = [power, total - power].into_iter().filter(|&p| p > 0).collect();
            verify(
                &Chain::new(Committee::new("test", 1, &powers, 7))
                    .signed_by(&[0])
                    .extend(9..=11)
                    .bundle(),
            )
        };
        assert_eq!(outcome(most_that_fails + 1).unwrap().power(), most_that_fails + 1);
        let words = format!(
            "QC of round 9: signers hold {most_that_fails} of {total}, more than {most_that_fails} needed"
        );
        assert_refused(outcome(most_that_fails), "no_quorum", &words);
    }
}

#[test]
fn the_higher_rule_gives_the_code_wherever_its_fault_lies() {
    let mut bundle = chain(1..=4).bundle();
    qc(&mut bundle, 0).votes[2].signature[5] ^= 1;
    assert_refused(verify(&bundle), "bad_signature", "QC of round 1: the signature of member 2");
    qc(&mut bundle, 1).votes.pop();
    assert_refused(verify(&bundle), "no_quorum", "round 2");
    qc(&mut bundle, 2).votes[2].member = 0;
    assert_refused(verify(&bundle), "duplicate_vote", "QC of round 3: member 0 votes twice");
    for stranger in [4, 1 << 32, u64::MAX] {
        qc(&mut bundle, 3).votes[0].member = stranger;
        assert_refused(verify(&bundle), "unknown_member", &format!("no member {stranger}"));
    }

    let mut bundle = chain([1]).push_with(2, |block| block.timestamp = 0).extend([4]).bundle();
    qc(&mut bundle, 0).votes.clear();
    assert_refused(verify(&bundle), "invalid_header", "round 2");
    qc(&mut bundle, 2).round = 5;
    assert_refused(verify(&bundle), "broken_chain", "round 5");
}

#[test]
fn the_bad_signature_is_found_wherever_it_is() {
    let good = Chain::new(committee()).signed_by(&[3, 1, 0, 2]).extend(1..=3).bundle();
    // One epoch for all, so that the later rounds meet its precomputed tables.
    let epoch = verify(&good).unwrap().epoch().clone();
    for (nth, place, byte) in
        (0..3).flat_map(|n| (0..4).flat_map(move |p| [0, 32, 63].map(|b| (n, p, b))))
    {
        let mut bundle = good.clone();
        let vote = &mut qc(&mut bundle, nth).votes[place];
        vote.signature[byte] ^= 0x80;
        let words = format!("round {}: the signature of member {} ", nth + 1, vote.member);
        assert_refused(epoch.verify(&bundle.encode()), "bad_signature", &words);
        epoch.verify(&good.encode()).unwrap();
    }
}

/// With equal weights, or weights that an attacker could know first, two errors could cancel.
#[test]
fn errors_that_cancel_in_a_plain_sum_are_refused() {
    let good = chain(1..=3).bundle();
    for (up, down) in
        (0..9).flat_map(|up| (0..9).map(move |down| (up, down))).filter(|(a, b)| a != b)
    {
        let mut bundle = good.clone();
        for (vote, change) in [(up, 1), (down, -1)] {
            let s = &mut qc(&mut bundle, vote / 3).votes[vote % 3].signature[32..40];
            let changed = u64::from_le_bytes(s.try_into().unwrap()).wrapping_add_signed(change);
            s.copy_from_slice(&changed.to_le_bytes());
        }
        assert_refused(verify(&bundle), "bad_signature", "");
    }
}

/// Notes the size of each batch.
#[derive(Default)]
struct Sizes(RefCell<Vec<usize>>);

impl SignatureCheck for Sizes {
    fn verify_batch(&self, batch: &Batch<'_>) -> bool {
        self.0.borrow_mut().push(batch.items().len());
        Standalone.verify_batch(batch)
    }
}

#[test]
fn signatures_go_in_one_batch_after_the_cheap_checks() {
    let sizes = Sizes::default();
    anchor().verify_with(&bytes(&chain(1..=5)), &sizes).unwrap();
    anchor().verify_with(&bytes(&chain([1, 2, 4])), &sizes).unwrap_err();
    assert_eq!(sizes.0.take(), [15]);
}

#[test]
fn a_long_bundle_is_checked_in_parts_that_miss_nothing() {
    let (sizes, mut bundle) = (Sizes::default(), chain(1..=1500).bundle());
    anchor().verify_with(&bundle.encode(), &sizes).unwrap();
    let sizes = sizes.0.take();
    assert!(sizes.len() > 1 && sizes.iter().sum::<usize>() == 4500, "{sizes:?}");
    for nth in [1499, 0] {
        qc(&mut bundle, nth).votes[2].signature[40] ^= 1;
        assert_refused(verify(&bundle), "bad_signature", &format!("round {}:", nth + 1));
    }
}

#[test]
fn a_large_epochs_votes_are_each_checked_once() {
    let committee = Committee::seeded(1, 2001);
    let everyone = committee.everyone();
    let good = Chain::new(committee).signed_by(&everyone).extend(1..=3).bundle();
    let (sizes, epoch) = (Sizes::default(), verify(&good).unwrap().epoch().clone());
    Anchor::from(epoch.clone()).verify_with(&good.encode(), &sizes).unwrap();
    assert_eq!(sizes.0.take().iter().sum::<usize>(), 3 * 2001);
    for member in [0, 999, 1000, 1999, 2000] {
        let mut bundle = good.clone();
        qc(&mut bundle, 1).votes[member].signature[40] ^= 1;
        let words = format!("round 2: the signature of member {member} ");
        assert_refused(epoch.verify(&bundle.encode()), "bad_signature", &words);
    }
}
