//! Runs the `quorate` binary as its users do. The modules share one test binary, to link once.

mod cases;
#[cfg(unix)]
mod docs;
mod inputs;
mod layers;
#[cfg(all(feature = "ed25519-networks", feature = "bls-networks"))]
mod networks;
mod output;
mod state_file;
mod support;
mod sync;
