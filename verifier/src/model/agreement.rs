//! Whether a commit can stand beside another, of which only the header is left.

use super::{CommitRule, Header};

impl CommitRule {
    /// The lowest round for which the records show whether a block is on their chain.
    pub fn reach(&self) -> u64 {
        let first = self.blocks.first().unwrap_or(&self.committed).round;
        self.origin.round().map_or(first, |origin| origin.saturating_add(1))
    }

    /// Whether `other`, which is of this epoch, can be committed too. If not, two record chains compare
    /// as a conflict. A lone ledger info lacks the blocks after it, and may compare as unlinked.
    pub fn agrees_with(&self, other: &Header) -> bool {
        let ours = &self.committed;
        let (lower, higher) = if other.round < ours.round { (other, ours) } else { (ours, other) };
        let is_on_one_chain = match self.blocks.binary_search_by_key(&other.round, |it| it.round) {
            Ok(found) => self.blocks.get(found).is_some_and(|block| block.digest == other.digest),
            // The committed chain may have gone around it.
            Err(_) => !(self.reach()..ours.round).contains(&other.round),
        };
        is_on_one_chain && higher.departure_from(lower).is_none()
    }
}
