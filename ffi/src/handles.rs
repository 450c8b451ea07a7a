//! Handles

use std::ffi::CString;
use std::sync::Mutex;

use quorate::wallet::{Balance, Body, Event, Question, Value};
use quorate::{Anchor, Commit, Entry, Epoch, Evidence, LightClient, Relation};

/// `QUORATE_OK`, or one of `QUORATE_ERROR_*`.
pub type quorate_result = i32;

/// Why a call failed.
pub struct quorate_error {
    pub(crate) code: quorate_result,
    pub(crate) message: CString,
}

/// What you trust. Nothing is verified without one.
pub struct quorate_anchor(pub(crate) Anchor);

/// A trusted validator set, prepared once for any number of bundles and threads.
pub struct quorate_epoch(pub(crate) Epoch);

/// Proof that a block is committed. Only verification makes one.
pub struct quorate_commit(pub(crate) Commit);

/// How two commits relate, and who is to blame if they conflict.
pub struct quorate_comparison {
    pub(crate) relation: Relation,
    pub(crate) message: CString,
}

/// An entry that is proven to be in a committed log.
pub struct quorate_entry(pub(crate) Entry);

/// A light client, which follows a chain across epochs.
pub struct quorate_client(pub(crate) Mutex<LightClient>);

/// The two bundles that froze a client.
pub struct quorate_evidence(pub(crate) Evidence);

/// The transaction of a proven entry.
pub struct quorate_body {
    pub(crate) body: Body,
    pub(crate) function: CString,
    pub(crate) type_arguments: Vec<CString>,
}

/// The events of a proven entry.
pub struct quorate_events {
    pub(crate) events: Vec<Event>,
    pub(crate) types: Vec<CString>,
}

/// A question about state, for any number of proofs.
pub struct quorate_question(pub(crate) Asked);

pub(crate) enum Asked {
    Balance(Question<Balance>),
    Value(Question<Value>),
}

/// A proven balance, value or absence.
pub struct quorate_answer(pub(crate) Answered);

pub(crate) enum Answered {
    Balance(Balance),
    Value(Value),
}

// What the header promises about threads.
const _: () = {
    const fn shareable<T: Send + Sync>() {}
    shareable::<(quorate_error, quorate_anchor, quorate_epoch, quorate_commit)>();
    shareable::<(quorate_comparison, quorate_entry, quorate_client, quorate_evidence)>();
    shareable::<(quorate_body, quorate_events, quorate_question, quorate_answer)>();
};
