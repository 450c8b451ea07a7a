//! A verified commit, and the order of the checks that make one.

use std::prelude::v1::*;

use super::checkpoint::Checkpoint;
use super::entry::Entry;
use super::epoch::Epoch;
use crate::base::error::{Error, Result};
use crate::base::hash::Hash;
use crate::formats::seam::Bundle;
use crate::model::{self, Basis, Certificate, CommitRule, Header, Qc, Relation};
use crate::signature::{self, SignatureCheck, Standalone, Votes};

/// Proof that a block is committed. Only verification makes one.
///
/// It holds as long as no more than a third of the epoch's power is faulty.
#[derive(Clone, Debug)]
pub struct Commit {
    epoch: Epoch,
    checkpoint: Checkpoint,
    rule: CommitRule,
}

impl Epoch {
    /// Tells which block `bundle` commits. The bundle may leave its config out.
    ///
    /// # Errors
    ///
    /// The first rule that the bundle breaks, in the order of [`ErrorCode`](crate::ErrorCode).
    pub fn verify(&self, bundle: &[u8]) -> Result<Commit> {
        Commit::verify(self, &*self.network().format().bundle(bundle)?, &Standalone)
    }
}

impl Commit {
    /// Every rule on a decoded bundle, the signatures last because they cost the most.
    pub(crate) fn verify(
        epoch: &Epoch,
        bundle: &dyn Bundle,
        check: &dyn SignatureCheck,
    ) -> Result<Self> {
        Self::check(epoch, bundle, &|qcs| signature::verify(epoch.keys(), qcs, check))
    }

    /// Takes back a bundle that was verified before: every rule but the signatures.
    pub(crate) fn restore(epoch: &Epoch, bundle: &dyn Bundle) -> Result<Self> {
        Self::check(epoch, bundle, &|_| Ok(()))
    }

    fn check(
        epoch: &Epoch,
        bundle: &dyn Bundle,
        check_signatures: &dyn Fn(&[Qc<Votes<'_>>]) -> Result<()>,
    ) -> Result<Self> {
        if let Some(config) = bundle.config() {
            epoch.trust().require(&config.trust)?;
        }
        let records = bundle.records(epoch.config())?;
        let rule = CommitRule::establish(records, epoch.committee(), check_signatures)?;
        let checkpoint = Checkpoint {
            network: epoch.network(),
            chain: epoch.chain().into(),
            epoch: epoch.number(),
            header: rule.committed,
            basis: rule.basis,
        };
        Ok(Self { epoch: epoch.clone(), checkpoint, rule })
    }

    /// The committed block.
    pub fn header(&self) -> &Header {
        self.checkpoint.header()
    }

    /// The blocks before it in the bundle, oldest first. They are committed too.
    pub fn ancestors(&self) -> &[Header] {
        self.split().0
    }

    /// The two blocks after it that complete the 3-chain; none for a lone ledger info. They are
    /// certified and **not** committed.
    pub fn descendants(&self) -> &[Header] {
        self.split().1
    }

    /// The id of the block that the bundle's first block extends. `None` for the epoch's genesis, and
    /// for a lone ledger info, which does not say.
    pub fn origin(&self) -> Option<Hash> {
        self.rule.origin.id()
    }

    /// The QCs in the bundle, oldest first.
    pub fn certificates(&self) -> &[Certificate] {
        &self.rule.certificates
    }

    /// The power of the signers of the last QC, the one that makes the commit.
    pub fn power(&self) -> u64 {
        self.certificates().last().map_or(0, Certificate::power)
    }

    /// Whether the verifier saw the 3-chain, or took the signers' word for it.
    pub fn basis(&self) -> Basis {
        self.checkpoint.basis()
    }

    /// The epoch that committed the block, prepared for more bundles.
    pub fn epoch(&self) -> &Epoch {
        &self.epoch
    }

    /// The committed block with its chain and epoch, without the records that prove it.
    pub fn checkpoint(&self) -> &Checkpoint {
        &self.checkpoint
    }

    /// Tells how this commit, side A, and `other`, side B, relate.
    ///
    /// # Errors
    ///
    /// `invalid_argument` if they are of different epochs, about which the model says nothing.
    pub fn compare(&self, other: &Self) -> Result<Relation> {
        if self.epoch != other.epoch {
            return Err(Error::argument("only commits of one epoch can be compared"));
        }
        Ok(model::compare(&self.rule, &other.rule, self.epoch.committee()))
    }

    /// Checks that an entry is in the committed block's log, and returns it.
    ///
    /// A native proof holds its entry's index, and `index` may be `None`. So does a detailed proof;
    /// the other networks' plain proofs do not, and need it.
    ///
    /// # Errors
    ///
    /// `not_included` if the proof does not fit this commit, or why it does not decode.
    pub fn include(&self, proof: &[u8], index: Option<u64>) -> Result<Entry> {
        Entry::prove(&self.checkpoint, proof, index)
    }

    pub(crate) fn rule(&self) -> &CommitRule {
        &self.rule
    }

    /// The blocks before and after the committed one.
    fn split(&self) -> (&[Header], &[Header]) {
        let mut parts = self.rule.blocks.splitn(2, |block| block.round == self.header().round);
        (parts.next().unwrap_or_default(), parts.next().unwrap_or_default())
    }
}
