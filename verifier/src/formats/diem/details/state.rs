//! The keys and values of the state.

use std::prelude::v1::*;

use super::address::Address;
use super::types::Type;
use crate::base::error::Result;
use crate::base::hash::Hash;
use crate::formats::diem::Dialect;
use crate::formats::diem::bcs::{Reader, write_bytes};

const ACCESS_PATH: u8 = 0;
const TABLE_ITEM: u8 = 1;
const RAW: u8 = 2;

/// The first byte of an access path.
const RESOURCE: u8 = 1;
const GROUP: u8 = 2;

/// Where something lies in one network's state.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct StateKey {
    bytes: Vec<u8>,
    hash: Hash,
}

impl StateKey {
    /// Its BCS, as nodes, backups and detailed proofs have it.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// Its hash, which is its place in the state tree.
    pub fn hash(&self) -> Hash {
        self.hash
    }

    pub(crate) fn resource(dialect: Dialect, address: Address, struct_tag: &[u8]) -> Self {
        Self::new(dialect, ACCESS_PATH, &address.0, &[&[RESOURCE], struct_tag].concat())
    }

    pub(crate) fn group(dialect: Dialect, address: Address, struct_tag: &[u8]) -> Self {
        Self::new(dialect, ACCESS_PATH, &address.0, &[&[GROUP], struct_tag].concat())
    }

    pub(crate) fn table_item(dialect: Dialect, handle: Address, key: &[u8]) -> Self {
        Self::new(dialect, TABLE_ITEM, &handle.0, key)
    }

    pub(super) fn read(input: &mut Reader<'_>) -> Result<Self> {
        let tag = input.uleb()?;
        let (kind, address) = match u8::try_from(tag) {
            Ok(kind @ (ACCESS_PATH | TABLE_ITEM)) => (kind, input.address()?),
            Ok(RAW) => (RAW, &[][..]),
            _ => return Err(input.newer("state key", tag)),
        };
        Ok(Self::new(input.dialect, kind, address, input.bytes()?))
    }

    /// Only an access path is hashed as it is written. The others lose their length.
    fn new(dialect: Dialect, kind: u8, address: &[u8], rest: &[u8]) -> Self {
        let mut bytes = [&[kind], address].concat();
        write_bytes(&mut bytes, rest);
        let seed = dialect.seed("StateKey").0;
        let hash = match kind {
            ACCESS_PATH => Hash::of(&[&seed, &bytes]),
            TABLE_ITEM => Hash::of(&[&seed, &[TABLE_ITEM], address, rest]),
            _ => Hash::of(&[&seed, &[255], rest]),
        };
        Self { bytes, hash }
    }
}

/// The group's type, if `key` is that of a group at `address`.
pub(crate) fn group_at(dialect: Dialect, key: &[u8], address: Address) -> Option<Type> {
    let path = key.strip_prefix(&[ACCESS_PATH])?.strip_prefix(&address.0)?;
    let tag = Reader::new(dialect, path).bytes().ok()?.strip_prefix(&[GROUP])?;
    Type::read_struct(&mut Reader::new(dialect, tag)).ok()
}

/// The data of a proven `StateValue`. Its metadata, of whatever age, says nothing that we tell.
pub(crate) fn data(dialect: Dialect, value: &[u8]) -> Result<&[u8]> {
    let read = value_head(&mut Reader::new(dialect, value));
    read.map(|(data, _)| data).map_err(|error| error.within(&"state value"))
}

/// Reads past a `StateValue`.
pub(super) fn skip_value(input: &mut Reader<'_>) -> Result<()> {
    let (_, has_metadata) = value_head(input)?;
    if has_metadata {
        let len = match (input.uleb()?, input.dialect.is_aptos()) {
            (0, true) => 2 * 8,
            (1, true) => 3 * 8,
            (0, false) => 32 + 2 * 8,
            (tag, _) => return Err(input.newer("metadata of a state value", tag)),
        };
        input.take(len)?;
    }
    Ok(())
}

fn value_head<'a>(input: &mut Reader<'a>) -> Result<(&'a [u8], bool)> {
    match input.uleb()? {
        tag @ (0 | 1) => Ok((input.bytes()?, tag == 1)),
        tag => Err(input.newer("state value", tag)),
    }
}

/// Finds a member in the data of a proven group, which is a map from struct tags to bytes.
pub(crate) fn member<'a>(
    dialect: Dialect,
    group: &'a [u8],
    wanted: &str,
) -> Result<Option<&'a [u8]>> {
    let find = |input: &mut Reader<'a>| {
        let mut found = None;
        for _ in 0..input.uleb()? {
            let (name, data) = (Type::read_struct(input)?, input.bytes()?);
            found = found.or((name.as_str() == wanted).then_some(data));
        }
        input.end().map(|()| found)
    };
    find(&mut Reader::new(dialect, group)).map_err(|error| error.within(&"resource group"))
}
