//! The gateway over the sources.

use std::io::Write;
use std::net::SocketAddr;

use quorate_sources::gateway::{DEFAULT_ADDRESS, Limits};
use quorate_sources::{Error, Gateway};

use super::failed::sentence;
use super::open::{open, usage_or_io};
use crate::args::Serve;
use crate::failure::Failure;
use crate::output::aside;
use crate::output::text::escape;

/// Tells `listening` its address, and serves until the process is stopped.
pub fn serve(args: &Serve, listening: impl FnOnce(SocketAddr)) -> Result<(), Failure> {
    let sources = open(&args.sources, args.network)?;
    let address = args.listen.as_deref().unwrap_or(DEFAULT_ADDRESS);
    let mut limits = Limits::default();
    if args.behind_proxy {
        limits.connections_per_caller = limits.connections;
        limits.fetches_per_caller = limits.fetches;
    }
    let gateway = Gateway::bind(sources, address, limits)
        .map_err(|error| usage_or_io(&error, format!("cannot listen on {address}: {error}")))?;
    listening(gateway.local_addr());
    let tell = |source: &str, error: &Error| {
        let _ = write!(anstream::stderr(), "{}", aside(&escape(&sentence(source, error))));
    };
    gateway.on_failure(tell).run();
    Ok(())
}
