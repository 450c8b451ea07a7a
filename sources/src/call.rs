//! How long a question to a source may take, and how far it has come.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use crate::error::{Error, ErrorKind, Result};
use crate::lock;

/// A longer time than this is no limit in practice, and could overflow the clock.
const LONGEST: Duration = Duration::from_secs(365 * 24 * 60 * 60);

/// How long to wait for sources.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// The longest silence: to connect, or until the next bytes. By default 15 seconds.
    pub timeout: Duration,
    /// The longest that one question may take, with all its requests. By default 10 minutes, in
    /// which a slow line brings a backup's largest chunk.
    pub deadline: Duration,
}

impl Default for Options {
    fn default() -> Self {
        Self { timeout: Duration::from_secs(15), deadline: Duration::from_secs(600) }
    }
}

impl Options {
    pub(crate) fn timeout(&self) -> Duration {
        self.timeout.clamp(Duration::from_millis(1), LONGEST)
    }
}

/// One question to one source. Its clones are the same question, seen from other threads.
#[derive(Clone, Debug)]
pub struct Call {
    timeout: Duration,
    ends: Instant,
    shared: Arc<Shared>,
}

#[derive(Debug, Default)]
struct Shared {
    cancelled: AtomicBool,
    progress: Mutex<Option<(u64, Option<u64>)>>,
}

impl Call {
    /// A question that begins now.
    pub fn new(options: &Options) -> Self {
        let ends = Instant::now() + options.deadline.min(LONGEST);
        Self { timeout: options.timeout(), ends, shared: Arc::default() }
    }

    /// How long the source's next wait may be. It is never zero.
    ///
    /// # Errors
    ///
    /// `slow` once the deadline has passed, or nobody waits for the answer.
    pub fn wait(&self) -> Result<Duration> {
        Ok(self.left()?.min(self.timeout))
    }

    /// Tells whoever waits that `done` bytes have come, of `total` if that is known.
    pub fn progress(&self, done: u64, total: Option<u64>) {
        *lock(&self.shared.progress) = Some((done, total));
    }

    /// The time until the deadline.
    pub(crate) fn left(&self) -> Result<Duration> {
        let left = self.ends.saturating_duration_since(Instant::now());
        if left.is_zero() || self.shared.cancelled.load(Ordering::Relaxed) {
            return Err(Error::new(ErrorKind::Slow, "it did not answer by the deadline"));
        }
        Ok(left)
    }

    /// The progress, if there was some since it was last taken.
    pub(crate) fn take_progress(&self) -> Option<(u64, Option<u64>)> {
        lock(&self.shared.progress).take()
    }

    pub(crate) fn cancel(&self) {
        self.shared.cancelled.store(true, Ordering::Relaxed);
    }
}
