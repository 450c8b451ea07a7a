//! How much a gateway does.

use std::time::Duration;

/// The bounds on a gateway's work. A caller is an IPv4 address or an IPv6 /64, so behind a load
/// balancer all are one: there, raise the bounds for each caller to those for all.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// Open connections, each with a thread. By default 256.
    pub connections: usize,
    /// Those of one caller. By default 32.
    pub connections_per_caller: usize,
    /// Questions to the sources at one time. By default 16.
    pub fetches: usize,
    /// Those for one caller. By default 4.
    pub fetches_per_caller: usize,
    /// The size of the cache. By default 64 MiB.
    pub cache_bytes: usize,
    /// How long an answer that cannot change is served before another source is asked for it: with
    /// no anchor, the gateway cannot be sure of it. By default 10 minutes.
    pub keep: Duration,
    /// How long a caller has to send a request, or to read 64 KiB of a reply. By default 10 seconds.
    pub idle: Duration,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            connections: 256,
            connections_per_caller: 32,
            fetches: 16,
            fetches_per_caller: 4,
            cache_bytes: 64 << 20,
            keep: Duration::from_secs(600),
            idle: Duration::from_secs(10),
        }
    }
}
