//! The encrypted channel: Noise IK, by `snow`, as the nodes frame it.

use std::io::{self, Cursor, Read, Write};
use std::sync::Arc;

use snow::params::DHChoice;
use snow::resolvers::{CryptoResolver, DefaultResolver, FallbackResolver, RingResolver};
use snow::{Builder, StatelessTransportState};

use super::frame::invalid;

const PATTERN: &str = "Noise_IK_25519_AESGCM_SHA256";
const TAG: usize = 16;

/// A client's first message: its two keys, and the time.
const FIRST_MESSAGE: usize = 32 + (32 + TAG) + (8 + TAG);
const SECOND_MESSAGE: usize = 32 + TAG;

/// Messages with nothing in them never become a frame, so no limit on frames would stop them.
const MAX_EMPTY_MESSAGES: usize = 8;

pub fn builder() -> io::Result<Builder<'static>> {
    let resolver = FallbackResolver::new(Box::new(RingResolver), Box::new(DefaultResolver));
    Ok(Builder::with_resolver(PATTERN.parse().map_err(io::Error::other)?, Box::new(resolver)))
}

/// A key for one connection: a second connection with the same key would close the first.
pub fn fresh_secret() -> io::Result<Vec<u8>> {
    Ok(builder()?.generate_keypair().map_err(io::Error::other)?.private)
}

/// Runs the handshake with the node that holds `server_key`. `millis` is the time since 1970.
pub fn initiate<S: Read + Write>(
    mut stream: S,
    builder: Builder<'_>,
    secret: &[u8],
    server_key: &[u8; 32],
    millis: u64,
) -> io::Result<(Sealer, Opener<S>)> {
    let prologue = [&peer_id(secret)?, &server_key[..]].concat();
    let mut first = [0; FIRST_MESSAGE];
    let begin = || {
        let builder = builder.prologue(&prologue)?.local_private_key(secret)?;
        let mut noise = builder.remote_public_key(server_key)?.build_initiator()?;
        noise.write_message(&millis.to_le_bytes(), &mut first).map(|_| noise)
    };
    let mut noise = begin().map_err(io::Error::other)?;
    stream.write_all(&[&prologue, &first[..]].concat())?;

    let mut second = [0; SECOND_MESSAGE];
    stream.read_exact(&mut second)?;
    let keys =
        noise.read_message(&second, &mut []).and_then(|_| noise.into_stateless_transport_mode());
    let keys = Arc::new(keys.map_err(|_| invalid("it is not a node with the key in its address"))?);
    let opener = Opener { stream, keys: keys.clone(), nonce: 0, plain: Cursor::default() };
    Ok((Sealer { keys, nonce: 0 }, opener))
}

/// The public half of `secret`.
fn peer_id(secret: &[u8]) -> io::Result<Vec<u8>> {
    let curve = DefaultResolver.resolve_dh(&DHChoice::Curve25519);
    let mut curve = curve.ok_or(io::ErrorKind::Unsupported)?;
    curve.set(secret);
    Ok(curve.pubkey().into())
}

/// Encrypts what the client sends.
pub struct Sealer {
    keys: Arc<StatelessTransportState>,
    nonce: u64,
}

impl Sealer {
    /// One Noise message, after its length.
    pub fn seal(&mut self, plain: &[u8]) -> io::Result<Vec<u8>> {
        let mut sealed = vec![0; plain.len() + TAG];
        self.keys.write_message(self.nonce, plain, &mut sealed).map_err(io::Error::other)?;
        self.nonce += 1;
        Ok([&(sealed.len() as u16).to_be_bytes(), &sealed[..]].concat())
    }
}

/// What the node sends, decrypted, as one stream.
pub struct Opener<S> {
    pub stream: S,
    keys: Arc<StatelessTransportState>,
    nonce: u64,
    plain: Cursor<Vec<u8>>,
}

impl<S> Opener<S> {
    /// Goes on reading, by another way to the same socket.
    pub fn map<T>(self, change: impl FnOnce(S) -> T) -> Opener<T> {
        Opener {
            stream: change(self.stream),
            keys: self.keys,
            nonce: self.nonce,
            plain: self.plain,
        }
    }
}

impl<S: Read> Read for Opener<S> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        for _ in 0..=MAX_EMPTY_MESSAGES {
            let len = self.plain.read(buffer)?;
            if len > 0 || buffer.is_empty() {
                return Ok(len);
            }
            let sealed = sized(&mut self.stream)?;
            let mut plain = vec![0; sealed.len()];
            let len = self.keys.read_message(self.nonce, &sealed, &mut plain);
            plain.truncate(len.map_err(|_| invalid("what it sent does not decrypt"))?);
            (self.nonce, self.plain) = (self.nonce + 1, Cursor::new(plain));
        }
        Err(invalid("it floods the connection with empty messages"))
    }
}

/// Bytes after a big-endian u16 length.
pub fn sized(input: &mut impl Read) -> io::Result<Vec<u8>> {
    let mut len = [0; 2];
    input.read_exact(&mut len)?;
    let mut bytes = vec![0; u16::from_be_bytes(len).into()];
    input.read_exact(&mut bytes)?;
    Ok(bytes)
}
