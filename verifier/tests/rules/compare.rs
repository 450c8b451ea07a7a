//! How two commits relate, and who is named.

use quorate::native::{Bundle, Record};
use quorate::{Conflict, Hash, Relation, Side};
use quorate_fixtures::{Chain, Committee};

use crate::{assert_refused, chain, committee, fork, verify};

/// Also checks that the order of the two does not change the answer.
fn compare(a: &Bundle, b: &Bundle) -> Relation {
    let (a, b) = (verify(a).unwrap(), verify(b).unwrap());
    let (relation, reversed) = (a.compare(&b).unwrap(), b.compare(&a).unwrap());
    assert_eq!(relation.as_str(), reversed.as_str());
    if let (Relation::Conflict(one), Relation::Conflict(other)) = (&relation, &reversed) {
        assert_eq!(
            (one.culprits(), one.kind().as_str()),
            (other.culprits(), other.kind().as_str())
        );
    }
    relation
}

#[track_caller]
fn conflict(a: &Bundle, b: &Bundle) -> Conflict {
    match compare(a, b) {
        Relation::Conflict(conflict) => conflict,
        other => panic!("no conflict: {other:?}"),
    }
}

#[test]
fn commits_on_one_chain_are_the_same_linked_or_unlinked() {
    let (low, high) = (chain(1..=3).bundle(), chain(1..=7));
    assert_eq!(
        compare(&low, &chain([]).signed_by(&[1, 2, 3]).extend(1..=3).bundle()),
        Relation::Same
    );
    assert_eq!(compare(&low, &high.bundle()), Relation::Extends(Side::B));
    assert_eq!(compare(&high.bundle(), &low), Relation::Extends(Side::A));
    assert_eq!(compare(&low, &high.bundle_from(4)), Relation::Extends(Side::B));
    assert_eq!(compare(&low, &high.bundle_from(5)), Relation::Unlinked);
}

#[test]
fn blocks_after_a_commit_may_be_abandoned() {
    let low = chain(1..=4);
    for (kept, relation) in [(2, "extends"), (3, "extends")] {
        let high = fork(&chain(1..=kept), 5..=7);
        assert_eq!(compare(&low.bundle(), &high.bundle()).as_str(), relation);
        assert_eq!(compare(&low.bundle(), &high.bundle_after(kept)).as_str(), relation);
    }
}

#[test]
fn a_double_vote_names_those_in_both_qcs() {
    let (a, b) = (chain(1..=4).bundle(), fork(&chain([1]), 2..=4).bundle());
    let found = conflict(&a, &b);
    assert_eq!(found.to_string(), "double vote: round 2 has two blocks; to blame: member 1, 2");
    assert_eq!(found.culprits()[1].key, committee().config().validators[2].key);
    assert_eq!((found.power(), found.missing()), (2, &[][..]));
    assert_eq!(
        conflict(&a.compact(), &b).to_string(),
        "double vote: round 4 has two blocks; to blame: member 1, 2"
    );
}

#[test]
fn a_double_vote_without_its_qcs_asks_for_the_fewest() {
    let (a, b) = (chain(1..=4).bundle().compact(), fork(&chain([1]), 3..=5).bundle().compact());
    let words = "double vote: round 4 has two blocks; naming the culprits takes B's QC of round 4";
    let found = conflict(&a, &b);
    assert_eq!(found.to_string(), words);
    assert!(found.missing().iter().map(|it| (it.side, it.record.as_str(), it.round)).eq([(
        Side::B,
        "qc",
        4
    )]));
}

#[test]
fn a_leading_qc_makes_its_block_known() {
    let (a, b) = (chain(1..=3), fork(&chain(1..=2), [3, 7, 8, 9]));
    assert_eq!(compare(&a.bundle(), &b.bundle_from(7)), Relation::Unlinked);
    assert!(
        conflict(&a.bundle(), &b.bundle_after(3))
            .to_string()
            .ends_with("round 3 has two blocks; to blame: member 1, 2")
    );
    let a = chain(1..=4).bundle().compact();
    assert!(conflict(&a, &b.bundle_after(3)).to_string().ends_with("takes A's QC of round 3"));
}

#[test]
fn a_broken_lock_names_those_who_committed_and_then_jumped() {
    // Member 0 is honest: it votes on the fork only once the fork is certified.
    let mut b = fork(&chain(1..=2), [6]);
    b.signed_by(&[0, 1, 2]).extend(7..=8);
    let a = chain(1..=5);
    let words = "broken lock: round 3 is committed, and B's block of round 6 extends one below it";
    for (a, b) in [
        (a.bundle(), b.bundle()),
        (a.bundle_from(2), b.bundle_from(6)),
        (a.bundle().compact(), b.bundle_from(6)),
        (a.bundle().compact(), b.bundle_after(2)),
    ] {
        assert_eq!(conflict(&a, &b).to_string(), format!("{words}; to blame: member 1, 2"));
    }
    let unnamed = format!("{words}; naming the culprits takes B's QC of round 6");
    assert_eq!(conflict(&a.bundle(), &b.bundle().compact()).to_string(), unnamed);
}

#[test]
fn a_parent_is_low_in_each_way_that_the_bundles_can_show() {
    let kind = |a: &Bundle, b: &Bundle| conflict(a, b).kind().as_str();
    let a = chain(1..=6);
    let mut late = chain([1]);
    late.wait(60).append(b"1").append(b"2").append(b"3").append(b"4");
    let late = fork(&late, 7..=9);
    assert_eq!(kind(&a.bundle(), &late.bundle_from(7)), "broken_lock");
    assert_eq!(kind(&a.bundle().compact(), &late.bundle()), "broken_lock");
    assert_eq!(compare(&a.bundle().compact(), &late.bundle_from(7)), Relation::Unlinked);
    assert_eq!(kind(&chain(1..=3).bundle(), &fork(&chain([]), 4..=6).bundle()), "broken_lock");
}

