//! The paper's abstract records and the rules over them. Nothing here knows an encoding or a curve.

mod chain;
mod commit_rule;
mod compare;
mod conflict;
mod header;
mod quorum;

pub(crate) use chain::{Parent, RecordChain};
pub use commit_rule::Basis;
pub(crate) use commit_rule::{CheckSignatures, CommitRule};
pub use compare::Relation;
pub(crate) use compare::compare;
pub use conflict::{Conflict, ConflictKind, Missing, RecordKind, Side};
pub use header::Header;
pub use quorum::Certificate;
pub(crate) use quorum::{Qc, Votes, two_thirds};
