//! (C4): every vote in a bundle carries a good signature.

mod bls;
mod check;
mod deferred;
mod ed25519;
mod keys;
mod signed;
#[cfg(test)]
mod tests;
#[cfg_attr(not(feature = "threads"), path = "threads_absent.rs")]
mod threads;
mod votes;
mod weights;

use std::prelude::v1::*;

pub use bls::Aggregate;
pub use check::{Batch, SignatureCheck, Standalone};
pub(crate) use deferred::together;
pub(crate) use keys::{Decoded, Keys, Scheme};
pub use signed::Signed;
pub use votes::Vote;
pub(crate) use votes::Votes;

use crate::base::error::{Error, Result};
use crate::model::Qc;

/// The most signatures in one batch. It bounds the memory for a long bundle, and still takes a full
/// bundle of 1,000 validators at once.
const MAX_BATCH: usize = 2040;

/// A larger epoch's votes are taken this many members at a time, so that a member's votes in a 3-chain
/// still meet in one batch, where the terms of its key merge.
const GROUP: usize = 1000;

/// Checks every signature in `qcs`, also those past the quorum: any of them may name a culprit later.
pub(crate) fn verify(
    keys: Keys<'_>,
    qcs: &[Qc<Votes<'_>>],
    check: &dyn SignatureCheck,
) -> Result<()> {
    verify_aggregates(keys, qcs, check)?;
    verify_each(keys, qcs, check)
}

/// BLS: a QC has one signature.
fn verify_aggregates(
    keys: Keys<'_>,
    qcs: &[Qc<Votes<'_>>],
    check: &dyn SignatureCheck,
) -> Result<()> {
    for Qc { round, message, votes, .. } in qcs {
        let Votes::Aggregate { members, signature } = votes else { continue };
        let key = |&member| keys.bls().get(usize::try_from(member).ok()?).cloned();
        let aggregate = signature.zip(members.iter().map(key).collect::<Option<_>>());
        let aggregate = aggregate.map(|(&signature, keys)| Aggregate {
            keys,
            message: message.into(),
            signature,
        });
        if !aggregate.is_some_and(|aggregate| check.verify_aggregate(&aggregate)) {
            return Err(Error::BadSignature { round: *round, member: None });
        }
    }
    Ok(())
}

/// Ed25519: a vote has one signature, and those of all the QCs go into batches together.
fn verify_each(keys: Keys<'_>, qcs: &[Qc<Votes<'_>>], check: &dyn SignatureCheck) -> Result<()> {
    let votes = qcs.iter().flat_map(|qc| qc.votes.each().iter().map(move |vote| (qc, vote)));
    let place = |vote: &Vote| usize::try_from(vote.member).unwrap_or(usize::MAX);
    // The last group is open-ended, so every vote is in exactly one.
    let last = keys.members.len().saturating_sub(1) / GROUP;
    let in_group =
        |group| votes.clone().filter(move |(_, vote)| (place(vote) / GROUP).min(last) == group);

    let mut batch = Vec::new();
    for (Qc { round, message, .. }, vote) in (0..=last).flat_map(in_group) {
        if batch.len() == MAX_BATCH {
            verify_batch(keys, &batch, check)?;
            batch.clear();
        }
        let (round, member) = (*round, place(vote));
        let key = keys.members.get(member).and_then(|it| it.key.as_slice().try_into().ok());
        let key = key.filter(|key: &&[u8; 32]| ed25519::may_sign(key));
        let key = key.ok_or(Error::BadSignature { round, member: Some(member) })?;
        batch.push(Signed { key, message, signature: &vote.signature, member, round });
    }
    verify_batch(keys, &batch, check)
}

/// Checks one batch. If it fails, halving finds a bad signature for one or two batches more.
fn verify_batch(keys: Keys<'_>, batch: &[Signed<'_>], check: &dyn SignatureCheck) -> Result<()> {
    let is_good = |items| check.verify_batch(&Batch { keys, items });
    if batch.is_empty() || is_good(batch) {
        return Ok(());
    }
    let mut suspects = batch;
    loop {
        if let [bad] = suspects {
            return Err(Error::BadSignature { round: bad.round, member: Some(bad.member) });
        }
        let (front, back) = suspects.split_at(suspects.len() / 2);
        suspects = if is_good(front) { back } else { front };
    }
}
