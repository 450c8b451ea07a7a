//! Whether a file is plainly of a kind, although a tag in it is newer than this release.
//!
//! Any bytes have some unknown tag, so it takes more of the file to tell a newer one from damage.

use super::Dialect;
use super::bcs::Reader;
use super::ledger_info::SignedLedgerInfo;
use crate::base::limits::MAX_PATH;

/// How far after a path to look for the ledger info. A `TransactionInfo` has about 170 bytes.
const MAX_INFO_BYTES: usize = 2048;

/// Records, each after its length, that fill the file exactly.
pub(super) fn is_chunk(mut rest: &[u8]) -> bool {
    while let Some((len, records)) = rest.split_first_chunk() {
        let len = usize::try_from(u32::from_be_bytes(*len)).ok().filter(|&len| len > 0);
        let Some(after) = len.and_then(|len| records.get(len..)) else { return false };
        rest = after;
    }
    rest.is_empty()
}

/// A path, something, and then a ledger info for whose log the path has the right length.
pub(super) fn is_proof(dialect: Dialect, bytes: &[u8]) -> bool {
    let mut input = Reader::new(dialect, bytes);
    let Ok(path) = input.list(MAX_PATH, "hashes in a path", Reader::hash) else { return false };
    // The attempts together read no more than one that is right and many that fail early.
    let mut budget = bytes.len() + 256 * MAX_INFO_BYTES;
    for start in (input.offset()..).take(MAX_INFO_BYTES) {
        let mut rest = Reader::new(dialect, bytes.get(start..).unwrap_or_default());
        let info = SignedLedgerInfo::read(&mut rest).ok().filter(|_| rest.is_empty());
        if info.is_some_and(|info| info.path_len() == path.len()) {
            return true;
        }
        let Some(left) = budget.checked_sub(rest.offset()) else { break };
        budget = left;
    }
    false
}
