//! The parts of a detailed proof as `serde` types, for the `bcs` crate to read, and their text.

use std::cell::Cell;
use std::marker::PhantomData;

use quorate::limits::{MAX_STATE_ITEMS, MAX_TYPE_DEPTH};
use quorate::wallet::unverified::{DetailedProof, StateItem};
use serde::de::{DeserializeOwned, DeserializeSeed};
use serde::{Deserialize, Deserializer, Serialize};

use super::cbor::Cbor;

pub fn container(file: &Cbor) -> Option<DetailedProof> {
    let [version, index, proof, transaction, events, state] =
        file.fields(["version", "index", "proof", "transaction", "events", "state"])?;
    let state = state.map_or(Some(Vec::new()), |state| state.list(item))?;
    (version?.uint()? == 1 && state.len() <= MAX_STATE_ITEMS).then_some(DetailedProof {
        index: index?.uint()?,
        proof: proof?.bytes()?.into(),
        transaction: optional(transaction)?,
        events: optional(events)?,
        state,
    })
}

fn item(item: &Cbor) -> Option<StateItem> {
    let [key, value, path] = item.fields(["key", "value", "path"])?;
    let (key, path) = (key?.bytes()?.into(), path?.bytes()?.into());
    Some(StateItem { key, value: optional(value)?, path })
}

fn optional(field: Option<&Cbor>) -> Option<Option<Vec<u8>>> {
    field.map_or(Some(None), |field| Some(Some(field.bytes()?.into())))
}

/// The `T` at the front of `bytes`, whatever comes after it.
pub fn front<T: DeserializeOwned>(bytes: &[u8]) -> Option<T> {
    struct Keep<'a, T>(&'a Cell<Option<T>>);

    impl<'de, T: DeserializeOwned> DeserializeSeed<'de> for Keep<'_, T> {
        type Value = ();

        fn deserialize<D: Deserializer<'de>>(self, input: D) -> Result<(), D::Error> {
            PhantomData.deserialize(input).map(|value| self.0.set(Some(value)))
        }
    }

    let found = Cell::new(None);
    let _ = bcs::from_bytes_seed(Keep(&found), bytes);
    found.into_inner()
}

#[derive(Deserialize, Serialize)]
pub enum Event {
    V1(u64, [u8; 32], u64, Type, Vec<u8>),
    V2(Type, Vec<u8>),
}

/// A user's transaction on Aptos, up to the end of its call.
#[derive(Deserialize, Serialize)]
pub enum Head {
    User([u8; 32], u64, Payload),
}

#[derive(Deserialize, Serialize)]
pub enum Payload {
    Script,
    Modules,
    Call(Call),
    Multisig,
    Versioned(u8, u8, Call, u8, u8),
}

pub type Call = (Struct, Vec<Vec<u8>>);

#[derive(Deserialize, Serialize)]
pub enum Key {
    AccessPath([u8; 32], Vec<u8>),
    TableItem([u8; 32], Vec<u8>),
    Raw(Vec<u8>),
}

#[derive(Deserialize, Serialize)]
pub enum Value {
    Bare(Vec<u8>),
    WithMetadata(Vec<u8>, Metadata),
}

#[derive(Deserialize, Serialize)]
pub enum Metadata {
    V0([u64; 2]),
    V1([u64; 3]),
}

#[derive(Debug, Deserialize, Serialize)]
pub enum Type {
    Bool,
    U8,
    U64,
    U128,
    Address,
    Signer,
    Vector(Box<Type>),
    Struct(Struct),
    U16,
    U32,
    U256,
    Function(Vec<Param>, Vec<Param>, u8),
    I8,
    I16,
    I32,
    I64,
    I128,
    I256,
}

#[derive(Debug, Deserialize, Serialize)]
pub enum Param {
    Reference(Type),
    Mutable(Type),
    Value(Type),
}

#[derive(Debug, Deserialize, Serialize)]
pub struct Struct([u8; 32], Vec<u8>, Vec<u8>, pub Vec<Type>);

impl Type {
    /// Its text, unless it is nested too deeply or has an unknown ability.
    pub fn text(&self, depth: usize) -> Option<String> {
        let text = match self {
            Self::Vector(element) => format!("vector<{}>", element.text(depth + 1)?),
            Self::Struct(tag) => tag.text(depth)?,
            Self::Function(args, results, abilities @ 0..16) => {
                let [args, results] = [args, results]
                    .map(|list| joined(list.iter().map(|param| param.text(depth + 1))));
                let named = [(1, "copy"), (2, "drop"), (4, "store"), (8, "key")];
                let held = named.iter().filter(|(bit, _)| abilities & bit != 0);
                let held = held.map(|(_, name)| *name).collect::<Vec<_>>().join(" + ");
                let has = if held.is_empty() { "" } else { " has " };
                format!("|{}|({}){has}{held}", args?, results?)
            }
            Self::Function(..) => return None,
            plain => format!("{plain:?}").to_lowercase(),
        };
        (depth <= MAX_TYPE_DEPTH).then_some(text)
    }
}

impl Param {
    fn text(&self, depth: usize) -> Option<String> {
        match self {
            Self::Reference(tag) => Some(format!("&{}", tag.text(depth)?)),
            Self::Mutable(tag) => Some(format!("&mut {}", tag.text(depth)?)),
            Self::Value(tag) => tag.text(depth),
        }
    }
}

impl Struct {
    pub fn name(&self) -> String {
        let escape = |&byte: &u8| match byte {
            b'0'..=b'9' | b'A'..=b'Z' | b'a'..=b'z' | b'_' | b'$' => char::from(byte).to_string(),
            _ => format!("\\x{byte:02x}"),
        };
        let [module, name] =
            [&self.1, &self.2].map(|name| String::from_iter(name.iter().map(escape)));
        format!("0x{:0>1}::{module}::{name}", hex::encode(self.0).trim_start_matches('0'))
    }

    pub fn text(&self, depth: usize) -> Option<String> {
        let arguments = joined(self.3.iter().map(|tag| tag.text(depth + 1)))?;
        Some(if self.3.is_empty() { self.name() } else { format!("{}<{arguments}>", self.name()) })
    }
}

fn joined(texts: impl Iterator<Item = Option<String>>) -> Option<String> {
    Some(texts.collect::<Option<Vec<_>>>()?.join(", "))
}
