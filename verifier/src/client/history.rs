//! What a client has accepted and proven, so that it never gives two answers.
//!
//! Each accepted commit is a part that names the round of the next lower one in its epoch. All of them
//! follow one another, and that relation is transitive, so a new commit is walked down the list only as
//! far as its own records reach. For the usual one, the newest, that is no step at all.

use super::codec::{self, Accepted, Answer};
use super::parts::Key;
use super::state::State;
use crate::base::error::{Error, Result};
use crate::base::hash::Hash;
use crate::base::limits::REMEMBERED_COMMITS;
use crate::verified::checkpoint::Checkpoint;
use crate::verified::commit::Commit;
use crate::verified::entry::Entry;

impl State<'_> {
    pub fn accepted(&self, epoch: u64, round: u64) -> Result<Option<Accepted>> {
        let stored = self.read(Key::Commit(epoch, round));
        stored.map(|bytes| codec::decode_accepted(&bytes, self.head.network)).transpose()
    }

    /// The newest commit of a remembered epoch.
    pub fn newest_of(&self, epoch: u64) -> Result<Option<Checkpoint>> {
        if let Some(latest) = self.head.latest.as_ref().filter(|latest| latest.epoch == epoch) {
            return Ok(Some(latest.clone()));
        }
        let Some(epoch) = self.numbered(epoch)? else { return Ok(None) };
        Ok(self.held(&epoch)?.map(|held| held.commit.checkpoint().clone()))
    }

    /// Remembers `commit`, unless it contradicts one that is remembered. It has been compared with
    /// `newest`, its epoch's. None is ever replaced.
    pub fn accept(&mut self, commit: &Commit, newest: Option<&Checkpoint>) -> Result<()> {
        let Checkpoint { epoch, header, .. } = commit.checkpoint();
        if let Some(Accepted { commit: known, .. }) = self.accepted(*epoch, header.round)? {
            return if known.header == *header { Ok(()) } else { Err(contradicts(&known)) };
        }
        let (above, below) = self.neighbours(commit, newest.map(|it| it.header.round))?;
        // The log goes on from the epoch before. Within an epoch, following covers that.
        if below.is_none()
            && let Some(before) = epoch.checked_sub(1)
            && let Some(ending) = self.newest_of(before)?
            && header.log_departure_from(&ending.header).is_some()
        {
            return Err(contradicts(&ending));
        }
        if let Some(above) = above {
            self.keep_accepted(&Accepted { commit: above, below: Some(header.round) });
        }
        self.keep_accepted(&Accepted { commit: commit.checkpoint().clone(), below });
        Ok(())
    }

    pub fn keep_accepted(&mut self, accepted: &Accepted) {
        let Checkpoint { epoch, header, .. } = &accepted.commit;
        self.write(Key::Commit(*epoch, header.round), codec::encode_accepted(accepted));
    }

    /// Two commits whose records do not meet can each follow the other's header, and still have logs
    /// that differ. That shows only when both prove an entry at one index.
    pub fn check_answer(&self, entry: &Entry) -> Result<()> {
        let Some(stored) = self.read(Key::Entry(entry.index())) else { return Ok(()) };
        let Answer { hash, epoch, round } = codec::decode_answer(&stored)?;
        if hash != Hash::of(&[entry.bytes()]) {
            return Err(Error::NeedsEvidence { epoch, round });
        }
        Ok(())
    }

    pub fn remember_answer(&mut self, entry: &Entry) {
        let (key, Checkpoint { epoch, header, .. }) = (Key::Entry(entry.index()), entry.commit());
        if self.read(key).is_none() {
            let answer =
                Answer { hash: Hash::of(&[entry.bytes()]), epoch: *epoch, round: header.round };
            self.write(key, codec::encode_answer(&answer));
        }
    }

    /// Checks `commit` against the list that starts at round `top`, and finds its place in it: the
    /// commit above it, and the round of the one below.
    fn neighbours(
        &self,
        commit: &Commit,
        top: Option<u64>,
    ) -> Result<(Option<Checkpoint>, Option<u64>)> {
        let (Checkpoint { epoch, header, .. }, rule) = (commit.checkpoint(), commit.rule());
        let (mut above, mut below) = (None, top.filter(|&top| top < header.round));
        let mut next = top.filter(|&top| top >= rule.reach());
        for _ in 0..REMEMBERED_COMMITS {
            let known = next.map(|round| self.accepted(*epoch, round)).transpose()?.flatten();
            let Some(Accepted { commit: known, below: lower }) = known else { break };
            if !rule.agrees_with(&known.header) {
                return Err(contradicts(&known));
            }
            next = lower.filter(|_| known.header.round >= rule.reach());
            if known.header.round > header.round {
                (above, below) = (Some(known), lower);
            }
        }
        // If the walk ended above it, the commit is older than all that are remembered.
        Ok(if below > Some(header.round) { (None, None) } else { (above, below) })
    }
}

fn contradicts(known: &Checkpoint) -> Error {
    Error::NeedsEvidence { epoch: known.epoch, round: known.header.round }
}
