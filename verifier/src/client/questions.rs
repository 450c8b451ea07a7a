//! A wallet's questions, put to a client.

use super::LightClient;
use super::parts::Storage;
use crate::base::error::{Error, Result};
use crate::model::{Basis, seconds};
use crate::signature::SignatureCheck;
use crate::verified::{checkpoint::Checkpoint, wallet::Question};

impl<H: SignatureCheck + Storage> LightClient<H> {
    /// Answers `question` with a detailed proof. Its ledger info is first taken as an
    /// [`update`](Self::update), and what that changes stays even if the rest fails: save the state
    /// either way.
    ///
    /// The answer is of the proof's commit, which may be older than the [`latest`](Self::latest): give
    /// the question a [greatest age](Question::max_age).
    ///
    /// # Errors
    ///
    /// As [`prove`](Self::prove) and [`Commit::answer`](crate::Commit::answer).
    pub fn answer<A>(&mut self, question: &Question<A>, proof: &[u8], now: u64) -> Result<A> {
        question.ask(self.network(), now, || {
            let entry = self.prove(proof, None, now)?;
            self.check_waypoint_age(entry.commit(), now).map(|()| entry)
        })
    }

    /// Answers `question` at the [`checkpoint`](Self::checkpoint) of this epoch and round.
    ///
    /// # Errors
    ///
    /// As [`include_at`](Self::include_at) and [`Commit::answer`](crate::Commit::answer).
    pub fn answer_at<A>(
        &self,
        epoch: u64,
        round: u64,
        question: &Question<A>,
        proof: &[u8],
        now: u64,
    ) -> Result<A> {
        question.ask(self.network(), now, || self.include_at(epoch, round, proof, None, now))
    }

    /// The anchor's own ending stays true for ever. Once a later one is known, its state is served no
    /// longer than a signed one would be, or a source could pass off genesis as the answer.
    fn check_waypoint_age(&self, commit: &Checkpoint, now: u64) -> Result<()> {
        let is_passed = commit.basis() == Basis::Waypoint && commit.successor() != self.waypoint();
        let signed = seconds(commit.header().timestamp);
        if is_passed && !self.trusting_period().covers(signed, now) {
            return Err(Error::ForgottenEpoch { epoch: commit.epoch() });
        }
        Ok(())
    }
}
