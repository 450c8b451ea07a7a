//! Comparing commits

use std::ffi::c_char;
use std::mem::MaybeUninit;

use quorate::{Conflict, ConflictKind, RecordKind, Relation, Side};

use crate::boundary::{Filled, c_string, call, fill, give, item, required};
use crate::epoch::quorate_member;
use crate::handles::{quorate_commit, quorate_comparison, quorate_error, quorate_result};

/// The two cannot both come from an epoch with at most a third of its power faulty.
pub const QUORATE_RELATION_CONFLICT: i32 = 1;
/// Both commit one block.
pub const QUORATE_RELATION_SAME: i32 = 2;
/// The higher commit descends from the lower.
pub const QUORATE_RELATION_EXTENDS: i32 = 3;
/// The records do not meet, as is usual for commits far apart. More ancestors would settle it.
pub const QUORATE_RELATION_UNLINKED: i32 = 4;

/// One round has two blocks.
pub const QUORATE_CONFLICT_DOUBLE_VOTE: i32 = 1;
/// A later block goes around a committed one.
pub const QUORATE_CONFLICT_BROKEN_LOCK: i32 = 2;
/// The higher commit's time, log or hand-over cannot come after the lower one's.
pub const QUORATE_CONFLICT_DIVERGED: i32 = 3;

/// The first of two commits. In a client, the one that it held.
pub const QUORATE_SIDE_A: i32 = 1;
/// The second. In a client, the one that it was offered.
pub const QUORATE_SIDE_B: i32 = 2;

/// A quorum certificate.
pub const QUORATE_RECORD_QC: i32 = 1;
/// A block.
pub const QUORATE_RECORD_BLOCK: i32 = 2;

/// How two commits relate. A field that does not apply is 0.
#[derive(Default)]
#[repr(C)]
pub struct quorate_comparison_info {
    /// `QUORATE_RELATION_*`.
    relation: i32,
    /// For a conflict, `QUORATE_CONFLICT_*`.
    kind: i32,
    /// `QUORATE_SIDE_*`: the one that extends the other, or has the block that breaks the lock.
    side: i32,
    /// How many members are proven guilty: either over a third of the power, or none.
    culprit_count: u32,
    /// The culprits' power together.
    power: u64,
    /// The round that has two blocks, or of the block that breaks the lock.
    round: u64,
    /// For a broken lock, the round that the other side commits.
    committed_round: u64,
    /// With no culprits, how many records are known that would name them.
    missing_count: u32,
    reserved: u32,
}

impl Filled for quorate_comparison_info {
    const FIRST_SIZE: usize = 48;
}

impl From<&Relation> for quorate_comparison_info {
    fn from(relation: &Relation) -> Self {
        let plain = |relation| Self { relation, ..Self::default() };
        let conflict = match relation {
            Relation::Conflict(conflict) => conflict,
            Relation::Same => return plain(QUORATE_RELATION_SAME),
            Relation::Unlinked => return plain(QUORATE_RELATION_UNLINKED),
            Relation::Extends(side) => {
                return Self { side: side_number(*side), ..plain(QUORATE_RELATION_EXTENDS) };
            }
        };
        let info = Self {
            culprit_count: conflict.culprits().len() as u32,
            power: conflict.power(),
            missing_count: conflict.missing().len() as u32,
            ..plain(QUORATE_RELATION_CONFLICT)
        };
        match *conflict.kind() {
            ConflictKind::DoubleVote { round, .. } => {
                Self { kind: QUORATE_CONFLICT_DOUBLE_VOTE, round, ..info }
            }
            ConflictKind::BrokenLock { side, round, committed, .. } => Self {
                kind: QUORATE_CONFLICT_BROKEN_LOCK,
                side: side_number(side),
                round,
                committed_round: committed,
                ..info
            },
            ConflictKind::Diverged { .. } => Self { kind: QUORATE_CONFLICT_DIVERGED, ..info },
            _ => info,
        }
    }
}

/// A record that one side left out, and that would name the culprits.
#[repr(C)]
pub struct quorate_missing {
    /// Whose chain it belongs to: `QUORATE_SIDE_*`.
    side: i32,
    /// `QUORATE_RECORD_*`.
    record: i32,
    /// Its round.
    round: u64,
}

