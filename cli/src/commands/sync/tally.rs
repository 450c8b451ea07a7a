//! What came of the bundles of one run.

use quorate::{ErrorCode, Update};
use serde_json::{Value, json};

use crate::failure::Failure;
use crate::output::text::{count, field, file_name};

/// How many bundles had each outcome.
#[derive(Default)]
pub struct Tally {
    advanced: usize,
    epoch_changed: usize,
    known: usize,
    conflict: usize,
    /// Of an epoch too far back to check.
    skipped: usize,
    first_skipped: Option<Failure>,
}

impl Tally {
    /// How many bundles the client accepted.
    pub fn checked(&self) -> usize {
        self.advanced + self.epoch_changed + self.known + self.conflict
    }

    pub fn has_conflict(&self) -> bool {
        self.conflict > 0
    }

    pub fn json(&self) -> Value {
        self.counts().into_iter().map(|(name, n)| (name, json!(n))).collect()
    }

    pub fn text(&self) -> String {
        let counts = self.counts().into_iter().filter(|&(_, n)| n > 0);
        let parts: Vec<_> =
            counts.map(|(name, n)| format!("{n} {}", name.replace('_', " "))).collect();
        if parts.is_empty() { String::new() } else { field("updates", parts.join(", ")) }
    }

    pub fn note(&self) -> Option<String> {
        let first = file_name(self.first_skipped.as_ref()?.file.as_ref()?);
        let bundles = count(self.skipped, "bundle");
        Some(format!("skipped {bundles} from too far back to check, starting with {first}"))
    }

    fn counts(&self) -> [(&'static str, usize); 5] {
        [
            (Update::EpochChanged.as_str(), self.epoch_changed),
            (Update::Advanced.as_str(), self.advanced),
            (Update::Known.as_str(), self.known),
            ("conflict", self.conflict),
            ("skipped", self.skipped),
        ]
    }

    /// Counts the outcome of a file of `bundles`. A conflict is with one of them.
    pub fn add(&mut self, update: &Update, bundles: usize) {
        match update {
            Update::Advanced => self.advanced += bundles,
            Update::EpochChanged => self.epoch_changed += bundles,
            Update::Known => self.known += bundles,
            Update::Conflict(_) => self.conflict += 1,
        }
    }

    /// Passes a refusal on, unless it only says that the bundle is too old to check.
    pub fn record(&mut self, outcome: Result<Update, Failure>) -> Result<(), Failure> {
        match outcome {
            Ok(update) => self.add(&update, 1),
            Err(failure) if failure.is(ErrorCode::ForgottenEpoch) => {
                self.skipped += 1;
                self.first_skipped.get_or_insert(failure);
            }
            Err(failure) => return Err(failure),
        }
        Ok(())
    }

    pub fn take_skip_if_nothing_was_checked(&mut self) -> Option<Failure> {
        let checked = self.checked();
        self.first_skipped.take_if(|_| checked == 0)
    }
}
