//! A wallet's questions on Aptos and 0L: what do I hold, and what was paid?
//!
//! The caller asks, and the library computes the keys. A detailed proof, from anyone, only supplies
//! what lies under them: one for another account, or with a part left out, is `not_included`.
//!
//! ```
//! use quorate::wallet::{Address, Question};
//! use quorate::{Error, LightClient};
//!
//! fn balance(client: &mut LightClient, me: Address, proof: &[u8], now: u64) -> Result<u128, Error> {
//!     let question = Question::balance(me, None).max_age(3 * 60 * 60);
//!     Ok(client.answer(&question, proof, now)?.amount())
//! }
//!
//! fn is_paid(client: &mut LightClient, me: Address, proof: &[u8], now: u64) -> Result<bool, Error> {
//!     client.include_in(proof, proof, None, now)?.paid(me, None, 50_000_000)
//! }
//! ```
//!
//! | to learn | use |
//! | --- | --- |
//! | a balance, a resource or a table item | a [`Question`], with `answer` of an [`Anchor`](crate::Anchor::answer), a [`Commit`](crate::Commit::answer) or a [`LightClient`](crate::LightClient::answer) |
//! | whether a payment arrived | [`Entry::paid`](crate::Entry::paid) |
//! | what a transaction did | [`Entry::body`](crate::Entry::body), [`Entry::events`](crate::Entry::events) |

mod answer;
mod asset;
mod groups;
mod payment;
mod question;
mod state;
mod subject;
mod transaction;

pub use answer::{Balance, Value};
pub use question::Question;

pub use crate::formats::diem::details::body::{Body, Call};
pub use crate::formats::diem::details::{address::Address, events::Event};
pub use crate::formats::diem::details::{state::StateKey, types::Type};

/// For programs that make detailed proofs. Nothing here verifies anything.
pub mod unverified {
    pub use crate::formats::diem::details::container::{DetailedProof, StateItem};
    pub use crate::formats::diem::details::layout::Layout;
    pub use crate::formats::diem::info::Info;
}
