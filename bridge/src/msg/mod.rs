//! The contract's messages. Their JSON schemas are in `schema/`.
//!
//! Files go in as base64. Hashes, keys and entries come out as hex, and 64-bit numbers are decimal
//! strings both ways. A request with an unknown key is refused, lest a misspelt one go unnoticed.

pub mod bls;
mod response;
mod verified;

use cosmwasm_schema::{QueryResponses, cw_serde};
use cosmwasm_std::{Binary, Uint64};

pub use response::{
    CommitResponse, ConflictResponse, DeliveredResponse, EvidenceResponse, Status, StatusResponse,
};
pub use verified::{Commit, Conflict, Culprit, Entry, Missing, Transaction};

/// Sets up a bridge. The anchor is `trust`, `config` or both.
#[cw_serde]
#[serde(deny_unknown_fields)]
#[schemaifier(mute_warnings)]
pub struct InstantiateMsg {
    /// `native`, the default, `libra` or `diem`; in the contract for them, `aptos` or `open-libra`.
    pub network: Option<String>,
    /// An epoch hash or a waypoint.
    pub trust: Option<String>,
    /// A validator set. With `trust`, it is checked against that.
    pub config: Option<Binary>,
    /// How long trust lasts after the newest commit: `14d`, `12h`, `30m`, `90s`, or `none` for ever.
    pub trusting_period: String,
    /// The contract that entries are delivered to. Without one, the bridge only answers queries.
    pub receiver: Option<String>,
    /// Bundles to take at once, oldest first. Give a recent one, so that no stranger picks the first.
    #[serde(default)]
    pub bundles: Vec<Binary>,
}

/// What anyone may ask the bridge to do.
#[cw_serde]
#[serde(deny_unknown_fields)]
#[schemaifier(mute_warnings)]
pub enum ExecuteMsg {
    /// Verifies a bundle and keeps its commit. One that conflicts succeeds, and freezes the bridge.
    Update {
        /// A native bundle, or a file of the network's.
        bundle: Binary,
    },
    /// Freezes the bridge, with two bundles of one epoch that conflict.
    SubmitEvidence {
        /// One bundle.
        a: Binary,
        /// The other.
        b: Binary,
    },
    /// Proves a log entry and hands it to the receiver, unless that was done before.
    Deliver(Inclusion),
}

/// What the chain's governance, and nobody else, may ask the bridge to do.
#[cw_serde]
#[serde(deny_unknown_fields)]
#[schemaifier(mute_warnings)]
pub enum SudoMsg {
    /// Starts an expired or frozen bridge from another anchor. It forgets every commit, and keeps its
    /// network, its receiver and the marks of what was delivered.
    Recover {
        /// An epoch hash or a waypoint.
        trust: Option<String>,
        /// A validator set. With `trust`, it is checked against that.
        config: Option<Binary>,
        /// The default is the period that the bridge had.
        trusting_period: Option<String>,
        /// Bundles to take at once, oldest first.
        #[serde(default)]
        bundles: Vec<Binary>,
    },
}

/// What anyone may ask the bridge.
#[cw_serde]
#[serde(deny_unknown_fields)]
#[schemaifier(mute_warnings)]
#[derive(QueryResponses)]
pub enum QueryMsg {
    /// Whether the bridge answers, and what it trusts.
    #[returns(StatusResponse)]
    Status {},
    /// A verified commit.
    #[returns(CommitResponse)]
    Commit {
        /// Which one. The default is the latest.
        at: Option<CommitId>,
    },
    /// Proves a log entry. The query fails unless the entry is proven and the bridge is active.
    #[returns(Entry)]
    Inclusion(Inclusion),
    /// Whether an entry has been delivered.
    #[returns(DeliveredResponse)]
    Delivered {
        /// Its place in the log.
        index: Uint64,
    },
    /// What froze the bridge, and who is to blame.
    #[returns(ConflictResponse)]
    Conflict {
        /// Which page, from 0.
        #[serde(default)]
        page: u32,
    },
    /// A file of the evidence that froze the bridge, for anyone to check again.
    #[returns(EvidenceResponse)]
    Evidence {
        /// Which file.
        file: EvidenceFile,
        /// Which page, from 0.
        #[serde(default)]
        page: u32,
    },
}

/// What the bridge sends to its receiver, which must check that the sender is the bridge.
#[cw_serde]
pub enum ReceiverMsg {
    /// An entry of the log, proven, for the first time. To leave it undelivered, fail.
    ReceiveEntry(Entry),
}

/// A proof that an entry is in the log.
#[cw_serde]
#[serde(deny_unknown_fields)]
#[schemaifier(mute_warnings)]
pub struct Inclusion {
    /// A native proof, or a network's transaction proof.
    pub proof: Binary,
    /// The entry's place in the log. A native or detailed proof holds it; the others need it.
    pub index: Option<Uint64>,
    /// The commit that the proof was made against. The default is the latest, which anyone can move.
    /// Failing that, a delivery takes a network's proof with the ledger info that it holds.
    pub at: Option<CommitId>,
}

/// Names a commit.
#[cw_serde]
#[serde(deny_unknown_fields)]
#[schemaifier(mute_warnings)]
#[derive(Copy)]
pub struct CommitId {
    /// Its epoch.
    pub epoch: Uint64,
    /// Its round.
    pub round: Uint64,
}

/// One of the three files that prove a conflict.
#[cw_serde]
#[derive(Copy)]
pub enum EvidenceFile {
    /// The epoch's validator set.
    Config,
    /// The bundle that the bridge held, or that was submitted as `a`.
    A,
    /// The bundle that it was offered, or that was submitted as `b`.
    B,
}
