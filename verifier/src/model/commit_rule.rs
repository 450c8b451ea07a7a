//! When a record chain commits a block: the paper's `CommitRuleFrom`.

use std::fmt;
use std::prelude::v1::*;

use super::quorum::check_quorums;
use super::{Certificate, Header, Parent, Qc, RecordChain};
use crate::epoch::Epoch;
use crate::error::{Error, Result};

/// What a commit rests on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Basis {
    /// `three_chain`: the verifier saw three linked blocks in consecutive rounds, and a QC on the last.
    ThreeChain,
    /// `ledger_info`: a quorum signed that the block is committed. They applied their network's
    /// commit rule, which the verifier does not see.
    LedgerInfo,
}

impl Basis {
    /// The stable name: `three_chain` or `ledger_info`.
    pub const fn as_str(self) -> &'static str {
        match self {
            Self::ThreeChain => "three_chain",
            Self::LedgerInfo => "ledger_info",
        }
    }
}

impl fmt::Display for Basis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}

/// (C4): the evidence for each vote.
pub(crate) type CheckSignatures<'a> = dyn Fn(&[Qc<'_>]) -> Result<()> + 'a;

/// A record chain that has passed every rule, and the block that it commits.
#[derive(Clone, Debug)]
pub(crate) struct CommitRule {
    pub committed: Header,
    pub basis: Basis,
    /// What the first block extends.
    pub origin: Parent,
    /// In rising rounds, as are the certificates.
    pub blocks: Vec<Header>,
    pub certificates: Vec<Certificate>,
}

impl CommitRule {
    pub fn establish(
        chain: RecordChain<'_>,
        epoch: &Epoch,
        check_signatures: &CheckSignatures<'_>,
    ) -> Result<Self> {
        chain.check_headers()?;
        let committed = committed_block(&chain)?;
        let signers = check_quorums(&chain.qcs, epoch)?;
        check_signatures(&chain.qcs)?;

        let RecordChain { origin, blocks, qcs, basis } = chain;
        let certificates = qcs.into_iter().zip(signers);
        let certificates =
            certificates.map(|(qc, signers)| Certificate::new(qc, signers)).collect();
        Ok(Self { committed, basis, origin, blocks, certificates })
    }
}

/// `𝕂-chain Contig 3`: the chain ends in three blocks of consecutive rounds, and a QC.
///
/// The paper has a QC on each of the three. The last is enough: it has an honest signer, who by
/// `Complete` knew a whole record chain to its block, and the ids fix how that chain ends.
fn committed_block(chain: &RecordChain<'_>) -> Result<Header> {
    match (chain.basis, chain.blocks.as_slice()) {
        (Basis::LedgerInfo, [block]) => Ok(*block),
        (_, [.., last]) if !chain.ends_in_qc() => {
            Err(Error::no_commit(format!("the last block, of round {}, has no QC", last.round)))
        }
        // Rounds rise, so a span of two leaves no room for a gap.
        (_, [.., first, _, third]) if third.round - first.round == 2 => Ok(*first),
        (_, [.., first, second, third]) => Err(Error::no_commit(format!(
            "the last three blocks have rounds {}, {} and {}, which are not consecutive",
            first.round, second.round, third.round
        ))),
        (_, blocks) => Err(Error::no_commit(format!(
            "a commit takes 3 blocks, and the bundle has {}",
            blocks.len()
        ))),
    }
}
