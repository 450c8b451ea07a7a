//! The batch check is right at every size. Its method changes with the size, and with an epoch's use.

use quorate::native::{Bundle, Record, Vote};
use quorate::{Anchor, Epoch, Error};
use quorate_fixtures::{Chain, Committee};

/// An epoch that has verified one bundle, and that bundle: three QCs, each signed by everyone.
fn signed(members: usize) -> (Epoch, Bundle) {
    let committee = Committee::new("test", 1, &vec![1; members], 7);
    let mut chain = Chain::new(committee.clone());
    let bundle = chain.signed_by(&committee.everyone()).extend(1..=3).bundle();
    let commit = Anchor::from(committee.hash()).verify(&bundle.encode()).unwrap();
    (commit.epoch().clone(), bundle)
}

fn last_votes(bundle: &mut Bundle) -> &mut [Vote] {
    let Some(Record::Qc(qc)) = bundle.records.last_mut() else { panic!("it ends in a QC") };
    &mut qc.votes
}

fn blamed(epoch: &Epoch, bundle: &Bundle) -> usize {
    match epoch.verify(&bundle.encode()) {
        Err(Error::BadSignature { round: 3, member: Some(member), .. }) => member,
        other => panic!("expected a bad signature, found {other:?}"),
    }
}

fn check_refusals(epoch: &Epoch, good: &Bundle) {
    let last = epoch.members().len() - 1;
    // One member is odd and one is even, so that threads put them in different shares.
    for member in [last - 1, last] {
        let mut bundle = good.clone();
        last_votes(&mut bundle)[member].signature[32] ^= 1;
        assert_eq!(blamed(epoch, &bundle), member);
    }

    // With two `S` swapped the errors cancel, unless the weights differ.
    let mut bundle = good.clone();
    let [first, _, third, ..] = last_votes(&mut bundle) else { panic!("there are three votes") };
    first.signature[32..].swap_with_slice(&mut third.signature[32..]);
    assert_eq!(blamed(epoch, &bundle), 0);

    // No point has this encoding.
    let mut bundle = good.clone();
    last_votes(&mut bundle)[last].signature[..32].copy_from_slice(&[2; 32]);
    assert_eq!(blamed(epoch, &bundle), last);
}

#[test]
fn small_batches_are_right_before_and_after_the_tables() {
    for members in [3, 12] {
        let (epoch, bundle) = signed(members);
        check_refusals(&epoch, &bundle);
        let bytes = bundle.encode();
        assert!((0..70).all(|_| epoch.verify(&bytes).is_ok()));
        check_refusals(&epoch, &bundle);
    }
}

#[test]
fn batches_are_right_on_both_sides_of_the_change_of_method() {
    for members in [47, 48] {
        let (epoch, bundle) = signed(members);
        check_refusals(&epoch, &bundle);
    }
}

/// 512 members give one point more than a sum takes at once: the last `R`.
#[test]
fn a_sum_in_parts_leaves_nothing_out() {
    let (epoch, bundle) = signed(512);
    check_refusals(&epoch, &bundle);
}
