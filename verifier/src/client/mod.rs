//! The light client: it follows a chain from an anchor, across epochs.

mod codec;
mod export;
mod head;
mod hosted;
mod outcome;
mod parts;
mod period;
#[cfg(feature = "bls-networks")]
mod questions;
mod state;
mod step;

use std::fmt;
use std::prelude::v1::*;

pub use outcome::{Evidence, Status, Update};
pub use parts::Storage;
pub use period::TrustingPeriod;

use self::{head::Head, state::State, step::Step};
use crate::base::error::{Error, Result};
use crate::formats::network::Network;
use crate::formats::trust::Trust;
use crate::model::Conflict;
use crate::signature::{SignatureCheck, Standalone};
use crate::verified::anchor::Anchor;
use crate::verified::checkpoint::Checkpoint;
use crate::verified::entry::Entry;

/// Follows a chain from an anchor, and proves entries against what it has verified.
///
/// It never moves back, a refused update changes nothing, and a verified conflict freezes it for
/// good. It has no clock: `now` is seconds since 1970.
///
/// ```
/// use quorate::{Anchor, Error, Hash, LightClient, TrustingPeriod, Update};
///
/// fn paid(epoch: Hash, bundles: &[Vec<u8>], proof: &[u8], now: u64) -> Result<Vec<u8>, Error> {
///     let mut client = LightClient::new(&Anchor::from(epoch), TrustingPeriod::default(), now);
///     for bundle in bundles {
///         if let Update::Conflict(conflict) = client.update(bundle, now)? {
///             eprintln!("the chain has forked: {conflict}");
///         }
///     }
///     Ok(client.include(proof, None, now)?.bytes().to_vec())
/// }
/// ```
#[derive(Clone)]
pub struct LightClient<H = Standalone> {
    host: H,
    state: State,
    /// The head that a host's storage holds.
    stored: Option<Head>,
}

impl LightClient {
    /// Starts from `anchor`, which is trusted for `period` from `now`. Once there is a commit, the
    /// period runs from the newest one's own timestamp.
    pub fn new(anchor: &Anchor, period: TrustingPeriod, now: u64) -> Self {
        Self { host: Standalone, state: State::new(anchor, period, now, false), stored: None }
    }
}

impl<H: SignatureCheck + Storage> LightClient<H> {
    /// Verifies `bundle`, compares it with the newest commit held of its epoch, and moves on if it is
    /// newer. A file of several epoch endings is taken whole or not at all.
    ///
    /// # Errors
    ///
    /// Why the bundle does not verify, or `frozen`, `expired`, `future_commit`, `missing_epoch` or
    /// `forgotten_epoch`. The client is then as it was.
    pub fn update(&mut self, bundle: &[u8], now: u64) -> Result<Update> {
        self.step(now, |step| step.update(bundle))
    }

    /// Freezes the client with two bundles of a remembered epoch that conflict with each other.
    ///
    /// # Errors
    ///
    /// `no_conflict`, or as [`update`](Self::update). The client is then as it was.
    pub fn submit_evidence(&mut self, a: &[u8], b: &[u8], now: u64) -> Result<Conflict> {
        self.step(now, |step| step.submit_evidence(a, b))
    }

    /// Proves an entry against the latest commit. For `index`, see [`Commit::include`](crate::Commit::include).
    ///
    /// # Errors
    ///
    /// `frozen`, `expired`, `unknown_commit` before the first commit, or what is wrong with the proof.
    pub fn include(&self, proof: &[u8], index: Option<u64>, now: u64) -> Result<Entry> {
        self.prove(self.latest(), proof, index, now)
    }

    /// Proves an entry against the commit of `bundle`, which may be older, or of a remembered epoch.
    ///
    /// The bundle is first taken as an [`update`](Self::update), and what that changes stays even if
    /// the proof then fails: save the state either way.
    ///
    /// # Errors
    ///
    /// As [`update`](Self::update) and [`include`](Self::include); `frozen` if the bundle conflicts.
    pub fn include_in(
        &mut self,
        bundle: &[u8],
        proof: &[u8],
        index: Option<u64>,
        now: u64,
    ) -> Result<Entry> {
        let commit = self.step(now, |step| step.update(bundle).map(|_| step.verified.take()))?;
        self.prove(commit.as_ref(), proof, index, now)
    }

    /// Proves an entry against the [`checkpoint`](Self::checkpoint) of this epoch and round.
    ///
    /// # Errors
    ///
    /// As [`include`](Self::include).
    pub fn include_at(
        &self,
        epoch: u64,
        round: u64,
        proof: &[u8],
        index: Option<u64>,
        now: u64,
    ) -> Result<Entry> {
        self.prove(self.checkpoint(epoch, round)?.as_ref(), proof, index, now)
    }

