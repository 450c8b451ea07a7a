//! A client whose state lies in a contract's storage.

use std::prelude::v1::*;

use super::parts::{HEAD, Parts, Storage};
use super::state::State;
use super::{LightClient, TrustingPeriod, codec};
use crate::base::error::{Error, Result};
use crate::signature::SignatureCheck;
use crate::verified::anchor::Anchor;

/// On a host, a client reads only the parts of its state that a call needs, does not validate keys
/// that it already trusts, and keeps every commit that it verifies for [`include_at`](Self::include_at).
/// It refuses, as `expired`, a commit so old that taking it would leave the client expired.
/// It has no `export`: after each call, write its [`changes`](Self::changes).
impl<H: SignatureCheck + Storage> LightClient<H> {
    /// As [`LightClient::new`], on a host whose storage holds no client yet.
    pub fn start_on(host: H, anchor: &Anchor, period: TrustingPeriod, now: u64) -> Self {
        Self { host, state: State::new(anchor, period, now, true), stored: None }
    }

    /// Opens the client in a host's storage.
    ///
    /// # Errors
    ///
    /// As [`LightClient::import`].
    pub fn load(host: H) -> Result<Self> {
        let head = host.read(HEAD).ok_or_else(|| Error::invalid_state("it has no head"))?;
        let head = codec::decode_head(&head)?;
        let state = State { head: head.clone(), parts: Parts::new(true), prepared: None };
        Ok(Self { host, state, stored: Some(head) })
    }

    /// What to write to the storage, all or nothing: each key with its value, or `None` to remove it.
    /// It is empty if the calls since [`load`](Self::load) changed nothing.
    #[must_use]
    pub fn changes(self) -> Vec<(String, Option<Vec<u8>>)> {
        let State { head, parts, .. } = &self.state;
        let parts = parts.iter().map(|(key, value)| (key.into(), value.map(<[u8]>::to_vec)));
        let is_new = self.stored.as_ref() != Some(head);
        parts.chain(is_new.then(|| (HEAD.into(), Some(codec::encode_head(head))))).collect()
    }
}
