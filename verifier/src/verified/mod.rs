//! The way from trust to a verified value. Only the checks make these types.

pub(crate) mod anchor;
pub(crate) mod checkpoint;
pub(crate) mod commit;
pub(crate) mod entry;
pub(crate) mod epoch;
#[cfg(feature = "bls-on-host")]
pub mod wallet;
