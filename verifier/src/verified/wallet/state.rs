//! The part of the state that a proof shows. It says nothing of any other key.

use std::prelude::v1::*;

use crate::base::error::{Error, Result};
use crate::formats::diem::Dialect;
use crate::formats::diem::details::state::{StateKey, data, group_at, member};
use crate::formats::diem::details::{address::Address, types::Type};
use crate::formats::proven::Shown;

pub(super) struct State<'a> {
    pub dialect: Dialect,
    pub items: &'a [Shown],
}

impl<'a> State<'a> {
    /// The data under `key`, or `None` if it is proven absent. The error calls it `name`.
    pub fn get(&self, key: &StateKey, name: &str) -> Result<Option<&'a [u8]>> {
        let Some(item) = self.items.iter().find(|item| item.key == key.bytes()) else {
            return Err(Error::not_included(format!(
                "the proof says nothing of {name}: it answers another question, or a part is left out"
            )));
        };
        item.value.as_deref().map(|value| data(self.dialect, value)).transpose()
    }

    /// A group at `address` that is shown to have this member.
    pub fn group_with(&self, address: Address, wanted: &Type) -> Result<Option<Type>> {
        for Shown { key, value } in self.items {
            let group = group_at(self.dialect, key, address).zip(value.as_deref());
            let Some((group, value)) = group else { continue };
            if member(self.dialect, data(self.dialect, value)?, wanted.as_str())?.is_some() {
                return Ok(Some(group));
            }
        }
        Ok(None)
    }
}

/// The `StructTag` of a type that the state can hold.
pub(super) fn struct_tag(resource: &Type) -> Result<&[u8]> {
    let not_one = || Error::argument(format!("{resource} is no struct, so it is no resource"));
    resource.struct_tag().ok_or_else(not_one)
}
