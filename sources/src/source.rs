//! What every source answers, and how a user names one.

use std::path::Path;
use std::sync::Arc;
use std::{fmt, io};

use quorate::Network;
use quorate::wallet::StateKey;

use crate::backup::Backup;
use crate::call::{Call, Options};
use crate::error::Result;
use crate::peer::Peer;
use crate::remote::Remote;

/// The most epoch endings in one answer. It is what a node serves.
pub const PAGE: usize = 100;

/// Somewhere to get a chain's bytes. **Nothing that it returns is verified:** give it to a
/// [`LightClient`](quorate::LightClient), or let [`Sources`](crate::Sources) do so.
///
/// Each method blocks, within the times that its [`Call`] allows, and fails with an
/// [`Error`](crate::Error) that says what was wrong with the source.
pub trait Source: Send + Sync + fmt::Debug {
    /// What to call it in a message.
    fn name(&self) -> &str;

    /// The signed ledger infos that end `epoch` and those after it, in order: at most [`PAGE`], and
    /// perhaps fewer than it has. None if it has not seen `epoch` end.
    fn endings(&self, epoch: u64, call: &Call) -> Result<Vec<Vec<u8>>>;

    /// The epoch ending at `version`, which is the one that a waypoint of that version names.
    fn ending_at(&self, version: u64, call: &Call) -> Result<Vec<u8>>;

    /// Its newest signed ledger info.
    fn latest(&self, call: &Call) -> Result<Vec<u8>>;

    /// A detailed proof of the transaction at `version`, with its bytes and its events. On `libra`
    /// and `diem`, a plain transaction proof, which is checked with `version` as its index.
    fn transaction(&self, version: u64, call: &Call) -> Result<Vec<u8>>;

    /// A detailed proof of `keys`, in the newest state that it can prove.
    fn state(&self, keys: &[StateKey], call: &Call) -> Result<Vec<u8>>;
}

/// What a proof is to be of.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Query {
    /// The transaction at this version.
    Transaction(u64),
    /// These keys, which a [`Question`](quorate::wallet::Question) tells.
    State(Vec<StateKey>),
}

impl Query {
    pub(crate) fn ask(&self, source: &dyn Source, call: &Call) -> Result<Vec<u8>> {
        match self {
            Self::Transaction(version) => source.transaction(*version, call),
            Self::State(keys) => source.state(keys, call),
        }
    }
}

/// Opens the source that `text` names. Nothing is sent until it is asked a question.
///
/// | `text` | source |
/// | --- | --- |
/// | a path | a backup's folder, or one of its manifests |
/// | `http://…`, `https://…` | a gateway, a backup's root, or a manifest |
/// | `gs://BUCKET/FOLDER` | a backup in Google Cloud Storage |
/// | `/dns/HOST/tcp/PORT/noise-ik/0xKEY/handshake/0`, `/ip4/…` | a peer |
///
/// # Errors
///
/// `InvalidInput` if `text` is none of these or `network` is the native format, which has no
/// sources. For a path, why it cannot be opened.
pub fn open(network: Network, text: &str, _options: &Options) -> io::Result<Arc<dyn Source>> {
    if network == Network::Native {
        return Err(refuse("the native format has no backups, peers or gateways: name a network"));
    }
    if ["/dns/", "/dns4/", "/dns6/", "/ip4/", "/ip6/"].iter().any(|it| text.starts_with(it)) {
        return Ok(Arc::new(Peer::open(network, text)?));
    }
    if text.contains("://") {
        return Ok(Arc::new(Remote::open(network, text)?));
    }
    Ok(Arc::new(Backup::local(network, text, Path::new(text))?))
}

pub(crate) fn refuse(message: impl Into<String>) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidInput, message.into())
}
