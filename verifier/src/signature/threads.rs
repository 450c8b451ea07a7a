//! Shares a large batch among the cores.

use std::prelude::v1::*;
use std::sync::LazyLock;
use std::thread;

use super::signed::Signed;

/// With fewer signatures, starting a thread costs about as much as it saves.
const MIN_SHARE: usize = 32;

static CORES: LazyLock<usize> =
    LazyLock::new(|| thread::available_parallelism().map_or(1, usize::from));

/// Whether `verify` accepts every share of `batch`. A member's signatures stay in one share, where
/// the terms of its key merge.
pub(super) fn all(batch: &[Signed<'_>], verify: &(dyn Fn(&[Signed<'_>]) -> bool + Sync)) -> bool {
    let shares = (batch.len() / MIN_SHARE).min(*CORES);
    if shares < 2 {
        return verify(batch);
    }
    let verify_share = |share| {
        let own = batch.iter().filter(|signed| signed.member % shares == share);
        verify(&own.copied().collect::<Vec<_>>())
    };
    thread::scope(|scope| {
        let spawn = |share| thread::Builder::new().spawn_scoped(scope, move || verify_share(share));
        let others: Vec<_> = (1..shares).map(|share| (share, spawn(share))).collect();
        verify_share(0)
            && others.into_iter().all(|(share, other)| match other {
                Ok(other) => other.join().unwrap_or(false),
                Err(_) => verify_share(share),
            })
    })
}
