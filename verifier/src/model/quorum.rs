//! Quorum certificates, and what makes their voters a quorum.

use std::prelude::v1::*;

use super::Committee;
use crate::base::error::{Error, Result};
use crate::base::hash::Hash;

/// The paper's `QC`, unchecked. Its votes share one message, which gives (C2) and (C3).
pub(crate) struct Qc<V> {
    pub round: u64,
    /// The digest of the block that it certifies.
    pub block: Hash,
    /// The round and digest of a block that the message calls committed, in the formats where it does.
    pub commits: Option<(u64, Hash)>,
    /// The bytes that each voter signed.
    pub message: Vec<u8>,
    pub votes: V,
}

/// All that the model sees of a QC's votes. Their evidence is the caller's to check.
pub(crate) trait Voters {
    /// The index that each vote gives for its member.
    fn voters(&self) -> impl Iterator<Item = u64>;
}

/// A QC whose voters are a quorum and whose signatures verify.
#[derive(Clone, Debug)]
pub struct Certificate {
    pub(super) round: u64,
    pub(super) block: Hash,
    pub(super) commits: Option<(u64, Hash)>,
    pub(super) message: Vec<u8>,
    pub(super) signers: Signers,
}

/// Distinct members of an epoch.
#[derive(Clone, Debug)]
pub(super) struct Signers {
    pub members: Vec<usize>,
    pub power: u64,
}

impl Certificate {
    pub(super) fn new<V>(qc: Qc<V>, signers: Signers) -> Self {
        let Qc { round, block, commits, message, votes: _ } = qc;
        Self { round, block, commits, message, signers }
    }

    /// The round of the block that it certifies, or that a lone ledger info commits.
    pub fn round(&self) -> u64 {
        self.round
    }

    /// The indices of the members who signed, in the bundle's order.
    pub fn signers(&self) -> &[usize] {
        &self.signers.members
    }

    /// Their power together.
    pub fn power(&self) -> u64 {
        self.signers.power
    }
}

/// The most power that is not yet a quorum: `floor(2 × total / 3)`, without overflow.
pub(crate) fn two_thirds(total: u64) -> u64 {
    total - total.div_ceil(3)
}

/// (C1) for every QC. Each rule runs over all of them before the next, so that the error does not
/// depend on which QC comes first.
pub(super) fn check_quorums<V: Voters>(
    qcs: &[Qc<V>],
    epoch: Committee<'_>,
) -> Result<Vec<Signers>> {
    let mut all = Vec::with_capacity(qcs.len());
    for qc in qcs {
        all.push(look_up(qc, epoch)?);
    }
    let mut last_voted = vec![None; epoch.members.len()];
    for (qc, signers) in qcs.iter().zip(&all) {
        check_distinct(qc.round, signers, &mut last_voted)?;
    }
    for (qc, signers) in qcs.iter().zip(&all) {
        check_power(qc.round, signers.power, epoch.total_power)?;
    }
    Ok(all)
}

/// Every voter is a member.
fn look_up<V: Voters>(qc: &Qc<V>, epoch: Committee<'_>) -> Result<Signers> {
    let members = Vec::with_capacity(qc.votes.voters().count());
    let mut signers = Signers { members, power: 0 };
    for index in qc.votes.voters() {
        let member = usize::try_from(index).ok().and_then(|index| epoch.members.get(index));
        let unknown = || Error::UnknownMember { round: qc.round, member: format!("{index}") };
        let member = member.ok_or_else(unknown)?;
        signers.members.push(member.index);
        // Only a repeated member can saturate it, and that is refused before the sum is used.
        signers.power = signers.power.saturating_add(member.power);
    }
    Ok(signers)
}

/// Every member votes once. The QCs of a chain have distinct rounds, so one table serves them all.
fn check_distinct(round: u64, signers: &Signers, last_voted: &mut [Option<u64>]) -> Result<()> {
    for &member in &signers.members {
        let last = last_voted.get_mut(member).and_then(|last| last.replace(round));
        if last == Some(round) {
            return Err(Error::DuplicateVote { round, member });
        }
    }
    Ok(())
}

/// More than two thirds, so that two quorums share more than a third: `bft-assumption`.
fn check_power(round: u64, power: u64, total: u64) -> Result<()> {
    if power <= two_thirds(total) {
        return Err(Error::NoQuorum { round, power, total, two_thirds: two_thirds(total) });
    }
    Ok(())
}
