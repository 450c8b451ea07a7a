//! The verifier's results as JavaScript sees them. `js/types.ts` declares their types.

use quorate::{
    Checkpoint, Commit, Conflict, Entry, Epoch, Evidence, Hash, Header, Member, Relation, Side,
    TransactionStatus, Update,
};

use crate::value::Value;

impl From<Hash> for Value {
    fn from(hash: Hash) -> Self {
        Self::hex(&hash.0)
    }
}

impl From<Side> for Value {
    fn from(side: Side) -> Self {
        Self::from(if side == Side::A { "a" } else { "b" })
    }
}

fn with_header(object: Value, header: &Header) -> Value {
    object
        .with("round", header.round)
        .with("id", header.id)
        .with("timestamp", header.timestamp)
        .with("size", header.size)
        .with("root", header.root)
        .with("nextEpoch", header.next_epoch)
}

impl From<&Header> for Value {
    fn from(header: &Header) -> Self {
        with_header(Self::object(), header)
    }
}

impl From<&Checkpoint> for Value {
    fn from(checkpoint: &Checkpoint) -> Self {
        let place = Self::object()
            .with("network", checkpoint.network().as_str())
            .with("chain", checkpoint.chain())
            .with("epoch", checkpoint.epoch());
        let waypoint = checkpoint.successor().filter(|next| next.version.is_some());
        with_header(place, checkpoint.header())
            .with("basis", checkpoint.basis().as_str())
            .with_some("waypoint", waypoint.map(|waypoint| Self::display(&waypoint)))
    }
}

impl From<&Commit> for Value {
    fn from(commit: &Commit) -> Self {
        let certificates = commit.certificates().iter().map(|certificate| {
            Self::object()
                .with("round", certificate.round())
                .with("power", certificate.power())
                .with("signers", Self::from_iter(certificate.signers().iter().copied()))
        });
        Self::from(commit.checkpoint())
            .with("power", commit.power())
            .with("totalPower", commit.epoch().total_power())
            .with("origin", commit.origin())
            .with("ancestors", Self::from_iter(commit.ancestors()))
            .with("descendants", Self::from_iter(commit.descendants()))
            .with("certificates", Self::from_iter(certificates))
    }
}

impl From<&Member> for Value {
    fn from(member: &Member) -> Self {
        Self::object()
            .with("member", member.index)
            .with("key", Self::hex(&member.key))
            .with("power", member.power)
            .with_some("address", member.address.as_deref().map(Self::hex))
    }
}

/// The options that make an anchor for `epoch`.
fn anchor(epoch: &Epoch) -> Value {
    Value::object()
        .with("network", epoch.network().as_str())
        .with("trust", Value::display(&epoch.trust()))
        .with("config", Value::bytes(&epoch.encode()))
}

impl From<&Epoch> for Value {
    fn from(epoch: &Epoch) -> Self {
        Self::object()
            .with("anchor", anchor(epoch))
            .with("chain", epoch.chain())
            .with("number", epoch.number())
            .with("totalPower", epoch.total_power())
            .with("members", Self::from_iter(epoch.members()))
    }
}

impl From<&Conflict> for Value {
    fn from(conflict: &Conflict) -> Self {
        let missing = conflict.missing().iter().map(|missing| {
            Self::object()
                .with("side", missing.side)
                .with("record", missing.record.as_str())
                .with("round", missing.round)
        });
        Self::object()
            .with("relation", "conflict")
            .with("kind", conflict.kind().as_str())
            .with("culprits", Self::from_iter(conflict.culprits()))
            .with("power", conflict.power())
            .with("missing", Self::from_iter(missing))
            .with("message", Self::display(conflict))
    }
}

impl From<&Relation> for Value {
    fn from(relation: &Relation) -> Self {
        let higher = match relation {
            Relation::Conflict(conflict) => return Self::from(conflict),
            Relation::Extends(higher) => Some(*higher),
            Relation::Same | Relation::Unlinked => None,
        };
        Self::object()
            .with("relation", relation.as_str())
            .with_some("higher", higher)
            .with("culprits", Self::from_iter::<[&Member; 0]>([]))
    }
}

impl From<Update> for Value {
    fn from(update: Update) -> Self {
        let object = Self::object().with("outcome", update.as_str());
        match &update {
            Update::Conflict(conflict) => object.with("conflict", conflict),
            _ => object,
        }
    }
}

impl From<Evidence> for Value {
    fn from(evidence: Evidence) -> Self {
        Self::object()
            .with("conflict", &evidence.conflict)
            .with("a", Self::bytes(&evidence.a))
            .with("b", Self::bytes(&evidence.b))
            .with("anchor", anchor(&evidence.epoch))
    }
}

/// An entry. `add` says what more its proof showed of the transaction.
pub(crate) fn entry(entry: &Entry, add: impl FnOnce(Value) -> Value) -> Value {
    let transaction = entry.transaction().map(|transaction| {
        let abort_code = match transaction.status {
            TransactionStatus::MoveAbort(code) => Some(code),
            _ => None,
        };
        Value::object()
            .with("hash", transaction.hash)
            .with("status", transaction.status.as_str())
            .with("gasUsed", transaction.gas_used)
            .with_some("abortCode", abort_code)
    });
    Value::object()
        .with("index", entry.index())
        .with("entry", Value::hex(entry.bytes()))
        .with("commit", entry.commit())
        .with_some("transaction", transaction.map(add))
}

/// The other build's is in `wallet`.
#[cfg(not(feature = "wallet"))]
impl From<Entry> for Value {
    fn from(found: Entry) -> Self {
        entry(&found, |transaction| transaction)
    }
}
