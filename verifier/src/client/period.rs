//! How long a validator set stays trusted.

use std::prelude::v1::*;
use std::{fmt, str::FromStr};

use crate::base::error::Error;

const UNITS: [(char, u64); 4] = [('d', 86_400), ('h', 3_600), ('m', 60), ('s', 1)];

/// How long after its anchor or its newest commit a light client goes on believing a validator set.
///
/// Validators who have left can sign anything at no cost, so this must be shorter than the time for
/// which they still have something to lose. The default is 14 days. As text it is `14d`, `12h`, `30m`,
/// `90s` or `none`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TrustingPeriod {
    /// This many seconds.
    Seconds(u64),
    /// For ever: for archives and tests, not for money.
    Unlimited,
}

impl TrustingPeriod {
    /// When trust that starts at `since` runs out.
    pub(super) fn end(self, since: u64) -> Option<u64> {
        match self {
            Self::Seconds(seconds) => Some(since.saturating_add(seconds)),
            Self::Unlimited => None,
        }
    }

    pub(super) fn covers(self, since: u64, now: u64) -> bool {
        self.end(since).is_none_or(|end| now < end)
    }
}

impl Default for TrustingPeriod {
    fn default() -> Self {
        Self::Seconds(14 * 86_400)
    }
}

impl FromStr for TrustingPeriod {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        if text == "none" {
            return Ok(Self::Unlimited);
        }
        let seconds = UNITS.iter().find_map(|&(suffix, unit)| {
            text.strip_suffix(suffix)?.parse::<u64>().ok()?.checked_mul(unit)
        });
        seconds.filter(|&seconds| seconds > 0).map(Self::Seconds).ok_or_else(|| {
            Error::argument("a trusting period is like 14d, 12h, 30m or 90s, above zero, or none")
        })
    }
}

impl fmt::Display for TrustingPeriod {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self::Seconds(seconds) = *self else { return f.write_str("none") };
        let whole = UNITS.into_iter().find(|(_, unit)| seconds % unit == 0);
        let (suffix, unit) = whole.unwrap_or(('s', 1));
        write!(f, "{}{suffix}", seconds / unit)
    }
}
