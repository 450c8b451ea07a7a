//! The native format: CBOR records, SHA3-256 ids and Ed25519 votes.
//!
//! These types are the producer's side. They hold no secret keys, and a value of theirs is **not
//! verified**: only [`Anchor`](crate::Anchor) says what is committed.
//!
//! ```
//! use ed25519_dalek::{Signer, SigningKey};
//! use quorate::Anchor;
//! use quorate::native::{Block, Bundle, Config, Log, Qc, Record, Validator, Vote, vote_message};
//!
//! let key = SigningKey::from_bytes(&[7; 32]);
//! let validators = vec![Validator { key: key.verifying_key().to_bytes(), power: 1 }];
//! let config = Config { chain: "demo".into(), epoch: 1, validators };
//! let epoch = config.hash();
//!
//! let (mut records, mut parent) = (Vec::new(), None);
//! for round in 1..=3 {
//!     let block = Block { round, parent, root: Log::new().root(), ..Block::default() };
//!     let id = block.id(&epoch);
//!     let signature = key.sign(&vote_message(&epoch, round, &id).0).to_bytes();
//!     let qc = Qc { round, block: id, votes: vec![Vote { member: 0, signature }] };
//!     records.extend([Record::Block(block), Record::Qc(qc)]);
//!     parent = Some(id);
//! }
//! let bundle = Bundle { config: Some(config), records }.compact().encode();
//!
//! assert_eq!(Anchor::from(epoch).verify(&bundle)?.header().round, 1);
//! # Ok::<(), quorate::Error>(())
//! ```

mod decode;
mod encode;
mod format;
mod log;
mod records;

pub(crate) use format::Native;
pub use log::{Log, Proof};
pub use records::{Block, Bundle, Config, Qc, Record, Validator, vote_message};

pub use crate::signature::Vote;
