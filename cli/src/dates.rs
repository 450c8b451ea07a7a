//! Times, as people read them.

use std::time::{Duration, SystemTime};

/// The first second of the year 10000, which RFC 3339 cannot write.
const END_OF_DATES: u64 = 253_402_300_800;

pub fn date(seconds: u64) -> String {
    if seconds >= END_OF_DATES {
        return format!("{seconds} seconds after 1970");
    }
    let time = SystemTime::UNIX_EPOCH + Duration::from_secs(seconds);
    humantime::format_rfc3339_seconds(time).to_string()
}

/// The date of a block's timestamp, which is in microseconds.
pub fn block_date(timestamp: u64) -> String {
    date(timestamp / 1_000_000)
}
