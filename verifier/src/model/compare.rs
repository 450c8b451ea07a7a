//! How two commits of one epoch relate.
//!
//! `proof/` has these rules as mathematics, and holds this code to them: change the two together.

use super::blame::blame;
use super::faults::{broken_locks, diverged, signed_twice, two_blocks_in_a_round};
use super::{CommitRule, Committee, Conflict, Side};

/// How two verified commits relate. The first that holds is the answer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Relation {
    /// `conflict`: they cannot both come from an epoch with at most a third of its power faulty.
    Conflict(Conflict),
    /// `same`: both commit one block.
    Same,
    /// `extends`: the higher commit, on this side, descends from the lower.
    Extends(Side),
    /// `unlinked`: the records do not meet. By `CommitsDoNotConflict'` the two are on one chain unless
    /// more than a third is faulty. More ancestors turn this into `extends` or `conflict`.
    Unlinked,
}

impl Relation {
    /// The stable name, such as `extends`.
    pub const fn as_str(&self) -> &'static str {
        match self {
            Self::Conflict(_) => "conflict",
            Self::Same => "same",
            Self::Extends(_) => "extends",
            Self::Unlinked => "unlinked",
        }
    }
}

pub(crate) fn compare(a: &CommitRule, b: &CommitRule, committee: Committee<'_>) -> Relation {
    let (lower, higher, higher_side) =
        if b.committed.round < a.committed.round { (b, a, Side::A) } else { (a, b, Side::B) };
    let mut faults = signed_twice(a, b)
        .chain(two_blocks_in_a_round(a, b))
        .chain(broken_locks(lower, higher, higher_side))
        .chain(diverged(lower, higher));
    if let Some(conflict) = blame(&mut faults, committee) {
        Relation::Conflict(conflict)
    } else if a.committed.digest == b.committed.digest {
        Relation::Same
    } else if descends(higher, lower) {
        Relation::Extends(higher_side)
    } else {
        Relation::Unlinked
    }
}

/// Whether the lower commit, or a block after it, is on the higher chain or just before it.
fn descends(higher: &CommitRule, lower: &CommitRule) -> bool {
    let mut tail = lower.blocks.iter().filter(|block| block.round >= lower.committed.round);
    tail.any(|block| {
        higher.known_at(block.round) == Some(block.digest)
            || higher.origin.digest() == Some(block.digest)
    })
}
