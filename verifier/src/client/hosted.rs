//! A client whose state lies in a contract's storage.

use std::prelude::v1::*;

use super::parts::{HEAD, Parts, Storage, Store};
use super::{LightClient, TrustingPeriod, codec};
use crate::base::error::{Error, Result};
use crate::signature::SignatureCheck;
use crate::verified::anchor::Anchor;

/// On a host a client has the same rules, and reads only the parts of its state that a call needs. The
/// storage keeps every commit that was accepted, for [`include_at`](Self::include_at). There is no
/// `export`: after each call, write the client's [`changes`](Self::changes).
impl<H: SignatureCheck + Storage> LightClient<H> {
    /// As [`LightClient::new`], on a host whose storage holds no client yet.
    pub fn start_on(host: H, anchor: &Anchor, period: TrustingPeriod, now: u64) -> Self {
        Self::start(host, Store::Host(Parts::new()), anchor, period, now)
    }

    /// Opens the client in a host's storage.
    ///
    /// # Errors
    ///
    /// As [`LightClient::import`].
    pub fn load(host: H) -> Result<Self> {
        let head = host.read(HEAD).ok_or_else(|| Error::invalid_state("it has no head"))?;
        Self::open(host, &head, Store::Host(Parts::new()))
    }

    /// What to write to the storage, all or nothing: each key with its value, or `None` to remove it.
    /// It is empty if the calls since [`load`](Self::load) changed nothing, unless the storage was of an
    /// earlier version.
    #[must_use]
    pub fn changes(self) -> Vec<(String, Option<Vec<u8>>)> {
        let parts = self.store.parts().iter();
        let parts =
            parts.map(|(key, value)| (key.to_string(), value.as_deref().map(<[u8]>::to_vec)));
        let head = self.has_new_head.then(|| (HEAD.into(), Some(codec::encode_head(&self.head))));
        parts.chain(head).collect()
    }
}
