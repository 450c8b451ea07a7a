//! Stands in for `gzip.rs` in a build without that feature.

use std::prelude::v1::*;

use crate::base::error::Result;

pub(super) fn unpack(_bytes: &[u8]) -> Option<Result<Vec<u8>>> {
    None
}
