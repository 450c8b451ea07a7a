//! The rules by which a client moves.

use std::prelude::v1::*;

use super::head::{Ended, Slot};
use super::parts::{EVIDENCE, Storage, bundle_key, checkpoint_key, config_key};
use super::state::State;
use super::{Update, codec};
use crate::base::error::{Error, Result};
use crate::base::limits::{HELD_BUNDLE_BYTES, MAX_DRIFT_SECONDS, PAST_EPOCHS};
use crate::formats::config::{EpochConfig, check_succession};
use crate::formats::seam::Bundle;
use crate::formats::trust::Trust;
use crate::model::{Conflict, Relation};
use crate::signature::SignatureCheck;
use crate::verified::checkpoint::Checkpoint;
use crate::verified::commit::Commit;
use crate::verified::epoch::Epoch;

const MICROS: u64 = 1_000_000;

/// One call's work, on a copy of the state that is kept only if the call succeeds.
pub(super) struct Step<'a> {
    pub state: State,
    pub storage: &'a dyn Storage,
    pub signatures: &'a dyn SignatureCheck,
    pub now: u64,
    /// The commit of the last bundle that was verified.
    pub verified: Option<Checkpoint>,
}

impl Step<'_> {
    /// Takes each bundle in a file, and reports the most that any of them did. Those that are too old
    /// to check are passed over, unless all are.
    pub fn update(&mut self, bytes: &[u8]) -> Result<Update> {
        self.state.head.require_active(self.now)?;
        let mut outcome = Err(Error::UnknownCommit);
        for bundle in self.state.head.network.format().bundles(bytes)? {
            outcome = match (self.take(&*bundle), outcome) {
                (conflict @ Ok(Update::Conflict(_)), _) => return conflict,
                (Ok(Update::Known) | Err(Error::ForgottenEpoch { .. }), Ok(before))
                | (Ok(Update::Advanced), Ok(before @ Update::EpochChanged)) => Ok(before),
                (this @ (Ok(_) | Err(Error::ForgottenEpoch { .. })), _) => this,
                (refused, _) => return refused,
            };
        }
        outcome
    }

    pub fn submit_evidence(&mut self, a: &[u8], b: &[u8]) -> Result<Conflict> {
        self.state.head.require_active(self.now)?;
        let format = self.state.head.network.format();
        let (a, b) = (format.bundle(a)?, format.bundle(b)?);
        let epoch = self.epoch_of(if b.config().is_some() { &*b } else { &*a })?;
        let verify = |bundle| Commit::verify(&epoch, bundle, self.signatures);
        let Relation::Conflict(conflict) = verify(&*a)?.compare(&verify(&*b)?)? else {
            return Err(Error::NoConflict);
        };
        self.freeze(&epoch, &*a, &*b);
        Ok(conflict)
    }

    pub fn take_config(&mut self, epoch: &Epoch) -> Result<()> {
        let current = self.state.head.current;
        let is_ended = self.state.head.past.iter().any(|ended| ended.slot == Slot::of(epoch));
        if current.trust.names(&epoch.trust())
            && !is_ended
            && self.state.epoch(&current, self.storage)?.is_none()
        {
            self.begin_epoch(epoch.config().clone())?;
        }
        Ok(())
    }

    // Inlined, this and `advance` make one function with more than the 100 locals that CosmWasm allows.
    #[inline(never)]
    fn take(&mut self, bundle: &dyn Bundle) -> Result<Update> {
        self.state.head.require_active(self.now)?;
        if let Some(update) = self.take_anchor(bundle)? {
            return Ok(update);
        }
        let epoch = self.epoch_of(bundle)?;
        let commit = Commit::verify(&epoch, bundle, self.signatures)?;
        self.verified = Some(commit.checkpoint().clone());

        let mut is_newer = Slot::of(&epoch) == self.state.head.current;
        if let Some(held) = self.state.held(&epoch, self.storage)? {
            if let Relation::Conflict(conflict) = held.commit.compare(&commit)? {
                self.freeze(&epoch, &*held.bundle, bundle);
                return Ok(Update::Conflict(conflict));
            }
            is_newer &= commit.header().round > held.commit.header().round;
        }
        self.record(commit.checkpoint())?;
        if is_newer { self.advance(&commit, bundle) } else { Ok(Update::Known) }
    }

    /// Takes the epoch ending that the oldest trusted waypoint names. It brings the validators that
    /// the waypoint fixes, and is no commit: nobody here can check its signatures, round or id.
    fn take_anchor(&mut self, bundle: &dyn Bundle) -> Result<Option<Update>> {
        let head = &self.state.head;
        let named = bundle.claim().and_then(|(_, header)| head.network.format().successor(&header));
        let is_named = |slot: &&Slot| named.is_some_and(|named| slot.trust.names(&named));
        match head.slots().last().filter(is_named) {
            None => Ok(None),
            Some(Slot { number: Some(_), .. }) => Ok(Some(Update::Known)),
            Some(slot) => {
                // A list of QCs has the ending twice, and only this copy is the one that is adopted.
                let Some(config) = bundle.next_config()? else { return Ok(None) };
                slot.trust.require(&config.trust)?;
                self.state.adopt(&Epoch::validate(config, None)?);
                Ok(Some(Update::EpochChanged))
            }
        }
    }

    /// The remembered epoch that `bundle` is of, from the bundle's own config if that is yet to come.
    fn epoch_of(&mut self, bundle: &dyn Bundle) -> Result<Epoch> {
        let slot = self.state.head.locate(bundle, self.now)?;
        // An epoch with a commit was validated, so the copy that was just hashed saves reading ours.
        if self.state.parts.on_host
            && let Some(config) = bundle.config()
            && (config.trust, Some(config.number)) == (slot.trust, slot.number)
            && self.state.head.has_commit_of(config.number)
        {
            return Epoch::restore(config.clone());
        }
        match self.state.epoch(&slot, self.storage)? {
            Some(epoch) if slot == self.state.head.current => {
                Ok(self.state.prepared.insert(epoch).clone())
            }
            Some(epoch) => Ok(epoch),
            None => self.begin_epoch(bundle.config().cloned().ok_or(Error::MissingConfig {
                reason: "the client holds only this epoch's hash, so a bundle must bring it",
            })?),
        }
    }

    /// Adopts the config of the current epoch: the trusted one, on the same chain, with the next number.
    fn begin_epoch(&mut self, config: EpochConfig) -> Result<Epoch> {
        self.state.head.current.trust.require(&config.trust)?;
        let mut previous = None;
        if let Some(ending) = &self.state.head.latest {
            check_succession(ending.epoch, config.number)?;
            if ending.chain != config.chain {
                return Err(Error::invalid_config("the epoch before hands over to another chain"));
            }
            previous = self.state.numbered(ending.epoch, self.storage)?;
        }
        let epoch = Epoch::validate(config, previous.as_ref())?;
        self.state.adopt(&epoch);
        Ok(epoch)
    }

    #[inline(never)]
    fn advance(&mut self, commit: &Commit, bundle: &dyn Bundle) -> Result<Update> {
        let (checkpoint, round) = (commit.checkpoint(), commit.header().round);
        let dated = commit.header().timestamp / MICROS;
        let ahead = dated.saturating_sub(self.now);
        if ahead > MAX_DRIFT_SECONDS {
            return Err(Error::FutureCommit { round, ahead, allowed: MAX_DRIFT_SECONDS });
        }
        let State { head, parts, .. } = &mut self.state;
        head.trusted_since =
            if head.latest.is_some() { head.trusted_since.max(dated) } else { dated };
        // Nobody can give a contract a new anchor, so a stranger must not end it with an old commit.
        if parts.on_host {
            head.require_active(self.now)?;
        }
        head.latest = Some(checkpoint.clone());
        parts.write(bundle_key(checkpoint.epoch), Some(bundle.encode(HELD_BUNDLE_BYTES, None)));

        let Some(next) = checkpoint.successor() else { return Ok(Update::Advanced) };
        self.hand_over(checkpoint.epoch, next)?;
        if let Some(config) = bundle.next_config()? {
            self.begin_epoch(config)?;
        }
        Ok(Update::EpochChanged)
    }

    fn hand_over(&mut self, ended: u64, next: Trust) -> Result<()> {
        let number = ended.saturating_add(1);
        check_succession(ended, number)?;
        let State { head, parts, .. } = &mut self.state;
        head.past.push(Ended { slot: head.current, at: head.trusted_since });
        head.current = Slot { trust: next, number: Some(number) };
        if head.past.len() > PAST_EPOCHS
            && let Some(forgotten) = head.past.remove(0).slot.number
        {
            parts.write(config_key(forgotten), None);
            parts.write(bundle_key(forgotten), None);
        }
        Ok(())
    }

    /// On a host, keeps every verified commit, for proofs that were made against it. None is replaced.
    fn record(&mut self, commit: &Checkpoint) -> Result<()> {
        if !self.state.parts.on_host {
            return Ok(());
        }
        let (epoch, round) = (commit.epoch, commit.header.round);
        match self.state.recorded(epoch, round, self.storage)? {
            Some(recorded) if recorded.header == commit.header => {}
            Some(_) => return Err(Error::NeedsEvidence { round }),
            None => {
                let bytes = codec::encode_checkpoint(commit);
                self.state.parts.write(checkpoint_key(epoch, round), Some(bytes));
            }
        }
        Ok(())
    }

    fn freeze(&mut self, epoch: &Epoch, a: &dyn Bundle, b: &dyn Bundle) {
        let [a, b] = [a, b].map(|bundle| bundle.encode(usize::MAX, Some(epoch.config())));
        self.state
            .parts
            .write(EVIDENCE.into(), Some(codec::encode_evidence(epoch.number(), &a, &b)));
        self.state.head.frozen = true;
    }
}
