//! What a contract lends to the verifier: its signature check and its storage.
//!
//! Wallets and apps need none of this. See [`LightClient::start_on`](crate::LightClient::start_on).

pub use crate::client::Storage;
pub use crate::signature::{Aggregate, Batch, SignatureCheck, Signed, Standalone};
