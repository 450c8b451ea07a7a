//! How two commits of one epoch relate, and who is to blame if they conflict.
//!
//! A member is named only when its own signatures break a voting rule, whatever the other members
//! did: a culprit stays guilty even if everyone else is faulty too. That takes the validator set to be
//! genuine. In a forged BLS set, a key without a proof of possession can stand in for another's.

use std::prelude::v1::*;

use super::{
    Basis, Certificate, CommitRule, Committee, Conflict, ConflictKind, Header, Member, Missing,
    Side,
};
use crate::base::error::RecordKind;
use crate::base::hash::Hash;

/// How two verified commits relate. The first that holds is the answer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Relation {
    /// `conflict`: they cannot both come from an epoch with at most a third of its power faulty.
    Conflict(Conflict),
    /// `same`: both commit one block.
    Same,
    /// `extends`: the higher commit, on this side, descends from the lower.
    Extends(Side),
    /// `unlinked`: the records do not meet. By `CommitsDoNotConflict'` the two are on one chain unless
    /// more than a third is faulty. More ancestors turn this into `extends` or `conflict`.
    Unlinked,
}

impl Relation {
    /// The stable name, such as `extends`.
    pub const fn as_str(&self) -> &'static str {
        match self {
            Self::Conflict(_) => "conflict",
            Self::Same => "same",
            Self::Extends(_) => "extends",
            Self::Unlinked => "unlinked",
        }
    }
}

pub(crate) fn compare(a: &CommitRule, b: &CommitRule, epoch: Committee<'_>) -> Relation {
    let (lower, higher, higher_side) =
        if b.committed.round < a.committed.round { (b, a, Side::A) } else { (a, b, Side::B) };
    let conflicts = [
        signed_twice(a, b, epoch),
        two_blocks_in_a_round(a, b),
        broken_lock(lower, higher, higher_side, epoch),
        diverged(lower, higher),
    ];
    // The first that names culprits, or else the first.
    if let Some(conflict) = conflicts.into_iter().flatten().min_by_key(|c| c.culprits.is_empty()) {
        Relation::Conflict(conflict)
    } else if a.committed.digest == b.committed.digest {
        Relation::Same
    } else if descends(higher, lower) {
        Relation::Extends(higher_side)
    } else {
        Relation::Unlinked
    }
}

/// `VotesOnlyOnceRule`: two QCs of one round that say different things convict everyone in both.
///
/// So do two signed statements that commit different blocks of one round, which is all that a lone
/// ledger info can show.
fn signed_twice(a: &CommitRule, b: &CommitRule, epoch: Committee<'_>) -> Option<Conflict> {
    let votes = a.qcs().iter().find_map(|ours| {
        let theirs = b.qc(ours.round).filter(|theirs| theirs.message != ours.message)?;
        Some((ours.round, [ours, theirs]))
    });
    let (round, qcs) = votes.or_else(|| rival_commit(a, b)).or_else(|| rival_commit(b, a))?;
    let culprits = signers_of_all(&qcs, epoch);
    Some(Conflict { kind: ConflictKind::DoubleVote { round }, culprits, missing: Vec::new() })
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
fn two_blocks_in_a_round(a: &CommitRule, b: &CommitRule) -> Option<Conflict> {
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
    Some(Conflict { kind: ConflictKind::DoubleVote { round }, culprits: Vec::new(), missing })
}

/// `lemmaS3`: once round `e` is committed, every block after round `e + 2` has a parent at `e` or
/// later. By `PreferredRoundRule`, whoever signed both the commit and a block that jumps below it is
/// faulty. The two *last* QCs prove nothing: honest members may vote on a fork once it is certified.
fn broken_lock(
    lower: &CommitRule,
    higher: &CommitRule,
    side: Side,
    epoch: Committee<'_>,
) -> Option<Conflict> {
    let committed = lower.committed.round;
    let (round, witness) = find_jump(lower, higher)?;
    let mut conflict = Conflict {
        kind: ConflictKind::BrokenLock { side, round, committed },
        culprits: Vec::new(),
        missing: Vec::new(),
    };
    if let Some(jump) = higher.qc(round) {
        let commit = lower.certificates.last()?;
        conflict.culprits = signers_of_all(&[commit, jump, witness.unwrap_or(jump)], epoch);
    } else {
        conflict.missing.push(Missing { side, record: RecordKind::Qc, round });
    }
    if let Some(witness) = witness
        && conflict.power() <= epoch.total_power / 3
    {
        conflict.culprits.clear();
        conflict.missing.push(Missing { side, record: RecordKind::Block, round: witness.round });
    }
    Some(conflict)
}

/// The round of a block of `higher` that jumps below the commit of `lower`.
///
/// Where only a leading QC says that the parent is so low, that QC is returned as the witness. No
/// hash binds its round, so a wholly faulty quorum could state a false one, to frame the honest voters
/// of a block that broke no lock. Only members who signed the witness too can be blamed.
fn find_jump<'a>(
    lower: &CommitRule,
    higher: &'a CommitRule,
) -> Option<(u64, Option<&'a Certificate>)> {
    let committed = lower.committed.round;
    let is_late = |block: &Header| block.round > committed.saturating_add(2);
    let precedes_lower = |digest| lower.origin.digest() == Some(digest);

    let first = higher.blocks.first().filter(|first| is_late(first));
    let is_low_ancestor = |digest| {
        precedes_lower(digest)
            || lower.blocks.iter().any(|block| block.digest == digest && block.round < committed)
    };
    let origin_is_low = higher.origin.round().is_some_and(|round| round < committed)
        || higher.origin.digest().is_some_and(is_low_ancestor);
    let inner = || {
        let mut links = higher.blocks.iter().zip(higher.blocks.iter().skip(1));
        let is_low = |parent: &Header| parent.round < committed || precedes_lower(parent.digest);
        Some(links.find(|(parent, block)| is_late(block) && is_low(parent))?.1)
    };
    if let Some(jump) = first.filter(|_| origin_is_low).or_else(inner) {
        return Some((jump.round, None));
    }
    let witness = higher.leading_qc().filter(|qc| qc.round < committed)?;
    Some((first?.round, Some(witness)))
}

