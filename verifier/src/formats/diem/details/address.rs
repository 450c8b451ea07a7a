//! Addresses, and those that the framework derives.

use std::prelude::v1::*;
use std::{fmt, str::FromStr};

use crate::base::error::Error;
use crate::base::hash::{Hash, Hex};

/// An account, an object or a table on Aptos or 0L.
///
/// It is written as the REST API writes it: `0x`, and hex without leading zeros. Parsing takes 1 to
/// 64 digits in either case, with or without `0x`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Address(pub [u8; 32]);

impl Address {
    /// The object in which this owner keeps a fungible asset, unless it chooses another.
    pub(crate) fn primary_store(self, asset: Self) -> Self {
        Self(Hash::of(&[&self.0, &asset.0, &[0xfc]]).0)
    }
}

impl FromStr for Address {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let digits = text.strip_prefix("0x").or(text.strip_prefix("0X")).unwrap_or(text);
        let mut bytes = [0; 32];
        if digits.is_empty() || hex::decode_to_slice(format!("{digits:0>64}"), &mut bytes).is_err()
        {
            return Err(Error::argument("an address is 0x and 1 to 64 hex digits"));
        }
        Ok(Self(bytes))
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let zeros = self.0.iter().take_while(|&&byte| byte == 0).count();
        let (first, rest) = self.0.split_at(zeros).1.split_first().unwrap_or((&0, &[]));
        write!(f, "0x{first:x}{}", Hex(rest))
    }
}

impl fmt::Debug for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Address({self})")
    }
}