impl Filled for quorate_missing {
    const FIRST_SIZE: usize = 16;
}

fn side_number(side: Side) -> i32 {
    match side {
        Side::A => QUORATE_SIDE_A,
        Side::B => QUORATE_SIDE_B,
    }
}

impl quorate_comparison {
    pub(crate) fn new(relation: Relation) -> Self {
        let message = match &relation {
            Relation::Conflict(conflict) => c_string(conflict),
            other => c_string(&other.as_str()),
        };
        Self { relation, message }
    }

    fn conflict(&self) -> Option<&Conflict> {
        match &self.relation {
            Relation::Conflict(conflict) => Some(conflict),
            _ => None,
        }
    }
}

/// Compares two commits of one epoch. A conflict is an answer, not an error: look at `relation`.
#[must_use]
#[unsafe(no_mangle)]
pub extern "C" fn quorate_commit_compare(
    a: Option<&quorate_commit>,
    b: Option<&quorate_commit>,
    out: Option<&mut MaybeUninit<Box<quorate_comparison>>>,
    error: Option<&mut MaybeUninit<Box<quorate_error>>>,
) -> quorate_result {
    call(error, || {
        let (a, b) = (required(a, "a")?, required(b, "b")?);
        give(out, || Ok(quorate_comparison::new(a.0.compare(&b.0)?)))
    })
}

/// Describes a comparison.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn quorate_comparison_describe(
    comparison: Option<&quorate_comparison>,
    out: *mut quorate_comparison_info,
    out_size: usize,
    error: Option<&mut MaybeUninit<Box<quorate_error>>>,
) -> quorate_result {
    call(error, || {
        let relation = &required(comparison, "comparison")?.relation;
        // SAFETY: C passes a struct of `out_size` bytes, or NULL.
        unsafe { fill(relation.into(), out, out_size) }
    })
}

/// The culprit at `index`, which is below `culprit_count`. Its own signatures break a voting rule.
///
/// A BLS aggregate shows who signed only if the chain checked each key's proof of possession.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn quorate_comparison_culprit(
    comparison: Option<&quorate_comparison>,
    index: usize,
    out: *mut quorate_member,
    out_size: usize,
    error: Option<&mut MaybeUninit<Box<quorate_error>>>,
) -> quorate_result {
    call(error, || {
        let conflict = required(comparison, "comparison")?.conflict();
        let culprit = item(conflict.map_or(&[], Conflict::culprits), index)?;
        // SAFETY: C passes a struct of `out_size` bytes, or NULL.
        unsafe { fill(culprit.into(), out, out_size) }
    })
}

/// The missing record at `index`, which is below `missing_count`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn quorate_comparison_missing(
    comparison: Option<&quorate_comparison>,
    index: usize,
    out: *mut quorate_missing,
    out_size: usize,
    error: Option<&mut MaybeUninit<Box<quorate_error>>>,
) -> quorate_result {
    call(error, || {
        let conflict = required(comparison, "comparison")?.conflict();
        let missing = item(conflict.map_or(&[], Conflict::missing), index)?;
        let missing = quorate_missing {
            side: side_number(missing.side),
            record: match missing.record {
                RecordKind::Qc => QUORATE_RECORD_QC,
                RecordKind::Block => QUORATE_RECORD_BLOCK,
            },
            round: missing.round,
        };
        // SAFETY: C passes a struct of `out_size` bytes, or NULL.
        unsafe { fill(missing, out, out_size) }
    })
}

/// The answer in one line for people; "" for NULL. It lasts as long as `comparison`.
#[unsafe(no_mangle)]
pub extern "C" fn quorate_comparison_message(
    comparison: Option<&quorate_comparison>,
) -> *const c_char {
    comparison.map_or(c"".as_ptr(), |comparison| comparison.message.as_ptr())
}

/// Frees a comparison, and its message.
#[unsafe(no_mangle)]
pub extern "C" fn quorate_comparison_free(comparison: Option<Box<quorate_comparison>>) {
    drop(comparison);
}
