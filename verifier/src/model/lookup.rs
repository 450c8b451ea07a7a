//! A commit's records by round. Each look-up takes logarithmic time, so no comparison is quadratic.

use super::{Basis, Certificate, CommitRule};
use crate::base::hash::Hash;

impl CommitRule {
    /// The certificates that are votes in their round. A lone ledger info's signers voted later.
    pub(super) fn qcs(&self) -> &[Certificate] {
        match self.basis {
            Basis::ThreeChain => &self.certificates,
            Basis::LedgerInfo | Basis::Waypoint => &[],
        }
    }

    pub(super) fn qc(&self, round: u64) -> Option<&Certificate> {
        self.qcs().get(self.qcs().binary_search_by_key(&round, |qc| qc.round).ok()?)
    }

    /// The QC before the first block.
    pub(super) fn leading_qc(&self) -> Option<&Certificate> {
        let first = self.blocks.first()?;
        self.qcs().first().filter(|qc| qc.round < first.round)
    }

    /// The round and digest of the block before the first, where the bundle tells both.
    fn known_origin(&self) -> Option<(u64, Hash)> {
        let certified = self.leading_qc().map(|qc| (qc.round, qc.block));
        certified.or(self.origin.round().zip(self.origin.digest()))
    }

    /// The round and digest of every block that the bundle makes known.
    pub(super) fn known(&self) -> impl Iterator<Item = (u64, Hash)> {
        let blocks = self.blocks.iter().map(|block| (block.round, block.digest));
        self.known_origin().into_iter().chain(blocks)
    }

    pub(super) fn known_at(&self, round: u64) -> Option<Hash> {
        match self.blocks.binary_search_by_key(&round, |block| block.round) {
            Ok(found) => Some(self.blocks.get(found)?.digest),
            Err(_) => Some(self.known_origin().filter(|origin| origin.0 == round)?.1),
        }
    }
}
