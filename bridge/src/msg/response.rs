//! The answers to queries.

use cosmwasm_schema::cw_serde;
use cosmwasm_std::{Addr, Binary, Uint64};

use super::{Commit, Conflict};

/// Whether the bridge answers.
#[cw_serde]
#[derive(Copy, Eq)]
pub enum Status {
    /// It takes bundles, proves entries and delivers them.
    Active,
    /// Its trust has run out. It does none of those, unless governance recovers it.
    Expired,
    /// It has verified a conflict. It does none of those, unless governance recovers it.
    Frozen,
}

impl From<quorate::Status> for Status {
    fn from(status: quorate::Status) -> Self {
        match status {
            quorate::Status::Active => Self::Active,
            quorate::Status::Expired => Self::Expired,
            quorate::Status::Frozen => Self::Frozen,
        }
    }
}

/// Where the bridge stands.
#[cw_serde]
pub struct StatusResponse {
    /// Whether it answers, at this block's time.
    pub status: Status,
    /// The network that it follows.
    pub network: String,
    /// The epoch whose commits come next. An anchor that is only a hash does not tell it.
    pub epoch: Option<Uint64>,
    /// That epoch's hash or waypoint.
    pub trust: String,
    /// On Diem's networks, the waypoint of the newest epoch ending.
    pub waypoint: Option<String>,
    /// How long trust lasts.
    pub trusting_period: String,
    /// When trust runs out unless a newer commit comes, in seconds since 1970.
    pub expires_at: Option<Uint64>,
    /// The contract that entries are delivered to.
    pub receiver: Option<Addr>,
}

/// A commit, and whether to believe it.
#[cw_serde]
pub struct CommitResponse {
    /// The bridge's status. Unless it is `active`, the commit is only of historical interest.
    pub status: Status,
    /// The commit, if the bridge has verified it.
    pub commit: Option<Commit>,
}

/// Whether an entry has been delivered.
#[cw_serde]
pub struct DeliveredResponse {
    /// True once the receiver has taken it.
    pub delivered: bool,
}

/// What froze the bridge.
#[cw_serde]
pub struct ConflictResponse {
    /// The conflict, with up to 500 of its culprits, if the bridge is frozen.
    pub conflict: Option<Conflict>,
    /// If there are more culprits, the `page` to ask for.
    pub next: Option<u32>,
}

/// Part of a file of evidence.
#[cw_serde]
pub struct EvidenceResponse {
    /// The epoch that forked.
    pub epoch: Uint64,
    /// Its hash or waypoint.
    pub trust: String,
    /// Up to 128 KiB of the file.
    pub bytes: Binary,
    /// If the file goes on, the `page` to ask for.
    pub next: Option<u32>,
}
