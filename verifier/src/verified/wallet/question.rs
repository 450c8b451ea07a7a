//! Questions about the state, and how a proof answers them.

use std::prelude::v1::*;
use std::sync::Arc;

use super::answer::{Balance, Value};
use super::groups::check_place;
use super::state::{State, struct_tag};
use super::subject::{Funds, Item, Subject};
use crate::base::error::{Error, ErrorCode, Result};
use crate::formats::diem::Dialect;
use crate::formats::diem::details::state::StateKey;
use crate::formats::diem::details::{address::Address, types::Type};
use crate::formats::network::Network;
use crate::model::{Header, seconds};
use crate::verified::{anchor::Anchor, commit::Commit, entry::Entry};

/// A question about the state, whose answer is an `A`.
#[derive(Clone, Debug)]
pub struct Question<A> {
    subject: Arc<dyn Subject<A>>,
    max_age: Option<u64>,
}

impl Question<Balance> {
    /// What `owner` holds of the fungible asset at the address `asset`, or with `None` of the network's
    /// coin. APT, whose address is `0xa`, is the sum of a coin store and a primary store.
    ///
    /// Of any other asset only the primary store is read. Stake and secondary stores never count.
    pub fn balance(owner: Address, asset: Option<Address>) -> Self {
        Self::about(Funds { owner, asset })
    }
}

impl Question<Value> {
    /// The resource of this type at `address`. For one that its module declares to be a member of a
    /// group, as most of an object's are, use [`member`](Self::member).
    ///
    /// # Errors
    ///
    /// `invalid_argument` if it is no struct, or one of the framework's members. A contract's member is
    /// refused with the answer, if the proof shows its group; the [`keys`](Self::keys) ask for that.
    pub fn resource(address: Address, resource: &Type) -> Result<Self> {
        struct_tag(resource)?;
        check_place(resource, None)?;
        Ok(Self::about(Item::Resource { address, resource: resource.clone() }))
    }

    /// A member of the resource group at `address`. Most are in `0x1::object::ObjectGroup`.
    ///
    /// # Errors
    ///
    /// `invalid_argument` if either is no struct, or if the framework has that member in another group.
    pub fn member(address: Address, group: &Type, member: &Type) -> Result<Self> {
        struct_tag(group).and(struct_tag(member))?;
        check_place(member, Some(group))?;
        Ok(Self::about(Item::Member { address, group: group.clone(), member: member.clone() }))
    }

    /// The item of the table `handle` whose Move key has the BCS `key`.
    pub fn table_item(handle: Address, key: &[u8]) -> Self {
        Self::about(Item::Table { handle, key: key.into() })
    }
}

impl<A> Question<A> {
    fn about(subject: impl Subject<A> + 'static) -> Self {
        Self { subject: Arc::new(subject), max_age: None }
    }

    /// Refuses, as `too_old`, a state that was signed more than `seconds` before `now`. Without this,
    /// whoever makes the proof chooses among all the commits that the caller trusts.
    #[must_use]
    pub fn max_age(self, seconds: u64) -> Self {
        Self { max_age: Some(seconds), ..self }
    }

    /// The keys that a proof should show on `network`.
    ///
    /// # Errors
    ///
    /// `invalid_argument` on any network but `aptos` and `open-libra`.
    pub fn keys(&self, network: Network) -> Result<Vec<StateKey>> {
        self.subject.keys(Dialect::with_details(network)?)
    }

    /// Answers from the entry that `prove` finds on `network` when it is given no index.
    pub(crate) fn ask(
        &self,
        network: Network,
        now: u64,
        prove: impl FnOnce() -> Result<Entry>,
    ) -> Result<A> {
        let dialect = Dialect::with_details(network)?;
        let entry = prove().map_err(|error| match error.code() {
            // Only a plain proof wants an index.
            ErrorCode::InvalidArgument => Error::not_included("a plain proof shows no state"),
            _ => error,
        })?;
        let state = State { dialect, items: &entry.parts().state };
        let answer = self.subject.answer(&state, entry.commit().clone())?;
        if let Some(max_age) = self.max_age {
            check_age(entry.commit().header(), max_age, now)?;
        }
        Ok(answer)
    }
}

/// A clock that is behind would make any state look fresh, so a date ahead of it is refused too.
fn check_age(header: &Header, max_age: u64, now: u64) -> Result<()> {
    let age = now.saturating_sub(seconds(header.timestamp));
    if age > max_age {
        return Err(Error::TooOld { age, max_age });
    }
    header.check_not_ahead(now)
}

impl Commit {
    /// Answers `question` with a detailed proof of this commit's state. `now`, in seconds since 1970,
    /// matters only to a question that has a [greatest age](Question::max_age).
    ///
    /// # Errors
    ///
    /// `not_included` if any part of the proof does not fit this commit, or if it leaves out a key that
    /// the answer depends on; `too_old` or `future_commit`; or why it does not decode.
    pub fn answer<A>(&self, question: &Question<A>, proof: &[u8], now: u64) -> Result<A> {
        question.ask(self.checkpoint().network(), now, || self.include(proof, None))
    }
}

impl Anchor {
    /// Verifies the ledger info in a detailed proof, and answers `question` at that commit. It may
    /// also be the very ending that the anchor's waypoint names, which needs no validators.
    ///
    /// # Errors
    ///
    /// As [`Anchor::verify`] and [`Commit::answer`].
    pub fn answer<A>(&self, question: &Question<A>, proof: &[u8], now: u64) -> Result<A> {
        question.ask(self.network(), now, || Entry::prove(&self.checkpoint(proof)?, proof, None))
    }
}
