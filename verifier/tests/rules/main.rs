//! Each rule at its boundary, through the public API. The fixtures crate tests them in whole runs.

mod client;
mod compare;
mod decode;
#[cfg(feature = "ed25519-networks")]
mod diem;
mod history;
mod hosted;
mod log;
mod state;
mod text;
mod time;
mod verify;

use std::fmt::Debug;

use quorate::native::Bundle;
use quorate::{Anchor, Commit, Error, LightClient, TrustingPeriod};
use quorate_fixtures::{Chain, Committee, START};

/// A little after the first blocks of any chain here.
const NOW: u64 = START + 100;
const DAY: u64 = 86_400;

/// Four members of equal power.
fn committee() -> Committee {
    Committee::new("test", 1, &[1; 4], 7)
}

/// A chain of the four, signed by members 0, 1 and 2.
fn chain(rounds: impl IntoIterator<Item = u64>) -> Chain {
    let mut chain = Chain::new(committee());
    chain.extend(rounds);
    chain
}

/// A branch of `trunk`, signed by members 1, 2 and 3.
fn fork(trunk: &Chain, rounds: impl IntoIterator<Item = u64>) -> Chain {
    let mut fork = trunk.fork("mallory");
    fork.signed_by(&[1, 2, 3]).extend(rounds);
    fork
}

fn anchor() -> Anchor {
    committee().hash().into()
}

/// Verifies a bundle against its own config.
fn verify(bundle: &Bundle) -> Result<Commit, Error> {
    Anchor::from(bundle.config.as_ref().unwrap().hash()).verify(&bundle.encode())
}

fn new_client() -> LightClient {
    LightClient::new(&anchor(), TrustingPeriod::default(), NOW)
}

fn bytes(chain: &Chain) -> Vec<u8> {
    chain.bundle().encode()
}

fn without_config(chain: &Chain) -> Vec<u8> {
    Bundle { config: None, ..chain.bundle() }.encode()
}

/// `count` epochs from the first, each ended, and then the next one's empty chain.
fn epochs(count: usize) -> (Vec<Chain>, Chain) {
    let mut current = chain([]);
    let mut ended = Vec::new();
    for _ in 0..count {
        let next = current.hand_over(current.committee().next());
        ended.push(std::mem::replace(&mut current, next));
    }
    (ended, current)
}

#[track_caller]
fn assert_refused<T: Debug>(outcome: Result<T, Error>, code: &str, words: &str) {
    let error = outcome.unwrap_err();
    assert_eq!(error.code().to_string(), code, "{error}");
    assert!(error.to_string().contains(words), "{error:?} does not say {words:?}: {error}");
}
