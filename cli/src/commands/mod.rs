//! One module for each subcommand. Each returns its report, and only `serve`, which does not end,
//! prints its own.

mod advice;
mod asking;
pub mod compare;
pub mod completions;
pub mod include;
pub mod inspect;
pub mod licences;
pub mod serve;
pub mod sync;
pub mod usage;
pub mod verify;
#[cfg_attr(not(feature = "bls-networks"), path = "no_wallet.rs")]
pub mod wallet;
