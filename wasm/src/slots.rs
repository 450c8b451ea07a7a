//! The anchors and clients that outlive a call. The caller picks the slots, and so bounds them.
//!
//! Asking for what a slot does not hold is a fault in the caller, and traps.

use alloc::vec::Vec;

use quorate::{Anchor, LightClient};
use spin::mutex::SpinMutex;

pub(crate) static ANCHORS: Slots<Anchor> = Slots::new();
pub(crate) static CLIENTS: Slots<LightClient> = Slots::new();

/// There is one thread, so the lock never waits: it is only what makes a `static` safe to change.
pub(crate) struct Slots<T>(SpinMutex<Vec<Option<T>>>);

impl<T> Slots<T> {
    pub const fn new() -> Self {
        Self(SpinMutex::new(Vec::new()))
    }

    /// Drops what the slot held.
    pub fn put(&self, slot: usize, value: T) {
        let mut slots = self.0.lock();
        while slots.len() <= slot {
            slots.push(None);
        }
        slots[slot] = Some(value);
    }

    pub fn with<R>(&self, slot: usize, work: impl FnOnce(&mut T) -> R) -> R {
        work(self.0.lock()[slot].as_mut().expect("the slot was filled"))
    }
}
