//! What a question can be about: the keys that it needs, and what their values mean.

use std::fmt::Debug;
use std::prelude::v1::*;

use super::answer::{Balance, Value};
use super::asset::Holding;
use super::groups::{misplaced, object_key};
use super::state::{State, struct_tag};
use crate::base::error::Result;
use crate::formats::diem::Dialect;
use crate::formats::diem::details::state::{StateKey, member};
use crate::formats::diem::details::{address::Address, types::Type};
use crate::verified::checkpoint::Checkpoint;

pub(super) trait Subject<A>: Debug + Send + Sync {
    fn keys(&self, dialect: Dialect) -> Result<Vec<StateKey>>;

    fn answer(&self, state: &State<'_>, commit: Checkpoint) -> Result<A>;
}

#[derive(Debug)]
pub(super) struct Funds {
    pub owner: Address,
    pub asset: Option<Address>,
}

impl Subject<Balance> for Funds {
    fn keys(&self, dialect: Dialect) -> Result<Vec<StateKey>> {
        Holding::new(dialect, self.owner, self.asset).keys(dialect)
    }

    fn answer(&self, state: &State<'_>, commit: Checkpoint) -> Result<Balance> {
        let amount = Holding::new(state.dialect, self.owner, self.asset).amount(state)?;
        Ok(Balance { amount, commit })
    }
}

#[derive(Debug)]
pub(super) enum Item {
    Resource { address: Address, resource: Type },
    Member { address: Address, group: Type, member: Type },
    Table { handle: Address, key: Vec<u8> },
}

impl Item {
    fn key(&self, dialect: Dialect) -> Result<StateKey> {
        Ok(match self {
            Self::Resource { address, resource } => {
                StateKey::resource(dialect, *address, struct_tag(resource)?)
            }
            Self::Member { address, group, .. } => {
                StateKey::group(dialect, *address, struct_tag(group)?)
            }
            Self::Table { handle, key } => StateKey::table_item(dialect, *handle, key),
        })
    }
}

impl Subject<Value> for Item {
    /// With a resource goes the object at its address, so that an honest source shows a mistake.
    fn keys(&self, dialect: Dialect) -> Result<Vec<StateKey>> {
        let mut keys = vec![self.key(dialect)?];
        if let Self::Resource { address, .. } = self {
            keys.push(object_key(dialect, *address)?);
        }
        Ok(keys)
    }

    fn answer(&self, state: &State<'_>, commit: Checkpoint) -> Result<Value> {
        let key = self.key(state.dialect)?;
        let data = match self {
            Self::Resource { address, resource } => {
                if let Some(group) = state.group_with(*address, resource)? {
                    return Err(misplaced(resource, group.as_str()));
                }
                state.get(&key, &format!("{resource} at {address}"))?
            }
            Self::Member { address, group, member: wanted } => {
                let group = state.get(&key, &format!("the group {group} at {address}"))?;
                group.map_or(Ok(None), |group| member(state.dialect, group, wanted.as_str()))?
            }
            Self::Table { handle, .. } => {
                state.get(&key, &format!("that item of the table {handle}"))?
            }
        };
        Ok(Value { data: data.map(<[u8]>::to_vec), commit })
    }
}
