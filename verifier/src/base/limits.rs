//! Every limit that the verifier sets, with its reason.

use crate::base::error::{Error, Result};

/// The most bytes in one input, after any decompression. It bounds the time and memory that a
/// stranger can make a wallet spend.
pub const MAX_INPUT_BYTES: usize = 16 << 20;

/// The most validators in an epoch: far above any network in which all members sign each block.
pub const MAX_VALIDATORS: usize = 10_000;

/// The most records in a bundle: hours of ancestors, for linking two commits far apart.
pub const MAX_RECORDS: usize = 65_536;

/// The most hashes in an inclusion path: the depth of a log whose size fits in 64 bits.
pub const MAX_PATH: usize = 64;

/// The most hashes in a path of the state tree: one for each bit of a key's hash.
pub const MAX_STATE_PATH: usize = 256;

/// The most items of state in a detailed proof. A question needs one or two, and each may cost two
/// climbs of its path.
pub const MAX_STATE_ITEMS: usize = 256;

/// The most events of one transaction. Each costs two hashes, however short it is.
pub const MAX_EVENTS: usize = 65_536;

/// The most arguments, and the most type arguments, of a call that is read. Move allows a function 255.
pub const MAX_ARGUMENTS: usize = 256;

/// How deeply a Move type may nest. Each level is a few calls on a phone's small stack.
pub const MAX_TYPE_DEPTH: usize = 32;

/// The most bytes in a type that is given as text: dozens of structs with long addresses.
pub const MAX_TYPE_TEXT_BYTES: usize = 8 << 10;

/// The most bytes in a chain's name. The epoch hash gives its length one byte.
pub const MAX_CHAIN_BYTES: usize = 64;

/// How far ahead of the caller's clock a commit may be dated. It allows for a phone's clock, and is
/// all that validators can add to their own trusting period.
pub const MAX_DRIFT_SECONDS: u64 = 5 * 60;

/// The most ended epochs that a light client remembers: 85 days of Aptos's, which last two hours.
pub const PAST_EPOCHS: usize = 1024;

/// The most bytes that those epochs may take, beyond which the oldest are forgotten early. Only sets of
/// some hundreds of Ed25519 validators, whose signatures do not aggregate, come near it.
pub const PAST_EPOCH_BYTES: usize = 96 << 20;

/// How many of the commits that it accepted a light client checks a new one against: the highest.
/// They take half a mebibyte.
pub const REMEMBERED_COMMITS: usize = 2048;

/// For how many indices a light client in memory remembers the entry that it proved: the highest.
pub const REMEMBERED_ENTRIES: usize = 1024;

/// About how many bytes of an epoch's newest bundle a light client holds to compare updates with.
/// Older records are dropped; the last three blocks and their QCs are held whatever their size.
pub const HELD_BUNDLE_BYTES: usize = 32 << 10;

/// The most bytes in a light client's exported state. It is above what the other limits allow: the
/// remembered epochs, the current one, and two whole bundles of evidence.
pub const MAX_STATE_BYTES: usize = 192 << 20;

/// Refuses a `count` of `what` that is above `limit`.
pub(crate) fn at_most(count: usize, limit: usize, what: &'static str) -> Result<()> {
    if count > limit {
        return Err(Error::TooLarge { what, limit });
    }
    Ok(())
}

pub(crate) fn check_input(bytes: &[u8]) -> Result<()> {
    at_most(bytes.len(), MAX_INPUT_BYTES, "bytes of input")
}
