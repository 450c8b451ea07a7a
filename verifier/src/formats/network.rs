//! The networks that this build can verify.

use std::prelude::v1::*;
use std::{fmt, str::FromStr};

use crate::base::error::Error;
use crate::signature::Scheme::{self, Bls, Ed25519};

macro_rules! networks {
    ($($(#[$door:meta])? $variant:ident = $name:literal, $chains:literal, $dialect:expr;)*) => {
        /// Whose bytes to expect. Files do not say, so the caller does.
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Network {
            /// `native`: this crate's [own format](crate::native).
            #[default]
            Native,
            $(#[doc = concat!("`", $name, "`: ", $chains, ".")] $(#[$door])? $variant,)*
        }

        impl Network {
            /// Every network that this build has.
            pub const ALL: &'static [Self] = &[Self::Native, $($(#[$door])? Self::$variant),*];

            /// The name that [`FromStr`] takes.
            pub const fn as_str(self) -> &'static str {
                match self {
                    Self::Native => "native",
                    $($(#[$door])? Self::$variant => $name,)*
                }
            }

            /// In Diem's family, how it signs and what it puts before a type's name to hash it.
            #[inline]
            pub(super) const fn dialect(self) -> Option<(Scheme, &'static str)> {
                match self {
                    Self::Native => None,
                    $($(#[$door])? Self::$variant => Some($dialect),)*
                }
            }
        }
    };
}

networks! {
    #[cfg(feature = "ed25519-networks")]
    Libra = "libra", "Libra, and 0L v4", (Ed25519, "LIBRA::");
    #[cfg(feature = "ed25519-networks")]
    Diem = "diem", "Diem, and 0L v5", (Ed25519, "DIEM::");
    #[cfg(feature = "bls-on-host")]
    OpenLibra = "open-libra", "0L v6.9 and v7", (Bls, "DIEM::");
    #[cfg(feature = "bls-on-host")]
    Aptos = "aptos", "Aptos", (Bls, "APTOS::");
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
