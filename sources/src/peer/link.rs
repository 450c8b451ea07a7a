//! The way to one peer: a connection that is made when needed, and made again when it drops.

use std::cell::Cell;
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::{Duration, Instant};

use quorate::Network;

use super::address::Address;
use super::connection::{Connection, Ticket};
use super::dial::dial;
use super::failure::Failure;
use super::storage::{self, Request};
use crate::call::Call;
use crate::error::{Error, Result};
use crate::lock;

/// How many connections one request may try.
const ATTEMPTS: usize = 4;

/// How long to leave a node alone that would not begin.
const PAUSE: Duration = Duration::from_millis(200);

#[derive(Debug)]
pub struct Link {
    network: Network,
    address: Address,
    /// How the last dialling went, and when it ended.
    last: Mutex<Option<(Dialled, Instant)>>,
}

type Dialled = Result<Arc<Connection>, Failure>;

/// One call's use of a link.
pub struct Caller<'a> {
    link: &'a Link,
    call: &'a Call,
    received: Cell<u64>,
}

/// A request that is on its way.
pub struct Pending<R: Request> {
    request: R,
    attempts: usize,
    connection: Arc<Connection>,
    /// For the answer, and its length.
    ticket: Ticket<(R::Answer, usize)>,
}

impl Link {
    pub fn new(network: Network, address: Address) -> Self {
        Self { network, address, last: Mutex::default() }
    }

    pub fn caller<'a>(&'a self, call: &'a Call) -> Caller<'a> {
        Caller { link: self, call, received: Cell::new(0) }
    }

    /// Callers that come while one is dialling share its outcome, and do not each wait in turn.
    fn connection(&self, call: &Call) -> Dialled {
        let came = Instant::now();
        let mut last = lock(&self.last);
        match &*last {
            Some((Ok(connection), _)) if connection.is_open() => return Ok(connection.clone()),
            Some((Err(failure), ended)) if *ended > came => return Err(failure.clone()),
            _ => {}
        }
        let outcome = dial(&self.address, call.wait()?).and_then(|(sealer, opener)| {
            Ok(Arc::new(Connection::new(sealer, opener).map_err(Error::from)?))
        });
        *last = Some((outcome.clone(), Instant::now()));
        outcome
    }
}

impl Caller<'_> {
    pub fn network(&self) -> Network {
        self.link.network
    }

    pub fn ask<R: Request>(&self, request: R) -> Result<R::Answer> {
        self.finish(self.start(request)?)
    }

    /// Sends all of `requests` before it waits for any, and gives their answers in the same order.
    pub fn ask_all<R: Request>(
        &self,
        requests: impl IntoIterator<Item = R>,
        mut take: impl FnMut(R::Answer) -> Result<()>,
    ) -> Result<()> {
        let started = requests.into_iter().map(|request| self.start(request));
        let pending = started.collect::<Result<Vec<_>>>()?;
        pending.into_iter().try_for_each(|pending| take(self.finish(pending)?))
    }

    pub fn start<R: Request>(&self, request: R) -> Result<Pending<R>> {
        self.attempt(request, 1)
    }

    /// Only a request whose answer was lost is made again, so a dropped connection costs no progress.
    pub fn finish<R: Request>(&self, mut pending: Pending<R>) -> Result<R::Answer> {
        loop {
            match pending.connection.receive(&pending.ticket, self.call) {
                Ok((answer, len)) => {
                    self.received.update(|received| received + len as u64);
                    self.call.progress(self.received.get(), None);
                    return Ok(answer);
                }
                Err(failure) => forgive(failure, pending.attempts)?,
            }
            pending = self.attempt(pending.request, pending.attempts + 1)?;
        }
    }

    fn attempt<R: Request>(&self, request: R, mut attempts: usize) -> Result<Pending<R>> {
        loop {
            let (network, asked) = (self.network(), request.clone());
            let read =
                move |bytes: &[u8]| Ok((storage::decode(&asked, network, bytes)?, bytes.len()));
            let sent = self.link.connection(self.call).and_then(|connection| {
                Ok((connection.send(&storage::encode(&request), read, self.call)?, connection))
            });
            match sent {
                Ok((ticket, connection)) => {
                    return Ok(Pending { request, attempts, connection, ticket });
                }
                Err(failure) => forgive(failure, attempts)?,
            }
            attempts += 1;
        }
    }
}

/// Passes if a request that has failed so, this many times, should be made again.
pub fn forgive(failure: Failure, attempts: usize) -> Result<()> {
    match failure {
        Failure::Lost(_) if attempts < ATTEMPTS => {}
        Failure::TurnedAway(_) if attempts < ATTEMPTS => thread::sleep(PAUSE),
        Failure::Lost(error) | Failure::TurnedAway(error) | Failure::Final(error) => {
            return Err(error);
        }
    }
    Ok(())
}
