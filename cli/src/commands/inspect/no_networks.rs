//! Stands in for `networks` in a build with only the native format.

use quorate::{Error, Network};

use crate::input::Input;
use crate::output::Report;

pub fn guess(_: &Input) -> Option<Result<Report, Error>> {
    None
}

pub fn read(network: Network, _: &Input) -> Result<Report, Error> {
    unreachable!("--network cannot name {network} in this build")
}
