//! The seam between a network's bytes and the rules.
//!
//! A format decodes, computes ids and signed messages, and walks its own log. It decides nothing
//! about quorums, commits, conflicts or trust: those rules see only what crosses this seam.

use std::prelude::v1::*;

use crate::base::error::{Error, Result};
use crate::base::hash::Hash;
use crate::formats::config::EpochConfig;
use crate::formats::proven::Proven;
use crate::formats::trust::Trust;
use crate::model::{Header, RecordChain};
use crate::signature::Votes;

/// One network's encodings. Each method that decodes enforces the input limit.
pub(crate) trait Format: Sync {
    /// Decodes a validator set. With `trust`, the file may hold other things too, and the set that
    /// `trust` names is preferred; the caller still checks it.
    fn config(&self, bytes: &[u8], trust: Option<&Trust>) -> Result<EpochConfig>;

    /// As [`Format::config`], for what [`Format::encode_config`] wrote of the epoch named `trust`, and a
    /// client kept. A format may take the name on trust: hashing a validator set costs much gas.
    fn stored_config(&self, bytes: &[u8], _trust: Trust) -> Result<EpochConfig> {
        self.config(bytes, None)
    }

    /// The inverse of [`Format::config`].
    fn encode_config(&self, config: &EpochConfig) -> Vec<u8>;

    /// Decodes the bundles in a file, oldest first. An epoch-change proof may have none.
    fn bundles(&self, bytes: &[u8]) -> Result<Vec<Box<dyn Bundle>>>;

    /// The name of the epoch that `header` hands over to.
    fn successor(&self, header: &Header) -> Option<Trust>;

    /// Checks a proof against the log that `header` commits to.
    fn include(&self, header: &Header, proof: &[u8], index: Option<u64>) -> Result<Proven>;

    /// Decodes a file that must hold exactly one bundle.
    fn bundle(&self, bytes: &[u8]) -> Result<Box<dyn Bundle>> {
        match <[_; 1]>::try_from(self.bundles(bytes)?) {
            Ok([bundle]) => Ok(bundle),
            Err(none) if none.is_empty() => {
                Err(Error::no_commit("the epoch-change proof is empty"))
            }
            Err(bundles) => Err(Error::malformed(format!(
                "bundle: the file holds {} commits; a light client can sync through them",
                bundles.len()
            ))),
        }
    }
}

/// The decoded records for one commit. Nothing in it is verified.
pub(crate) trait Bundle {
    /// The validator set that the bundle brings for itself.
    fn config(&self) -> Option<&EpochConfig> {
        None
    }

    /// The validator set that the bundle brings for the epoch after it.
    fn next_config(&self) -> Result<Option<EpochConfig>> {
        Ok(None)
    }

    /// The epoch and block that the bundle claims to commit, where they can be read without a config.
    fn claim(&self) -> Option<(u64, Header)> {
        None
    }

    /// Whether the bundle was made for the epoch with this hash and, where known, this number.
    fn is_of(&self, hash: &Hash, number: Option<u64>) -> bool;

    /// Translates the records into the paper's.
    fn records(&self, epoch: &EpochConfig) -> Result<RecordChain<Votes<'_>>>;

    /// Encodes the bundle again, without the oldest records where it would take more than about
    /// `budget` bytes. It brings `config` if it can, and otherwise none.
    fn encode(&self, budget: usize, config: Option<&EpochConfig>) -> Vec<u8>;
}

/// How many of the records, given by size and newest first, fit in `budget` bytes.
pub(crate) fn fitting(sizes: impl Iterator<Item = usize>, budget: usize) -> usize {
    let left = sizes.scan(budget, |left, size| {
        *left = left.checked_sub(size)?;
        Some(())
    });
    left.count()
}
