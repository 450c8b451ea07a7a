//! Asks a gateway's sources in turn, without letting one that is slow hold up the caller.

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use super::upstream::{Answer, Upstream};
use crate::asking::Asking;
use crate::call::{Call, Options};
use crate::error::{Error, ErrorKind, Result};
use crate::lock;
use crate::several::Sources;

/// For how many timeouts a source that was down or slow is asked only when no other answers.
const REST: u32 = 2;

pub(super) type Question = Arc<dyn Fn(&Upstream, &Call) -> Result<Answer> + Send + Sync>;

type Report = Box<dyn Fn(&str, &Error) + Send + Sync>;

pub(super) struct Race {
    upstreams: Vec<Arc<Upstream>>,
    options: Options,
    /// The most questions that one source may have open.
    most_open: usize,
    pub report: Report,
}

impl Race {
    pub fn new(sources: &Sources, most_open: usize) -> Self {
        let upstream =
            |source: &Arc<_>| Arc::new(Upstream::new(sources.network, Arc::clone(source)));
        let upstreams = sources.all.iter().map(upstream).collect();
        Self { upstreams, options: sources.options, most_open, report: Box::new(|_, _| {}) }
    }

    /// How long a source may be silent before the next is asked too: well within a caller's timeout.
    pub fn patience(&self) -> Duration {
        self.options.timeout() / 4
    }

    /// The first answer that `is_enough`, or else the best, and whose it is. Source `first` begins.
    pub fn run(
        &self,
        first: usize,
        question: &Question,
        is_enough: &dyn Fn(&Answer) -> bool,
    ) -> Result<(usize, Answer)> {
        let count = self.upstreams.len();
        let mut turns: Vec<_> = (first..first + count).map(|source| source % count).collect();
        turns.sort_by_cached_key(|&source| self.is_resting(source));
        let (mut turns, mut asking) = (VecDeque::from(turns), Asking::new(self.options));
        let (mut best, mut failure) = (None::<(usize, Answer)>, None::<Error>);
        let mut heard = Instant::now();
        loop {
            let is_silent = heard.elapsed() > self.patience();
            if is_silent {
                asking.open().for_each(|source| self.rest(source));
            }
            if is_silent || asking.is_idle() {
                turns.retain(|&source| best.is_none() || !self.is_resting(source));
                match turns.pop_front() {
                    Some(source) => self.ask(&mut asking, source, question.clone()),
                    None if best.is_some() || asking.is_idle() => break,
                    None => {}
                }
                heard = Instant::now();
            }
            match asking.next() {
                Some((source, Ok(answer))) => {
                    *lock(&self.upstreams[source].failed) = None;
                    if is_enough(&answer) {
                        return Ok((source, answer));
                    }
                    let rank = |it: &Answer| (it.is_screened, !it.files.is_empty(), it.place);
                    if best.as_ref().is_none_or(|(_, best)| rank(&answer) > rank(best)) {
                        best = Some((source, answer));
                    }
                }
                Some((source, Err(error))) => {
                    self.note(source, &error);
                    // That one source lacks it says nothing while another could not be asked.
                    failure = failure.filter(|it| it.kind() != ErrorKind::Missing).or(Some(error));
                }
                None if asking.progress().count() > 0 => heard = Instant::now(),
                None => {}
            }
        }
        best.ok_or_else(|| failure.unwrap_or_else(|| Error::missing("the gateway has no source")))
    }

    fn ask(&self, asking: &mut Asking<Answer>, source: usize, question: Question) {
        let (open, most) = (Open::new(self.upstreams[source].clone()), self.most_open);
        asking.ask(source, move |call| match open.before < most {
            true => question(&open.upstream, call),
            false => Err(Error::new(ErrorKind::Slow, "it has too many questions open")),
        });
    }

    fn note(&self, source: usize, error: &Error) {
        if matches!(error.kind(), ErrorKind::Down | ErrorKind::Slow) {
            self.rest(source);
        }
        if error.kind() != ErrorKind::Missing {
            (self.report)(self.upstreams[source].source.name(), error);
        }
    }

    fn rest(&self, source: usize) {
        *lock(&self.upstreams[source].failed) = Some(Instant::now());
    }

    fn is_resting(&self, source: usize) -> bool {
        lock(&self.upstreams[source].failed)
            .is_some_and(|at| at.elapsed() < REST * self.options.timeout())
    }
}

/// Counts a question as open until its thread is done with it.
struct Open {
    upstream: Arc<Upstream>,
    before: usize,
}

impl Open {
    fn new(upstream: Arc<Upstream>) -> Self {
        Self { before: upstream.open.fetch_add(1, Relaxed), upstream }
    }
}

impl Drop for Open {
    fn drop(&mut self) {
        self.upstream.open.fetch_sub(1, Relaxed);
    }
}
