//! Comparison, on the bundles of a [`World`].
//!
//! With at most a third faulty there is no conflict. However many are faulty, no honest member is
//! named, and culprits are none or over a third. `same` and `extends` are true of the tree, two whole
//! histories that fork always name culprits, whoever is in two QCs for rival blocks is among them, and
//! swapping the sides changes only the sides.

use arbitrary::{Result, Unstructured};
use quorate::{Basis, Commit, Conflict, ConflictKind, Hash, Relation, Side};

use crate::host::Credulous;
use crate::world::{Cast, Offer, Signatures, World};
use crate::{Target, samples};

pub const TARGET: Target = Target {
    name: "compare",
    run: |input| run(&mut Unstructured::new(input)).unwrap_or("empty"),
    seeds: || samples::noise(600, 256),
    reaches: &["same", "extends", "unlinked", "double_vote", "broken_lock", "diverged"],
};

fn run(input: &mut Unstructured<'_>) -> Result<&'static str> {
    let mut world = World::new(Cast::pick(input)?, input)?;
    for _ in 0..input.int_in_range(1..=12)? {
        world.grow(input)?;
    }

    let (mut commits, mut ending) = (Vec::new(), "no_commit");
    for _ in 0..6 {
        let Some(offer) = world.offer(Signatures::Blank, input)? else { break };
        match world.cast.anchor().verify_with(&offer.bytes, &&Credulous::default()) {
            Ok(commit) => {
                assert_eq!(commit.header().id, offer.committed.1);
                commits.push((offer, commit));
            }
            Err(error) => assert!(!offer.is_sound, "a sound bundle is refused: {error}"),
        }
    }
    for (place, a) in commits.iter().enumerate() {
        for b in &commits[..place] {
            ending = check(&world, a, b);
        }
    }
    Ok(ending)
}

fn check(
    world: &World,
    (a, first): &(Offer, Commit),
    (b, second): &(Offer, Commit),
) -> &'static str {
    let (relation, mirrored) = (first.compare(second).unwrap(), second.compare(first).unwrap());
    let (is_above, is_below) = (
        world.descends(a.committed.0, b.committed.0),
        world.descends(b.committed.0, a.committed.0),
    );
    let are_complete = a.is_complete && b.is_complete;
    assert!(is_above || is_below || !world.is_safe(), "the theorem fails in this world");

    match (&relation, &mirrored) {
        (Relation::Same, Relation::Same) => assert!(is_above && is_below),
        (Relation::Extends(Side::A), Relation::Extends(Side::B)) => assert!(is_above && !is_below),
        (Relation::Extends(Side::B), Relation::Extends(Side::A)) => assert!(is_below && !is_above),
        (Relation::Unlinked, Relation::Unlinked) => assert!(!are_complete),
        (Relation::Conflict(conflict), Relation::Conflict(mirrored)) => {
            world.judge(conflict);
            assert_eq!(seen_from(Side::A, conflict), seen_from(Side::B, mirrored));
            assert!(
                !are_complete || !conflict.culprits().is_empty(),
                "nobody is named: {conflict}"
            );
            for member in double_voters(first, second) {
                let is_named = conflict.culprits().iter().any(|culprit| culprit.index == member);
                assert!(is_named, "member {member} voted twice: {conflict}");
            }
            return conflict.kind().as_str();
        }
        _ => panic!("{relation:?} one way, and {mirrored:?} the other"),
    }
    relation.as_str()
}

/// The members in QCs on two blocks of one round.
fn double_voters(a: &Commit, b: &Commit) -> Vec<usize> {
    let (ours, theirs) = (votes(a), votes(b));
    let has_rival = |&(member, round, id): &(usize, u64, Hash)| {
        theirs.iter().any(|vote| (vote.0, vote.1) == (member, round) && vote.2 != id)
    };
    ours.into_iter().filter(has_rival).map(|(member, ..)| member).collect()
}

/// Each vote for a block of the bundle: its member, round and id. A lone ledger info holds none.
fn votes(commit: &Commit) -> Vec<(usize, u64, Hash)> {
    let mut votes = Vec::new();
    let blocks = commit.ancestors().iter().chain([commit.header()]).chain(commit.descendants());
    for block in blocks.filter(|_| commit.basis() == Basis::ThreeChain) {
        let qcs = commit.certificates().iter().filter(|qc| qc.round() == block.round);
        let signers = qcs.flat_map(|qc| qc.signers());
        votes.extend(signers.map(|&member| (member, block.round, block.id)));
    }
    votes
}

/// A conflict, with each side told by whether it is `ours`.
fn seen_from(ours: Side, conflict: &Conflict) -> impl PartialEq + std::fmt::Debug {
    let kind = match conflict.kind() {
        ConflictKind::BrokenLock { side, round, committed, .. } => {
            Err((*side == ours, *round, *committed))
        }
        other => Ok(other),
    };
    let missing = conflict.missing().iter().map(|m| (m.side == ours, m.record.as_str(), m.round));
    (kind, conflict.culprits(), missing.collect::<std::collections::BTreeSet<_>>())
}