/// Honest members vote only for a block that follows its parent, so a commit follows every lower one.
/// The two blocks alone do not show who broke which rule in between.
fn diverged(lower: &CommitRule, higher: &CommitRule) -> Option<Conflict> {
    let kind =
        ConflictKind::Diverged { reason: higher.committed.departure_from(&lower.committed)? };
    Some(Conflict { kind, culprits: Vec::new(), missing: Vec::new() })
}

/// Whether the lower commit, or a block after it, is on the higher chain or just before it.
fn descends(higher: &CommitRule, lower: &CommitRule) -> bool {
    let mut tail = lower.blocks.iter().filter(|block| block.round >= lower.committed.round);
    tail.any(|block| {
        higher.known_at(block.round) == Some(block.digest)
            || higher.origin.digest() == Some(block.digest)
    })
}

/// The members who signed every one of `qcs`, by index.
fn signers_of_all(qcs: &[&Certificate], epoch: Committee<'_>) -> Vec<Member> {
    let mut signed = vec![0; epoch.members.len()];
    for &member in qcs.iter().flat_map(|qc| qc.signers()) {
        if let Some(count) = signed.get_mut(member) {
            *count += 1;
        }
    }
    let members = epoch.members.iter().zip(signed);
    members.filter(|(_, count)| *count == qcs.len()).map(|(member, _)| member.clone()).collect()
}

/// Look-ups by round. Each takes logarithmic time, so that no comparison is quadratic.
impl CommitRule {
    /// The certificates that are votes in their round. A lone ledger info's signers voted later.
    fn qcs(&self) -> &[Certificate] {
        match self.basis {
            Basis::ThreeChain => &self.certificates,
            Basis::LedgerInfo => &[],
        }
    }

    fn qc(&self, round: u64) -> Option<&Certificate> {
        self.qcs().get(self.qcs().binary_search_by_key(&round, |qc| qc.round).ok()?)
    }

    /// The QC before the first block.
    fn leading_qc(&self) -> Option<&Certificate> {
        let first = self.blocks.first()?;
        self.qcs().first().filter(|qc| qc.round < first.round)
    }

    /// The round and digest of the block before the first, where the bundle tells both.
    fn known_origin(&self) -> Option<(u64, Hash)> {
        let certified = self.leading_qc().map(|qc| (qc.round, qc.block));
        certified.or(self.origin.round().zip(self.origin.digest()))
    }

    /// The round and digest of every block that the bundle makes known.
    fn known(&self) -> impl Iterator<Item = (u64, Hash)> {
        let blocks = self.blocks.iter().map(|block| (block.round, block.digest));
        self.known_origin().into_iter().chain(blocks)
    }

    fn known_at(&self, round: u64) -> Option<Hash> {
        match self.blocks.binary_search_by_key(&round, |block| block.round) {
            Ok(found) => Some(self.blocks.get(found)?.digest),
            Err(_) => Some(self.known_origin().filter(|origin| origin.0 == round)?.1),
        }
    }
}
