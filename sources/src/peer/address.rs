//! A peer's address: `/dns/HOST/tcp/PORT/noise-ik/0xKEY/handshake/0`.

use std::net::{IpAddr, SocketAddr, ToSocketAddrs};
use std::sync::mpsc;
use std::time::Duration;
use std::{io, thread};

use hex::FromHex;

use crate::source::refuse;

const FORM: &str = "/dns/HOST/tcp/PORT/noise-ik/0xKEY/handshake/0";

#[derive(Debug)]
pub struct Address {
    host: Host,
    port: u16,
    /// The node's X25519 key.
    pub key: [u8; 32],
}

#[derive(Debug)]
enum Host {
    Ip(IpAddr),
    /// A name, and which of its addresses may be used.
    Name(String, fn(&SocketAddr) -> bool),
}

impl Address {
    pub fn parse(text: &str) -> io::Result<Self> {
        let wrong = |what| refuse(format!("{what}: a peer's address reads {FORM}"));
        let parts: Vec<_> = text.split('/').collect();
        let ["", kind, host, "tcp", port, "noise-ik", key, "handshake", version] = parts[..] else {
            return Err(wrong("a part is missing or unknown"));
        };
        let name = |is_usable| (!host.is_empty()).then(|| Host::Name(host.into(), is_usable));
        let host = match kind {
            "ip4" => host.parse().ok().map(IpAddr::V4).map(Host::Ip),
            "ip6" => host.parse().ok().map(IpAddr::V6).map(Host::Ip),
            "dns" => name(|_| true),
            "dns4" => name(SocketAddr::is_ipv4),
            "dns6" => name(SocketAddr::is_ipv6),
            _ => None,
        };
        if version != "0" {
            return Err(wrong("the handshake's version is not 0"));
        }
        Ok(Self {
            host: host.ok_or_else(|| wrong("the host is not of its kind"))?,
            port: port.parse().map_err(|_| wrong("the port is not a number below 65536"))?,
            key: FromHex::from_hex(key.strip_prefix("0x").unwrap_or(key))
                .map_err(|_| wrong("the key is not 64 hex digits"))?,
        })
    }

    /// Where to connect. The system's resolver has no timeout, so it gets a thread.
    pub fn resolve(&self, timeout: Duration) -> io::Result<Vec<SocketAddr>> {
        let (name, is_usable) = match &self.host {
            Host::Ip(ip) => return Ok(vec![(*ip, self.port).into()]),
            Host::Name(name, is_usable) => (name.clone(), is_usable),
        };
        let (port, (sender, receiver)) = (self.port, mpsc::channel());
        thread::Builder::new().spawn(move || drop(sender.send((name, port).to_socket_addrs())))?;
        let found = receiver.recv_timeout(timeout).map_err(|_| io::ErrorKind::TimedOut)?;
        Ok(found.map_err(io::Error::other)?.filter(is_usable).collect())
    }
}
