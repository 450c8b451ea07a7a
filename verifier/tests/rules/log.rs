//! The native log, against the recursive definitions of RFC 9162, section 2.1.

use quorate::Hash;
use quorate::native::{Log, Proof};
use sha3::{Digest, Sha3_256};

use crate::{assert_refused, chain, verify};

fn hash(parts: &[&[u8]]) -> Hash {
    Hash(Sha3_256::digest(parts.concat()).into())
}

fn halves(entries: &[[u8; 1]]) -> (&[[u8; 1]], &[[u8; 1]]) {
    entries.split_at(entries.len().next_power_of_two() / 2)
}

fn root(entries: &[[u8; 1]]) -> Hash {
    match entries {
        [] => hash(&[]),
        [entry] => hash(&[&[0], entry]),
        _ => hash(&[&[1], &root(halves(entries).0).0, &root(halves(entries).1).0]),
    }
}

fn path(index: usize, entries: &[[u8; 1]]) -> Vec<Hash> {
    match halves(entries) {
        ([], _) => Vec::new(),
        (left, right) if index < left.len() => [path(index, left), vec![root(right)]].concat(),
        (left, right) => [path(index - left.len(), right), vec![root(left)]].concat(),
    }
}

#[test]
fn every_root_and_path_is_the_rfcs_and_is_accepted_only_at_its_place() {
    let entries: Vec<_> = (0..35).map(|entry| [entry]).collect();
    let mut log = Log::new();
    for (index, entry) in entries.iter().enumerate() {
        assert_eq!(log.root(), root(&entries[..index]));
        assert_eq!(log.append(entry), index as u64);
    }
    for size in 0..=log.size() {
        let prefix = &entries[..size as usize];
        assert_eq!(log.root_at(size), Some(root(prefix)));
        let mut chain = chain([]);
        for round in 1..=3 {
            chain.push_with(round, |block| (block.size, block.root) = (size, root(prefix)));
        }
        let commit = verify(&chain.bundle()).unwrap();
        for (index, entry) in (0..).zip(prefix) {
            let proof = log.prove(index, entry, size).unwrap();
            assert_eq!(proof.path, path(index as usize, prefix));
            let proven = commit.include(&proof.encode(), None).unwrap();
            assert_eq!((proven.index(), proven.bytes()), (index, &entry[..]));
            for index in (0..=size).filter(|&other| other != index) {
                assert_refused(
                    commit.include(&Proof { index, ..proof.clone() }.encode(), None),
                    "not_included",
                    "",
                );
            }
        }
    }
}

#[test]
fn the_log_proves_only_what_it_holds() {
    let mut log = Log::new();
    log.append(b"a");
    log.append(b"b");
    assert_eq!(
        [log.prove(0, b"b", 2), log.prove(1, b"b", 1), log.prove(0, b"a", 3)],
        [None, None, None]
    );
    assert_eq!([log.root_at(3), log.root_at(u64::MAX)], [None, None]);
}

#[test]
fn a_failed_proof_says_why() {
    let chain = chain(1..=7);
    let (commit, good) = (verify(&chain.bundle()).unwrap(), chain.proof(2));
    let refused = |proof: Proof, words| {
        assert_refused(commit.include(&proof.encode(), None), "not_included", words)
    };
    refused(Proof { index: u64::MAX, ..good.clone() }, "past the end of a log of 5 entries");
    refused(Proof { entry: b"other".into(), ..good.clone() }, "does not lead to the root");
    refused(Proof { path: good.path[1..].into(), ..good.clone() }, "wrong length");
    refused(Proof { path: good.path.repeat(2), ..good.clone() }, "wrong length");
    assert_eq!(commit.include(&good.encode(), Some(2)).unwrap().commit(), commit.checkpoint());
    assert_refused(commit.include(&good.encode(), Some(3)), "not_included", "for index 2, not 3");
}
