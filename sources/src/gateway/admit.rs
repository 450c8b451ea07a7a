//! Who gets a connection, and who a question to the sources.

use std::collections::BTreeMap;
use std::net::{IpAddr, Ipv6Addr, Shutdown, TcpStream};
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::time::{Duration, Instant};

use super::limits::Limits;
use super::reply::Refusal;
use crate::lock;

/// How long a connection may wait for its request before it can lose its seat to a new one.
pub(super) const GRACE: Duration = Duration::from_millis(250);

/// An IPv4 address, or an IPv6 /64: whoever has one address of that has them all.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Caller(IpAddr);

impl From<IpAddr> for Caller {
    fn from(address: IpAddr) -> Self {
        Self(match address.to_canonical() {
            IpAddr::V6(address) => Ipv6Addr::from_bits(address.to_bits() >> 64 << 64).into(),
            address => address,
        })
    }
}

/// The open connections.
pub(super) struct Connections {
    limits: Limits,
    seats: Arc<Mutex<Seats>>,
}

#[derive(Default)]
struct Seats {
    taken: BTreeMap<u64, Open>,
    next: u64,
}

struct Open {
    caller: Caller,
    stream: Arc<TcpStream>,
    /// Since when it has been waiting for a request.
    idle: Option<Instant>,
}

/// One connection's place, given up when dropped.
pub(super) struct Seat {
    pub caller: Caller,
    number: u64,
    seats: Arc<Mutex<Seats>>,
}

impl Connections {
    pub fn new(limits: Limits) -> Self {
        Self { limits, seats: Arc::default() }
    }

    /// When there is no room, the connection that has been idle longest makes it. So holding
    /// connections open keeps nobody out.
    pub fn admit(&self, caller: Caller, stream: &Arc<TcpStream>) -> Result<Seat, Refusal> {
        let Seats { taken, next } = &mut *lock(&self.seats);
        let own = taken.values().filter(|open| open.caller == caller).count();
        let has_enough = own >= self.limits.connections_per_caller;
        if has_enough || taken.len() >= self.limits.connections {
            let idle = taken.iter().filter(|(_, open)| !has_enough || open.caller == caller);
            let longest = idle.filter_map(|(&number, open)| Some((open.idle?, number))).min();
            let longest = longest.filter(|(since, _)| since.elapsed() >= GRACE);
            let evicted = longest.and_then(|(_, number)| taken.remove(&number));
            let _ = evicted.ok_or(Refusal::busy(has_enough))?.stream.shutdown(Shutdown::Both);
        }
        *next += 1;
        taken.insert(*next, Open { caller, stream: stream.clone(), idle: None });
        Ok(Seat { caller, number: *next, seats: self.seats.clone() })
    }

    pub fn close_all(&self) {
        for open in lock(&self.seats).taken.values() {
            let _ = open.stream.shutdown(Shutdown::Both);
        }
    }
}

impl Seat {
    /// Says whether it waits for a request, and tells whether it still has the seat.
    pub fn set_idle(&self, is_idle: bool) -> bool {
        let mut seats = lock(&self.seats);
        seats
            .taken
            .get_mut(&self.number)
            .map(|open| open.idle = is_idle.then(Instant::now))
            .is_some()
    }
}

impl Drop for Seat {
    fn drop(&mut self) {
        lock(&self.seats).taken.remove(&self.number);
    }
}

/// The questions that the sources are being asked, by whose they are.
pub(super) struct Fetches {
    limits: Limits,
    callers: Mutex<Vec<Caller>>,
    freed: Condvar,
}

/// Leave to ask one question, given up when dropped.
pub(super) struct Permit<'a>(&'a Fetches, Caller);

impl Fetches {
    pub fn new(limits: Limits) -> Self {
        Self { limits, callers: Mutex::default(), freed: Condvar::new() }
    }

    pub fn admit(&self, caller: Caller, patience: Duration) -> Result<Permit<'_>, Refusal> {
        let has_enough = |callers: &[Caller]| {
            callers.iter().filter(|&&it| it == caller).count() >= self.limits.fetches_per_caller
        };
        let is_full =
            |callers: &mut Vec<_>| has_enough(callers) || callers.len() >= self.limits.fetches;
        let waited = self.freed.wait_timeout_while(lock(&self.callers), patience, is_full);
        let (mut callers, wait) = waited.unwrap_or_else(PoisonError::into_inner);
        if wait.timed_out() {
            return Err(Refusal::busy(has_enough(&callers)));
        }
        callers.push(caller);
        Ok(Permit(self, caller))
    }
}

impl Drop for Permit<'_> {
    fn drop(&mut self) {
        let Self(fetches, caller) = self;
        let mut callers = lock(&fetches.callers);
        if let Some(place) = callers.iter().position(|it| it == caller) {
            callers.swap_remove(place);
        }
        fetches.freed.notify_all();
    }
}
