//! An epoch's keys, decoded for arithmetic when first needed, which on a host is never.

use std::collections::BTreeMap;
use std::prelude::v1::*;
use std::sync::Arc;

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
    bls: OnceBox<Vec<Arc<bls::Key>>>,
}

#[derive(Clone, Copy)]
pub(crate) struct Keys<'a> {
    pub members: &'a [Member],
    pub decoded: &'a Decoded,
}

impl<'a> Keys<'a> {
    /// Requires every key to be one that can sign with Ed25519.
    pub fn require_usable(self) -> Result<()> {
        let mut points = Vec::with_capacity(self.members.len());
        for member in self.members {
            points.push(Some(ed25519::decode_key(&member.key).map_err(|fault| {
                Error::invalid_config(format!("the key of member {} {fault}", member.index))
            })?));
        }
        self.decoded.ed25519.get_or_init(|| Box::new(points.into()));
        Ok(())
    }

    /// Shares with `other` the BLS keys that both epochs list, so that none is decoded twice.
    pub fn share(self, other: Keys<'_>) {
        let Some(theirs) = other.decoded.bls.get().filter(|_| bls::IS_USED) else { return };
        let mut by_bytes = None;
        let find = |member: &Member| {
            // Nearly every member keeps its place.
            let in_place = theirs.get(member.index).filter(|key| key.bytes == member.key);
            let found = in_place.or_else(|| {
                let all = || theirs.iter().map(|key| (key.bytes.as_slice(), key)).collect();
                let by_bytes: &BTreeMap<_, _> = by_bytes.get_or_insert_with(all);
                by_bytes.get(member.key.as_slice()).copied()
            });
            found.cloned().unwrap_or_else(|| bls::Key::new(&member.key).into())
        };
        self.decoded.bls.get_or_init(|| Box::new(self.members.iter().map(find).collect()));
    }

    pub(super) fn ed25519(self) -> &'a ed25519::Keys {
        let points = self.members.iter().map(|member| ed25519::decode_key(&member.key).ok());
        self.decoded.ed25519.get_or_init(|| Box::new(points.collect::<Vec<_>>().into()))
    }

    pub(super) fn bls(self) -> &'a [Arc<bls::Key>] {
        let keys = self.members.iter().map(|member| bls::Key::new(&member.key).into());
        self.decoded.bls.get_or_init(|| Box::new(keys.collect()))
    }
}
