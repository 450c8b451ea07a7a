//! When a record chain commits a block: the paper's `CommitRuleFrom`.

use std::prelude::v1::*;

use super::quorum::check_quorums;
use super::{Basis, Certificate, Committee, Header, Parent, Qc, RecordChain, Voters};
use crate::base::error::{Error, Result};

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
    /// `check_evidence` is (C4). It comes last, because it costs the most.
    pub fn establish<V: Voters>(
        chain: RecordChain<V>,
        epoch: Committee<'_>,
        check_evidence: &dyn Fn(&[Qc<V>]) -> Result<()>,
    ) -> Result<Self> {
        chain.check_headers()?;
        let committed = committed_block(&chain)?;
        let signers = check_quorums(&chain.qcs, epoch)?;
        check_evidence(&chain.qcs)?;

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
fn committed_block<V>(chain: &RecordChain<V>) -> Result<Header> {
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
