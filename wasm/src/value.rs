//! A JavaScript value, as the bytes that `js/value.ts` reads.
//!
//! It is one character for its kind, the length of its body in four bytes, and the body. Numbers
//! are little-endian. An array's body is its items, and an object's is its keys and values in turn.

use alloc::{format, vec::Vec};
use core::fmt::Display;

const HEAD: usize = 5;

pub(crate) struct Value(Vec<u8>);

impl Value {
    fn new(kind: u8, body: &[u8]) -> Self {
        Self([kind, 0, 0, 0, 0].into()).append(body)
    }

    fn append(mut self, bytes: &[u8]) -> Self {
        self.0.extend_from_slice(bytes);
        let length = u32::try_from(self.0.len() - HEAD).expect("memory has 32-bit addresses");
        self.0[1..HEAD].copy_from_slice(&length.to_le_bytes());
        self
    }

    /// A `Uint8Array`.
    pub fn bytes(bytes: &[u8]) -> Self {
        Self::new(b'y', bytes)
    }

    /// A string of lower-case hex.
    pub fn hex(bytes: &[u8]) -> Self {
        Self::new(b'x', bytes)
    }

    /// A string.
    pub fn display(value: &dyn Display) -> Self {
        format!("{value}").as_str().into()
    }

    /// An object with no keys yet.
    pub fn object() -> Self {
        Self::new(b'{', &[])
    }

    /// This object, with one more key.
    pub fn with(self, key: &str, value: impl Into<Self>) -> Self {
        self.append(&Self::from(key).0).append(&value.into().0)
    }

    /// This object, with a key that is left out if it has no value.
    pub fn with_some(self, key: &str, value: Option<impl Into<Self>>) -> Self {
        value.into_iter().fold(self, |object, value| object.with(key, value))
    }

    pub fn into_bytes(self) -> Vec<u8> {
        self.0
    }
}

/// `null`.
impl From<()> for Value {
    fn from((): ()) -> Self {
        Self::new(b'-', &[])
    }
}

/// A `bigint`.
impl From<u64> for Value {
    fn from(number: u64) -> Self {
        Self::new(b'n', &number.to_le_bytes())
    }
}

/// A `bigint`.
impl From<u128> for Value {
    fn from(number: u128) -> Self {
        Self::new(b'n', &number.to_le_bytes())
    }
}

impl From<bool> for Value {
    fn from(truth: bool) -> Self {
        Self::new(b'?', &[truth.into()])
    }
}

/// A `number`: a place in a list.
impl From<usize> for Value {
    fn from(index: usize) -> Self {
        Self::new(b'#', &index.to_le_bytes())
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::new(b'"', text.as_bytes())
    }
}

impl<T: Into<Value>> From<Option<T>> for Value {
    fn from(value: Option<T>) -> Self {
        value.map_or_else(|| ().into(), T::into)
    }
}

/// An array.
impl<T: Into<Value>> FromIterator<T> for Value {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        items.into_iter().fold(Self::new(b'[', &[]), |array, item| array.append(&item.into().0))
    }
}
