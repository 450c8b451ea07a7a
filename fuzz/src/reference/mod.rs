//! Second readings of the formats, to hold the verifier against. They are slow and plain, and share
//! neither its parsers nor its rules.

pub mod bcs;
pub mod cbor;
pub mod details;
pub mod native;
pub mod rules;
