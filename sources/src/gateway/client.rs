//! A gateway as a source.

use std::time::Duration;

use quorate::Network;
use quorate::limits::MAX_INPUT_BYTES;
use quorate::wallet::StateKey;
use serde::Deserialize;

use crate::call::Call;
use crate::chunk::Records;
use crate::claim::MAX_LEDGER_INFO;
use crate::error::{Error, ErrorKind, Result};
use crate::http::{Reply, Site};
use crate::source::{PAGE, Source};

/// The most bytes in a reply that is JSON.
const MAX_JSON: usize = 4 << 10;

/// How many timeouts a gateway has to begin a file, for which it may list a bucket or read a chunk.
const PATIENCE: u32 = 4;

/// How often a gateway that is busy is asked.
const TRIES: usize = 3;

/// What its `Retry-After` says.
const RETRY_AFTER: Duration = Duration::from_secs(1);

#[derive(Debug)]
pub(crate) struct Client {
    network: Network,
    name: String,
    site: Site,
}

#[derive(Deserialize)]
struct Status {
    gateway: String,
    network: String,
}

#[derive(Deserialize)]
struct Refusal {
    error: String,
    message: String,
}

impl Client {
    pub fn new(network: Network, name: &str, site: Site) -> Self {
        Self { network, name: name.into(), site }
    }

    /// Whether there is a gateway at the URL.
    pub fn answers(&self, call: &Call) -> Result<bool> {
        let status = self.get("status", 1, call).and_then(|it| it.ok()?.read_all(MAX_JSON, call));
        let status = match status {
            Ok(status) => serde_json::from_slice::<Status>(&status).ok(),
            Err(error) if matches!(error.kind(), ErrorKind::Missing | ErrorKind::Invalid) => None,
            Err(error) => return Err(error),
        };
        match status.filter(|status| status.gateway == "quorate") {
            Some(Status { network, .. }) if network != self.network.as_str() => {
                Err(Error::invalid(format_args!("it serves {network}, not {}", self.network)))
            }
            status => Ok(status.is_some()),
        }
    }

    fn get(&self, route: &str, patience: u32, call: &Call) -> Result<Reply> {
        let get = || self.site.get_within(&format!("v1/{route}"), patience * call.wait()?, call);
        for _ in 1..TRIES {
            match get()? {
                Reply { status: 429 | 503, .. } => {
                    std::thread::sleep(call.wait()?.min(RETRY_AFTER))
                }
                reply => return Ok(reply),
            }
        }
        get()
    }

    fn fetch(&self, route: &str, call: &Call) -> Result<Vec<u8>> {
        let Reply { status, body } = self.get(route, PATIENCE, call)?;
        match status {
            200 => return body.watched(call).read_all(MAX_INPUT_BYTES, call),
            204 => return Ok(Vec::new()),
            _ => {}
        }
        let refusal =
            serde_json::from_slice::<Refusal>(&body.read_all(MAX_JSON, call).unwrap_or_default());
        let Ok(Refusal { error, message }) = refusal else {
            return Err(Error::new(ErrorKind::Down, format_args!("HTTP status {status}")));
        };
        let kinds = [ErrorKind::Slow, ErrorKind::Behind, ErrorKind::Missing, ErrorKind::Invalid];
        let kind = kinds.into_iter().find(|kind| kind.as_str() == error);
        Err(Error::new(
            kind.unwrap_or(ErrorKind::Down),
            format_args!("the gateway says: {message}"),
        ))
    }
}

impl Source for Client {
    fn name(&self) -> &str {
        &self.name
    }

    fn endings(&self, epoch: u64, call: &Call) -> Result<Vec<Vec<u8>>> {
        let chunk = self.fetch(&format!("endings/{epoch}"), call)?;
        let (mut records, mut page) = (Records::new(chunk.as_slice(), MAX_LEDGER_INFO), Vec::new());
        while page.len() < PAGE
            && let Some(ending) = records.next(MAX_LEDGER_INFO)?
        {
            page.push(ending.to_vec());
        }
        Ok(page)
    }

    fn ending_at(&self, version: u64, call: &Call) -> Result<Vec<u8>> {
        self.fetch(&format!("waypoint/{version}"), call)
    }

    fn latest(&self, call: &Call) -> Result<Vec<u8>> {
        self.fetch("latest", call)
    }

    fn transaction(&self, version: u64, call: &Call) -> Result<Vec<u8>> {
        self.fetch(&format!("transaction/{version}"), call)
    }

    fn state(&self, keys: &[StateKey], call: &Call) -> Result<Vec<u8>> {
        let keys: Vec<_> = keys.iter().map(|key| hex::encode(key.bytes())).collect();
        self.fetch(&format!("state/{}", keys.join(",")), call)
    }
}
