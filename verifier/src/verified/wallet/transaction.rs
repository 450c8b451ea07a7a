//! What an entry tells when a detailed proof made it.

use std::prelude::v1::*;

use super::asset::Holding;
use super::payment::Gain;
use crate::base::error::{Error, Result};
use crate::formats::diem::Dialect;
use crate::formats::diem::details::{address::Address, body::Body, events::Event};
use crate::formats::proven::TransactionStatus;
use crate::verified::entry::Entry;

impl Entry {
    /// The sender and the call, unless the proof left the transaction out. It is decoded each time.
    pub fn body(&self) -> Option<Body> {
        Some(Body::read(self.dialect().ok()?, self.parts().transaction.as_ref()?))
    }

    /// All the events, unless the proof left them out. They are decoded each time.
    pub fn events(&self) -> Option<Vec<Event>> {
        // They were read once to prove them, so they decode.
        Event::read_all(self.dialect().ok()?, self.parts().events.as_ref()?).ok()
    }

    /// Whether this transaction paid `to` at least `amount` of the fungible asset at the address
    /// `asset`, or with `None` of the network's coin. See [`received`](Self::received) for what counts.
    ///
    /// The same proof says so every time: note the [`index`](Self::index) of a payment once it is credited.
    ///
    /// # Errors
    ///
    /// `invalid_argument` for an amount of 0, which every transaction pays. Otherwise as `received`,
    /// but `cannot_tell` only if the doubt decides the answer.
    pub fn paid(&self, to: Address, asset: Option<Address>, amount: u128) -> Result<bool> {
        if amount == 0 {
            return Err(Error::argument("the amount of a payment is at least 1"));
        }
        self.gain(to, asset)?.is_at_least(amount)
    }

    /// The deposits that this transaction made to the [balance](crate::wallet::Question::balance) of
    /// `to`, less its withdrawals from it. It is 0 if those were more, or if the transaction failed. Only
    /// the framework's own events count, and gas has none.
    ///
    /// # Errors
    ///
    /// `not_included` if the proof left the events out. `cannot_tell` if an event that concerns `to`
    /// does not say which coin it is, and the call does not either.
    pub fn received(&self, to: Address, asset: Option<Address>) -> Result<u128> {
        self.gain(to, asset)?.exactly()
    }

    fn gain(&self, owner: Address, asset: Option<Address>) -> Result<Gain> {
        let holding = Holding::new(self.dialect()?, owner, asset);
        if self.transaction().map(|found| found.status) != Some(TransactionStatus::Success) {
            return Ok(Gain::default());
        }
        let events =
            self.events().ok_or_else(|| Error::not_included("the proof shows no events"))?;
        Gain::of(&holding, &events, self.body().as_ref())
    }

    fn dialect(&self) -> Result<Dialect> {
        Dialect::with_details(self.commit().network())
    }
}
