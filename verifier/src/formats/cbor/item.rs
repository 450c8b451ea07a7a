//! One CBOR item, and the strict ways to take a value from it.

use std::prelude::v1::*;

use crate::base::error::{Error, Result};
use crate::base::hash::Hash;
use crate::base::limits::at_most;

/// How deep to follow an item that is not ours. Each level takes about 1 KiB of a phone's small stack.
const MAX_SKIPPED_DEPTH: u8 = 32;

/// Takes an item. It must read an array or a map to its end, or refuse it.
pub(crate) type Reader<'a> = &'a mut dyn FnMut(Item<'_>) -> Result<()>;

/// An item that the parser has just reached.
pub(crate) enum Item<'a> {
    Uint(u64),
    Bytes(&'a [u8]),
    Text(&'a str),
    Null,
    Array(&'a mut dyn Items),
    /// Its items are keys and values in turn.
    Map(&'a mut dyn Items),
    /// A type that no format of ours has, by name.
    Other(&'static str),
}

/// The rest of an array or a map.
pub(crate) trait Items {
    /// Hands the next item to `reader`, or answers `false` at the end.
    fn next(&mut self, reader: Reader<'_>) -> Result<bool>;

    /// How many items an array says that it has left, if the input is long enough for them.
    fn claimed(&self) -> Option<usize> {
        None
    }
}

impl<'a> Item<'a> {
    pub fn uint(self) -> Result<u64> {
        match self {
            Self::Uint(value) => Ok(value),
            other => Err(other.is_not("an unsigned integer")),
        }
    }

    pub fn text(self) -> Result<&'a str> {
        match self {
            Self::Text(text) => Ok(text),
            other => Err(other.is_not("text")),
        }
    }

    pub fn bytes(self) -> Result<&'a [u8]> {
        match self {
            Self::Bytes(bytes) => Ok(bytes),
            other => Err(other.is_not("bytes")),
        }
    }

    pub fn fixed<const N: usize>(self) -> Result<[u8; N]> {
        let bytes = self.bytes()?;
        let wrong_length = || format!("expected {N} bytes, found {}", bytes.len());
        bytes.try_into().map_err(|_| Error::malformed(wrong_length()))
    }

    pub fn hash(self) -> Result<Hash> {
        self.fixed().map(Hash)
    }

    pub fn hash_or_null(self) -> Result<Option<Hash>> {
        match self {
            Self::Null => Ok(None),
            other => other.hash().map(Some),
        }
    }

    pub fn array(self) -> Result<&'a mut dyn Items> {
        match self {
            Self::Array(items) => Ok(items),
            other => Err(other.is_not("an array")),
        }
    }

    /// Reads an array of at most `limit` of `what`.
    pub fn list<T>(
        self,
        limit: usize,
        what: &'static str,
        read: fn(Item<'_>) -> Result<T>,
    ) -> Result<Vec<T>> {
        let items = self.array()?;
        let claimed = items.claimed();
        at_most(claimed.unwrap_or(0), limit, what)?;
        let mut list = Vec::new();
        loop {
            let index = list.len();
            let more = items.next(&mut |item| {
                at_most(index + 1, limit, what)?;
                let value = read(item)?;
                if index == list.capacity() {
                    // Room follows what was read. A claimed length can only make it less.
                    let left = claimed.map_or(usize::MAX, |claimed| claimed.saturating_sub(index));
                    list.reserve_exact(left.min(index.max(4)));
                }
                list.push(value);
                Ok(())
            });
            if !more.map_err(|error| error.within(&format_args!("item {index}")))? {
                list.shrink_to_fit();
                return Ok(list);
            }
        }
    }

    /// Reads a map that has each `required` key once, each `optional` key at most once, and no other.
    pub fn fields(
        self,
        required: &[&'static str],
        optional: &[&'static str],
        read: &mut dyn FnMut(&'static str, Item<'_>) -> Result<()>,
    ) -> Result<()> {
        let Self::Map(items) = self else { return Err(self.is_not("a map")) };
        let mut seen = 0u32;
        let mut key = "";
        while items.next(&mut |item| {
            let name = item.text().map_err(|error| error.within(&"a key"))?;
            let mut keys = required.iter().chain(optional).enumerate();
            let (bit, known) =
                keys.find(|(_, known)| **known == name).ok_or_else(|| unknown(name))?;
            if seen & (1 << bit) != 0 {
                return Err(Error::malformed(format!("key \"{known}\" is repeated")));
            }
            seen |= 1 << bit;
            key = known;
            Ok(())
        })? {
            items.next(&mut |value| read(key, value)).map_err(|error| error.within(&key))?;
        }
        match required.get(seen.trailing_ones() as usize) {
            Some(key) => Err(Error::malformed(format!("key \"{key}\" is missing"))),
            None => Ok(()),
        }
    }

    /// Reads past the item.
    pub fn skip(self) -> Result<()> {
        self.skip_within(MAX_SKIPPED_DEPTH)
    }

    fn skip_within(self, depth: u8) -> Result<()> {
        if let Self::Array(items) | Self::Map(items) = self {
            let depth =
                depth.checked_sub(1).ok_or_else(|| Error::malformed("nested too deeply"))?;
            while items.next(&mut |item| item.skip_within(depth))? {}
        }
        Ok(())
    }

    fn is_not(&self, expected: &str) -> Error {
        let found = match self {
            Self::Uint(_) => "an unsigned integer",
            Self::Bytes(_) => "bytes",
            Self::Text(_) => "text",
            Self::Null => "null",
            Self::Array(_) => "an array",
            Self::Map(_) => "a map",
            Self::Other(name) => name,
        };
        Error::malformed(format!("expected {expected}, found {found}"))
    }
}

/// A key is a stranger's text, so the message shows only a little of it, in plain ASCII.
fn unknown(key: &str) -> Error {
    let plain = |byte: u8| if byte.is_ascii_graphic() { char::from(byte) } else { '?' };
    let shown: String = key.bytes().take(32).map(plain).collect();
    Error::malformed(format!("key \"{shown}\" is unknown"))
}
