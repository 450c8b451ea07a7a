//! A QC's votes, with their evidence.

use std::borrow::Cow;
use std::prelude::v1::*;

use crate::model::Voters;

/// A member's vote.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Vote {
    /// The member's index in the [`Config`](crate::native::Config).
    pub member: u64,
    /// Its Ed25519 signature over the [`vote_message`](crate::native::vote_message).
    pub signature: [u8; 64],
}

pub(crate) enum Votes<'a> {
    /// One Ed25519 signature for each voter.
    Each(Cow<'a, [Vote]>),
    /// One BLS signature for them all.
    Aggregate { members: Vec<u64>, signature: Option<&'a [u8; 96]> },
}

impl Votes<'_> {
    /// The votes that have a signature each.
    pub(super) fn each(&self) -> &[Vote] {
        if let Self::Each(votes) = self { votes } else { &[] }
    }
}

impl Voters for Votes<'_> {
    fn voters(&self) -> impl Iterator<Item = u64> {
        let aggregated =
            if let Self::Aggregate { members, .. } = self { &members[..] } else { &[] };
        self.each().iter().map(|vote| vote.member).chain(aggregated.iter().copied())
    }
}