/// The parent of round 3 is no jump. A wholly faulty quorum signs that it was of round 1.
#[test]
fn a_lying_leading_qc_cannot_frame_an_honest_voter() {
    let mut a = chain([]);
    a.signed_by(&[0, 1, 2]).extend(2..=4);
    let mut b = a.clone();
    b.extend([5, 7, 8, 9]);
    let with_lie = |liars: &[usize]| {
        let mut bundle = b.bundle_after(5);
        bundle.records[0] = Record::Qc(committee().qc(1, b.links()[3].qc.block, liars));
        bundle
    };
    let named = conflict(&a.bundle(), &with_lie(&[1, 2, 3]));
    assert!(named.to_string().ends_with("to blame: member 1, 2"), "{named}");

    // Only member 1 is in all three QCs now, which is not over a third.
    let mut b = a.clone();
    b.extend([5]).signed_by(&[0, 1, 3]).extend(7..=9);
    let mut lie = b.bundle_after(5);
    lie.records[0] = Record::Qc(committee().qc(1, b.links()[3].qc.block, &[1, 2, 3]));
    let unnamed = conflict(&a.bundle(), &lie);
    assert!(
        unnamed.to_string().ends_with("below it; naming the culprits takes B's block of round 1"),
        "{unnamed}"
    );
}

#[test]
fn a_leading_qc_names_nobody_unless_more_than_a_third_signed_all_three() {
    let nine = Committee::new("test", 1, &[1; 9], 7);
    let mut a = Chain::new(nine.clone());
    a.signed_by(&[0, 1, 2, 3, 4, 5, 6]).extend(2..=4);
    let mut b = a.clone();
    b.extend([5]).signed_by(&[0, 1, 2, 3, 4, 7, 8]).extend(7..=9);
    let named = |liars: &[usize]| {
        let mut lie = b.bundle_after(5);
        lie.records[0] = Record::Qc(nine.qc(1, b.links()[3].qc.block, liars));
        conflict(&a.bundle(), &lie).power()
    };
    assert_eq!([named(&[0, 1, 2, 5, 6, 7, 8]), named(&[0, 1, 2, 3, 5, 6, 7])], [0, 4]);
}

#[test]
fn every_double_vote_names_its_culprits() {
    let mut b = fork(&chain([]), [1]);
    b.signed_by(&[0, 1, 3]).extend(2..=3);
    let words = "double vote: round 1 has two blocks; to blame: member 0, 1, 2";
    assert_eq!(conflict(&chain(1..=3).bundle(), &b.bundle()).to_string(), words);
}

#[test]
fn a_double_vote_and_a_broken_lock_both_name_theirs() {
    let mut b = fork(&chain([]), [1]);
    b.signed_by(&[0, 2, 3]).extend(6..=8);
    let words = "double vote: round 1 has two blocks; to blame: member 0, 1, 2";
    assert_eq!(conflict(&chain(1..=5).bundle(), &b.bundle()).to_string(), words);
}

/// Round 6 jumps from genesis. So does round 7 from below round 1, if that block extends round 6.
#[test]
fn every_jump_names_its_culprits() {
    let mut b = fork(&chain([]), [6]);
    let a = b.clone().signed_by(&[0, 1, 2]).extend(1..=3).bundle_from(1);
    let mut b = b.signed_by(&[0, 2, 3]).extend(7..=9).bundle();
    let words = |round, culprits| {
        format!(
            "broken lock: round 1 is committed, and B's block of round {round} extends one below \
             it; to blame: member {culprits}"
        )
    };
    assert_eq!(conflict(&a, &b).to_string(), words(6, "0, 1, 2"));
    b.records.remove(1);
    assert_eq!(conflict(&a, &b).to_string(), words(7, "0, 2"));
}

/// Only member 0 signed the commit, the jump and the leading QC. Members 1 and 2 voted twice.
#[test]
fn a_leading_qc_adds_its_few_to_the_culprits_of_another_fault() {
    let mut a = chain([]);
    a.signed_by(&[1, 2, 3]).extend([1]).signed_by(&[0, 1, 3]).extend(2..=4);
    let mut b = chain([]).fork("mallory");
    b.extend([1]).signed_by(&[0, 2, 3]).extend(7..=9);
    let words = "double vote: round 1 has two blocks; to blame: member 0, 1, 2";
    assert_eq!(conflict(&a.bundle(), &b.bundle_after(1)).to_string(), words);
}

#[test]
fn far_commits_conflict_if_the_higher_cannot_follow_the_lower() {
    let low = chain(1..=5);
    let mut high = chain(1..=6);
    high.push_with(20, |block| (block.size, block.root) = (2, Hash([1; 32]))).extend(21..=22);
    let words = "diverged: between the two commits, the log shrinks from 3 entries to 2";
    assert_eq!(conflict(&low.bundle(), &high.bundle_from(20)).to_string(), words);
}

#[test]
fn commits_of_two_epochs_are_not_compared() {
    let a = verify(&chain(1..=3).bundle()).unwrap();
    let others = [
        committee().edited(|config| config.epoch += 1),
        committee().edited(|config| config.chain.push('2')),
        Committee::new("test", 1, &[1; 4], 8),
    ];
    for other in others {
        let b = verify(&Chain::new(other).extend(1..=3).bundle()).unwrap();
        assert_refused(a.compare(&b), "invalid_argument", "one epoch");
    }
}