    /// Whether the client answers at `now`.
    pub fn status(&self, now: u64) -> Status {
        self.state.head.status(now)
    }

    /// The newest commit, if there is one yet. A frozen client still shows it: check the
    /// [`status`](Self::status).
    pub fn latest(&self) -> Option<&Checkpoint> {
        self.state.head.latest.as_ref()
    }

    /// A commit that the client still holds: on a host any that it verified, and otherwise the newest
    /// of each remembered epoch.
    ///
    /// # Errors
    ///
    /// `invalid_state` if a host's storage is damaged.
    pub fn checkpoint(&self, epoch: u64, round: u64) -> Result<Option<Checkpoint>> {
        if self.state.parts.on_host {
            return self.state.recorded(epoch, round, &self.host);
        }
        let Some(epoch) = self.state.numbered(epoch, &self.host)? else { return Ok(None) };
        let held =
            self.state.held(&epoch, &self.host)?.map(|held| held.commit.checkpoint().clone());
        Ok(held.filter(|held| held.header.round == round))
    }

    /// What froze the client, if it is frozen.
    ///
    /// # Errors
    ///
    /// `invalid_state` if a host's storage is damaged.
    pub fn evidence(&self) -> Result<Option<Evidence>> {
        self.state.evidence(&self.host)
    }

    /// The network that it follows.
    pub fn network(&self) -> Network {
        self.state.head.network
    }

    /// The number of the epoch whose commits come next. An anchor that is only a hash does not tell it.
    pub fn epoch(&self) -> Option<u64> {
        self.state.head.current.number
    }

    /// The name of that epoch, from which another client can start. For an Aptos trusted state it is
    /// the hash of the file, and good only together with it.
    pub fn trust(&self) -> Trust {
        self.state.head.current.trust
    }

    /// On Diem and its descendants, the waypoint of the newest epoch ending, or else the anchor's.
    pub fn waypoint(&self) -> Option<Trust> {
        self.state.head.waypoint
    }

    /// When trust runs out unless a newer commit comes, in seconds since 1970.
    pub fn expires_at(&self) -> Option<u64> {
        self.trusting_period().end(self.state.head.trusted_since)
    }

    /// How long trust lasts.
    pub fn trusting_period(&self) -> TrustingPeriod {
        self.state.head.period
    }

    /// Changes how long trust lasts. A longer period can revive an expired client, never a frozen one.
    pub fn set_trusting_period(&mut self, period: TrustingPeriod) {
        self.state.head.period = period;
    }

    /// Checks that `anchor` is the one that the client started from, or names a remembered epoch.
    ///
    /// # Errors
    ///
    /// `untrusted_config` if not: the state may be another chain's.
    pub fn check_anchor(&self, anchor: &Anchor) -> Result<()> {
        let head = &self.state.head;
        let given = anchor.trust();
        let mut known = head.slots().map(|slot| &slot.trust).chain([&head.anchor]);
        if anchor.network() != head.network
            || !known.any(|known| given.names(known) || known.names(&given))
        {
            return Err(Error::untrusted(format!(
                "the anchor is {given} on {}, and the client started from {} on {}",
                anchor.network(),
                head.anchor,
                head.network
            )));
        }
        Ok(())
    }

    /// Takes the current epoch's config from `anchor`, for a chain whose bundles leave it out. An
    /// anchor with no config, or with one that the client has, changes nothing.
    ///
    /// # Errors
    ///
    /// As [`check_anchor`](Self::check_anchor), or `invalid_config` if it cannot follow the epoch before.
    pub fn take_config(&mut self, anchor: &Anchor) -> Result<()> {
        self.check_anchor(anchor)?;
        // This moves no trust, so the time does not matter.
        anchor.epoch().map_or(Ok(()), |epoch| self.step(0, |step| step.take_config(epoch)))
    }

    fn step<T>(&mut self, now: u64, work: impl FnOnce(&mut Step<'_>) -> Result<T>) -> Result<T> {
        let (state, host) = (self.state.clone(), &self.host);
        let mut step = Step { state, storage: host, signatures: host, now, verified: None };
        let outcome = work(&mut step)?;
        self.state = step.state;
        Ok(outcome)
    }

    fn prove(
        &self,
        commit: Option<&Checkpoint>,
        proof: &[u8],
        index: Option<u64>,
        now: u64,
    ) -> Result<Entry> {
        self.state.head.require_active(now)?;
        Entry::prove(commit.ok_or(Error::UnknownCommit)?, proof, index)
    }
}

impl<H> fmt::Debug for LightClient<H> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("LightClient").field("head", &self.state.head).finish_non_exhaustive()
    }
}
