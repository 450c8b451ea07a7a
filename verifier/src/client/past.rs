//! How long a client remembers an epoch that has ended.

use super::parts::Key;
use super::state::State;
use crate::base::error::Result;
use crate::base::limits::{PAST_EPOCH_BYTES, PAST_EPOCHS};

/// The most epochs that one hand-over forgets for their age, so that its gas has a bound. Those that
/// wait for the next are not trusted meanwhile.
const MAX_AGED: usize = 16;

impl State<'_> {
    /// Counts in the epoch that has just ended, and forgets those that are too old or too many.
    pub fn make_room(&mut self, number: u64) -> Result<()> {
        self.head.past_bytes = self.head.past_bytes.saturating_add(self.bytes_of(number));
        for (forgotten, oldest) in (self.head.past_epochs().start..number).enumerate() {
            let is_surplus = self.head.past > PAST_EPOCHS as u64
                || self.head.past_bytes > PAST_EPOCH_BYTES as u64;
            // By the chain's time, so that a wrong clock loses nothing.
            let is_aged = !self.head.period.covers(self.ended(oldest)?.at, self.head.trusted_since);
            if !(is_surplus || (is_aged && forgotten < MAX_AGED)) {
                break;
            }
            self.forget(oldest);
        }
        Ok(())
    }

    /// A config stays for as long as the next epoch's is packed on it.
    fn forget(&mut self, oldest: u64) {
        self.head.past -= 1;
        self.head.past_bytes = self.head.past_bytes.saturating_sub(self.bytes_of(oldest));
        let (base, needed) = (self.base_of(oldest), self.base_of(oldest + 1));
        for unneeded in [base, oldest].into_iter().filter(|&epoch| epoch != needed) {
            self.remove(Key::Config(unneeded));
        }
        self.remove(Key::Bundle(oldest));
        self.remove(Key::Ended(oldest));
    }

    fn bytes_of(&self, epoch: u64) -> u64 {
        let parts = [Key::Config(epoch), Key::Bundle(epoch)].map(|key| self.read(key));
        parts.iter().flatten().map(|part| part.len() as u64).sum()
    }
}
