//! A reader for BCS, in which a value has exactly one encoding. The `bcs` crate needs `std`.

use std::prelude::v1::*;

use super::Dialect;
use crate::base::error::{Error, Result};
use crate::base::hash::Hash;
use crate::base::limits::at_most;

pub(super) struct Reader<'a> {
    pub dialect: Dialect,
    /// Reads a newer [`version`](Self::version) as the known one, to learn what kind a file is.
    pub is_guessing: bool,
    input: &'a [u8],
    rest: &'a [u8],
}

impl<'a> Reader<'a> {
    pub fn new(dialect: Dialect, input: &'a [u8]) -> Self {
        Self { dialect, is_guessing: false, input, rest: input }
    }

    /// How many bytes have been read.
    pub fn offset(&self) -> usize {
        self.input.len() - self.rest.len()
    }

    pub fn is_empty(&self) -> bool {
        self.rest.is_empty()
    }

    /// The bytes read since `offset`. They are what was hashed or signed, so nothing is encoded again.
    pub fn since(&self, offset: usize) -> &'a [u8] {
        self.input.get(offset..self.offset()).unwrap_or_default()
    }

    pub fn error(&self, reason: &str) -> Error {
        Error::malformed(format!("{reason}, at byte {}", self.offset()))
    }

    /// For a `tag` that a later release of the network may have added.
    pub fn newer(&self, what: &'static str, tag: usize) -> Error {
        Error::UnknownTag { what, tag: tag as u64 }
    }

    pub fn end(&self) -> Result<()> {
        if !self.is_empty() {
            return Err(self.error("there are bytes after the end"));
        }
        Ok(())
    }

    pub fn take(&mut self, len: usize) -> Result<&'a [u8]> {
        let Some((taken, rest)) = self.rest.split_at_checked(len) else {
            return Err(self.error("the input ends early"));
        };
        self.rest = rest;
        Ok(taken)
    }

    pub fn fixed<const N: usize>(&mut self) -> Result<[u8; N]> {
        let mut bytes = [0; N];
        bytes.copy_from_slice(self.take(N)?);
        Ok(bytes)
    }

    pub fn u64(&mut self) -> Result<u64> {
        self.fixed().map(u64::from_le_bytes)
    }

    /// A length or an enum's tag: ULEB128, in the fewest bytes, of at most 32 bits.
    pub fn uleb(&mut self) -> Result<usize> {
        let mut value = 0u64;
        for shift in [0, 7, 14, 21, 28] {
            let [byte] = self.fixed()?;
            value |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                let is_shortest = byte != 0 || shift == 0;
                let value = u32::try_from(value).ok().and_then(|value| usize::try_from(value).ok());
                return value.filter(|_| is_shortest).ok_or_else(|| self.error("a bad length"));
            }
        }
        Err(self.error("a bad length"))
    }

    /// The tag of an enum, of which this release reads the variant `known`.
    pub fn version(&mut self, known: usize, what: &'static str) -> Result<()> {
        match self.uleb()? {
            tag if tag < known => {
                Err(self.error(&format!("the {what} has tag {tag}, not {known}")))
            }
            tag if tag > known && !self.is_guessing => Err(self.newer(what, tag)),
            _ => Ok(()),
        }
    }

    /// A tag or a length that has only one right value.
    pub fn expect(&mut self, wanted: usize, what: &str) -> Result<()> {
        match self.uleb()? {
            found if found == wanted => Ok(()),
            found => Err(self.error(&format!("{what} is {found}, not {wanted}"))),
        }
    }

    pub fn bool(&mut self) -> Result<bool> {
        match self.fixed()? {
            [byte @ (0 | 1)] => Ok(byte == 1),
            _ => Err(self.error("a flag is neither 0 nor 1")),
        }
    }

    pub fn option<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<Option<T>> {
        self.bool()?.then(|| read(self)).transpose()
    }

    pub fn bytes(&mut self) -> Result<&'a [u8]> {
        let len = self.uleb()?;
        self.take(len)
    }

    /// Exactly `N` bytes, with their length in front.
    pub fn sized<const N: usize>(&mut self, what: &str) -> Result<[u8; N]> {
        self.expect(N, what)?;
        self.fixed()
    }

    pub fn hash(&mut self) -> Result<Hash> {
        let has_length = self.dialect.is_ed25519();
        if has_length { self.sized("a hash's length") } else { self.fixed() }.map(Hash)
    }

    pub fn address(&mut self) -> Result<&'a [u8]> {
        self.take(self.dialect.address_len())
    }

    /// The key of a map by address, which must be above the `previous` one.
    pub fn rising_address(&mut self, previous: &mut &'a [u8]) -> Result<&'a [u8]> {
        let address = self.address()?;
        if address <= *previous {
            return Err(self.error("the addresses do not rise"));
        }
        *previous = address;
        Ok(address)
    }

    /// At most `limit` of `what`, with their count in front. Room follows what was read.
    pub fn list<T>(
        &mut self,
        limit: usize,
        what: &'static str,
        mut read: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        let count = self.uleb()?;
        let mut list = (0..count.min(limit)).map(|_| read(self)).collect::<Result<Vec<T>>>()?;
        // Only now, so that a file that is too large is read further as its own kind than as another.
        at_most(count, limit, what)?;
        list.shrink_to_fit();
        Ok(list)
    }
}

/// Appends bytes, with their length in front.
pub(super) fn write_bytes(out: &mut Vec<u8>, bytes: &[u8]) {
    write_uleb(out, bytes.len());
    out.extend_from_slice(bytes);
}

/// Appends a length.
pub(super) fn write_uleb(out: &mut Vec<u8>, mut value: usize) {
    while value >= 0x80 {
        out.push(value as u8 | 0x80);
        value >>= 7;
    }
    out.push(value as u8);
}
