//! The committed files that the seeds come from.

use std::fs;
use std::path::Path;

use quorate::Network;
use quorate_fixtures::{Rng, SAMPLES_DIR, START};

/// A time at which the samples' commits are fresh.
pub const NOW: u64 = START + 600;

/// The networks that use BCS.
pub const BCS_NETWORKS: [Network; 4] =
    [Network::Libra, Network::Diem, Network::OpenLibra, Network::Aptos];

const STATES_DIR: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../verifier/tests/state-v1");

/// The sample with this name.
pub fn file(name: &str) -> Vec<u8> {
    fs::read(Path::new(SAMPLES_DIR).join(name)).expect("there is such a sample")
}

/// The names and contents of a network's samples.
pub fn of(network: Network) -> Vec<(String, Vec<u8>)> {
    read_all(SAMPLES_DIR, |name| match network {
        Network::Native => name.ends_with(".cbor"),
        _ => name.starts_with(&format!("{network}-")) && !name.ends_with(".txt"),
    })
}

/// The contents of a network's samples.
pub fn contents(network: Network) -> Vec<Vec<u8>> {
    of(network).into_iter().map(|(_, bytes)| bytes).collect()
}

/// The saved states that every release must open.
pub fn states() -> Vec<Vec<u8>> {
    let all = read_all(STATES_DIR, |name| name.ends_with(".state"));
    all.into_iter().map(|(_, bytes)| bytes).collect()
}

/// Seeds for a target that builds its own case from any bytes.
pub fn noise(count: usize, len: usize) -> Vec<Vec<u8>> {
    let mut rng = Rng::new(0);
    (0..count).map(|_| (0..len).map(|_| rng.number() as u8).collect()).collect()
}

fn read_all(folder: &str, is_wanted: impl Fn(&str) -> bool) -> Vec<(String, Vec<u8>)> {
    let entries = fs::read_dir(folder).expect("the folder is there").map(Result::unwrap);
    let mut all: Vec<_> = entries
        .map(|entry| (entry.file_name().into_string().unwrap(), entry.path()))
        .filter(|(name, _)| is_wanted(name))
        .map(|(name, path)| (name, fs::read(path).unwrap()))
        .collect();
    all.sort();
    all
}
