//! The files of Libra, Diem, 0L and Aptos. An input is a byte that picks the network, and a file.
//!
//! The `bcs` crate must take the same files and find the same values. A commit must be one that the
//! samples' validators signed, and a proven transaction the one in their log. A light client that
//! believes every Ed25519 signature must take a file whole or not at all, and only once.

use std::sync::LazyLock;

use quorate::diem::{Claim, Contents, ValidatorSet, inspect};
use quorate::wallet::unverified::DetailedProof;
use quorate::{Anchor, Commit, Entry, Error, Network, TrustingPeriod, Update};

use crate::Target;
use crate::host::Credulous;
use crate::reference::bcs::{self, Block, File, Set};
use crate::samples::{self, BCS_NETWORKS, NOW};
use crate::view::View;

pub const TARGET: Target = Target {
    name: "bcs",
    run,
    seeds,
    reaches: &["ledger_info", "three_chain", "included", "bad_signature", "no_commit"],
};

/// Epoch 1 of a network's samples.
struct Story {
    anchor: Anchor,
    commit: Commit,
    /// The transaction that the samples prove against that commit.
    entry: Entry,
    /// The blocks that its validators committed.
    committed: Vec<Block>,
}

static STORIES: LazyLock<[Story; 4]> = LazyLock::new(|| BCS_NETWORKS.map(story));

fn story(network: Network) -> Story {
    let file = |name| samples::file(&format!("{network}-{name}"));
    let anchor = Anchor::new(network, None, Some(&file("genesis.bcs"))).unwrap();
    let commit = anchor.verify(&file("ledger-info.bcs")).unwrap();
    let entry = commit.include(&file("transaction.proof"), Some(1)).unwrap();

    let mut committed = Vec::new();
    for (name, bytes) in samples::of(network) {
        let mut claims = inspect(network, &bytes).map_or(Vec::new(), |contents| contents.claims);
        if name.contains("qcs") {
            claims.truncate(claims.len().saturating_sub(2));
        }
        if !name.contains("bad-") && !name.contains("ordered") {
            let signed = claims.into_iter().filter(|claim| claim.signers > 0);
            committed.extend(signed.map(block));
        }
    }
    Story { anchor, commit, entry, committed }
}

fn seeds() -> Vec<Vec<u8>> {
    let of = |(pick, network)| {
        samples::contents(network).into_iter().map(move |file| [vec![pick], file].concat())
    };
    let mut seeds: Vec<_> = (0..).zip(BCS_NETWORKS).flat_map(of).collect();
    // A tag of 1 in two bytes, which takes a fuzzer too many steps to find.
    seeds.push([&[3, 0x81, 0], &samples::file("aptos-trusted-state.bcs")[1..]].concat());
    seeds
}

fn run(input: &[u8]) -> &'static str {
    let Some((&pick, file)) = input.split_first() else { return "empty" };
    let story = &STORIES[usize::from(pick) % STORIES.len()];
    let network = story.anchor.network();

    let found = inspect(network, file).ok().map(|contents| (contents.kind, plain(contents)));
    let expected = bcs::read(network, file);
    // Detailed proofs, and what is inside gzip, have targets of their own.
    if DetailedProof::decode(file).is_ok() {
        return "detailed";
    }
    if expected.is_some() || !file.starts_with(&[0x1f, 0x8b]) {
        assert_eq!(found, expected);
    }
    if found.is_none() {
        assert!(story.anchor.verify(file).is_err());
        return "undecoded";
    }

    if let Ok(anchor) = Anchor::new(network, None, Some(file)) {
        let stored = anchor.epoch().unwrap().encode();
        let again = Anchor::new(network, Some(anchor.trust()), Some(&stored)).unwrap();
        assert_eq!(again.epoch(), anchor.epoch());
    }
    if matches!(network, Network::Libra | Network::Diem) {
        follow(story, file);
    }
    for index in 0..4 {
        if let Ok(entry) = story.commit.include(file, Some(index)) {
            assert_eq!(entry, story.entry);
            return "included";
        }
    }
    match story.anchor.verify(file) {
        Ok(commit) => {
            let header = commit.header();
            let is_signed = story.committed.iter().any(|block| {
                (block.epoch, block.round, block.id) == (1, header.round, header.id)
                    && (block.version + 1, block.root) == (header.size, header.root)
                    && block.timestamp == header.timestamp
            });
            assert!(is_signed, "nobody signed {header:?}");
            commit.basis().as_str()
        }
        Err(error) => error.code().as_str(),
    }
}

fn follow(story: &Story, file: &[u8]) {
    let mut host = Credulous::start(&story.anchor, TrustingPeriod::Unlimited, NOW);
    let Ok(first) = host.call(|client| client.update(file, NOW)) else { return };
    host.call(|client| Ok(View::of(client))).unwrap();
    let before = host.clone();
    let second = host.call(|client| client.update(file, NOW));
    match (first, second) {
        (Update::Conflict(_), second) => assert_eq!(second, Err(Error::Frozen)),
        // Of several commits in a file, one may conflict with a later one that it has not yet met.
        (_, Ok(Update::Conflict(_)) | Err(Error::NeedsEvidence { .. })) => {
            assert!(inspect(Network::Diem, file).unwrap().claims.len() > 1)
        }
        (_, Ok(Update::Known) | Err(Error::ForgottenEpoch { .. })) => assert!(host == before),
        (first, second) => panic!("{first:?}, and then {second:?}"),
    }
}

fn plain(Contents { claims, validators, transaction, .. }: Contents) -> File {
    File {
        blocks: claims.into_iter().map(|claim| (block(claim.clone()), claim.signers)).collect(),
        validators: validators.map(set),
        transaction: transaction.map(|found| (found.hash, found.gas_used, found.status.as_str())),
    }
}

fn block(Claim { epoch, round, id, root, version, timestamp, next, .. }: Claim) -> Block {
    Block { epoch, round, id, root, version, timestamp, next: next.map(set) }
}

fn set(ValidatorSet { epoch, members, .. }: ValidatorSet) -> Set {
    (epoch, members.into_iter().map(|m| (m.address.unwrap(), m.key, m.power)).collect())
}
