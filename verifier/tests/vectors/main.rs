//! The verifier on data from outside the project, which `QUORATE_VECTORS` points to.

#[cfg(all(feature = "ed25519-networks", feature = "bls-networks"))]
mod main_nets;
mod native;
#[cfg(feature = "ed25519-networks")]
mod safety_rules;

use std::path::PathBuf;

use serde_json::Value;

fn path(relative: &str) -> PathBuf {
    PathBuf::from(std::env::var_os("QUORATE_VECTORS").expect("QUORATE_VECTORS is set"))
        .join(relative)
}

fn read(relative: &str) -> Vec<u8> {
    std::fs::read(path(relative)).unwrap_or_else(|error| panic!("{relative}: {error}"))
}

fn json(relative: &str) -> Value {
    serde_json::from_slice(&read(relative)).unwrap()
}

/// A list that is not empty, so that no loop over it passes by doing nothing.
fn list(value: &Value) -> &[Value] {
    let list = value.as_array().unwrap();
    assert!(!list.is_empty());
    list
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap()
}

fn number(value: &Value) -> u64 {
    value.as_u64().unwrap_or_else(|| text(value).parse().unwrap())
}

/// `bytes` with one bit flipped, for each byte in `range`.
#[cfg(feature = "ed25519-networks")]
fn flips(
    bytes: &[u8],
    range: impl Iterator<Item = usize>,
) -> impl Iterator<Item = (usize, Vec<u8>)> {
    range.map(|at| {
        let mut flipped = bytes.to_vec();
        flipped[at] ^= 1 << (at % 8);
        (at, flipped)
    })
}
