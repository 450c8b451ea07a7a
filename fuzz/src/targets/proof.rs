//! Native inclusion proofs.
//!
//! A second reader must take the same files. A proof must fit a commit exactly when RFC 9162's own
//! algorithm says so, in logs of any size up to 2⁶⁴ − 1.

use std::sync::LazyLock;

use quorate::native::{Block, Bundle, Proof, Qc, Record, Vote};
use quorate::{Anchor, Commit, ErrorCode, Hash, Network};
use quorate_fixtures::Committee;

use crate::host::Credulous;
use crate::reference::{cbor::Cbor, native, rules};
use crate::{Target, samples};

pub const TARGET: Target =
    Target { name: "proof", run, seeds, reaches: &["included", "not_included", "undecoded"] };

/// The commit that most of the sample proofs were made for.
static SAMPLE: LazyLock<Commit> = LazyLock::new(|| {
    let anchor = Anchor::new(Network::Native, None, Some(&samples::file("config.cbor")));
    anchor.unwrap().verify(&samples::file("commit.cbor")).unwrap()
});

static LONE_MEMBER: LazyLock<Anchor> = LazyLock::new(|| {
    Anchor::new(Network::Native, None, Some(&Committee::seeded(0, 1).config().encode())).unwrap()
});

fn seeds() -> Vec<Vec<u8>> {
    let proofs =
        samples::of(Network::Native).into_iter().filter(|(name, _)| name.contains("proof"));
    let deepest = Proof { index: 1 << 62, entry: vec![0xff; 8], path: vec![Hash::default(); 64] };
    proofs.map(|(_, bytes)| bytes).chain([deepest.encode()]).collect()
}

fn run(input: &[u8]) -> &'static str {
    let proof = Proof::decode(input).ok();
    assert_eq!(proof, Cbor::parse(input).as_ref().and_then(native::proof));
    let Some(proof) = proof else {
        assert!(SAMPLE.include(input, None).is_err());
        return "undecoded";
    };
    assert_eq!(Proof::decode(&proof.encode()).as_ref(), Ok(&proof));

    // The fuzzer picks one size through the entry. The other puts the entry last in its log.
    let picked = proof.entry.iter().take(8).rfold(0, |size, &byte| size << 8 | u64::from(byte));
    for size in [picked, proof.index.saturating_add(1)] {
        // Where the path is too long for this size, the root is that of as much of it as fits.
        let mut cut = proof.clone();
        while rules::root(&cut, size).is_none() && cut.path.pop().is_some() {}
        check(&commit_to(size, rules::root(&cut, size).unwrap_or_default()), input, &proof);
    }
    if check(&SAMPLE, input, &proof) { "included" } else { "not_included" }
}

fn check(commit: &Commit, input: &[u8], proof: &Proof) -> bool {
    let fits = rules::root(proof, commit.header().size) == Some(commit.header().root);
    let found = commit.include(input, None).map_err(|error| error.code());
    assert_eq!(
        found.as_ref().map(|entry| (entry.index(), entry.bytes())),
        fits.then_some((proof.index, &proof.entry[..])).ok_or(&ErrorCode::NotIncluded)
    );
    assert!(commit.include(input, Some(proof.index ^ 1)).is_err());
    fits
}

fn commit_to(size: u64, root: Hash) -> Commit {
    let (mut records, mut parent) = (Vec::new(), None);
    for round in 1..=3 {
        let block = Block { round, parent, size, root, ..Block::default() };
        parent = Some(block.id(&LONE_MEMBER.trust().hash));
        records.push(Record::Block(block));
    }
    let votes = vec![Vote { member: 0, signature: [0; 64] }];
    records.push(Record::Qc(Qc { round: 3, block: parent.unwrap(), votes }));
    let bundle = Bundle { config: None, records }.encode();
    LONE_MEMBER.verify_with(&bundle, &&Credulous::default()).unwrap()
}
