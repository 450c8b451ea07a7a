//! Serves what [`Sources`] have over HTTP, for a browser or a phone.
//!
//! A gateway needs no anchor, and nobody needs to trust it: its replies are the files that a light
//! client verifies. It keeps nothing but a cache. The routes are in the manual's `sources.md`.
//!
//! ```no_run
//! use quorate::Network;
//! use quorate_sources::gateway::{DEFAULT_ADDRESS, Limits};
//! use quorate_sources::{Gateway, Options, Sources};
//!
//! let sources = Sources::open(Network::Aptos, ["backup/"], Options::default())?;
//! Gateway::bind(sources, DEFAULT_ADDRESS, Limits::default())?.run();
//! # Ok::<(), std::io::Error>(())
//! ```

mod admit;
mod cache;
mod client;
mod connection;
mod limits;
mod race;
mod relay;
mod reply;
mod route;
#[cfg(test)]
mod tests;
mod upstream;

use std::collections::VecDeque;
use std::net::{Ipv4Addr, Ipv6Addr, SocketAddr, TcpListener, TcpStream, ToSocketAddrs};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{self, JoinHandle};
use std::time::Duration;
use std::{fmt, io};

use self::admit::{Caller, Connections};
pub(crate) use self::client::Client;
pub use self::limits::Limits;
use self::relay::Relay;
use crate::error::Error;
use crate::several::Sources;

/// Where to listen unless told otherwise: loopback.
pub const DEFAULT_ADDRESS: &str = "127.0.0.1:8480";

/// How many refused connections are left open. Closing one at once would reset it, reply and all.
const LINGERING: usize = 64;

/// How long to wait when the system gives no connection, as when it is out of descriptors.
const PAUSE: Duration = Duration::from_millis(50);

/// A gateway that has its port, and is yet to serve.
pub struct Gateway {
    listener: TcpListener,
    address: SocketAddr,
    relay: Relay,
    limits: Limits,
}

impl Gateway {
    /// Takes the port.
    ///
    /// # Errors
    ///
    /// Why the system does not give it.
    pub fn bind(sources: Sources, address: impl ToSocketAddrs, limits: Limits) -> io::Result<Self> {
        let listener = TcpListener::bind(address)?;
        let relay = Relay::new(&sources, limits);
        Ok(Self { address: listener.local_addr()?, listener, relay, limits })
    }

    /// Has `report` told the name of each source that fails, and why. Callers are told no names.
    /// That a source lacks something is not reported: it says only what a caller asked for.
    #[must_use]
    pub fn on_failure(mut self, report: impl Fn(&str, &Error) + Send + Sync + 'static) -> Self {
        self.relay.race.report = Box::new(report);
        self
    }

    /// Where it listens.
    pub fn local_addr(&self) -> SocketAddr {
        self.address
    }

    /// Serves for ever.
    pub fn run(self) {
        self.serve(&AtomicBool::new(false));
    }

    /// Serves on another thread.
    pub fn spawn(self) -> Running {
        let (address, stop) = (self.address, Arc::new(AtomicBool::new(false)));
        let stopped = stop.clone();
        Running { address, stop, thread: Some(thread::spawn(move || self.serve(&stopped))) }
    }

    fn serve(self, stop: &AtomicBool) {
        let (relay, limits) = (Arc::new(self.relay), self.limits);
        let (connections, mut refused) = (Connections::new(limits), VecDeque::new());
        while !stop.load(Ordering::Acquire) {
            let Ok((stream, from)) = self.listener.accept() else {
                thread::sleep(PAUSE);
                continue;
            };
            let stream = Arc::new(stream);
            match connections.admit(Caller::from(from.ip()), &stream) {
                Ok(seat) => {
                    let relay = relay.clone();
                    // Without a thread the connection closes, and gives up its seat.
                    let _ = thread::Builder::new()
                        .spawn(move || connection::serve(&stream, &seat, &relay, limits.idle));
                }
                Err(busy) => {
                    connection::refuse(&stream, &busy);
                    refused.truncate(LINGERING - 1);
                    refused.push_front(stream);
                }
            }
        }
        connections.close_all();
    }
}

impl fmt::Debug for Gateway {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Gateway").field("address", &self.address).finish_non_exhaustive()
    }
}

/// A gateway that serves until this is dropped.
#[derive(Debug)]
#[must_use = "the gateway stops when this is dropped"]
pub struct Running {
    address: SocketAddr,
    stop: Arc<AtomicBool>,
    thread: Option<JoinHandle<()>>,
}

impl Running {
    /// Where it listens.
    pub fn local_addr(&self) -> SocketAddr {
        self.address
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.stop.store(true, Ordering::Release);
        let mut address = self.address;
        if address.ip().is_unspecified() {
            let is_v4 = address.is_ipv4();
            address.set_ip(if is_v4 {
                Ipv4Addr::LOCALHOST.into()
            } else {
                Ipv6Addr::LOCALHOST.into()
            });
        }
        // Only a connection ends the wait for one.
        if TcpStream::connect_timeout(&address, Duration::from_secs(1)).is_ok() {
            self.thread.take().map(JoinHandle::join);
        }
    }
}
