//! What every layer uses.

pub(crate) mod error;
pub(crate) mod hash;
pub mod limits;
