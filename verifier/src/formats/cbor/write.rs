//! Writes CBOR in its shortest form.

use std::prelude::v1::*;

use serde::{Serialize, Serializer};

use crate::base::hash::Hash;

/// Something to encode.
pub(crate) enum Value<'a> {
    Uint(u64),
    Bytes(&'a [u8]),
    Text(&'a str),
    Array(Vec<Value<'a>>),
    Map(Vec<(&'static str, Value<'a>)>),
    /// Leaves its key out of a map.
    Absent,
}

impl<'a> Value<'a> {
    pub fn map<const N: usize>(fields: [(&'static str, Self); N]) -> Self {
        let mut fields = Vec::from(fields);
        fields.retain(|(_, value)| !matches!(value, Self::Absent));
        Self::Map(fields)
    }

    pub fn list<T>(items: &'a [T], value: fn(&'a T) -> Self) -> Self {
        Self::Array(items.iter().map(value).collect())
    }

    pub fn hash(hash: &'a Hash) -> Self {
        Self::Bytes(&hash.0)
    }

    pub fn optional(value: Option<Self>) -> Self {
        value.unwrap_or(Self::Absent)
    }

    pub fn encode(&self) -> Vec<u8> {
        // Only the writer could fail, and a `Vec` does not.
        serde_cbor::to_vec(self).unwrap_or_default()
    }
}

impl Serialize for Value<'_> {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Uint(value) => out.serialize_u64(*value),
            Self::Bytes(bytes) => out.serialize_bytes(bytes),
            Self::Text(text) => out.serialize_str(text),
            Self::Array(items) => out.collect_seq(items),
            Self::Map(fields) => out.collect_map(fields.iter().map(|(key, value)| (key, value))),
            Self::Absent => out.serialize_none(),
        }
    }
}
