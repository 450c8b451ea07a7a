//! The networks that this build can verify.

use std::prelude::v1::*;
use std::{fmt, str::FromStr};

#[cfg(any(feature = "ed25519-networks", feature = "bls-networks"))]
use crate::diem;
use crate::error::Error;
use crate::format::Format;
use crate::native::Native;

/// Whose bytes to expect. Files do not say, so the caller does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Network {
    /// `native`: this crate's [own format](crate::native).
    #[default]
    Native,
    /// `libra`: Libra, and 0L v4.
    #[cfg(feature = "ed25519-networks")]
    Libra,
    /// `diem`: Diem, and 0L v5.
    #[cfg(feature = "ed25519-networks")]
    Diem,
    /// `open-libra`: 0L v6.9 and v7.
    #[cfg(feature = "bls-networks")]
    OpenLibra,
    /// `aptos`: Aptos.
    #[cfg(feature = "bls-networks")]
    Aptos,
}

impl Network {
    /// Every network that this build has.
    pub const ALL: &'static [Self] = &[
        Self::Native,
        #[cfg(feature = "ed25519-networks")]
        Self::Libra,
        #[cfg(feature = "ed25519-networks")]
        Self::Diem,
        #[cfg(feature = "bls-networks")]
        Self::OpenLibra,
        #[cfg(feature = "bls-networks")]
        Self::Aptos,
    ];

    /// The name that [`FromStr`] takes.
    pub const fn as_str(self) -> &'static str {
        match self {
            Self::Native => "native",
            #[cfg(feature = "ed25519-networks")]
            Self::Libra => "libra",
            #[cfg(feature = "ed25519-networks")]
            Self::Diem => "diem",
            #[cfg(feature = "bls-networks")]
            Self::OpenLibra => "open-libra",
            #[cfg(feature = "bls-networks")]
            Self::Aptos => "aptos",
        }
    }

    pub(crate) fn format(self) -> &'static dyn Format {
        #[cfg(any(feature = "ed25519-networks", feature = "bls-networks"))]
        if let Some(dialect) = diem::Dialect::of(self) {
            return dialect;
        }
        &Native
    }
}

impl FromStr for Network {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let found = Self::ALL.iter().find(|network| network.as_str() == name);
        found.copied().ok_or_else(|| {
            let mut reason = String::from("no such network; this build has:");
            for network in Self::ALL {
                reason.push(' ');
                reason.push_str(network.as_str());
            }
            Error::argument(reason)
        })
    }
}

impl fmt::Display for Network {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}
