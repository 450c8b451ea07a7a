mod backup;
mod bcs;
mod bundle;
mod client;
mod compare;
mod details;
mod frames;
mod gzip;
mod proof;
mod state;
mod text;

use crate::Target;

/// Every target.
pub const TARGETS: &[Target] = &[
    backup::TARGET,
    bcs::TARGET,
    bundle::TARGET,
    client::TARGET,
    compare::TARGET,
    details::TARGET,
    frames::TARGET,
    gzip::TARGET,
    proof::TARGET,
    state::TARGET,
    text::TARGET,
];
