//! Asks sources side by side, each on a thread, so that none can hold up the others.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread;
use std::time::Duration;

use crate::call::{Call, Options};
use crate::error::{Error, ErrorKind, Result};

/// How often whoever waits looks at progress and at the clock.
const TICK: Duration = Duration::from_millis(50);

/// The open questions, at most one for each source. Those that are open when it is dropped are
/// cancelled, and their threads end within a timeout.
pub(crate) struct Asking<T> {
    options: Options,
    open: BTreeMap<usize, Call>,
    sender: Sender<(usize, Result<T>)>,
    receiver: Receiver<(usize, Result<T>)>,
}

impl<T: Send + 'static> Asking<T> {
    pub fn new(options: Options) -> Self {
        let (sender, receiver) = channel();
        Self { options, open: BTreeMap::new(), sender, receiver }
    }

    pub fn ask(&mut self, source: usize, ask: impl FnOnce(&Call) -> Result<T> + Send + 'static) {
        let (call, sender) = (Call::new(&self.options), self.sender.clone());
        self.open.insert(source, call.clone());
        let spawned = thread::Builder::new().spawn(move || {
            let answer = catch_unwind(AssertUnwindSafe(|| ask(&call)));
            let answer = answer.unwrap_or_else(|_| Err(Error::new(ErrorKind::Down, "it panicked")));
            // Nobody may be waiting any more.
            let _ = sender.send((source, answer));
        });
        if let Err(error) = spawned {
            let _ = self.sender.send((source, Err(Error::new(ErrorKind::Down, error))));
        }
    }

    pub fn is_idle(&self) -> bool {
        self.open.is_empty()
    }

    /// The next answer, if one comes within a tick. A source that is past its deadline has failed.
    pub fn next(&mut self) -> Option<(usize, Result<T>)> {
        let (source, answer) = self.receiver.recv_timeout(TICK).ok().or_else(|| {
            self.open.iter().find_map(|(&source, call)| Some((source, Err(call.left().err()?))))
        })?;
        self.open.remove(&source).map(|_| (source, answer))
    }

    /// The sources that have come further since the last look, with bytes done and in all.
    pub fn progress(&self) -> impl Iterator<Item = (usize, (u64, Option<u64>))> {
        self.open.iter().filter_map(|(&source, call)| Some((source, call.take_progress()?)))
    }

    /// Stops waiting for a source, which must not be asked again.
    pub fn abandon(&mut self, source: usize) {
        self.open.remove(&source).inspect(Call::cancel);
    }

    pub fn open(&self) -> impl Iterator<Item = usize> {
        self.open.keys().copied()
    }
}

impl<T> Drop for Asking<T> {
    fn drop(&mut self) {
        self.open.values().for_each(Call::cancel);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_question_is_over_once_nobody_waits_for_it() {
        let (mut asking, (send, calls)) = (Asking::new(Options::default()), channel());
        let [first, second] = [0, 1].map(|source| {
            let send = send.clone();
            asking.ask(source, move |call| Ok(send.send(call.clone()).is_ok()));
            calls.recv().unwrap()
        });
        asking.abandon(0);
        assert!(first.wait().is_err() && second.wait().is_ok());
        drop(asking);
        assert!(second.wait().is_err());
    }
}
