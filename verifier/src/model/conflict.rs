//! A proven conflict, and who it names.

use std::fmt;
use std::prelude::v1::*;

use super::Member;
use crate::base::error::RecordKind;

/// Proof that more than a third of an epoch's power is faulty. Only two verified commits make one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Conflict {
    pub(super) kind: ConflictKind,
    pub(super) culprits: Vec<Member>,
    pub(super) missing: Vec<Missing>,
}

impl Conflict {
    /// Which rule was broken, and where. Of several faults, the first that names culprits.
    pub fn kind(&self) -> &ConflictKind {
        &self.kind
    }

    /// The members whose own signatures prove that they broke a voting rule, by index: those of every
    /// double vote and broken lock that the bundles show, not only of the one in [`Self::kind`]. Either
    /// they hold more than a third of the power, or the bundles do not show who did it and there are none.
    ///
    /// An aggregate signature shows who signed only if the chain checked each key's proof of possession.
    pub fn culprits(&self) -> &[Member] {
        &self.culprits
    }

    /// The culprits' power together.
    pub fn power(&self) -> u64 {
        self.culprits.iter().map(|member| member.power).sum()
    }

    /// With no culprits, the records that would name them, where those are known.
    pub fn missing(&self) -> &[Missing] {
        &self.missing
    }
}

/// The ways in which two commits can conflict.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ConflictKind {
    /// `double_vote`: one round has two blocks, against `lemmaS2`.
    #[non_exhaustive]
    DoubleVote {
        /// That round.
        round: u64,
    },
    /// `broken_lock`: a later block goes around a committed one, against `lemmaS3`.
    #[non_exhaustive]
    BrokenLock {
        /// The bundle with the later block.
        side: Side,
        /// The round of the later block.
        round: u64,
        /// The round that the other bundle commits.
        committed: u64,
    },
    /// `diverged`: the higher commit's time, log or hand-over cannot come after the lower one's.
    #[non_exhaustive]
    Diverged {
        /// What cannot be, in words.
        reason: String,
    },
}

impl ConflictKind {
    /// The stable name, such as `double_vote`.
    pub const fn as_str(&self) -> &'static str {
        match self {
            Self::DoubleVote { .. } => "double_vote",
            Self::BrokenLock { .. } => "broken_lock",
            Self::Diverged { .. } => "diverged",
        }
    }
}

/// One of the two commits in a comparison.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// The first. In a light client, the one that it held.
    A,
    /// The second. In a light client, the one that it was offered.
    B,
}

/// A record that one side left out, and that would name the culprits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Missing {
    /// Whose chain it belongs to.
    pub side: Side,
    /// A QC, or a block where a bundle starts with that block's QC.
    pub record: RecordKind,
    /// Its round.
    pub round: u64,
}

impl fmt::Display for Side {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::A => "A",
            Self::B => "B",
        })
    }
}

impl fmt::Display for Missing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}'s {} of round {}", self.side, self.record, self.round)
    }
}

impl fmt::Display for ConflictKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::DoubleVote { round } => write!(f, "double vote: round {round} has two blocks"),
            Self::BrokenLock { side, round, committed } => write!(
                f,
                "broken lock: round {committed} is committed, and {side}'s block of round {round} \
                 extends one below it"
            ),
            Self::Diverged { reason } => write!(f, "diverged: between the two commits, {reason}"),
        }
    }
}

impl fmt::Display for Conflict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.kind.fmt(f)?;
        for (i, member) in self.culprits.iter().enumerate() {
            let lead = if i == 0 { "; to blame: member " } else { ", " };
            write!(f, "{lead}{}", member.index)?;
        }
        for (i, missing) in self.missing.iter().enumerate() {
            let lead = if i == 0 { "; naming the culprits takes " } else { " and " };
            write!(f, "{lead}{missing}")?;
        }
        Ok(())
    }
}
