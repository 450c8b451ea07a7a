//! One connection, shared by callers: requests out, answers back in any order, and pings answered.
//!
//! One thread reads and one writes, so a caller never waits on the socket and the node's pings are
//! answered whatever the callers do.

use std::collections::HashMap;
use std::io::{self, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::sync::{Arc, Condvar, Mutex};
use std::time::{Duration, Instant};
use std::{fmt, thread};

use super::dial::{HEALTH, STORAGE};
use super::failure::{Failure, Stage};
use super::frame::{self, Kind, Message, Messages, invalid};
use super::noise::{Opener, Sealer};
use crate::call::Call;
use crate::error::{Error, ErrorKind, Result};
use crate::lock;

/// The most unanswered requests. A node ignores those beyond about 100.
pub const MAX_IN_FLIGHT: usize = 48;

/// Each this many bytes from the node give the unanswered requests one more second, though never
/// more than their timeout from now. So a long answer has time to come, and a trickle has not.
const BYTES_PER_SECOND: u32 = 16 << 10;

/// How much a node may send unasked in each period, with a message counting as at least
/// [`LEAST_MESSAGE`] bytes. Its pings and its requests for a summary come to far less.
const UNASKED_BYTES: usize = 128 << 10;
const UNASKED_PERIOD: Duration = Duration::from_secs(10);
const LEAST_MESSAGE: usize = 64;

/// The most frames that wait to be written: all that a node may be owed in one period.
const MAX_UNWRITTEN: usize = MAX_IN_FLIGHT + UNASKED_BYTES / LEAST_MESSAGE;

/// A node pings every 10 seconds, so a connection that is silent for this long is dead.
const LONGEST_SILENCE: Duration = Duration::from_secs(60);

/// How often a caller that waits looks at the clock, and at whether it is still wanted.
const TICK: Duration = Duration::from_millis(50);

/// Closes when dropped.
pub struct Connection(Arc<Shared>);

/// Where an answer will come.
pub type Ticket<T> = Receiver<Result<T, Failure>>;

struct Shared {
    socket: TcpStream,
    state: Mutex<State>,
    has_room: Condvar,
}

struct State {
    /// The way to the writing thread, or why the connection has closed.
    outbox: Result<SyncSender<Vec<u8>>, Failure>,
    stage: Stage,
    next_id: u32,
    unanswered: HashMap<u32, Unanswered>,
}

struct Unanswered {
    due: Instant,
    timeout: Duration,
    deliver: Box<Deliver>,
}

type Deliver = dyn FnOnce(Result<&[u8], Failure>) + Send;

impl Connection {
    pub fn new(sealer: Sealer, opener: Opener<TcpStream>) -> io::Result<Self> {
        let socket = opener.stream.try_clone()?;
        socket.set_read_timeout(Some(LONGEST_SILENCE))?;
        socket.set_write_timeout(Some(LONGEST_SILENCE))?;
        let (outbox, frames) = mpsc::sync_channel(MAX_UNWRITTEN);
        let (outbox, stage) = (Ok(outbox), Stage::Admission);
        let state = Mutex::new(State { outbox, stage, next_id: 0, unanswered: HashMap::new() });
        let connection = Self(Arc::new(Shared { socket, state, has_room: Condvar::new() }));
        connection.spawn(move |shared| shared.read(Messages::new(opener.map(|_| shared))))?;
        connection.spawn(move |shared| shared.write(sealer, &frames))?;
        Ok(connection)
    }

    fn spawn(
        &self,
        work: impl FnOnce(&Shared) -> io::Result<()> + Send + 'static,
    ) -> io::Result<()> {
        let shared = self.0.clone();
        let run = move || {
            if let Err(error) = work(&shared) {
                let stage = lock(&shared.state).stage;
                shared.close(Failure::at(stage, error));
            }
        };
        thread::Builder::new().name("quorate-peer".into()).spawn(run).map(drop)
    }

    pub fn is_open(&self) -> bool {
        lock(&self.0.state).outbox.is_ok()
    }

    /// Sends a storage request, once there is room for it. `read` gets the answer as soon as it
    /// comes, so that only what the caller needs of it waits in memory.
    pub fn send<T: Send + 'static>(
        &self,
        request: &[u8],
        read: impl FnOnce(&[u8]) -> Result<T> + Send + 'static,
        call: &Call,
    ) -> Result<Ticket<T>, Failure> {
        let (mut state, timeout) = loop {
            let timeout = call.wait()?;
            self.0.expire();
            let state = lock(&self.0.state);
            if state.unanswered.len() < MAX_IN_FLIGHT {
                break (state, timeout);
            }
            drop(self.0.has_room.wait_timeout(state, TICK));
        };
        let id = state.next_id;
        state.post(frame::request(STORAGE, id, request))?;
        state.next_id = id.wrapping_add(1);
        let (answer, ticket) = mpsc::sync_channel(1);
        let deliver = Box::new(move |bytes: Result<&[u8], Failure>| {
            // The caller may have left.
            drop(answer.send(bytes.and_then(|bytes| Ok(read(bytes)?))));
        });
        state.unanswered.insert(id, Unanswered { due: Instant::now() + timeout, timeout, deliver });
        Ok(ticket)
    }

    pub fn receive<T>(&self, ticket: &Ticket<T>, call: &Call) -> Result<T, Failure> {
        loop {
            match ticket.recv_timeout(TICK) {
                Ok(answer) => return answer,
                Err(RecvTimeoutError::Disconnected) => return Err(Failure::lost()),
                Err(RecvTimeoutError::Timeout) => self.0.expire(),
            }
            call.left()?;
        }
    }
}

