//! Stands in for `networks` in a build with only the native format.

use quorate::{Error, Network};

use crate::output::Report;

pub fn guess(_: &[u8]) -> Option<Report> {
    None
}

pub fn read(network: Network, _: &[u8]) -> Result<Report, Error> {
    unreachable!("--network cannot name {network} in this build")
}
