//! The record that an error or a conflict points at.

use std::fmt;

/// The two kinds of record in a chain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RecordKind {
    /// `block`
    Block,
    /// `qc`
    Qc,
}

impl RecordKind {
    /// The stable name: `block` or `qc`.
    pub const fn as_str(self) -> &'static str {
        match self {
            Self::Block => "block",
            Self::Qc => "qc",
        }
    }
}

impl fmt::Display for RecordKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Block => "block",
            Self::Qc => "QC",
        })
    }
}
