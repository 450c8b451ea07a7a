//! What a light client answers.

use std::prelude::v1::*;

use crate::model::Conflict;
use crate::verified::epoch::Epoch;

/// What an update did.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use = "an update may have found a conflict"]
pub enum Update {
    /// `advanced`: there is a newer commit, in the same epoch.
    Advanced,
    /// `epoch_changed`: an epoch ended, and the next is now the trusted one.
    EpochChanged,
    /// `known`: the commit verifies, and is the latest one or older. The client remembers it from now on.
    /// That does not say that it was seen before, or could be linked to the others.
    Known,
    /// `conflict`: the commit conflicts with one that the client held. The client is frozen.
    Conflict(Conflict),
}

impl Update {
    /// The stable name, such as `epoch_changed`.
    pub const fn as_str(&self) -> &'static str {
        match self {
            Self::Advanced => "advanced",
            Self::EpochChanged => "epoch_changed",
            Self::Known => "known",
            Self::Conflict(_) => "conflict",
        }
    }
}

/// Whether a light client answers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// `active`: it takes updates and proves entries.
    Active,
    /// `expired`: its trust has run out. It does neither, and needs a new anchor.
    Expired,
    /// `frozen`: it has verified a conflict. It does neither, for good.
    Frozen,
}

impl Status {
    /// The stable name, such as `active`.
    pub const fn as_str(self) -> &'static str {
        match self {
            Self::Active => "active",
            Self::Expired => "expired",
            Self::Frozen => "frozen",
        }
    }
}

/// Two bundles that froze a client. Anyone can verify and compare them, and gets the same conflict.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Evidence {
    /// What they show.
    pub conflict: Conflict,
    /// Their epoch. Its [`trust`](Epoch::trust) and [`encode`](Epoch::encode) make the anchor for them.
    pub epoch: Epoch,
    /// Side A: the bundle that the client held.
    pub a: Vec<u8>,
    /// Side B: the bundle that it was offered.
    pub b: Vec<u8>,
}
