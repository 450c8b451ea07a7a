//! GET requests, bounded in time, that stay under one URL.

use std::io::{self, Read};
use std::net::IpAddr;
use std::time::{Duration, Instant};

use ureq::http::{Response, Uri};
use ureq::{Agent, Body, BodyReader};

use crate::call::Call;
use crate::error::{Error, ErrorKind, Result};
use crate::place::Place;
use crate::read::Download;
use crate::source::refuse;

/// A body earns one more timeout with each of this many bytes: by default, about 4 KiB a second.
/// Less than that is a server that holds its client by dripping.
const BYTES_PER_TIMEOUT: f64 = 65_536.0;

const MAX_REDIRECTS: usize = 3;

/// Everything under one URL.
#[derive(Clone, Debug)]
pub(crate) struct Site {
    agent: Agent,
    /// The scheme, host and port.
    pub origin: String,
    /// It starts and ends with `/`.
    pub path: String,
}

pub(crate) struct Reply {
    pub status: u16,
    pub body: Download,
}

impl Site {
    pub fn new(url: &str) -> io::Result<Self> {
        let uri = url.parse::<Uri>().map_err(|error| refuse(format!("not a URL: {error}")))?;
        let (Some(scheme @ ("http" | "https")), Some(authority)) =
            (uri.scheme_str(), uri.authority().filter(|it| !it.host().is_empty()))
        else {
            return Err(refuse("a URL starts with http://, https:// or gs://, and names a host"));
        };
        if url.contains(['?', '#']) || authority.as_str().contains('@') {
            return Err(refuse("a source's URL has no query, fragment or password"));
        }
        let mut config = tls::config(scheme)?
            .http_status_as_error(false)
            .max_redirects(0)
            .max_idle_connections_per_host(8)
            .user_agent(concat!("quorate/", env!("CARGO_PKG_VERSION")));
        // A proxy that the environment names cannot reach this machine.
        let address = authority.host().trim_matches(['[', ']']).parse::<IpAddr>();
        if authority.host() == "localhost" || address.is_ok_and(|address| address.is_loopback()) {
            config = config.proxy(None);
        }
        let path = format!("{}/", uri.path().trim_end_matches('/'));
        Ok(Self { agent: config.build().into(), origin: format!("{scheme}://{authority}"), path })
    }

    /// Asks for `path`, which is under the site's and already encoded.
    pub fn get(&self, path: &str, call: &Call) -> Result<Reply> {
        self.get_within(path, call.wait()?, call)
    }

    /// As `get`, with this long for the reply to begin.
    pub fn get_within(&self, path: &str, patience: Duration, call: &Call) -> Result<Reply> {
        let mut path = path.to_owned();
        for _ in 0..=MAX_REDIRECTS {
            let wait = call.wait()?;
            let response = match self.send(&path, patience, call) {
                // A server may close a kept connection just as it is used again.
                Err(error) if error.kind() == ErrorKind::Down => self.send(&path, patience, call),
                response => response,
            };
            let (head, body) = response?.into_parts();
            let Some(target) =
                head.headers.get("location").filter(|_| head.status.is_redirection())
            else {
                let len = body.content_length();
                let reader = Box::new(Paced { body: body.into_reader(), wait, earned: wait });
                return Ok(Reply { status: head.status.as_u16(), body: Download { reader, len } });
            };
            let target = String::from_utf8_lossy(target.as_bytes());
            path = self.resolve(&path, &target).ok_or_else(|| {
                Error::invalid(format_args!("it redirects to {target}, which is outside its URL"))
            })?;
        }
        Err(Error::invalid("it redirects too many times"))
    }

    fn send(&self, path: &str, patience: Duration, call: &Call) -> Result<Response<Body>> {
        let (url, wait) = (format!("{}{}{path}", self.origin, self.path), Some(call.wait()?));
        let request = self
            .agent
            .get(url)
            .config()
            .timeout_global(Some(call.left()?))
            .timeout_resolve(wait)
            .timeout_connect(wait)
            .timeout_send_request(wait)
            .timeout_recv_response(Some(patience))
            .timeout_per_read(Some(patience));
        request.build().call().map_err(translate)
    }

    /// Where a link from the page at `from` leads, if that is plainly under the site's URL.
    pub fn resolve(&self, from: &str, link: &str) -> Option<String> {
        let link = link.strip_prefix(&self.origin).filter(|it| it.starts_with('/')).unwrap_or(link);
        let path = match link.strip_prefix(&self.path) {
            Some(path) => path.to_owned(),
            None if link.starts_with('/') => return None,
            None => {
                let folder = from.split('?').next()?.trim_end_matches(|c| c != '/');
                format!("{folder}{}", link.trim_start_matches("./"))
            }
        };
        let plain = percent_encoding::percent_decode_str(&path).decode_utf8().ok()?;
        Place::new(plain.strip_suffix('/').unwrap_or(&plain)).ok()?;
        Some(path)
    }

    /// The site at another path of the same server.
    pub fn at(&self, path: &str) -> Self {
        Self { path: path.into(), ..self.clone() }
    }
}

impl Reply {
    /// The body, if the status is 200.
    pub fn ok(self) -> Result<Download> {
        let kind = match self.status {
            200 => return Ok(self.body),
            // A bucket says 403 of what it lacks, unless it may be listed.
            400 | 401 | 403 | 404 | 410 => ErrorKind::Missing,
            _ => ErrorKind::Down,
        };
        Err(Error::new(kind, format_args!("HTTP status {}", self.status)))
    }
}

/// A body that must keep coming. Only the time spent waiting for it counts.
struct Paced {
    body: BodyReader<'static>,
    wait: Duration,
    earned: Duration,
}

impl Read for Paced {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let started = Instant::now();
        let len = self.body.read(buffer).map_err(|error| translate(error.into()))?;
        // What a fast start earns does not buy a long drip.
        let earned = self.earned + self.wait.mul_f64(len as f64 / BYTES_PER_TIMEOUT);
        let earned = earned.min(2 * self.wait).checked_sub(started.elapsed());
        self.earned = earned.ok_or_else(|| Error::new(ErrorKind::Slow, "it sends too slowly"))?;
        Ok(len)
    }
}

fn translate(error: ureq::Error) -> Error {
    match error {
        ureq::Error::Timeout(_) => Error::new(ErrorKind::Slow, "it went silent"),
        ureq::Error::Protocol(_) | ureq::Error::LargeResponseHeader(..) => Error::invalid(error),
        ureq::Error::Io(error) if error.kind() == io::ErrorKind::UnexpectedEof => {
            Error::new(ErrorKind::Down, "the connection broke off")
        }
        ureq::Error::Io(error) => Error::new(ErrorKind::Down, error),
        _ => Error::new(ErrorKind::Down, error),
    }
}

type Config = ureq::config::ConfigBuilder<ureq::typestate::AgentScope>;

#[cfg(feature = "tls")]
mod tls {
    pub fn config(_scheme: &str) -> std::io::Result<super::Config> {
        #[expect(deprecated, reason = "ring has no post-quantum key exchange; the data is public")]
        let ring = rustls::crypto::ring::default_provider().into();
        let tls = ureq::tls::TlsConfig::builder().unversioned_rustls_crypto_provider(ring);
        Ok(ureq::Agent::config_builder().tls_config(tls.build()))
    }
}

#[cfg(not(feature = "tls"))]
mod tls {
    pub fn config(scheme: &str) -> std::io::Result<super::Config> {
        match scheme {
            "http" => Ok(ureq::Agent::config_builder()),
            _ => Err(super::refuse("this build has no TLS")),
        }
    }
}
