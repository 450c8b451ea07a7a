//! Fuzz targets. Each is a function of some bytes, and panics if its oracle finds a fault.
//!
//! `scripts/fuzz` drives them with libFuzzer. `tests/replay.rs` runs them over their seeds, and over
//! the inputs in `kept/TARGET/`, each of which once showed a fault. An input of `compare` or
//! `client` is a run of choices, which a change to the generators gives another meaning, so a fault
//! gets an ordinary test too.

mod host;
mod peer;
mod reference;
mod samples;
mod targets;
mod view;
mod world;

pub use targets::TARGETS;

/// One thing to fuzz.
pub struct Target {
    /// The name that `scripts/fuzz` takes: that of its file in `src/targets/`.
    pub name: &'static str,
    /// Checks one input, and tells how it ended.
    pub run: fn(&[u8]) -> &'static str,
    /// The inputs to start from.
    pub seeds: fn() -> Vec<Vec<u8>>,
    /// The endings that the seeds must reach, or some of the oracle is never asked.
    pub reaches: &'static [&'static str],
}
