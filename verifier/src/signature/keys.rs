//! An epoch's keys, decoded for arithmetic when first needed, which on a host is never.

use std::prelude::v1::*;

use once_cell::race::OnceBox;

use super::{bls, ed25519};
use crate::base::error::{Error, Result};
use crate::model::Member;

/// How an epoch's members sign.
#[derive(Clone, Copy)]
pub(crate) enum Scheme {
    Ed25519,
    Bls,
}

#[derive(Default)]
pub(crate) struct Decoded {
    ed25519: OnceBox<ed25519::Keys>,
    bls: OnceBox<bls::Keys>,
}

#[derive(Clone, Copy)]
pub(crate) struct Keys<'a> {
    pub members: &'a [Member],
    pub decoded: &'a Decoded,
}

impl<'a> Keys<'a> {
    /// A member's key, or no bytes for a member that there is not.
    pub(super) fn of(self, member: u64) -> &'a [u8] {
        let member = usize::try_from(member).ok().and_then(|member| self.members.get(member));
        member.map_or(&[], |member| &member.key)
    }

    pub fn validate(self, scheme: Scheme) -> Result<()> {
        match scheme {
            Scheme::Ed25519 => self.ed25519().map(drop),
            Scheme::Bls => self.bls().map(drop),
        }
    }

    pub(super) fn ed25519(self) -> Result<&'a ed25519::Keys> {
        self.decoded.ed25519.get_or_try_init(|| self.decode(ed25519::decode_key))
    }

    pub(super) fn bls(self) -> Result<&'a bls::Keys> {
        self.decoded.bls.get_or_try_init(|| self.decode(bls::decode_key))
    }

    fn decode<K, All: From<Vec<K>>>(
        self,
        decode: fn(&[u8]) -> Result<K, &'static str>,
    ) -> Result<Box<All>> {
        let mut keys = Vec::with_capacity(self.members.len());
        for member in self.members {
            keys.push(decode(&member.key).map_err(|fault| {
                Error::invalid_config(format!("the key of member {} {fault}", member.index))
            })?);
        }
        Ok(Box::new(keys.into()))
    }
}
