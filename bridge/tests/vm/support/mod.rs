//! What the tests and the gas table share.

pub mod bridge;
pub mod fees;
pub mod machine;
pub mod meter;
