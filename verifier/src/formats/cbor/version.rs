//! The key `version`, which each of our files has.

use super::item::Item;
use super::read::read;
use crate::base::error::{Error, Result};
use crate::base::limits::check_input;

/// The version of the files that this release reads and writes.
pub(crate) const VERSION: u64 = 1;

/// Reads a file that has a version. A later version may have any keys, in any order, so when the
/// file is refused its version is looked for, and gives the error if it is not ours.
pub(crate) fn versioned(
    what: &'static str,
    bytes: &[u8],
    reader: &mut dyn FnMut(Item<'_>) -> Result<()>,
) -> Result<()> {
    check_input(bytes)?;
    read(bytes, reader).or_else(|error| {
        version(what, find_version(bytes).unwrap_or(VERSION))?;
        Err(error.within(&what))
    })
}

fn find_version(bytes: &[u8]) -> Option<u64> {
    let mut found = None;
    // This stops at the version, which the parser takes for an error. Only `found` matters.
    let _ = read(bytes, &mut |item| {
        let Item::Map(items) = item else { return Ok(()) };
        let mut is_version = false;
        while items.next(&mut |key| {
            is_version = matches!(key, Item::Text("version"));
            key.skip()
        })? {
            if is_version {
                items.next(&mut |value| value.uint().map(|version| found = Some(version)))?;
                break;
            }
            items.next(&mut |value| value.skip())?;
        }
        Ok(())
    });
    found
}

pub(crate) fn version(what: &'static str, found: u64) -> Result<()> {
    if found != VERSION {
        return Err(Error::UnsupportedVersion { what, found });
    }
    Ok(())
}
