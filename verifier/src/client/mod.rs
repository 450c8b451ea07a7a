//! The light client: it follows a chain from an anchor, across epochs.

mod codec;
mod export;
mod head;
mod history;
mod hosted;
mod locate;
mod outcome;
mod packed;
mod parts;
mod past;
mod period;
#[cfg(feature = "bls-on-host")]
mod questions;
mod state;
mod step;

use std::fmt;
use std::prelude::v1::*;

pub use outcome::{Evidence, Status, Update};
pub use parts::Storage;
pub use period::TrustingPeriod;

use self::parts::{Key, Parts, Store};
use self::{head::Head, state::State, step::Step};
use crate::base::error::{Error, Result};
use crate::formats::network::Network;
use crate::formats::trust::Trust;
use crate::model::Conflict;
use crate::signature::{SignatureCheck, Standalone};
use crate::verified::anchor::Anchor;
use crate::verified::checkpoint::Checkpoint;
use crate::verified::entry::Entry;
use crate::verified::epoch::Epoch;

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
///     Ok(client.prove(proof, None, now)?.bytes().to_vec())
/// }
/// ```
#[derive(Clone)]
pub struct LightClient<H = Standalone> {
    host: H,
    head: Head,
    /// Whether the head differs from the one that was opened.
    has_new_head: bool,
    store: Store,
    /// The newest epoch that was used, with its keys prepared.
    prepared: Option<Epoch>,
}

impl LightClient {
    /// Starts from `anchor`, which is trusted for `period`: from the time of the epoch ending that
    /// it names, or from `now` if it tells no time. Each later commit extends that.
    pub fn new(anchor: &Anchor, period: TrustingPeriod, now: u64) -> Self {
        Self::start(Standalone, Store::Memory(Parts::new()), anchor, period, now)
    }
}

impl<H: SignatureCheck + Storage> LightClient<H> {
    /// Verifies `bundle`, checks it against the commits accepted so far, and moves on if it is newer. A
    /// file of several epoch endings is taken whole or not at all, and an empty one is `known`.
    ///
    /// # Errors
    ///
    /// Why the bundle does not verify, or `frozen`, `expired`, `future_commit`, `missing_epoch`,
    /// `forgotten_epoch` or `needs_evidence`. The client is then as it was.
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

    /// Proves an entry, and remembers it, so that no other is proven at its index. A network's proof
    /// is proven against its own ledger info, as by [`include_in`](Self::include_in), and a native one
    /// against the latest commit. Save the state afterwards, whatever the outcome.
    ///
    /// # Errors
    ///
    /// As [`include_in`](Self::include_in).
    pub fn prove(&mut self, proof: &[u8], index: Option<u64>, now: u64) -> Result<Entry> {
        if self.network() != Network::Native {
            return self.include_in(proof, proof, index, now);
        }
        self.remember(self.include(proof, index, now)?)
    }

    /// Proves an entry against the latest commit, and cannot remember it: prefer [`prove`](Self::prove).
    /// For `index`, see [`Commit::include`](crate::Commit::include).
    ///
    /// # Errors
    ///
    /// `frozen`, `expired`, `unknown_commit` before the first commit, what is wrong with the proof, or
    /// `needs_evidence` if another entry is remembered at its index.
    pub fn include(&self, proof: &[u8], index: Option<u64>, now: u64) -> Result<Entry> {
        self.entry(self.latest(), proof, index, now)
    }

