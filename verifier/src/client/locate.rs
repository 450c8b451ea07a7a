//! Which of a client's epochs a bundle is of.

use super::head::{Ended, Head, Slot};
use super::state::State;
use crate::base::error::{Error, Result};
use crate::formats::seam::Bundle;
use crate::formats::trust::Trust;

impl State<'_> {
    /// The remembered epoch that `bundle` is of.
    ///
    /// An epoch that ended a trusting period ago no longer counts. Its validators may have left, and
    /// could then prove false entries, or freeze the client, at no cost.
    pub fn locate(&self, bundle: &dyn Bundle, now: u64) -> Result<Slot> {
        let stated = bundle.config().map(|it| it.number).or_else(|| Some(bundle.claim()?.0));
        match self.find(stated, &|slot| bundle.is_of(&slot.trust.hash, slot.number))? {
            Some(Found::Current) => Ok(self.head.current),
            Some(Found::Ended(Ended { slot, at })) if self.head.period.covers(at, now) => Ok(slot),
            Some(Found::Ended(Ended { slot, .. })) => {
                Err(Error::ForgottenEpoch { epoch: slot.number.unwrap_or(0) })
            }
            None => Err(self.head.explain_stranger(bundle)),
        }
    }

    /// The remembered epoch that `fits`. Its `number`, where known, saves reading all the others.
    ///
    /// A hand-over may name an epoch that has ended, and that must not hide it from evidence. So the
    /// current epoch comes last, until a commit has shown that it is a new one.
    pub fn find(&self, number: Option<u64>, fits: &dyn Fn(&Slot) -> bool) -> Result<Option<Found>> {
        let Head { current, .. } = &self.head;
        let is_current = fits(current);
        if !(is_current && current.number.is_some_and(|it| self.head.has_commit_of(it))) {
            let past = self.head.past_epochs().rev();
            for epoch in past.filter(|&epoch| number.is_none_or(|number| number == epoch)) {
                let ended = self.ended(epoch)?;
                if fits(&ended.slot) {
                    return Ok(Some(Found::Ended(ended)));
                }
            }
        }
        Ok(is_current.then_some(Found::Current))
    }
}

pub(super) enum Found {
    Current,
    Ended(Ended),
}

impl Head {
    /// Why a bundle of no remembered epoch cannot be checked, going by what it says of itself.
    fn explain_stranger(&self, bundle: &dyn Bundle) -> Error {
        let untrusted = |found: &Trust| match self.current.trust.require(found) {
            Ok(()) => Error::untrusted("it is not of the trusted epoch"),
            Err(error) => error,
        };
        let by_number = |found: u64| {
            let (current, oldest) = (self.current.number?, self.past_epochs().start);
            match found {
                _ if found > current => Some(Error::MissingEpoch { current, found }),
                _ if found < oldest => Some(Error::ForgottenEpoch { epoch: found }),
                _ => None,
            }
        };
        if let Some(config) = bundle.config() {
            let other_chain =
                self.latest.as_ref().is_some_and(|latest| latest.chain != config.chain);
            let by_number = by_number(config.number).filter(|_| !other_chain);
            return by_number.unwrap_or_else(|| untrusted(&config.trust));
        }
        let Some((epoch, header)) = bundle.claim() else {
            return Error::MissingConfig {
                reason: "the bundle leaves it out, and its ids fit no epoch that the client holds",
            };
        };
        // Without a number, the client has only a waypoint, which places it by version.
        let anchor_size = self.current.trust.version.map(|version| version.saturating_add(1));
        by_number(epoch).unwrap_or_else(|| match self.network.format().successor(&header) {
            _ if Some(header.size) < anchor_size => Error::ForgottenEpoch { epoch },
            Some(found) if anchor_size.is_none_or(|size| size == header.size) => untrusted(&found),
            _ => Error::MissingConfig {
                reason: "the client has not yet seen the epoch ending that its waypoint names",
            },
        })
    }
}
