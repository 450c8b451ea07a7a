//! Runs the `quorate` binary as its users do. The modules share one test binary, to link once.

#[cfg(feature = "ed25519-networks")]
mod backups;
#[cfg(feature = "ed25519-networks")]
mod cases;
#[cfg(unix)]
mod docs;
#[cfg(all(unix, feature = "ed25519-networks"))]
mod faults;
mod inputs;
mod layers;
#[cfg(feature = "bls-networks")]
mod live;
#[cfg(feature = "ed25519-networks")]
mod networks;
mod output;
#[cfg(feature = "bls-networks")]
mod peers;
#[cfg(feature = "ed25519-networks")]
mod real_data;
#[cfg(feature = "ed25519-networks")]
mod saved;
mod state_file;
mod support;
mod sync;
#[cfg(feature = "bls-networks")]
mod wallet;
