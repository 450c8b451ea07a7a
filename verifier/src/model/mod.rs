//! The paper's abstract records and the rules over them. Nothing here knows an encoding or a curve.

mod agreement;
mod basis;
mod blame;
mod chain;
mod commit_rule;
mod compare;
mod conflict;
mod faults;
mod header;
mod lookup;
mod members;
mod quorum;

pub use basis::Basis;
pub(crate) use chain::{Parent, RecordChain};
pub(crate) use commit_rule::CommitRule;
pub use compare::Relation;
pub(crate) use compare::compare;
pub use conflict::{Conflict, ConflictKind, Missing, Side};
pub use header::Header;
pub(crate) use header::seconds;
pub use members::Member;
pub(crate) use members::{Committee, total_power};
pub use quorum::Certificate;
pub(crate) use quorum::{Qc, Voters, two_thirds};
