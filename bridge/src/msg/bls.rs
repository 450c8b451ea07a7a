//! The messages in which the contract for Aptos and 0L says or takes more than the other.
//!
//! Each has the JSON of its namesake in [`msg`](super), and adds to it. Addresses and types are read
//! short or long, and written in lower case with no leading zeros, as in `0x1::coin::CoinDeposit`.

use cosmwasm_schema::{QueryResponses, cw_serde};
use cosmwasm_std::{Binary, HexBinary, Uint64, Uint128};

use super::{Commit, CommitId, EvidenceFile, Inclusion, Transaction};

/// What anyone may ask the bridge.
#[cw_serde]
#[serde(deny_unknown_fields)]
#[schemaifier(mute_warnings)]
#[derive(QueryResponses)]
pub enum QueryMsg {
    /// Proves what an account held. The query fails unless that is proven and the bridge is active.
    #[returns(BalanceResponse)]
    Balance {
        /// The account.
        address: String,
        /// A fungible asset's address. The default is the network's coin.
        asset: Option<String>,
        /// A detailed proof that holds the balance.
        proof: Binary,
        /// The commit that the proof was made against. The default is the latest.
        at: Option<CommitId>,
        /// In seconds. Without it, the proof's maker picks the moment.
        max_age: Option<Uint64>,
    },
    /// Proves a resource's value or its absence, on the same terms.
    #[returns(ResourceResponse)]
    Resource {
        /// The account or object.
        address: String,
        /// The resource's type.
        #[serde(rename = "type")]
        type_tag: String,
        /// The type of its resource group, if it is in one.
        group: Option<String>,
        /// A detailed proof that holds the resource.
        proof: Binary,
        /// As for a balance.
        at: Option<CommitId>,
        /// As for a balance.
        max_age: Option<Uint64>,
    },
    /// Proves a log entry, with its events if the proof holds them.
    #[returns(Entry)]
    Inclusion(Inclusion),
    /// As in the other contract.
    #[returns(super::StatusResponse)]
    Status {},
    /// As in the other contract.
    #[returns(super::CommitResponse)]
    Commit {
        /// The default is the latest.
        at: Option<CommitId>,
    },
    /// As in the other contract.
    #[returns(super::DeliveredResponse)]
    Delivered {
        /// The transaction's version.
        index: Uint64,
    },
    /// As in the other contract.
    #[returns(super::ConflictResponse)]
    Conflict {
        /// From 0.
        #[serde(default)]
        page: u32,
    },
    /// As in the other contract.
    #[returns(super::EvidenceResponse)]
    Evidence {
        /// Which of the three.
        file: EvidenceFile,
        /// From 0.
        #[serde(default)]
        page: u32,
    },
}

/// What the bridge sends to its receiver, which must check that the sender is the bridge.
#[cw_serde]
pub enum ReceiverMsg {
    /// A transaction, proven, for the first time. To leave it undelivered, fail.
    ReceiveEntry(Entry),
}

/// A transaction that is proven to be in the committed log.
#[cw_serde]
pub struct Entry {
    /// Its version.
    pub index: Uint64,
    /// Its encoded `TransactionInfo`.
    pub entry: HexBinary,
    /// Its hash, and how it ended.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub transaction: Option<Transaction>,
    /// All its events, in order. A delivery from Aptos or 0L always has the list.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub events: Option<Vec<Event>>,
    /// The commit that it was proven against.
    pub commit: Commit,
}

/// An event that a transaction emitted.
#[cw_serde]
pub struct Event {
    /// Its type. Compare the whole of it: anyone can publish a module of the same name.
    #[serde(rename = "type")]
    pub type_tag: String,
    /// Its value, in BCS.
    pub data: HexBinary,
    /// Where it was emitted, unless it is a module event.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub handle: Option<Handle>,
}

/// An event's place in an event handle.
#[cw_serde]
pub struct Handle {
    /// The account that made the handle.
    pub account: String,
    /// Which of that account's handles it is.
    pub creation_number: Uint64,
    /// How many events the handle had before this one.
    pub sequence_number: Uint64,
}

/// A proven balance.
#[cw_serde]
pub struct BalanceResponse {
    /// In the asset's smallest unit.
    pub balance: Uint128,
    /// The commit whose state it is from.
    pub commit: Commit,
}

/// A proven resource.
#[cw_serde]
pub struct ResourceResponse {
    /// Its value in BCS, or null if it is proven absent.
    pub value: Option<HexBinary>,
    /// The commit whose state it is from.
    pub commit: Commit,
}
