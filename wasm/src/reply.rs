//! How a call's outcome crosses to JavaScript. `js/reply.ts` reads the same fields in the same order.
//!
//! A number is eight bytes, little-endian. Bytes, text and lists have their length in front, and an
//! optional value is a list of at most one. A reply is an optional refusal and, if there is none,
//! the call's result.

use alloc::{format, vec::Vec};
use core::fmt::Display;

use quorate::{
    Checkpoint, Commit, Conflict, Entry, Epoch, Error, Header, Member, Relation, Side,
    TransactionStatus,
};

/// An error and, where a call takes two bundles, which of them it is about.
pub(crate) struct Refusal {
    pub error: Error,
    pub side: Option<Side>,
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        Self { error, side: None }
    }
}

/// The reply that `work` writes, or its refusal.
pub(crate) fn with(work: impl Fn(&mut Reply) -> Result<(), Refusal>) -> Vec<u8> {
    Reply::of(&work)
}

pub(crate) struct Reply(Vec<u8>);

impl Reply {
    fn of(work: &dyn Fn(&mut Self) -> Result<(), Refusal>) -> Vec<u8> {
        let mut out = Self(Vec::new());
        out.count(0);
        if let Err(Refusal { error, side }) = work(&mut out) {
            out.0.clear();
            out.count(1);
            out.text(error.code().as_str());
            out.display(&error);
            out.optional(side, Self::side);
        }
        out.0
    }

    pub fn number(&mut self, number: u64) {
        self.0.extend_from_slice(&number.to_le_bytes());
    }

    fn count(&mut self, count: usize) {
        self.number(count as u64);
    }

    pub fn bytes(&mut self, bytes: &[u8]) {
        self.count(bytes.len());
        self.0.extend_from_slice(bytes);
    }

    pub fn text(&mut self, text: &str) {
        self.bytes(text.as_bytes());
    }

    pub fn display(&mut self, value: &dyn Display) {
        self.text(&format!("{value}"));
    }

    pub fn optional<T>(&mut self, value: Option<T>, write: impl FnOnce(&mut Self, T)) {
        self.count(value.is_some().into());
        if let Some(value) = value {
            write(self, value);
        }
    }

    pub fn list<T>(&mut self, items: &[T], write: impl Fn(&mut Self, &T)) {
        self.count(items.len());
        for item in items {
            write(self, item);
        }
    }

    fn side(&mut self, side: Side) {
        self.text(match side {
            Side::A => "a",
            Side::B => "b",
        });
    }

    fn header(&mut self, header: &Header) {
        self.number(header.round);
        self.bytes(&header.id.0);
        self.number(header.timestamp);
        self.number(header.size);
        self.bytes(&header.root.0);
        self.optional(header.next_epoch.as_ref(), |out, hash| out.bytes(&hash.0));
    }

    pub fn checkpoint(&mut self, checkpoint: &Checkpoint) {
        self.text(checkpoint.network().as_str());
        self.text(checkpoint.chain());
        self.number(checkpoint.epoch());
        self.header(checkpoint.header());
        self.text(checkpoint.basis().as_str());
        let waypoint = checkpoint.successor().filter(|next| next.version.is_some());
        self.optional(waypoint, |out, waypoint| out.display(&waypoint));
    }

    pub fn commit(&mut self, commit: &Commit) {
        self.checkpoint(commit.checkpoint());
        self.number(commit.power());
        self.number(commit.epoch().total_power());
        self.optional(commit.origin(), |out, id| out.bytes(&id.0));
        self.list(commit.ancestors(), Self::header);
        self.list(commit.descendants(), Self::header);
        self.list(commit.certificates(), |out, certificate| {
            out.number(certificate.round());
            out.number(certificate.power());
            out.list(certificate.signers(), |out, &member| out.count(member));
        });
    }

    fn member(&mut self, member: &Member) {
        self.count(member.index);
        self.bytes(&member.key);
        self.number(member.power);
        self.optional(member.address.as_deref(), Self::bytes);
    }

    /// The options that make an anchor for `epoch`.
    pub fn anchor(&mut self, epoch: &Epoch) {
        self.text(epoch.network().as_str());
        self.display(&epoch.trust());
        self.bytes(&epoch.encode());
    }

    pub fn epoch(&mut self, epoch: &Epoch) {
        self.anchor(epoch);
        self.text(epoch.chain());
        self.number(epoch.number());
        self.number(epoch.total_power());
        self.list(epoch.members(), Self::member);
    }

    pub fn conflict(&mut self, conflict: &Conflict) {
        self.text(conflict.kind().as_str());
        self.list(conflict.culprits(), Self::member);
        self.number(conflict.power());
        self.list(conflict.missing(), |out, missing| {
            out.side(missing.side);
            out.text(missing.record.as_str());
            out.number(missing.round);
        });
        self.display(conflict);
    }

    pub fn relation(&mut self, relation: &Relation) {
        self.text(relation.as_str());
        match relation {
            Relation::Conflict(conflict) => self.conflict(conflict),
            Relation::Extends(higher) => self.side(*higher),
            Relation::Same | Relation::Unlinked => {}
        }
    }

    pub fn entry(&mut self, entry: &Entry) {
        self.number(entry.index());
        self.bytes(entry.bytes());
        self.checkpoint(entry.commit());
        self.optional(entry.transaction(), |out, transaction| {
            out.bytes(&transaction.hash.0);
            out.text(transaction.status.as_str());
            out.number(transaction.gas_used);
            let abort_code = match transaction.status {
                TransactionStatus::MoveAbort(code) => Some(code),
                _ => None,
            };
            out.optional(abort_code, Self::number);
        });
    }
}
