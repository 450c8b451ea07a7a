//! The faults that two commits show, each with the QCs that prove who is guilty of it.
//!
//! A member is guilty only when its own signatures break a voting rule, whatever the other members
//! did: a culprit stays guilty even if everyone else is faulty too. That takes the validator set to be
//! genuine. In a forged BLS set, a key without a proof of possession can stand in for another's.

use std::prelude::v1::*;

use super::{Certificate, CommitRule, ConflictKind, Header, Missing, Side};
use crate::base::error::RecordKind;

/// One breach of the rules.
pub(super) struct Fault<'a> {
    pub kind: ConflictKind,
    /// Whoever signed all of these is guilty. With none, nobody is.
    pub evidence: Vec<&'a Certificate>,
    /// The records to ask for, should the evidence not do.
    pub missing: Vec<Missing>,
}

/// `VotesOnlyOnceRule`: two QCs of one round that say different things convict everyone in both.
///
/// So do two signed statements that commit different blocks of one round, which is all that a lone
/// ledger info can show.
pub(super) fn signed_twice<'a>(
    a: &'a CommitRule,
    b: &'a CommitRule,
) -> impl Iterator<Item = Fault<'a>> {
    let votes = a.qcs().iter().filter_map(|ours| {
        let theirs = b.qc(ours.round).filter(|theirs| theirs.message != ours.message)?;
        Some((ours.round, [ours, theirs]))
    });
    // Between two lists of QCs, rival commits are also rival votes. So only a lone ledger info adds
    // anything here, and it has at most one rival.
    let commits = rival_commit(a, b).or_else(|| rival_commit(b, a));
    votes.chain(commits).map(|(round, qcs)| Fault {
        kind: ConflictKind::DoubleVote { round },
        evidence: qcs.into(),
        missing: Vec::new(),
    })
}

fn rival_commit<'a>(
    ours: &'a CommitRule,
    theirs: &'a CommitRule,
) -> Option<(u64, [&'a Certificate; 2])> {
    let last = ours.certificates.last()?;
    let (round, digest) = last.commits?;
    let is_rival = |qc: &&Certificate| qc.commits.is_some_and(|(r, d)| r == round && d != digest);
    Some((round, [last, theirs.certificates.iter().find(is_rival)?]))
}

/// `lemmaS2`: at most one block is certified in a round. Of the rounds that have two, this picks the
/// lowest of those that lack the fewest QCs.
pub(super) fn two_blocks_in_a_round<'a>(a: &CommitRule, b: &CommitRule) -> Option<Fault<'a>> {
    let lacking = |round| {
        let sides = [(Side::A, a), (Side::B, b)].into_iter();
        sides.filter(move |(_, rule)| round > 0 && rule.qc(round).is_none())
    };
    let round = a
        .known()
        .filter(|&(round, ours)| b.known_at(round).is_some_and(|theirs| theirs != ours))
        .map(|(round, _)| round)
        .min_by_key(|&round| lacking(round).count())?;
    let missing =
        lacking(round).map(|(side, _)| Missing { side, record: RecordKind::Qc, round }).collect();
    Some(Fault { kind: ConflictKind::DoubleVote { round }, evidence: Vec::new(), missing })
}

/// `lemmaS3`: once round `e` is committed, every block after round `e + 2` has a parent at `e` or
/// later. By `PreferredRoundRule`, whoever signed both the commit and a block that jumps below it is
/// faulty. The two *last* QCs prove nothing: honest members may vote on a fork once it is certified.
pub(super) fn broken_locks<'a>(
    lower: &'a CommitRule,
    higher: &'a CommitRule,
    side: Side,
) -> impl Iterator<Item = Fault<'a>> {
    jumps(lower, higher).map(move |(round, witness)| {
        let kind = ConflictKind::BrokenLock { side, round, committed: lower.committed.round };
        let mut fault = Fault { kind, evidence: Vec::new(), missing: Vec::new() };
        match lower.certificates.last().zip(higher.qc(round)) {
            Some((commit, jump)) => fault.evidence = vec![commit, jump, witness.unwrap_or(jump)],
            None => fault.missing.push(Missing { side, record: RecordKind::Qc, round }),
        }
        if let Some(witness) = witness {
            fault.missing.push(Missing { side, record: RecordKind::Block, round: witness.round });
        }
        fault
    })
}

/// The round of each block of `higher` that jumps below the commit of `lower`. There is more than one
/// only if `lower` starts from a block of `higher` that is not below it at all.
///
/// Where a leading QC says that the parent is so low, that QC is returned as the witness. No hash
/// binds its round, so a wholly faulty quorum could state a false one, to frame the honest voters of a
/// block that broke no lock. Only members who signed the witness too can be blamed on its word.
fn jumps<'a>(
    lower: &'a CommitRule,
    higher: &'a CommitRule,
) -> impl Iterator<Item = (u64, Option<&'a Certificate>)> {
    let committed = lower.committed.round;
    let is_late = move |block: &&Header| block.round > committed.saturating_add(2);
    let precedes_lower = |digest| lower.origin.digest() == Some(digest);

    let first = higher.blocks.first().filter(is_late);
    let is_low_ancestor = |digest| {
        precedes_lower(digest)
            || lower.blocks.iter().any(|block| block.digest == digest && block.round < committed)
    };
    let origin_is_low = higher.origin.round().is_some_and(|round| round < committed)
        || higher.origin.digest().is_some_and(is_low_ancestor);
    let is_low = move |parent: &Header| parent.round < committed || precedes_lower(parent.digest);
    let links = higher.blocks.iter().zip(higher.blocks.iter().skip(1));
    let inner = links.filter_map(move |(parent, block)| is_low(parent).then_some(block));
    let shown = first.filter(|_| origin_is_low).into_iter().chain(inner.filter(is_late));

    let witness = higher.leading_qc().filter(|qc| qc.round < committed);
    let witnessed = first.zip(witness).map(|(first, witness)| (first.round, Some(witness)));
    shown.map(|block| (block.round, None)).chain(witnessed)
}

/// Honest members vote only for a block that follows its parent, so a commit follows every lower one.
/// The two blocks alone do not show who broke which rule in between.
pub(super) fn diverged<'a>(lower: &CommitRule, higher: &CommitRule) -> Option<Fault<'a>> {
    let kind =
        ConflictKind::Diverged { reason: higher.committed.departure_from(&lower.committed)? };
    Some(Fault { kind, evidence: Vec::new(), missing: Vec::new() })
}
