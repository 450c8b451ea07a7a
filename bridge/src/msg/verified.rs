//! The verifier's results as JSON, with the keys that the command line gives them.

use cosmwasm_schema::cw_serde;
use cosmwasm_std::{HexBinary, Uint64};
use quorate::{Member, Side};

/// A committed block.
#[cw_serde]
pub struct Commit {
    /// The network that it is from.
    pub network: String,
    /// The chain's name, or the network's where chains have none.
    pub chain: String,
    /// The epoch that committed it.
    pub epoch: Uint64,
    /// The round in which it was proposed.
    pub round: Uint64,
    /// Its id.
    pub id: HexBinary,
    /// Microseconds since 1970.
    pub timestamp: Uint64,
    /// How many entries the log holds.
    pub size: Uint64,
    /// Their Merkle root.
    pub root: HexBinary,
    /// If the block ends its epoch, the next epoch's hash, or the hash in its waypoint.
    pub next_epoch: Option<HexBinary>,
    /// On Diem's networks, that waypoint.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub waypoint: Option<String>,
    /// `three_chain` if the bridge saw the commit rule met, `ledger_info` if it took the signers' word,
    /// `waypoint` if it is the ending that the anchor names.
    pub basis: String,
}

impl From<&quorate::Checkpoint> for Commit {
    fn from(commit: &quorate::Checkpoint) -> Self {
        let header = commit.header();
        let waypoint = commit.successor().filter(|next| next.version.is_some());
        Self {
            network: commit.network().as_str().into(),
            chain: commit.chain().into(),
            epoch: commit.epoch().into(),
            round: header.round.into(),
            id: header.id.0.into(),
            timestamp: header.timestamp.into(),
            size: header.size.into(),
            root: header.root.0.into(),
            next_epoch: header.next_epoch.map(|hash| hash.0.into()),
            waypoint: waypoint.map(|waypoint| waypoint.to_string()),
            basis: commit.basis().as_str().into(),
        }
    }
}

/// An entry that is proven to be in the committed log.
#[cw_serde]
pub struct Entry {
    /// Its place in the log, from 0.
    pub index: Uint64,
    /// The entry itself. On Diem's networks, an encoded `TransactionInfo`.
    pub entry: HexBinary,
    /// On Diem's networks, what the entry says.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub transaction: Option<Transaction>,
    /// The commit that it was proven against.
    pub commit: Commit,
}

/// A transaction in a Diem log. One that failed is in the log too.
#[cw_serde]
pub struct Transaction {
    /// Its hash.
    pub hash: HexBinary,
    /// `success`, `out_of_gas`, `move_abort`, `execution_failure` or `miscellaneous_error`.
    pub status: String,
    /// The gas that it used on its own chain.
    pub gas_used: Uint64,
}

impl From<&quorate::Entry> for Entry {
    fn from(entry: &quorate::Entry) -> Self {
        Self {
            index: entry.index().into(),
            entry: entry.bytes().into(),
            transaction: entry.transaction().map(|transaction| Transaction {
                hash: transaction.hash.0.into(),
                status: transaction.status.as_str().into(),
                gas_used: transaction.gas_used.into(),
            }),
            commit: entry.commit().into(),
        }
    }
}

/// Proof that more than a third of an epoch's power is faulty.
#[cw_serde]
pub struct Conflict {
    /// `double_vote`, `broken_lock` or `diverged`.
    pub kind: String,
    /// The members whose own signatures convict them, by index. None if the bundles do not show who.
    pub culprits: Vec<Culprit>,
    /// The power of all the culprits together.
    pub power: Uint64,
    /// With no culprits, the records that would name them.
    pub missing: Vec<Missing>,
    /// Which rule was broken and where, in words.
    pub message: String,
}

/// A validator who broke a voting rule.
#[cw_serde]
pub struct Culprit {
    /// Its index in the epoch.
    pub member: u32,
    /// Its public key.
    pub key: HexBinary,
    /// Its voting power.
    pub power: Uint64,
    /// On Diem's networks, its account address.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub address: Option<HexBinary>,
}

/// A record that one bundle left out.
#[cw_serde]
pub struct Missing {
    /// `a` or `b`.
    pub side: String,
    /// `qc` or `block`.
    pub record: String,
    /// Its round.
    pub round: Uint64,
}

impl Conflict {
    /// `conflict`, with only these of its culprits.
    pub(crate) fn new(conflict: &quorate::Conflict, culprits: &[Member]) -> Self {
        let culprits = culprits.iter().map(|member| Culprit {
            // An epoch has at most 10,000 members.
            member: member.index as u32,
            key: member.key.as_slice().into(),
            power: member.power.into(),
            address: member.address.as_deref().map(Into::into),
        });
        let missing = conflict.missing().iter().map(|missing| Missing {
            side: if missing.side == Side::A { "a" } else { "b" }.into(),
            record: missing.record.as_str().into(),
            round: missing.round.into(),
        });
        Self {
            kind: conflict.kind().as_str().into(),
            culprits: culprits.collect(),
            power: conflict.power().into(),
            missing: missing.collect(),
            message: conflict.kind().to_string(),
        }
    }
}
