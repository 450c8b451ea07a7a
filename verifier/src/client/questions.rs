//! A wallet's questions, put to a client.

use super::LightClient;
use super::parts::Storage;
use crate::base::error::Result;
use crate::signature::SignatureCheck;
use crate::verified::wallet::Question;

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
    /// As [`include_in`](Self::include_in) and [`Commit::answer`](crate::Commit::answer).
    pub fn answer<A>(&mut self, question: &Question<A>, proof: &[u8], now: u64) -> Result<A> {
        question.ask(self.network(), now, || self.include_in(proof, proof, None, now))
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
}
