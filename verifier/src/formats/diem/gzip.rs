//! The gzip container (RFC 1952), around `miniz_oxide`'s inflate. `flate2` needs `std`.

use std::prelude::v1::*;

use miniz_oxide::inflate::stream::{InflateState, ZeroReset, inflate};
use miniz_oxide::{DataFormat, MZFlush, MZStatus};

use crate::base::error::{Error, Result};
use crate::base::limits::{MAX_INPUT_BYTES, at_most};

/// The magic number, and the one compression method.
const MAGIC: &[u8] = &[0x1f, 0x8b, 8];

/// Joining files joins their members. Each costs a reset of the inflater, however empty it is.
const MAX_MEMBERS: usize = 65_536;

/// The contents, if `bytes` start like gzip.
pub(super) fn unpack(bytes: &[u8]) -> Option<Result<Vec<u8>>> {
    bytes.starts_with(MAGIC).then(|| unpack_members(bytes))
}

/// Unpacks every member, and stops as soon as the output passes the input limit.
fn unpack_members(mut rest: &[u8]) -> Result<Vec<u8>> {
    let damaged = || Error::malformed("gzip: the data is damaged or ends early");
    let mut state = InflateState::new_boxed(DataFormat::Raw);
    let (mut output, mut buffer, mut members) = (Vec::new(), vec![0; 32 << 10], 0);
    while !rest.is_empty() {
        members += 1;
        at_most(members, MAX_MEMBERS, "gzip members")?;
        rest = skip_header(rest).ok_or_else(damaged)?;
        let start = output.len();
        loop {
            let step = inflate(&mut state, rest, &mut buffer, MZFlush::None);
            at_most(output.len() + step.bytes_written, MAX_INPUT_BYTES, "bytes after unpacking")?;
            output.extend_from_slice(buffer.get(..step.bytes_written).ok_or_else(damaged)?);
            rest = rest.get(step.bytes_consumed..).ok_or_else(damaged)?;
            match step.status {
                Ok(MZStatus::StreamEnd) => break,
                Ok(_) if step.bytes_consumed + step.bytes_written > 0 => {}
                _ => return Err(damaged()),
            }
        }
        let (_, member) = output.split_at(start);
        let trailer = [crc32fast::hash(member), member.len() as u32].map(u32::to_le_bytes);
        rest = rest.strip_prefix(trailer.as_flattened()).ok_or_else(damaged)?;
        // The window is cleared too, or a member could copy from the one before.
        state.reset_as(ZeroReset);
    }
    Ok(output)
}

fn skip_header(bytes: &[u8]) -> Option<&[u8]> {
    const CHECKSUM: u8 = 2;
    const EXTRA: u8 = 4;
    const NAME: u8 = 8;
    const COMMENT: u8 = 16;
    const RESERVED: u8 = 0xe0;

    let (&[flags, ..], mut rest) = bytes.strip_prefix(MAGIC)?.split_first_chunk::<7>()?;
    if flags & RESERVED != 0 {
        return None;
    }
    if flags & EXTRA != 0 {
        let (len, extra) = rest.split_first_chunk()?;
        rest = extra.get(usize::from(u16::from_le_bytes(*len))..)?;
    }
    for text in [NAME, COMMENT] {
        if flags & text != 0 {
            rest = rest.splitn(2, |&byte| byte == 0).nth(1)?;
        }
    }
    if flags & CHECKSUM != 0 {
        let header = bytes.get(..bytes.len() - rest.len())?;
        rest = rest.strip_prefix(&(crc32fast::hash(header) as u16).to_le_bytes())?;
    }
    Some(rest)
}
