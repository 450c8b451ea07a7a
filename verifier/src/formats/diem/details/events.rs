//! A transaction's events, and the accumulator over them.

use std::prelude::v1::*;

use super::address::Address;
use super::types::Type;
use crate::base::error::Result;
use crate::base::hash::Hash;
use crate::base::limits::{MAX_EVENTS, at_most};
use crate::formats::diem::Dialect;
use crate::formats::diem::bcs::Reader;
use crate::formats::diem::ledger_info::PLACEHOLDER;

/// An event that a proven transaction emitted.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Event {
    handle: Option<Handle>,
    type_tag: Type,
    data: Vec<u8>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Handle {
    creation_number: u64,
    account: Address,
    sequence_number: u64,
}

impl Event {
    /// Its type. Anyone can publish a module and a struct of any name, so compare the whole of it,
    /// with the address.
    pub fn type_tag(&self) -> &Type {
        &self.type_tag
    }

    /// The BCS of its fields, in their declared order.
    pub fn data(&self) -> &[u8] {
        &self.data
    }

    /// For an event of a handle ("V1"), the account that made the handle, and its creation number.
    pub fn key(&self) -> Option<(Address, u64)> {
        self.handle.map(|handle| (handle.account, handle.creation_number))
    }

    /// For an event of a handle, how many that handle had emitted before.
    pub fn sequence_number(&self) -> Option<u64> {
        self.handle.map(|handle| handle.sequence_number)
    }

    /// Reads a list that has been proven.
    pub(crate) fn read_all(dialect: Dialect, bytes: &[u8]) -> Result<Vec<Self>> {
        Reader::new(dialect, bytes).list(MAX_EVENTS, "events", |input| {
            let (handle, type_tag) = (handle(input)?, Type::read(input)?);
            Ok(Self { handle, type_tag, data: input.bytes()?.to_vec() })
        })
    }
}

/// Reads past a list, and hands the encoding of each event to `each`.
pub(super) fn split(input: &mut Reader<'_>, each: &mut dyn FnMut(&[u8])) -> Result<()> {
    let count = input.uleb()?;
    at_most(count, MAX_EVENTS, "events")?;
    for _ in 0..count {
        let start = input.offset();
        let (_handle, (), _data) = (handle(input)?, Type::skip(input)?, input.bytes()?);
        each(input.since(start));
    }
    Ok(())
}

/// The root over the list that `bytes` is.
pub(super) fn root(dialect: Dialect, bytes: &[u8]) -> Result<Hash> {
    let (leaf, node) = (dialect.seed("ContractEvent"), dialect.seed("EventAccumulator"));
    let (mut input, mut level) = (Reader::new(dialect, bytes), Vec::new());
    split(&mut input, &mut |event| level.push(Hash::of(&[&leaf.0, event])))?;
    input.end()?;
    while level.len() > 1 {
        level.resize(level.len().next_multiple_of(2), PLACEHOLDER);
        let pairs = level.iter().step_by(2).zip(level.iter().skip(1).step_by(2));
        level = pairs.map(|(left, right)| Hash::of(&[&node.0, &left.0, &right.0])).collect();
    }
    Ok(level.pop().unwrap_or(PLACEHOLDER))
}

fn handle(input: &mut Reader<'_>) -> Result<Option<Handle>> {
    match input.uleb()? {
        0 => Ok(Some(Handle {
            creation_number: input.u64()?,
            account: Address(input.fixed()?),
            sequence_number: input.u64()?,
        })),
        1 => Ok(None),
        tag => Err(input.newer("event", tag)),
    }
}
