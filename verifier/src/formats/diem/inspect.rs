//! What a file says, with nothing verified.

use std::prelude::v1::*;

use super::Dialect;
use super::file::{File, FileKind};
use super::ledger_info::{BlockInfo, SignedLedgerInfo, waypoint};
use super::validators::EpochState;
use crate::base::error::{Error, Result};
use crate::base::hash::Hash;
use crate::formats::network::Network;
use crate::formats::proven::Transaction;
use crate::formats::trust::Trust;
use crate::model::Member;

/// What a file holds. **None of it is verified.**
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Contents {
    /// The kind of file.
    pub kind: FileKind,
    /// The block of each ledger info or QC, in the file's order.
    pub claims: Vec<Claim>,
    /// The validators of a trusted state.
    pub validators: Option<ValidatorSet>,
    /// The transaction of a transaction proof.
    pub transaction: Option<Transaction>,
}

/// A block that a ledger info calls committed, or a QC certified. **Not verified**, which is why it
/// is not a [`Header`](crate::Header).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Claim {
    /// Its epoch.
    pub epoch: u64,
    /// Its round.
    pub round: u64,
    /// Its id.
    pub id: Hash,
    /// For a QC, the round of the block's parent.
    pub parent_round: Option<u64>,
    /// Microseconds since 1970.
    pub timestamp: u64,
    /// The ledger version: the index of the last transaction.
    pub version: u64,
    /// The root of the transaction log.
    pub root: Hash,
    /// How many members are said to have signed.
    pub signers: usize,
    /// For a ledger info that ends its epoch, the validators of the next.
    pub next: Option<ValidatorSet>,
    /// For a ledger info, its own encoding. A light client takes a file whole or not at all; given
    /// these one by one, it keeps the progress before a refusal.
    pub bytes: Option<Vec<u8>>,
}

/// A validator set as a file states it. **Not verified.**
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ValidatorSet {
    /// The epoch that they sign for.
    pub epoch: u64,
    /// The waypoint: computed for an epoch ending, and only stated by a trusted state.
    pub waypoint: Trust,
    /// The members.
    pub members: Vec<Member>,
}

/// Tells what kind of file `bytes` is on `network`, and what it says. It verifies nothing, and
/// networks that differ only in their hashes read the same files.
///
/// # Errors
///
/// `malformed` or `too_large`; `invalid_argument` for the native format, whose types have `decode`.
pub fn inspect(network: Network, bytes: &[u8]) -> Result<Contents> {
    let dialect = Dialect::of(network);
    let dialect =
        dialect.ok_or_else(|| Error::argument("native files are not of Diem's family"))?;
    let (kind, file) = File::decode(dialect, bytes)?;
    let mut contents = Contents { kind, claims: Vec::new(), validators: None, transaction: None };
    match file {
        File::LedgerInfos(infos) => {
            contents.claims =
                infos.into_iter().map(|info| committed(*info)).collect::<Result<_>>()?;
        }
        File::QuorumCerts(qcs) => {
            for qc in qcs.0 {
                let super::quorum_cert::VoteData { proposed, parent } = qc.vote_data()?;
                let claim = claim(&proposed, qc.ledger_info.signers());
                contents.claims.push(Claim { parent_round: Some(parent.header.round), ..claim });
            }
        }
        File::TransactionProof(proof) => {
            contents.transaction = Some(proof.transaction);
            contents.claims.push(committed(proof.ledger_info)?);
        }
        File::TrustedState { waypoint, state, .. } => {
            contents.validators = Some(validator_set((state, waypoint)));
        }
    }
    Ok(contents)
}

fn committed(info: SignedLedgerInfo) -> Result<Claim> {
    let next = info.next_state()?.zip(waypoint(&info.commit.header)).map(validator_set);
    let claim = claim(&info.commit, info.signers());
    Ok(Claim { next, bytes: Some(info.bytes), ..claim })
}

fn claim(&BlockInfo { epoch, header }: &BlockInfo, signers: usize) -> Claim {
    Claim {
        epoch,
        round: header.round,
        id: header.id,
        parent_round: None,
        timestamp: header.timestamp,
        version: header.size - 1,
        root: header.root,
        signers,
        next: None,
        bytes: None,
    }
}

fn validator_set((state, waypoint): (EpochState, Trust)) -> ValidatorSet {
    ValidatorSet { epoch: state.epoch, waypoint, members: state.members }
}
