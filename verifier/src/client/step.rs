//! The rules by which a client moves.

use std::prelude::v1::*;

use super::head::{Ended, Slot};
use super::locate::Found;
use super::parts::Key;
use super::state::State;
use super::{Update, codec};
use crate::base::error::{Error, Result};
use crate::base::limits::{HELD_BUNDLE_BYTES, MAX_DRIFT_SECONDS};
use crate::formats::config::{EpochConfig, check_succession};
use crate::formats::seam::Bundle;
use crate::formats::trust::Trust;
use crate::model::{Conflict, Relation, seconds};
use crate::signature::{SignatureCheck, together};
use crate::verified::checkpoint::Checkpoint;
use crate::verified::commit::Commit;
use crate::verified::epoch::Epoch;

/// One call's work.
pub(super) struct Step<'a> {
    pub state: State<'a>,
    pub signatures: &'a dyn SignatureCheck,
    pub now: u64,
    /// The commit of the last bundle that was verified.
    pub verified: Option<Checkpoint>,
}

impl Step<'_> {
    /// Takes a file. The BLS signatures of a run of endings are checked together, and if one is bad, all
    /// is done again one by one: the outcome is always that of the plain way.
    pub fn update(&mut self, bytes: &[u8]) -> Result<Update> {
        self.state.head.require_active(self.now)?;
        let bundles = self.state.head.network.format().bundles(bytes)?;
        if bundles.len() > 1 {
            let before = self.state.clone();
            if let Some(outcome) = together(self.signatures, |check| self.take_all(&bundles, check))
            {
                return outcome;
            }
            (self.state, self.verified) = (before, None);
        }
        self.take_all(&bundles, self.signatures)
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
        let found = self.state.find(Some(epoch.number()), &|it| it.trust.names(&epoch.trust()))?;
        if matches!(found, Some(Found::Current)) && self.current_epoch()?.is_none() {
            self.begin_epoch(epoch.config().clone())?;
        }
        Ok(())
    }

    /// Until the first commit, trust runs from the anchor's own date, or else from now.
    pub fn date_anchor(&mut self) -> Result<()> {
        if self.state.head.latest.is_none() {
            let began = self.current_epoch()?.and_then(|epoch| epoch.config().began);
            self.state.head.trusted_since = began.map_or(self.now, seconds);
        }
        Ok(())
    }

    /// Makes `epoch`, which is trusted and valid, the current one.
    pub fn adopt(&mut self, epoch: &Epoch) -> Result<()> {
        let (head, config) = (&mut self.state.head, epoch.config());
        (head.current, head.waypoint) = (Slot::of(epoch), config.waypoint);
        if let (None, Some(began)) = (&head.latest, config.began) {
            head.trusted_since = seconds(began);
        }
        self.state.prepared = Some(epoch.clone());
        self.state.keep_config(epoch)
    }

    /// Reports the most that any bundle did. Those that are too old to check are passed over, unless
    /// all are.
    fn take_all(
        &mut self,
        bundles: &[Box<dyn Bundle>],
        check: &dyn SignatureCheck,
    ) -> Result<Update> {
        let mut outcome = None;
        for bundle in bundles {
            outcome = Some(match (self.take(&**bundle, check), outcome) {
                (conflict @ Ok(Update::Conflict(_)), _) => return conflict,
                (Ok(Update::Known) | Err(Error::ForgottenEpoch { .. }), Some(Ok(before)))
                | (Ok(Update::Advanced), Some(Ok(before @ Update::EpochChanged))) => Ok(before),
                (this @ (Ok(_) | Err(Error::ForgottenEpoch { .. })), _) => this,
                (refused, _) => return refused,
            });
        }
        // A node that has no epoch change to report sends an empty proof.
        outcome.unwrap_or(Ok(Update::Known))
    }

    // Inlined, this and `advance` make one function with more than the 100 locals that CosmWasm allows.
    #[inline(never)]
    fn take(&mut self, bundle: &dyn Bundle, check: &dyn SignatureCheck) -> Result<Update> {
        self.state.head.require_active(self.now)?;
        if let Some(update) = self.take_anchor_ending(bundle)? {
            return Ok(update);
        }
        let epoch = self.epoch_of(bundle)?;
        let commit = Commit::verify(&epoch, bundle, check)?;
        self.verified = Some(commit.checkpoint().clone());

        let held = self.state.held(&epoch)?;
        if let Some(held) = &held
            && let Relation::Conflict(conflict) = held.commit.compare(&commit)?
        {
            self.freeze(&epoch, &*held.bundle, bundle);
            return Ok(Update::Conflict(conflict));
        }
        let newest = held.as_ref().map(|held| held.commit.checkpoint());
        self.state.accept(&commit, newest)?;
        let is_newer = Slot::of(&epoch) == self.state.head.current
            && newest.is_none_or(|newest| commit.header().round > newest.header.round);
        if is_newer { self.advance(commit.checkpoint(), bundle) } else { Ok(Update::Known) }
    }

    /// Takes the epoch ending that the oldest trusted waypoint names. It brings the validators and the
    /// log that the waypoint fixes. It is no commit: nobody here can check its signatures, round or id.
    #[inline(never)]
    fn take_anchor_ending(&mut self, bundle: &dyn Bundle) -> Result<Option<Update>> {
        let (head, network) = (&self.state.head, self.state.head.network);
        let Some((epoch, _)) = bundle.claim() else { return Ok(None) };
        let oldest = match head.current.number {
            None => Some(head.current),
            Some(_) if epoch.checked_add(1) == Some(head.past_epochs().start) => {
                self.state.slot(epoch + 1)?
            }
            Some(_) => None,
        };
        let Some(slot) = oldest else { return Ok(None) };
        let Some(ending) = Checkpoint::named_by(&slot.trust, network, bundle) else {
            return Ok(None);
        };
        let update = match slot.number {
            Some(_) => Update::Known,
            None => {
                // A list of QCs has the ending twice, and only this copy is the one that is adopted.
                let Some(config) = bundle.next_config()? else { return Ok(None) };
                self.begin_epoch(config).map(|_| Update::EpochChanged)?
            }
        };
        self.verified = Some(ending);
        Ok(Some(update))
    }

    /// The remembered epoch that `bundle` is of, from the bundle's own config if that is yet to come.
    #[inline(never)]
    fn epoch_of(&mut self, bundle: &dyn Bundle) -> Result<Epoch> {
        let slot = self.state.locate(bundle, self.now)?;
        let is_prepared = self.state.prepared.as_ref().is_some_and(|it| Slot::of(it) == slot);
        let epoch = match bundle.config() {
            // An epoch with a commit was validated, so the copy that was just hashed saves reading ours.
            Some(config)
                if !is_prepared
                    && (config.trust, Some(config.number)) == (slot.trust, slot.number)
                    && self.state.head.has_commit_of(config.number) =>
            {
                Some(Epoch::restore(config.clone())?)
            }
            _ => self.state.epoch(&slot)?,
        };
        match epoch {
            Some(epoch) if slot == self.state.head.current => {
                Ok(self.state.prepared.insert(epoch).clone())
            }
            Some(epoch) => Ok(epoch),
            None => self.begin_epoch(bundle.config().cloned().ok_or(Error::MissingConfig {
                reason: "the client holds only this epoch's hash, so a bundle must bring it",
            })?),
        }
    }

    fn current_epoch(&self) -> Result<Option<Epoch>> {
        self.state.epoch(&self.state.head.current)
    }

    /// Adopts the config of the current epoch: the trusted one, on the same chain, with the next number.
    #[inline(never)]
    fn begin_epoch(&mut self, config: EpochConfig) -> Result<Epoch> {
        self.state.head.current.trust.require(&config.trust)?;
        let mut previous = None;
        if let Some(ending) = &self.state.head.latest {
            check_succession(ending.epoch, config.number)?;
            if ending.chain != config.chain {
                return Err(Error::invalid_config("the epoch before hands over to another chain"));
            }
            previous = self.state.numbered(ending.epoch)?;
        }
        let epoch = Epoch::validate(config, previous.as_ref())?;
        self.adopt(&epoch)?;
        Ok(epoch)
    }

    /// A commit never shortens trust, or anyone could expire a new client with a genuine old one.
    #[inline(never)]
    fn advance(&mut self, commit: &Checkpoint, bundle: &dyn Bundle) -> Result<Update> {
        commit.header.check_not_ahead(self.now)?;
        let dated = seconds(commit.header.timestamp);
        let head = &mut self.state.head;
        if head.latest.is_none() && head.trusted_since.saturating_sub(self.now) > MAX_DRIFT_SECONDS
        {
            // The clock was ahead at first use.
            head.trusted_since = self.now;
        }
        head.trusted_since = head.trusted_since.max(dated);
        head.latest = Some(commit.clone());

        let held = bundle.encode(HELD_BUNDLE_BYTES, None);
        let Some(next) = commit.successor() else {
            self.state.keep_bundle(commit.epoch, held, None);
            return Ok(Update::Advanced);
        };
        self.hand_over(commit.epoch, dated, next)?;
        let next = bundle.next_config()?.map(|config| self.begin_epoch(config)).transpose()?;
        self.state.keep_bundle(commit.epoch, held, next.as_ref());
        self.state.make_room(commit.epoch)?;
        Ok(Update::EpochChanged)
    }

    fn hand_over(&mut self, number: u64, dated: u64, next: Trust) -> Result<()> {
        check_succession(number, number.saturating_add(1))?;
        let head = &mut self.state.head;
        if head.past == 0 {
            // The first hand-over shows how old the anchor was, whenever it was first used.
            head.trusted_since = dated;
        }
        let ended = Ended { slot: head.current, at: head.trusted_since };
        head.current = Slot { trust: next, number: Some(number + 1) };
        head.past += 1;
        self.state.write(Key::Ended(number), codec::encode_ended(&ended));
        Ok(())
    }

    fn freeze(&mut self, epoch: &Epoch, a: &dyn Bundle, b: &dyn Bundle) {
        let [a, b] = [a, b].map(|bundle| bundle.encode(usize::MAX, Some(epoch.config())));
        self.state.write(Key::Evidence, codec::encode_evidence(epoch.number(), &a, &b));
        self.state.head.frozen = true;
    }
}
