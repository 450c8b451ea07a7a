//! Stands in for `details/` in a build without the BLS networks.

use std::prelude::v1::*;

use super::Dialect;
use super::info::Info;
use crate::base::error::Result;
use crate::formats::proven::Parts;

pub(super) enum Details {}

impl Details {
    pub fn open(_dialect: Dialect, _bytes: &[u8]) -> Option<Result<(Vec<u8>, Self)>> {
        None
    }

    pub fn index(&self) -> u64 {
        match *self {}
    }

    pub fn check(self, _dialect: Dialect, _info: &Info, _last: u64) -> Result<Parts> {
        match self {}
    }
}
