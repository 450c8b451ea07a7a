//! The formats of Diem and its descendants: Libra, Diem, 0L and Aptos.
//!
//! To verify them, name the [`Network`](crate::Network) in an [`Anchor`](crate::Anchor); the rest of
//! the crate works as it does for the native format. This module adds only [`inspect`], because their
//! files do not say what they are.

mod bcs;
#[cfg_attr(not(feature = "bls-on-host"), path = "details_absent.rs")]
pub(crate) mod details;
mod dialect;
mod file;
mod format;
#[cfg_attr(not(feature = "gzip"), path = "gzip_absent.rs")]
mod gzip;
pub(crate) mod info;
mod inspect;
mod ledger_info;
mod log;
mod newer;
mod quorum_cert;
mod validators;

pub(crate) use dialect::Dialect;
pub use file::FileKind;
pub use inspect::{Claim, Contents, ValidatorSet, inspect};
