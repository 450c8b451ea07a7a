//! The detailed proof as a file. No network serves its parts together, so the container is ours.

use std::prelude::v1::*;

use crate::base::error::Result;
use crate::base::limits::MAX_STATE_ITEMS;
use crate::formats::cbor::{Item, VERSION, Value, version, versioned};

const WHAT: &str = "detailed proof";

/// A transaction proof, and any of what its hashes cover. Every byte string is the network's own BCS.
/// **Nothing in it is verified.**
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct DetailedProof {
    /// The transaction's version.
    pub index: u64,
    /// A transaction proof: a path, a `TransactionInfo` and a signed ledger info.
    pub proof: Vec<u8>,
    /// The `Transaction`.
    pub transaction: Option<Vec<u8>>,
    /// All its events, with their count in front.
    pub events: Option<Vec<u8>>,
    /// Items of the state. With any, `index` must be the ledger info's own version.
    pub state: Vec<StateItem>,
}

/// A claim about one key of the state.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct StateItem {
    /// The `StateKey`.
    pub key: Vec<u8>,
    /// The whole `StateValue`, or `None` to claim that the key has none.
    pub value: Option<Vec<u8>>,
    /// The `SparseMerkleProof`, with its siblings in either order.
    pub path: Vec<u8>,
}

impl DetailedProof {
    /// The file.
    pub fn encode(&self) -> Vec<u8> {
        let state = (!self.state.is_empty()).then(|| Value::list(&self.state, StateItem::value));
        Value::map([
            ("version", Value::Uint(VERSION)),
            ("index", Value::Uint(self.index)),
            ("proof", Value::Bytes(&self.proof)),
            ("transaction", Value::optional(self.transaction.as_deref().map(Value::Bytes))),
            ("events", Value::optional(self.events.as_deref().map(Value::Bytes))),
            ("state", Value::optional(state)),
        ])
        .encode()
    }

    /// Takes a file apart, and does not look into the parts.
    ///
    /// # Errors
    ///
    /// `malformed`, `unsupported_version` or `too_large`.
    pub fn decode(bytes: &[u8]) -> Result<Self> {
        let mut file = Self::default();
        let (required, optional) =
            (["version", "index", "proof"], ["transaction", "events", "state"]);
        versioned(WHAT, bytes, &mut |item| {
            item.fields(&required, &optional, &mut |key, value| {
                match key {
                    "index" => file.index = value.uint()?,
                    "proof" => file.proof = value.bytes()?.to_vec(),
                    "transaction" => file.transaction = Some(value.bytes()?.to_vec()),
                    "events" => file.events = Some(value.bytes()?.to_vec()),
                    "state" => {
                        file.state = value.list(MAX_STATE_ITEMS, "state items", StateItem::read)?;
                    }
                    _ => version(WHAT, value.uint()?)?,
                }
                Ok(())
            })
        })?;
        Ok(file)
    }
}

impl StateItem {
    fn value(&self) -> Value<'_> {
        Value::map([
            ("key", Value::Bytes(&self.key)),
            ("value", Value::optional(self.value.as_deref().map(Value::Bytes))),
            ("path", Value::Bytes(&self.path)),
        ])
    }

    fn read(item: Item<'_>) -> Result<Self> {
        let mut read = Self::default();
        item.fields(&["key", "path"], &["value"], &mut |key, value| {
            let bytes = value.bytes()?.to_vec();
            match key {
                "key" => read.key = bytes,
                "path" => read.path = bytes,
                _ => read.value = Some(bytes),
            }
            Ok(())
        })?;
        Ok(read)
    }
}
