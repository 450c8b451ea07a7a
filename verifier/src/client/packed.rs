//! A part that is stored as its difference from an epoch's config.
//!
//! From one epoch to the next the powers all move and the keys seldom do, and an epoch's ending is
//! little more than the next config. Either is a small LZ4 block, given that config as its dictionary:
//!
//! ```text
//! five bytes 0xff ‖ the config's epoch (u64) ‖ the part's length (u32) ‖ the block
//! ```
//!
//! The numbers are big-endian. No file of any format starts with that mark.

use std::prelude::v1::*;

use lz4_flex::block::{compress_with_dict, decompress_with_dict};

use crate::base::error::{Error, Result};
use crate::base::limits::MAX_STATE_BYTES;

const MARK: &[u8] = &[0xff; 5];

/// `part` against `config`, which is that of `epoch`, unless they have little in common.
pub(super) fn pack(part: &[u8], epoch: u64, config: &[u8]) -> Option<Vec<u8>> {
    let (len, block) = (u32::try_from(part.len()).ok()?, compress_with_dict(part, config));
    (block.len() <= part.len() / 3)
        .then(|| [MARK, &epoch.to_be_bytes(), &len.to_be_bytes(), &block].concat())
}

pub(super) struct Packed<'a> {
    /// The epoch whose config unpacks it.
    pub epoch: u64,
    len: usize,
    block: &'a [u8],
}

impl<'a> Packed<'a> {
    /// `None` for a part that is stored as it is.
    pub fn open(stored: &'a [u8]) -> Option<Self> {
        let (epoch, rest) = stored.strip_prefix(MARK)?.split_first_chunk()?;
        let (len, block) = rest.split_first_chunk()?;
        let len = usize::try_from(u32::from_be_bytes(*len)).ok()?;
        Some(Self { epoch: u64::from_be_bytes(*epoch), len, block })
    }

    pub fn unpack(&self, config: &[u8]) -> Result<Vec<u8>> {
        // No byte of a block stands for more than 255.
        let room = self.len.min(self.block.len().saturating_mul(255)).min(MAX_STATE_BYTES);
        let part = decompress_with_dict(self.block, room, config).ok();
        part.filter(|part| part.len() == self.len)
            .ok_or_else(|| Error::invalid_state("a part does not unpack"))
    }
}
