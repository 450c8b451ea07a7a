//! One module for each subcommand. Each has a `run` that returns its report, and prints nothing.

pub mod compare;
pub mod completions;
pub mod include;
pub mod inspect;
pub mod sync;
pub mod usage;
pub mod verify;
