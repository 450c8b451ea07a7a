//! Puts BLS checks off, so that those of many bundles share one product of pairings.

use std::cell::{Cell, RefCell};
use std::prelude::v1::*;

use super::bls::Aggregate;
use super::check::{Batch, SignatureCheck};

/// The most signatures that wait. With more, the shared final exponentiation is no cheaper to speak of.
const MAX_WAITING: usize = 64;

/// The most signers that wait. Until an ending is checked its validators may be made up, and this
/// bounds the time that a forger can have us spend on decoding their keys.
const MAX_SIGNERS: usize = 8192;

/// Runs `work` with a check that says yes at once, and tells what it returned only if that was right.
pub(crate) fn together<T>(
    check: &dyn SignatureCheck,
    work: impl FnOnce(&dyn SignatureCheck) -> T,
) -> Option<T> {
    let deferred = Deferred { check, waiting: RefCell::default(), is_good: Cell::new(true) };
    let outcome = work(&deferred);
    deferred.settle().then_some(outcome)
}

struct Deferred<'a> {
    check: &'a dyn SignatureCheck,
    waiting: RefCell<Vec<Aggregate<'static>>>,
    is_good: Cell<bool>,
}

impl Deferred<'_> {
    /// Whether all that were passed so far are valid.
    fn settle(&self) -> bool {
        let waiting = self.waiting.take();
        if !waiting.is_empty() && self.is_good.get() {
            self.is_good.set(self.check.verify_aggregates(&waiting));
        }
        self.is_good.get()
    }
}

impl SignatureCheck for Deferred<'_> {
    fn verify_batch(&self, batch: &Batch<'_>) -> bool {
        self.check.verify_batch(batch)
    }

    fn verify_aggregate(&self, Aggregate { keys, message, signature }: &Aggregate<'_>) -> bool {
        let mut waiting = self.waiting.take();
        let message = message.to_vec().into();
        waiting.push(Aggregate { keys: keys.clone(), message, signature: *signature });
        let signers: usize = waiting.iter().map(|aggregate| aggregate.keys.len()).sum();
        let has_room = waiting.len() < MAX_WAITING && signers < MAX_SIGNERS;
        self.waiting.replace(waiting);
        has_room || self.settle()
    }
}