    /// Proves an entry against the commit of `bundle`, which may be older, or of a remembered epoch,
    /// and remembers it. The epoch ending that the anchor names will do too.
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
        self.remember(self.entry(commit.as_ref(), proof, index, now)?)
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
        self.entry(self.checkpoint(epoch, round)?.as_ref(), proof, index, now)
    }

    /// As [`include_at`](Self::include_at), and remembers the answer as [`prove`](Self::prove) does.
    ///
    /// # Errors
    ///
    /// As [`include`](Self::include).
    pub fn prove_at(
        &mut self,
        epoch: u64,
        round: u64,
        proof: &[u8],
        index: Option<u64>,
        now: u64,
    ) -> Result<Entry> {
        self.remember(self.include_at(epoch, round, proof, index, now)?)
    }

    /// Whether the client answers at `now`.
    pub fn status(&self, now: u64) -> Status {
        self.head.status(now)
    }

    /// The newest commit, if there is one yet. A frozen client still shows it: check the
    /// [`status`](Self::status).
    pub fn latest(&self) -> Option<&Checkpoint> {
        self.head.latest.as_ref()
    }

    /// A commit that the client still holds: one that it [remembers](crate::limits::REMEMBERED_COMMITS)
    /// accepting, or the newest of a remembered epoch.
    ///
    /// # Errors
    ///
    /// `invalid_state` if the state is damaged.
    pub fn checkpoint(&self, epoch: u64, round: u64) -> Result<Option<Checkpoint>> {
        let state = self.state();
        match state.accepted(epoch, round)? {
            Some(accepted) => Ok(Some(accepted.commit)),
            None => Ok(state.newest_of(epoch)?.filter(|newest| newest.header.round == round)),
        }
    }

    /// What froze the client, if it is frozen.
    ///
    /// # Errors
    ///
    /// `invalid_state` if the state is damaged.
    pub fn evidence(&self) -> Result<Option<Evidence>> {
        self.state().evidence()
    }

    /// The network that it follows.
    pub fn network(&self) -> Network {
        self.head.network
    }

    /// The number of the epoch whose commits come next. An anchor that is only a hash does not tell it.
    pub fn epoch(&self) -> Option<u64> {
        self.head.current.number
    }

    /// The name of that epoch, from which another client can start. For an Aptos trusted state it is
    /// the hash of the file, and good only together with it.
    pub fn trust(&self) -> Trust {
        self.head.current.trust
    }

    /// On Diem and its descendants, the waypoint of the newest epoch ending, or else the anchor's.
    pub fn waypoint(&self) -> Option<Trust> {
        self.head.waypoint
    }

    /// When trust runs out unless a newer commit comes, in seconds since 1970.
    pub fn expires_at(&self) -> Option<u64> {
        self.trusting_period().end(self.head.trusted_since)
    }

    /// How long trust lasts.
    pub fn trusting_period(&self) -> TrustingPeriod {
        self.head.period
    }

    /// Changes how long trust lasts. A longer period can revive an expired client, never a frozen one.
    pub fn set_trusting_period(&mut self, period: TrustingPeriod) {
        self.has_new_head |= self.head.period != period;
        self.head.period = period;
    }

    /// Checks that `anchor` is the one that the client started from, or names a remembered epoch.
    ///
    /// # Errors
    ///
    /// `untrusted_config` if not: the state may be another chain's.
    pub fn check_anchor(&self, anchor: &Anchor) -> Result<()> {
        let head = &self.head;
        let given = anchor.trust();
        let is_given = |known: &Trust| given.names(known) || known.names(&given);
        if anchor.network() != head.network
            || !(is_given(&head.anchor)
                || self.state().find(None, &|it| is_given(&it.trust))?.is_some())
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
        // This dates nothing by the clock.
        anchor.epoch().map_or(Ok(()), |epoch| self.step(0, |step| step.take_config(epoch)))
    }

    /// Takes the client's anchor again, at `now`: as [`take_config`](Self::take_config), and a client
    /// that holds no commit yet starts its trusting period afresh. So a wrong clock at first use is not
    /// fatal. An anchor that tells its own time stays dated by that, and a freeze stays.
    ///
    /// # Errors
    ///
    /// As [`take_config`](Self::take_config).
    pub fn take_anchor(&mut self, anchor: &Anchor, now: u64) -> Result<()> {
        self.take_config(anchor)?;
        self.step(now, |step| step.date_anchor())
    }

    fn start(host: H, store: Store, anchor: &Anchor, period: TrustingPeriod, now: u64) -> Self {
        let head = Head::new(anchor, period, now);
        let mut client = Self { host, head, has_new_head: true, store, prepared: None };
        if let Some(epoch) = anchor.epoch() {
            // Only reading an earlier epoch could fail, and there is none.
            let _ = client.step(now, |step| step.adopt(epoch));
        }
        client
    }

    /// Opens a stored head. If it is of version 1, the ended epochs that it lists become parts.
    fn open(host: H, head: &[u8], mut store: Store) -> Result<Self> {
        let (head, listed) = codec::decode_head(head)?;
        let has_new_head = listed.is_some();
        let listed = head.past_epochs().zip(listed.unwrap_or_default());
        let parts =
            listed.map(|(epoch, it)| (Key::Ended(epoch), Some(codec::encode_ended(&it).into())));
        store.apply(parts::gather(parts), 0);
        Ok(Self { host, head, has_new_head, store, prepared: None })
    }

    fn state(&self) -> State<'_> {
        let (head, prepared) = (self.head.clone(), self.prepared.clone());
        State { head, prepared, changes: Parts::new(), store: &self.store, host: &self.host }
    }

    /// Does one call's work, and keeps what it changed only if it succeeds.
    fn step<T>(&mut self, now: u64, work: impl FnOnce(&mut Step<'_>) -> Result<T>) -> Result<T> {
        let mut step = Step { state: self.state(), signatures: &self.host, now, verified: None };
        let outcome = work(&mut step)?;
        let State { head, prepared, changes, .. } = step.state;
        self.store.apply(changes, head.past_epochs().start);
        self.has_new_head |= head != self.head;
        (self.head, self.prepared) = (head, prepared);
        Ok(outcome)
    }

    fn entry(
        &self,
        commit: Option<&Checkpoint>,
        proof: &[u8],
        index: Option<u64>,
        now: u64,
    ) -> Result<Entry> {
        self.head.require_active(now)?;
        let entry = Entry::prove(commit.ok_or(Error::UnknownCommit)?, proof, index)?;
        self.state().check_answer(&entry).map(|()| entry)
    }

    fn remember(&mut self, entry: Entry) -> Result<Entry> {
        self.step(0, |step| {
            step.state.remember_answer(&entry);
            Ok(entry)
        })
    }
}

impl<H> fmt::Debug for LightClient<H> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("LightClient").field("head", &self.head).finish_non_exhaustive()
    }
}
