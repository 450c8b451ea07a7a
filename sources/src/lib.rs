//! Gets what a [`quorate`] light client verifies, from a chain's backups, its peers or a gateway.
//!
//! No source is trusted, and nothing here decides: every verdict is the verifier's.
//!
//! ```no_run
//! use std::time::UNIX_EPOCH;
//!
//! use quorate::wallet::Question;
//! use quorate::{Anchor, LightClient, Network, TrustingPeriod};
//! use quorate_sources::{Event, Options, Query, Sources};
//!
//! # let (waypoint, peer, gateway) = ("", "", "");
//! let now = || UNIX_EPOCH.elapsed().map_or(0, |time| time.as_secs());
//! let anchor = Anchor::new(Network::Aptos, Some(waypoint.parse()?), None)?;
//! let mut client = LightClient::new(&anchor, TrustingPeriod::default(), now());
//! let sources = Sources::open(Network::Aptos, [peer, gateway], Options::default())?;
//!
//! let mut warn = |event: Event<'_>| {
//!     if let Event::Failed { source, error } = event {
//!         eprintln!("{source}: {error}");
//!     }
//!     Ok(())
//! };
//! let question = Question::balance("0xa11ce".parse()?, None);
//! let query = Query::State(question.keys(Network::Aptos)?);
//! let (balance, _proof) = sources.prove(&mut client, query, &now, &mut warn, |client, proof| {
//!     client.answer(&question, proof, now())
//! })?;
//! println!("{}", balance.amount());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | to | use |
//! | --- | --- |
//! | follow a chain, and prove things on it | [`Sources`] |
//! | get unverified bytes from one place | [`open`], [`Source`] |
//! | serve them over HTTP | [`Gateway`] |
//!
//! All calls block, and each wait and each answer is bounded.
//!
//! # Features
//!
//! | feature | adds |
//! | --- | --- |
//! | `blst` (default) | checks BLS with `blst`. Without it, turn on `quorate/bls-networks`, or every BLS signature is refused |
//! | `ed25519-networks` (default) | the `libra` and `diem` networks |
//! | `tls` (default) | `https://` and `gs://` |

#![forbid(unsafe_code)]

mod asking;
mod backup;
mod call;
mod chunk;
mod claim;
mod cut;
mod error;
mod feed;
mod http;
mod peer;
mod place;
mod read;
mod remote;
mod several;
mod source;

pub mod gateway;

use std::sync::{Mutex, MutexGuard, PoisonError};

pub use backup::ending_chunks;
pub use call::{Call, Options};
pub use error::{Error, ErrorKind};
pub use gateway::Gateway;
pub use several::{Event, Failure, Sources};
pub use source::{PAGE, Query, Source, open};

/// What a mutex here guards is whole between any two statements, so a panic elsewhere spoils nothing.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
