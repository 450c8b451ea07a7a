//! The grounds on which a block counts as committed.

use std::fmt;

/// What a commit rests on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Basis {
    /// `three_chain`: the verifier saw three linked blocks in consecutive rounds, and a QC on the last.
    ThreeChain,
    /// `ledger_info`: a quorum signed that the block is committed. They applied their network's
    /// commit rule, which the verifier does not see.
    LedgerInfo,
    /// `waypoint`: a trusted waypoint names the block. It covers the log and the time, and not the round
    /// or the id, which are given as zero. Only a light client's proofs have this basis.
    Waypoint,
}

impl Basis {
    /// The stable name: `three_chain`, `ledger_info` or `waypoint`.
    pub const fn as_str(self) -> &'static str {
        match self {
            Self::ThreeChain => "three_chain",
            Self::LedgerInfo => "ledger_info",
            Self::Waypoint => "waypoint",
        }
    }
}

impl fmt::Display for Basis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}
