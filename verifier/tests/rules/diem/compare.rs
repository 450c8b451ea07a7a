//! A list of QCs states its first block's parent, and a lone ledger info has no chain at all.

use quorate::{Commit, Relation, Side};
use quorate_fixtures::diem::wire::{BlockInfo, encode};
use quorate_fixtures::diem::{Ledger, Status};

use super::{anchor, ledger};

/// The commit of the QCs from that of `round`.
fn qcs(ledger: &Ledger, round: u64) -> Commit {
    anchor(ledger).verify(&encode(&ledger.quorum_certs(round))).unwrap()
}

fn lone(ledger: &Ledger, block: BlockInfo) -> Commit {
    anchor(ledger).verify(&encode(&ledger.set().attest(block, &[0, 1, 2]))).unwrap()
}

/// A branch of `trunk` with a longer log, signed by members 1, 2 and 3.
fn fork(trunk: &Ledger, rounds: impl IntoIterator<Item = u64>) -> Ledger {
    let mut fork = trunk.fork("mallory");
    fork.execute(Status::Success);
    fork.signed_by(&[1, 2, 3]).extend(rounds);
    fork
}

#[track_caller]
fn conflict(a: &Commit, b: &Commit) -> String {
    match a.compare(b).unwrap() {
        Relation::Conflict(conflict) => conflict.to_string(),
        other => panic!("no conflict: {other:?}"),
    }
}

#[test]
fn the_origin_is_the_stated_parent_unless_that_is_genesis() {
    let ledger = ledger(1..=4);
    assert_eq!(qcs(&ledger, 2).origin(), Some(ledger.block(1).id.hash()));
    for commit in [qcs(&ledger, 0), qcs(&ledger, 1), lone(&ledger, ledger.block(2).clone())] {
        assert_eq!(commit.origin(), None);
    }
}

#[test]
fn a_stated_parent_breaks_a_lock_only_if_it_is_below_the_commit() {
    let commit = qcs(&ledger(1..=5), 3);
    let after = |parent| qcs(&fork(&ledger(1..=parent), 6..=8), 6);
    assert_eq!(commit.compare(&after(3)), Ok(Relation::Extends(Side::B)));
    let words = "broken lock: round 3 is committed, and B's block of round 6 extends one below it";
    for parent in [1, 2] {
        assert_eq!(conflict(&commit, &after(parent)), format!("{words}; to blame: member 1, 2"));
    }
}

#[test]
fn a_stated_parent_is_a_known_block() {
    let (a, b) = (ledger(1..=3), fork(&ledger(1..=2), [3, 7, 8, 9]));
    let words = "double vote: round 3 has two blocks; naming the culprits takes B's QC of round 3";
    assert_eq!(conflict(&qcs(&a, 1), &qcs(&b, 7)), words);
}

/// The signers of a commit of round 2 voted in round 4, and their lock binds them only after that.
#[test]
fn a_lone_ledger_info_locks_only_the_rounds_after_its_three_chain() {
    let main = ledger(1..=2);
    let commit = lone(&main, main.block(2).clone());
    let jump = |round| qcs(&fork(&ledger([1]), round..round + 3), round);
    assert_eq!(commit.compare(&jump(4)), Ok(Relation::Unlinked));
    assert!(conflict(&commit, &jump(5)).starts_with("broken lock: round 2 is committed"));
}

#[test]
fn every_fault_between_lists_names_its_culprits() {
    let words = "double vote: round 1 has two blocks; to blame: member 0, 1, 2";
    // A second double vote, and then a broken lock.
    for later in [2..=4, 6..=8] {
        let mut b = fork(&ledger([]), [1]);
        b.signed_by(&[0, 2, 3]).extend(later);
        assert_eq!(conflict(&qcs(&ledger(1..=5), 0), &qcs(&b, 0)), words);
    }
}

/// A lone ledger info is no vote in any round, so its rival is the QC of round 3, which commits round 1.
#[test]
fn a_lone_ledger_info_convicts_only_those_who_signed_a_rival_commit() {
    let (main, mut b) = (ledger(1..=3), fork(&ledger([]), 1..=2));
    b.signed_by(&[0, 2, 3]).extend([3]).signed_by(&[0, 1, 3]).extend([4]);
    let (alone, list) = (lone(&main, main.block(1).clone()), qcs(&b, 1));
    let words = "double vote: round 1 has two blocks; to blame: member 0, 2";
    assert_eq!([conflict(&alone, &list), conflict(&list, &alone)], [words; 2]);
}

#[test]
fn no_qc_is_asked_for_on_genesis() {
    let ledger = ledger(2..=4);
    let rival = BlockInfo { id: ledger.block(2).id.clone(), ..ledger.block(0).clone() };
    let words = "double vote: round 0 has two blocks";
    assert_eq!(conflict(&lone(&ledger, rival), &qcs(&ledger, 0)), words);
}
