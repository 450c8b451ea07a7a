//! How far one source has been followed, and what to ask it next.

use quorate::diem::Claim;

use crate::call::Call;
use crate::error::{Error, Result};
use crate::source::Source;

/// A question, in the order in which a source is asked them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Step {
    /// The ending at this version, which a waypoint names.
    Anchor(u64),
    /// The endings from this epoch on.
    Endings(u64),
    /// The newest commit, of a source that has not seen this epoch end.
    Latest(u64),
}

impl Step {
    pub fn ask(self, source: &dyn Source, call: &Call) -> Result<Vec<Vec<u8>>> {
        match self {
            Self::Anchor(version) => source.ending_at(version, call).map(|ending| vec![ending]),
            Self::Endings(epoch) => source.endings(epoch, call),
            Self::Latest(_) => source.latest(call).map(|newest| vec![newest]),
        }
    }
}

#[derive(Debug)]
pub(super) enum State {
    Ready(Step),
    Asked(Step),
    /// It lacks what the client needed in this epoch. Once others bring that, it may have the rest.
    Parked(Option<u64>, Error),
    /// It has shown all that it has or that was wanted, and this newest commit if it was asked.
    Done(Option<Box<Claim>>),
    Dropped,
}

#[derive(Debug)]
pub(super) struct Lane {
    pub state: State,
    /// Whether it has served something good since its connection last broke.
    pub has_served: bool,
    /// Whether it is yet to be seen on the client's chain, or asked where it left that.
    pub is_unplaced: bool,
    /// How often its newest commit has been of an epoch that its endings did not reach.
    pub gaps: usize,
}

impl Lane {
    pub fn new(state: State) -> Self {
        Self { state, has_served: false, is_unplaced: true, gaps: 0 }
    }

    /// The question that it is at.
    pub fn step(&self) -> Option<Step> {
        match self.state {
            State::Ready(step) | State::Asked(step) => Some(step),
            _ => None,
        }
    }
}
