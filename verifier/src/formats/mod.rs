//! Each network's bytes, and the seam at which they become the paper's records.

pub(crate) mod cbor;
pub(crate) mod config;
pub mod diem;
pub mod native;
pub(crate) mod network;
pub(crate) mod proven;
pub(crate) mod seam;
pub(crate) mod trust;

use std::prelude::v1::*;

impl network::Network {
    /// A family that the build has no network of is never reached from here, and is not linked.
    pub(crate) fn format(self) -> Box<dyn seam::Format> {
        match diem::Dialect::of(self) {
            Some(dialect) => Box::new(dialect),
            None => Box::new(native::Native),
        }
    }
}