impl Drop for Connection {
    fn drop(&mut self) {
        self.0.close(Failure::lost());
    }
}

impl fmt::Debug for Connection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.socket.fmt(f)
    }
}

impl State {
    fn post(&self, frame: Vec<u8>) -> Result<(), Failure> {
        let outbox = self.outbox.as_ref().map_err(Failure::clone)?;
        outbox.try_send(frame).map_err(|_| Failure::lost())
    }
}

impl Shared {
    fn read(&self, mut messages: Messages<impl Read>) -> io::Result<()> {
        let (mut unasked, mut since) = (0, Instant::now());
        loop {
            let Message { kind, bytes } = messages.read()?;
            match (kind, &bytes[..]) {
                (Kind::Response { id }, _) => {
                    let request = lock(&self.state).unanswered.remove(&id);
                    if let Some(request) = request {
                        self.has_room.notify_one();
                        (request.deliver)(Ok(&bytes));
                        continue;
                    }
                }
                (Kind::Request { protocol: HEALTH, id }, &[0, a, b, c, d]) => {
                    let pong = frame::response(id, &[1, a, b, c, d]);
                    lock(&self.state).post(pong).map_err(|_| invalid(FLOOD))?;
                }
                // Its request for our summary needs no answer.
                _ => {}
            }
            if since.elapsed() > UNASKED_PERIOD {
                (unasked, since) = (0, Instant::now());
            }
            unasked += bytes.len().max(LEAST_MESSAGE);
            if unasked > UNASKED_BYTES {
                return Err(invalid(FLOOD));
            }
        }
    }

    fn write(&self, mut sealer: Sealer, frames: &Receiver<Vec<u8>>) -> io::Result<()> {
        frames.iter().try_for_each(|frame| (&self.socket).write_all(&sealer.seal(&frame)?))
    }

    /// Closes if an answer is overdue: the node may still be at work on it, so nothing else would
    /// bound what is in flight. The requests that still had time are only lost.
    fn expire(&self) {
        let (mut state, now) = (lock(&self.state), Instant::now());
        if state.unanswered.values().any(|request| request.due <= now) {
            let slow = Failure::Final(Error::new(ErrorKind::Slow, "it left a request unanswered"));
            for (_, Unanswered { due, deliver, .. }) in state.unanswered.drain() {
                deliver(Err(if due <= now { slow.clone() } else { Failure::lost() }));
            }
            state.outbox = Err(slow.clone());
            drop(state);
            self.close(slow);
        }
    }

    /// The first reason stands.
    fn close(&self, failure: Failure) {
        let mut state = lock(&self.state);
        for (_, request) in state.unanswered.drain() {
            (request.deliver)(Err(failure.clone()));
        }
        if state.outbox.is_ok() {
            state.outbox = Err(failure);
        }
        // It fails only if the node has closed first.
        let _ = self.socket.shutdown(Shutdown::Both);
        self.has_room.notify_all();
    }
}

const FLOOD: &str = "it floods the connection with what nobody asked for";

/// Reading the socket is what gives the unanswered requests more time.
impl Read for &Shared {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = (&self.socket).read(buffer)?;
        if len > 0 {
            let earned = Duration::from_secs(len as u64) / BYTES_PER_SECOND;
            let (mut state, now) = (lock(&self.state), Instant::now());
            state.stage = Stage::Talking;
            for request in state.unanswered.values_mut() {
                request.due = (request.due + earned).min(now + request.timeout);
            }
        }
        Ok(len)
    }
}
