//! (C4): every vote in a bundle carries a good signature.

#[cfg(feature = "bls-networks")]
mod bls;
mod bos_coster;
mod ed25519;
#[cfg(test)]
mod tests;
#[cfg(feature = "threads")]
mod threads;
mod weights;

use std::fmt;
use std::prelude::v1::*;

use crate::epoch::{Epoch, Member};
use crate::error::{Error, Result};
use crate::host::SignatureCheck;
use crate::model::{Qc, Votes};

/// The most signatures in one batch. It bounds the memory for a long bundle, and still takes a full
/// bundle of 1,000 validators at once.
const MAX_BATCH: usize = 2040;

/// A larger epoch's votes are taken this many members at a time, so that a member's votes in a 3-chain
/// still meet in one batch, where the terms of its key merge.
const GROUP: usize = 1000;

/// How an epoch's members sign.
#[derive(Clone, Copy)]
pub(crate) enum Scheme {
    Ed25519,
    #[cfg(feature = "bls-networks")]
    Bls,
}

/// Keys that are valid, and decoded for arithmetic.
pub(crate) enum Keys {
    Ed25519(ed25519::Keys),
    #[cfg(feature = "bls-networks")]
    Bls(bls::Keys),
}

impl Keys {
    pub fn new<'a>(scheme: Scheme, members: impl Iterator<Item = &'a Member>) -> Result<Self> {
        Ok(match scheme {
            Scheme::Ed25519 => Self::Ed25519(decode_all(members, ed25519::decode_key)?.into()),
            #[cfg(feature = "bls-networks")]
            Scheme::Bls => Self::Bls(decode_all(members, bls::decode_key)?.into()),
        })
    }
}

fn decode_all<'a, K>(
    members: impl Iterator<Item = &'a Member>,
    decode: fn(&[u8]) -> Result<K, &'static str>,
) -> Result<Vec<K>> {
    let mut keys = Vec::with_capacity(members.size_hint().0);
    for member in members {
        keys.push(decode(&member.key).map_err(|fault| {
            Error::invalid_config(format!("the key of member {} {fault}", member.index))
        })?);
    }
    Ok(keys)
}

/// One Ed25519 signature to check.
#[derive(Clone, Copy, Debug)]
pub struct Signed<'a> {
    /// The signer's public key.
    pub key: &'a [u8; 32],
    /// What was signed.
    pub message: &'a [u8],
    /// The signature.
    pub signature: &'a [u8; 64],
    member: usize,
    round: u64,
}

impl<'a> Signed<'a> {
    fn new(
        epoch: &'a Epoch,
        qc: &'a Qc<'_>,
        member: usize,
        signature: &'a [u8; 64],
    ) -> Result<Self> {
        let key = epoch.members().get(member).and_then(|member| member.key[..].try_into().ok());
        let key = key.ok_or(Error::BadSignature { round: qc.round, member: Some(member) })?;
        Ok(Self { key, message: &qc.message, signature, member, round: qc.round })
    }
}

/// Ed25519 signatures by members of one epoch, to be checked together.
pub struct Batch<'a> {
    epoch: &'a Epoch,
    items: &'a [Signed<'a>],
}

impl<'a> Batch<'a> {
    /// The signatures. Those of one QC come in runs, and share their message.
    pub fn items(&self) -> &'a [Signed<'a>] {
        self.items
    }

    pub(crate) fn verify(&self) -> bool {
        let Ok(Keys::Ed25519(keys)) = self.epoch.keys() else { return false };
        #[cfg(feature = "threads")]
        return threads::all(self.items, &|share| keys.verify(share));
        #[cfg(not(feature = "threads"))]
        keys.verify(self.items)
    }
}

impl fmt::Debug for Batch<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.items).finish()
    }
}

/// Checks every signature in `qcs`, also those past the quorum: any of them may name a culprit later.
pub(crate) fn verify(epoch: &Epoch, qcs: &[Qc<'_>], check: &dyn SignatureCheck) -> Result<()> {
    let mut batch = Vec::new();
    // The last group is open-ended, so every vote is in exactly one.
    let last_group = epoch.members().len().saturating_sub(1) / GROUP;
    for group in 0..=last_group {
        for qc in qcs {
            match &qc.votes {
                Votes::Each(votes) => {
                    for vote in votes.iter() {
                        let member = usize::try_from(vote.member).unwrap_or(usize::MAX);
                        if (member / GROUP).min(last_group) != group {
                            continue;
                        }
                        if batch.len() == MAX_BATCH {
                            verify_batch(epoch, &batch, check)?;
                            batch.clear();
                        }
                        batch.push(Signed::new(epoch, qc, member, &vote.signature)?);
                    }
                }
                #[cfg(feature = "bls-networks")]
                Votes::Aggregate { .. } if group > 0 => {}
                #[cfg(feature = "bls-networks")]
                Votes::Aggregate { members, signature } => match (epoch.keys()?, signature) {
                    (Keys::Bls(keys), Some(it)) if keys.verify(members, &qc.message, it) => {}
                    _ => return Err(Error::BadSignature { round: qc.round, member: None }),
                },
            }
        }
    }
    verify_batch(epoch, &batch, check)
}

/// Checks one batch. If it fails, halving finds a bad signature for one or two batches more.
fn verify_batch(epoch: &Epoch, batch: &[Signed<'_>], check: &dyn SignatureCheck) -> Result<()> {
    let is_good = |items| check.verify_batch(&Batch { epoch, items });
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
