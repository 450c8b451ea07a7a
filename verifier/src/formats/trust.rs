//! The short name of an epoch that a user can be told and type.

use std::prelude::v1::*;
use std::{fmt, str::FromStr};

use crate::base::error::Error;
use crate::base::hash::Hash;

/// An epoch hash, written as 64 hex digits, or a waypoint, written `<version>:<hex>`.
///
/// Either one fixes a validator set. Get it from a source that you trust, never from the party
/// that sends the bundles.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Trust {
    /// The hash.
    pub hash: Hash,
    /// For a waypoint, the ledger version at which the previous epoch ended.
    pub version: Option<u64>,
}

impl Trust {
    /// Whether `found` is what this names. A waypoint's hash covers its version, so the hash alone
    /// is as good.
    pub(crate) fn names(&self, found: &Self) -> bool {
        self.hash == found.hash && (self.version.is_none() || self.version == found.version)
    }

    pub(crate) fn require(&self, found: &Self) -> Result<(), Error> {
        if !self.names(found) {
            return Err(Error::untrusted(format!(
                "it hashes to {found}, and the trusted epoch is {self}"
            )));
        }
        Ok(())
    }
}

impl From<Hash> for Trust {
    fn from(hash: Hash) -> Self {
        Self { hash, version: None }
    }
}

impl FromStr for Trust {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let parse = |text: &str| {
            let (version, hash) = match text.split_once(':') {
                Some((version, hash)) => (Some(version.parse().ok()?), hash),
                None => (None, text),
            };
            Some(Self { hash: hash.parse().ok()?, version })
        };
        parse(text.trim_ascii()).ok_or_else(|| {
            Error::argument("expected an epoch hash (64 hex digits) or a waypoint (version:hash)")
        })
    }
}

impl fmt::Display for Trust {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(version) = self.version {
            write!(f, "{version}:")?;
        }
        self.hash.fmt(f)
    }
}
