//! Getting an answer
//!
//! `proof` is a detailed proof. One for another question, or with a part left out, is
//! `QUORATE_ERROR_NOT_INCLUDED`: never zero, and never absent. A state that is more than `*max_age`
//! seconds older than `now` is `QUORATE_ERROR_TOO_OLD`. With NULL, any age will do, and the sender
//! chooses it.

use std::mem::MaybeUninit;

use quorate::wallet::Question;

use crate::boundary::{call, give, input, required};
use crate::client::lock;
use crate::handles::{
    Answered, Asked, quorate_anchor, quorate_answer, quorate_client, quorate_commit, quorate_error,
    quorate_question, quorate_result,
};

/// Puts either kind of question to anything that has an `answer` method.
macro_rules! ask {
    ($whom:expr, $question:expr, $proof:expr, $max_age:expr, $now:expr) => {
        Ok(quorate_answer(match &required($question, "question")?.0 {
            Asked::Balance(asked) => {
                Answered::Balance($whom.answer(&within(asked, $max_age), $proof, $now)?)
            }
            Asked::Value(asked) => {
                Answered::Value($whom.answer(&within(asked, $max_age), $proof, $now)?)
            }
        }))
    };
}

fn within<A: Clone>(question: &Question<A>, max_age: Option<&u64>) -> Question<A> {
    max_age.map_or_else(|| question.clone(), |&seconds| question.clone().max_age(seconds))
}

/// Answers with the proof's own ledger info as the bundle.
#[must_use]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn quorate_anchor_answer(
    anchor: Option<&quorate_anchor>,
    question: Option<&quorate_question>,
    proof: *const u8,
    proof_len: usize,
    max_age: Option<&u64>,
    now: u64,
    out: Option<&mut MaybeUninit<Box<quorate_answer>>>,
    error: Option<&mut MaybeUninit<Box<quorate_error>>>,
) -> quorate_result {
    call(error, || {
        // SAFETY: C passes bytes that are valid for the call, or NULL.
        let proof = unsafe { input(proof, proof_len, "proof") }?;
        give(out, || ask!(required(anchor, "anchor")?.0, question, proof, max_age, now))
    })
}

/// Answers from the state of this commit.
#[must_use]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn quorate_commit_answer(
    commit: Option<&quorate_commit>,
    question: Option<&quorate_question>,
    proof: *const u8,
    proof_len: usize,
    max_age: Option<&u64>,
    now: u64,
    out: Option<&mut MaybeUninit<Box<quorate_answer>>>,
    error: Option<&mut MaybeUninit<Box<quorate_error>>>,
) -> quorate_result {
    call(error, || {
        // SAFETY: C passes bytes that are valid for the call, or NULL.
        let proof = unsafe { input(proof, proof_len, "proof") }?;
        give(out, || ask!(required(commit, "commit")?.0, question, proof, max_age, now))
    })
}

/// Answers with the proof's own ledger info as an update. What that changes stays even if the proof
/// then fails: save the state either way.
#[must_use]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn quorate_client_answer(
    client: Option<&quorate_client>,
    question: Option<&quorate_question>,
    proof: *const u8,
    proof_len: usize,
    max_age: Option<&u64>,
    now: u64,
    out: Option<&mut MaybeUninit<Box<quorate_answer>>>,
    error: Option<&mut MaybeUninit<Box<quorate_error>>>,
) -> quorate_result {
    call(error, || {
        // SAFETY: C passes bytes that are valid for the call, or NULL.
        let proof = unsafe { input(proof, proof_len, "proof") }?;
        give(out, || ask!(lock(client)?, question, proof, max_age, now))
    })
}
