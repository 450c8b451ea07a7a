//! From an address to a channel on which both sides have agreed to talk.

use std::io::{self, Read, Write};
use std::net::TcpStream;
use std::time::{Duration, Instant, SystemTime};

use super::address::Address;
use super::failure::{Failure, Stage};
use super::frame::invalid;
use super::noise::{self, Opener, Sealer};
use super::wire::Reader;

/// The protocols that the client speaks. The first is the health check.
pub const HEALTH: u8 = 5;
pub const STORAGE: u8 = 8;

const VERSION: u8 = 0;
const PUBLIC_NETWORK: u8 = 1;

/// Connects, all within `timeout`.
pub fn dial(address: &Address, timeout: Duration) -> Result<(Sealer, Opener<TcpStream>), Failure> {
    let due = Instant::now() + timeout;
    let socket = connect(address, due).map_err(|error| Failure::at(Stage::Connecting, error))?;
    let initiate = || {
        let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_millis() as u64;
        let stream = Until { socket, due };
        noise::initiate(stream, noise::builder()?, &noise::fresh_secret()?, &address.key, now)
    };
    let (mut sealer, mut opener) = initiate().map_err(|error| Failure::at(Stage::Noise, error))?;
    greet(&mut sealer, &mut opener).map_err(|error| Failure::at(Stage::Admission, error))?;
    Ok((sealer, opener.map(|stream| stream.socket)))
}

/// Tries the host's addresses in turn, each for its share of the time.
fn connect(address: &Address, due: Instant) -> io::Result<TcpStream> {
    let places = address.resolve(left(due)?)?;
    let mut failure = io::Error::other("its name has no address of that kind");
    for (tried, place) in places.iter().enumerate() {
        match TcpStream::connect_timeout(place, left(due)? / (places.len() - tried) as u32) {
            Ok(socket) => return socket.set_nodelay(true).map(|()| socket),
            Err(error) => failure = error,
        }
    }
    Err(failure)
}

/// Exchanges `HandshakeMsg`s. The node sends its own without waiting, so the client can repeat its
/// chain id. That number is no evidence, and two main nets share one: the anchor tells chains apart.
pub fn greet(sealer: &mut Sealer, opener: &mut Opener<impl Read + Write>) -> io::Result<()> {
    let theirs = noise::sized(opener)?;
    let (has_storage, chain_id, network) =
        read_greeting(&theirs).ok_or_else(|| invalid("its greeting does not parse"))?;
    if network != [PUBLIC_NETWORK] {
        return Err(io::Error::other("this port is not the node's public one"));
    }
    if !has_storage {
        return Err(io::Error::other("it does not offer the storage service"));
    }
    let ours = [1, VERSION, 2, bit(HEALTH), bit(STORAGE), chain_id, PUBLIC_NETWORK];
    let ours = [&(ours.len() as u16).to_be_bytes(), &ours[..]].concat();
    opener.stream.write_all(&sealer.seal(&ours)?)
}

/// Whether the node offers storage, its chain id, and its network.
pub fn read_greeting(bytes: &[u8]) -> Option<(bool, u8, &[u8])> {
    let (mut input, mut has_storage) = (Reader(bytes), false);
    for _ in 0..input.count()? {
        let (version, mask) = (input.u8()?, input.bytes()?);
        let byte = mask.get(usize::from(STORAGE / 8)).unwrap_or(&0);
        has_storage |= version == VERSION && byte & bit(STORAGE) != 0;
    }
    Some((has_storage, input.u8()?, input.0))
}

/// A protocol's bit in its byte of the mask.
const fn bit(protocol: u8) -> u8 {
    0x80 >> (protocol % 8)
}

fn left(due: Instant) -> io::Result<Duration> {
    let left = due.checked_duration_since(Instant::now()).filter(|left| !left.is_zero());
    Ok(left.ok_or(io::ErrorKind::TimedOut)?)
}

/// A socket with one deadline for all its reads and writes, so that a trickle gains no time.
struct Until {
    socket: TcpStream,
    due: Instant,
}

impl Read for Until {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.socket.set_read_timeout(Some(left(self.due)?))?;
        self.socket.read(buffer)
    }
}

impl Write for Until {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.socket.set_write_timeout(Some(left(self.due)?))?;
        self.socket.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.socket.flush()
    }
}
